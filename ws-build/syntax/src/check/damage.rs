//! Files that an editor or a web page has changed.
//!
//! Most damage leaves a valid but different program, so every file is examined. A healthy file
//! must get no hint, so a sign that it could also show counts only if the program looks broken.

use super::{Checker, Reach, certain};
use crate::options::Syntax;
use crate::report::{Diagnostic, Severity};
use crate::syntax::{self, Ending, Opcode, Parsed};

/// With this many spaces and no tab, a file is refused: it can neither compute nor print.
const SPACES_WITHOUT_TABS: usize = 32;
const EMPTY_LINES: &str = "\n\n\n\n\n\n\n\n";
pub(super) const NO_BREAK_SPACE: char = '\u{a0}';
const ZERO_WIDTH: [char; 5] = ['\u{200b}', '\u{200c}', '\u{200d}', '\u{2060}', '\u{feff}'];

impl Checker<'_> {
    /// Adds the likely cause of the trouble: as a note on the first error, or else on its own.
    pub(super) fn with_likely_cause(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let cause = self.likely_cause();
        let fails = diagnostics.iter().chain(&cause).any(Diagnostic::is_error);
        let Some(cause) = self.other_spelling(fails).or(cause) else { return diagnostics };
        if cause.is_error() {
            // The rest is about a program that nobody wrote.
            return vec![cause];
        }
        match diagnostics.iter_mut().find(|diagnostic| diagnostic.is_error()) {
            Some(error) => *error = error.clone().explained_by(cause),
            None => diagnostics.insert(0, cause),
        }
        diagnostics
    }

    fn likely_cause(&self) -> Option<Diagnostic> {
        let (text, parsed) = (self.text(), self.parsed);
        if parsed.syntax != Syntax::Ws {
            let unreadable = !parsed.mistakes.is_empty()
                || (parsed.instructions.is_empty() && !self.options.is_editing);
            let key = (parsed.syntax == Syntax::Brackets).then(|| self.key()).flatten();
            return key.or_else(|| unreadable.then(|| self.other_notation(Severity::Warning))?);
        }
        if let Some(markdown) = self.markdown() {
            return Some(markdown);
        }
        // Lines that held only blanks are empty once stripped, and no program needs so many.
        let has_empty_lines = text.contains(EMPTY_LINES);
        let emptied = |severity| has_empty_lines.then(|| self.stripped_blanks(severity))?;
        if !text.contains('\t') && text.matches(' ').nth(SPACES_WITHOUT_TABS - 1).is_some() {
            let severity = self.strictness();
            let cause = self.other_notation(severity).or_else(|| emptied(severity));
            return cause
                .or_else(|| self.two_blanks(severity))
                .or_else(|| Some(self.lost_tabs(severity)));
        }
        let is_broken = looks_broken(parsed, self.reach);
        let misread = || {
            self.appended_program()
                .or_else(|| self.other_notation(Severity::Warning))
                .or_else(|| self.two_blanks(Severity::Warning))
        };
        is_broken
            .then(misread)
            .flatten()
            .or_else(|| emptied(Severity::Warning))
            .or_else(|| self.no_break_spaces(is_broken))
            .or_else(|| is_broken.then(|| self.few_lost_tabs())?)
            .or_else(|| is_broken.then(|| self.stripped_blanks(Severity::Warning))?)
    }

    /// One line of two kinds of blank, which is how people hide the bits of a message.
    fn two_blanks(&self, severity: Severity) -> Option<Diagnostic> {
        const LEAST_BITS: usize = 32;
        let text = self.text().trim_end_matches('\n');
        let is_blank = |one: &char| one.is_whitespace() || ZERO_WIDTH.contains(one);
        let blanks = || text.chars().filter(is_blank);
        let first = blanks().next()?;
        let second = blanks().find(|&one| one != first)?;
        let is_two = blanks().all(|one| one != '\n' && (one == first || one == second));
        (is_two && blanks().nth(LEAST_BITS - 1).is_some()).then(|| {
            let message = "this file has only two kinds of blank, and no program";
            let [first, second] = [first, second].map(u32::from);
            Diagnostic::new(severity, "two-blanks", message)
                .in_file(self.source)
                .note(format!(
                    "it has U+{first:04X} and U+{second:04X}, and Whitespace needs three"
                ))
                .help("they may be the bits of a message, with one for 0 and the other for 1")
        })
    }

    fn lost_tabs(&self, severity: Severity) -> Diagnostic {
        let message = "this file has no tabs: were its tabs turned into spaces?";
        self.damage(Diagnostic::new(severity, "lost-tabs", message))
            .note("without a tab, a program can neither compute nor print")
            .help("if it is in Ryan Hodin's dialect, pass `--syntax hodin`")
    }

    /// A program too short for the rule above.
    fn few_lost_tabs(&self) -> Option<Diagnostic> {
        let text = self.text();
        let is_unfinished = !matches!(self.parsed.ending, Ending::Clean);
        let has_wide_gap = text.contains(&" ".repeat(10));
        (!text.contains('\t') && has_wide_gap && (is_unfinished || self.reach.reaches_ending()))
            .then(|| self.lost_tabs(Severity::Warning))
    }

    fn no_break_spaces(&self, is_broken: bool) -> Option<Diagnostic> {
        let text = self.text();
        let start = self.start() + text.find(NO_BREAK_SPACE)?;
        let repaired = syntax::read(&text.replace(NO_BREAK_SPACE, " "), Syntax::Ws)?;
        let repair_helps = !looks_broken(&repaired, &Reach::new(&repaired, &self.options.exports));
        let outside_comments =
            || text.lines().any(|line| line.contains(NO_BREAK_SPACE) && line.trim().is_empty());
        let is_likely = !text.contains(' ') || (is_broken && (repair_helps || outside_comments()));
        is_likely.then(|| {
            let message = "this file has no-break spaces: were its spaces turned into them?";
            self.damage(Diagnostic::warning("no-break-spaces", message))
                .at(self.source, Syntax::Ws, start..start + NO_BREAK_SPACE.len_utf8())
                .label("U+00A0, which is a comment")
        })
    }

    fn stripped_blanks(&self, severity: Severity) -> Option<Diagnostic> {
        let text = self.text();
        let has_trailing_blank = text.contains(" \n") || text.contains("\t\n");
        // In a file that marks each line feed with its letter, no line ever ended in a blank.
        let is_annotated = text.split_terminator('\n').all(|line| line.ends_with(['L', 'N', ']']));
        let is_lone_exit = self.parsed.instructions.len() == 1 && text.matches('\n').count() <= 5;
        let is_likely = text.contains('\n') && !has_trailing_blank && !is_annotated;
        (is_likely && !(is_lone_exit && self.parsed.instructions[0].opcode == Opcode::Exit)).then(
            || {
                let message = "no line ends in a space or a tab: were trailing blanks stripped?";
                self.damage(Diagnostic::new(severity, "stripped-blanks", message))
                    .note("a number or a label is spaces and tabs before a line feed")
            },
        )
    }

    fn damage(&self, diagnostic: Diagnostic) -> Diagnostic {
        let help = "editors and web pages do this; get the original file again";
        diagnostic.in_file(self.source).help(help)
    }
}

/// Whether a program has a fault that its author would have noticed, or does nothing to be seen.
pub(super) fn looks_broken(parsed: &Parsed, reach: &Reach) -> bool {
    (!prints(parsed, reach) && reach.exports.is_empty())
        || reach.has_loose_end(parsed)
        || certain::has_underflow(parsed, reach)
}

pub(super) fn prints(parsed: &Parsed, reach: &Reach) -> bool {
    reach.instructions(parsed).any(|(_, instruction)| {
        matches!(instruction.opcode, Opcode::PrintChar | Opcode::PrintNumber)
    })
}
