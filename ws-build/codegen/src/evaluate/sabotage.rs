//! Mistakes of a compiler, made on purpose. No program can show a verifier at work, so tests use these.

use super::{Ir, Tree};
use crate::ir::{Mode, Op, Operator};

impl Ir {
    /// Lets the first sum overflow, whatever uses it. Says whether there is one.
    pub fn wrap_first_sum(&mut self) -> bool {
        let blocks = self.module.functions.iter_mut().flat_map(|function| &mut function.blocks);
        let mut insts = blocks.flat_map(|block| &mut block.insts);
        let sum = insts.find(|inst| matches!(inst.op, Op::Arithmetic(Operator::Add, _)));
        let Some(sum) = sum else { return false };
        (sum.op, sum.args[0]) = (Op::Arithmetic(Operator::Add, Mode::Wrapping), sum.args[1]);
        true
    }
}

impl Tree {
    /// Leaves each part only so many numbers for its points.
    pub fn ration_points(&mut self, count: usize) {
        self.0.points_per_part = count;
    }
}
