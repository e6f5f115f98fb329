//! Restores SSA after blocks have been copied with the names of their variables.

use super::map_exit_uses;
use crate::analysis::live_in;
use crate::ir::{Function, Value, Var};

/// Gives each definition a name of its own, and each block a parameter for each such variable that
/// it needs. Tidying drops the parameters that only ever get one value.
pub fn repair(function: &mut Function) {
    function.sort();
    let mut definitions = vec![0_u32; function.vars];
    for var in function.blocks.iter().flat_map(|block| block.definitions()) {
        definitions[var.index()] += 1;
    }
    let is_shared = |var: Var| definitions[var.index()] > 1;
    let needed = live_in(function, is_shared);
    let mut names: Vec<Var> = (0..function.vars).map(Var::new).collect();
    let named = |value: Value, names: &[Var]| {
        value.var().map_or(value, |var| Value::Var(names[var.index()]))
    };
    let mut count = function.vars;
    let mut rename = |vars: &mut [Var], names: &mut [Var]| {
        for var in vars.iter_mut().filter(|var| is_shared(**var)) {
            names[var.index()] = Var::new(count);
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
