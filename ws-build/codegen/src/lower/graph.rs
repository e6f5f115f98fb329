//! Cuts a program into basic blocks of instructions.

use std::ops::Range;

use crate::id::IdVec;
use crate::ir::Failure;
use crate::order;
use ws_syntax::Options;
use ws_syntax::check::{Checked, Program};
use ws_syntax::syntax::hodin::{Command, Kind};
use ws_syntax::syntax::{Ending, LabelId, Opcode};

/// A block is cut here, so that no function need grow past what rustc compiles quickly.
const MOST_INSTRUCTIONS: usize = 512;

/// An index into the nodes of a graph or of a routine.
pub type NodeId = usize;

pub struct Graph {
    /// In reverse postorder.
    pub nodes: IdVec<NodeId, Node>,
    /// Where a run starts, then where each export does. Nothing leads to these.
    pub roots: Vec<NodeId>,
}

#[derive(Clone)]
pub struct Node {
    pub label: Option<LabelId>,
    /// Every instruction that runs, also the jump or call that `flow` stands for.
    pub instructions: Range<usize>,
    pub flow: Flow,
}

#[derive(Clone, Copy)]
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
    pub fn new(program: &Program, options: &Options) -> Self {
        let mut graph = match program {
            Program::Whitespace(program) => of_listing(program, options),
            Program::Hodin(commands) => of_commands(commands),
        };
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

fn of_listing(program: &Checked, options: &Options) -> Graph {
    let instructions = &program.listing.instructions;
    let defined_at = |index: usize| {
        instructions.get(index)?.label().filter(|&label| program.definitions[label] == Some(index))
    };
    let leaves = |index: usize| {
        instructions[index].target().is_some() || !instructions[index].opcode.continues()
    };
    let mut nodes =
        cut(instructions.len(), |index| leaves(index) || defined_at(index + 1).is_some());
    let mut starts = program.definitions.table(None);
    for (id, node) in nodes.iter_mut().enumerate().skip(1) {
        node.label = defined_at(node.instructions.start);
        node.label.into_iter().for_each(|label| starts[label] = Some(id));
    }
    let ending = nodes.len() - 1;
    nodes[ending].flow = match program.listing.ending {
        Ending::Clean if options.implicit_end => Flow::Halt,
        Ending::Clean => Flow::Fail(Failure::MissingEnd),
        _ => Flow::Fail(Failure::Malformed),
    };
    for id in 1..ending {
        let last = nodes[id].instructions.end - 1;
        let defined = instructions[last].target().map(|label| starts[label]);
        let target = defined.map(|start| {
            start.unwrap_or_else(|| {
                nodes.push(Node::empty(last, Flow::Fail(Failure::UndefinedLabel)));
                nodes.len() - 1
            })
        });
        nodes[id].flow = match (instructions[last].opcode, target) {
            (Opcode::Call, Some(callee)) if defined != Some(None) => {
                Flow::Call { callee, resume: id + 1 }
            }
            (Opcode::Call | Opcode::Jump, Some(target)) => Flow::Jump(target),
            (_, Some(taken)) => Flow::Branch { taken, otherwise: id + 1 },
            (Opcode::Return, _) => Flow::Return,
            (Opcode::Exit, _) => Flow::Halt,
            _ => continue,
        };
    }
    let mut roots = vec![0];
    for start in program.exports.iter().filter_map(|&(_, label)| starts[label]) {
        roots.push(nodes.len());
        nodes.push(Node {
            label: nodes[start].label,
            ..Node::empty(nodes[start].instructions.start, Flow::Jump(start))
        });
    }
    Graph { nodes: nodes.into(), roots }
}

fn of_commands(commands: &[Command]) -> Graph {
    let mut nodes =
        cut(commands.len(), |index| matches!(commands[index].kind, Kind::Open | Kind::Close));
    let mut open = Vec::new();
    for id in 1..nodes.len() - 1 {
        match commands[nodes[id].instructions.end - 1].kind {
            Kind::Open => open.push(id),
            Kind::Close => {
                let start = open.pop().unwrap_or(id);
                let flow = Flow::Branch { taken: id + 1, otherwise: start + 1 };
                (nodes[start].flow, nodes[id].flow) = (flow, flow);
            }
            _ => {}
        }
    }
    Graph { nodes: nodes.into(), roots: vec![0] }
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
    pub fn empty(at: usize, flow: Flow) -> Self {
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

    pub fn callee(self) -> Option<usize> {
        if let Self::Call { callee, .. } | Self::Enter(callee) = self { Some(callee) } else { None }
    }

    pub fn renamed(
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
