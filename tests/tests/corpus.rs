//! Published programs print what other implementations print.

use ws_tests::support::corpus;
use ws_tests::{Table, run, table};

static COMPILED: Table = table!("corpus");

#[test]
fn each_program_prints_and_ends_as_recorded() {
    let Some(programs) = corpus::programs_for("running the corpus") else { return };
    assert_eq!(programs.len(), COMPILED.len());
    for (published, (name, compiled)) in programs.iter().zip(COMPILED) {
        for &program in compiled {
            let run = run(program, &published.file("in"));
            assert_eq!(run.ending, published.ending, "{name}");
            assert!(run.output == published.file("out"), "{name} printed something else");
        }
    }
}
