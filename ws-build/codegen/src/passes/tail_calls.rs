//! Turns recursion whose results are returned as they are into a loop or a tail call, so that it
//! takes no memory. That covers a `slide` between the `call` and the `ret`, which is how compiled
//! functions drop their arguments.

use super::edit::split_block;
use super::tidy;
use crate::analysis::CallGraph;
use crate::ir::{Block, BlockId, Context, Edge, Exit, Function, Inst, Module, Op, Value, values};
use crate::tuning::Threshold;

/// How many empty blocks may lie between a call and its return.
const MOST_HOPS: Threshold = Threshold::new(8, 1);

pub fn run(module: &mut Module) -> bool {
    let graph = CallGraph::new(module);
    let component = &graph.components.component;
    let mut has_changed = false;
    for (id, function) in
        module.functions.enumerated_mut().filter(|&(id, _)| graph.is_recursive(id))
    {
        let mut own_calls = Vec::new();
        for block in function.blocks.ids() {
            if let Some(&Op::Call { function: callee, arguments }) =
                function.blocks[block].insts.last().map(|last| &last.op)
                && component[callee] == component[id]
                && returns_its_results(function, block, &module.context)
            {
                own_calls.extend((callee == id).then_some(block));
                let block = &mut function.blocks[block];
                block.operands = block
                    .insts
                    .pop()
                    .map(|call| call.args[..arguments].to_vec())
                    .unwrap_or_default();
                (block.exit, block.edges) = (Exit::TailCall(callee), Vec::new());
                has_changed = true;
            }
        }
        if !own_calls.is_empty() {
            make_loop(function, &own_calls);
        }
        tidy::run(function, &mut module.context);
    }
    has_changed
}

/// Whether the results of the last instruction of a block are returned, with nothing done between.
fn returns_its_results(function: &Function, id: BlockId, context: &Context) -> bool {
    let mut block = &function.blocks[id];
    let mut results: Vec<Option<Value>> =
        block.insts.last().iter().flat_map(|call| values(&call.results)).map(Some).collect();
    // These are for the way back, and a tail call has none.
    let is_idle = |next: &Block| {
        next.insts.iter().all(|inst| matches!(inst.op, Op::Poll { .. } | Op::MayEnd))
    };
    for _ in 0..context.tuning.of(MOST_HOPS) {
        let edge = match (&block.exit, &block.edges[..]) {
            (Exit::Return, _) => return block.operands.iter().copied().map(Some).eq(results),
            (Exit::Jump, [edge]) if is_idle(&function.blocks[edge.target]) => edge,
            _ => return false,
        };
        block = &function.blocks[edge.target];
        for result in &mut results {
            let position = edge.args.iter().position(|&arg| Some(arg) == *result);
            *result = position.map(|position| Value::Var(block.params[position])).or(*result);
        }
    }
    false
}

/// Makes the tail calls of `callers` jump to just after the poll at the entry.
fn make_loop(function: &mut Function, callers: &[BlockId]) {
    let is_poll = |first: &&Inst| matches!(first.op, Op::Poll { is_entry: true, .. });
    let Some(site) =
        function.blocks[BlockId::ENTRY].insts.first().filter(is_poll).map(|poll| poll.site)
    else {
        return;
    };
    let header = split_block(function, BlockId::ENTRY, 1);
    let [outer, inner] =
        [(); 2].map(|()| function.new_vars(function.blocks[BlockId::ENTRY].params.len()));
    let entry = &mut function.blocks[BlockId::ENTRY];
    (entry.insts[0].args, entry.edges[0].args) = (values(&outer), values(&outer));
    let (params, fuel) =
        (std::mem::replace(&mut entry.params, outer), std::mem::take(&mut entry.fuel));
    let label = function.label;
    let block = &mut function.blocks[header];
    (block.params, block.fuel, block.label) = (params, fuel, label);

    let poll =
        Inst { op: Op::Poll { is_entry: false }, args: values(&inner), results: Vec::new(), site };
    let latch = Block::jumping(vec![poll], Edge::new(header, values(&inner)));
    let latch = function.blocks.push(Block { params: inner, ..latch });
    for &caller in callers {
        let block = &mut function.blocks[if caller == BlockId::ENTRY { header } else { caller }];
        (block.exit, block.edges) =
            (Exit::Jump, vec![Edge::new(latch, std::mem::take(&mut block.operands))]);
    }
}
