//! Files that users may have stored keep working. Those under `v1` must never change.

use std::io;

use ws_runtime::__private::v1::lanes;
use ws_runtime::{ErrorKind, whitespace};
use ws_tests::support::interpret;

#[allow(dead_code, reason = "its `main` is only compiled")]
#[path = "v1/tour.rs"]
mod tour;

#[path = "v1/dialect.rs"]
mod dialect;

mod further;
mod later;
mod version_2;

// A stored program of many parts names these.
const _: (lanes::l0::Lane, lanes::l15::Lane) = (lanes::l0::Lane, lanes::l15::Lane);

const INPUT: &str = "27\nabcd";

#[test]
fn rust_and_assembly_of_version_1_still_do_the_same() {
    let expected = interpret(include_str!("v1/tour.ws"), INPUT).unwrap();
    for program in [tour::PROGRAM, whitespace!(include_str!("v1/tour.wsa"))] {
        let error = program.run_str(INPUT).unwrap_err();
        assert_eq!(
            (error.kind(), error.output()),
            (ErrorKind::StackUnderflow, &expected.output[..])
        );
        assert_eq!((error.instruction(), error.position().unwrap().line), (Some("pnum"), 241));
    }
}

#[test]
fn its_exports_and_limits_still_work() {
    let mut machine = tour::PROGRAM.machine(io::empty(), io::sink());
    assert_eq!(machine.call("steps", [27]).unwrap(), [111.into()]);
    assert_eq!(machine.call("@SST", [1, 2, 3]).unwrap(), [3.into()]);
    machine.set_fuel(1000);
    assert_eq!(machine.call("steps", [0]).unwrap_err().kind(), ErrorKind::OutOfFuel);
}

#[test]
fn the_dialect_of_version_1_still_does_the_same() {
    // `,>+++[-]<[->++<]>[.>+<-<]<.`
    assert_eq!(dialect::PROGRAM.run_str("!").unwrap(), "B\u{1}");
}
