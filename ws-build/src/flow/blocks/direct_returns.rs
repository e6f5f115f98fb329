//! Gives a `ret` that has few places to go an edge to each, so that it needs no state.

use super::{Exit, Graph, returning};
use crate::flow::BlockId;

const MOST_RETURN_POINTS: usize = 4;

/// Subroutines that share a way to a `ret`.
#[derive(Clone, Default)]
struct Class {
    return_points: Vec<BlockId>,
    is_exported: bool,
    may_lack_a_call: bool,
    /// The one `ret` that the others jump to.
    shared_return: Option<BlockId>,
}

pub fn run(graph: &mut Graph) {
    let class_of = classify(graph);
    let mut classes = vec![Class::default(); graph.blocks.len()];
    for block in &graph.blocks {
        if let Exit::Call { callee, resume } = block.exit {
            classes[class_of[callee]].return_points.push(resume);
        }
    }
    classes[class_of[graph.roots[0]]].may_lack_a_call = true;
    graph.roots[1..].iter().for_each(|&export| classes[class_of[export]].is_exported = true);

    for id in 0..graph.blocks.len() {
        let class = &mut classes[class_of[id]];
        let has_few = (1..=MOST_RETURN_POINTS).contains(&class.return_points.len());
        if matches!(graph.blocks[id].exit, Exit::Return { .. }) && has_few && !class.may_lack_a_call
        {
            let shared = *class.shared_return.get_or_insert_with(|| {
                let mut shared = graph.blocks[id].clone();
                let known = class.return_points.clone();
                (shared.label, shared.steps) = (None, Vec::new());
                shared.exit = Exit::Return { known, is_open: class.is_exported };
                graph.blocks.push(shared);
                graph.blocks.len() - 1
            });
            graph.blocks[id].exit = Exit::Jump(shared);
        }
    }
}

/// For each block, one block that stands for all that it is connected to on ways to a `ret`.
fn classify(graph: &Graph) -> Vec<BlockId> {
    let returning = returning::can_return(graph);
    let predecessors = graph.predecessors(Exit::local_successors);
    let mut class_of = vec![BlockId::MAX; graph.blocks.len()];
    for first in 0..graph.blocks.len() {
        let mut pending = vec![first];
        while let Some(id) = pending.pop() {
            if class_of[id] == BlockId::MAX {
                class_of[id] = first;
                let successors = graph.blocks[id].exit.local_successors();
                let neighbours = successors.chain(predecessors[id].iter().copied());
                pending.extend(neighbours.filter(|&other| returning[id] && returning[other]));
            }
        }
    }
    class_of
}
