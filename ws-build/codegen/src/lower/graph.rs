//! Cuts a program into basic blocks of instructions.

use std::ops::Range;

use ws_code::{Command, Failure, Instruction};
use ws_syntax::Unit;
use ws_syntax::syntax::LabelId;

use crate::id::IdVec;
use crate::order;

/// A block is cut here, so that no function need grow past what rustc compiles quickly.
const MOST_INSTRUCTIONS: usize = 512;

/// An index into the nodes of a graph or of a routine.
pub type NodeId = usize;

/// The control flow of a whole program.
pub struct Graph {
    /// In reverse postorder.
    pub nodes: IdVec<NodeId, Node>,
    /// Where a run starts, then where each export does. Nothing leads to these.
    pub roots: Vec<NodeId>,
}

/// A basic block of instructions.
#[derive(Clone)]
pub struct Node {
    /// The label that it starts with.
    pub label: Option<LabelId>,
    /// Every instruction that runs, also the jump or call that `flow` stands for.
    pub instructions: Range<usize>,
    /// How it ends.
    pub flow: Flow,
}

/// Where a node leads.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "the plain ones are named after their instructions")]
pub enum Flow {
    Jump(NodeId),
    /// The last instruction tests a value.
    Branch {
        taken: NodeId,
        otherwise: NodeId,
    },
    /// In a routine, the callee is a routine too.
    Call {
        callee: usize,
        resume: NodeId,
    },
    /// Only in a routine: a jump to another.
    Enter(usize),
    Return,
    Halt,
    /// It blames the instruction at which its empty range starts.
    Fail(Failure),
}

impl Graph {
    /// The blocks that a run, or a call of an export, can reach.
    pub fn new(unit: &Unit) -> Self {
        let mut graph = in_text_order(unit);
        let successors = |id: NodeId| {
            graph.nodes[id].flow.callee().into_iter().chain(graph.nodes[id].flow.local_targets())
        };
        let order = order::reverse_postorder(graph.nodes.len(), graph.roots.clone(), successors);
        let new_id = order::permute(&mut graph.nodes, &order);
        graph.roots.iter_mut().for_each(|root| *root = new_id[*root]);
        for node in &mut graph.nodes {
            node.flow = node.flow.renamed(|id| new_id[id], |id| new_id[id]);
        }
        graph
    }
}

/// The nodes in the order of the text, and then those that stand for no instruction.
fn in_text_order(unit: &Unit) -> Graph {
    let instructions = &unit.code.instructions;
    let ends_node = |index: usize| {
        instructions[index].target().is_some()
            || matches!(instructions[index], Instruction::Return | Instruction::Exit)
            || unit.label_defined_at(index + 1).is_some()
    };
    let mut nodes = cut(instructions.len() - 1, ends_node);
    for node in &mut nodes[1..] {
        node.label = unit.label_defined_at(node.instructions.start);
    }
    let starts: Vec<usize> = nodes[1..].iter().map(|node| node.instructions.start).collect();
    let node_at = |index: u32| 1 + starts.partition_point(|&start| start < index as usize);
    let ending = nodes.len() - 1;
    if let Some(&Instruction::Fail(failure)) = instructions.last() {
        nodes[ending].flow = Flow::Fail(failure);
    }
    for id in 1..ending {
        let (last, next) = (nodes[id].instructions.end - 1, id + 1);
        let target = instructions[last].target().map(|target| {
            target.map(node_at).unwrap_or_else(|| {
                nodes.push(Node::empty(last, Flow::Fail(Failure::UndefinedLabel)));
                nodes.len() - 1
            })
        });
        nodes[id].flow = match (instructions[last], target) {
            (Instruction::Call(Some(_)), Some(callee)) => Flow::Call { callee, resume: next },
            (Instruction::Call(None) | Instruction::Jump(_), Some(target)) => Flow::Jump(target),
            // Both brackets of the dialect take their branch at a zero.
            (Instruction::Tape(Command::JumpUnlessZero(_)), Some(otherwise)) => {
                Flow::Branch { taken: next, otherwise }
            }
            (_, Some(taken)) => Flow::Branch { taken, otherwise: next },
            (Instruction::Return, _) => Flow::Return,
            (Instruction::Exit, _) => Flow::Halt,
            _ => continue,
        };
    }
    let mut roots = vec![0];
    for export in &unit.code.exports {
        let start = node_at(export.start);
        roots.push(nodes.len());
        let root = Node::empty(export.start as usize, Flow::Jump(start));
        nodes.push(Node { label: nodes[start].label, ..root });
    }
    Graph { nodes: nodes.into(), roots }
}

/// An empty start, nodes that each fall into the next, and an empty ending.
fn cut(count: usize, ends_node: impl Fn(usize) -> bool) -> Vec<Node> {
    let (mut nodes, mut start) = (vec![Node::empty(0, Flow::Jump(1))], 0);
    for end in 1..=count {
        if end == count || end - start == MOST_INSTRUCTIONS || ends_node(end - 1) {
            nodes.push(Node {
                label: None,
                instructions: start..end,
                flow: Flow::Jump(nodes.len() + 1),
            });
            start = end;
        }
    }
    nodes.push(Node::empty(count, Flow::Halt));
    nodes
}

impl Node {
    pub(super) fn empty(at: usize, flow: Flow) -> Self {
        Self { label: None, instructions: at..at, flow }
    }
}

impl Flow {
    /// The nodes that follow it in the same subroutine.
    pub fn local_targets(self) -> impl Iterator<Item = NodeId> {
        let targets = match self {
            Self::Jump(next) | Self::Call { resume: next, .. } => [Some(next), None],
            Self::Branch { taken, otherwise } => [Some(taken), Some(otherwise)],
            _ => [None, None],
        };
        targets.into_iter().flatten()
    }

    /// What it calls or enters.
    pub fn callee(self) -> Option<usize> {
        if let Self::Call { callee, .. } | Self::Enter(callee) = self { Some(callee) } else { None }
    }

    pub(super) fn renamed(
        self,
        mut local: impl FnMut(NodeId) -> NodeId,
        callee: impl Fn(usize) -> usize,
    ) -> Self {
        match self {
            Self::Jump(next) => Self::Jump(local(next)),
            Self::Branch { taken, otherwise } => {
                Self::Branch { taken: local(taken), otherwise: local(otherwise) }
            }
            Self::Call { callee: called, resume } => {
                Self::Call { callee: callee(called), resume: local(resume) }
            }
            other => other,
        }
    }
}
