//! What the playground's workers call. Requests and answers are JSON, as `page/protocol.ts` has it.
//!
//! ```
//! let program = r#"{ "name": "a", "text": "push 7 pnum exit", "options": { "syntax": "asm" } }"#;
//! let mut machine = ws_playground::Machine::new(program).unwrap();
//!
//! assert!(machine.advance().contains("finished"));
//! assert_eq!(machine.take_output(), b"7");
//! ```

#![forbid(unsafe_code)]

mod debugger;
mod machine;
mod offsets;
mod reading;
mod reads;
mod request;

pub use debugger::Debugger;
pub use machine::Machine;
pub use reading::{analyse, detect, view};
