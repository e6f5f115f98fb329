//! What can be reached, and what is wrong with it. Every fault is collected, not just the first.

mod certain;
mod damage;
mod dialect;
mod ending;
mod labels;
mod program;
mod reach;

use crate::options::Options;
use crate::report::{Diagnostic, Outcome, Severity, first_few};
use crate::source::Source;
use crate::syntax::{Ending, LabelId, Listing};
pub use program::Program;
use reach::Reach;

/// A program that can be translated.
pub struct Checked {
    pub listing: Listing,
    /// For each label, the index of the instruction that defines it.
    pub definitions: Vec<Option<usize>>,
    /// Each export's name, as it was given, and its label.
    pub exports: Vec<(String, LabelId)>,
}

/// Everything that the checks look at.
struct Checker<'a> {
    listing: &'a Listing,
    source: &'a Source,
    options: &'a Options,
    reach: &'a Reach,
}

/// Reads a program, and checks it in full.
pub fn program(source: &Source, options: &Options) -> Outcome<Program> {
    match crate::syntax::read(source.text(), source.syntax(options)) {
        Some(listing) => whole(listing, source, options).map(Program::Whitespace),
        None => dialect::read(source, options).map(Program::Hodin),
    }
}

fn whole(listing: Listing, source: &Source, options: &Options) -> Outcome<Checked> {
    let reach = Reach::new(&listing, &options.exports);
    let checker = Checker { listing: &listing, source, options, reach: &reach };
    let mut diagnostics = checker.unreadable();
    if diagnostics.is_empty() {
        diagnostics.extend(checker.unknown_exports());
        diagnostics.extend(checker.undefined_labels());
        diagnostics.extend(checker.reachable_ending());
        diagnostics.extend(checker.repeated_labels());
        diagnostics.extend(checker.certain_failures());
    }
    let diagnostics = checker.with_likely_cause(diagnostics);
    let Reach { definitions, exports, .. } = reach;
    Outcome::unless_failed(Checked { listing, definitions, exports }, diagnostics)
}

/// Checks only that the text could be read to its end, which is all that converting needs.
pub fn text(listing: &Listing, source: &Source, options: &Options) -> Vec<Diagnostic> {
    let reach = Reach::new(listing, &options.exports);
    let checker = Checker { listing, source, options, reach: &reach };
    let mut diagnostics = checker.unreadable();
    if diagnostics.is_empty() {
        diagnostics.extend(checker.unread_rest());
    }
    checker.with_likely_cause(diagnostics)
}

impl Checker<'_> {
    /// The faults that leave nothing worth checking further.
    fn unreadable(&self) -> Vec<Diagnostic> {
        let Listing { instructions, mistakes, ending, syntax, .. } = self.listing;
        if !mistakes.is_empty() || !instructions.is_empty() {
            return first_few(mistakes.iter(), |mistake| {
                Diagnostic::error("syntax", &mistake.message)
                    .at(self.source, *syntax, mistake.span.clone())
                    .help(&mistake.help)
            });
        }
        vec![match ending {
            Ending::Clean => Diagnostic::empty_program(self.source),
            _ => self.malformed(Severity::Error),
        }]
    }

    /// The severity of a fault that `lenient` leaves to the run.
    fn strictness(&self) -> Severity {
        if self.options.lenient { Severity::Warning } else { Severity::Error }
    }

    /// Marks an instruction, and says in words what led up to it.
    fn at(&self, diagnostic: Diagnostic, index: usize) -> Diagnostic {
        const RECENT: usize = 4;
        let listing = self.listing;
        let marked = diagnostic.at(self.source, listing.syntax, listing.span(index));
        let marked = marked.label(listing.words(index));
        let recent: Vec<String> = (index.saturating_sub(RECENT)..index)
            .map(|earlier| format!("`{}`", listing.words(earlier)))
            .collect();
        if recent.is_empty() { marked } else { marked.note(format!("after {}", recent.join(", "))) }
    }

    fn place(&self, index: usize) -> String {
        let position = self.source.position(self.listing.span(index).start);
        format!("{}:{}:{}", self.source.name(), position.line, position.column)
    }
}
