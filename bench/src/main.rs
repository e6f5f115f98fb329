//! Builds everything, and measures it side by side in one run.
//!
//! ```text
//! cargo run --release -p ws-bench                  everything; rewrites docs/performance.md
//! cargo run --release -p ws-bench -- fib sieve     only these workloads or sections
//! cargo run --release -p ws-bench -- --against C   beside the commit C
//! ```

#![forbid(unsafe_code)]

mod against;
mod chart;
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
    let names = [&[published::NAME], &workloads::NAMES[..], &sections].concat();
    for name in &chosen {
        ensure!(names.contains(&name.as_str()), "no `{name}`; choose from {}", names.join(", "));
    }
    let is_chosen = |name: &&str| chosen.is_empty() || chosen.iter().any(|one| one == name);

    let lab = Lab::prepare()?;
    let headline = if is_chosen(&published::NAME) { published::measure(&lab)? } else { Vec::new() };
    let mut rows = Vec::new();
    for name in workloads::NAMES.into_iter().filter(is_chosen) {
        if let Some(workload) = workloads::named(name, &lab) {
            rows.push(speed::measure(&workload, &lab)?);
        }
    }
    let mut text = published::table(&headline) + &speed::table(&rows);
    print!("{text}");
    for (_, section) in SECTIONS.iter().filter(|(name, _)| is_chosen(name)) {
        let table = section(&lab)?;
        print!("{table}");
        text += &table;
    }

    if chosen.is_empty() && lab.corpus.is_some() {
        report::publish(&text, &chart::svg(&headline), &lab)
    } else {
        eprintln!("This was not a whole run, so the docs are left as they are.");
        Ok(())
    }
}
