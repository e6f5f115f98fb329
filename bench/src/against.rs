//! Today's code beside an earlier commit's, in one run. These figures are not for the docs.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::lab::Lab;
use crate::report::{geometric_mean, table, times};
use crate::{kinds, published, workloads};

/// The flag that names the commit.
pub const FLAG: &str = "--against";

pub fn compare(commit: &str, lab: &Lab) -> Result<String> {
    let executable = build_command(commit, lab)?;
    let earlier = || {
        let mut command = Command::new(&executable);
        command.env("WS2RS_CACHE", lab.folder.join("earlier/cache"));
        command
    };
    let heavy = published::workloads(lab)?.into_iter().map(|(workload, _)| (workload, true));
    let own = workloads::NAMES
        .into_iter()
        .chain(kinds::UNTUNED)
        .filter_map(|name| workloads::named(name, lab));
    let (mut rows, mut interpreter_ratios) = (Vec::new(), Vec::new());
    for (workload, is_heavy) in heavy.chain(own.map(|workload| (workload, false))) {
        eprintln!("Comparing {}", workload.name);
        let built = lab.folder.join("earlier/built");
        lab.time(earlier().arg("build").arg(&workload.program).arg("-o").arg(&built))?;
        let ours = lab.ws2rs_build(&workload.program, 1)?;
        let compiled = lab.race(&workload, &[&Command::new(built), &ours.command])?;
        let mut interpreted = String::new();
        if is_heavy {
            let mut commands = [earlier(), lab.ws2rs()?];
            for command in &mut commands {
                command.args(["run", "--engine=interpret"]).arg(&workload.program);
            }
            let samples = lab.race(&workload, &commands.each_ref())?;
            interpreter_ratios.push(samples[0].seconds / samples[1].seconds);
            interpreted = times(samples[0], samples[1]);
        }
        let memory = format!("{:.2}×", compiled[1].peak_bytes / compiled[0].peak_bytes);
        rows.push([workload.name, times(compiled[0], compiled[1]), memory, interpreted]);
    }
    let header = ["Program", "Speed-up", "Memory", "Speed-up of the interpreter"];
    Ok(table(&format!("Against {commit}"), header, rows)
        + &geometric_mean("Speed-up of the interpreter", interpreter_ratios))
}

fn build_command(commit: &str, lab: &Lab) -> Result<PathBuf> {
    let (folder, source) = (lab.folder.join("earlier"), lab.folder.join("earlier/source"));
    if source.exists() {
        fs::remove_dir_all(&source)?;
    }
    fs::create_dir_all(&source)?;
    lab.time(Command::new("git").current_dir(&lab.root).args(["archive", commit]))?;
    let archive = folder.join("source.tar");
    fs::rename(lab.output(), &archive)?;
    lab.time(Command::new("tar").current_dir(&source).arg("-xmf").arg(archive))?;
    let mut cargo = Command::new("cargo");
    cargo.current_dir(source).args(["build", "--release", "-p", "ws2rs", "--target-dir=../target"]);
    lab.time(&cargo)?;
    Ok(folder.join("target/release/ws2rs"))
}
