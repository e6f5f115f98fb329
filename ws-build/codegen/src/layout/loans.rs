//! Finds the fast loops that can run on a loan of the machine.
//!
//! A loan has the heap's busiest cells and the fuel as local variables, which LLVM keeps in
//! registers. It offers only the operations that need no call.

use super::code::{Action, Condition, End, Expr, Statement};
use super::graph::{Exit, Node};
use super::tree::{Body, ScopeId, Tree};
use crate::ir::Op;

pub fn borrowers(body: &Body) -> Vec<ScopeId> {
    let mut scopes = Vec::new();
    let mut note = |tree: &Tree| {
        if let &Tree::Loop { scope, .. } = tree
            && tree.is_fast_loop()
            && !tree.any(&mut |inner| !serves_tree(inner))
        {
            scopes.push(scope);
        }
    };
    body.iter().for_each(|tree| tree.walk(&mut note));
    scopes
}

/// Whether a loan is enough for a node.
pub fn serves_node(node: &Node) -> bool {
    let serves_exit = match &node.exit {
        Exit::Jump | Exit::Dispatch(_) => true,
        Exit::Branch(condition) => serves_condition(condition),
        Exit::Switch(key, _) => serves_expr(key),
        Exit::End(end) => serves_end(end),
    };
    serves_exit && node.statements.iter().all(serves_statement)
}

/// The same for a tree, apart from its bodies.
fn serves_tree(tree: &Tree) -> bool {
    match tree {
        Tree::Do(statement) => serves_statement(statement),
        Tree::If { condition, .. } => serves_condition(condition),
        Tree::Loop { condition, .. } => condition.iter().all(serves_condition),
        Tree::Match { key, .. } => serves_expr(key),
        Tree::End(end) => serves_end(end),
        Tree::Declare { .. } | Tree::Block { .. } | Tree::Break(_) | Tree::Continue(_) => true,
        Tree::States { .. } => false,
    }
}

fn serves_statement(statement: &Statement) -> bool {
    let is_offered = matches!(
        statement.action,
        Action::Assign
            | Action::SetCell(_)
            | Action::Spend(_)
            | Action::SetFrom(_)
            | Action::LookUp(_)
            | Action::Op(Op::TryGet(_) | Op::TrySet(_))
    );
    is_offered && statement.args.iter().all(serves_expr)
}

fn serves_condition(condition: &Condition) -> bool {
    let needs_machine = |leaf: &Condition| {
        matches!(leaf, Condition::Test { test, operands, .. }
            if !test.is_direct || !operands.iter().all(serves_expr))
    };
    condition.count(needs_machine) == 0
}

fn serves_end(end: &End) -> bool {
    matches!(end, End::Return(results) if results.iter().all(serves_expr))
}

fn serves_expr(expr: &Expr) -> bool {
    !expr.any(|inner| matches!(inner, Expr::Load { .. } | Expr::Wrap(_)))
}
