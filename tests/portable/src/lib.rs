//! The conformance cases and some generated programs, for targets without `std`.
//!
//! ```
//! assert!(ws_portable::CASES.iter().all(ws_portable::Case::passes));
//! ```

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::format;
use alloc::vec::Vec;

use ws_runtime::{Program, Status};

/// A program, and what it must do.
pub struct Case {
    /// For a report.
    pub name: &'static str,
    program: Program,
    input: &'static str,
    output: &'static [u8],
    ending: &'static str,
}

/// All of them.
pub static CASES: &[Case] = include!(concat!(env!("OUT_DIR"), "/cases.rs"));

impl Case {
    /// Runs it in small slices and in one, and feeds it a byte at a time.
    pub fn passes(&self) -> bool {
        [7, u64::MAX].into_iter().all(|slice| self.passes_in_slices(slice))
    }

    fn passes_in_slices(&self, slice: u64) -> bool {
        let (mut run, mut output) = (self.program.start(), Vec::new());
        let mut input = self.input.as_bytes().chunks(1);
        let ending = loop {
            let status = run.resume(slice);
            output.extend(run.take_output());
            match status {
                Err(error) => break format!("{:?}", error.kind()),
                Ok(Status::Finished) => break "ok".into(),
                Ok(Status::NeedsInput) => match input.next() {
                    Some(byte) => run.feed(byte),
                    None => run.close_input(),
                },
                Ok(_) => {}
            }
        };
        output == self.output && ending == self.ending
    }
}

#[ws_runtime::bridge(
    "reserve ROW 2 exit \n twice: get 7 call double add ret same: ret",
    syntax = "asm"
)]
mod bridged {
    extern "Whitespace" {
        fn same(#[at(ROW)] row: &[u8]) -> Vec<u8>;
        fn twice(start: i32) -> i64;
    }
    extern "Rust" {
        fn double(value: i64) -> i64;
    }
}

struct Doubler;

impl bridged::Host for Doubler {
    fn double(&mut self, value: i64) -> Result<i64, ws_runtime::HostError> {
        Ok(2 * value)
    }
}

/// Whether typed calls go both ways.
///
/// ```
/// assert!(ws_portable::bridge_works());
/// ```
pub fn bridge_works() -> bool {
    let mut instance = bridged::Instance::new(Doubler);
    let sum = instance.heap().write(7, [20]).and_then(|()| instance.twice(2));
    sum.is_ok_and(|sum| sum == 42) && instance.same(&[4, 2]).is_ok_and(|row| row == [4, 2])
}
