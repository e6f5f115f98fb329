//! Uses the value that a cell is known to hold instead of reading it, also where ways meet.

use super::edit::{self, Substitution};
use super::tidy;
use crate::analysis::{Address, Definitions, Ranges};
use crate::id::IdVec;
use crate::ir::{BlockId, Cells, Context, Function, Op, Value, Var};
use crate::tuning::Threshold;

/// Each cell that is remembered may keep a value alive.
const MOST_CELLS: Threshold = Threshold::new(16, 1);
const MOST_WAYS_IN: Threshold = Threshold::new(8, 2);

/// Addresses and their values, the latest last.
type Known = Vec<(Address, Value)>;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if !function.insts().any(|inst| matches!(inst.op, Op::Get { .. } | Op::Set { .. })) {
        return false;
    }
    context.carries_cells = true;
    let vars = function.vars;
    let has_changed = forward_cells(function, context);
    // A parameter is added for every cell that might be wanted.
    if has_changed || function.vars > vars {
        tidy::run(function, context);
    }
    has_changed
}

fn forward_cells(function: &mut Function, context: &Context) -> bool {
    let (ranges, predecessors) = (Ranges::new(function, context), function.predecessors());
    let (mut definitions, mut substitution) =
        (Definitions::empty(function), Substitution::new(function));
    let mut at_ends: IdVec<BlockId, Known> = IdVec::default();
    let mut has_changed = false;
    for (id, ways_in) in predecessors.enumerated() {
        let mut cells = meet(function, id, ways_in, &at_ends, context);
        let (block, mut index) = (&mut function.blocks[id], 0);
        block.insts.retain_mut(|inst| {
            substitution.resolve_all(&mut inst.args);
            definitions.record(inst);
            index += 1;
            let address = || Address::of(inst, ranges.at(id, index - 1)[0], &definitions);
            let learnt = match inst.op {
                Op::Get { .. } => {
                    let address = address();
                    if let Some(&(_, value)) =
                        cells.iter().find(|(known, _)| known.is_same(&address))
                    {
                        substitution.insert(inst.results[0], value);
                        has_changed = true;
                        return false;
                    }
                    (address, Value::Var(inst.results[0]))
                }
                Op::Set { .. } => {
                    let address = address();
                    if cells
                        .iter()
                        .any(|(known, value)| *value == inst.args[1] && known.is_same(&address))
                    {
                        has_changed = true;
                        return false;
                    }
                    cells.retain(|(known, _)| !known.may_be(&address));
                    (address, inst.args[1])
                }
                ref op => {
                    if op.effects().writes != Cells::None {
                        cells.clear();
                    }
                    return true;
                }
            };
            if cells.len() == context.tuning.of(MOST_CELLS) {
                cells.remove(0);
            }
            cells.push(learnt);
            true
        });
        edit::map_exit_uses(block, |value| substitution.resolve(value));
        at_ends.push(cells);
    }
    has_changed
}

/// What is known at the start of a block. A cell that differs by the way in gets a parameter.
fn meet(
    function: &mut Function,
    id: BlockId,
    ways_in: &[BlockId],
    at_ends: &IdVec<BlockId, Known>,
    context: &Context,
) -> Known {
    let Some((&first, others)) = ways_in.split_first() else { return Known::new() };
    if ways_in.len() > context.tuning.of(MOST_WAYS_IN) || ways_in.iter().any(|&from| from >= id) {
        return Known::new();
    }
    let mut cells = Known::new();
    for &(mut address, value) in &at_ends[first] {
        let on_way = |from: BlockId| {
            at_ends[from].iter().find(|(known, _)| known.is_same(&address)).copied()
        };
        let Some(found) = others.iter().map(|&from| on_way(from)).collect::<Option<Known>>() else {
            continue;
        };
        address = found.iter().fold(address, |all, (one, _)| all.joined(one));
        if found.iter().all(|&(_, other)| other == value) {
            cells.push((address, value));
        } else if address.is_constant() {
            let param = function.new_var();
            let args = std::iter::once(value).chain(found.into_iter().map(|(_, other)| other));
            add_param(function, id, param, ways_in.iter().copied().zip(args));
            cells.push((address, Value::Var(param)));
        }
    }
    cells
}

fn add_param(
    function: &mut Function,
    id: BlockId,
    param: Var,
    args: impl Iterator<Item = (BlockId, Value)>,
) {
    let position = function.blocks[id].params.len();
    function.blocks[id].params.push(param);
    for (from, arg) in args {
        let lacking = function.blocks[from]
            .edges
            .iter_mut()
            .filter(|edge| edge.target == id && edge.args.len() == position);
        lacking.for_each(|edge| edge.args.push(arg));
    }
}
