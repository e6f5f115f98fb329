//! A port beside the fast output: its speed on the heavy programs, and its length on the small ones.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::lab::{Built, Lab};
use crate::published;
use crate::report::{geometric_mean, seconds, table, times};

/// What the first lines of a port ask for.
const MANIFEST: &str = r#"
[package]
name = "port"
edition = "2024"

[dependencies]
num-bigint = "0.5"
num-integer = "0.1"

[workspace]
"#;

/// A program of more bytes than this is not small.
const MOST_BYTES: u64 = 16 << 10;

pub fn speed(lab: &Lab) -> Result<String> {
    let (mut rows, mut ratios) = (Vec::new(), Vec::new());
    for (workload, _) in published::workloads(lab)? {
        eprintln!("Measuring the ports of {}", workload.name);
        let ours = lab.ws2rs_build(&workload.program, 1)?;
        let exact = build(&workload.program, "big", lab)?;
        let narrow = build(&workload.program, "i64", lab)?;
        let fits = match lab.run_once(&workload, &narrow.command) {
            Ok(_) => true,
            Err(failure) if failure.to_string().contains("error: overflow") => false,
            Err(failure) => return Err(failure),
        };
        let mut commands = vec![&ours.command, &exact.command];
        commands.extend(fits.then_some(&narrow.command));
        let samples = lab.race(&workload, &commands)?;
        ratios.extend(samples.get(2).map(|narrow| narrow.seconds / samples[0].seconds));
        rows.push([
            workload.name,
            seconds(samples[0]),
            samples.get(2).map_or("it overflows".into(), |&narrow| times(narrow, samples[0])),
            times(samples[1], samples[0]),
            seconds(narrow.compiling),
            seconds(exact.compiling),
        ]);
    }
    let header =
        ["Program", "`ws2rs build`", "`--int i64`", "Exact", "Compiling `i64`", "Compiling exact"];
    Ok(table("Run time of a port, over `ws2rs build`", header, rows)
        + &geometric_mean("`--int i64` over `ws2rs build`", ratios))
}

fn build(program: &Path, integers: &str, lab: &Lab) -> Result<Built> {
    let folder = lab.folder.join("port");
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("Cargo.toml"), MANIFEST)?;
    let mut cargo = Command::new("cargo");
    cargo.current_dir(&folder).args(["build", "--release", "--target-dir=../target"]);
    // The first build brings the dependencies up to date, so the second times the port.
    let main = folder.join("src/main.rs");
    fs::write(&main, "fn main() {}")?;
    lab.time(&cargo)?;
    lab.time(lab.ws2rs()?.args(["port", "--int", integers]).arg(program).arg("-o").arg(&main))?;
    let compiling = lab.time(&cargo)?;
    let kept = folder.join(integers);
    fs::copy(lab.folder.join("target/release/port"), &kept)?;
    Ok(Built { command: Command::new(kept), compiling })
}

pub fn length(lab: &Lab) -> Result<String> {
    eprintln!("Counting the lines of ports");
    let mut groups = vec![("Our workloads", lab.workload(""))];
    groups.extend(lab.published("", "the corpus's ports").map(|folder| ("The corpus", folder)));
    let mut rows = Vec::new();
    for (name, folder) in groups {
        let (mut ported, mut fast, mut worst) = (0, 0, 0.0_f64);
        let programs = small_programs(&folder)?;
        for program in &programs {
            let [own, other] = [&["port"][..], &[]].map(|command| lines(command, program, lab));
            let (own, other) = (own?, other?);
            (ported, fast, worst) =
                (ported + own, fast + other, worst.max(own as f64 / other as f64));
        }
        let [count, ported_text, fast_text] = [programs.len(), ported, fast].map(|n| n.to_string());
        let ratio = format!("{:.2}×", ported as f64 / fast as f64);
        rows.push([name.to_owned(), count, ported_text, fast_text, ratio, format!("{worst:.2}×")]);
    }
    let header = ["Programs", "How many", "Ports", "`ws2rs FILE`", "Ratio", "Worst ratio"];
    Ok(table("Lines inside functions", header, rows))
}

fn small_programs(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_small = |path: &PathBuf| {
        path.extension() == Some(OsStr::new("ws"))
            && path.metadata().is_ok_and(|found| found.len() <= MOST_BYTES)
    };
    Ok(fs::read_dir(folder)?.flatten().map(|entry| entry.path()).filter(is_small).collect())
}

/// From each `fn` to its closing brace, in what a command writes before any `mod support`.
fn lines(command: &[&str], program: &Path, lab: &Lab) -> Result<usize> {
    lab.time(lab.ws2rs()?.args(command).arg(program))?;
    let (mut count, mut closing) = (0, None);
    for line in
        fs::read_to_string(lab.output())?.lines().take_while(|line| *line != "mod support {")
    {
        let code = line.trim_start();
        if closing.is_none() && (code.starts_with("fn ") || code.starts_with("pub fn ")) {
            closing = Some(format!("{}}}", &line[..line.len() - code.len()]));
        }
        count += usize::from(closing.is_some());
        closing.take_if(|closing| closing == line || code.ends_with("{}"));
    }
    Ok(count)
}
