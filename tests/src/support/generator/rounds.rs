//! Loops that get a fast copy and must leave it again, and arithmetic on two words.

use num_bigint::BigInt;

use super::{Generator, push};
use crate::support::Op;

/// The cells that hold a loop's variables.
const CELLS: i64 = 4;

impl Generator {
    /// Steps like those of a hash or a generator, on a value from the stack.
    pub(super) fn long_arithmetic(&mut self) {
        for _ in 0..self.dice.usize(1..4) {
            self.long_step();
            if !self.one_in(4) {
                self.reduce();
            }
        }
    }

    /// A loop whose state is on the stack, under its counter, and in cells.
    pub(super) fn long_loop(&mut self) {
        let (again, rounds) = (self.label(), self.dice.i8(2..12));
        self.value();
        if self.dice.bool() {
            let edge = self.long_constant();
            self.ops.extend([push(4), Op::Mod, push(edge), Op::Add]);
        }
        self.emit([push(rounds), Op::Label(again.clone()), Op::Swap], 0, 1);
        for _ in 0..self.dice.usize(1..4) {
            let (cell, skip) = (self.dice.i64(0..CELLS), self.label());
            match self.dice.usize(..9) {
                8 => self.short_arithmetic_on_a_branch(),
                0 | 1 => {
                    self.ops.extend([push(cell), push(cell), Op::Get]);
                    self.long_arithmetic();
                    self.reduce();
                    self.ops.push(Op::Set);
                }
                2 => self.ops.extend([Op::Copy(1.into()), Op::Copy(1.into()), Op::Set]),
                3 => self.ops.extend([Op::Copy(1.into()), Op::Get, Op::Add]),
                4 => {
                    let bound = self.long_constant();
                    self.ops.extend([
                        Op::Dup,
                        push(bound),
                        Op::Sub,
                        Op::JumpIfNegative(skip.clone()),
                    ]);
                    self.long_step();
                    self.ops.push(Op::Label(skip));
                }
                _ => self.long_arithmetic(),
            }
        }
        self.reduce();
        self.ops.extend([Op::Swap, push(1), Op::Sub, push(0), Op::Copy(1.into()), Op::Sub]);
        self.emit([Op::JumpIfNegative(again), Op::Pop, Op::Dup, Op::PrintNumber], 1, 0);
    }

    /// A loop along an array, which may lie over the loop's own cells, or end before the loop does.
    /// One item may be at the edge of a word, or come from the input.
    pub(super) fn loop_along_array(&mut self) {
        let [fill, again, skip] = [(); 3].map(|()| self.label());
        let (start, length) = (self.pick(&[-3, 0, 2, 8, 300, 70_000]), self.dice.i64(3..9));
        let item = |depth: i64| [Op::Copy(depth.into()), push(start), Op::Add];
        let count_up = |label: &String, end: i64| {
            let test = [push(end), Op::Sub, Op::JumpIfNegative(label.clone()), Op::Pop];
            [push(1), Op::Add, Op::Dup].into_iter().chain(test)
        };
        self.ops.extend([push(0), Op::Label(fill.clone())]);
        self.ops.extend(item(0).into_iter().chain([Op::Copy(1.into()), Op::Set]));
        self.ops.extend(count_up(&fill, length));
        let chosen = start + self.dice.i64(0..length);
        self.emit([push(chosen)], 0, 1);
        self.value();
        self.emit([Op::Set, push(0), Op::Label(again.clone())], 2, 0);
        for _ in 0..self.dice.usize(1..4) {
            let (cell, operator) =
                (self.dice.i64(0..CELLS), self.pick(&[Op::Add, Op::Sub, Op::Mul]));
            let reads_both = item(1).into_iter().chain([Op::Get, push(cell), Op::Get, operator]);
            if self.dice.bool() {
                self.ops.push(push(cell));
            } else {
                self.ops.extend(item(0).into_iter().chain([push(self.dice.i8(-1..2)), Op::Add]));
            }
            self.ops.extend(reads_both.chain([Op::Set]));
        }
        self.ops.extend(item(0).into_iter().chain([Op::Get, push(3), Op::Mod]));
        let rarely = self.pick(&[Op::Pop, Op::Pop, Op::PrintNumber]);
        self.ops.extend([Op::JumpIfZero(skip.clone()), push(1), Op::Get, rarely, Op::Label(skip)]);
        let end = length + self.dice.i64(-1..3);
        self.ops.extend(count_up(&again, end));
    }

    /// Adds a value that is known to be small, but only by the way that it was made.
    fn short_arithmetic_on_a_branch(&mut self) {
        let [far, even, join] = [(); 3].map(|()| self.label());
        self.ops.extend([Op::Copy(1.into()), Op::Dup, Op::JumpIfNegative(far.clone())]);
        self.ops.extend([push(99), Op::Copy(1.into()), Op::Sub, Op::JumpIfNegative(far.clone())]);
        self.ops.extend([
            Op::Dup,
            push(2),
            Op::Mod,
            Op::JumpIfZero(even.clone()),
            push(3),
            Op::Mul,
        ]);
        self.ops.extend([
            Op::Jump(join.clone()),
            Op::Label(even),
            push(5),
            Op::Mul,
            Op::Label(join),
        ]);
        self.ops.extend([Op::Dup, Op::Copy(2.into()), Op::Add]);
        self.reduce();
        self.ops.extend([push(4), Op::Swap, Op::Set, Op::Dup, push(7), Op::Add, push(9), Op::Swap]);
        self.ops.extend([Op::Set, Op::Label(far), Op::Add]);
    }

    fn long_step(&mut self) {
        let (constant, cell) = (push(self.long_constant()), push(self.dice.i64(0..CELLS)));
        let shift = push(BigInt::from(1) << self.pick(&[1, 31, 33, 62, 63, 64]));
        let (operator, sum) =
            (self.pick(&[Op::Add, Op::Sub, Op::Mul]), self.pick(&[Op::Add, Op::Sub]));
        match self.dice.usize(..8) {
            0..3 => self.ops.extend([constant, operator]),
            3 => self.ops.extend([cell, Op::Get, operator]),
            4 => self.ops.extend([Op::Dup, shift, Op::Div, sum]),
            5 => self.ops.extend([Op::Dup, Op::Mul]),
            6 => self.ops.extend([cell, Op::Get, Op::Mul, constant, sum]),
            _ => self.ops.extend([constant, Op::Div]),
        }
    }

    fn reduce(&mut self) {
        let modulus = match self.dice.usize(..8) {
            0..4 => BigInt::from(1) << 64,
            4 => self.pick(&[1_i128 << 32, (1 << 61) - 1, 1 << 63, (1 << 64) - 59]).into(),
            5 => self.long_constant(),
            // Not a constant, and never 0.
            _ => {
                let least = BigInt::from(1) << self.pick(&[3, 61, 63]);
                let cell = push(self.dice.i64(0..CELLS));
                return self.ops.extend([
                    cell,
                    Op::Get,
                    push(7),
                    Op::Mod,
                    push(least),
                    Op::Add,
                    Op::Mod,
                ]);
            }
        };
        self.ops.extend([push(modulus), Op::Mod]);
    }

    /// Any of 64 bits, or one beside an edge of one word or of two.
    fn long_constant(&mut self) -> BigInt {
        if self.one_in(3) {
            return self.dice.u64(1..).into();
        }
        let power = BigInt::from(1) << self.pick(&[62, 63, 63, 64, 64, 64, 125, 126, 127, 128]);
        (power + self.dice.i8(-1..=1)) * self.pick(&[1, 1, 1, -1])
    }
}
