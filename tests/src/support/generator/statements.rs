//! Code without labels.

use super::{Generator, push};
use crate::support::Op;

impl Generator {
    pub(super) fn statement(&mut self) {
        let may_nest = self.nesting < 3;
        match self.dice.usize(..if may_nest { 22 } else { 13 }) {
            0 | 1 => {
                self.value();
                self.emit([Op::PrintNumber], 1, 0);
            }
            3 if self.one_in(2) => self.near_miss(),
            2 | 3 => {
                self.address();
                self.value();
                self.emit([Op::Set], 2, 0);
            }
            4 if self.one_in(3) => {
                self.value();
                self.long_arithmetic();
            }
            4 | 5 => self.value(),
            6 | 7 => self.shuffle(),
            8 => self.table(),
            9 if self.one_in(3) => self.character(),
            10 if self.is_reckless => self.hazard(),
            9..13 => self.call(),
            _ => {
                self.nesting += 1;
                self.control_flow();
                self.nesting -= 1;
            }
        }
    }

    fn shuffle(&mut self) {
        while self.depth < self.floor + 2 {
            self.value();
        }
        match self.dice.usize(..5) {
            0 => self.ops.push(Op::Swap),
            1 => self.emit([Op::Pop], 1, 0),
            2 => {
                let count = self.dice.usize(..self.depth - self.floor);
                self.emit([Op::Slide(count.into())], count, 0);
            }
            3 => self.by_constant(),
            _ => self.combine(),
        }
    }

    /// A run of constants that is just long enough to become data, or just too short.
    fn table(&mut self) {
        let kind = self.dice.usize(..3);
        let length = if kind == 0 { self.dice.i64(2..5) } else { self.dice.i64(7..12) };
        for index in 0..length {
            if kind == 0 {
                let code = self.pick(&[0, 10, 34, 65, 92, 233, 0x1F600]);
                self.ops.extend([push(code), Op::PrintChar]);
            } else if kind == 1 {
                self.ops.extend([push(index % 9 - 2), push(index * 3), Op::Set]);
            } else if self.one_in(12) {
                self.constant();
            } else {
                self.emit([push(index - 4)], 0, 1);
            }
        }
    }

    fn character(&mut self) {
        let cell = self.dice.i64(4..6);
        let read = if self.one_in(4) { Op::ReadNumber } else { Op::ReadChar };
        self.emit([push(cell), read, push(cell), Op::Get], 0, 1);
        self.ops.extend([Op::Dup, Op::PrintChar]);
        self.by_constant();
        if self.one_in(3) {
            self.ops.extend([Op::Dup, Op::PrintChar]);
        }
    }

    /// Code that may fail, or may lose items that others count on.
    fn hazard(&mut self) {
        let count = self.depth as i64 + self.dice.i64(-2..2);
        match self.dice.usize(..9) {
            0 => self.ops.extend([Op::Copy(count.into()), Op::Pop]),
            1 => self.emit([Op::Slide(count.into())], self.depth, 1),
            2 => self.emit([Op::Slide((1_i128 << 70).into())], self.depth, 1),
            3 => self.ops.extend([Op::Swap, Op::Swap]),
            4 => self.ops.push(Op::Pop),
            5..8 => {
                self.value();
                self.emit([Op::PrintChar], 1, 0);
            }
            _ => {
                self.value();
                self.value();
                self.emit([Op::Div, Op::Pop], 2, 0);
            }
        }
    }
}
