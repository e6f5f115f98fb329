//! What building costs, and what other kinds of build give.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::lab::{Lab, RELEASE};
use crate::measure::{Sample, best_of};
use crate::report::{megabytes, seconds, table, times};
use crate::workloads;

pub fn compiler_output(lab: &Lab) -> Result<String> {
    let mut rows = Vec::new();
    for (library, tries) in [(60, 3), (500, 1)] {
        let workload = workloads::trees(library, 200_000, lab)?;
        eprintln!("Measuring {}", workload.name);
        let baseline = lab.folder.join("baseline");
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "-Copt-level=3", "-o"]).arg(&baseline);
        rustc.arg(workloads::compile_trees(library, "rs", lab)?);
        let theirs = best_of(tries, || lab.time(&rustc))?;
        let command = lab.ws2rs_build(&workload.program, tries)?;
        let by_macro = lab.ours(&workload.program, "", RELEASE)?;
        let runs = lab.race(&workload, &[&command.command, &Command::new(baseline)])?;
        rows.push([
            workload.name,
            seconds(runs[0]),
            times(runs[0], runs[1]),
            seconds(command.compiling),
            times(command.compiling, theirs),
            times(by_macro.compiling, theirs),
            megabytes(command.compiling.peak_bytes),
        ]);
    }
    let header = [
        "Program",
        "Run",
        "Over the baseline",
        "`ws2rs build`",
        "Over rustc on the baseline",
        "The same, by macro",
        "Memory to build",
    ];
    Ok(table("A compiler's output", header, rows))
}

pub fn less_provable(lab: &Lab) -> Result<String> {
    let plain = workloads::trees(60, 200_000, lab)?;
    let kept = lab.folder.join("plain");
    fs::copy(lab.ws2rs_build(&plain.program, 1)?.command.get_program(), &kept)?;
    let mut rows = Vec::new();
    for (habit, name) in [("inum", "reads a number first"), ("subroutine", "wraps in a subroutine")]
    {
        eprintln!("Measuring trees 60 that {name}");
        let workload = workloads::trees_with(habit, lab)?;
        let built = lab.ws2rs_build(&workload.program, 1)?;
        let mut turns = Vec::new();
        for _ in 0..7 {
            turns.push([
                lab.run_once(&workload, &built.command)?,
                lab.run_once(&plain, &Command::new(&kept))?,
            ]);
        }
        let [own, usual] = [0, 1]
            .map(|side| turns.iter().map(|turn| turn[side]).fold(turns[0][side], Sample::faster));
        rows.push([name.into(), seconds(own), times(own, usual), seconds(built.compiling)]);
    }
    let header = ["trees 60, if it", "Run", "Over the plain one", "`ws2rs build`"];
    Ok(table("When less can be proved", header, rows))
}

pub fn awkward_shapes(lab: &Lab) -> Result<String> {
    eprintln!("Measuring builds of awkward programs");
    let build = |program: &Path| anyhow::Ok(lab.ws2rs_build(program, 3)?.compiling);
    let Some(yardstick) = lab.published("wsinterws.ws", "compiling") else {
        return Ok(String::new());
    };
    let usual = build(&yardstick)?;
    let shapes = [
        ("wsinterws", yardstick.clone(), None),
        ("big_quine", yardstick.with_file_name("big_quine.ws"), None),
        ("slow_rustc_pushes", lab.workload("slow_rustc_pushes.wsa"), Some(pushes(4 * 240))),
        ("slow_rustc_recursion", lab.workload("slow_rustc_recursion.wsa"), Some(recursion(4 * 49))),
    ];
    let mut rows = Vec::new();
    for (name, program, larger) in shapes {
        let sample = if program == yardstick { usual } else { build(&program)? };
        let mut growth = String::new();
        if let Some(text) = larger {
            let path = lab.folder.join("larger.wsa");
            fs::write(&path, text)?;
            growth = times(build(&path)?, sample);
        }
        let memory = megabytes(sample.peak_bytes);
        rows.push([name.into(), seconds(sample), times(sample, usual), memory, growth]);
    }
    let header = ["Program", "`ws2rs build`", "Over wsinterws", "Memory", "At four times the size"];
    Ok(table("Building", header, rows))
}

/// The shape of `slow_rustc_pushes`.
fn pushes(blocks: usize) -> String {
    format!("top:\n{}exit\n", ("copy 7\n".repeat(9) + "jz top\n").repeat(blocks))
}

/// The shape of `slow_rustc_recursion`.
fn recursion(functions: usize) -> String {
    let function = |own: usize| {
        let (far, next) = ((own * own * 31 + own * 17 + 8) % functions, (own + 1) % functions);
        format!(
            "f{own}: dup jz r{own} push 1 sub dup call f{far} swap call f{next} add\nr{own}: ret\n"
        )
    };
    format!("call f0 exit\n{}", (0..functions).map(function).collect::<String>())
}

pub fn translating(lab: &Lab) -> Result<String> {
    let mut rows = Vec::new();
    for library in [500, 5000] {
        let name = format!("trees {library}");
        eprintln!("Translating {name}");
        let mut ws2rs = lab.ws2rs()?;
        ws2rs.arg(workloads::compile_trees(library, "ws", lab)?);
        let sample = best_of(2, || lab.time(&ws2rs))?;
        rows.push([name, seconds(sample), megabytes(sample.peak_bytes)]);
    }
    Ok(table("The translator alone", ["Program", "Time", "Memory"], rows))
}

pub fn other_builds(lab: &Lab) -> Result<String> {
    let builds: [(&str, &str, &[&str]); 3] = [
        ("pidigits", "release, feature `dashu`", &["--release", "--features=ws-runtime/dashu"]),
        ("wsinterws", "debug", &[]),
        ("wsinterws", "debug, `opt-level = 1`", &["--profile=tuned-dev"]),
    ];
    let mut rows = Vec::new();
    for (name, build, flags) in builds {
        let Some(workload) = workloads::named(name, lab) else { continue };
        eprintln!("Measuring {name}: {build}");
        let ours = lab.ours(&workload.program, "", flags)?;
        let samples =
            lab.race(&workload, &[&ours.command, &lab.whitespacers(&workload.program)?])?;
        let (ours, theirs) = (samples[0], samples[1]);
        rows.push([name.into(), build.into(), seconds(ours), seconds(theirs), times(theirs, ours)]);
    }
    Ok(table("Other builds", ["Workload", "Build", "ws2rs", "whitespacers", "Speed-up"], rows))
}
