//! Runs instructions on a stack of names instead of numbers.

use super::function::Builder;
use crate::ir::{Inst, Mode, Op, Operator, Site, Value, values};
use num_bigint::BigInt;
use ws_code::Instruction;

impl Builder<'_, '_> {
    /// Leaves the operand of a `jz` or a `jn` on the stack.
    pub(super) fn step(&mut self, index: usize, instruction: Instruction) {
        self.site = Site::of(index);
        self.require(instruction.needs());
        let arithmetic = |operator| Op::Arithmetic(operator, Mode::Checked);
        match instruction {
            Instruction::Push(number) => self.push(index, &number.into()),
            Instruction::PushLarge(literal) => {
                self.push(index, &self.lowering.code.literals[literal as usize]);
            }
            Instruction::Dup | Instruction::Copy(_) => self.copy(instruction.count()),
            Instruction::Swap => {
                let pair = self.pop(2);
                self.stack.items.extend([pair[1], pair[0]]);
            }
            Instruction::Pop => self.discard(1),
            Instruction::Slide(count) => self.slide(count),
            Instruction::Add => self.apply(arithmetic(Operator::Add), 2, 1),
            Instruction::Sub => self.apply(arithmetic(Operator::Sub), 2, 1),
            Instruction::Mul => self.apply(arithmetic(Operator::Mul), 2, 1),
            Instruction::Div => self.apply(arithmetic(Operator::Div), 2, 1),
            Instruction::Mod => self.apply(arithmetic(Operator::Mod), 2, 1),
            Instruction::Get => {
                self.check_address(0, false);
                self.apply(Op::Get { offset: 0 }, 1, 1);
            }
            Instruction::Set => self.set(),
            Instruction::PrintChar => self.apply(Op::PrintChar, 1, 0),
            Instruction::PrintNumber => self.apply(Op::PrintNumber, 1, 0),
            Instruction::ReadChar => self.read(Op::ReadChar),
            Instruction::ReadNumber => self.read(Op::ReadNumber),
            Instruction::CallHost { import, arguments, results } => {
                self.call_host(import as usize, arguments.into(), results.into())
            }
            _ => {}
        }
        self.stack.depth = instruction.depth_after(self.stack.depth);
        if !matches!(instruction, Instruction::Push(_) | Instruction::PushLarge(_)) {
            self.relieve();
        }
    }

    /// Fails unless the stack has this many items.
    pub(super) fn require(&mut self, depth: i64) {
        if depth > self.stack.depth {
            self.emit(Op::Require(depth - self.held()), Vec::new(), 0);
            self.stack.depth = depth;
        }
    }

    fn push(&mut self, index: usize, number: &BigInt) {
        let (names, constants) = (self.lowering.names, &mut self.lowering.context.constants);
        self.stack.items.push(match names.binary_search_by_key(&index, |&(at, _)| at) {
            Ok(found) => constants.named(&names[found].1, number),
            Err(_) => constants.value(number),
        });
    }

    fn held(&self) -> i64 {
        self.stack.items.len() as i64
    }

    /// Every live variable costs each operation that may collect, so few may be held.
    fn relieve(&mut self) {
        const MOST_ITEMS: i64 = 32;
        let is_crowded = |items: &[Value]| {
            items.iter().filter(|item| item.var().is_some()).count() as i64 > MOST_ITEMS
        };
        if !self.variant.has_signature && self.held() > MOST_ITEMS && is_crowded(&self.stack.items)
        {
            self.keep(8);
        }
    }

    fn copy(&mut self, count: i64) {
        if count == 0 {
            self.load(1);
        }
        let value = match usize::try_from(self.held() - 1 - count) {
            Ok(index) => self.stack.items[index],
            Err(_) => self.emit(Op::Peek(count - self.held()), Vec::new(), 1)[0],
        };
        self.stack.items.push(value);
    }

    fn slide(&mut self, count: i64) {
        let top = self.pop(1);
        self.discard(count);
        if count >= self.stack.depth {
            self.emit(Op::Clamp(-self.held()), Vec::new(), 0);
        }
        self.stack.items.extend(top);
    }

    fn discard(&mut self, count: i64) {
        if count > self.held() {
            self.emit(Op::Discard(count - self.held()), Vec::new(), 0);
        }
        self.stack.items.truncate((self.held() - count).max(0) as usize);
    }

    fn set(&mut self) {
        self.check_address(1, true);
        self.apply(Op::Set { offset: 0 }, 2, 0);
    }

    fn read(&mut self, op: Op) {
        self.load(1);
        let value = self.emit(op, self.stack.items.clone(), 1);
        self.stack.items.extend(value);
        if self.lowering.context.conventions.keeps_cell {
            self.apply(Op::StoreInput, 2, 0)
        } else {
            self.set()
        }
    }

    fn call_host(&mut self, import: usize, arguments: usize, results: usize) {
        let mut args = self.pop(arguments);
        args.extend(&self.stack.items);
        let results = self.emit(Op::CallHost { import, arguments }, args, results);
        self.stack.items.extend(results);
    }

    /// Checks the item that has `depth` above it, if the heap is strict.
    fn check_address(&mut self, depth: usize, is_write: bool) {
        if self.lowering.code.has_strict_heap {
            self.load(depth + 1);
            let address = self.stack.items[self.stack.items.len() - 1 - depth];
            self.emit(Op::CheckAddress { is_write }, vec![address], 0);
        }
    }

    fn apply(&mut self, op: Op, taken: usize, given: usize) {
        let args = self.pop(taken);
        let results = self.emit(op, args, given);
        self.stack.items.extend(results);
    }

    /// The top items, deepest first.
    pub(super) fn pop(&mut self, count: usize) -> Vec<Value> {
        self.load(count);
        self.stack.items.split_off(self.stack.items.len() - count)
    }

    /// Reads from memory until `count` items have names.
    pub(super) fn load(&mut self, count: usize) {
        if let Some(missing @ 1..) = count.checked_sub(self.stack.items.len()) {
            let loaded = self.emit(Op::Pop, Vec::new(), missing);
            self.stack.items.splice(..0, loaded);
        }
    }

    /// Writes all but `count` items to memory.
    pub(super) fn keep(&mut self, count: usize) {
        if let Some(surplus @ 1..) = self.stack.items.len().checked_sub(count) {
            let stored = self.stack.items.drain(..surplus).collect();
            self.emit(Op::Push, stored, 0);
        }
    }

    /// Adds an instruction to the current block, and gives its results.
    pub(super) fn emit(&mut self, op: Op, args: Vec<Value>, results: usize) -> Vec<Value> {
        let results = self.function.new_vars(results);
        let given = values(&results);
        self.function.blocks[self.block].insts.push(Inst { op, args, results, site: self.site });
        given
    }
}
