//! Builds everything, and measures it side by side in one run.
//!
//! ```text
//! cargo run --release -p ws-bench                  every section, each of which rewrites its table
//! cargo run --release -p ws-bench -- fib calls     only these workloads or sections
//! cargo run --release -p ws-bench -- --against C   beside the commit C
//! ```

#![forbid(unsafe_code)]

mod against;
mod chart;
mod kinds;
mod lab;
mod measure;
mod published;
mod report;
mod sections;
mod speed;
mod workload;
mod workloads;

use std::env;

use anyhow::{Result, ensure};

use lab::Lab;
use sections::SECTIONS;

fn main() -> Result<()> {
    let chosen: Vec<String> = env::args().skip(1).collect();
    if let [flag, arguments @ ..] = &chosen[..]
        && flag == measure::WATCH
    {
        return measure::watch(arguments);
    }
    if let [flag, commit] = &chosen[..]
        && flag == against::FLAG
    {
        print!("{}", against::compare(commit, &Lab::prepare()?)?);
        return Ok(());
    }
    let sections: Vec<&str> = SECTIONS.iter().map(|&(name, _)| name).collect();
    let names = [&sections, &workloads::NAMES[..]].concat();
    for name in &chosen {
        ensure!(names.contains(&name.as_str()), "no `{name}`; choose from {}", names.join(", "));
    }
    let is_named = |name: &&str| chosen.iter().any(|one| one == name);

    let lab = Lab::prepare()?;
    print!("{}", speed::of(workloads::NAMES.into_iter().filter(is_named), &lab)?);
    for (name, section) in SECTIONS.iter().filter(|(name, _)| chosen.is_empty() || is_named(name)) {
        report::publish(name, &section(&lab)?, &lab)?;
    }
    Ok(())
}
