//! Gives the two sides of a copy one name, where they are never alive with different values.

use std::collections::{BTreeSet, HashMap};

use crate::analysis::live_in;
use crate::ir::{Function, Op, Value, Var};
use crate::passes::edit::map_uses;

/// For each variable, those that are alive where it is assigned, and the other way round.
type Conflicts = HashMap<Var, BTreeSet<Var>>;

/// `may_be_large` covers the variables that can be renamed.
pub fn run(code: &mut Function, may_be_large: &[bool]) {
    let class = |var: Var| may_be_large.get(var.index());
    let copies = code.insts().filter(|inst| inst.op == Op::Copy);
    let pairs = copies
        .flat_map(|copy| copy.results.iter().zip(&copy.args))
        .filter_map(|(&to, from)| Some((to, from.var()?)));
    let pairs: Vec<(Var, Var)> =
        pairs.filter(|&(to, from)| class(to).is_some() && class(to) == class(from)).collect();
    if pairs.is_empty() {
        return;
    }
    let mut conflicts = conflicts(code, &pairs);
    let mut merged: HashMap<Var, Var> = HashMap::new();
    let name = |merged: &HashMap<Var, Var>, var: Var| {
        std::iter::successors(Some(var), |var| merged.get(var).copied()).last().unwrap_or(var)
    };
    for (to, from) in pairs {
        let (to, from) = (name(&merged, to), name(&merged, from));
        if to != from && !conflicts[&from].iter().any(|&other| name(&merged, other) == to) {
            let taken = conflicts.remove(&from).unwrap_or_default();
            conflicts.entry(to).or_default().extend(taken);
            merged.insert(from, to);
        }
    }
    for block in &mut code.blocks {
        map_uses(block, |value| value.var().map_or(value, |var| Value::Var(name(&merged, var))));
        let results = block.insts.iter_mut().flat_map(|inst| &mut inst.results);
        block.params.iter_mut().chain(results).for_each(|var| *var = name(&merged, *var));
        for copy in block.insts.iter_mut().filter(|inst| inst.op == Op::Copy) {
            let pairs = copy.results.iter().copied().zip(copy.args.iter().copied());
            (copy.results, copy.args) = pairs.filter(|&(to, from)| from != Value::Var(to)).unzip();
        }
    }
}

fn conflicts(code: &Function, pairs: &[(Var, Var)]) -> Conflicts {
    let mut conflicts: Conflicts =
        pairs.iter().flat_map(|&(to, from)| [to, from]).map(|var| (var, BTreeSet::new())).collect();
    let candidates: Vec<Var> = BTreeSet::from_iter(conflicts.keys().copied()).into_iter().collect();
    let is_candidate = |var: Var| candidates.binary_search(&var).is_ok();
    let inputs = live_in(code, is_candidate);
    // `sources` are the values that the variables get, if this is a copy.
    let mut assigned = |vars: &[Var], sources: &[Value], live: &mut BTreeSet<Var>| {
        live.extend(vars.iter().filter(|&&var| is_candidate(var)));
        for (index, &var) in vars.iter().enumerate().filter(|&(_, &var)| is_candidate(var)) {
            let is_source = |other: &Var| {
                sources.get(index) == Some(&Value::Var(*other)) && !vars.contains(other)
            };
            for &other in live.iter().filter(|&other| *other != var && !is_source(other)) {
                conflicts.entry(var).or_default().insert(other);
                conflicts.entry(other).or_default().insert(var);
            }
        }
        vars.iter().for_each(|var| _ = live.remove(var));
    };
    for block in &code.blocks {
        let read = |values: &[Value], live: &mut BTreeSet<Var>| {
            live.extend(
                values.iter().filter_map(|value| value.var()).filter(|&var| is_candidate(var)),
            )
        };
        let mut live: BTreeSet<Var> =
            block.targets().flat_map(|target| &inputs[target]).copied().collect();
        read(&block.operands, &mut live);
        for inst in block.insts.iter().rev() {
            assigned(&inst.results, if inst.op == Op::Copy { &inst.args } else { &[] }, &mut live);
            read(&inst.args, &mut live);
        }
        assigned(&block.params, &[], &mut live);
    }
    conflicts
}
