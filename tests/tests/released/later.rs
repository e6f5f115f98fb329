//! What later releases added to version 2: typed code, the bridge, and the tools for authors.
//! The files under `v2/later` must never change.

use ws_runtime::__private::v2::{Cpu, Point, Small, Step, Word, Wrapped};
use ws_runtime::{BigInt, HostError, Program, Status, whitespace};
use ws_tests::run_both_ways;

#[path = "v2/later/bridged.rs"]
mod bridged;
#[path = "v2/later/kinds.rs"]
mod kinds;
#[path = "v2/later/plain.rs"]
mod plain;
#[path = "v2/later/registers.rs"]
mod registers;
#[path = "v2/later/sparse.rs"]
mod sparse;
#[path = "v2/later/strict.rs"]
mod strict;
#[path = "v2/later/tour.rs"]
mod tour;

// Only stored programs that are too large to keep here use these.
const _: fn(&mut Cpu, Word, i32, Word, [Word; 1], u32) -> Step = Cpu::put;
const _: fn(&mut Cpu) -> [Small; 2] = Cpu::resume_small;
const _: fn(&mut Cpu) -> [Wrapped; 2] = Cpu::resume_wrapped;
const _: fn(Small, i64, &[u32]) -> Point = Small::look_up;
const _: fn(Wrapped) -> Word = Wrapped::stash;

const PRINTED: &str = "39838159967560441637076994550596604994907204482150631160338146752624398765885337763397819889\
                       6658033020148131092119042073373876587056899866twoA257083213040661152204053524228721";

struct Multiplier;

impl bridged::Host for Multiplier {
    fn times(&mut self, a: BigInt, b: BigInt) -> Result<BigInt, HostError> {
        Ok(a * b)
    }
}

#[test]
fn a_stored_bridge_still_calls_both_ways() {
    let mut instance = bridged::Instance::new(Multiplier).streams(&b"7\n"[..], Vec::new());
    assert_eq!(instance.square(i64::MIN).unwrap(), 1 << 126);
    assert_eq!(instance.draw().unwrap(), 1_442_695_040_888_963_407 / 16);
    instance.run().unwrap();
    assert_eq!(instance.writer_mut(), PRINTED.as_bytes());
}

#[test]
fn stored_imports_still_wait_for_their_host() {
    let fresh: Program = whitespace!(
        include_str!("v2/later/wide.wsa"),
        eof = "keep",
        io = "low-bytes",
        imports = [("times", 2, 1)]
    );
    for program in [bridged::PROGRAM, plain::PROGRAM, fresh] {
        let mut run = program.start();
        run.feed(b"7\n");
        run.close_input();
        while run.resume(3).unwrap() != Status::Finished {
            if let Some(call) = run.host_call() {
                let (a, b): (BigInt, BigInt) = call.arguments().unwrap();
                call.answer(a * b);
            }
        }
        assert_eq!(run.take_output(), PRINTED.as_bytes());
    }
}

#[test]
fn annotated_and_minified_assembly_still_does_the_same() {
    let annotated =
        whitespace!(include_str!("v2/later/annotated.wsa"), eof = "keep", io = "low-bytes");
    let minified =
        whitespace!(include_str!("v2/later/minified.wsa"), eof = "keep", io = "low-bytes");
    assert_eq!([annotated, minified].map(|program| program.run_str("7\n").unwrap()), [PRINTED; 2]);
}

#[test]
fn typed_code_does_what_the_earlier_code_does() {
    use super::version_2 as earlier;
    let pairs = [
        (kinds::PROGRAM, earlier::kinds::PROGRAM),
        (registers::PROGRAM, earlier::registers::PROGRAM),
        (strict::PROGRAM, earlier::strict::PROGRAM),
        (tour::PROGRAM, earlier::tour::PROGRAM),
        (sparse::PROGRAM, whitespace!(include_str!("v2/later/sparse.wsa"), optimize = false)),
    ];
    for (later, earlier) in pairs {
        assert_eq!(run_both_ways(later, b"6\nx"), ws_tests::run(earlier, b"6\nx"));
    }
}
