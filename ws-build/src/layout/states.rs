//! Chooses the blocks of a part that are arms of `loop { match pc }`, as few as can be.
//!
//! LLVM does not thread jumps through that `match`, so a state costs an indirect jump and hides a
//! loop. A block is one where another part leads to it, where the flow is not structured, and
//! where the nesting would be too deep.

use super::Registers;
use super::assemble::assemble;
use super::forest::Forest;
use super::nest::{self, Place};
use super::parts::Cut;
use crate::ir::Function;

/// Each new state can force others. After this many rounds, every join becomes one.
const MOST_ROUNDS: usize = 12;

pub fn arrange(
    cut: &Cut,
    part: usize,
    registers: &Registers,
    is_resumable: bool,
    keeps_labels: bool,
) -> (Function, Vec<Place>) {
    let mut forest = Forest::new(cut, &cut.parts[part], keeps_labels);
    let mut round = 0;
    loop {
        forest.grow();
        let mut forced = forest.irreducible();
        if forced.is_empty() {
            let (code, origins) = assemble(cut, part, &forest, registers, is_resumable);
            let (places, too_deep) = nest::build(&code, registers, round > MOST_ROUNDS / 2);
            forced.extend(
                too_deep
                    .into_iter()
                    .filter_map(|id| origins[id])
                    .filter(|&block| !forest.is_state[block]),
            );
            if forced.is_empty() {
                return (code, places);
            }
        }
        round += 1;
        if round > MOST_ROUNDS {
            forced.extend(
                (0..forest.blocks.len()).filter(|&block| forest.predecessors[block].len() > 1),
            );
        }
        forced.into_iter().for_each(|block| forest.is_state[block] = true);
    }
}
