//! Which instructions read a number. The page ends an unfinished line of input for those.

use ws_tools::Unit;
use ws_tools::outline::Opcode;

/// Their indices, in order.
pub struct Reads(Vec<usize>);

impl Reads {
    pub fn of(unit: &Unit) -> Self {
        let instructions = unit.parsed.iter().flat_map(|parsed| &parsed.instructions).enumerate();
        let reads = instructions.filter(|(_, one)| one.opcode == Opcode::ReadNumber);
        Self(reads.map(|(index, _)| index).collect())
    }

    pub fn is_of_number(&self, index: usize) -> bool {
        self.0.binary_search(&index).is_ok()
    }
}
