//! `convert --minify`.

use std::env;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use ws_build::Syntax;
use ws_syntax::Options;
use ws_tests::support::corpus;
use ws_tests::{interpreted, run};

use crate::source;

fn minify(name: &str, text: impl AsRef<[u8]>, to: Syntax) -> String {
    ws_tools::minify(&source(name, text), &Options::default(), &to.into()).value.unwrap()
}

#[test]
fn labels_and_numbers_shrink_and_dead_code_goes() {
    let text = "push 0 call seldom call often call often exit dead: pnum ret seldom: pnum ret often: push 1 pnum ret";
    insta::assert_snapshot!(minify("a.wsa", text, Syntax::Letters));
}

#[test]
fn a_library_keeps_its_exports_and_is_not_lost_in_silence() {
    let library = "exit\ntwice: ; ( n -- m )\n mul 2 ret";
    let minified = |text: &str, exports: &[&str]| {
        let exports = exports.iter().map(|&name| name.to_owned()).collect();
        let options = Options { exports, ..Options::default() };
        let outcome = ws_tools::minify(&source("a.wsa", text), &options, &Syntax::Asm.into());
        let warnings = outcome.diagnostics.iter().map(|one| one.render(false) + "\n");
        outcome.value.unwrap() + &warnings.collect::<String>()
    };
    let cases: [&[&str]; 3] = [&[], &["twice"], &["twiec"]];
    insta::assert_snapshot!(cases.map(|exports| minified(library, exports)).join("\n"));
    assert_eq!(minified("exit", &[]).trim(), "exit");
}

/// With `WS_WSC`, the path of whitespacers' `wsc`, it is also held against that.
#[test]
fn the_corpus_does_the_same_minified() {
    let Some(programs) = corpus::programs_for("minifying the corpus") else { return };
    let folder = tempfile::tempdir().unwrap();
    let (file, input) = (folder.path().join("a.ws"), folder.path().join("input"));
    for program in programs {
        let (name, small) = (&program.name, minify("a.ws", program.file("ws"), Syntax::Ws));
        let ran = run(interpreted("a.ws", &small, &Options::default()), &program.file("in"));
        assert!(ran.output == program.file("out") && ran.ending == program.ending, "{name}");

        let Some(wsc) = env::var_os("WS_WSC") else { continue };
        fs::write(&file, &small).unwrap();
        fs::write(&input, program.file("in")).unwrap();
        let under_wsc = |path: &Path, flags: &[&str]| {
            let mut command = Command::new("timeout");
            command.arg("60").arg(&wsc).arg(path).args(flags).stdin(File::open(&input).unwrap());
            command.output().ok().filter(|ended| ended.status.success()).map(|ended| ended.stdout)
        };
        if let Some(expected) = under_wsc(&program.path, &["--unchecked-heap"]) {
            assert!(under_wsc(&file, &["--unchecked-heap"]) == Some(expected), "{name}");
        }
        let assembly = folder.path().join("a.asm");
        if under_wsc(&program.path, &["-t", "-o", assembly.to_str().unwrap()]).is_some() {
            let theirs = under_wsc(&assembly, &["-f", "asm", "-t", "-m"]);
            assert!(theirs.is_none_or(|theirs| small.len() <= theirs.len()), "{name}");
        }
    }
}
