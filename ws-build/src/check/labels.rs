//! Labels that are undefined, defined twice or wrongly exported.

use std::collections::HashSet;

use super::Checker;
use crate::options::Syntax;
use crate::report::{Diagnostic, first_few};
use crate::syntax::{Ending, Label, Opcode, spelled_out};
use crate::text::shortened;

/// Finding a near label looks at all of them, so only this many errors get a suggestion.
const MOST_SUGGESTIONS: usize = 20;
const MOST_LISTED: usize = 40;

impl Checker<'_> {
    /// One diagnostic for each label, at its first use.
    pub(super) fn undefined_labels(&self) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        let mut diagnostics = Vec::new();
        for (index, instruction) in self.reach.instructions(self.listing) {
            let lacking = instruction.target().filter(|_| self.reach.lacks_target(instruction));
            let Some(label) = lacking.filter(|&label| seen.insert(label)) else { continue };
            let label = self.listing.labels.get(label);
            let message = format!("undefined label `{}`", label.words());
            let error = Diagnostic::new(self.strictness(), "undefined-label", message);
            let error = self.with_early_stop(self.at(error, index));
            if self.is_import(label) {
                diagnostics
                    .push(error.help("an import can only be called: write `call` and then `ret`"));
                continue;
            }
            let suggests = diagnostics.len() < MOST_SUGGESTIONS;
            diagnostics.push(if suggests { self.with_suggestion(error, label) } else { error });
        }
        diagnostics
    }

    pub(super) fn repeated_labels(&self) -> Vec<Diagnostic> {
        let instructions = self.listing.instructions.iter().enumerate();
        let repeats = instructions.filter_map(|(index, instruction)| {
            let label = instruction.label().filter(|_| instruction.opcode == Opcode::Label)?;
            let first = self.reach.definitions[label].filter(|&first| first != index)?;
            Some((self.listing.labels.get(label), first, index))
        });
        first_few(repeats, |(label, first, index)| {
            let message = format!("label `{}` is defined twice", label.words());
            self.at(Diagnostic::warning("repeated-label", message), index)
                .note(format!("the first definition wins; it is at {}", self.place(first)))
        })
    }

    pub(super) fn unknown_exports(&self) -> Vec<Diagnostic> {
        let found = |name: &&String| self.reach.exports.iter().any(|(known, _)| known == *name);
        first_few(self.options.exports.iter().filter(|name| !found(name)), |name| {
            let message = format!("cannot export `{}`: there is no such label", shortened(name));
            let error =
                Diagnostic::error("unknown-export", message).in_file(self.source).naming(name);
            let error = self.with_early_stop(error.note(self.list_of_labels()));
            self.with_suggestion(error, &Label::spelled(name))
        })
    }

    fn defined_labels(&self) -> impl Iterator<Item = &Label> {
        let definitions = self.reach.definitions.enumerated();
        definitions.filter_map(|(label, found)| found.map(|_| self.listing.labels.get(label)))
    }

    fn list_of_labels(&self) -> String {
        let mut labels = self.defined_labels();
        let listed = labels.by_ref().take(MOST_LISTED).map(|label| format!("`{}`", label.words()));
        match (listed.collect::<Vec<_>>().join(", "), labels.count()) {
            (listed, _) if listed.is_empty() => "the program has no labels".to_owned(),
            (listed, 0) => format!("the labels are {listed}"),
            (listed, more) => format!("the labels are {listed} and {more} more"),
        }
    }

    /// A label may be missing only because it was never read.
    fn with_early_stop(&self, error: Diagnostic) -> Diagnostic {
        let Ending::UnknownOpcode(letters) = &self.listing.ending else { return error };
        let (opcode, place) = (spelled_out(letters), self.place(self.listing.instructions.len()));
        error.note(format!("reading stopped at the unknown opcode {opcode}, at {place}"))
    }

    fn with_suggestion(&self, error: Diagnostic, wanted: &Label) -> Diagnostic {
        let significant = |label: &Label| label.letters().trim_start_matches('S').to_owned();
        let digits = significant(wanted);
        if let Some(near) = self.defined_labels().find(|label| significant(label) == digits) {
            let near = near.words();
            return error.help(format!("did you mean `{near}`? it differs only in leading zeros"));
        }
        match self.nearest(wanted, self.defined_labels()) {
            Some(near) => error.help(format!("did you mean `{}`?", near.words())),
            None => error,
        }
    }

    /// The label that `wanted` is most likely a slip for.
    pub(super) fn nearest<'a>(
        &self,
        wanted: &Label,
        labels: impl Iterator<Item = &'a Label>,
    ) -> Option<&'a Label> {
        let typed = self.comparable_name(wanted)?;
        let distances = labels.filter_map(|label| {
            Some((strsim::osa_distance(&self.comparable_name(label)?, &typed), label))
        });
        let (distance, near) = distances.min_by_key(|&(distance, _)| distance)?;
        (distance <= typed.len().div_ceil(3).min(typed.len() - 1)).then_some(near)
    }

    /// A name that a person typed, short enough to compare, in one letter case.
    fn comparable_name(&self, label: &Label) -> Option<String> {
        let name = label.name()?;
        let is_typed = self.listing.syntax == Syntax::Asm || name.len() > 1;
        is_typed.then(|| shortened(&name).to_ascii_lowercase())
    }
}
