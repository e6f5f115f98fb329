//! A run at the interpreter's full speed.

use std::sync::Arc;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use ws_tools::{Error, ErrorKind, Halt, Stepper};

use crate::reads::Reads;
use crate::request::{Request, limits};

/// A failure inside `std/` is marked at the nearest of so many calls that is in the program's text.
const CALLS: usize = 200;

/// A run, which goes on a slice at a time.
#[wasm_bindgen]
pub struct Machine {
    run: Stepper,
    reads: Reads,
}

#[wasm_bindgen]
impl Machine {
    /// The error says why the program cannot run.
    #[wasm_bindgen(constructor)]
    pub fn new(program: &str) -> Result<Self, String> {
        let program = Request::parse(program)?;
        let unit = program.check()?;
        Ok(Self { run: Stepper::new(Arc::new(unit.listing()), limits()), reads: Reads::of(&unit) })
    }

    /// Does a slice of work, and says what is due next.
    pub fn advance(&mut self) -> String {
        match self.run.observe(&mut (), &mut { usize::MAX }) {
            Halt::Paused => json!({ "status": "busy" }),
            Halt::NeedsInput => json!({ "status": "reading", "readsNumber": self.reads.is_of_number(self.run.index()) }),
            Halt::Finished => json!({ "status": "finished" }),
            Halt::NeedsHost => self.failure(&self.run.error(ErrorKind::Host)),
            Halt::Failed(error) => self.failure(&error),
        }
        .to_string()
    }

    fn failure(&self, error: &Error) -> Value {
        let calls = (0..CALLS).map_while(|outward| self.run.open_call(outward));
        let places: Value = [self.run.index()].into_iter().chain(calls).collect();
        json!({ "status": "failed", "error": error.to_string(), "places": places })
    }

    /// No bytes are the end of the input.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), String> {
        self.run.feed(bytes).map_err(|error| error.to_string())
    }

    /// What has been printed since the last time.
    #[wasm_bindgen(js_name = takeOutput)]
    pub fn take_output(&mut self) -> Vec<u8> {
        let mut output = Vec::new();
        self.run.take_output(|bytes| output.extend(bytes));
        output
    }
}
