//! Drops the functions that nothing calls.

use crate::analysis::CallGraph;
use crate::ir::{Exit, Module, Op};
use crate::order;

pub fn run(module: &mut Module) -> bool {
    let (graph, count) = (CallGraph::new(module), module.functions.len());
    let mut kept = order::reverse_postorder(count, module.roots.clone(), |id| {
        graph.callees[id].iter().copied()
    });
    kept.sort_unstable();
    let new_id = order::permute(&mut module.functions, &kept);
    module.roots.iter_mut().for_each(|root| *root = new_id[*root]);
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for inst in &mut block.insts {
            if let Op::Call { function, .. } = &mut inst.op {
                *function = new_id[*function];
            }
        }
        if let Exit::TailCall(function) = &mut block.exit {
            *function = new_id[*function];
        }
    }
    kept.len() < count
}
