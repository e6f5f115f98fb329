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
