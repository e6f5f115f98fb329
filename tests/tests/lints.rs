//! Generated files give rustc nothing to warn of. Through the macro it would not say.

#![forbid(unused, dead_code, unused_imports, unused_must_use, unused_labels, nonstandard_style)]
// Clippy would point out that generated code allows its lints.
#![cfg_attr(not(clippy), forbid(warnings))]

use ws_runtime::Program;
use ws_tests::support::{assemble, generator, interpret};

static INCLUDED: &[(u64, Program)] = include!(concat!(env!("OUT_DIR"), "/included.rs"));

#[test]
fn they_compile_where_every_warning_is_forbidden() {
    let asked_for = option_env!("WS_COMPILED").map_or(24, |count| count.parse().unwrap());
    assert_eq!(INCLUDED.len(), asked_for);
    for &(seed, program) in INCLUDED {
        let input = generator::input(seed);
        if let Some(expected) = interpret(&assemble(&generator::program(seed)), &input) {
            assert_eq!(ws_tests::run_both_ways(program, input.as_bytes()), expected, "{seed}");
        }
    }
    let through_the_macro =
        ws_runtime::whitespace!("push 1 \n pnum \n exit", syntax = "asm", crate = ::ws_runtime);
    assert_eq!(through_the_macro.run_str("").unwrap(), "1");
}
