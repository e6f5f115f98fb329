//! Holds the exports of a program against what a host declares of them.

use super::{Effect, Effects, Reach};
use crate::Unit;
use crate::report::Diagnostic;
use crate::text::counted;

/// A function that a host has declared for an export.
pub struct Signature<'a> {
    /// What the host calls it.
    pub name: &'a str,
    /// The export.
    pub label: &'a str,
    /// How many items the host passes.
    pub arguments: usize,
    /// How many it expects.
    pub results: usize,
}

impl Unit<'_> {
    /// An error for each subroutine that is known to take or leave another number of items.
    pub fn disagreements<'a>(
        &self,
        declared: impl Iterator<Item = Signature<'a>>,
    ) -> Vec<Diagnostic> {
        let Some(parsed) = &self.parsed else { return Vec::new() };
        let reach = Reach::new(parsed, &self.options.exports);
        let effects = Effects::new(parsed, &reach, reach.exported());
        let disagreement = |signature: Signature| {
            let export = self.code.exports.iter().find(|export| export.name == signature.label)?;
            signature.against(effects.at(export.start as usize)?)
        };
        declared.filter_map(disagreement).collect()
    }
}

impl Signature<'_> {
    fn against(&self, effect: Effect) -> Option<Diagnostic> {
        let (arguments, results) = (self.arguments as i64, self.results as i64);
        // Items that the subroutine never touches come back as they went in.
        let untouched = arguments - effect.arguments;
        if untouched >= 0 && effect.results.is_none_or(|left| left + untouched == results) {
            return None;
        }
        let message = format!(
            "`{}` is declared with {} and {}, but the subroutine takes {} and {}",
            self.name,
            counted(arguments, "argument"),
            counted(results, "result"),
            counted(effect.arguments, "item"),
            effect.results.map_or("never returns".to_owned(), |count| format!("leaves {count}")),
        );
        Some(Diagnostic::error("signature", message).naming(self.label))
    }
}
