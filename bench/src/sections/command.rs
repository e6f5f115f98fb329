//! How soon the command answers.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, thread};

use anyhow::{Result, ensure};

use crate::lab::Lab;
use crate::measure::{Sample, best_of};
use crate::report::{seconds, table, times};
use crate::workloads;

fn run(program: &Path, lab: &Lab) -> Result<Command> {
    let mut command = lab.ws2rs()?;
    command.arg("run").arg(program);
    Ok(command)
}

pub fn starting(lab: &Lab) -> Result<String> {
    eprintln!("Measuring how the command starts");
    lab.time(lab.ws2rs()?.arg("clean"))?;
    let small = workloads::own("fib", "10\n", "55\n", lab);
    let mut rows = Vec::new();
    for workload in [&small, &workloads::trees(60, 50, lab)?] {
        let contenders = [&run(&workload.program, lab)?, &lab.whitespacers(&workload.program)?];
        let samples = lab.race(workload, &contenders)?;
        let name = format!("`run` of {}, on a small input, not cached", workload.name);
        rows.push([name, seconds(samples[0]), times(samples[0], samples[1])]);
    }
    let mut row = |name: &str, cost: String| rows.push([name.into(), cost, String::new()]);
    // A run may have started to build the runtime.
    lab.time(lab.ws2rs()?.arg("clean"))?;
    let executable = lab.folder.join("small");
    let first =
        lab.time(lab.ws2rs()?.arg("build").arg(&small.program).arg("-o").arg(&executable))?;
    row("`build` of fib, the first ever", seconds(first));
    row("`run` of fib, cached", seconds(lab.race(&small, &[&run(&small.program, lab)?])?[0]));
    row("Its executable", format!("{} KB", fs::metadata(executable)?.len() / 1000));
    Ok(table("Starting", ["Command", "Cost", "Over whitespacers"], rows))
}

pub fn changing(lab: &Lab) -> Result<String> {
    let mut rows = Vec::new();
    for workload in workloads::NAMES.into_iter().filter_map(|name| workloads::named(name, lab)) {
        eprintln!("Measuring `run` of {}", workload.name);
        let built = lab.ws2rs_build(&workload.program, 3)?;
        let compiled = lab.race(&workload, &[&built.command])?[0];
        let command = run(&workload.program, lab)?;
        let uncached = best_of(3, || {
            lab.forget_programs()?;
            lab.run_once(&workload, &command)
        })?;
        let both = Sample { seconds: built.compiling.seconds + compiled.seconds, ..compiled };
        rows.push([workload.name, seconds(uncached), seconds(both), times(uncached, both)]);
    }
    let header = ["Workload", "`ws2rs run`", "Its build and its compiled run", "Ratio"];
    Ok(table("A long run that is not cached", header, rows))
}

/// Other work keeps every core busy, so a build in the background has none to itself.
pub fn busy(lab: &Lab) -> Result<String> {
    eprintln!("Measuring `run` on a busy machine");
    let workload = workloads::own("fib", "37\n", "24157817\n", lab);
    let (mut clean, mut interpret) = (lab.ws2rs()?, run(&workload.program, lab)?);
    clean.arg("clean");
    interpret.arg("--engine=interpret");
    let (auto, cores) = (run(&workload.program, lab)?, thread::available_parallelism()?.get());
    let is_done = AtomicBool::new(false);
    let take_turns = || {
        let interpreted = best_of(3, || lab.run_once(&workload, &interpret))?;
        let first = best_of(3, || lab.time(&clean).and_then(|_| lab.run_once(&workload, &auto)))?;
        anyhow::Ok((first, interpreted))
    };
    let (first, interpreted) = thread::scope(|scope| {
        for _ in 0..cores {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        let samples = take_turns();
        is_done.store(true, Ordering::Relaxed);
        samples
    })?;
    // This waits for the runtime, whose build would otherwise disturb what is measured next.
    lab.ws2rs_build(&workload.program, 1)?;
    let rows = vec![["fib of 37".into(), seconds(first), times(first, interpreted)]];
    Ok(table(
        "An empty cache, with every core busy",
        ["Workload", "`ws2rs run`", "Over the interpreter alone"],
        rows,
    ))
}

/// The debugger's own clock would be another thing to trust, so many steps back are timed at once.
pub fn debugging(lab: &Lab) -> Result<String> {
    const STEPS_BACK: usize = 50;
    eprintln!("Measuring the debugger");
    let sieve = workloads::own("sieve", "2000000\n1000\n", "", lab);
    let (input, commands) = (lab.folder.join("debug.in"), lab.folder.join("commands"));
    fs::write(&input, &sieve.input)?;
    let mut debug = lab.ws2rs()?;
    debug.arg("debug").arg(&sieve.program).arg("--input").arg(input);
    let session = |steps_back: usize| {
        fs::write(&commands, format!("step 1000000000\n{}", "reverse-step\n".repeat(steps_back)))?;
        let sample = lab.time_with_input(&debug, Some(&commands))?;
        let shown = fs::read_to_string(lab.output())?;
        ensure!(!shown.contains("ended") && !shown.contains("error"), "the run was cut short");
        Ok(sample)
    };
    let (forward, both) = (best_of(2, || session(0))?, best_of(2, || session(STEPS_BACK))?);
    let back = Sample { seconds: (both.seconds - forward.seconds) / STEPS_BACK as f64, ..both };
    let rows = vec![
        ["A billion steps of sieve".into(), seconds(forward)],
        ["Then each step back".into(), seconds(back)],
    ];
    Ok(table("The debugger", ["Motion", "Time"], rows))
}
