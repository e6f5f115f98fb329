//! Published programs print what other implementations print.

use ws_runtime::Program;
use ws_tests::support::corpus::{self, Published};
use ws_tests::{Table, interpreted, on_a_small_stack, run_both_ways, table};

static COMPILED: Table = table!("corpus");

/// One test for each way, so that they run side by side.
fn each_prints_and_ends_as_recorded(way: fn(&Published, [Program; 2]) -> Program) {
    let Some(programs) = corpus::programs_for("running the corpus") else { return };
    assert_eq!(programs.len(), COMPILED.len());
    on_a_small_stack(move || {
        for (published, (name, compiled)) in programs.iter().zip(COMPILED) {
            let run = run_both_ways(way(published, *compiled), &published.file("in"));
            assert_eq!(run.ending, published.ending, "{name}");
            assert!(run.output == published.file("out"), "{name} printed something else");
        }
    });
}

#[test]
fn optimised() {
    each_prints_and_ends_as_recorded(|_, [optimised, _]| optimised);
}

#[test]
fn not_optimised() {
    each_prints_and_ends_as_recorded(|_, [_, plain]| plain);
}

#[test]
fn on_the_interpreter() {
    each_prints_and_ends_as_recorded(|one, _| {
        interpreted(&one.name, one.file("ws"), &Default::default())
    });
}
