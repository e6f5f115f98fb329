//! Where a run stands, as data for a client that draws it.

use ws_engine::{BigInt, Stepper};

use super::names::Names;
use crate::source_map::SourceMap;

/// A run between two instructions. Each list may be only the start of a longer one.
pub struct Overview {
    /// The index of the next instruction.
    pub index: usize,
    /// How many instructions have run.
    pub steps: u64,
    /// Whether the last of them ended the program.
    pub has_ended: bool,
    /// Why the next one cannot run.
    pub failure: Option<String>,
    /// How many items the stack holds.
    pub height: usize,
    /// The top of the stack first.
    pub items: Vec<BigInt>,
    /// For each of those, what the current subroutine calls it, if anything.
    pub item_names: Vec<Option<String>>,
    /// How many calls are open.
    pub depth: usize,
    /// The innermost first: what it has called, and the index of the `call`.
    pub calls: Vec<(String, usize)>,
    /// How many cells are not 0.
    pub cell_count: usize,
    /// Those, by rising address.
    pub cells: Vec<Cell>,
}

/// A cell of the heap.
pub struct Cell {
    /// Its address.
    pub address: BigInt,
    /// Such as `TABLE + 2`, if it is reserved.
    pub name: Option<String>,
    /// Its value.
    pub value: BigInt,
}

impl Overview {
    pub(super) fn of(run: &Stepper, code: &SourceMap, names: &Names, most: usize) -> Self {
        let (cell_count, addresses) = run.used_cells(most);
        let call = |index: usize| {
            (code.callee(index).map(|label| code.full_name(label)).unwrap_or_default(), index)
        };
        let cell = |address: BigInt| Cell {
            name: names.of_cell(&address),
            value: run.cell(&address),
            address,
        };
        Self {
            index: run.index(),
            steps: run.steps(),
            has_ended: run.has_ended(),
            failure: None,
            height: run.height(),
            items: (0..most).map_while(|depth| run.item(depth)).collect(),
            item_names: names.of_items(run).take(most).collect(),
            depth: run.depth(),
            calls: (0..most).map_while(|outward| run.open_call(outward)).map(call).collect(),
            cell_count,
            cells: addresses.into_iter().map(cell).collect(),
        }
    }
}
