//! Gives the two sides of a copy one name, where they are never alive with different values.

use std::collections::BTreeSet;

use super::code::{Action, Statement};
use super::graph::{Graph, NodeId, VarSet};
use crate::id::IdVec;
use crate::ir::Var;

/// For each variable, those that are alive where it is assigned, and the other way round.
type Conflicts = IdVec<Var, BTreeSet<Var>>;

/// Gives the new name of each variable, if there was any copy to try.
pub fn run(graph: &mut Graph) -> Option<IdVec<Var, Var>> {
    let class = |var: Var| (graph.types.0[var], graph.may_be_large[var]);
    let copies: Vec<(Var, Var)> = graph
        .statements()
        .flat_map(copies)
        .filter(|&(to, from)| class(to) == class(from))
        .collect();
    if copies.is_empty() {
        return None;
    }
    let mut conflicts = conflicts(graph, &copies);
    let mut merged_into: IdVec<Var, Var> = conflicts.ids().collect();
    for (to, from) in copies {
        let (to, from) = (name(&mut merged_into, to), name(&mut merged_into, from));
        // The set that moves is the smaller, which keeps the work about linear.
        let (kept, gone) =
            if conflicts[to].len() < conflicts[from].len() { (from, to) } else { (to, from) };
        if kept != gone
            && !conflicts[gone].iter().any(|&other| name(&mut merged_into, other) == kept)
        {
            let taken = std::mem::take(&mut conflicts[gone]);
            conflicts[kept].extend(taken);
            merged_into[gone] = kept;
        }
    }
    graph.nodes.iter_mut().for_each(|node| node.rename(&mut |var| name(&mut merged_into, var)));
    graph.params.iter_mut().for_each(|param| *param = name(&mut merged_into, *param));
    Some(merged_into.ids().map(|var| name(&mut merged_into, var)).collect())
}

fn copies(statement: &Statement) -> impl Iterator<Item = (Var, Var)> {
    let pairs = statement
        .results
        .iter()
        .zip(&statement.args)
        .filter(|_| statement.action == Action::Assign);
    pairs.filter_map(|(&to, from)| to.zip(from.var()))
}

fn name(merged_into: &mut IdVec<Var, Var>, mut var: Var) -> Var {
    while merged_into[var] != var {
        merged_into[var] = merged_into[merged_into[var]];
        var = merged_into[var];
    }
    var
}

fn conflicts(graph: &Graph, pairs: &[(Var, Var)]) -> Conflicts {
    let mut is_candidate = graph.may_be_large.table(false);
    pairs.iter().for_each(|&(to, from)| (is_candidate[to], is_candidate[from]) = (true, true));
    let wanted = |var: Var| is_candidate[var];
    let (live_in, mut conflicts) = (graph.live_in(wanted), is_candidate.table(BTreeSet::new()));
    let mut note = |statement: &Statement, live: &VarSet| {
        let written: Vec<Var> = statement.written().filter(|&var| wanted(var)).collect();
        for &var in &written {
            // The source of a copy holds the same value, unless this statement writes it too.
            let is_source = |other: Var| {
                !written.contains(&other) && copies(statement).any(|copy| copy == (var, other))
            };
            for &other in
                live.0.iter().chain(&written).filter(|&&other| other != var && !is_source(other))
            {
                conflicts[var].insert(other);
                conflicts[other].insert(var);
            }
        }
    };
    for (id, node) in graph.nodes.enumerated() {
        let mut live = node.live_out(&live_in, wanted);
        for statement in node.statements.iter().rev() {
            note(statement, &live);
            live.step_back(statement, wanted);
        }
        if id == NodeId::ENTRY {
            note(&Statement::new(Action::Assign, Vec::new(), graph.params.iter().copied()), &live);
        }
    }
    conflicts
}

/// Splits each assignment of several variables, as far as no value is overwritten before its use.
pub fn serialize(graph: &mut Graph) {
    let is_parallel =
        |statement: &Statement| statement.action == Action::Assign && statement.results.len() > 1;
    for node in graph.nodes.iter_mut().filter(|node| node.statements.iter().any(is_parallel)) {
        for mut statement in std::mem::take(&mut node.statements) {
            while is_parallel(&statement)
                && let Some(index) = free_target(&statement)
            {
                let (arg, result) = (statement.args.remove(index), statement.results.remove(index));
                node.statements.push(Statement::new(Action::Assign, vec![arg], result));
            }
            node.statements.push(statement);
        }
    }
}

/// A result that none of the other arguments reads.
fn free_target(assignment: &Statement) -> Option<usize> {
    (0..assignment.results.len()).find(|&index| {
        let mut others = assignment.args.iter().enumerate().filter(|&(other, _)| other != index);
        !others.any(|(_, arg)| arg.any(|inner| inner.var() == assignment.results[index]))
    })
}
