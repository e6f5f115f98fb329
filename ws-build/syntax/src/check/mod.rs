//! What can be reached, and what is wrong with it. Every fault is collected, not just the first.

mod appended;
mod certain;
mod damage;
mod dialect;
mod effects;
mod ending;
mod imports;
mod items;
mod labels;
mod notation;
mod pasted;
mod reach;
mod respelled;
mod stack_effect;
mod texts;

use std::ops::Range;
use std::path::PathBuf;

use crate::options::{Options, Syntax};
use crate::report::{Diagnostic, Outcome, Severity, first, first_few};
use crate::source::{Position, Source};
use crate::syntax::{self, Ending, Mistake, Opcode, OriginId, Parsed, Written};
pub(crate) use dialect::read as read_dialect;
pub use effects::{Effect, Effects};
pub use imports::bind as bind_imports;
pub use items::Items;
pub use notation::notation_of;
pub use reach::Reach;
pub use stack_effect::{gaps, near_misses};

/// Everything that the checks look at.
struct Checker<'a> {
    parsed: &'a Parsed,
    source: &'a Source,
    options: &'a Options,
    reach: &'a Reach,
}

/// Reads a file in the notation that was asked for, or else in that of its extension, unless that
/// is not one of Whitespace's.
pub fn read(source: &Source, options: &Options) -> Option<Parsed> {
    let read =
        |syntax| Some(items::resolve_copies(syntax::read_file(source, syntax, options)?, options));
    match options.syntax {
        Some(syntax) => read(syntax),
        None if options.spelling.is_some() => syntax::read_from_line(source, options, |text| {
            options.spelling.as_ref().map(|spelling| syntax::read_spelled(spelling, text))
        }),
        None if source.has_extension("wsa") => read(Syntax::Asm),
        // Raw programs have been given these names too.
        None if source.has_extension("asm") || source.has_extension("wsasm") => {
            let works = |raw: &Parsed| {
                source.text()[source.line_start(options.from_line)..].contains('\t')
                    && !damage::looks_broken(raw, &Reach::new(raw, &options.exports))
            };
            read(Syntax::Ws).filter(works).or_else(|| read(Syntax::Asm))
        }
        None => read(Syntax::Ws),
    }
}

/// An outcome that has nothing yet but the files which the program depends on.
pub(crate) fn files_of<T>(parsed: &Parsed) -> Outcome<T> {
    let included =
        parsed.origins.files.iter().filter_map(Source::path).map(PathBuf::from).collect();
    Outcome { included, missed: parsed.origins.missed.clone(), ..Outcome::nothing() }
}

/// Binds the imports, and makes every check.
pub fn all(parsed: &mut Parsed, source: &Source, options: &Options) -> (Vec<Diagnostic>, Reach) {
    imports::bind(parsed, &options.imports);
    let reach = Reach::new(parsed, &options.exports);
    let checker = Checker { parsed, source, options, reach: &reach };
    let mut diagnostics = checker.unreadable();
    let (is_sound, is_library) =
        (diagnostics.is_empty(), options.is_editing && checker.is_library());
    // Only assembly is read on past a mistake.
    if is_sound || (parsed.syntax == Syntax::Asm && !parsed.excused.is_everything) {
        diagnostics.extend(checker.doubts());
        diagnostics.extend(checker.unknown_exports());
        diagnostics.extend(checker.wrong_imports());
        diagnostics.extend(checker.undefined_labels(is_library));
        // A mistake may have cost an instruction, so the flow and the depths cannot be trusted.
        let is_whole = is_sound && !is_library;
        diagnostics.extend(is_whole.then(|| checker.reachable_ending()).flatten());
        diagnostics.extend(checker.repeated_labels());
        diagnostics.extend(is_whole.then(|| checker.certain_failures()).into_iter().flatten());
        // A name that is not found has cost none, and a slip may well be why it is not.
        let has_flow = parsed.mistakes.len() == parsed.items.mistakes;
        diagnostics.extend(has_flow.then(|| checker.stack_slips()).into_iter().flatten());
    }
    (checker.with_likely_cause(diagnostics), reach)
}

/// Checks only that the text could be read to its end, which is all that converting needs.
pub(crate) fn text(parsed: &Parsed, source: &Source, options: &Options) -> Vec<Diagnostic> {
    let reach = Reach::new(parsed, &options.exports);
    let checker = Checker { parsed, source, options, reach: &reach };
    let mut diagnostics = checker.unreadable();
    if diagnostics.is_empty() {
        diagnostics.extend(checker.doubts());
        diagnostics.extend(checker.unread_rest());
        diagnostics.extend(checker.labels_to_write());
        // What is written no longer shows the slip, and a `copy NAME` may have believed it.
        diagnostics.extend(checker.stack_slips());
    }
    checker.with_likely_cause(diagnostics)
}

impl Checker<'_> {
    /// The byte of the file at which the reading started.
    fn start(&self) -> usize {
        self.source.line_start(self.options.from_line)
    }

    /// The text that was read.
    fn text(&self) -> &str {
        &self.source.text()[self.start()..]
    }

    /// The faults that leave nothing worth checking further.
    fn unreadable(&self) -> Vec<Diagnostic> {
        if let Some(error) = appended::missing_line(self.source, self.options) {
            return vec![error];
        }
        let Parsed { instructions, mistakes, ending, .. } = self.parsed;
        let may_be_empty = self.options.is_editing && self.parsed.syntax == Syntax::Asm;
        if !mistakes.is_empty() || !instructions.is_empty() || may_be_empty {
            // Each needs mending by hand, so more are shown than of other faults.
            return first(100, mistakes.iter(), |mistake| {
                self.about(Severity::Error, "syntax", mistake)
            });
        }
        vec![match ending {
            Ending::Clean => Diagnostic::empty_program(self.source),
            _ => self.malformed(Severity::Error),
        }]
    }

    /// Whether it only defines things for another file: a run of it alone would never end well.
    fn is_library(&self) -> bool {
        let instructions = &self.parsed.instructions;
        let starts_with_label =
            instructions.first().is_none_or(|first| first.opcode == Opcode::Label);
        let is_own = |instruction: &Written| self.parsed.origins.file(instruction.origin) == 0;
        let exits = || {
            self.reach
                .instructions(self.parsed)
                .any(|(_, one)| one.opcode == Opcode::Exit && is_own(one))
        };
        let returns = || {
            Effects::new(self.parsed, self.reach, [])
                .at(0)
                .is_some_and(|effect| effect.results.is_some())
        };
        self.parsed.syntax == Syntax::Asm && starts_with_label && (!exits() || returns())
    }

    fn doubts(&self) -> Vec<Diagnostic> {
        first_few(self.parsed.doubts.iter(), |doubt| {
            self.about(Severity::Warning, "doubtful", doubt)
        })
    }

    fn about(&self, severity: Severity, code: &'static str, mistake: &Mistake) -> Diagnostic {
        let diagnostic = Diagnostic::new(severity, code, &mistake.message);
        let diagnostic =
            mistake.suggestion.iter().cloned().fold(diagnostic, Diagnostic::suggesting);
        self.mark(diagnostic, mistake.span.clone(), mistake.origin).help(&mistake.help)
    }

    /// Points into the file where the text stands, and says what brought it into the program.
    fn mark(&self, diagnostic: Diagnostic, span: Range<usize>, origin: OriginId) -> Diagnostic {
        const SHOWN: usize = 8;
        let origins = &self.parsed.origins;
        let marked = diagnostic.at(origins.source(origin, self.source), self.parsed.syntax, span);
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
        let parsed = self.parsed;
        let marked = self.mark(diagnostic, parsed.span(index), parsed.origin(index));
        let marked = marked.label(parsed.words(index));
        let recent: Vec<String> = (index.saturating_sub(RECENT)..index)
            .map(|earlier| format!("`{}`", parsed.words(earlier)))
            .collect();
        // After a mistake, some of them only stand in for what was meant.
        if recent.is_empty() || !parsed.mistakes.is_empty() {
            marked
        } else {
            marked.note(format!("after {}", recent.join(", ")))
        }
    }

    fn source_of(&self, index: usize) -> &Source {
        self.parsed.origins.source(self.parsed.origin(index), self.source)
    }

    fn position(&self, index: usize) -> Position {
        self.source_of(index).position(self.parsed.span(index).start)
    }

    fn place(&self, index: usize) -> String {
        let Position { line, column } = self.position(index);
        format!("{}:{line}:{column}", self.source_of(index).name())
    }
}
