//! The intermediate representation, or IR, in which programs are optimised: functions of blocks,
//! in SSA with block parameters.
//!
//! This folder is only data, and its text. `verify/` states the invariants.

mod constants;
mod effects;
mod op;
mod text;
mod types;

use std::rc::Rc;

pub use constants::Constants;
pub use effects::{Access, Cells};
pub use op::{Attempt, Mode, Op, Operator, Relation, Test};
pub use types::{Type, Types, WORD_BITS};

use crate::id;
use crate::id::{Id, IdVec};
use crate::order::{self, Adjacency};
use crate::tuning::Tuning;
use ws_code::Conventions;
pub use ws_code::Failure;
use ws_code::sizes::FIXED_BELOW;
use ws_syntax::syntax::LabelId;

id!(
    /// A block of a function.
    BlockId, "b"
);
id!(
    /// A function of a module.
    FunctionId, "f"
);
id!(
    /// A variable of a function.
    Var, "v"
);

impl BlockId {
    pub const ENTRY: Self = Self(0);
}

#[derive(Clone, Default, PartialEq)]
pub struct Module {
    pub functions: IdVec<FunctionId, Function>,
    /// Where a run starts, then where each export does.
    pub roots: Vec<FunctionId>,
    pub context: Context,
}

/// What the functions of a module share.
#[derive(Clone, Default, PartialEq)]
pub struct Context {
    pub purpose: Purpose,
    pub tuning: Tuning,
    pub constants: Constants,
    pub inlined_calls: Vec<Site>,
    /// No host will reach the heap, or pause the run.
    pub is_sealed: bool,
    /// A pass has counted on there being no more breaths than there are.
    pub carries_cells: bool,
    pub conventions: Conventions,
    /// The least and the greatest value of any cell, unless the host stores another.
    pub cell_bounds: Option<(i64, i64)>,
    /// The same for arguments, results, and the stack in memory.
    pub passed_bounds: Option<(i64, i64)>,
    /// Once a pass has counted on which they are. Otherwise layout chooses them.
    pub fixed_cells: Option<FixedCells>,
}

/// The cells that the runtime keeps where one load reaches them: a few below the origin, and
/// `count` from it.
#[derive(Clone, Copy, PartialEq)]
pub struct FixedCells {
    pub origin: i64,
    pub count: i64,
}

impl FixedCells {
    pub fn contains(self, address: i64) -> bool {
        (self.origin - FIXED_BELOW..self.origin + self.count).contains(&address)
    }

    /// The address of an instruction's cell, if it is one of them.
    pub fn address_of(self, inst: &Inst) -> Option<i64> {
        inst.constant_address().filter(|&address| self.contains(address))
    }
}

/// What the Rust is for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    /// To run fast, within limits.
    #[default]
    Speed,
    /// To be read. The IR then stays close to what the author wrote, and needs no polls.
    #[cfg_attr(not(feature = "port"), allow(dead_code))]
    Port,
}

/// A subroutine. It takes the top of the stack as its first block's parameters, and gives back
/// its results; or it takes and gives none, and works on the stack in memory.
#[derive(Clone, Default, PartialEq)]
pub struct Function {
    pub label: Option<LabelId>,
    /// Its first instruction.
    pub site: Site,
    pub results: usize,
    /// In reverse postorder. No edge leads to the first.
    pub blocks: IdVec<BlockId, Block>,
    /// How many variables it has numbered.
    pub vars: usize,
}

#[derive(Clone, Default, PartialEq)]
pub struct Block {
    pub label: Option<LabelId>,
    pub params: Vec<Var>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    /// What the exit tests or passes on.
    pub operands: Vec<Value>,
    pub edges: Vec<Edge>,
    /// How many of the program's instructions it stands for.
    pub fuel: u32,
}

#[derive(Clone, PartialEq)]
pub struct Edge {
    pub target: BlockId,
    pub args: Vec<Value>,
    /// The fuel of empty blocks that it skips.
    pub fuel: u32,
}

#[derive(Clone, PartialEq)]
pub struct Inst {
    pub op: Op,
    pub args: Vec<Value>,
    pub results: Vec<Var>,
    pub site: Site,
}

#[derive(Clone, Default, PartialEq)]
pub enum Exit {
    #[default]
    Jump,
    /// Takes the first edge if the test holds, and else the second.
    Branch(Test),
    /// Takes the edge of the last case that starts at or below the operand.
    Switch(Rc<[Case]>),
    Return,
    /// Calls a function, whose results are this one's.
    TailCall(FunctionId),
    Halt,
    Fail(Failure, Site),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Case {
    /// `i64::MIN` stands for minus infinity.
    pub start: i64,
    pub edge: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Var(Var),
    /// A constant that fits a word.
    Small(i64),
    /// An index into [`Constants`].
    Large(usize),
}

/// An instruction, as one copy of it in the compiled program.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Site {
    /// An index into the program. The one after the last stands for the ending.
    pub instruction: u32,
    /// An index into the inlined calls: the one that made this copy.
    pub inlined_at: Option<u32>,
}

impl Site {
    pub fn of(instruction: usize) -> Self {
        Self { instruction: instruction as u32, inlined_at: None }
    }
}

impl Value {
    pub const ZERO: Self = Self::Small(0);

    /// The constant, if it fits a word.
    pub fn small(value: i128) -> Option<Self> {
        i64::try_from(value.checked_mul(2)?).ok().map(|double| Self::Small(double / 2))
    }

    pub fn var(self) -> Option<Var> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }
}

/// The variables as values.
pub fn values(vars: &[Var]) -> Vec<Value> {
    vars.iter().copied().map(Value::Var).collect()
}

impl Function {
    pub fn new_var(&mut self) -> Var {
        self.vars += 1;
        Var::new(self.vars - 1)
    }

    pub fn new_vars(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.new_var()).collect()
    }

    /// A table with `value` for each variable.
    pub fn var_table<T: Clone>(&self, value: T) -> IdVec<Var, T> {
        IdVec::filled(value, self.vars)
    }

    /// Each function on a cycle of calls does, and so does any other that may take long.
    pub fn polls_at_entry(&self) -> bool {
        self.blocks[BlockId::ENTRY]
            .insts
            .first()
            .is_some_and(|first| first.op == Op::Poll { is_entry: true })
    }

    pub fn params(&self) -> &[Var] {
        &self.blocks[BlockId::ENTRY].params
    }

    /// Sorts the blocks, and drops those that cannot be reached.
    pub fn sort(&mut self) {
        let order = order::reverse_postorder(self.blocks.len(), [BlockId::ENTRY], |id| {
            self.blocks[id].targets()
        });
        let new_id = order::permute(&mut self.blocks, &order);
        for block in &mut self.blocks {
            for edge in &mut block.edges {
                edge.target = new_id[edge.target];
            }
        }
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(|block| &block.insts)
    }

    /// For each variable, how often it is used.
    pub fn use_counts(&self) -> IdVec<Var, u32> {
        let mut counts = self.var_table(0);
        for block in &self.blocks {
            block.for_each_use(|value| value.var().into_iter().for_each(|var| counts[var] += 1));
        }
        counts
    }

    /// What a copy of it costs.
    pub fn weight(&self) -> usize {
        self.blocks.iter().map(Block::weight).sum()
    }

    /// For each block, the source of each edge to it.
    pub fn predecessors(&self) -> Adjacency<BlockId> {
        let mut predecessors = self.blocks.table(Vec::new());
        for (id, block) in self.blocks.enumerated() {
            block.targets().for_each(|target| predecessors[target].push(id));
        }
        predecessors
    }

    pub fn successors(&self) -> Adjacency<BlockId> {
        self.blocks.map(|block| block.targets().collect())
    }

    /// For each block, whether an edge goes back to it.
    pub fn headers(&self) -> IdVec<BlockId, bool> {
        let mut is_header = self.blocks.table(false);
        for (id, block) in self.blocks.enumerated() {
            block
                .targets()
                .filter(|&target| target <= id)
                .for_each(|target| is_header[target] = true);
        }
        is_header
    }

    /// For each block, how many edges lead to it.
    pub fn edge_counts(&self) -> IdVec<BlockId, usize> {
        let mut counts = self.blocks.table(0);
        for block in &self.blocks {
            for edge in &block.edges {
                counts[edge.target] += 1;
            }
        }
        counts
    }
}

impl Block {
    pub fn jumping(insts: Vec<Inst>, edge: Edge) -> Self {
        Self { insts, edges: vec![edge], ..Self::default() }
    }

    pub fn targets(&self) -> impl Iterator<Item = BlockId> {
        self.edges.iter().map(|edge| edge.target)
    }

    pub fn weight(&self) -> usize {
        self.insts.len() + 1
    }

    /// Whether it ends a round of a fast loop.
    pub fn tests_fuel(&self) -> bool {
        self.exit == Exit::Branch(Test::direct(Relation::HasFuel))
    }

    pub fn has_call(&self) -> bool {
        self.insts.iter().any(|inst| inst.op.callee().is_some())
    }

    /// The functions that it calls.
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        let last = if let Exit::TailCall(callee) = self.exit { Some(callee) } else { None };
        self.insts.iter().filter_map(|inst| inst.op.callee()).chain(last)
    }

    /// Shows each use of a value, in order.
    pub fn for_each_use(&self, mut visit: impl FnMut(Value)) {
        for inst in &self.insts {
            for &value in &inst.args {
                visit(value);
            }
        }
        self.for_each_exit_use(visit);
    }

    pub fn for_each_exit_use(&self, mut visit: impl FnMut(Value)) {
        for &value in &self.operands {
            visit(value);
        }
        for edge in &self.edges {
            for &value in &edge.args {
                visit(value);
            }
        }
    }

    pub fn definitions(&self) -> impl Iterator<Item = Var> {
        self.params.iter().chain(self.insts.iter().flat_map(|inst| &inst.results)).copied()
    }

    /// Makes it take one of its edges always.
    pub fn decide(&mut self, edge: usize) {
        self.edges = vec![self.edges.swap_remove(edge)];
        (self.exit, self.operands) = (Exit::Jump, Vec::new());
    }
}

impl Edge {
    pub fn new(target: BlockId, args: Vec<Value>) -> Self {
        Self { target, args, fuel: 0 }
    }
}

impl Inst {
    /// One that cannot fail, and so needs no site.
    pub fn new(op: Op, args: Vec<Value>, results: Vec<Var>) -> Self {
        Self { op, args, results, site: Site::default() }
    }

    pub fn copy(to: Var, from: Value) -> Self {
        Self::new(Op::Copy, vec![from], vec![to])
    }

    /// Whether it can go if its results are not used.
    pub fn is_removable(&self) -> bool {
        match self.op {
            // A product is kept, so that a program which only squares still meets its limit.
            Op::Arithmetic(Operator::Mul, Mode::Checked) => false,
            Op::Box => true,
            Op::Arithmetic(operator, Mode::Checked) => {
                !operator.divides() || matches!(self.args[1], Value::Small(..=-1 | 1..))
            }
            ref op => {
                !self.results.is_empty() && op.effects().only_reads() && !op.effects().may_fail
            }
        }
    }

    /// The constant address that it reads or writes.
    pub fn constant_address(&self) -> Option<i64> {
        match (&self.op, self.args.first()) {
            (Op::Get { offset: 0 } | Op::Set { offset: 0 }, Some(&Value::Small(address))) => {
                Some(address)
            }
            _ => None,
        }
    }
}
