//! The headline: other people's programs, beside the same as unchecked C.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::chart;
use crate::kinds::Kind;
use crate::lab::Lab;
use crate::measure::{Sample, best_of};
use crate::report::{self, geometric_mean, megabytes, seconds, times};
use crate::workload::{Workload, sha256};

pub struct Row {
    pub name: String,
    pub ours: Sample,
    /// Unless 64 bits are too few for the program.
    pub unchecked: Option<Sample>,
    /// Unless it gets the program wrong.
    pub whitespacers: Option<Sample>,
    interpreted: Sample,
    building: Sample,
    building_unchecked: Option<Sample>,
}

/// The programs of the corpus's folder `heavy`, each with whether it has a baseline in C.
pub fn workloads(lab: &Lab) -> Result<Vec<(Workload, bool)>> {
    let Some(cases) = lab.published("heavy/cases.tsv", "the published programs") else {
        return Ok(Vec::new());
    };
    let workload = |row: &str| {
        let (name, rest) = row.split_once('\t')?;
        let file = |extension: &str| cases.with_file_name(format!("{name}.{extension}"));
        let [input, output] = ["in", "out"].map(|kind| fs::read(file(kind)).unwrap_or_default());
        let (name, program, output_sha256) = (name.to_owned(), file("ws"), sha256(&output));
        Some((Workload { name, program, input, output_sha256 }, rest.starts_with("c\t")))
    };
    Ok(fs::read_to_string(&cases)?.lines().skip(1).filter_map(workload).collect())
}

/// Also draws the chart.
pub fn beside_c(lab: &Lab) -> Result<String> {
    let rows = measure(lab)?;
    if !rows.is_empty() {
        fs::write(lab.root.join("docs/speed.svg"), chart::svg(&rows))?;
    }
    Ok(table(&rows))
}

fn measure(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (workload, has_baseline) in workloads(lab)? {
        eprintln!("Measuring {}", workload.name);
        let ours = lab.ws2rs_build(&workload.program, 2)?;
        let baseline = lab.folder.join("unchecked");
        let building_unchecked = has_baseline
            .then(|| build_unchecked(&workload.program, &[], &baseline, lab))
            .transpose()?;
        let mut interpreter = lab.ws2rs()?;
        interpreter.args(["run", "--engine=interpret"]).arg(&workload.program);
        let baseline = Command::new(baseline);
        let mut commands = vec![&ours.command, &interpreter];
        commands.extend(has_baseline.then_some(&baseline));
        let samples = lab.race(&workload, &commands)?;
        let rival = lab.race(&workload, &[&lab.whitespacers(&workload.program)?]);
        rows.push(Row {
            name: workload.name,
            ours: samples[0],
            interpreted: samples[1],
            unchecked: samples.get(2).copied(),
            whitespacers: rival.ok().map(|samples| samples[0]),
            building: ours.compiling,
            building_unchecked,
        });
    }
    Ok(rows)
}

pub fn build_unchecked(
    program: &Path,
    flags: &[&str],
    executable: &Path,
    lab: &Lab,
) -> Result<Sample> {
    let source = executable.with_extension("c");
    lab.time(Command::new("python3").arg(lab.workload("unchecked.py")).args(flags).arg(program))?;
    fs::rename(lab.output(), &source)?;
    let mut cc = Command::new("cc");
    cc.args(["-O2", "-fwrapv", "-o"]).arg(executable).arg(source);
    best_of(2, || lab.time(&cc))
}

fn table(rows: &[Row]) -> String {
    let header = [
        "Program",
        "Kind",
        "ws2rs",
        "Over unchecked C",
        "Speed-up over whitespacers",
        "Our interpreter",
        "Our memory",
        "`ws2rs build`",
        "Over `cc -O2`",
    ];
    let cells = |row: &Row| {
        [
            row.name.clone(),
            Kind::of(&row.name).map(Kind::name).unwrap_or_default().into(),
            seconds(row.ours),
            row.unchecked.map(|unchecked| times(row.ours, unchecked)).unwrap_or_default(),
            row.whitespacers.map_or_else(|| "it fails".into(), |theirs| times(theirs, row.ours)),
            seconds(row.interpreted),
            megabytes(row.ours.peak_bytes),
            seconds(row.building),
            row.building_unchecked.map(|cc| times(row.building, cc)).unwrap_or_default(),
        ]
    };
    let ratio = |row: &Row| Some(row.ours.seconds / row.unchecked?.seconds);
    let with_kinds = rows.iter().filter_map(|row| Kind::of(&row.name).zip(ratio(row)));
    report::table("Published programs", header, rows.iter().map(cells).collect())
        + &Kind::means(&Vec::from_iter(with_kinds))
        + &geometric_mean("All of them", rows.iter().filter_map(ratio))
}
