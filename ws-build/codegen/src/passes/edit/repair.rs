//! Restores SSA after blocks have been copied with the names of their variables.

use super::map_exit_uses;
use crate::analysis::Liveness;
use crate::id::{Id, IdVec};
use crate::ir::{BlockId, Function, Value, Var};

/// Gives each definition a name of its own, and each block a parameter for each such variable that
/// it needs. Tidying drops the parameters that only ever get one value.
pub fn repair(function: &mut Function) {
    function.sort();
    let mut definitions = function.var_table(0_u32);
    for var in function.blocks.iter().flat_map(|block| block.definitions()) {
        definitions[var] += 1;
    }
    let is_shared = |var: Var| definitions[var] > 1;
    let needed = live_in(function, is_shared);
    let mut names: IdVec<Var, Var> = (0..function.vars).map(Var::new).collect();
    let named = |value: Value, names: &IdVec<Var, Var>| {
        value.var().map_or(value, |var| Value::Var(names[var]))
    };
    let mut count = function.vars;
    let mut rename = |vars: &mut [Var], names: &mut IdVec<Var, Var>| {
        for var in vars.iter_mut().filter(|var| is_shared(**var)) {
            names[*var] = Var::new(count);
            *var = Var::new(count);
            count += 1;
        }
    };
    for (block, own) in function.blocks.iter_mut().zip(&needed) {
        block.params.extend(own);
        for edge in &mut block.edges {
            edge.args.extend(needed[edge.target].iter().copied().map(Value::Var));
        }
        rename(&mut block.params, &mut names);
        for inst in &mut block.insts {
            inst.args.iter_mut().for_each(|value| *value = named(*value, &names));
            rename(&mut inst.results, &mut names);
        }
        map_exit_uses(block, |value| named(value, &names));
    }
    function.vars = count;
}

/// For each block, the `wanted` variables that it needs from before it.
pub fn live_in(function: &Function, wanted: impl Fn(Var) -> bool) -> IdVec<BlockId, Vec<Var>> {
    let mut liveness = Liveness::new(function.vars);
    for (id, block) in function.blocks.enumerated() {
        let note_use = |liveness: &mut Liveness<BlockId>, value: Value| {
            if let Some(var) = value.var().filter(|&var| wanted(var)) {
                liveness.note_use(id, var);
            }
        };
        block.params.iter().for_each(|&param| liveness.note_definition(id, param));
        for inst in &block.insts {
            inst.args.iter().for_each(|&arg| note_use(&mut liveness, arg));
            let results = inst.results.iter().filter(|&&var| wanted(var));
            results.for_each(|&var| liveness.note_definition(id, var));
        }
        block.for_each_exit_use(|value| note_use(&mut liveness, value));
    }
    liveness.live_in(&function.predecessors())
}
