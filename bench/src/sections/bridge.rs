//! What a typed call costs each way, beside the same in Wasmi.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use crate::lab::Lab;
use crate::report::table;

const MANIFEST: &str = r#"
[package]
name = "calls"
edition = "2024"

[[bin]]
name = "calls"
path = "../../../bench/calls/main.rs"

[dependencies]
wasmi = "=2.0.6"
ws-runtime = { path = "../../../ws-runtime", features = ["load", "macro"] }

[workspace]
"#;

pub fn calls(lab: &Lab) -> Result<String> {
    eprintln!("Measuring calls across the bridge");
    let folder = lab.folder.join("calls");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("Cargo.toml"), MANIFEST)?;
    let mut cargo = Command::new("cargo");
    lab.time(cargo.current_dir(folder).args(["run", "--release", "--target-dir=../target"]))?;
    let row = |line: &str| {
        let [name, ours, theirs] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let (ours, theirs): (f64, f64) = (ours.parse().ok()?, theirs.parse().ok()?);
        Some([
            name.to_owned(),
            format!("{ours:.0} ns"),
            format!("{theirs:.0} ns"),
            format!("{:.2}×", ours / theirs),
        ])
    };
    let rows: Option<Vec<_>> = fs::read_to_string(lab.output())?.lines().map(row).collect();
    Ok(table(
        "A typed call",
        ["What", "ws2rs", "Wasmi 2.0", "Ours / Wasmi"],
        rows.context("no figures")?,
    ))
}
