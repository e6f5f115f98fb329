//! Code that pushes one value.

use fastrand::Rng;
use num_bigint::BigInt;

use super::{Generator, INPUT_CELLS, push};
use crate::support::Op;

/// A number next to a power of two at which the compiler or the runtime changes its method.
pub fn edge_value(dice: &mut Rng) -> BigInt {
    const POWERS: [u32; 20] =
        [0, 1, 30, 31, 31, 32, 32, 48, 60, 61, 62, 62, 62, 63, 63, 64, 64, 127, 128, 200];
    let near = (BigInt::from(1) << POWERS[dice.usize(..POWERS.len())]) + dice.i8(-3..=3);
    if dice.bool() { near } else { -near }
}

impl Generator {
    pub(super) fn value(&mut self) {
        self.value_within(2);
    }

    fn value_within(&mut self, height: usize) {
        match self.dice.usize(..if height == 0 { 6 } else { 15 }) {
            0 | 1 if self.depth > 0 => {
                let count = self.dice.usize(..self.depth.min(11));
                self.emit([if count == 0 { Op::Dup } else { Op::Copy(count.into()) }], 0, 1);
            }
            2 => self.constant(),
            3 => {
                let small = self.dice.i64(-3..10);
                self.emit([push(small)], 0, 1);
            }
            0..6 => {
                let cell = self.dice.i64(0..INPUT_CELLS + 2);
                self.emit([push(cell), Op::Get], 0, 1);
            }
            6 => {
                self.address();
                self.ops.push(Op::Get);
            }
            7 | 8 => {
                self.value_within(height - 1);
                self.by_constant();
            }
            9 => self.bounded(),
            13 | 14 => self.excursion(),
            _ => {
                self.value_within(height - 1);
                self.value_within(height - 1);
                self.combine();
            }
        }
    }

    pub(super) fn constant(&mut self) {
        let value = match self.dice.usize(..4) {
            0 => edge_value(&mut self.dice),
            1 => BigInt::from(1) << self.dice.u32(..66),
            _ => self.pick(&[-8_i64, -3, -1, 0, 1, 1, 2, 3, 7, 10, 1_000_000_007]).into(),
        };
        self.emit([push(value)], 0, 1);
    }

    /// Applies an operator with a constant to the top item.
    pub(super) fn by_constant(&mut self) {
        self.constant();
        let operator = self.pick(&[Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Mod]);
        if self.ops.last() == Some(&push(0)) && !self.is_reckless {
            return self.emit([Op::Add], 2, 1);
        }
        self.emit([operator], 2, 1);
    }

    /// Applies an operator to the top two items.
    pub(super) fn combine(&mut self) {
        let operator = self.pick(&[Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Mul, Op::Div, Op::Mod]);
        if matches!(operator, Op::Div | Op::Mod) && !self.is_reckless {
            // An odd divisor is not zero.
            self.ops.extend([Op::Dup, Op::Add, push(1), Op::Add]);
        }
        self.emit([operator], 2, 1);
    }

    /// A value whose bounds are known, and are just inside or outside a word.
    fn bounded(&mut self) {
        self.value_within(0);
        let bits: u32 = self.pick(&[1, 3, 30, 31, 32, 61, 62]);
        let modulus = (BigInt::from(1) << bits) + self.dice.i8(-1..=1);
        let modulus = if self.one_in(4) { -modulus } else { modulus };
        self.ops.extend([push(modulus), Op::Mod]);
        let factor = (BigInt::from(1) << (62 - bits)) + self.dice.i8(0..=1);
        match self.dice.usize(..4) {
            0 => self.ops.extend([Op::Dup, Op::Mul]),
            1 => self.ops.extend([Op::Dup, Op::Add]),
            2 => self.ops.extend([push(factor), Op::Mul]),
            _ => self.by_constant(),
        }
    }

    /// A value that fits a word, sums and products that leave the word and may come back, and
    /// mostly a mask after them.
    fn excursion(&mut self) {
        self.value_within(0);
        let modulus = self.pick(&[
            BigInt::from(256),
            1000.into(),
            BigInt::from(1) << 32,
            BigInt::from(1) << 61,
        ]);
        self.ops.extend([push(modulus), Op::Mod]);
        for _ in 0..self.dice.usize(1..4) {
            let edge = edge_value(&mut self.dice);
            match self.dice.usize(..6) {
                0 | 1 => {
                    let back = &edge + self.dice.i8(-3..=3);
                    self.ops.extend([push(edge), Op::Add, push(back), Op::Sub]);
                }
                2 => self.ops.extend([push(edge), Op::Add]),
                3 | 4 => self.ops.extend([push(edge), Op::Mul]),
                _ => self.ops.extend([Op::Dup, Op::Mul]),
            }
        }
        if self.one_in(8) {
            self.ops.extend([Op::Dup, Op::PrintNumber]);
        }
        if !self.one_in(6) {
            let mask = BigInt::from(1) << self.pick(&[1, 8, 8, 31, 32, 61, 62, 63, 64]);
            self.ops.extend([push(mask), Op::Mod]);
        }
    }

    /// Constant and computed addresses that often meet, in every part of the heap.
    pub(super) fn address(&mut self) {
        let base = match self.dice.usize(..8) {
            0 => BigInt::from(self.pick(&[-1, 1])) << self.pick(&[40, 62, 64, 200]),
            1 => self.pick(&[-66, -3, 254, 1000, 70_000]).into(),
            _ => self.dice.i8(0..3).into(),
        };
        if self.dice.bool() {
            let offset = self.dice.i8(0..4);
            return self.emit([push(base + offset)], 0, 1);
        }
        self.value_within(0);
        self.ops.extend([push(4), Op::Mod, push(base), Op::Add]);
    }
}
