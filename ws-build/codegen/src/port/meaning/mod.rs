//! What a value is for: what the source calls it, or else what its uses show. Nothing here can
//! change what a port does.

mod characters;
mod remarks;
mod roles;

use std::collections::{BTreeSet, HashMap};

use ws_syntax::Unit;

pub use remarks::Remarks;

use super::simplify::Draft;
use crate::ir::Var;

/// A reason to give a variable some name. The earlier are the better.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hint {
    /// It is an argument in `( a b -- c )`.
    Argument(String),
    /// It stands for a cell that has a name.
    Cell(String),
    /// It is a result in its own function's picture.
    Returned(String),
    /// It is a result in a callee's.
    Result(String),
    /// It was read from a cell that has a name.
    Loaded(String),
    /// It is passed as an argument of that name.
    Passed(String),
    /// The address of characters.
    Text,
    Character,
    /// It goes up by one in a loop.
    Counter,
    /// It goes down by one in a loop.
    Countdown,
    Address,
    /// It is added to a constant address.
    Index,
    Input,
    /// It is an address to which something is added.
    Base,
    /// What made it: `sum`, `remainder`, and so on.
    Made(&'static str),
    /// It stands for the cell at this address, or was read from that.
    Numbered(i64),
}

/// The hints for the variables of a function.
#[derive(Clone, Default)]
pub struct Hints(HashMap<Var, BTreeSet<Hint>>);

impl Hints {
    pub fn offer(&mut self, var: Var, hint: Hint) {
        self.0.entry(var).or_default().insert(hint);
    }

    /// The best first.
    pub fn of(&self, var: Var) -> impl Iterator<Item = &Hint> {
        self.0.get(&var).into_iter().flatten()
    }

    pub fn is_character(&self, var: Var) -> bool {
        self.0.get(&var).is_some_and(|hints| hints.contains(&Hint::Character))
    }

    pub fn has_characters(&self) -> bool {
        self.0.keys().any(|&var| self.is_character(var))
    }

    /// Gives one variable the hints of another too.
    pub fn share(&mut self, from: Var, to: Var) {
        let hints: Vec<Hint> = self.of(from).cloned().collect();
        self.0.entry(to).or_default().extend(hints);
    }

    /// The same, after variables have been merged.
    pub fn renamed(&self, name: impl Fn(Var) -> Var) -> Self {
        let mut renamed = Self::default();
        for (&var, hints) in &self.0 {
            renamed.0.entry(name(var)).or_default().extend(hints.iter().cloned());
        }
        renamed
    }
}

/// Adds the hints that the code gives, and spells the constants that are characters as such.
pub fn find_roles(draft: &mut Draft, unit: &Unit) {
    characters::find(draft);
    roles::find(draft, unit);
}
