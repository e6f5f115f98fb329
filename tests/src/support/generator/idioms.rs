//! Shapes that one pass looks for, and that chance alone would seldom make.

use num_bigint::BigInt;

use super::{Generator, Subroutine, push};
use crate::support::Op;

impl Generator {
    /// A recursive function as a compiler writes it: it copies its arguments, and slides them
    /// away at the end. The top one counts down. Some slide or look one item too far.
    pub(super) fn function(&mut self) {
        let (label, base) = (self.label(), self.label());
        let arguments = self.dice.usize(1..4);
        (self.depth, self.floor, self.results) = (arguments, arguments, None);
        self.ops.extend([Op::Label(label.clone()), Op::Dup, push(4), Op::Mod]);
        self.ops.push(Op::JumpIfZero(base.clone()));
        if self.one_in(3) {
            self.ops.extend([Op::Copy(arguments.into()), Op::PrintNumber]);
        }
        let calls = self.dice.usize(1..3);
        for _ in 0..calls {
            (1..arguments).for_each(|_| self.value());
            let counter = Op::Copy((self.depth - arguments).into());
            self.emit([counter, push(1), Op::Sub, Op::Call(label.clone())], arguments - 1, 1);
        }
        if calls == 2 {
            self.combine();
        }
        let slid = arguments + usize::from(self.is_reckless && self.one_in(3));
        self.ops.extend([Op::Slide(slid.into()), Op::Return, Op::Label(base)]);
        self.depth = arguments;
        self.value();
        self.ops.extend([Op::Slide(arguments.into()), Op::Return]);
        self.subroutines.push(Subroutine { label, arguments, results: 1 });
    }

    /// A short loop that branches on a remainder, while its value crosses the edge of a word.
    pub(super) fn tight_loop(&mut self) {
        let [again, other, join] = [(); 3].map(|()| self.label());
        self.value();
        if self.dice.bool() {
            let edge = BigInt::from(self.pick(&[1, -1])) << self.pick(&[30, 52, 61]);
            self.ops.extend([push(4), Op::Mod, push(edge - 2), Op::Add]);
        }
        let (rounds, modulus) = (self.dice.i8(1..5), self.dice.i8(2..4));
        self.ops.extend([push(rounds), Op::Label(again.clone()), Op::Swap]);
        self.ops.extend([Op::Dup, push(modulus), Op::Mod, Op::JumpIfZero(other.clone())]);
        self.cheap_arithmetic();
        self.ops.extend([Op::Jump(join.clone()), Op::Label(other)]);
        self.cheap_arithmetic();
        self.ops.extend([Op::Label(join), Op::Swap, push(1), Op::Sub, Op::Dup, push(0), Op::Swap]);
        self.ops.extend([Op::Sub, Op::JumpIfNegative(again), Op::Pop, Op::Dup, Op::PrintNumber]);
    }

    /// A short loop on cells at constant addresses, which a computed address may hit too.
    pub(super) fn loop_over_cells(&mut self) {
        let (again, rounds) = (self.label(), self.dice.i8(2..5));
        self.emit([push(rounds), Op::Label(again.clone())], 0, 1);
        for _ in 0..self.dice.usize(1..4) {
            let [target, left, right] = [(); 3].map(|()| push(self.dice.i8(0..4)));
            let address = if self.one_in(3) { Op::Dup } else { target };
            let operator = self.pick(&[Op::Add, Op::Sub, Op::Mul]);
            self.ops.extend([address, left, Op::Get, right, Op::Get, operator, Op::Set]);
        }
        self.ops.extend([push(1), Op::Sub, push(0), Op::Copy(1.into()), Op::Sub]);
        self.emit([Op::JumpIfNegative(again), Op::Pop], 1, 0);
    }

    fn cheap_arithmetic(&mut self) {
        for _ in 0..self.dice.usize(1..3) {
            let step = self.pick(&[
                [push(1), Op::Add],
                [push(3), Op::Mul],
                [push(-1024), Op::Mul],
                [push(1024), Op::Mul],
                [push(2), Op::Div],
                [push(3), Op::Div],
                [Op::Dup, Op::Mul],
            ]);
            self.ops.extend(step);
        }
    }
}
