//! Programs in which nearly every statement can pause, so that parts run out of points.

use super::{Generator, push};
use crate::support::Op;

const ROUND: usize = 0;
const KEY: usize = 1;
/// A cell for each case, which is negative once its round has come.
const FLAGS: usize = 100;

impl Generator {
    /// A whole program: a row of cases, of which each round takes another. Each leaves by a short
    /// way that reads, for one of a few switches. A part of the row wants a copy of all of those.
    pub(super) fn crowd_of_pauses(&mut self) {
        let (again, done) = (self.label(), self.label());
        let switches: Vec<String> = (0..self.dice.usize(1..4)).map(|_| self.label()).collect();
        let ways: Vec<String> = (0..self.dice.usize(6..16)).map(|_| self.label()).collect();
        self.ops.extend([push(ROUND), push(ways.len()), Op::Set, Op::Label(again.clone())]);
        self.ops.extend([push(ROUND), push(ROUND), Op::Get, push(1), Op::Sub, Op::Set]);
        self.ops.extend([push(ROUND), Op::Get, Op::JumpIfNegative(done.clone())]);
        self.ops.extend([push(ROUND), Op::Get, push(FLAGS), Op::Add, push(-1), Op::Set]);
        // Twice, so that no way lies next to its case.
        for (flag, way) in (FLAGS..).zip(ways.iter().chain(&ways)) {
            self.ops.extend([push(flag), Op::Get, Op::JumpIfNegative(way.clone())]);
        }
        self.ops.extend([Op::Label(done), Op::Exit]);
        for way in ways {
            let switch = self.pick(&switches);
            self.ops.extend([Op::Label(way), push(2), Op::ReadChar, push(KEY), Op::ReadChar]);
            self.ops.push(Op::Jump(switch));
        }
        switches.into_iter().for_each(|switch| self.switch_on_the_key(switch, &again));
    }

    fn switch_on_the_key(&mut self, switch: String, after: &str) {
        let arms: Vec<String> = (0..6).map(|_| self.label()).collect();
        self.ops.extend([Op::Label(switch), push(KEY), Op::Get, push(arms.len() + 1), Op::Mod]);
        for (key, arm) in arms.iter().enumerate() {
            self.ops.extend([Op::Dup, push(key), Op::Sub, Op::JumpIfZero(arm.clone())]);
        }
        self.ops.extend([Op::Pop, Op::Jump(after.into())]);
        for (letter, arm) in (b'a'..).zip(arms) {
            self.ops.extend([Op::Label(arm), Op::Pop, push(letter), Op::PrintChar]);
            self.ops.push(Op::Jump(after.into()));
        }
    }
}
