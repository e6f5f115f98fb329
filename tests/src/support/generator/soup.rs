//! Programs with no structure at all, which reach the shapes that nobody thought of.

use super::{BUDGET, EXPORT, Generator, INPUT_CELLS, push};
use crate::support::Op;

impl Generator {
    /// Labels, and between them any instructions: a call, a jump or a return can stand anywhere.
    pub(super) fn soup(&mut self) {
        let mut labels: Vec<String> = (0..self.dice.usize(2..12)).map(|_| self.label()).collect();
        labels.push(EXPORT.to_owned());
        self.dice.shuffle(&mut labels);
        let done = self.label();
        for cell in 0..INPUT_CELLS {
            self.ops.extend([push(cell), Op::ReadNumber]);
        }
        self.ops.extend([push(BUDGET), push(40), Op::Set]);
        for _ in 0..self.dice.usize(..30) {
            self.operand_of_soup();
        }
        for label in &labels {
            (0..self.dice.usize(..6)).for_each(|_| self.ingredient(&labels));
            self.ops.push(Op::Label(label.clone()));
            if !self.one_in(3) {
                self.jump_when_spent(&done);
            }
        }
        (0..self.dice.usize(..6)).for_each(|_| self.ingredient(&labels));
        self.ops.push(Op::Label(done));
        self.ops.extend(self.dice.bool().then_some(Op::Exit));
    }

    fn operand_of_soup(&mut self) {
        self.ops.push(push(self.dice.i64(-1..INPUT_CELLS + 2)));
        self.ops.extend(self.dice.bool().then_some(Op::Get));
    }

    fn ingredient(&mut self, labels: &[String]) {
        let (label, count) = (self.pick(labels), self.dice.i8(0..4));
        let op = match self.dice.usize(..20) {
            0..3 => return self.operand_of_soup(),
            3..6 => Op::Call(label),
            6 => Op::Jump(label),
            7..10 => self.pick([Op::JumpIfZero, Op::JumpIfNegative].as_slice())(label),
            10 | 11 => self.pick(&[Op::Return, Op::Return, Op::Return, Op::Exit]),
            12 | 13 => self.pick(&[Op::Dup, Op::Swap, Op::Pop]),
            14 => self.pick([Op::Copy, Op::Slide].as_slice())(count.into()),
            15 | 16 => self.pick(&[Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Mul, Op::Div, Op::Mod]),
            17 | 18 => self.pick(&[Op::Set, Op::Set, Op::Set, Op::Get, Op::Get, Op::ReadChar]),
            _ => Op::PrintNumber,
        };
        // Most get an operand, so that the stack lasts.
        if !matches!(op, Op::Call(_) | Op::Jump(_) | Op::Return) && !self.one_in(3) {
            self.operand_of_soup();
        }
        self.ops.push(op);
    }
}
