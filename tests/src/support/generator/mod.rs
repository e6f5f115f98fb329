//! Seeded Whitespace programs that trigger each pass of the optimiser, or just fail to.
//!
//! The generator tracks how deep the stack is at least, so that most programs run for a while
//! before they fail. Every program reads [`input`], so that little of it is constant.

mod crowds;
mod flow;
mod hosts;
mod idioms;
mod machines;
mod rounds;
mod soup;
mod statements;
mod strips;
mod values;

use fastrand::Rng;
use num_bigint::BigInt;

use crate::support::Op;
pub use hosts::{IMPORTS, with_host_calls};
pub use values::edge_value;

/// The label of a subroutine that most programs have, for calls from Rust.
pub const EXPORT: &str = "TTTTTTTTTTTT";
/// The cell that counts down, so that loops and recursion end.
const BUDGET: i64 = 77;
const INPUT_CELLS: i64 = 4;

struct Generator {
    dice: Rng,
    ops: Vec<Op>,
    labels: usize,
    /// The stack holds at least this many items.
    depth: usize,
    /// This many of them belong to an enclosing loop or caller.
    floor: usize,
    nesting: usize,
    subroutines: Vec<Subroutine>,
    /// The number of results, inside a subroutine.
    results: Option<usize>,
    /// Whether to make code that is likely to fail.
    is_reckless: bool,
}

#[derive(Clone)]
struct Subroutine {
    label: String,
    arguments: usize,
    results: usize,
}

/// The same program for the same seed.
pub fn program(seed: u64) -> Vec<Op> {
    let mut generator = Generator {
        dice: Rng::with_seed(seed),
        ops: Vec::new(),
        labels: 0,
        depth: 0,
        floor: 0,
        nesting: 0,
        subroutines: Vec::new(),
        results: None,
        is_reckless: seed % 4 == 3,
    };
    if is_register_machine(seed) {
        generator.register_machine();
        return generator.ops;
    }
    if is_crowd(seed) {
        generator.crowd_of_pauses();
        return generator.ops;
    }
    if matches!(seed % 20, 5 | 15 | 18) {
        generator.soup();
        return generator.ops;
    }
    let main = generator.label();
    generator.ops.push(Op::Jump(main.clone()));
    for index in 0..generator.dice.usize(1..4) {
        generator.subroutine(index == 0);
    }
    if generator.dice.bool() {
        generator.function();
    }
    match seed % 30 {
        2 | 7 | 12 => generator.mutual_recursion(),
        17 => generator.shared_tail(),
        _ => {}
    }
    if seed % 60 == 1 {
        generator.deep_recursion();
    }
    let descent = (seed % 60 == 33).then(|| generator.work_on_the_way_back());
    generator.ops.push(Op::Label(main));
    generator.ops.extend(descent.into_iter().flatten());
    generator.main(seed.is_multiple_of(50));
    generator.ops
}

/// Whether the program is like a compiler's output, and mostly keeps its cells within bounds.
pub fn is_register_machine(seed: u64) -> bool {
    seed % 5 == 4
}

fn is_crowd(seed: u64) -> bool {
    seed % 30 == 23
}

/// Whether to compile the program with [`EXPORT`]. That changes what the optimiser may assume, so
/// most have none.
pub fn has_export(seed: u64) -> bool {
    seed.is_multiple_of(3) && !is_register_machine(seed)
}

/// Lines of numbers, then a few characters.
pub fn input(seed: u64) -> String {
    let dice = &mut Rng::with_seed(seed);
    let mut number = || if dice.bool() { edge_value(dice) } else { dice.i64(-9..30).into() };
    let numbers: String = (0..INPUT_CELLS).map(|_| format!("{}\n", number())).collect();
    numbers + &"7\nab\u{e9}\u{10ffff}\0-5\n".repeat(seed as usize % 8)
}

impl Generator {
    fn main(&mut self, is_large: bool) {
        (self.depth, self.floor, self.results) = (0, 0, None);
        for cell in 0..INPUT_CELLS {
            self.ops.extend([push(cell), Op::ReadNumber]);
        }
        self.ops.extend([push(BUDGET), push(40), Op::Set]);
        if let Some(last) = self.subroutines.last().cloned() {
            // Shows whether the call left the item under its arguments alone.
            self.value();
            self.call_to(last);
            self.settle_at(0);
        }
        for _ in 0..self.dice.usize(2..7) {
            self.statement();
        }
        if is_large {
            // One loop across several functions.
            self.counted_loop(|this| (0..70).for_each(|_| this.statement()));
        }
        for cell in 0..6 {
            self.ops.extend([push(cell), Op::Get, Op::PrintNumber]);
        }
        match self.dice.usize(..6) {
            0 => self.ops.push(Op::Return),
            1 => {}
            2 | 3 => {
                self.ops.extend(vec![Op::PrintNumber; self.depth.min(6)]);
                self.ops.push(Op::Exit);
            }
            _ => {
                // Shows the whole stack, and ends by an underflow.
                let again = self.label();
                self.ops.extend([Op::Label(again.clone()), Op::PrintNumber, Op::Jump(again)]);
            }
        }
    }

    /// A new label. Some differ only in their leading spaces, and one is empty.
    fn label(&mut self) -> String {
        self.labels += 1;
        format!("{:b}", self.labels)[1..].replace('0', "S").replace('1', "T")
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.dice.usize(..count) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.dice.usize(..choices.len())].clone()
    }

    /// Adds instructions that take `taken` items and leave `left`.
    fn emit(&mut self, ops: impl IntoIterator<Item = Op>, taken: usize, left: usize) {
        self.ops.extend(ops);
        self.depth = self.depth.saturating_sub(taken) + left;
    }

    /// Pushes or drops items until there are `depth`.
    fn settle_at(&mut self, depth: usize) {
        while self.depth < depth {
            self.value();
        }
        while self.depth > depth {
            let op = self.pick(&[Op::Pop, Op::PrintNumber]);
            self.emit([op], 1, 0);
        }
    }
}

fn push(value: impl Into<BigInt>) -> Op {
    Op::Push(value.into())
}
