//! Figures as Markdown, and their place in the docs.

use std::process::Command;
use std::{fs, thread};

use anyhow::{Context, Result};

use crate::lab::Lab;
use crate::measure::Sample;

const START: &str = "<!-- The benchmark rewrites from here. -->\n";
const END: &str = "<!-- The benchmark rewrites up to here. -->\n";

pub fn table<const N: usize>(title: &str, header: [&str; N], rows: Vec<[String; N]>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let mut text =
        format!("## {title}\n\n| {} |\n|---{}|\n", header.join(" | "), "|--:".repeat(N - 1));
    text.extend(rows.iter().map(|row| format!("| {} |\n", row.join(" | "))));
    text + "\n"
}

pub fn seconds(sample: Sample) -> String {
    match sample.seconds {
        seconds if sample.timed_out => format!("over {seconds:.0} s"),
        seconds @ ..1.0 => format!("{:.0} ms", seconds * 1000.0),
        seconds => format!("{seconds:.2} s"),
    }
}

/// How many times as long the first took as the second.
pub fn times(first: Sample, second: Sample) -> String {
    let over = if first.timed_out { "over " } else { "" };
    let ratio = first.seconds / second.seconds;
    let digits = if ratio < 3.0 { 2 } else { 1 };
    format!("{over}{ratio:.digits$}×")
}

/// A sentence, or nothing if there are no ratios.
pub fn geometric_mean(what: &str, ratios: impl IntoIterator<Item = f64>) -> String {
    let logarithms: Vec<f64> = ratios.into_iter().map(f64::ln).collect();
    if logarithms.is_empty() {
        return String::new();
    }
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    format!("{what}, geometric mean: **{mean:.2}×**.\n\n")
}

pub fn megabytes(bytes: f64) -> String {
    format!("{:.0} MB", bytes / 1e6)
}

pub fn publish(tables: &str, chart: &str, lab: &Lab) -> Result<()> {
    lab.time(Command::new("rustc").arg("--version"))?;
    let rustc = fs::read_to_string(lab.output())?;
    let rustc = rustc.split(" (").next().unwrap_or_default();
    let (cores, system) = (thread::available_parallelism()?, std::env::consts::OS);
    let machine = format!("{cores} {} cores under {system}", std::env::consts::ARCH);

    let path = lab.root.join("docs/performance.md");
    let page = fs::read_to_string(&path)?;
    let (before, rest) = page.split_once(START).context("the page has lost its first marker")?;
    let (_, after) = rest.split_once(END).context("the page has lost its second marker")?;
    let figures = format!("\nMeasured with {rustc}, on {machine}.\n\n{tables}");
    fs::write(path, [before, START, &figures, END, after].concat())?;
    fs::write(lab.root.join("docs/speed.svg"), chart)?;
    eprintln!("Wrote docs/performance.md and docs/speed.svg");
    Ok(())
}
