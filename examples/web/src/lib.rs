//! A Whitespace program that a web page runs, a slice at a time.

#![forbid(unsafe_code)]

use wasm_bindgen::prelude::{JsError, wasm_bindgen};
use ws_runtime::{Limits, Program, Run, whitespace};

static PRIMES: Program = whitespace!(include_str!("../programs/primes.wsa"));

/// Why [`Primes::resume`] has returned.
#[wasm_bindgen]
pub enum Status {
    /// There is more to do.
    Working,
    /// It waits for a line.
    NeedsInput,
    /// It has ended.
    Finished,
}

/// One run of the program.
#[wasm_bindgen]
pub struct Primes(Run);

#[wasm_bindgen]
impl Primes {
    /// Stands at the start.
    pub fn start() -> Self {
        Self(PRIMES.start().limits(Limits::default().memory(64 << 20)))
    }

    /// Does about this many instructions. The program's error is thrown.
    pub fn resume(&mut self, fuel: u32) -> Result<Status, JsError> {
        Ok(match self.0.resume(fuel.into())? {
            ws_runtime::Status::NeedsInput => Status::NeedsInput,
            ws_runtime::Status::Finished => Status::Finished,
            _ => Status::Working,
        })
    }

    /// Adds input.
    pub fn feed(&mut self, text: &str) {
        self.0.feed(text.as_bytes());
    }

    /// What it has printed since the last time, in UTF-8.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.0.take_output()
    }
}
