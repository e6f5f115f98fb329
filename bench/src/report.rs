//! Figures as Markdown, and their place in the docs.

use std::process::Command;
use std::{fs, thread};

use anyhow::{Context, Result, bail};

use crate::lab::Lab;
use crate::measure::Sample;

/// The manual has what a user decides by, and the benchmark's own page the rest.
const PAGES: [&str; 2] = ["docs/performance.md", "bench/README.md"];
const END: &str = "<!-- end -->\n";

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

/// Prints the figures of a section, and puts them between its markers in the docs.
pub fn publish(section: &str, figures: &str, lab: &Lab) -> Result<()> {
    print!("{figures}");
    if lab.corpus.is_none() {
        eprintln!("WS_CORPUS is not set, so the docs keep their figures for `{section}`.");
        return Ok(());
    }
    let start = format!("<!-- figures: {section} -->\n");
    for path in PAGES.map(|page| lab.root.join(page)) {
        let page = fs::read_to_string(&path)?;
        if let Some((before, rest)) = page.split_once(&start) {
            let (_, after) = rest.split_once(END).context("a page has lost a marker")?;
            return Ok(fs::write(path, [before, &start, "\n", figures, END, after].concat())?);
        }
    }
    bail!("no page has a place for `{section}`")
}

/// A sentence on the compiler and the machine.
pub fn setting(lab: &Lab) -> Result<String> {
    lab.time(Command::new("rustc").arg("--version"))?;
    let rustc = fs::read_to_string(lab.output())?;
    let rustc = rustc.split(" (").next().unwrap_or_default();
    let (cores, system) = (thread::available_parallelism()?, std::env::consts::OS);
    Ok(format!(
        "Measured with {rustc}, on {cores} {} cores under {system}.\n\n",
        std::env::consts::ARCH
    ))
}
