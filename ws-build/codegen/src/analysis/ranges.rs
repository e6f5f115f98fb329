//! Bounds on every value of a function, narrowed by the tests that lead to each use.

use super::{Dominators, Interval};
use crate::id::IdVec;
use crate::ir::{Block, BlockId, Context, Exit, Function, Inst, Mode, Op, Type, Value, Var};
use crate::tuning::Threshold;

/// Bounds that still move after this many rounds are given up, which keeps the work linear.
const MOST_ROUNDS: Threshold = Threshold::new(16, 1);
const MOST_ROUNDS_IF_LARGE: Threshold = Threshold::new(3, 1);
const LARGE_BLOCKS: Threshold = Threshold::new(2000, 4);

pub struct Ranges {
    /// For each variable, where it is defined.
    pub of_var: IdVec<Var, Interval>,
    /// For each block that can run: the first two operands of each instruction, then of the exit.
    pub operands: IdVec<BlockId, Vec<[Interval; 2]>>,
    /// Of all that is stored in cells, and of all that is passed to, from or around a function.
    pub stored: Interval,
    pub passed: Interval,
}

struct Walk<'a> {
    function: &'a Function,
    context: &'a Context,
    edge_counts: IdVec<BlockId, usize>,
    ranges: Ranges,
    /// For each variable, at the block being visited, and the earlier bounds to go back to.
    current: IdVec<Var, Interval>,
    undo: Vec<(Var, Interval)>,
    is_reached: IdVec<BlockId, bool>,
    /// For each block with one way in, what the test on that way has shown.
    learnt: IdVec<BlockId, Vec<(Var, Interval)>>,
    widens: bool,
    has_moved: bool,
}

impl Ranges {
    pub fn new(function: &Function, context: &Context) -> Self {
        let (dominators, count) = (Dominators::new(&function.successors()), function.blocks.len());
        let (zero, of_var) = (Interval::exactly(0), function.var_table(Interval::ANY));
        let mut walk = Walk {
            function,
            context,
            edge_counts: function.edge_counts(),
            current: of_var.clone(),
            ranges: Self {
                of_var,
                operands: function.blocks.table(Vec::new()),
                stored: zero,
                passed: zero,
            },
            undo: Vec::new(),
            is_reached: function.blocks.table(false),
            learnt: function.blocks.table(Vec::new()),
            widens: false,
            has_moved: false,
        };
        walk.is_reached[BlockId::ENTRY] = true;
        for &param in &function.blocks[BlockId::ENTRY].params {
            walk.ranges.of_var[param] = Interval::of_bounds(context.passed_bounds);
        }
        for round in 0..if count > context.tuning.of(LARGE_BLOCKS) {
            context.tuning.of(MOST_ROUNDS_IF_LARGE)
        } else {
            context.tuning.of(MOST_ROUNDS)
        } {
            (walk.widens, walk.has_moved) = (round > 0, false);
            walk.round(&dominators);
            if !walk.has_moved {
                return walk.ranges;
            }
        }
        walk.give_up_on_cycles();
        walk.round(&dominators);
        walk.ranges
    }

    /// Of the first two operands of an instruction, or after the last, of the exit.
    pub fn at(&self, block: BlockId, index: usize) -> [Interval; 2] {
        self.operands[block].get(index).copied().unwrap_or([Interval::ANY; 2])
    }
}

impl Walk<'_> {
    fn round(&mut self, dominators: &Dominators<BlockId>) {
        let mut marks: Vec<usize> = Vec::new();
        for &id in &dominators.preorder {
            if let Some(&mark) = marks.get(dominators.depth[id]) {
                for (var, earlier) in self.undo.drain(mark..).rev() {
                    self.current[var] = earlier;
                }
                marks.truncate(dominators.depth[id]);
            }
            marks.push(self.undo.len());
            if self.is_reached[id] {
                self.visit(id);
            }
        }
        self.undo.clear();
    }

    fn give_up_on_cycles(&mut self) {
        for (id, block) in self.function.blocks.enumerated() {
            for target in block.targets().filter(|&target| target <= id) {
                self.is_reached[target] = true;
                for &param in &self.function.blocks[target].params {
                    self.ranges.of_var[param] = Interval::ANY;
                }
            }
        }
    }

    fn visit(&mut self, id: BlockId) {
        let block = &self.function.blocks[id];
        for &(var, narrowed) in &self.learnt[id] {
            self.undo.push((var, std::mem::replace(&mut self.current[var], narrowed)));
        }
        for &param in &block.params {
            self.current[param] = self.ranges.of_var[param];
        }
        let mut operands = std::mem::take(&mut self.ranges.operands[id]);
        operands.clear();
        operands.reserve_exact(block.insts.len() + 1);
        for inst in &block.insts {
            let pair = self.pair(&inst.args);
            let result = self.apply(inst, pair);
            for &var in &inst.results {
                (self.current[var], self.ranges.of_var[var]) = (result, result);
            }
            operands.push(pair);
        }
        operands.push(self.pair(&block.operands));
        self.ranges.operands[id] = operands;
        if matches!(block.exit, Exit::Return | Exit::TailCall(_)) {
            self.pass(&block.operands);
        }
        for edge in 0..block.edges.len() {
            self.follow(id, block, edge);
        }
    }

    fn get(&self, value: Value) -> Interval {
        match value {
            Value::Var(var) => self.current[var],
            Value::Small(value) => Interval::exactly(value),
            Value::Large(index) => Interval::of_large(self.context.constants.large(index)),
        }
    }

    fn pair(&self, values: &[Value]) -> [Interval; 2] {
        match *values {
            [] => [Interval::ANY; 2],
            [only] => [self.get(only), Interval::ANY],
            [first, second, ..] => [self.get(first), self.get(second)],
        }
    }

    fn pass(&mut self, values: &[Value]) {
        for &value in values {
            self.ranges.passed = self.ranges.passed.union(self.get(value));
        }
    }

    /// Gives the bounds of the results.
    fn apply(&mut self, inst: &Inst, [left, right]: [Interval; 2]) -> Interval {
        let hull = |all: Interval, value: i64| all.union(Interval::exactly(value));
        match &inst.op {
            Op::Copy | Op::Box => return left,
            Op::Unbox => return left.in_two_words(),
            &Op::Double(value) => return Interval::new(value, value),
            Op::Arithmetic(operator, Mode::Unsigned) if left.low < 0 => {
                return Interval::ANY.apply(*operator, right).in_two_words();
            }
            Op::Narrow => return left.narrowed(),
            &Op::Arithmetic(operator, mode) => {
                return match mode.result_type() {
                    Type::Any => left.apply(operator, right),
                    Type::Small => left.apply(operator, right).narrowed(),
                    Type::Double => left.apply(operator, right).in_two_words(),
                    Type::Wrapped => Interval::ANY,
                };
            }
            Op::Select(_) => return self.get(inst.args[2]).union(self.get(inst.args[3])),
            Op::Get { .. } => return Interval::of_bounds(self.context.cell_bounds),
            Op::ReadChar => {
                let last = if self.context.conventions.bytes {
                    u8::MAX.into()
                } else {
                    u32::from(char::MAX)
                };
                return hull(
                    Interval::new(0, last.into()),
                    self.context.conventions.eof.unwrap_or(0),
                );
            }
            Op::ReadNumber | Op::CallHost { .. } | Op::Wrap | Op::TryGet(_) => {
                return Interval::ANY;
            }
            Op::TrySet(_) => {
                self.ranges.stored = self.ranges.stored.union(right);
                return Interval::new(0, 1);
            }
            Op::TapeGet => return Interval::new(0, u8::MAX.into()),
            Op::TapeLeft => return Interval::SMALL,
            Op::Set { .. } | Op::StoreInput => self.ranges.stored = self.ranges.stored.union(right),
            Op::SetAll(cells) => {
                self.ranges.stored = cells.iter().map(|cell| cell.1).fold(self.ranges.stored, hull)
            }
            Op::PushAll(values) => {
                self.ranges.passed = values.iter().copied().fold(self.ranges.passed, hull)
            }
            Op::Push => self.pass(&inst.args),
            &Op::Call { arguments, .. } => self.pass(&inst.args[..arguments]),
            Op::Peek(_) | Op::Pop => {}
            Op::CheckAddress { .. }
            | Op::Require(_)
            | Op::Discard(_)
            | Op::Clamp(_)
            | Op::PrintChar
            | Op::PrintNumber
            | Op::PrintText(_)
            | Op::Poll { .. }
            | Op::Breath
            | Op::MayEnd
            | Op::TapeAdd
            | Op::TapeClear => return Interval::ANY,
        }
        Interval::of_bounds(self.context.passed_bounds)
    }

    fn follow(&mut self, from: BlockId, block: &Block, index: usize) {
        let (edge, mut learnt) = (&block.edges[index], Vec::new());
        if let Exit::Branch(test) = block.exit {
            let Some(narrowed) =
                Interval::given(test.relation, index == 0, self.pair(&block.operands))
            else {
                return;
            };
            let vars = block.operands.iter().zip(narrowed);
            learnt.extend(vars.filter_map(|(operand, bounds)| Some((operand.var()?, bounds))));
        }
        let was_reached = std::mem::replace(&mut self.is_reached[edge.target], true);
        // Only a cycle can keep a bound moving, and every cycle has an edge that goes back.
        let goes_back = edge.target <= from;
        self.has_moved |= goes_back && !was_reached;
        for (&param, &arg) in self.function.blocks[edge.target].params.iter().zip(&edge.args) {
            let narrowed = learnt.iter().find(|&&(var, _)| arg == Value::Var(var));
            let (new, old) = (
                narrowed.map_or_else(|| self.get(arg), |&(_, bounds)| bounds),
                self.ranges.of_var[param],
            );
            let joined = match was_reached {
                false => new,
                true if goes_back && self.widens => old.widened(new),
                true => old.union(new),
            };
            self.has_moved |= goes_back && joined != old;
            self.ranges.of_var[param] = joined;
        }
        if self.edge_counts[edge.target] == 1 {
            self.learnt[edge.target] = learnt;
        }
    }
}
