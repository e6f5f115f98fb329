//! What the stack checker knows at each instruction.

use std::collections::BTreeMap;

use ws_syntax::check::{self, Effects, Items, Reach};
use ws_syntax::syntax::Parsed;

/// Answers by the index of an instruction.
#[derive(Default)]
pub struct Stack {
    depths: Vec<Option<i64>>,
    items: Items,
    gaps: BTreeMap<usize, String>,
}

impl Stack {
    pub(super) fn new(parsed: &Parsed, reach: &Reach, effects: &Effects) -> Self {
        let items = Items::new(parsed, reach, effects).unwrap_or_default();
        let depth = |index| {
            if items.covers(index) { items.depth_after(index) } else { effects.depth_after(index) }
        };
        let depths = (0..parsed.instructions.len()).map(depth).collect();
        let mut gaps = check::gaps(parsed, reach, effects);
        gaps.extend(check::near_misses(parsed, reach));
        Self { depths, items, gaps }
    }

    /// Such as `depth 3 [row _ count]`, as far as either is known after an instruction. The depth
    /// counts from its subroutine's first argument.
    pub fn after(&self, index: usize) -> Option<String> {
        let depth = self.depths.get(index)?.map(|depth| format!("depth {depth}"));
        match (depth, self.items.picture_after(index)) {
            (Some(depth), Some(picture)) => Some(format!("{depth} {picture}")),
            (depth, picture) => depth.or(picture),
        }
    }

    /// The names of the top items before an instruction, the top first, as they are written.
    pub fn names_before(&self, index: usize) -> impl Iterator<Item = Option<&str>> {
        self.items.names_before(index)
    }

    /// Whether an item has this name anywhere.
    pub fn has_name(&self, name: &str) -> bool {
        self.items.has_name(name)
    }

    /// If the check of an effect ends at an instruction, or cannot start there, words that say so and why.
    pub fn gap(&self, index: usize) -> Option<&str> {
        self.gaps.get(&index).map(String::as_str)
    }
}
