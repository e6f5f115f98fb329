//! What is measured besides the speed of a release build.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::lab::{Lab, RELEASE};
use crate::measure::Sample;
use crate::report::{megabytes, seconds, table, times};
use crate::workloads::{self, Workload};

/// Measures, and gives Markdown.
type Section = fn(&Lab) -> Result<String>;

pub const SECTIONS: [(&str, Section); 5] = [
    ("builds", other_builds),
    ("growth", growth),
    ("compiling", compiling),
    ("translating", translating),
    ("command", command),
];

fn other_builds(lab: &Lab) -> Result<String> {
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

fn growth(lab: &Lab) -> Result<String> {
    type OfSize = fn(i64, &Lab) -> Workload;
    let cases: [(OfSize, i64, Option<&str>); 4] = [
        (workloads::sieve, 200_000, Some("a dense cell")),
        (workloads::sparse, 300_000, Some("a sparse cell")),
        (workloads::pile, 1_000_000, Some("a stack item")),
        (workloads::prefix_sums, 500_000, None),
    ];
    let mut rows = Vec::new();
    for (workload, size, unit) in cases {
        let (smaller, larger) = (workload(size, lab), workload(size * 10, lab));
        eprintln!("Measuring the growth of {}", smaller.name);
        let ours = lab.ours(&smaller.program, "", RELEASE)?.command;
        let (before, after) = (lab.race(&smaller, &[&ours])?[0], lab.race(&larger, &[&ours])?[0]);
        let each = (after.peak_bytes - before.peak_bytes) / (size * 9) as f64;
        rows.push([
            smaller.name,
            format!("{size} to {}", size * 10),
            times(after, before),
            format!("{:.1}×", after.peak_bytes / before.peak_bytes),
            unit.map(|unit| format!("{each:.1} bytes {unit}")).unwrap_or_default(),
        ]);
    }
    Ok(table("Ten times the input", ["Workload", "Input", "Time", "Memory", "Growth"], rows))
}

fn compiling(lab: &Lab) -> Result<String> {
    let mut workloads: Vec<Workload> =
        ["wsinterws", "big_quine"].iter().filter_map(|name| workloads::named(name, lab)).collect();
    for (size, registers) in [
        (10_000, "15546970\n23778\n1424946\n15977640\n8163928\n6366388\n"),
        (100_000, "11474257\n6325558\n2424113\n12893127\n14232422\n1903419\n"),
    ] {
        let mut workload = Workload::own(&format!("make_large {size}"), "1000\n", registers, lab);
        workload.program = make_large(size, lab)?;
        workloads.push(workload);
    }
    let mut rows = Vec::new();
    for workload in workloads {
        eprintln!("Compiling {}", workload.name);
        let built = lab.ours(&workload.program, "", RELEASE)?;
        lab.race(&workload, &[&built.command])?;
        rows.push([workload.name, seconds(built.compiling), megabytes(built.compiling.peak_bytes)]);
    }
    Ok(table("A release build", ["Program", "Time", "Memory"], rows))
}

fn translating(lab: &Lab) -> Result<String> {
    let mut rows = Vec::new();
    for size in [100_000, 1_000_000] {
        eprintln!("Translating make_large {size}");
        let mut ws2rs = lab.ws2rs()?;
        ws2rs.arg(make_large(size, lab)?);
        let sample = best_of(5, || lab.time(&ws2rs))?;
        rows.push([format!("make_large {size}"), seconds(sample), megabytes(sample.peak_bytes)]);
    }
    Ok(table("The translator alone", ["Program", "Time", "Memory"], rows))
}

fn command(lab: &Lab) -> Result<String> {
    eprintln!("Measuring the command");
    let (program, executable) = (lab.folder.join("small.wsa"), lab.folder.join("small"));
    let mut run = lab.ws2rs()?;
    run.arg("run").arg(&program);
    let source = fs::read_to_string(lab.root.join("bench/workloads/fib.wsa"))?;
    let run_with = |n: usize, prints: &str| -> Result<Sample> {
        fs::write(&program, source.replace("inum", &format!("push {n}\nset")))?;
        let sample = lab.time(&run)?;
        ensure!(
            fs::read_to_string(lab.output())? == prints,
            "`ws2rs run` printed the wrong output"
        );
        Ok(sample)
    };
    lab.time(lab.ws2rs()?.arg("clean"))?;
    let first = run_with(5, "5\n")?;
    let new = run_with(6, "8\n")?.faster(run_with(7, "13\n")?).faster(run_with(8, "21\n")?);
    let cached = best_of(20, || run_with(8, "21\n"))?;
    lab.time(lab.ws2rs()?.arg("build").arg(&program).arg("-o").arg(&executable))?;
    let rows = vec![
        ["`ws2rs run`, the first time ever".into(), seconds(first)],
        ["`ws2rs run` of a new program".into(), seconds(new)],
        ["`ws2rs run` of a cached program".into(), seconds(cached)],
        ["Its executable".into(), format!("{} KB", fs::metadata(executable)?.len() / 1000)],
    ];
    Ok(table("The command", ["A small program", "Cost"], rows))
}

fn best_of(runs: usize, mut run: impl FnMut() -> Result<Sample>) -> Result<Sample> {
    (1..runs).try_fold(run()?, |best, _| Ok(best.faster(run()?)))
}

fn make_large(size: usize, lab: &Lab) -> Result<PathBuf> {
    let script = lab.root.join("bench/workloads/make_large.py");
    lab.time(Command::new("python3").arg(script).arg(size.to_string()))?;
    let program = lab.folder.join(format!("large_{size}.ws"));
    fs::rename(lab.output(), &program)?;
    Ok(program)
}
