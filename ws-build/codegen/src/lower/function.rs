//! Builds the function of one subroutine: its blocks, calls, edges and polls.

use std::collections::BTreeSet;

use super::effects::AtExit;
use super::graph::{Flow, Node, NodeId};
use super::plan::{Plan, WIDEST};
use super::{Lowering, Variant, dead_ends};
use crate::ir::{
    Block, BlockId, Edge, Exit, Failure, Function, Inst, Op, Relation, Site, Test, Value, values,
};
use ws_code::Instruction;

/// A `get` of what a `get` gave may wait for memory all by itself.
const POINTER_CHASE_FUEL: u32 = 1;

pub(super) struct Builder<'a, 'b> {
    pub lowering: &'a mut Lowering<'b>,
    pub variant: Variant,
    pub function: Function,
    /// Where instructions go, on which stack, and which one of the program is to blame.
    pub block: BlockId,
    pub stack: Stack,
    pub site: Site,
    nodes: &'b [Node],
    /// `None` if every item is always a value.
    plan: Option<Plan>,
    /// For each node.
    starts: Vec<Start>,
    /// The nodes that an edge leads to, and that are yet to be built. Where a call never returns,
    /// the first edge to a node can come from a later one.
    pending: BTreeSet<NodeId>,
}

/// The top of the stack, as values, above the part that is in memory.
#[derive(Clone, Default)]
pub struct Stack {
    pub items: Vec<Value>,
    /// The two parts together hold at least this many.
    pub depth: i64,
}

/// How a node is entered.
#[derive(Clone, Default)]
struct Start {
    ways_in: usize,
    /// The run ends from here on, and no item is looked at.
    is_dead_end: bool,
    /// Its block and its stack, once an edge leads to it.
    entered: Option<(BlockId, Stack)>,
    /// The block that polls for the edges which go back to it.
    latch: Option<BlockId>,
}

pub(super) fn build(lowering: &mut Lowering, variant: Variant) -> Function {
    let routine = &lowering.routines[variant.routine];
    let nodes = &*routine.nodes;
    let effect = lowering.effects[variant.routine].filter(|_| variant.has_signature);
    let is_dialect = lowering.is_dialect;
    let plan = (effect.is_none() && !is_dialect).then(|| lowering.plan(nodes));
    let mut starts = vec![Start::default(); nodes.len()];
    nodes
        .iter()
        .flat_map(|node| node.flow.local_targets())
        .chain([0])
        .for_each(|id| starts[id].ways_in += 1);

    if lowering.at_exit[variant.routine] == AtExit::Forgets && !is_dialect {
        let found = dead_ends::find(nodes, &lowering.effects, &lowering.code.instructions);
        starts.iter_mut().zip(found).for_each(|(start, found)| start.is_dead_end = found);
    }

    let results = effect.filter(|_| !variant.is_outermost).map_or(0, |effect| effect.results());
    let site = Site::of(nodes[0].instructions.start);
    let mut function = Function { label: routine.label, site, results, ..Function::default() };
    let depth = effect.map_or(0, |effect| effect.reach);
    let params = function.new_vars(depth as usize);
    // The dialect's one item is its pointer.
    let stack =
        Stack { items: if is_dialect { vec![Value::ZERO] } else { values(&params) }, depth };
    let block = function.blocks.push(Block { params, ..Block::default() });

    let polls =
        lowering.pacing[variant.routine].polls_on_entry && !nodes[0].instructions.is_empty();

    let mut builder = Builder {
        lowering,
        variant,
        function,
        block,
        stack,
        site,
        nodes,
        plan,
        starts,
        pending: BTreeSet::new(),
    };
    if polls {
        builder.poll(true);
    }
    builder.jump(None, 0);
    while let Some(id) = builder.pending.pop_first() {
        builder.node(id);
    }
    builder.function
}

impl Builder<'_, '_> {
    fn node(&mut self, id: NodeId) {
        let Some(entered) = self.starts[id].entered.clone() else { return };
        (self.block, self.stack) = entered;
        let node = &self.nodes[id];
        self.site = Site::of(node.instructions.start);
        if self.lowering.pacing[self.variant.routine].polls_at[id] {
            self.poll(false);
        }
        self.function.blocks[self.block].fuel += node.instructions.len() as u32;
        if self.lowering.is_dialect {
            return self.tape_node(id, node);
        }
        let instructions = &self.lowering.code.instructions;
        for index in node.instructions.clone() {
            self.step(index, instructions[index]);
            if instructions[..=index].ends_with(&[Instruction::Get; 2]) {
                self.function.blocks[self.block].fuel += POINTER_CHASE_FUEL;
            }
        }
        match node.flow {
            Flow::Branch { taken, otherwise } => {
                let is_zero =
                    matches!(instructions[node.instructions.end - 1], Instruction::JumpIfZero(_));
                let tested = self.pop(1)[0];
                self.branch(
                    id,
                    if is_zero { Relation::Equal } else { Relation::Less },
                    tested,
                    [taken, otherwise],
                );
            }
            flow => self.leave(id, flow),
        }
    }

    pub(super) fn leave(&mut self, id: NodeId, flow: Flow) {
        let Variant { is_outermost, has_signature, .. } = self.variant;
        let exit = match flow {
            Flow::Jump(next) | Flow::Branch { taken: next, .. } => {
                return self.jump(Some(id), next);
            }
            Flow::Call { callee, resume } if self.call(callee) => {
                return self.jump(Some(id), resume);
            }
            Flow::Call { .. } => Exit::Halt,
            Flow::Enter(routine) => {
                self.keep(0);
                Exit::TailCall(self.lowering.function_for(Variant {
                    routine,
                    has_signature: false,
                    is_outermost,
                }))
            }
            Flow::Return if is_outermost => Exit::Fail(Failure::ReturnWithoutCall, self.site),
            Flow::Return if has_signature => {
                self.function.blocks[self.block].operands = self.stack.items.clone();
                Exit::Return
            }
            Flow::Return => {
                self.keep(0);
                self.note_end();
                Exit::Return
            }
            Flow::Halt => {
                // Only a call from Rust shows the stack that a program ends with.
                if self.lowering.at_exit[self.variant.routine] == AtExit::Shows {
                    self.keep(0);
                }
                self.note_end();
                Exit::Halt
            }
            Flow::Fail(failure) => Exit::Fail(failure, self.site),
        };
        self.function.blocks[self.block].exit = exit;
    }

    /// If a call from the host leaves the wrong results, its error blames this instruction.
    fn note_end(&mut self) {
        if !self.lowering.code.exports.is_empty() && !self.lowering.is_port() {
            self.emit(Op::MayEnd, Vec::new(), 0);
        }
    }

    /// Says whether the call can return.
    fn call(&mut self, routine: usize) -> bool {
        if let Some(effect) = self.lowering.effects[routine]
            && effect.reach <= self.lowering.needs[routine]
        {
            self.require(effect.reach);
        }
        let signature = self.lowering.signature(routine, self.stack.depth);
        let variant = Variant { routine, has_signature: signature.is_some(), is_outermost: false };
        let function = self.lowering.function_for(variant);
        let growth = self.lowering.effects[routine].and_then(|effect| effect.growth);
        let Some(effect) = signature else {
            self.keep(0);
            self.emit(Op::Call { function, arguments: 0 }, Vec::new(), 0);
            self.stack.depth = growth.map_or(0, |growth| (self.stack.depth + growth).max(0));
            return true;
        };
        let arguments = effect.reach as usize;
        let mut args = self.pop(arguments);
        args.extend(&self.stack.items);
        let results = self.emit(Op::Call { function, arguments }, args, effect.results());
        self.stack.items.extend(results);
        self.stack.depth += growth.unwrap_or(0);
        growth.is_some()
    }

    fn poll(&mut self, is_entry: bool) {
        self.emit(Op::Poll { is_entry }, self.stack.items.clone(), 0);
    }

    pub(super) fn jump(&mut self, from: Option<NodeId>, to: NodeId) {
        self.narrow(&[to]);
        let edge = self.edge(from, to);
        self.function.blocks[self.block].edges = vec![edge];
    }

    /// Tests a value against zero.
    pub(super) fn branch(
        &mut self,
        from: NodeId,
        relation: Relation,
        tested: Value,
        targets: [NodeId; 2],
    ) {
        self.narrow(&targets);
        let (source, stack) = (self.block, self.stack.clone());
        let edges = targets.map(|target| {
            // Its own block, for the moves that only this way needs.
            (self.block, self.stack) = (self.function.blocks.push(Block::default()), stack.clone());
            let edge = self.edge(Some(from), target);
            if Some(self.block) == self.function.blocks.ids().next_back()
                && self.function.blocks[self.block].insts.is_empty()
            {
                self.function.blocks.pop();
                return edge;
            }
            self.function.blocks[self.block].edges = vec![edge];
            Edge::new(self.block, Vec::new())
        });
        let block = &mut self.function.blocks[source];
        (block.exit, block.operands, block.edges) =
            (Exit::Branch(Test::direct(relation)), vec![tested, Value::ZERO], edges.into());
    }

    /// Puts a surplus of items in memory once, rather than on each way out.
    fn narrow(&mut self, targets: &[NodeId]) {
        if let Some(plan) = &self.plan
            && self.stack.items.len() as i64 > WIDEST
        {
            self.keep(targets.iter().map(|&target| plan.windows[target]).fold(0, i64::max) as usize);
        }
    }

    /// Leaves the stack as the node `to` expects it.
    fn edge(&mut self, from: Option<NodeId>, to: NodeId) -> Edge {
        let is_join = self.starts[to].ways_in > 1;
        if self.starts[to].is_dead_end {
            self.stack = Stack::default();
        } else if let Some(plan) = self.plan.as_ref().filter(|_| is_join) {
            let window = plan.windows[to] as usize;
            self.stack.depth = plan.depths[to];
            self.keep(window);
            self.load(window);
        }
        let args = if is_join { self.stack.items.clone() } else { Vec::new() };
        let target = match &self.starts[to].entered {
            Some((block, _)) => *block,
            None => {
                let params = self.function.new_vars(args.len());
                let items = if is_join { values(&params) } else { self.stack.items.clone() };
                let block = self.function.blocks.push(Block {
                    label: self.nodes[to].label,
                    params,
                    ..Block::default()
                });
                self.starts[to].entered = Some((block, Stack { items, depth: self.stack.depth }));
                self.pending.insert(to);
                block
            }
        };
        if from.is_some_and(|from| to <= from) {
            return Edge::new(self.latch(to, target, args.len()), args);
        }
        Edge::new(target, args)
    }

    fn latch(&mut self, node: NodeId, header: BlockId, items: usize) -> BlockId {
        *self.starts[node].latch.get_or_insert_with(|| {
            let params = self.function.new_vars(items);
            let site = Site::of(self.nodes[node].instructions.start);
            let poll = Inst {
                op: Op::Poll { is_entry: false },
                args: values(&params),
                results: Vec::new(),
                site,
            };
            let latch = Block::jumping(vec![poll], Edge::new(header, values(&params)));
            self.function.blocks.push(Block { params, ..latch })
        })
    }
}
