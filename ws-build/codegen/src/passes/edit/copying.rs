//! Cuts a block in two, and puts a copy of a callee's blocks in the place of a call.

use crate::tuning::Threshold;
use std::collections::HashMap;
use std::mem;

use super::map_uses;
use crate::id::Id;
use crate::ir::{Block, BlockId, Context, Edge, Exit, Function, Inst, Op, Site, Value, Var};

/// Calls are inlined into each other only so deep, which keeps a trace short.
const MOST_NESTING: Threshold = Threshold::new(8, 1);

/// Moves the instructions from `index` on, and the exit, to a new block that the old one jumps to.
pub fn split_block(function: &mut Function, id: BlockId, index: usize) -> BlockId {
    let rest = function.blocks.next_id();
    let block = &mut function.blocks[id];
    let moved = Block {
        insts: block.insts.split_off(index),
        exit: mem::take(&mut block.exit),
        operands: mem::take(&mut block.operands),
        edges: mem::replace(&mut block.edges, vec![Edge::new(rest, Vec::new())]),

        ..Block::default()
    };
    function.blocks.push(moved)
}

/// One call that is being replaced.
pub struct Inliner<'a> {
    context: &'a mut Context,
    pub call: Inst,
    /// The block that takes the call's results as parameters, and goes on.
    pub rest: BlockId,
    /// The copy of each call that had been inlined into the callee. `None` is this call.
    copies: HashMap<Option<u32>, u32>,
}

impl<'a> Inliner<'a> {
    /// Whether a copy of `callee` could still be traced.
    pub fn may_copy(callee: &Function, context: &Context) -> bool {
        let outer = |&call: &u32| context.inlined_calls[call as usize].inlined_at;
        callee.insts().all(|inst| {
            std::iter::successors(inst.site.inlined_at, outer).count()
                < context.tuning.of(MOST_NESTING)
        })
    }

    /// Takes the call at `index` out of the block `id`, which is left to end there.
    pub fn new(
        function: &mut Function,
        id: BlockId,
        index: usize,
        context: &'a mut Context,
    ) -> Self {
        let rest = split_block(function, id, index);
        let call = function.blocks[rest].insts.remove(0);
        function.blocks[rest].params.clone_from(&call.results);
        context.inlined_calls.push(call.site);
        let copies = HashMap::from([(None, context.inlined_calls.len() as u32 - 1)]);
        Self { context, call, rest, copies }
    }

    /// Adds a copy of `callee`, and gives the edge into it.
    pub fn copy(&mut self, function: &mut Function, callee: &Function) -> Edge {
        let (first_block, first_var) = (function.blocks.next_id(), function.vars);
        function.vars += callee.vars;
        let shifted = |var: Var| Var::new(first_var + var.index());
        let (arguments, items) = self.call.args.split_at(self.call.op.first_item());
        let (arguments, items) = (arguments.to_vec(), items.to_vec());
        for mut block in callee.blocks.iter().cloned() {
            map_uses(&mut block, |value| value.var().map_or(value, |var| Value::Var(shifted(var))));
            block.params.iter_mut().for_each(|var| *var = shifted(*var));
            block.edges.iter_mut().for_each(|edge| {
                edge.target = BlockId::new(first_block.index() + edge.target.index())
            });
            block.insts.retain(|inst| !matches!(inst.op, Op::Poll { is_entry: true, .. }));
            for inst in &mut block.insts {
                inst.results.iter_mut().for_each(|var| *var = shifted(*var));
                self.relocate(&mut inst.site);
                if inst.op.may_pause() {
                    let under = inst.op.first_item();
                    inst.args.splice(under..under, items.iter().copied());
                }
            }
            match &mut block.exit {
                Exit::Return => {
                    block.edges = vec![Edge::new(self.rest, mem::take(&mut block.operands))];
                    block.exit = Exit::Jump;
                }
                Exit::Fail(_, site) => self.relocate(site),
                _ => {}
            }
            function.blocks.push(block);
        }
        Edge::new(first_block, arguments)
    }

    /// Recurses no deeper than calls are nested.
    fn relocate(&mut self, site: &mut Site) {
        if let Some(index) = site.inlined_at
            && !self.copies.contains_key(&site.inlined_at)
        {
            let mut call = self.context.inlined_calls[index as usize];
            self.relocate(&mut call);
            self.context.inlined_calls.push(call);
            self.copies.insert(site.inlined_at, self.context.inlined_calls.len() as u32 - 1);
        }
        site.inlined_at = Some(self.copies[&site.inlined_at]);
    }
}
