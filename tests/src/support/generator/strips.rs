//! Loops that tempt a fast copy to test too little: their counters stray, their cells are reached by
//! computed addresses too, and their values outgrow a word with no constant to say so.

use num_bigint::BigInt;

use super::{Generator, push};
use crate::support::Op;

/// The cells that hold a loop's variables.
const CELLS: i64 = 2;
/// This one holds the greatest or the least integer that fits a word.
const EDGE: i64 = 5;

impl Generator {
    /// Counters on the stack and in cells, which start beside the edges of a strip or of a word.
    pub(super) fn loop_of_counters(&mut self) {
        for cell in 0..=CELLS {
            let start = self.start_of_counter();
            self.ops.extend([push(cell), push(start), Op::Set]);
        }
        let edge = self.pick(&[(1_i64 << 62) - 1, -(1 << 62)]);
        self.ops.extend([push(EDGE), push(edge), Op::Set]);
        self.rounds(&[push(CELLS), Op::Get], |own| {
            let [cell, other] = [(); 2].map(|()| push(own.dice.i64(0..CELLS)));
            let length = own.pick(&[1, 1, 2, 1 << 24, 1 << 24, 1 << 24, 1 << 57, 1_i64 << 61]);
            let step = [push(length), own.pick(&[Op::Add, Op::Add, Op::Sub])];
            let (value, is_in_cell) = (own.dice.usize(..9), own.dice.bool());
            if is_in_cell {
                own.ops.extend([cell.clone(), cell, Op::Get]);
            }
            match value {
                0..3 => {}
                3 => own.ops.extend([Op::Pop, other.clone(), Op::Get]),
                4 => own.ops.extend([Op::Pop, push(EDGE), Op::Get]),
                5 => own.ops.extend([push(32), Op::Mul]),
                6 => own.ops.extend([Op::Copy(1.into()), Op::Get, Op::Add]),
                _ => {
                    own.ops.extend([push(9), Op::Copy(1.into()), other, Op::Get, Op::Add, Op::Set])
                }
            }
            own.ops.extend(step.into_iter().filter(|_| !(3..7).contains(&value)));
            own.ops.extend(is_in_cell.then_some(Op::Set));
        });
    }

    /// A hash in a cell, which the last rounds also read or write by its number.
    pub(super) fn loop_onto_its_cells(&mut self) {
        let cell = push(self.dice.i64(1..=CELLS));
        self.ops.extend([cell.clone(), push(self.dice.u64(..)), Op::Set]);
        self.rounds(&[push(0)], |own| {
            let modulus = || [push(BigInt::from(1) << 64), Op::Mod];
            own.ops.extend([cell.clone(), cell.clone(), Op::Get, push(own.dice.u64(..)), Op::Mul]);
            own.ops.extend(modulus().into_iter().chain([Op::Set]));
            let address = [Op::Copy(1.into()), push(own.pick(&[0, 0, 40])), Op::Add];
            if own.dice.bool() {
                own.ops.extend(address.clone());
                own.ops.extend([Op::Dup, Op::Get, push(5), Op::Add, Op::Set]);
            }
            own.ops.extend(address.into_iter().chain([push(own.dice.i8(0..2)), Op::Add]));
            own.ops.extend([Op::Get, Op::Add].into_iter().chain(modulus()));
        });
    }

    /// A rotation or a power, whose modulus only a cell knows.
    pub(super) fn loop_of_products(&mut self) {
        let bits = self.pick(&[62, 63, 64, 64, 64, 65, 66]);
        let modulus = (BigInt::from(1) << bits) - self.pick(&[0, 0, 1, 59]);
        let start =
            BigInt::from(self.dice.u64(..) >> self.pick(&[0, 0, 4])) * self.pick(&[1, 1, -1]);
        self.ops.extend([push(0), push(modulus), Op::Set, push(1), push(start), Op::Set]);
        self.rounds(&[push(1), Op::Get], |own| {
            let (kept, modulus) = (own.label(), [push(0), Op::Get]);
            let factor = own.pick(&[push(2), push(2), push(1_i64 << 61), Op::Dup]);
            match own.dice.usize(..4) {
                0 => own.ops.extend(modulus.clone().into_iter().chain([push(1), Op::Sub, Op::Mul])),
                _ => own.ops.extend([factor, Op::Mul]),
            }
            if own.dice.bool() {
                return own.ops.extend(modulus.into_iter().chain([Op::Mod]));
            }
            own.ops.extend([Op::Dup].into_iter().chain(modulus.clone()));
            own.ops.extend([Op::Sub, Op::JumpIfNegative(kept.clone())].into_iter().chain(modulus));
            own.ops.extend([Op::Mod, push(1), Op::Add, Op::Label(kept)]);
        });
    }

    /// A product that fits a word only on its own way of a branch on a remainder.
    pub(super) fn loop_with_a_guarded_product(&mut self) {
        let start = push(self.dice.u32(..));
        self.rounds(&[start], |own| {
            let [zero, join] = [(); 2].map(|()| own.label());
            let (modulus, factor) = own.pick(&[(2, 1_i64 << 61), (4, 1 << 60)]);
            own.ops.extend([
                Op::Dup,
                push(modulus),
                Op::Mod,
                Op::Dup,
                Op::JumpIfZero(zero.clone()),
            ]);
            own.ops.extend([push(2), Op::Sub, push(factor), Op::Mul, Op::Jump(join.clone())]);
            own.ops.extend([Op::Label(zero), push(1), Op::Add, push(factor), Op::Mul]);
            own.ops.extend([Op::Label(join), push(0), Op::Copy(1.into()), Op::Set, Op::Add]);
            let long = own.dice.bool().then(|| [push(BigInt::from(1) << 64), Op::Mod]);
            own.ops.extend(long.into_iter().flatten().chain([push(3), Op::Div]));
        });
    }

    /// Repeats some steps on a value, which lies on the number of rounds left, and prints it.
    fn rounds(&mut self, start: &[Op], mut step: impl FnMut(&mut Self)) {
        let again = self.label();
        self.ops.extend_from_slice(start);
        self.ops.extend([push(self.dice.i8(2..9)), Op::Label(again.clone()), Op::Swap]);
        (0..self.dice.usize(1..5)).for_each(|_| step(self));
        self.ops.extend([Op::Swap, push(1), Op::Sub, push(0), Op::Copy(1.into()), Op::Sub]);
        self.ops.extend([Op::JumpIfNegative(again), Op::Pop, Op::PrintNumber]);
    }

    fn start_of_counter(&mut self) -> BigInt {
        let edge = BigInt::from(1) << self.pick(&[0, 0, 0, 57, 57, 57, 57, 58, 59, 62]);
        (edge - self.dice.i8(0..4)) * self.pick(&[1, 1, -1])
    }
}
