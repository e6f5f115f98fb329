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

/// Assembly with a subroutine and a cell named like each of `words`, and with a jump table and a
/// large constant. Given 3, it prints 3.
pub fn namesakes(words: &[String]) -> String {
    let each = |piece: &dyn Fn(&str) -> String| words.iter().map(|word| piece(word)).collect();
    // Generated code leaves out the underscores that keep these apart from the assembly's own words.
    let [cells, calls, subroutines]: [String; 3] = [
        each(&|word| format!("reserve {word}__ 1\n")),
        each(&|word| format!("get 0 call {word}_\n")),
        each(&|word| {
            format!(
                "{word}_: dup jz zq_{word} sub 1 call {word}_ get {word}__ dup set {word}__ add
                 zq_{word}: ret\n"
            )
        }),
    ];
    let tests: String = (0..40).map(|key| format!("get 0 sub {key} jz zq{key}\n")).collect();
    let cases: String = (0..40).map(|key| format!("zq{key}: push {key} pnum exit\n")).collect();
    let large = format!("get 0 mul {} set 999", u128::MAX);
    format!("reserve ZQ 1\n{cells}inum 0 {large}\n{calls}{tests}exit\n{cases}{subroutines}")
}
