//! The interpreter takes shortcuts in a long slice, and none in a short one. Nobody can tell.

use ws_runtime::{Limits, Program, Status};
use ws_tests::interpreted;
use ws_tests::support::{assemble, generator};

/// The output, the error with its place and its calls, and the fuel that is left.
fn outcome(
    program: Program,
    input: &str,
    limits: Limits,
    slice: u64,
) -> impl PartialEq + std::fmt::Debug {
    let (mut run, mut output) = (program.start().limits(limits), Vec::new());
    run.feed(input.as_bytes());
    run.close_input();
    loop {
        let status = run.resume(slice);
        output.extend(run.take_output());
        if !matches!(status, Ok(Status::Paused)) {
            return (output, status.err().map(|error| error.to_string()), run.fuel());
        }
    }
}

#[track_caller]
fn assert_same(program: Program, input: &str, limits: Limits, name: &str) {
    let [long, short] = [u64::MAX, 1].map(|slice| outcome(program, input, limits, slice));
    assert_eq!(long, short, "{name}");
}

#[test]
fn generated_programs_end_alike_wherever_the_fuel_ends() {
    for seed in 0..2000 {
        let program = interpreted("a.ws", assemble(&generator::program(seed)), &Default::default());
        for fuel in [seed % 300, 20_000] {
            let name = format!("{seed} with {fuel} units");
            assert_same(program, &generator::input(seed), Limits::default().fuel(fuel), &name);
        }
    }
}

/// Every row of instructions that has a shortcut. `_` is a constant.
const ROWS: &[&str] = &[
    "push _ add",
    "push _ sub",
    "push _ mul",
    "push _ div",
    "push _ mod",
    "push _ get",
    "push _ swap set",
    "push _ add get",
    "push _ push _ set",
    "dup get",
    "push _ push 1 get",
    "push _ get get",
    "push _ get add",
    "push _ get set",
    "push _ dup pop swap set",
    "copy 1 copy 1",
    "copy 1 dup",
    "dup copy 3",
    "push _ swap sub jz to",
    "push _ swap sub jn to",
    "push _ sub jz to",
    "push _ sub jn to",
    "dup jz to",
    "dup jn to",
    "dup push _ sub jz to",
    "dup push _ sub jn to",
    "push _ slide 1",
    "slide 9",
];

#[test]
fn each_row_does_the_same_at_the_edges_of_a_word() {
    let edge = 1_i128 << 62;
    let values = [0, 1, -1, 7, -8, 8, edge / 2, edge - 1, edge, -edge, -edge - 1, 1 << 64];
    for (row, constant) in ROWS.iter().flat_map(|row| values.map(|constant| (row, constant))) {
        for operand in values {
            let row = row.replace('_', &constant.to_string());
            let source = format!(
                "push 1 push 5 set push 3 push {operand} a: {row} push 'n' pchr to: pnum push 1 get pnum exit"
            );
            let program = interpreted("a.wsa", &source, &Default::default());
            assert_same(program, "", Limits::default().fuel(1000), &source);
        }
    }
}

#[test]
fn a_push_that_is_left_out_still_meets_the_memory_limit() {
    for row in ROWS.iter().filter(|row| !row.starts_with("slide")) {
        let source = format!("a: push 1 b: push 1 c: {} to: jmp a", row.replace('_', "2"));
        let program = interpreted("a.wsa", &source, &Default::default());
        assert_same(program, "", Limits::default().memory(20_000).fuel(1 << 20), &source);
    }
}
