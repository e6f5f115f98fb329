//! Branches, loops and subroutines.

use std::mem;

use super::{BUDGET, EXPORT, Generator, Subroutine, edge_value, push};
use crate::support::Op;

impl Generator {
    pub(super) fn control_flow(&mut self) {
        match self.dice.usize(..22) {
            0..3 => self.branch(),
            14 | 15 => self.long_loop(),
            16 => self.loop_along_array(),
            17 | 20 => self.loop_of_counters(),
            18 => self.loop_onto_its_cells(),
            19 => self.loop_of_products(),
            21 => self.loop_with_a_guarded_product(),
            3..6 => self.counted_loop(Self::statements),
            6 => self.loop_on_a_cell(),
            7 => self.tangle(),
            8 => self.pile_up_and_drain(),
            9 => self.leave_early(),
            13 => self.switch(),
            10 => self.loop_over_cells(),
            _ => self.tight_loop(),
        }
    }

    fn statements(&mut self) {
        (0..self.dice.usize(1..4)).for_each(|_| self.statement());
    }

    /// Adds `body`, and restores the depth. If `is_sealed`, it may only copy what was there.
    fn balanced(&mut self, is_sealed: bool, body: impl FnOnce(&mut Self)) {
        let (depth, floor) = (self.depth, self.floor);
        self.floor = if is_sealed { depth } else { floor };
        body(self);
        self.settle_at(depth);
        self.floor = floor;
    }

    fn jump_sometimes(&mut self, label: &str) {
        self.value();
        if self.dice.bool() {
            self.value();
            self.emit([Op::Sub], 2, 1);
        }
        if self.one_in(4) {
            self.emit([Op::Dup, push(5), Op::Swap, Op::Set], 0, 0);
        }
        let jump = self.pick([Op::JumpIfZero, Op::JumpIfNegative].as_slice());
        self.emit([jump(label.into())], 1, 0);
    }

    pub(super) fn jump_when_spent(&mut self, label: &str) {
        self.ops.extend([push(BUDGET), push(BUDGET), Op::Get, push(1), Op::Sub, Op::Set]);
        self.ops.extend([push(BUDGET), Op::Get, Op::JumpIfNegative(label.into())]);
    }

    /// The two ways may leave different depths.
    fn branch(&mut self) {
        let (other, join) = (self.label(), self.label());
        self.jump_sometimes(&other);
        let before = self.depth;
        self.statements();
        self.ops.extend([Op::Jump(join.clone()), Op::Label(other)]);
        let after = mem::replace(&mut self.depth, before);
        if self.dice.bool() {
            self.statements();
        }
        self.depth = self.depth.min(after);
        self.ops.push(Op::Label(join));
    }

    /// A counter on the stack, which may cross the edge of a word, above a running value.
    pub(super) fn counted_loop(&mut self, body: impl FnOnce(&mut Self)) {
        let (again, done) = (self.label(), self.label());
        let first = if self.one_in(3) { edge_value(&mut self.dice) } else { 0.into() };
        let step = self.pick(&[1, 1, -1, 2]);
        let last = &first + step * self.dice.i64(1..6);
        self.value();
        self.emit([push(first), Op::Label(again.clone())], 0, 1);
        self.balanced(true, body);
        self.ops.push(Op::Swap);
        self.value();
        self.combine();
        self.ops.extend([Op::Swap, push(step), Op::Add]);
        if self.is_reckless {
            self.jump_when_spent(&done);
        }
        self.ops.extend([Op::Dup, push(last), Op::Sub]);
        if step > 0 && self.dice.bool() {
            self.ops.push(Op::JumpIfNegative(again));
        } else {
            self.ops.extend([Op::JumpIfZero(done.clone()), Op::Jump(again)]);
        }
        self.ops.push(Op::Label(done));
    }

    fn loop_on_a_cell(&mut self) {
        let (again, done) = (self.label(), self.label());
        self.ops.push(Op::Label(again.clone()));
        self.jump_when_spent(&done);
        self.balanced(false, Self::statements);
        if self.dice.bool() {
            self.jump_sometimes(&done);
        }
        self.ops.extend([Op::Jump(again), Op::Label(done)]);
    }

    /// Blocks that jump to each other at random, which makes loops with several ways in.
    fn tangle(&mut self) {
        let labels: Vec<String> = (0..self.dice.usize(2..5)).map(|_| self.label()).collect();
        let done = self.label();
        self.jump_sometimes(&labels[1]);
        for label in &labels {
            self.ops.push(Op::Label(label.clone()));
            self.jump_when_spent(&done);
            self.balanced(false, Self::statement);
            let target = self.pick(&labels);
            self.jump_sometimes(&target);
        }
        self.ops.extend([Op::Jump(labels[0].clone()), Op::Label(done)]);
    }

    /// A loop that pushes, then one that pops down to a marker.
    fn pile_up_and_drain(&mut self) {
        let [pile, drain, done] = [(); 3].map(|()| self.label());
        self.emit([push(-1)], 0, 1);
        self.value();
        self.ops.extend([push(13), Op::Mod, Op::Label(pile.clone()), Op::Dup]);
        self.ops.extend([Op::JumpIfZero(drain.clone()), Op::Dup, push(1), Op::Sub, Op::Jump(pile)]);
        self.ops.extend([Op::Label(drain.clone()), Op::Dup, Op::JumpIfNegative(done.clone())]);
        self.emit([Op::PrintNumber, Op::Jump(drain), Op::Label(done)], 1, 0);
    }

    fn leave_early(&mut self) {
        let Some(results) = self.results else { return self.branch() };
        let (stay, depth) = (self.label(), self.depth);
        self.jump_sometimes(&stay);
        self.return_with(results);
        self.depth = depth;
        self.ops.push(Op::Label(stay));
    }

    /// By `ret`, by a tail call, or by a jump into another subroutine.
    fn return_with(&mut self, results: usize) {
        let other = self.subroutines.iter().rfind(|other| other.results == results).cloned();
        let Some(other) = other.filter(|_| self.one_in(3)) else {
            self.settle_at(results);
            let end = if self.is_reckless && self.one_in(10) { Op::Exit } else { Op::Return };
            return self.ops.push(end);
        };
        self.settle_at(other.arguments);
        let transfer = self.pick([Op::Call, Op::Jump].as_slice());
        self.ops.extend([transfer(other.label), Op::Return]);
    }

    pub(super) fn call(&mut self) {
        if let Some(callee) = self.dice.choice(&self.subroutines).cloned() {
            self.call_to(callee);
        }
    }

    pub(super) fn call_to(&mut self, callee: Subroutine) {
        (0..callee.arguments).for_each(|_| self.value());
        self.emit([Op::Call(callee.label)], callee.arguments, callee.results);
    }

    pub(super) fn subroutine(&mut self, is_exported: bool) {
        let label = if is_exported { EXPORT.to_owned() } else { self.label() };
        let (arguments, results) = (self.dice.usize(..4), self.dice.usize(..3));
        let own = Subroutine { label: label.clone(), arguments, results };
        (self.depth, self.floor, self.results) = (arguments, 0, Some(results));
        self.ops.push(Op::Label(label));
        if self.one_in(3) {
            let (bottom, depth) = (self.label(), self.depth);
            self.jump_when_spent(&bottom);
            (0..self.dice.usize(1..3)).for_each(|_| self.call_to(own.clone()));
            self.return_with(results);
            self.depth = depth;
            self.ops.push(Op::Label(bottom));
        }
        (0..self.dice.usize(..3)).for_each(|_| self.statement());
        // A second way in, past the start.
        let middle = Subroutine { label: self.label(), arguments: self.depth, results };
        self.ops.push(Op::Label(middle.label.clone()));
        self.return_with(results);
        self.subroutines.push(own);
        if middle.arguments < 5 && self.one_in(3) {
            self.subroutines.push(middle);
        }
    }

    /// Two subroutines that call each other last.
    pub(super) fn mutual_recursion(&mut self) {
        let results = self.dice.usize(..3);
        let pair = [(); 2].map(|()| Subroutine {
            label: self.label(),
            arguments: self.dice.usize(..3),
            results,
        });
        for (own, other) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
            let bottom = self.label();
            (self.depth, self.floor, self.results) = (own.arguments, 0, Some(results));
            self.ops.push(Op::Label(own.label.clone()));
            self.jump_when_spent(&bottom);
            self.statement();
            self.settle_at(1);
            self.call_to(other.clone());
            let drop = if results == 0 { Op::Pop } else { Op::Slide(1.into()) };
            self.ops.extend([drop, Op::Return, Op::Label(bottom)]);
            self.depth = own.arguments;
            self.return_with(results);
        }
        self.subroutines.extend(pair);
    }

    /// One subroutine or two that recurse deeply, and work as the calls return. Gives their call.
    pub(super) fn work_on_the_way_back(&mut self) -> [Op; 3] {
        let labels: Vec<String> = (0..self.dice.usize(1..3)).map(|_| self.label()).collect();
        let (depth, steps) = self.pick(&[(1100, 1), (1100, 2), (250, 14)]);
        for (own, next) in labels.iter().zip(labels.iter().cycle().skip(1)) {
            let [onward, bottom] = [(); 2].map(|()| self.label());
            self.ops.extend([Op::Label(own.clone()), Op::Dup, Op::JumpIfZero(bottom.clone())]);
            if self.one_in(3) {
                // A long way that is not taken, for which the subroutine might pay in advance.
                self.ops.extend([push(9), Op::Get, Op::JumpIfZero(onward.clone())]);
                self.ops.extend((0..20).flat_map(|_| [Op::Dup, Op::PrintNumber]));
            }
            self.ops.extend([Op::Label(onward), push(1), Op::Sub, Op::Call(next.clone())]);
            for _ in 0..steps {
                let cell = self.dice.i64(4..6);
                self.ops.extend([push(cell), push(cell), Op::Get, push(1), Op::Add, Op::Set]);
            }
            self.ops.extend(self.dice.bool().then_some(Op::Return));
            self.ops.extend([Op::Label(bottom), Op::Return]);
        }
        [push(depth), Op::Call(labels[0].clone()), Op::Pop]
    }

    /// Two small subroutines that jump into code which is too long to be copied to each.
    pub(super) fn shared_tail(&mut self) {
        let [first, second, tail] = [(); 3].map(|()| self.label());
        (self.depth, self.floor, self.results) = (2, 0, Some(1));
        self.ops.push(Op::Label(tail.clone()));
        self.ops.extend((0..2100).map(|_| Op::Swap));
        self.statement();
        self.return_with(1);
        for label in [first, second] {
            self.depth = 1;
            self.ops.push(Op::Label(label.clone()));
            self.value();
            self.ops.push(Op::Jump(tail.clone()));
            self.subroutines.push(Subroutine { label, arguments: 1, results: 1 });
        }
    }
}
