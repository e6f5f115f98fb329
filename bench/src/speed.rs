//! Each workload beside its rivals.

use std::fs;

use anyhow::Result;

use crate::lab::{Lab, RELEASE};
use crate::measure::Sample;
use crate::report::{self, geometric_mean, megabytes, seconds, times};
use crate::workload::Workload;
use crate::workloads;

struct Row {
    name: String,
    ours: Sample,
    whitespacers: Sample,
    by_hand: Option<Sample>,
    unoptimised: Sample,
    compiling: Sample,
}

pub fn all(lab: &Lab) -> Result<String> {
    of(workloads::NAMES.into_iter(), lab)
}

pub fn of<'a>(names: impl Iterator<Item = &'a str>, lab: &Lab) -> Result<String> {
    let named = names.filter_map(|name| workloads::named(name, lab));
    Ok(table(&named.map(|workload| measure(&workload, lab)).collect::<Result<Vec<Row>>>()?))
}

fn measure(workload: &Workload, lab: &Lab) -> Result<Row> {
    let name = &workload.name;
    eprintln!("Building {name}");
    let ours = lab.ours(&workload.program, "", RELEASE)?;
    let unoptimised = lab.ours(&workload.program, "optimize = false", RELEASE)?;
    let whitespacers = lab.whitespacers(&workload.program)?;
    let by_hand = fs::read_to_string(lab.root.join(format!("bench/by_hand/{name}.rs"))).ok();
    let by_hand = by_hand.map(|main| lab.build(&main, RELEASE)).transpose()?;

    eprintln!("Running {name}");
    let mut commands = vec![&ours.command, &unoptimised.command, &whitespacers];
    commands.extend(by_hand.as_ref().map(|built| &built.command));
    let samples = lab.race(workload, &commands)?;
    Ok(Row {
        name: name.clone(),
        ours: samples[0],
        unoptimised: samples[1],
        whitespacers: samples[2],
        by_hand: samples.get(3).copied(),
        compiling: ours.compiling,
    })
}

fn table(rows: &[Row]) -> String {
    let header = [
        "Workload",
        "ws2rs",
        "`optimize = false`",
        "whitespacers",
        "Speed-up",
        "Rust by hand",
        "Ours / by hand",
        "Our memory",
        "Compiling",
    ];
    let cells = |row: &Row| {
        [
            row.name.clone(),
            seconds(row.ours),
            seconds(row.unoptimised),
            seconds(row.whitespacers),
            times(row.whitespacers, row.ours),
            row.by_hand.map(seconds).unwrap_or_default(),
            row.by_hand.map(|by_hand| times(row.ours, by_hand)).unwrap_or_default(),
            megabytes(row.ours.peak_bytes),
            seconds(row.compiling),
        ]
    };
    let ratios = rows.iter().filter_map(|row| Some(row.ours.seconds / row.by_hand?.seconds));
    report::table("Our own workloads", header, rows.iter().map(cells).collect())
        + &geometric_mean("Ours / by hand", ratios)
}
