//! Instructions, to and from their text.

use num_bigint::{BigInt, Sign};

/// An instruction. A label is its letters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Op {
    Push(BigInt),
    Dup,
    Copy(BigInt),
    Swap,
    Pop,
    Slide(BigInt),
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Set,
    Get,
    Label(String),
    Call(String),
    Jump(String),
    JumpIfZero(String),
    JumpIfNegative(String),
    Return,
    Exit,
    PrintChar,
    PrintNumber,
    ReadChar,
    ReadNumber,
}

const PLAIN: [(&str, Op); 16] = [
    ("SLS", Op::Dup),
    ("SLT", Op::Swap),
    ("SLL", Op::Pop),
    ("TSSS", Op::Add),
    ("TSST", Op::Sub),
    ("TSSL", Op::Mul),
    ("TSTS", Op::Div),
    ("TSTT", Op::Mod),
    ("TTS", Op::Set),
    ("TTT", Op::Get),
    ("LTL", Op::Return),
    ("LLL", Op::Exit),
    ("TLSS", Op::PrintChar),
    ("TLST", Op::PrintNumber),
    ("TLTS", Op::ReadChar),
    ("TLTT", Op::ReadNumber),
];

/// Spaces, tabs and line feeds for the letters `S`, `T` and `L`.
pub fn from_letters(letters: &str) -> String {
    letters.replace('S', " ").replace('T', "\t").replace('L', "\n")
}

/// The label that spells `name`, eight letters for each byte.
pub fn spelled(name: &str) -> String {
    let bits: String = name.bytes().map(|byte| format!("{byte:08b}")).collect();
    bits.replace('0', "S").replace('1', "T")
}

/// The source of a program.
pub fn assemble(ops: &[Op]) -> String {
    from_letters(&ops.iter().map(letters).collect::<String>())
}

fn letters(op: &Op) -> String {
    let number = |value: &BigInt| {
        let sign = if value.sign() == Sign::Minus { '1' } else { '0' };
        format!("{sign}{:b}", value.magnitude()).replace('0', "S").replace('1', "T")
    };
    match op {
        Op::Push(value) => format!("SS{}L", number(value)),
        Op::Copy(count) => format!("STS{}L", number(count)),
        Op::Slide(count) => format!("STL{}L", number(count)),
        Op::Label(label) => format!("LSS{label}L"),
        Op::Call(label) => format!("LST{label}L"),
        Op::Jump(label) => format!("LSL{label}L"),
        Op::JumpIfZero(label) => format!("LTS{label}L"),
        Op::JumpIfNegative(label) => format!("LTT{label}L"),
        _ => PLAIN.iter().filter(|(_, plain)| plain == op).map(|(code, _)| *code).collect(),
    }
}

/// The instructions up to the first that is malformed, each with its line and column.
pub fn parse(source: &str) -> Vec<(Op, (usize, usize))> {
    let (mut letters, mut places) = (String::new(), Vec::new());
    for (line, text) in source.split_inclusive('\n').enumerate() {
        for (column, character) in text.chars().enumerate() {
            if let Some(index) = " \t\n".find(character) {
                letters.push(['S', 'T', 'L'][index]);
                places.push((line + 1, column + 1));
            }
        }
    }
    let (mut ops, mut rest) = (Vec::new(), letters.as_str());
    while let Some((op, after)) = first_op(rest) {
        ops.push((op, places[letters.len() - rest.len()]));
        rest = after;
    }
    ops
}

fn first_op(letters: &str) -> Option<(Op, &str)> {
    let plain = PLAIN.into_iter().find_map(|(code, op)| Some((op, letters.strip_prefix(code)?)));
    plain.or_else(|| {
        let (code, rest) =
            letters.split_at_checked(if letters.starts_with("SS") { 2 } else { 3 })?;
        let (operand, rest) = rest.split_once('L')?;
        let op = match code {
            "SS" => Op::Push(number(operand)),
            "STS" => Op::Copy(number(operand)),
            "STL" => Op::Slide(number(operand)),
            "LSS" => Op::Label(operand.into()),
            "LST" => Op::Call(operand.into()),
            "LSL" => Op::Jump(operand.into()),
            "LTS" => Op::JumpIfZero(operand.into()),
            "LTT" => Op::JumpIfNegative(operand.into()),
            _ => return None,
        };
        Some((op, rest))
    })
}

fn number(letters: &str) -> BigInt {
    let digits = letters.bytes().skip(1);
    let magnitude = digits.fold(BigInt::ZERO, |high, digit| high * 2 + u8::from(digit == b'T'));
    if letters.starts_with('T') { -magnitude } else { magnitude }
}
