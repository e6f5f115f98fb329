//! Which variables are still needed where. It holds outside SSA too.

use crate::ir::{BlockId, Function, Value, Var};

/// For each block, the `wanted` variables that it needs from before it, in rising order.
/// Its own parameters are not among them.
pub fn live_in(function: &Function, wanted: impl Fn(Var) -> bool) -> Vec<Vec<Var>> {
    // For each variable, the blocks that define it, and those that use it before that.
    let mut defined: Vec<(Var, BlockId)> = Vec::new();
    let mut exposed: Vec<(Var, BlockId)> = Vec::new();
    let mut last_defined_in = vec![BlockId::MAX; function.vars];
    for (id, block) in function.blocks.iter().enumerate() {
        let mut note_use = |value: Value, last_defined_in: &[BlockId]| {
            if let Value::Var(var) = value
                && last_defined_in[var.index()] != id
                && wanted(var)
            {
                exposed.push((var, id));
            }
        };
        let mut define = |vars: &[Var], last_defined_in: &mut [BlockId]| {
            for &var in vars {
                last_defined_in[var.index()] = id;
                defined.extend(wanted(var).then_some((var, id)));
            }
        };
        define(&block.params, &mut last_defined_in);
        for inst in &block.insts {
            for &value in &inst.args {
                note_use(value, &last_defined_in);
            }
            define(&inst.results, &mut last_defined_in);
        }
        block.for_each_exit_use(|value| note_use(value, &last_defined_in));
    }
    let mut live: Vec<Vec<Var>> = vec![Vec::new(); function.blocks.len()];
    if exposed.is_empty() {
        return live;
    }
    defined.sort_unstable();
    exposed.sort_unstable();
    let predecessors = function.predecessors();
    let mut pending = Vec::new();
    for (var, user) in exposed {
        pending.push(user);
        while let Some(block) = pending.pop() {
            if live[block].last() != Some(&var) {
                live[block].push(var);
                let passes_it_on =
                    |&&earlier: &&BlockId| defined.binary_search(&(var, earlier)).is_err();
                pending.extend(predecessors[block].iter().filter(passes_it_on));
            }
        }
    }
    live
}
