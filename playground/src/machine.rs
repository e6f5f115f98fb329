//! A run at the interpreter's full speed.

use std::sync::Arc;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use ws_tools::{Error, ErrorKind, Halt, Stepper};

use crate::request::{Request, limits};

/// A run, which goes on a slice at a time.
#[wasm_bindgen]
pub struct Machine(Stepper);

#[wasm_bindgen]
impl Machine {
    /// The error says why the program cannot run.
    #[wasm_bindgen(constructor)]
    pub fn new(program: &str) -> Result<Self, String> {
        let listing = Request::parse(program)?.check()?.listing();
        Ok(Self(Stepper::new(Arc::new(listing), limits())))
    }

    /// Does a slice of work, and says what is due next.
    pub fn advance(&mut self) -> String {
        match self.0.observe(&mut (), &mut { usize::MAX }) {
            Halt::Paused => json!({ "status": "busy" }),
            Halt::NeedsInput => json!({ "status": "reading" }),
            Halt::Finished => json!({ "status": "finished" }),
            Halt::NeedsHost => self.failure(&self.0.error(ErrorKind::Host)),
            Halt::Failed(error) => self.failure(&error),
        }
        .to_string()
    }

    fn failure(&self, error: &Error) -> Value {
        json!({ "status": "failed", "error": error.to_string(), "index": self.0.index() })
    }

    /// No bytes are the end of the input.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), String> {
        self.0.feed(bytes).map_err(|error| error.to_string())
    }

    /// What has been printed since the last time.
    #[wasm_bindgen(js_name = takeOutput)]
    pub fn take_output(&mut self) -> Vec<u8> {
        let mut output = Vec::new();
        self.0.take_output(|bytes| output.extend(bytes));
        output
    }
}
