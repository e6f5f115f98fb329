//! What the first build of a crate costs with the macro, beside the same with Wasmi.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::lab::Lab;
use crate::measure::Sample;
use crate::report::{seconds, table, times};

/// A crate's name, its one dependency, and the body of its `main`.
type Crate = (&'static str, &'static str, &'static str);

const OURS: Crate = (
    "ours",
    r#"ws-runtime = { path = "../../../../ws-runtime", features = ["macro"] }"#,
    r#"ws_runtime::whitespace!("push 42 pnum exit", syntax = "asm").run_stdio().unwrap()"#,
);
/// With no other feature Wasmi cannot check a module, so this calls a function of the host's.
const THEIRS: Crate = (
    "theirs",
    r#"wasmi = { version = "=2.0.6", default-features = false, features = ["std"] }"#,
    r#"let mut store = wasmi::Store::new(&wasmi::Engine::default(), ());
    wasmi::Func::wrap(&mut store, || print!("42")).call(&mut store, &[], &mut []).unwrap()"#,
);
const TRIES: usize = 3;

pub fn debug_build(lab: &Lab) -> Result<String> {
    eprintln!("Measuring clean debug builds");
    let (mut ours, mut theirs) = (build(OURS, lab)?, build(THEIRS, lab)?);
    // They take turns, so that a busy moment hurts both alike.
    for _ in 1..TRIES {
        (ours, theirs) = (ours.faster(build(OURS, lab)?), theirs.faster(build(THEIRS, lab)?));
    }
    let row = ["one small program".to_owned(), seconds(ours), seconds(theirs), times(ours, theirs)];
    let header = ["Crate", "With the macro", "With Wasmi 2.0, only `std`", "Ours / Wasmi"];
    Ok(table("A clean debug build", header, vec![row]))
}

fn build((name, dependency, main): Crate, lab: &Lab) -> Result<Sample> {
    let folder = lab.folder.join("clean").join(name);
    fs::create_dir_all(folder.join("src"))?;
    let package = format!("[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n");
    fs::write(folder.join("Cargo.toml"), format!("{package}[dependencies]\n{dependency}\n"))?;
    fs::write(folder.join("src/main.rs"), format!("fn main() {{\n    {main}\n}}\n"))?;
    fs::copy(lab.root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let cargo =
        |arguments: &[&str]| lab.time(Command::new("cargo").current_dir(&folder).args(arguments));
    // The download is no part of the build.
    cargo(&["fetch"])?;
    cargo(&["clean", "--target-dir=target"])?;
    cargo(&["build", "--target-dir=target"])
}
