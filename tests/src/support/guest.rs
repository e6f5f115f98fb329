//! Small seeded programs that keep all their work in a few cells, where a host can disturb it.

use fastrand::Rng;
use num_bigint::BigInt;

use super::Op;
use super::generator::IMPORTS;

/// A program uses the cells from 0 up to this one.
pub const CELLS: i64 = 6;
/// The labels of its exports. The first takes an item and leaves one.
pub const EXPORTS: [&str; 2] = ["TTTTTTTTTTTS", "TTTTTTTTTTTT"];
const RECURSION: &str = "TTTTTTTTTTSS";

/// Whether the program keeps its cells within bounds, and has no exports, imports or `inum`. A
/// host's write may then hand it to the interpreter.
pub fn is_bounded(seed: u64) -> bool {
    seed % 4 == 3
}

/// The same program for the same seed.
pub fn program(seed: u64) -> Vec<Op> {
    let is_bounded = is_bounded(seed);
    let mut guest = Guest { dice: Rng::with_seed(seed), ops: Vec::new(), labels: 0, is_bounded };
    guest.statements(2);
    guest.ops.extend([push(3), call(EXPORTS[0]), Op::Pop, call(EXPORTS[1])]);
    guest.statements(2);
    guest.ops.extend([Op::Exit, label(EXPORTS[0])]);
    guest.statements(2);
    guest.get();
    guest.ops.extend([Op::Add, Op::Return, label(EXPORTS[1])]);
    guest.statements(2);
    let depth = if seed % 8 == 2 { 300 } else { 3 };
    guest.ops.extend([push(depth), call(RECURSION), Op::Pop, Op::Return]);
    guest.recursion();
    guest.ops
}

struct Guest {
    dice: Rng,
    ops: Vec<Op>,
    labels: usize,
    is_bounded: bool,
}

impl Guest {
    /// It does most of its work on the way back.
    fn recursion(&mut self) {
        let end = self.new_label();
        self.ops.extend([label(RECURSION), Op::Dup, Op::JumpIfZero(end.clone())]);
        self.count();
        self.ops.extend([push(1), Op::Sub, call(RECURSION)]);
        (0..5).for_each(|_| self.count());
        if !self.is_bounded && self.dice.bool() {
            self.product();
        }
        self.ops.extend([Op::Label(end), Op::Return]);
    }

    fn statements(&mut self, nesting: u32) {
        (0..self.dice.usize(2..6)).for_each(|_| self.statement(nesting));
    }

    fn statement(&mut self, nesting: u32) {
        match self.dice.usize(..if nesting > 0 { 17 } else { 13 }) {
            0..=3 if !self.is_bounded => self.product(),
            4 | 5 => {
                self.get();
                self.ops.extend([push(10), Op::Mod, Op::PrintNumber]);
            }
            6 => {
                // Both addresses are computed.
                for _ in 0..2 {
                    self.get();
                    self.ops.extend([push(CELLS), Op::Mod]);
                }
                self.ops.extend([Op::Get, Op::Set]);
            }
            7 => {
                let is_number = !self.is_bounded && self.dice.bool();
                self.address();
                self.ops.push(if is_number { Op::ReadNumber } else { Op::ReadChar });
            }
            8 if !self.is_bounded => {
                let (import, arguments, results) = IMPORTS[self.dice.usize(..IMPORTS.len())];
                (0..arguments).for_each(|_| self.get());
                self.ops.push(call(import));
                for _ in 0..results {
                    self.address();
                    self.ops.extend([Op::Swap, Op::Set]);
                }
            }
            9 => {
                self.address();
                self.ops.extend([push(self.dice.i64(0..9)), Op::Set]);
            }
            10 => {
                // It fails now and then.
                self.ops.push(push(100));
                self.get();
                self.ops.extend([push(1), Op::Add, push(11), Op::Mod, Op::Div, Op::PrintNumber]);
            }
            13 => {
                let end = self.new_label();
                self.get();
                self.ops.extend([push(2), Op::Mod, Op::JumpIfZero(end.clone())]);
                self.statements(nesting - 1);
                self.ops.push(Op::Label(end));
            }
            14.. => {
                let [top, end] = [(); 2].map(|()| self.new_label());
                self.ops.extend([push(self.dice.i64(2..5)), Op::Label(top.clone())]);
                self.statements(nesting - 1);
                self.ops.extend([push(1), Op::Sub, Op::Dup, Op::JumpIfZero(end.clone())]);
                self.ops.extend([Op::Jump(top), Op::Label(end), Op::Pop]);
            }
            _ => self.count(),
        }
    }

    fn count(&mut self) {
        let cell = self.dice.i64(0..CELLS);
        self.ops.extend([push(cell), push(cell), Op::Get, push(self.dice.i64(1..9)), Op::Add]);
        if self.is_bounded {
            self.ops.extend([push(1000), Op::Mod]);
        }
        self.ops.push(Op::Set);
    }

    /// Its factors are large always, or only once a cell is.
    fn product(&mut self) {
        self.address();
        let addend = if self.dice.bool() { BigInt::from(3).pow(150) } else { BigInt::from(1) };
        for _ in 0..2 {
            self.get();
            self.ops.extend([Op::Push(addend.clone()), Op::Add]);
        }
        let modulus = if self.dice.bool() { BigInt::from(7).pow(90) } else { 1009.into() };
        self.ops.extend([Op::Mul, Op::Push(modulus), Op::Mod, Op::Set]);
    }

    fn address(&mut self) {
        self.ops.push(push(self.dice.i64(0..CELLS)));
    }

    fn get(&mut self) {
        self.address();
        self.ops.push(Op::Get);
    }

    fn new_label(&mut self) -> String {
        self.labels += 1;
        format!("{:b}", self.labels).replace('0', "S").replace('1', "T")
    }
}

fn push(value: i64) -> Op {
    Op::Push(value.into())
}

fn call(label: &str) -> Op {
    Op::Call(label.into())
}

fn label(label: &str) -> Op {
    Op::Label(label.into())
}
