//! Published programs print what other implementations print.

use ws_tests::support::corpus;
use ws_tests::{Table, interpreted, on_a_small_stack, run_both_ways, table};

static COMPILED: Table = table!("corpus");

#[test]
fn each_program_prints_and_ends_as_recorded() {
    let Some(programs) = corpus::programs_for("running the corpus") else { return };
    assert_eq!(programs.len(), COMPILED.len());
    on_a_small_stack(move || {
        for (published, (name, [optimised, plain])) in programs.iter().zip(COMPILED) {
            for program in
                [*optimised, *plain, interpreted(name, published.file("ws"), &Default::default())]
            {
                let run = run_both_ways(program, &published.file("in"));
                assert_eq!(run.ending, published.ending, "{name}");
                assert!(run.output == published.file("out"), "{name} printed something else");
            }
        }
    });
}
