//! Writes a value that is used once in the place where it is used, as far as the order of effects
//! and Rust's borrow checker allow.

use std::collections::BTreeSet;

use crate::id::IdVec;
use crate::ir::{Op, Type, Var};
use crate::layout::ported::{Exit, Graph, Node};
use crate::layout::{Action, Condition, End, Expr, Statement};
use crate::port::footprint::{Footprint, Footprints, Resources};
use crate::port::meaning::Hints;

/// With more operations than this, an expression reads better with a name for a part of it.
const MOST_OPERATIONS: usize = 9;
/// A value moves past at most this many statements, which keeps the work linear.
const MOST_PASSED: usize = 24;

struct Nester<'a> {
    footprints: &'a Footprints,
    /// Those of the current node so far. One that has been nested in a later one is gone.
    statements: Vec<Statement>,
    /// For each of those, whether the value that it gives has just one use, in this node.
    is_single: Vec<bool>,
    vars: &'a mut IdVec<Var, Type>,
}

/// What an expression is to become a part of.
#[derive(Clone, Copy, Default)]
struct User {
    /// What the operation itself holds borrowed while its operands are computed.
    borrows: Footprint,
    /// It only passes its one operand on, so that may have any size.
    is_bare: bool,
}

pub fn run(graph: &mut Graph, footprints: &Footprints, hints: &Hints) {
    let live_in = graph.live_in(|_| true);
    for node in &mut graph.nodes {
        let singles = singles(node, node.targets.iter().flat_map(|&next| &live_in[next]).copied());
        let (statements, is_single) = Default::default();
        let mut nester = Nester { footprints, statements, is_single, vars: &mut graph.types.0 };
        for (statement, is_single) in std::mem::take(&mut node.statements).into_iter().zip(singles)
        {
            nester.statement(statement, is_single);
        }
        nester.exit(&mut node.exit, hints);
        node.statements = nester.statements;
    }
    graph.may_be_large = graph.types.0.table(true);
}

/// For each statement, whether it gives one value, which is read once before the node's end.
fn singles(node: &Node, live_out: impl Iterator<Item = Var>) -> Vec<bool> {
    let (mut once, mut often) = (BTreeSet::new(), BTreeSet::from_iter(live_out));
    let read = |var: Var, once: &mut BTreeSet<Var>, often: &mut BTreeSet<Var>| {
        if !once.insert(var) {
            often.insert(var);
        }
    };
    node.exit.for_each_read(&mut |var| read(var, &mut once, &mut often));
    let mut singles = Vec::new();
    for statement in node.statements.iter().rev() {
        let counts = statement.written().map(|var| (once.remove(&var), often.remove(&var)));
        singles.push(counts.collect::<Vec<_>>() == [(true, false)] && statement.results.len() == 1);
        statement.for_each_read(&mut |var| read(var, &mut once, &mut often));
    }
    singles.reverse();
    singles
}

/// A call counts once more for each argument.
fn operations(expr: &Expr) -> usize {
    let mut count = 0;
    expr.walk(&mut |inner| match inner {
        Expr::Apply(Op::Call { .. }, args) => count += 1 + args.len(),
        Expr::Apply(..) => count += 1,
        _ => {}
    });
    count
}

/// What a statement of one result computes.
fn value(statement: &Statement) -> Expr {
    match &statement.action {
        Action::Op(op) => Expr::Apply(op.clone(), statement.args.clone()),
        _ => statement.args[0].clone(),
    }
}

impl Nester<'_> {
    fn statement(&mut self, mut statement: Statement, is_single: bool) {
        match &statement.action {
            Action::Op(Op::Set { .. }) => self.store(&mut statement.args),
            Action::Op(op) => {
                let borrows = self.footprints.of_applying(op, &statement.args);
                self.fill(&mut statement.args, User { borrows, is_bare: false });
            }
            _ => {
                let is_bare = statement.args.len() == 1;
                self.fill(&mut statement.args, User { is_bare, ..User::default() });
            }
        }
        self.statements.push(statement);
        self.is_single.push(is_single);
    }

    fn exit(&mut self, exit: &mut Exit, hints: &Hints) {
        match exit {
            Exit::Branch(Condition::Test { operands, .. }) => self.fill(operands, User::default()),
            // The variable is what tells that the cases are characters.
            Exit::Switch(key, _) if key.var().is_some_and(|var| hints.is_character(var)) => {}
            Exit::Switch(key, _) => self.fill(std::slice::from_mut(key), User::default()),
            Exit::End(End::Return(operands)) => {
                let is_bare = operands.len() == 1;
                self.fill(operands, User { is_bare, ..User::default() });
            }
            Exit::End(End::TailCall(callee, args)) => {
                let borrows = self.footprints.of_function[*callee];
                self.fill(args, User { borrows, is_bare: false });
            }
            _ => {}
        }
    }

    /// In `heap[address] = value`, Rust computes the value first, and the address while the heap
    /// is lent.
    fn store(&mut self, args: &mut [Expr]) {
        let is_free = |footprint: Footprint| {
            footprint.writes == Resources::NONE && !footprint.touches.meets(Resources::HEAP)
        };
        let footprints = self.footprints;
        let stored = footprints.of_expr(&args[1]);
        self.take(&mut args[0], |address| {
            let own = footprints.of_expr(address);
            is_free(own) && own.commutes_with(stored)
        });
        self.take(&mut args[1], |_| true);

        // `heap[a] += heap[b]` would not compile, and clippy asks for `+=`.
        let [address, Expr::Apply(Op::Arithmetic(..), operands)] = args else { return };
        if matches!(&operands[0], Expr::Apply(Op::Get { .. }, read) if read[0] == *address)
            && footprints.of_expr(&operands[1]).touches.meets(Resources::HEAP)
        {
            let var = self.vars.push(Type::Any);
            let operand = std::mem::replace(&mut operands[1], var.into());
            self.statements.push(Statement::new(Action::Assign, vec![operand], [var]));
            self.is_single.push(false);
        }
    }

    /// Last first: an operand then passes the statement of each one that Rust computes before it.
    fn fill(&mut self, operands: &mut [Expr], user: User) {
        let footprints = self.footprints;
        for index in (0..operands.len()).rev() {
            let (upto, later) = operands.split_at_mut(index + 1);
            // Those before it are still plain values, but a constant may overflow.
            let before = footprints.of_exprs(&upto[..index]);
            let beside = footprints.of_exprs(&*later);
            let size: usize = later.iter().map(operations).sum();
            self.take(&mut upto[index], |expr| {
                let own = footprints.of_expr(expr);
                (user.is_bare || size + operations(expr) < MOST_OPERATIONS)
                    && own.commutes_with(before)
                    && !own.disturbs(user.borrows | beside)
                    && !beside.disturbs(own)
            });
        }
    }

    /// Puts the computation of a variable in its place, if it can move there and `is_welcome`.
    fn take(&mut self, operand: &mut Expr, is_welcome: impl Fn(&Expr) -> bool) {
        let Some(var) = operand.var() else { return };
        let first = self.statements.len().saturating_sub(MOST_PASSED);
        let defines = |statement: &Statement| statement.written().any(|written| written == var);
        let Some(index) = self.statements[first..].iter().rposition(defines).map(|at| first + at)
        else {
            return;
        };
        if !self.is_single[index] {
            return;
        }
        let expr = value(&self.statements[index]);
        let footprint = self.footprints.of_expr(&expr);
        let can_pass = |statement: &Statement| {
            footprint.commutes_with(self.footprints.of_statement(statement))
                && !statement.written().any(|var| expr.any(|inner| inner.var() == Some(var)))
        };
        if self.statements[index + 1..].iter().all(can_pass) && is_welcome(&expr) {
            self.statements.remove(index);
            self.is_single.remove(index);
            *operand = expr;
        }
    }
}
