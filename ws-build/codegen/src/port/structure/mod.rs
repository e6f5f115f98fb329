//! A function of the IR as a tree. The flow is `layout`'s work; this folder gives it the statements.

mod checks;
mod nesting;
mod rows;

use std::collections::HashSet;

use super::footprint::Footprints;
use super::meaning::Hints;
use super::simplify::Draft;
use crate::id::{Id, IdVec};
use crate::ir::{self, Block, Function, FunctionId, Op, Type, Types, Value, Var};
use crate::layout::ported::{self, Exit, Graph, Node, NodeId, Structure};
use crate::layout::{Action, Condition, End, Expr, Statement};

/// rustc's time grows faster than a function does. With more statements than this, each of its
/// states is to be a function of its own.
const MOST_STATEMENTS: usize = 1500;
/// In such a function, each arm of a `match` that has more than this many is a state.
const MOST_ARMS: usize = 32;

/// A function, ready to be translated.
pub struct Structured {
    pub tree: Structure,
    pub hints: Hints,
    /// The variables that hold a `bool`.
    pub answers: HashSet<Var>,
    pub is_large: bool,
}

pub fn function(draft: &Draft, id: FunctionId, footprints: &Footprints) -> Structured {
    let mut graph = graph(draft, &draft.module.functions[id]);
    let has_fields = draft.fields.is_some();
    let names = ported::shorten(&mut graph);
    let hints = draft.hints[id].renamed(|var| names[var]);
    graph.nodes.iter_mut().for_each(checks::drop_idle);
    nesting::run(&mut graph, footprints, &hints);
    graph.nodes.iter_mut().for_each(|node| rows::gather(node, &draft.module.context, has_fields));

    let is_answer = |statement: &&Statement| {
        op(statement).and_then(Op::callee).is_some_and(|callee| draft.is_predicate[callee])
    };
    let answers = graph.statements().filter(is_answer).flat_map(Statement::written).collect();
    let is_large = graph.nodes.len() + graph.statements().count() > MOST_STATEMENTS;
    let tree = ported::structure(graph, &draft.module.context, |graph| {
        let mut is_state = graph.nodes.table(false);
        for node in graph.nodes.iter().filter(|node| is_large && node.targets.len() > MOST_ARMS) {
            node.targets.iter().for_each(|&target| is_state[target] = true);
        }
        is_state
    });
    Structured { tree, hints, answers, is_large }
}

/// One statement for each instruction, and an assignment for the arguments of each edge.
fn graph(draft: &Draft, function: &Function) -> Graph {
    let mut nodes: IdVec<NodeId, Node> =
        function.blocks.iter().map(|block| node(draft, block)).collect();
    for (id, block) in function.blocks.enumerated() {
        for edge in &block.edges {
            let mut target = NodeId::new(edge.target.index());
            if !edge.args.is_empty() {
                let params = function.blocks[edge.target].params.iter().copied();
                let assignment = Statement::new(Action::Assign, plain(&edge.args), params);
                target = nodes.push(Node::jumping(vec![assignment], target));
            }
            nodes[NodeId::new(id.index())].targets.push(target);
        }
    }
    let mut graph = Graph {
        nodes,
        params: function.params().to_vec(),
        types: Types(function.var_table(Type::Any)),
        may_be_large: function.var_table(true),
    };
    graph.sort();
    graph
}

fn node(draft: &Draft, block: &Block) -> Node {
    let mut statements: Vec<Statement> = Vec::new();
    for inst in &block.insts {
        let statement = |op: &Op, args: &[Value], results: &[Var]| {
            let action = if *op == Op::Copy { Action::Assign } else { Action::Op(op.clone()) };
            Statement::new(action, plain(args), results.iter().copied())
        };
        match inst.op {
            // The top comes first, and one at a time, so that each can be nested in its user.
            Op::Pop => {
                statements.extend(inst.results.rchunks(1).map(|one| statement(&Op::Pop, &[], one)))
            }
            // As a `pop`, it checks the depth by itself.
            Op::Discard(1)
                if statements
                    .last()
                    .is_some_and(|last| last.action == Action::Op(Op::Require(1))) =>
            {
                statements.push(statement(&Op::Pop, &[], &[]));
            }
            Op::Push => {
                statements.extend(inst.args.chunks(1).map(|one| statement(&Op::Push, one, &[])))
            }
            ref op => statements.push(statement(op, &inst.args, &inst.results)),
        }
    }
    let mut operands = plain(&block.operands);
    let exit = match &block.exit {
        ir::Exit::Halt if draft.ends_in_last_call(block) => {
            let call = statements.pop().map(|call| call.args).unwrap_or_default();
            Exit::End(
                block.callees().last().map_or(End::Halt, |callee| End::TailCall(callee, call)),
            )
        }
        ir::Exit::Jump => Exit::Jump,
        &ir::Exit::Branch(test) => {
            let operands = [0, 1].map(|index| Expr::Value(block.operands[index]));
            Exit::Branch(Condition::Test { test, operands, holds: true, is_inline: false })
        }
        ir::Exit::Switch(cases) => Exit::Switch(operands.remove(0), cases.clone()),
        ir::Exit::Return => Exit::End(End::Return(operands)),
        &ir::Exit::TailCall(callee) => Exit::End(End::TailCall(callee, operands)),
        ir::Exit::Halt => Exit::End(End::Halt),
        &ir::Exit::Fail(failure, site) => Exit::End(End::Fail(failure, site)),
    };
    Node { label: block.label, statements, exit, targets: Vec::new() }
}

fn op(statement: &Statement) -> Option<&Op> {
    if let Action::Op(op) = &statement.action { Some(op) } else { None }
}

fn plain(values: &[Value]) -> Vec<Expr> {
    values.iter().copied().map(Expr::Value).collect()
}
