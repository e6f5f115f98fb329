//! What can be reached, and what is wrong with it. Every fault is collected, not just the first.

mod certain;
mod damage;
mod dialect;
mod effects;
mod ending;
mod imports;
mod labels;
mod pasted;
mod program;
mod reach;

use std::ops::Range;
use std::path::PathBuf;

use crate::id::IdVec;
use crate::options::{Options, Syntax};
use crate::report::{Diagnostic, Outcome, Severity, first_few};
use crate::source::Source;
use crate::syntax::{self, Ending, LabelId, Listing, Mistake, OriginId};
pub use effects::{Effect, Effects};
pub use program::{Characters, Program};
use reach::Reach;

/// A program that can be translated.
pub struct Checked {
    pub listing: Listing,
    /// For each label, the index of the instruction that defines it.
    pub definitions: IdVec<LabelId, Option<usize>>,
    /// Each export's name, as it was given, and its label.
    pub exports: Vec<(String, LabelId)>,
}

impl Checked {
    pub fn effects(&self) -> Effects {
        let names: Vec<String> = self.exports.iter().map(|(name, _)| name.clone()).collect();
        let reach = Reach::new(&self.listing, &names);
        Effects::new(&self.listing, &reach, reach.exported())
    }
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
    let Some(listing) = read(source, options) else {
        return dialect::read(source, options).map(Program::Hodin);
    };
    let included = included(&listing);
    Outcome { included, ..whole(listing, source, options).map(Box::new).map(Program::Whitespace) }
}

/// Reads a file in the notation that was asked for, or else in that of its extension, unless that
/// is not one of Whitespace's.
pub fn read(source: &Source, options: &Options) -> Option<Listing> {
    let read = |syntax| syntax::read_file(source, syntax, options.max_source);
    match options.syntax {
        Some(syntax) => read(syntax),
        None if source.has_extension("wsa") => read(Syntax::Asm),
        // Raw programs have been given these names too.
        None if source.has_extension("asm") || source.has_extension("wsasm") => {
            let works = |raw: &Listing| {
                source.text().contains('\t')
                    && !damage::looks_broken(raw, &Reach::new(raw, &options.exports))
            };
            read(Syntax::Ws).filter(works).or_else(|| read(Syntax::Asm))
        }
        None => read(Syntax::Ws),
    }
}

pub fn included(listing: &Listing) -> Vec<PathBuf> {
    listing.origins.files.iter().filter_map(Source::path).map(PathBuf::from).collect()
}

fn whole(mut listing: Listing, source: &Source, options: &Options) -> Outcome<Checked> {
    imports::bind(&mut listing, &options.imports);
    let reach = Reach::new(&listing, &options.exports);
    let checker = Checker { listing: &listing, source, options, reach: &reach };
    let mut diagnostics = checker.unreadable();
    if diagnostics.is_empty() {
        diagnostics.extend(checker.doubts());
        diagnostics.extend(checker.unknown_exports());
        diagnostics.extend(checker.wrong_imports());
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
        diagnostics.extend(checker.doubts());
        diagnostics.extend(checker.unread_rest());
    }
    checker.with_likely_cause(diagnostics)
}

impl Checker<'_> {
    /// The faults that leave nothing worth checking further.
    fn unreadable(&self) -> Vec<Diagnostic> {
        let Listing { instructions, mistakes, ending, .. } = self.listing;
        if !mistakes.is_empty() || !instructions.is_empty() {
            return first_few(mistakes.iter(), |mistake| {
                self.about(Severity::Error, "syntax", mistake)
            });
        }
        vec![match ending {
            Ending::Clean => Diagnostic::empty_program(self.source),
            _ => self.malformed(Severity::Error),
        }]
    }

    fn doubts(&self) -> Vec<Diagnostic> {
        first_few(self.listing.doubts.iter(), |doubt| {
            self.about(Severity::Warning, "doubtful", doubt)
        })
    }

    fn about(&self, severity: Severity, code: &'static str, mistake: &Mistake) -> Diagnostic {
        let diagnostic = Diagnostic::new(severity, code, &mistake.message);
        self.mark(diagnostic, mistake.span.clone(), mistake.origin).help(&mistake.help)
    }

    /// Points into the file where the text stands, and says what brought it into the program.
    fn mark(&self, diagnostic: Diagnostic, span: Range<usize>, origin: OriginId) -> Diagnostic {
        const SHOWN: usize = 8;
        let origins = &self.listing.origins;
        let marked = diagnostic.at(origins.source(origin, self.source), self.listing.syntax, span);
        // The outermost step is the one in the user's own code.
        let last = origins.steps(origin).skip(SHOWN).last();
        let steps = origins.steps(origin).take(SHOWN).chain(last);
        steps.fold(marked, |marked, step| {
            marked.note(origins.describe(step, self.source, Source::name))
        })
    }

    /// The severity of a fault that `lenient` leaves to the run.
    fn strictness(&self) -> Severity {
        if self.options.lenient { Severity::Warning } else { Severity::Error }
    }

    /// Marks an instruction, and says in words what led up to it.
    fn at(&self, diagnostic: Diagnostic, index: usize) -> Diagnostic {
        const RECENT: usize = 4;
        let listing = self.listing;
        let marked = self.mark(diagnostic, listing.span(index), listing.origin(index));
        let marked = marked.label(listing.words(index));
        let recent: Vec<String> = (index.saturating_sub(RECENT)..index)
            .map(|earlier| format!("`{}`", listing.words(earlier)))
            .collect();
        if recent.is_empty() { marked } else { marked.note(format!("after {}", recent.join(", "))) }
    }

    fn place(&self, index: usize) -> String {
        let source = self.listing.origins.source(self.listing.origin(index), self.source);
        let position = source.position(self.listing.span(index).start);
        format!("{}:{}:{}", source.name(), position.line, position.column)
    }
}
