//! Rust of version 2, and assembly with macros. The files under `v2` must never change.

use std::io;

use ws_runtime::__private::v2::lanes;
use ws_runtime::{BigInt, ErrorKind, Program, whitespace};
use ws_tests::run_both_ways;
use ws_tests::support::interpret;

#[allow(dead_code, reason = "its `main` is only compiled")]
#[path = "v2/tour.rs"]
pub mod tour;

#[path = "v2/dialect.rs"]
mod dialect;
#[path = "v2/kinds.rs"]
pub mod kinds;
#[path = "v2/registers.rs"]
pub mod registers;
#[path = "v2/strict.rs"]
pub mod strict;

// A stored program of many parts names these.
const _: (lanes::l0::Lane, lanes::l15::Lane) = (lanes::l0::Lane, lanes::l15::Lane);

const REGISTERS: Program = whitespace!(include_str!("v2/registers.wsa"), optimize = false);

#[test]
fn the_tour_still_does_the_same_and_pauses() {
    let expected = interpret(include_str!("v1/tour.ws"), super::INPUT).unwrap();
    assert_eq!(run_both_ways(tour::PROGRAM, super::INPUT.as_bytes()), expected);

    let mut machine = tour::PROGRAM.machine(io::empty(), io::sink());
    assert_eq!(machine.call("steps", [27]).unwrap(), [111.into()]);
    assert_eq!(machine.call("@SST", [1, 2, 3]).unwrap(), [3.into()]);
    machine.set_fuel(1000);
    assert_eq!(machine.call("steps", [0]).unwrap_err().kind(), ErrorKind::OutOfFuel);
}

#[test]
fn stored_rust_does_what_its_assembly_does() {
    let pairs = [
        (kinds::PROGRAM, whitespace!(include_str!("v2/kinds.wsa")), "DivisionByZero"),
        (registers::PROGRAM, REGISTERS, "ok"),
        (
            strict::PROGRAM,
            whitespace!(include_str!("v2/strict.wsa"), strict_heap = true),
            "InvalidAddress",
        ),
    ];
    for (stored, fresh, ending) in pairs {
        let run = run_both_ways(stored, b"6\nx");
        assert_eq!(run.ending, ending);
        assert_eq!(run, run_both_ways(fresh, b"6\nx"));
    }
}

#[test]
fn its_fallback_still_takes_what_a_host_stores() {
    let outputs = [registers::PROGRAM, REGISTERS].map(|program| {
        let mut machine = program.machine(io::empty(), Vec::new());
        machine.set(2, (BigInt::from(-3) << 100) + 7).unwrap();
        machine.run().unwrap();
        String::from_utf8(machine.into_io().1).unwrap()
    });
    assert_eq!(outputs[0], outputs[1]);
    assert_ne!(outputs[0], REGISTERS.run_str("").unwrap());
}

#[test]
fn the_dialect_still_does_the_same() {
    // `,>+++[-]<[->++<]>[.>+<-<]<.`
    assert_eq!(run_both_ways(dialect::PROGRAM, b"!").output, b"B\x01");
}

#[test]
fn version_1_says_that_it_cannot_pause() {
    let error = super::tour::PROGRAM.start().resume(100).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}
