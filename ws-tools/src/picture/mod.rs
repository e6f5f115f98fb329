//! The control flow as a Graphviz picture.

mod dot;

use dot::{Arrow, Group, Picture, Stroke};
use ws_codegen::graph::{Flow, Graph, Node, NodeId};
use ws_syntax::Unit;

const SIGNS_PER_LINE: usize = 40;

/// A box of instructions for each block that can be reached, grouped by subroutine.
pub fn draw(unit: &Unit) -> String {
    let graph = Graph::new(unit);
    let mut picture = Picture::default();
    for (index, members) in subroutines(&graph).into_iter().enumerate() {
        let label = unit.label(graph.nodes[members[0]].label).filter(|_| index > 0);
        let name = label.map_or_else(|| "(start)".to_owned(), |label| label.words());
        let boxes = members.into_iter().map(|id| (id, lines(&graph.nodes[id], unit))).collect();
        picture.groups.push(Group { name, boxes });
    }
    for (from, node) in graph.nodes.iter().enumerate().filter(|(id, _)| !graph.roots.contains(id)) {
        let mut draw = |to, stroke| picture.arrows.push(Arrow { from, to, stroke });
        match node.flow {
            Flow::Jump(target) => draw(target, Stroke::Plain),
            Flow::Branch { taken, otherwise } => {
                let tests_sign = unit.words(node.instructions.end - 1).starts_with("jn");
                draw(taken, Stroke::Branch(if tests_sign { "negative" } else { "zero" }));
                draw(otherwise, Stroke::Otherwise);
            }
            Flow::Call { callee, resume } => {
                draw(callee, Stroke::Call);
                draw(resume, Stroke::Plain);
            }
            Flow::Enter(_) | Flow::Return | Flow::Halt | Flow::Fail(_) => {}
        }
    }
    picture.to_string()
}

/// The nodes of the start and of each subroutine, its entry first. A shared one is listed once.
fn subroutines(graph: &Graph) -> Vec<Vec<NodeId>> {
    let starts = graph.roots.iter().flat_map(|&root| graph.nodes[root].flow.local_targets());
    let callees = graph.nodes.iter().filter_map(|node| node.flow.callee());
    let mut is_taken = vec![false; graph.nodes.len()];
    let mut take = |id: &NodeId| !std::mem::replace(&mut is_taken[*id], true);
    let entries = starts.chain(callees).filter(&mut take);
    let mut subroutines: Vec<Vec<NodeId>> = entries.map(|entry| vec![entry]).collect();
    for members in &mut subroutines {
        let mut next = 0;
        while let Some(&id) = members.get(next) {
            members.extend(graph.nodes[id].flow.local_targets().filter(&mut take));
            next += 1;
        }
    }
    subroutines
}

fn lines(node: &Node, unit: &Unit) -> Vec<String> {
    let words: Vec<String> = node.instructions.clone().map(|index| unit.words(index)).collect();
    let line = |words: &String| {
        words
            .strip_prefix("label ")
            .map_or_else(|| format!("  {words}"), |label| format!("{label}:"))
    };
    let ending = unit.code.instructions.len() - 1;
    if node.instructions.start == ending {
        vec![format!("({})", unit.words(ending))]
    } else if words.is_empty() {
        vec!["(undefined label)".to_owned()]
    } else if unit.is_dialect() {
        words.chunks(SIGNS_PER_LINE).map(<[String]>::concat).collect()
    } else {
        words.iter().map(line).collect()
    }
}
