//! Runs each block on a stack of names instead of numbers, which leaves only the real work.

use std::collections::VecDeque;

use super::{Block, Code, Constants, Edge, Exit, Op, Operator, Relation, Statement, Test, Value};
use crate::flow::blocks::{self, Frame, Graph};
use crate::flow::{BlockId, Site};
use crate::syntax::{Instruction, Opcode};

pub fn lower(graph: &Graph, frames: &[Frame], traces: bool) -> Code {
    let mut constants = Constants::default();
    let lower_block = |(block, frame): (&blocks::Block, &Frame)| {
        let mut lowering = Lowering {
            constants: &mut constants,
            statements: Vec::new(),
            items: (0..frame.window).map(Value::Slot).collect(),
            base: 0,
            least_sp: frame.least_depth - frame.window as i64,
            test: None,
            site: block.end,
        };
        for &site in &block.steps {
            lowering.site = site;
            let instruction = &graph.instructions[site.instruction];
            if traces && instruction.opcode != Opcode::Label {
                lowering.trace();
            }
            lowering.step(instruction);
        }
        block.trim.into_iter().for_each(|trim| lowering.trim(trim));
        lowering.finish(block, frame.window, frames)
    };
    let blocks = graph.blocks.iter().zip(frames).map(lower_block).collect();
    Code {
        blocks,
        roots: graph.roots.clone(),
        inlined_calls: graph.inlined_calls.clone(),
        constants,
    }
}

struct Lowering<'a> {
    constants: &'a mut Constants,
    statements: Vec<Statement>,
    /// The top of the stack, which memory does not hold.
    items: VecDeque<Value>,
    /// The offset of the first of `items`.
    base: i64,
    least_sp: i64,
    test: Option<Test>,
    site: Site,
}

impl Lowering<'_> {
    fn step(&mut self, instruction: &Instruction) {
        let least_sp = instruction.needs() - self.height();
        if instruction.needs() > 0 && least_sp > self.least_sp {
            self.least_sp = least_sp;
            self.emit(Op::Require(least_sp), []);
        }
        let result = match instruction.opcode {
            Opcode::Push => instruction.number().map(|number| self.constants.value(number)),
            Opcode::Dup | Opcode::Copy => Some(self.copy(instruction.count())),
            Opcode::Swap => {
                let [under, top] = self.pop();
                self.items.push_back(top);
                Some(under)
            }
            Opcode::Pop => {
                self.discard(1);
                None
            }
            Opcode::Slide => Some(self.slide(instruction.count())),
            Opcode::Add => Some(self.apply::<2>(Op::arithmetic(Operator::Add))),
            Opcode::Sub => Some(self.apply::<2>(Op::arithmetic(Operator::Sub))),
            Opcode::Mul => Some(self.apply::<2>(Op::arithmetic(Operator::Mul))),
            Opcode::Div => Some(self.apply::<2>(Op::arithmetic(Operator::Div))),
            Opcode::Mod => Some(self.apply::<2>(Op::arithmetic(Operator::Mod))),
            Opcode::Get => Some(self.apply::<1>(Op::Get)),
            opcode => {
                self.effect(opcode);
                None
            }
        };
        self.items.extend(result);
    }

    /// An instruction that pushes nothing.
    fn effect(&mut self, opcode: Opcode) {
        match opcode {
            Opcode::Set => _ = self.apply::<2>(Op::Set),
            Opcode::PrintChar => _ = self.apply::<1>(Op::PrintChar),
            Opcode::PrintNumber => _ = self.apply::<1>(Op::PrintNumber),
            Opcode::ReadChar => self.read(Op::ReadChar),
            Opcode::ReadNumber => self.read(Op::ReadNumber),
            Opcode::JumpIfZero => self.test(Relation::Equal),
            Opcode::JumpIfNegative => self.test(Relation::Less),
            _ => {}
        }
    }

    fn read(&mut self, op: Op) {
        let [address] = self.pop();
        let value = self.emit(op, []);
        self.emit(Op::Set, [address, value]);
    }

    fn test(&mut self, relation: Relation) {
        let [value] = self.pop();
        self.test = Some(Test { relation, operands: [value, Value::ZERO], is_direct: true });
    }

    fn copy(&mut self, count: i64) -> Value {
        let offset = self.height() - 1 - count;
        match usize::try_from(offset - self.base) {
            Ok(index) => self.items[index],
            Err(_) => self.emit(Op::Peek(offset), []),
        }
    }

    fn slide(&mut self, count: i64) -> Value {
        let [top] = self.pop();
        self.discard(count);
        if -self.height() > self.least_sp {
            self.least_sp = -self.height();
            self.emit(Op::Clamp(self.least_sp), []);
        }
        top
    }

    fn trim(&mut self, blocks::Trim { count, under }: blocks::Trim) {
        self.load(under as usize);
        let kept = self.items.split_off(self.items.len() - under as usize);
        self.discard(count);
        self.items.extend(kept);
    }

    fn trace(&mut self) {
        self.keep(0);
        self.emit(Op::Trace(self.height()), []);
    }

    fn height(&self) -> i64 {
        self.base + self.items.len() as i64
    }

    /// Pops the operands of `op`, and gives its result.
    fn apply<const N: usize>(&mut self, op: Op) -> Value {
        let operands = self.pop::<N>();
        self.emit(op, operands)
    }

    /// The top `N` items, deepest first.
    fn pop<const N: usize>(&mut self) -> [Value; N] {
        self.load(N);
        let first = self.items.len() - N;
        let popped = std::array::from_fn(|index| self.items[first + index]);
        self.items.truncate(first);
        popped
    }

    fn discard(&mut self, count: i64) {
        let height = self.height() - count;
        self.base = self.base.min(height);
        self.items.truncate((height - self.base) as usize);
    }

    /// Reads from memory until `count` items have names.
    fn load(&mut self, count: usize) {
        while self.items.len() < count {
            self.base -= 1;
            let value = self.emit(Op::Peek(self.base), []);
            self.items.push_front(value);
        }
    }

    /// Writes all but `count` items to memory.
    fn keep(&mut self, count: usize) {
        while self.items.len() > count
            && let Some(value) = self.items.pop_front()
        {
            self.emit(Op::Poke(self.base), [value]);
            self.base += 1;
        }
    }

    fn emit<const N: usize>(&mut self, op: Op, operands: [Value; N]) -> Value {
        let temp = self.statements.len();
        let operands = [0, 1].map(|index| operands.get(index).copied().unwrap_or(Value::ZERO));
        self.statements.push(Statement { temp, op, operands, site: self.site });
        Value::Temp(temp)
    }

    fn finish(mut self, block: &blocks::Block, window: usize, frames: &[Frame]) -> Block {
        let (exit, targets) = exit_and_targets(&block.exit, self.test);
        let window_of = |target: Option<BlockId>| target.map_or(1, |id| frames[id].window);
        let in_memory_below = self.base;
        if let Some(widest) = targets.iter().copied().map(window_of).max() {
            self.keep(widest);
            self.load(widest);
        }
        let edge = |target| {
            let first_slot = self.items.len() - window_of(target);
            let under = (self.base..).zip(self.items.range(..first_slot).copied());
            Edge {
                target,
                spills: under.filter(|&(offset, _)| offset >= in_memory_below).collect(),
                slots: self.items.range(first_slot..).copied().collect(),
                shift: self.base + first_slot as i64,
            }
        };
        Block {
            label: block.label,
            is_hot: block.is_hot,
            window,
            fuel: block.steps.len().max(1),
            edges: targets.into_iter().map(edge).collect(),
            temps: self.statements.len(),
            statements: self.statements,
            exit,
            start: block.steps.first().copied().unwrap_or(block.end),
            end: block.end,
        }
    }
}

fn exit_and_targets(exit: &blocks::Exit, test: Option<Test>) -> (Exit, Vec<Option<BlockId>>) {
    match *exit {
        blocks::Exit::Jump(target) => (Exit::Jump, vec![Some(target)]),
        blocks::Exit::Branch { taken, otherwise } => {
            let test = test.expect("a block that branches ends with `jz` or `jn`");
            (Exit::Branch(test), vec![Some(taken), Some(otherwise)])
        }
        blocks::Exit::Call { callee, resume } => (Exit::Call { resume }, vec![Some(callee)]),
        blocks::Exit::Return { ref known, is_open } => {
            (Exit::Return, known.iter().copied().map(Some).chain(is_open.then_some(None)).collect())
        }
        blocks::Exit::Halt => (Exit::Halt, vec![None]),
        blocks::Exit::Fail(failure) => (Exit::Fail(failure), Vec::new()),
    }
}
