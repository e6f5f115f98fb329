//! In a program with no computed address, makes a variable of each cell that carries nothing from
//! one function to another. The others will be fields.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use num_bigint::BigInt;

use super::Draft;
use crate::analysis::{CallGraph, Liveness};
use crate::id::{Id, IdVec};
use crate::ir::{BlockId, Constants, Function, Inst, Module, Op, Value, Var};
use crate::passes::edit;
use crate::port::meaning::Hint;

/// The work for a function is at most its size times its cells. Past this, they stay fields.
const MOST_WORK: usize = 1 << 21;

/// Each cell with its name in assembly, unless the program computes an address.
pub fn fields(module: &Module) -> Option<BTreeMap<BigInt, Option<String>>> {
    let constants = &module.context.constants;
    let names: HashMap<usize, &str> = constants.names().collect();
    let mut cells = BTreeMap::new();
    for inst in module.functions.iter().flat_map(Function::insts).filter(|inst| is_access(inst)) {
        let name: &mut Option<String> = cells.entry(address(inst, constants)?).or_default();
        if let (None, Value::Large(index)) = (&name, inst.args[0]) {
            *name = names.get(&index).map(|&name| name.to_owned());
        }
    }
    Some(cells)
}

fn is_access(inst: &Inst) -> bool {
    matches!(inst.op, Op::Get { .. } | Op::Set { .. })
}

fn address(inst: &Inst, constants: &Constants) -> Option<BigInt> {
    constants
        .number(*inst.args.first().filter(|_| is_access(inst))?)
        .map(|found| found.into_owned())
}

/// Says whether it made any variable. The caller of an export may look at every cell.
pub fn run(draft: &mut Draft) -> bool {
    let Some(cells) = fields(&draft.module).filter(|_| draft.module.roots.len() == 1) else {
        return false;
    };
    let (calls, Module { functions, roots, context }) =
        (CallGraph::new(&draft.module), &mut draft.module);
    let constants = &context.constants;
    let uses = functions.map(|function| Uses::new(function, constants));
    let mut users: BTreeMap<&BigInt, usize> = BTreeMap::new();
    uses.iter()
        .flat_map(|uses| uses.cells.keys())
        .for_each(|cell| *users.entry(cell).or_default() += 1);

    let reads = functions.iter().flat_map(Function::insts).filter(|inst| !inst.results.is_empty());
    let read: BTreeSet<BigInt> = reads.filter_map(|inst| address(inst, constants)).collect();
    let mut shared: BTreeSet<&BigInt> = BTreeSet::new();
    for (id, uses) in uses.enumerated() {
        for (cell, &var) in &uses.cells {
            // The start finds every cell at 0, and runs once.
            let is_carried_in = uses.is_live_at_entry[var] && id != roots[0];
            let callee_may_write = users[cell] > 1 || calls.is_recursive(id);
            if (uses.is_too_large && read.contains(cell))
                || is_carried_in
                || (uses.outlives_call[var] && callee_may_write)
            {
                shared.insert(cell);
            }
        }
    }
    for (id, function) in functions.enumerated_mut() {
        let own = uses[id].cells.keys().filter(|cell| !shared.contains(cell));
        let vars: BTreeMap<&BigInt, Var> = own.map(|cell| (cell, function.new_var())).collect();
        promote(function, &vars, constants, |cell, stored| {
            let numbered = || u32::try_from(cell).ok().map(|at| Hint::Numbered(at.into()));
            if let Some(hint) = cells[cell].clone().map(Hint::Cell).or_else(numbered) {
                draft.hints[id].offer(stored, hint);
            }
        });
    }
    shared.len() < cells.len()
}

/// `on_store` is told of each variable that was stored in one of the cells.
fn promote(
    function: &mut Function,
    vars: &BTreeMap<&BigInt, Var>,
    constants: &Constants,
    mut on_store: impl FnMut(&BigInt, Var),
) {
    if vars.is_empty() {
        return;
    }
    for inst in function.blocks.iter_mut().flat_map(|block| &mut block.insts) {
        let Some((cell, &var)) =
            address(inst, constants).and_then(|cell| vars.get_key_value(&cell))
        else {
            continue;
        };
        *inst = if let Op::Get { .. } = inst.op {
            Inst::copy(inst.results[0], Value::Var(var))
        } else {
            inst.args[1].var().into_iter().for_each(|stored| on_store(cell, stored));
            Inst::copy(var, inst.args[1])
        };
    }
    let zeros = vars.values().map(|&var| Inst::copy(var, Value::ZERO));
    function.blocks[BlockId::ENTRY].insts.splice(..0, zeros);
    edit::repair(function);
}

/// What one function does with cells. Each is numbered like a variable, for [`Liveness`].
struct Uses {
    cells: BTreeMap<BigInt, Var>,
    is_too_large: bool,
    /// It may be read before the function has written it.
    is_live_at_entry: IdVec<Var, bool>,
    /// It may be read after a call, with no write between.
    outlives_call: IdVec<Var, bool>,
}

impl Uses {
    fn new(function: &Function, constants: &Constants) -> Self {
        let mut cells = BTreeMap::new();
        for cell in function.insts().filter_map(|inst| address(inst, constants)) {
            let next = Var::new(cells.len());
            cells.entry(cell).or_insert(next);
        }
        let calls = function.insts().filter(|inst| inst.op.callee().is_some()).count();
        let mut uses = Self {
            is_too_large: cells.len() * (function.blocks.len() + calls) > MOST_WORK,
            is_live_at_entry: IdVec::filled(false, cells.len()),
            outlives_call: IdVec::filled(false, cells.len()),
            cells,
        };
        if !uses.is_too_large {
            uses.follow(function, constants);
        }
        uses
    }

    fn follow(&mut self, function: &Function, constants: &Constants) {
        let cell_of = |inst: &Inst| address(inst, constants).map(|cell| self.cells[&cell]);
        let mut liveness = Liveness::new(self.cells.len());
        for (id, block) in function.blocks.enumerated() {
            for inst in &block.insts {
                match (cell_of(inst), &inst.op) {
                    (Some(cell), Op::Get { .. }) => liveness.note_use(id, cell),
                    (Some(cell), _) => liveness.note_definition(id, cell),
                    (None, _) => {}
                }
            }
        }
        let live_in = liveness.live_in(&function.predecessors());
        live_in[BlockId::ENTRY].iter().for_each(|&cell| self.is_live_at_entry[cell] = true);
        for block in function.blocks.iter().filter(|block| block.callees().next().is_some()) {
            let mut live: BTreeSet<Var> =
                block.targets().flat_map(|next| &live_in[next]).copied().collect();
            for inst in block.insts.iter().rev() {
                match (cell_of(inst), &inst.op) {
                    (Some(cell), Op::Get { .. }) => _ = live.insert(cell),
                    (Some(cell), _) => _ = live.remove(&cell),
                    (None, Op::Call { .. }) => {
                        live.iter().for_each(|&cell| self.outlives_call[cell] = true);
                    }
                    (None, _) => {}
                }
            }
        }
    }
}
