//! Labels that are undefined, defined twice or wrongly exported.

use std::collections::HashSet;

use super::Checker;
use crate::options::Syntax;
use crate::report::{Diagnostic, Severity, first_few};
use crate::syntax::{Ending, Label, Opcode, Written, routines, spelled_out};
use crate::text::{nearest, shortened};

/// Finding a near label looks at all of them, so only this many errors get a suggestion.
const MOST_SUGGESTIONS: usize = 20;
const MOST_LISTED: usize = 40;

impl Checker<'_> {
    /// One diagnostic for each label, at its first use. A subroutine that declares its effect counts
    /// wherever it stands, and for an editor all code does. A library's user may define them all.
    pub(super) fn undefined_labels(&self, is_library: bool) -> Vec<Diagnostic> {
        let (mut seen, certain) = (HashSet::new(), self.certain_undefined());
        let mut diagnostics = Vec::new();
        let is_declared =
            self.reach.flood(self.parsed, self.parsed.declarations.keys().copied(), true);
        let instructions = self.parsed.instructions.iter().enumerate();
        let unreachable =
            instructions.filter(|&(index, _)| self.options.is_editing || is_declared[index]);
        for (index, instruction) in self.reach.instructions(self.parsed).chain(unreachable) {
            let Some(label) =
                self.lacking(instruction).filter(|_| seen.insert(instruction.target()))
            else {
                continue;
            };
            let is_fatal = self.reach.reachable[index] && !is_library;
            let severity = if is_fatal { self.strictness() } else { Severity::Warning };
            let mut error = self.undefined(severity, index, label, diagnostics.len());
            if severity == Severity::Error && certain != Some(index) && !self.is_import(label) {
                error = error.help("a run may never get here; `--lenient` or `lenient = true` makes it fail only if it does");
            }
            diagnostics.push(error);
        }
        diagnostics
    }

    /// A conversion keeps an undefined label, which another implementation may refuse.
    pub(super) fn labels_to_write(&self) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        let instructions = self
            .parsed
            .instructions
            .iter()
            .enumerate()
            .filter(|_| self.parsed.syntax == Syntax::Asm);
        let lacking = instructions.filter_map(|(index, one)| Some((index, self.lacking(one)?)));
        let lacking = lacking.filter(|&(_, label)| !self.is_import(label) && seen.insert(label));
        first_few(lacking, |(index, label)| self.undefined(Severity::Warning, index, label, 0))
    }

    /// The label that an instruction goes to, if it is undefined and no mistake explains that.
    fn lacking(&self, instruction: &Written) -> Option<&Label> {
        let label = self
            .parsed
            .labels
            .get(instruction.target().filter(|_| self.reach.lacks_target(instruction))?);
        let excused = &self.parsed.excused.names;
        (excused.is_empty() || label.written_name().is_none_or(|name| !excused.contains(&name)))
            .then_some(label)
    }

    fn undefined(
        &self,
        severity: Severity,
        index: usize,
        label: &Label,
        earlier: usize,
    ) -> Diagnostic {
        let error = Diagnostic::new(
            severity,
            "undefined-label",
            format!("undefined label `{}`", label.words()),
        );
        let error = self.with_early_stop(self.at(error, index));
        if self.is_import(label) {
            return error.help("an import can only be called: write `call` and then `ret`");
        }
        if earlier >= MOST_SUGGESTIONS {
            return error;
        }
        let name = label.name().filter(|_| self.parsed.syntax == Syntax::Asm).unwrap_or_default();
        if let Some((_, file)) = routines().find(|&(routine, _)| routine == name) {
            return self
                .with_suggestion(error, label)
                .help(format!("`include \"{file}\"` defines it"));
        }
        // A routine that nothing calls is not among the program's labels.
        let near = nearest(&name, routines().map(|(routine, _)| routine))
            .filter(|near| 4 * strsim::osa_distance(near, &name) <= name.len());
        match routines().find(|&(routine, _)| Some(routine) == near) {
            Some((routine, file)) if self.nearest(label, self.defined_labels()).is_none() => {
                error.help(format!("did you mean `{routine}`, of `{file}`?"))
            }
            _ => self.with_suggestion(error, label),
        }
    }

    /// The jump to an undefined label that every run gets to, unless it fails sooner.
    fn certain_undefined(&self) -> Option<usize> {
        let (mut index, mut returns) = (0, Vec::new());
        for _ in 0..2 * self.parsed.instructions.len() {
            let instruction = self.parsed.instructions.get(index)?;
            index = match (instruction.opcode, self.reach.target(instruction)) {
                (Opcode::JumpIfZero | Opcode::JumpIfNegative | Opcode::Exit, _) => return None,
                _ if self.reach.lacks_target(instruction) => return Some(index),
                (Opcode::Return, _) => returns.pop()?,
                (opcode, target) => {
                    returns
                        .extend((opcode == Opcode::Call && target.is_some()).then_some(index + 1));
                    target.unwrap_or(index + 1)
                }
            };
        }
        None
    }

    pub(super) fn repeated_labels(&self) -> Vec<Diagnostic> {
        let instructions = self.parsed.instructions.iter().enumerate();
        let repeats = instructions.filter_map(|(index, instruction)| {
            let label = instruction.defined()?;
            let first = self.reach.definitions[label].filter(|&first| first != index)?;
            Some((self.parsed.labels.get(label), first, index))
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
        definitions.filter_map(|(label, found)| found.map(|_| self.parsed.labels.get(label)))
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
        let Ending::UnknownOpcode(letters) = &self.parsed.ending else { return error };
        let (opcode, place) = (spelled_out(letters), self.place(self.parsed.instructions.len()));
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
            Some(near) => {
                error.help(format!("did you mean `{}`?", near.words())).suggesting(near.words())
            }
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
        let is_typed = self.parsed.syntax == Syntax::Asm || name.len() > 1;
        is_typed.then(|| shortened(&name).to_ascii_lowercase())
    }
}
