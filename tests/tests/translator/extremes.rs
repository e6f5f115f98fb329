use std::{fs, thread};

use ws_build::{Build, Syntax};
use ws_runtime::{ErrorKind, Limits};
use ws_tests::support::{extremes, hodin};
use ws_tests::{Table, table, translate};

static COMPILED: Table = table!("extremes");

#[test]
fn rustc_accepts_them_and_they_run() {
    for ((name, _, output), (_, programs)) in extremes::programs(1000).into_iter().zip(COMPILED) {
        for program in programs {
            let limits = Limits::default().integer_bits(1 << 20);
            let run = program.machine(&b""[..], Vec::new()).limits(limits).run_str("");
            if name == "squarings" {
                let error = run.unwrap_err();
                assert_eq!(
                    (error.kind(), error.output()),
                    (ErrorKind::IntegerTooLarge, output.as_bytes())
                );
            } else {
                assert!(run.unwrap() == output, "{name}");
            }
        }
    }
}

#[test]
fn depth_needs_no_stack_and_makes_no_blow_up() {
    const DEPTH: usize = 20_000;
    let work = || {
        for (name, source, _) in extremes::programs(DEPTH) {
            let rust = translate("p.wsa", &source, &Build::new()).unwrap();
            assert!(rust.len() < 50 * source.len(), "{name}: {} bytes", rust.len());
        }
        let source = hodin::source(&("[>".repeat(DEPTH) + &"]".repeat(DEPTH)));
        let rust = translate("p.ws", &source, Build::new().syntax(Syntax::Hodin)).unwrap();
        assert!(rust.len() < 100 * source.len(), "hodin: {} bytes", rust.len());
    };
    thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_source_past_its_limit_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.ws");
    fs::File::create(&path).unwrap().set_len(1 << 36).unwrap();
    let error = Build::new().file(path).out_dir(&folder).compile().unwrap_err().to_string();
    assert!(error.contains("past the source limit of 64 MiB") && error.contains("--max-source"));

    assert!(translate("p.wsa", "exit", Build::new().max_source(4)).is_ok());
    assert!(translate("p.wsa", "exit", Build::new().max_source(3)).is_err());
}
