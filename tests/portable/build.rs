//! Writes each program to a file, and a table of what each must do.

#[allow(dead_code, unused_imports, reason = "the other tests use the rest")]
#[path = "../src/support/mod.rs"]
mod support;

use std::path::PathBuf;
use std::{env, fs, io};

use support::{Host, assemble, cases, generator};

const GENERATED: u64 = 40;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    let mut table = String::new();
    let mut add = |name: &str, source: &str, options: &str, run: (&str, &[u8], &str)| {
        let path = folder.join(format!("{name}.ws"));
        let (input, output, ending) = run;
        table += &format!(
            "Case {{ name: {name:?}, input: {input:?}, output: &{output:?}, ending: {ending:?}, \
             program: ws_runtime::whitespace!(include_bytes!({path:?}), {options}) }},\n"
        );
        fs::write(path, source)
    };
    for case in cases::all().into_iter().filter(cases::Case::compiles) {
        let run = (&case.stdin[..], case.stdout.as_bytes(), &case.ending[..]);
        add(&case.name, &case.source(), &case.macro_arguments(), run)?;
    }
    for seed in 0..GENERATED {
        let (source, input) = (assemble(&generator::program(seed)), generator::input(seed));
        if let Some(expected) = (Host { input: &input, ..Host::default() }).interpret(&source) {
            let run = (&input[..], &expected.run.output[..], &expected.run.ending[..]);
            add(&format!("generated_{seed}"), &source, "", run)?;
        }
    }
    fs::write(folder.join("cases.rs"), format!("&[{table}]"))
}
