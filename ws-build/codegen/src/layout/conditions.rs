//! Joins two tests in a row that share a way out into one, with `&&` or `||`.

use std::mem;

use super::code::Condition;
use super::graph::{Exit, Graph, NodeId};

/// A longer condition reads worse than the `if`s that it stands for.
const MOST_TESTS: usize = 12;

pub fn join(graph: &mut Graph) {
    let mut ways_in = graph.ways_in();
    let mut has_joined = false;
    // Last first, so that the second test is whole already.
    for id in graph.nodes.ids().rev() {
        while let Some(way) =
            (0..2).find(|&way| can_join(graph, id, way, |next| ways_in[next] == 1))
        {
            let (next, shared) = (graph.nodes[id].targets[way], graph.nodes[id].targets[1 - way]);
            let (second, first) = (mem::take(&mut graph.nodes[next]), &mut graph.nodes[id]);
            let (Exit::Branch(reaches), Exit::Branch(then)) =
                (mem::take(&mut first.exit), second.exit)
            else {
                break;
            };
            let onward = usize::from(second.targets[0] == shared);
            first.exit = Exit::Branch(taking(reaches, way).and(taking(then, onward)));
            first.targets = vec![second.targets[onward], shared];
            ways_in[shared] -= 1;
            has_joined = true;
        }
    }
    if has_joined {
        graph.sort();
    }
}

fn can_join(
    graph: &Graph,
    id: NodeId,
    way: usize,
    has_one_way_in: impl Fn(NodeId) -> bool,
) -> bool {
    let node = &graph.nodes[id];
    let Exit::Branch(first) = &node.exit else { return false };
    let next = &graph.nodes[node.targets[way]];
    let Exit::Branch(second) = &next.exit else { return false };
    has_one_way_in(node.targets[way])
        && next.statements.is_empty()
        && next.targets.contains(&node.targets[1 - way])
        && first.count(|_| true) + second.count(|_| true) <= MOST_TESTS
}

/// The condition on which a branch goes to its target of that index.
pub fn taking(condition: Condition, way: usize) -> Condition {
    if way == 0 { condition } else { condition.negated() }
}
