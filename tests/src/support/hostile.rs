//! Text that would break out of a string, a comment, an identifier or a terminal.

use crate::support::{Op, assemble, spelled};

/// Each serves as a label, and as the stem of a file name.
pub const NAMES: [&str; 13] = [
    "a\"b'c",
    "\"#",
    "back\\",
    "{x}}",
    "a\nb",
    "a\rb",
    "loop",
    "static",
    "run",
    "HOST",
    "9 lives",
    "a\u{202e}b",
    "\u{1b}[2J",
];

/// Prints `1`, then fails inside a loop, in a call of a label that spells `name`.
pub fn program(name: &str) -> String {
    let (callee, again) = (spelled(name), spelled(&format!("{name}*/")));
    assemble(&[
        Op::Push(1.into()),
        Op::Call(callee.clone()),
        Op::Exit,
        Op::Label(callee),
        Op::Label(again.clone()),
        Op::PrintNumber,
        Op::Jump(again),
    ])
}
