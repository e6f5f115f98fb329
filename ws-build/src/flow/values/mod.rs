//! Blocks of statements on named values, and the passes that simplify them.
//!
//! A block starts with the top `window` items of the stack in slots, and `sp` items under them in
//! memory. Its offsets count from that `sp`, which only its edges move. A slot may stand for an
//! item that is not there: a [`Op::Require`] comes before the first use of one. In a loop,
//! further slots may hold copies of cells.

mod carry_cells;
mod constants;
mod dead_code;
mod dead_slots;
mod fold;
mod forward_cells;
mod fuse_tests;
mod guards;
mod interval;
mod loops;
mod lower;
mod ranges;
mod selects;
mod sort;
mod strength;
mod tables;

pub use constants::Constants;
use forward_cells::Cells;
use interval::Interval;
pub use lower::lower;

use super::{BlockId, Failure, Site};
use crate::options::Options;
use crate::syntax::LabelId;

pub struct Code {
    pub blocks: Vec<Block>,
    /// Where a run starts, then where each export does.
    pub roots: Vec<BlockId>,
    pub inlined_calls: Vec<Site>,
    pub constants: Constants,
}

#[derive(Clone)]
pub struct Block {
    pub label: Option<LabelId>,
    pub is_hot: bool,
    pub window: usize,
    /// How many instructions it stands for.
    pub fuel: usize,
    pub statements: Vec<Statement>,
    /// How many [`Value::Temp`]s it has numbered.
    pub temps: usize,
    pub exit: Exit,
    pub edges: Vec<Edge>,
    /// The instructions to blame for a safepoint and for the exit.
    pub start: Site,
    pub end: Site,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    /// A constant that fits a word.
    Small(i64),
    /// An index into [`Constants`].
    Large(usize),
    /// An item of the window, from 0 for the deepest.
    Slot(usize),
    /// The result of a statement of this block.
    Temp(usize),
}

#[derive(Clone)]
pub struct Statement {
    /// The number of its result.
    pub temp: usize,
    pub op: Op,
    /// Those that `op` does not use are 0.
    pub operands: [Value; 2],
    pub site: Site,
}

#[derive(Clone)]
pub enum Op {
    /// Fails with an underflow if `sp` is less.
    Require(i64),
    /// Raises `sp` to this, after a `slide` that may have gone past the bottom.
    Clamp(i64),
    Peek(i64),
    Poke(i64),
    PokeAll(i64, Vec<i64>),
    Arithmetic(Arithmetic),
    /// The first operand if the test holds, and else the second. No pass follows the one that makes it.
    Select(Test),
    Get,
    Set,
    SetAll(Vec<(i64, i64)>),
    PrintChar,
    PrintNumber,
    PrintText(Vec<u8>),
    ReadChar,
    ReadNumber,
    /// Shows the instruction, with this many items above `sp`.
    Trace(i64),
}

#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub operator: Operator,
    pub divisor: Divisor,
    /// The operands and the result are known to fit a word.
    pub is_small: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

/// What is known of the right operand of `div` or `mod`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Divisor {
    Any,
    SmallPositive,
    PowerOfTwo(u32),
}

#[derive(Clone, Copy)]
pub enum Exit {
    Jump,
    /// Takes the first edge if the test holds, and else the second.
    Branch(Test),
    Call {
        resume: BlockId,
    },
    /// Takes the edge to where the innermost call resumes, or else the last.
    Return,
    Halt,
    Fail(Failure),
}

#[derive(Clone, Copy)]
pub struct Test {
    pub relation: Relation,
    pub operands: [Value; 2],
    /// The words alone are known to settle it.
    pub is_direct: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Less,
    /// The left is in `-2^right..2^right`.
    Within,
}

/// A way out of a block, and how it leaves the stack as its target expects.
#[derive(Clone)]
pub struct Edge {
    /// `None` for the host, or for wherever a `ret` goes.
    pub target: Option<BlockId>,
    /// Items to write to memory, each with its offset.
    pub spills: Vec<(i64, Value)>,
    pub slots: Vec<Value>,
    /// What to add to `sp`.
    pub shift: i64,
}

impl Code {
    pub fn optimize(&mut self, options: &Options) {
        for block in &mut self.blocks {
            // Each of these two makes work for the other.
            fold::run(block, &mut self.constants);
            forward_cells::run(block, Cells::new());
            fold::run(block, &mut self.constants);
            fuse_tests::run(block);
            strength::run(block);
            dead_code::run(block);
        }
        self.sort();
        carry_cells::run(self);
        dead_slots::run(self);
        self.blocks.iter_mut().for_each(dead_code::run);
        let characters = Interval::new(0, u32::from(char::MAX).into());
        let characters = characters.union(Interval::exactly(options.eof.unwrap_or(0)));
        guards::run(self, characters);
        ranges::run(self, characters);
        selects::run(self);
    }

    /// For each block, those with an edge to it.
    fn predecessors(&self) -> Vec<Vec<BlockId>> {
        let mut predecessors = vec![Vec::new(); self.blocks.len()];
        for (id, block) in self.blocks.iter().enumerate() {
            block.targets().for_each(|target| predecessors[target].push(id));
        }
        predecessors
    }

    /// Runs even without the optimiser, or rustc would choke on the data of a large program.
    pub fn gather_tables(&mut self, options: &Options) {
        self.blocks.iter_mut().for_each(|block| tables::run(block, options));
    }
}

impl Block {
    pub fn targets(&self) -> impl Iterator<Item = BlockId> {
        self.edges.iter().filter_map(|edge| edge.target)
    }

    /// Adds a statement at the end, and gives its result.
    fn append(&mut self, op: Op, operands: [Value; 2]) -> Value {
        self.statements.push(Statement { temp: self.temps, op, operands, site: self.end });
        self.temps += 1;
        Value::Temp(self.temps - 1)
    }

    /// Drops each statement whose result `known` gives, and uses that value instead.
    fn substitute(&mut self, mut known: impl FnMut(&mut Statement) -> Option<Value>) {
        let mut values: Vec<Value> = (0..self.temps).map(Value::Temp).collect();
        let resolve = |value: &mut Value, values: &[Value]| {
            if let Value::Temp(temp) = *value {
                *value = values[temp];
            }
        };
        self.statements.retain_mut(|statement| {
            statement.operands.iter_mut().for_each(|operand| resolve(operand, &values));
            known(statement).inspect(|&value| values[statement.temp] = value).is_none()
        });
        self.exit_operands().for_each(|operand| resolve(operand, &values));
    }

    /// The values that the test and the edges use.
    fn exit_operands(&mut self) -> impl Iterator<Item = &mut Value> {
        let tested: &mut [Value] = match &mut self.exit {
            Exit::Branch(test) => &mut test.operands,
            _ => &mut [],
        };
        tested.iter_mut().chain(
            self.edges.iter_mut().flat_map(|edge| {
                edge.spills.iter_mut().map(|(_, value)| value).chain(&mut edge.slots)
            }),
        )
    }
}

impl Statement {
    fn operator(&self) -> Option<Operator> {
        if let Op::Arithmetic(arithmetic) = self.op { Some(arithmetic.operator) } else { None }
    }
}

impl Op {
    fn arithmetic(operator: Operator) -> Self {
        Self::Arithmetic(Arithmetic { operator, divisor: Divisor::Any, is_small: false })
    }
}

impl Value {
    const ZERO: Self = Self::Small(0);

    /// The constant, if it fits a word.
    fn small(value: i64) -> Option<Self> {
        value.checked_mul(2).map(|_| Self::Small(value))
    }
}
