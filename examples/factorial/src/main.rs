//! The macro: reads a number, and prints its exact factorial.
//!
//! ```text
//! echo 30 | cargo run -p factorial
//! ```

#![forbid(unsafe_code)]

use ws_runtime::{Error, Program, whitespace};

static FACTORIAL: Program = whitespace!(include_str!("factorial.ws"));

fn main() -> Result<(), Error> {
    FACTORIAL.run_stdio()
}

#[test]
fn goes_past_a_machine_word() {
    assert_eq!(FACTORIAL.run_str("30\n").unwrap(), "30! = 265252859812191058636308480000000\n");
}
