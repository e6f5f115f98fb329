//! A plain interpreter of the Hodin dialect, and programs for it, both in brainfuck's signs.

use fastrand::Rng;

use crate::support::Run;

const MOST_STEPS: usize = 100_000;

/// Each sign as a line of spaces, so that its line tells which sign failed.
pub fn source(signs: &str) -> String {
    let lengths = signs.chars().filter_map(|sign| "><+-.,[]".find(sign));
    lengths.map(|index| " ".repeat(index + 1) + "\n").collect()
}

/// Runs a program whose brackets match, unless it takes too long.
pub fn interpret(signs: &str, input: &[u8]) -> Option<Run> {
    let (signs, mut input) = (signs.as_bytes(), input.iter().copied());
    let (mut tape, mut output) = (Vec::<u8>::new(), Vec::new());
    let (mut next, mut pointer) = (0, 0);
    for _ in 0..MOST_STEPS {
        let Some(&sign) = signs.get(next) else { return Some(Run::new(output, None)) };
        if b"+-,".contains(&sign) && tape.len() <= pointer {
            tape.resize(pointer + 1, 0);
        }
        let cell = tape.get(pointer).copied().unwrap_or(0);
        match sign {
            b'>' => pointer += 1,
            b'<' if pointer > 0 => pointer -= 1,
            b'<' if !tape.is_empty() => pointer = tape.len() - 1,
            b'<' => return Some(Run::new(output, Some(("EmptyTape", (next + 1, 1))))),
            b'+' => tape[pointer] = cell.wrapping_add(1),
            b'-' => tape[pointer] = cell.wrapping_sub(1),
            b'.' => output.push(cell),
            b',' => tape[pointer] = input.next().unwrap_or(255),
            b'[' if cell == 0 => next = partner(signs, next..signs.len()),
            b']' if cell != 0 => next = partner(signs, (0..=next).rev()),
            _ => {}
        }
        next += 1;
    }
    None
}

fn partner(signs: &[u8], mut way: impl Iterator<Item = usize>) -> usize {
    let mut open = 0;
    let balanced = way.find(|&at| {
        open += i32::from(signs[at] == b'[') - i32::from(signs[at] == b']');
        open == 0
    });
    balanced.expect("the brackets match")
}

/// A program that ends by showing the length of its tape, and what is on it.
pub fn program(seed: u64) -> String {
    let dice = &mut Rng::with_seed(seed);
    let mut body: String = (0..dice.usize(3..14)).map(|_| piece(dice, 0)).collect();
    match seed % 40 {
        // Too deep and too long for a `while`.
        0 => body = format!("+{}{body}{}", "[>+".repeat(40), "[-]]".repeat(40)),
        1 => body = format!("++[>{}<-]{body}", "+>-<.".repeat(400)),
        _ => {}
    }
    format!("{body}.{}", "<.".repeat(24))
}

fn piece(dice: &mut Rng, nesting: usize) -> String {
    const IDIOMS: &[&str] = &[
        "[-]",
        "[+]",
        "[--]",
        "+-",
        "-+",
        "><",
        "<>",
        ">>.<<<",
        ">>>,<<<<",
        ">>[-]<<<",
        ">>+-<<<",
        "[->+<]",
        "[-<+>]",
        "[>+<+]",
        "[->+-<]",
        "[-><]",
        "[-<>]",
        "[<<+>>-]",
        "[->++>+++<<]",
        "[->>>+<<<.]",
        "[>]",
        "[-<+]",
        ",.",
        ".",
    ];
    match dice.usize(..10) {
        0..4 => ["+", "-", ">", "<", "+", ">"][dice.usize(..6)].repeat(dice.usize(1..6)),
        4 if nesting < 3 => {
            let body: String = (0..dice.usize(1..4)).map(|_| piece(dice, nesting + 1)).collect();
            format!("++[->{body}{}]", ["<", "[-]"][dice.usize(..2)])
        }
        _ => IDIOMS[dice.usize(..IDIOMS.len())].to_owned(),
    }
}
