//! What the tests compare the compiler with. It shares no code with the compiler.
//!
//! ```
//! use ws_tests::support::{Op, assemble, interpret};
//!
//! let source = assemble(&[Op::Push(42.into()), Op::PrintNumber, Op::Exit]);
//! assert_eq!(interpret(&source, "").unwrap().output, b"42");
//! ```

pub mod cases;
pub mod corpus;
pub mod extremes;
pub mod generator;
pub mod guest;
pub mod hodin;
pub mod hostile;
mod interpreter;
mod op;
pub mod saved;

pub use interpreter::{Host, Outcome, Pause, interpret};
pub use op::{Op, assemble, from_letters, parse, spelled};

/// A part of `ops` that still `fails`, and from which no stretch can be left out.
pub fn shrink(mut ops: Vec<Op>, fails: impl Fn(&[Op]) -> bool) -> Vec<Op> {
    let mut length = ops.len().next_power_of_two();
    while length > 0 {
        let step = if length > 4 { length } else { 1 };
        for start in (0..ops.len()).step_by(step).rev() {
            let shorter =
                [&ops[..start.min(ops.len())], ops.get(start + length..).unwrap_or_default()]
                    .concat();
            if fails(&shorter) {
                ops = shorter;
            }
        }
        length = if length > 4 { length / 2 } else { length - 1 };
    }
    ops
}

/// All that can be seen of a run.
#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    /// What it printed.
    pub output: Vec<u8>,
    /// `ok`, or the name of the kind of error.
    pub ending: String,
    /// The line and column of the instruction that failed.
    pub failed_at: Option<(usize, usize)>,
}

impl Run {
    fn new(output: Vec<u8>, failure: Option<(&str, (usize, usize))>) -> Self {
        let ending = failure.map_or("ok", |(kind, _)| kind).to_owned();
        Self { output, ending, failed_at: failure.map(|(_, place)| place) }
    }
}
