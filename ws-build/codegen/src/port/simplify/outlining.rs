//! Makes functions of the stretches of a very large one, as rustc's time grows faster than a
//! function does.
//!
//! A stretch has one way in and one way on. It is a row of *steps*: a step leads from a block to the
//! next one that every run from there must pass.

use std::collections::{BTreeSet, HashMap};

use crate::analysis::{Dominators, immediate_dominators};
use crate::id::{Id, IdVec};
use crate::ir::{
    Block, BlockId, Edge, Exit, Function, FunctionId, Inst, Module, Op, Value, Var, values,
};
use crate::order;

/// A function that weighs no more than this stays whole.
const MOST_WEIGHT: usize = 2000;
/// A stretch is cut off once it weighs this much. It is given up at four times that.
const STRETCH_WEIGHT: usize = 400;
/// A stretch that needs more arguments or results than this stays where it is.
const MOST_VALUES: usize = 12;

pub fn run(module: &mut Module) {
    for id in module.functions.ids() {
        if module.functions[id].blocks.iter().map(weight).sum::<usize>() > MOST_WEIGHT {
            let function = std::mem::take(&mut module.functions[id]);
            module.functions[id] = Outliner::new(function, &mut module.functions).run();
        }
    }
}

/// Rows of constants weigh nothing, as each becomes one statement.
fn weight(block: &Block) -> usize {
    let is_data = |inst: &&Inst| {
        matches!(inst.op, Op::Set { .. } | Op::PrintChar | Op::Push)
            && inst.args.iter().all(|arg| arg.var().is_none())
    };
    1 + block.insts.len() - block.insts.iter().filter(is_data).count()
}

struct Outliner<'a> {
    function: Function,
    functions: &'a mut IdVec<FunctionId, Function>,
    dominators: Dominators<BlockId>,
    use_counts: IdVec<Var, u32>,
    /// For each block, how many edges lead to it. None leads to one that has been moved out.
    edge_counts: IdVec<BlockId, usize>,
}

impl<'a> Outliner<'a> {
    fn new(function: Function, functions: &'a mut IdVec<FunctionId, Function>) -> Self {
        let (dominators, use_counts) =
            (Dominators::new(&function.successors()), function.use_counts());
        Self { edge_counts: function.edge_counts(), function, functions, dominators, use_counts }
    }

    /// Works from the end and from the inside, so that each stretch is small when its turn comes.
    fn run(mut self) -> Function {
        let steps = self.steps();
        // For each block, what is left of all that it dominates, and where its stretch ends.
        let mut weights = self.function.blocks.map(weight);
        let mut ends: IdVec<BlockId, BlockId> = weights.ids().collect();
        for id in weights.ids().rev().filter(|&id| id != BlockId::ENTRY) {
            let is_here = |block: &BlockId| self.edge_counts[*block] > 0;
            let next = steps[id].filter(is_here);
            let end = next.map(|next| ends[next]).filter(is_here).unwrap_or(id);
            match weights[id].saturating_sub(weights[end]) {
                ..STRETCH_WEIGHT => ends[id] = end,
                own if own > 4 * STRETCH_WEIGHT => {}
                _ if self.outline(id, end) => weights[id] = 1 + weights[end],
                _ => ends[id] = end,
            }
            if let Some(parent) = self.dominators.parent[id] {
                weights[parent] += weights[id];
            }
        }
        self.function.sort();
        self.function
    }

    /// For each block, where its step leads, if nothing else leads there.
    fn steps(&self) -> IdVec<BlockId, Option<BlockId>> {
        let blocks = &self.function.blocks;
        let mut backwards = order::reversed(&self.function.successors());
        let outside = backwards.push(blocks.ids().filter(|&id| returns(&blocks[id])).collect());
        let next = immediate_dominators(&backwards, outside);
        let step =
            |id| next[id].filter(|&next| next != outside && self.dominators.dominates(id, next));
        blocks.ids().map(step).collect()
    }

    /// The blocks from `start` up to `end`, unless there is another way into them, or out.
    fn stretch(&self, start: BlockId, end: BlockId) -> Option<BTreeSet<BlockId>> {
        let (mut members, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(id) = pending.pop() {
            let block = &self.function.blocks[id];
            if id != end && members.insert(id) {
                (self.dominators.dominates(start, id) && !returns(block)).then_some(())?;
                pending.extend(block.targets());
            }
        }
        let edges = members.iter().flat_map(|&id| self.function.blocks[id].targets());
        let inner_edges = edges.filter(|&target| target != start && target != end).count();
        let ways_in: usize = members.iter().skip(1).map(|&id| self.edge_counts[id]).sum();
        (ways_in == inner_edges).then_some(members)
    }

    /// Puts a call in the place of a stretch, and says whether it could.
    fn outline(&mut self, start: BlockId, end: BlockId) -> bool {
        let Some(members) = self.stretch(start, end) else { return false };
        let blocks = &self.function.blocks;
        let defined: BTreeSet<Var> =
            members.iter().flat_map(|&id| blocks[id].definitions()).collect();
        let mut uses: HashMap<Var, u32> = HashMap::new();
        for &id in &members {
            blocks[id].for_each_use(|value| {
                value.var().into_iter().for_each(|var| *uses.entry(var).or_default() += 1)
            });
        }
        let taken: BTreeSet<Var> =
            uses.keys().filter(|var| !defined.contains(var)).copied().collect();
        let is_used_later = |var: &Var| self.use_counts[*var] > uses.get(var).copied().unwrap_or(0);
        let (taken, given) =
            (Vec::from_iter(taken), Vec::from_iter(defined.into_iter().filter(is_used_later)));
        let (params, passed) = (blocks[start].params.len(), blocks[end].params.len());
        if (params + taken.len()).max(passed + given.len()) > MOST_VALUES {
            return false;
        }
        for target in members.iter().flat_map(|&id| blocks[id].targets()) {
            self.edge_counts[target] -= 1;
        }
        self.edge_counts[end] += 1;
        let part = self.extract(&members, end, &taken, &given);
        let function = self.functions.push(part);
        let (params, passed) = (self.function.new_vars(params), self.function.new_vars(passed));
        let args = values(&[&params[..], &taken].concat());
        let call = Inst::new(
            Op::Call { function, arguments: args.len() },
            args,
            [&passed[..], &given].concat(),
        );
        let block = Block { params, ..Block::jumping(vec![call], Edge::new(end, values(&passed))) };

        uses.into_iter().for_each(|(var, count)| self.use_counts[var] -= count);
        while self.use_counts.len() < self.function.vars {
            self.use_counts.push(0);
        }
        block.for_each_use(|value| {
            value.var().into_iter().for_each(|var| self.use_counts[var] += 1)
        });
        self.function.blocks[start] = block;
        true
    }

    /// Its arguments are those of the first member, and then `taken`. Its results are the arguments
    /// for `end`, and then `given`.
    fn extract(
        &mut self,
        members: &BTreeSet<BlockId>,
        end: BlockId,
        taken: &[Var],
        given: &[Var],
    ) -> Function {
        let passed = self.function.blocks[end].params.len();
        let mut part = Function {
            site: self.function.site,
            results: passed + given.len(),
            ..Function::default()
        };
        let start = members.first().copied().unwrap_or(end);
        let (firsts, lasts) =
            (part.new_vars(self.function.blocks[start].params.len()), part.new_vars(passed));
        let mut names: HashMap<Var, Var> = HashMap::new();
        let mut name = |var: Var| {
            let next = Var::new(part.vars + names.len());
            *names.entry(var).or_insert(next)
        };
        let ids: HashMap<BlockId, BlockId> =
            members.iter().copied().chain([end]).zip((1..).map(BlockId::new)).collect();

        let params = firsts.iter().copied().chain(taken.iter().map(|&var| name(var))).collect();
        let mut blocks = vec![Block {
            params,
            ..Block::jumping(Vec::new(), Edge::new(ids[&start], values(&firsts)))
        }];
        for &id in members {
            let mut block = std::mem::take(&mut self.function.blocks[id]);
            super::rename(&mut block, &mut name);
            block.edges.iter_mut().for_each(|edge| edge.target = ids[&edge.target]);
            blocks.push(block);
        }
        let operands = lasts
            .iter()
            .copied()
            .chain(given.iter().map(|&var| name(var)))
            .map(Value::Var)
            .collect();
        blocks.push(Block { params: lasts, exit: Exit::Return, operands, ..Block::default() });
        (part.blocks, part.vars) = (blocks.into(), part.vars + names.len());
        part.sort();
        part
    }
}

fn returns(block: &Block) -> bool {
    matches!(block.exit, Exit::Return | Exit::TailCall(_))
}
