//! Programs in which nearly every statement can pause, so that parts run out of points.

use super::{Generator, INPUT_CELLS, push};
use crate::support::Op;

impl Generator {
    /// A whole program: a row of cases that print, and that each may leave for one of a few
    /// switches, which print too. A part of the row wants a copy of every switch.
    pub(super) fn crowd_of_pauses(&mut self) {
        let switches: Vec<String> = (0..self.dice.usize(2..6)).map(|_| self.label()).collect();
        (0..INPUT_CELLS).for_each(|cell| self.ops.extend([push(cell), Op::ReadNumber]));
        for _ in 0..self.dice.usize(3..9) {
            self.print_cells(6);
            let switch = self.pick(&switches);
            self.remainder_of_input(3);
            self.ops.push(Op::JumpIfZero(switch));
        }
        for switch in switches {
            self.ops.push(Op::Label(switch));
            self.print_cells(4);
            self.switch_that_exits();
        }
    }

    fn print_cells(&mut self, fewer_than: usize) {
        for _ in 0..self.dice.usize(1..fewer_than) {
            self.ops.extend([push(self.dice.i64(0..INPUT_CELLS)), Op::Get, Op::PrintNumber]);
        }
    }

    fn remainder_of_input(&mut self, modulus: usize) {
        self.ops.extend([push(self.dice.i64(0..INPUT_CELLS)), Op::Get, push(self.dice.i8(..))]);
        self.ops.extend([Op::Add, push(modulus), Op::Mod]);
    }

    fn switch_that_exits(&mut self) {
        let arms: Vec<String> = (0..6).map(|_| self.label()).collect();
        self.remainder_of_input(arms.len() + 1);
        for (key, arm) in arms.iter().enumerate() {
            self.ops.extend([Op::Dup, push(key), Op::Sub, Op::JumpIfZero(arm.clone())]);
        }
        self.ops.push(Op::Exit);
        for (letter, arm) in (b'a'..).zip(arms) {
            self.ops.extend([Op::Label(arm), Op::Pop, push(letter), Op::PrintChar, Op::Exit]);
        }
    }
}
