//! Where labels are defined, and which instructions can be reached. Values play no part.

use std::cell::OnceCell;

use crate::id::IdVec;
use crate::syntax::{Ending, LabelId, Opcode, Parsed, Written};

/// What the jumps and calls of a program lead to.
pub struct Reach {
    /// For each label, its first definition.
    pub definitions: IdVec<LabelId, Option<usize>>,
    /// The exports that are defined.
    pub exports: Vec<(String, LabelId)>,
    /// For each instruction, and then for the ending.
    pub reachable: Vec<bool>,
    /// Kept here, as both the warnings and the search for damage ask for them.
    pub(super) greatest_depths: OnceCell<Vec<Option<i64>>>,
}

impl Reach {
    /// Follows them from the start, and from each export.
    pub fn new(parsed: &Parsed, export_names: &[String]) -> Self {
        let instructions = &parsed.instructions;
        let mut definitions = parsed.labels.table(None);
        for (index, instruction) in instructions.iter().enumerate() {
            if let Some(label) = instruction.defined() {
                definitions[label].get_or_insert(index);
            }
        }
        let mut exports: Vec<(String, LabelId)> = Vec::new();
        for name in export_names {
            if let Some(label) = parsed.labels.named(name)
                && definitions[label].is_some()
                && exports.iter().all(|(earlier, _)| earlier != name)
            {
                exports.push((name.clone(), label));
            }
        }
        let mut reach =
            Self { definitions, exports, reachable: Vec::new(), greatest_depths: OnceCell::new() };
        reach.reachable = reach.flood(parsed, reach.exported().chain([0]), true);
        reach
    }

    /// For each instruction, and then for the ending, whether a path from the starts leads there.
    pub(super) fn flood(
        &self,
        parsed: &Parsed,
        starts: impl Iterator<Item = usize>,
        enters_calls: bool,
    ) -> Vec<bool> {
        let mut reached = vec![false; parsed.instructions.len() + 1];
        let mut pending: Vec<usize> = starts.collect();
        while let Some(index) = pending.pop() {
            let is_new = !std::mem::replace(&mut reached[index], true);
            if let Some(instruction) = parsed.instructions.get(index).filter(|_| is_new) {
                let is_followed = enters_calls || instruction.opcode != Opcode::Call;
                pending.extend(self.target(instruction).filter(|_| is_followed));
                pending.extend(instruction.opcode.continues().then_some(index + 1));
            }
        }
        reached
    }

    /// The index of each export's definition.
    pub fn exported(&self) -> impl Iterator<Item = usize> {
        self.exports.iter().filter_map(|&(_, label)| self.definitions[label])
    }

    /// The index that an instruction jumps to or calls.
    pub fn target(&self, instruction: &Written) -> Option<usize> {
        self.definitions[instruction.target()?]
    }

    /// The index of each `call` whose label is defined, with that of its callee.
    pub fn calls(&self, parsed: &Parsed) -> impl Iterator<Item = (usize, usize)> {
        let calls =
            parsed.instructions.iter().enumerate().filter(|(_, one)| one.opcode == Opcode::Call);
        calls.filter_map(|(index, call)| Some((index, self.target(call)?)))
    }

    pub(crate) fn lacks_target(&self, instruction: &Written) -> bool {
        instruction.target().is_some_and(|label| self.definitions[label].is_none())
    }

    /// Whether a run can get past the last instruction.
    pub(super) fn reaches_ending(&self) -> bool {
        self.reachable.last() == Some(&true)
    }

    /// Whether a run can get to where the text could not be read any further.
    pub fn is_cut_short(&self, parsed: &Parsed) -> bool {
        self.reaches_ending() && !matches!(parsed.ending, Ending::Clean)
    }

    /// The same, or to a label that is not defined.
    pub(super) fn has_loose_end(&self, parsed: &Parsed) -> bool {
        self.is_cut_short(parsed)
            || self.instructions(parsed).any(|(_, one)| self.lacks_target(one))
    }

    /// The instructions that can be reached, with their indices.
    pub fn instructions<'a>(
        &self,
        parsed: &'a Parsed,
    ) -> impl Iterator<Item = (usize, &'a Written)> {
        parsed.instructions.iter().enumerate().filter(|&(index, _)| self.reachable[index])
    }
}
