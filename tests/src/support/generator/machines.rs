//! What the whole-program passes look for, and what nearly fools them.

use num_bigint::BigInt;

use super::{Generator, Subroutine, push};
use crate::support::Op;

/// How a compiler has laid its register machine out.
struct Layout {
    registers: i64,
    /// The address of its memory, which may overlap the registers.
    memory: i64,
    modulus: BigInt,
    /// Subtracted after the remainder, for signed values.
    bias: BigInt,
    blocks: Vec<String>,
    dispatch: String,
    done: String,
}

const REGISTERS: i64 = 4;
/// The register that counts the blocks that are left to run.
const COUNTER: i64 = REGISTERS;

impl Generator {
    /// A whole program as a compiler writes it: cells for registers, arithmetic that wraps, and a
    /// search for each computed jump. A reckless one lets a value escape its bounds now and then.
    pub(super) fn register_machine(&mut self) {
        let modulus =
            self.pick(&[BigInt::from(1 << 24), BigInt::from(1_i64 << 32), 256.into(), 1000.into()]);
        let registers = self.pick(&[0, 0, -5, 1000]);
        let count = if self.one_in(12) { 40 } else { self.dice.usize(3..9) };
        let layout = Layout {
            registers,
            memory: self.pick(&[8, 8, 0, registers + 2]),
            bias: if self.one_in(4) { &modulus / 2 } else { 0.into() },
            modulus,
            blocks: (0..count).map(|_| self.label()).collect(),
            dispatch: self.label(),
            done: self.label(),
        };
        self.ops.extend([
            push(registers + COUNTER),
            push(30),
            Op::Set,
            push(registers),
            Op::ReadChar,
        ]);
        for block in &layout.blocks {
            self.ops.push(Op::Label(block.clone()));
            (0..self.dice.usize(1..5)).for_each(|_| self.machine_step(&layout));
            self.machine_jump(&layout);
        }
        self.ops.push(Op::Label(layout.done.clone()));
        for register in 0..REGISTERS {
            self.ops.extend([push(registers + register), Op::Get, Op::PrintNumber]);
        }
        self.ops.extend([Op::Exit, Op::Label(layout.dispatch.clone())]);
        self.count_down(&layout);
        self.search(&layout.blocks, 0);
    }

    fn register(&mut self, layout: &Layout) -> Op {
        push(layout.registers + self.dice.i64(0..REGISTERS))
    }

    fn operand(&mut self, layout: &Layout) {
        let ops = if self.one_in(3) {
            vec![push(self.dice.i64(0..9))]
        } else {
            vec![self.register(layout), Op::Get]
        };
        self.ops.extend(ops);
    }

    fn wrap(&mut self, layout: &Layout) {
        if self.is_reckless && self.one_in(25) {
            return;
        }
        let shift = &layout.modulus * self.dice.i8(0..2) + &layout.bias;
        self.ops.extend([
            push(shift),
            Op::Add,
            push(layout.modulus.clone()),
            Op::Mod,
            push(layout.bias.clone()),
            Op::Sub,
        ]);
    }

    /// A cell of its memory, near one that a register points to.
    fn pointer(&mut self, layout: &Layout) {
        self.ops.extend([push(layout.registers + 3), Op::Get, push(self.dice.i8(-2..3)), Op::Add]);
        if self.dice.bool() {
            self.wrap(layout);
        }
        self.ops.extend([push(layout.memory), Op::Add]);
    }

    fn machine_step(&mut self, layout: &Layout) {
        let target = self.register(layout);
        match self.dice.usize(..9) {
            0 | 1 => {
                self.pointer(layout);
                self.operand(layout);
            }
            2 | 3 => {
                self.ops.push(target);
                self.pointer(layout);
                self.ops.push(Op::Get);
            }
            4 => {
                self.ops.push(target);
                self.truth(layout);
            }
            5 => {
                self.operand(layout);
                return self.ops.push(Op::PrintNumber);
            }
            _ => {
                self.ops.push(target);
                self.operand(layout);
                self.operand(layout);
                let operator =
                    self.pick(&[Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Mul, Op::Mul, Op::Div]);
                self.ops.push(operator);
                self.wrap(layout);
            }
        }
        self.ops.push(Op::Set);
    }

    /// Pushes 0 or 1.
    fn truth(&mut self, layout: &Layout) {
        let (taken, end, holds) = (self.label(), self.label(), self.dice.i8(0..2));
        self.operand(layout);
        self.operand(layout);
        let jump = self.pick([Op::JumpIfZero, Op::JumpIfNegative].as_slice());
        self.ops.extend([Op::Sub, jump(taken.clone()), push(1 - holds), Op::Jump(end.clone())]);
        self.ops.extend([Op::Label(taken), push(holds), Op::Label(end)]);
    }

    fn count_down(&mut self, layout: &Layout) {
        let counter = push(layout.registers + COUNTER);
        self.ops.extend([counter.clone(), Op::Get, Op::JumpIfZero(layout.done.clone())]);
        self.ops.extend([
            counter.clone(),
            counter,
            Op::Get,
            push(1),
            Op::Sub,
            push(32),
            Op::Mod,
            Op::Set,
        ]);
    }

    fn machine_jump(&mut self, layout: &Layout) {
        match self.dice.usize(..4) {
            0 => {}
            1 => {
                self.count_down(layout);
                self.truth(layout);
                let target = self.pick(&layout.blocks);
                self.ops.push(Op::JumpIfZero(target));
            }
            _ => {
                self.operand(layout);
                // A key may fall outside the table at either end.
                self.ops.extend([
                    push(layout.blocks.len() + 2),
                    Op::Mod,
                    push(1),
                    Op::Sub,
                    Op::Jump(layout.dispatch.clone()),
                ]);
            }
        }
    }

    /// Pops a key, and jumps to its target: by halving, by equality, or by counting down.
    fn search(&mut self, targets: &[String], first: usize) {
        let (other, split) = (self.label(), self.dice.usize(..targets.len()));
        match (targets, self.dice.usize(..4)) {
            ([only], _) => self.ops.extend([Op::Pop, Op::Jump(only.clone())]),
            ([target, rest @ ..], kind @ (0 | 1)) => {
                self.ops.extend([Op::Dup, push(first), Op::Sub, Op::JumpIfZero(other.clone())]);
                self.ops.extend([push(kind), Op::Sub]);
                self.search(rest, first + 1 - kind);
                self.ops.extend([Op::Label(other), Op::Pop, Op::Jump(target.clone())]);
            }
            (_, 2) => {
                // The same test, with the key on the right.
                let split = split.max(1);
                self.ops.extend([
                    push(first + split - 1),
                    Op::Copy(1.into()),
                    Op::Sub,
                    Op::JumpIfNegative(other.clone()),
                ]);
                self.search(&targets[..split], first);
                self.ops.push(Op::Label(other));
                self.search(&targets[split..], first + split);
            }
            _ => {
                let split = split.max(1);
                self.ops.extend([
                    Op::Dup,
                    push(first + split),
                    Op::Sub,
                    Op::JumpIfNegative(other.clone()),
                ]);
                self.search(&targets[split..], first + split);
                self.ops.push(Op::Label(other));
                self.search(&targets[..split], first);
            }
        }
    }

    /// A search over any value, also a large one.
    pub(super) fn switch(&mut self) {
        let (cases, join) = ([(); 7].map(|()| self.label()), self.label());
        self.value();
        self.depth -= 1;
        self.search(&cases, 0);
        for (index, case) in cases.into_iter().enumerate() {
            self.ops.extend([
                Op::Label(case),
                push(index),
                Op::PrintNumber,
                Op::Jump(join.clone()),
            ]);
        }
        self.ops.push(Op::Label(join));
    }

    /// Recursion that is deeper than the native stack may be, with a large integer alive in every
    /// frame, and garbage made on the way.
    pub(super) fn deep_recursion(&mut self) {
        let (outer, inner, bottom) = (self.label(), self.label(), self.label());
        let large: BigInt = BigInt::from(self.pick(&[3, -5])) << self.pick(&[62, 130]);
        self.ops.extend([
            Op::Label(outer.clone()),
            push(self.dice.i32(500..900)),
            Op::Call(inner.clone()),
            Op::Return,
        ]);
        self.ops.extend([Op::Label(inner.clone()), Op::Dup, Op::JumpIfZero(bottom.clone())]);
        self.ops.extend([
            Op::Dup,
            push(large.clone()),
            Op::Mul,
            push(large),
            Op::Add,
            Op::Swap,
            push(1),
            Op::Sub,
        ]);
        self.ops.extend([Op::Call(inner), Op::Sub, Op::Label(bottom), Op::Return]);
        self.subroutines.push(Subroutine { label: outer, arguments: 0, results: 1 });
    }

    /// Writes a cell twice, or writes and reads two that may be one, with something between.
    pub(super) fn near_miss(&mut self) {
        let (modulus, cell) = (self.pick(&[2, 4, 5]), self.dice.i8(0..4));
        let address = |this: &mut Self| {
            match this.dice.usize(..4) {
                0 => this.ops.push(push(cell)),
                1 => this.ops.extend([push(0), Op::Get, push(this.dice.i8(0..2)), Op::Add]),
                _ => {
                    this.ops.extend([
                        push(0),
                        Op::Get,
                        push(this.dice.i8(-4..5)),
                        Op::Add,
                        push(modulus),
                        Op::Mod,
                    ]);
                    this.ops.extend([push(this.dice.i8(1..3)), Op::Add]);
                }
            }
            this.depth += 1;
        };
        for _ in 0..self.dice.usize(2..5) {
            address(self);
            if self.one_in(3) {
                self.emit([Op::Get, Op::PrintNumber], 1, 0);
            } else {
                self.value();
                self.emit([Op::Set], 2, 0);
            }
        }
    }
}
