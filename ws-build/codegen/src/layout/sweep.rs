//! Drops every assignment that nothing reads and every node that does nothing, and joins a node to
//! the only one that jumps to it.

use super::code::{Action, Expr, Statement};
use super::graph::{Exit, Graph, NodeId, VarSet};
use crate::ir::Var;

pub fn run(graph: &mut Graph) {
    loop {
        let has_lost_read = drop_unread(graph);
        if !(skip_empty_nodes(graph) || has_lost_read) {
            return join_chains(graph);
        }
    }
}

/// Says whether a dropped statement read a variable, whose own assignment may now be unread.
fn drop_unread(graph: &mut Graph) -> bool {
    let (live_in, mut has_lost_read) = (graph.live_in(|_| true), false);
    for node in &mut graph.nodes {
        let mut live = node.live_out(&live_in, |_| true);
        let mut kept = Vec::with_capacity(node.statements.len());
        while let Some(mut statement) = node.statements.pop() {
            has_lost_read |= trim(&mut statement, &live);
            if !is_void(&statement) {
                live.step_back(&statement, |_| true);
                kept.push(statement);
            }
        }
        kept.reverse();
        node.statements = kept;
    }
    has_lost_read
}

/// Drops the results that nothing reads. Says whether a variable has lost a use by that, as `a`
/// does when `b = a + 1` goes.
fn trim(statement: &mut Statement, live: &VarSet) -> bool {
    statement
        .results
        .iter_mut()
        .for_each(|result| *result = result.filter(|&var| live.contains(var)));
    let mut has_lost_read = false;
    if statement.action == Action::Assign {
        let pairs = std::mem::take(&mut statement.results)
            .into_iter()
            .zip(std::mem::take(&mut statement.args));
        for (result, arg) in pairs {
            if result.is_some() && result != copied(&arg) {
                statement.results.push(result);
                statement.args.push(arg);
            } else if result.is_none() {
                arg.for_each_var(&mut |_| has_lost_read = true);
            }
        }
    } else if is_void(statement) {
        statement.for_each_read(&mut |_| has_lost_read = true);
    }
    has_lost_read
}

/// The variable whose value it is, if it computes nothing.
fn copied(expr: &Expr) -> Option<Var> {
    if let Expr::Narrow(inner) = expr { copied(inner) } else { expr.var() }
}

fn is_void(statement: &Statement) -> bool {
    let only_gives_results = match &statement.action {
        Action::Assign => true,
        Action::Op(op) => op.effects().only_reads() && !op.effects().may_fail,
        _ => false,
    };
    only_gives_results && statement.written().next().is_none()
}

/// Says whether a branch has become a jump, because all its ways led to one node. What it tested
/// may now be unread.
fn skip_empty_nodes(graph: &mut Graph) -> bool {
    let mut is_header = graph.nodes.table(false);
    for (id, node) in graph.nodes.enumerated() {
        node.targets
            .iter()
            .filter(|&&target| target <= id)
            .for_each(|&target| is_header[target] = true);
    }
    let (mut has_skipped, mut has_lost_read) = (false, false);
    // Last first, so that each chain is followed once.
    for id in graph.nodes.ids().rev() {
        for index in 0..graph.nodes[id].targets.len() {
            let target: NodeId = graph.nodes[id].targets[index];
            let next = &graph.nodes[target];
            if matches!(next.exit, Exit::Jump) && next.statements.is_empty() && !is_header[target] {
                (graph.nodes[id].targets[index], has_skipped) = (next.targets[0], true);
            }
        }
        let node = &mut graph.nodes[id];
        if !matches!(node.exit, Exit::Jump)
            && node
                .targets
                .first()
                .is_some_and(|first| node.targets.iter().all(|target| target == first))
        {
            node.targets.truncate(1);
            (node.exit, has_lost_read) = (Exit::Jump, true);
        }
    }
    if has_skipped {
        graph.sort();
    }
    has_lost_read
}

fn join_chains(graph: &mut Graph) {
    let (ways_in, mut has_joined) = (graph.ways_in(), false);
    for id in graph.nodes.ids() {
        while let (Exit::Jump, &[target]) = (&graph.nodes[id].exit, &graph.nodes[id].targets[..])
            && ways_in[target] == 1
        {
            let (mut next, node) = (std::mem::take(&mut graph.nodes[target]), &mut graph.nodes[id]);
            node.statements.append(&mut next.statements);
            (node.exit, node.targets, has_joined) = (next.exit, next.targets, true);
        }
    }
    if has_joined {
        graph.sort();
    }
}
