//! Files that hold a program, but not as they are being read: in another notation, inside
//! Markdown, or under a key.

use super::damage::{looks_broken, prints};
use super::{Checker, Reach, notation};
use crate::options::Syntax;
use crate::report::{Diagnostic, Severity};
use crate::syntax::{self, Parsed};

const INDENT: &str = "    ";
/// A key is looked for in this many lines.
const MOST_KEY_LINES: usize = 16;

/// Each notation, as a message and as an option name it.
const NOTATIONS: [(Syntax, &str, &str); 6] = [
    (Syntax::Brackets, "the bracket notation", "brackets"),
    (Syntax::Glyphs, "the glyph notation", "glyphs"),
    (Syntax::Asm, "assembly", "asm"),
    (Syntax::Letters, "the letter notation", "letters"),
    (Syntax::Escapes, "Whitespace with escapes", "escapes"),
    (Syntax::Ws, "plain Whitespace", "ws"),
];

impl Checker<'_> {
    /// The notation that the text is in, if it is not this one. That is an error if it is certain,
    /// and else has the severity `least`.
    pub(super) fn other_notation(&self, least: Severity) -> Option<Diagnostic> {
        let parsed = self.in_other_notation()?;
        let (_, name, option) = NOTATIONS.into_iter().find(|named| named.0 == parsed.syntax)?;
        let is_certain = is_whole(&parsed)
            || (parsed.syntax == Syntax::Brackets && key_lines(self.text()).is_some());
        let is_raw = self.parsed.syntax == Syntax::Ws;
        let severity = if is_certain && is_raw { self.strictness() } else { least };
        let message = format!("this looks like {name}: pass `--syntax {option}`");
        let help = format!("in the macro and the build script, that is `syntax = \"{option}\"`");
        Some(Diagnostic::new(severity, "other-notation", message).in_file(self.source).help(help))
    }

    /// The program in the text's own notation, if that makes it another one.
    pub(super) fn in_other_notation(&self) -> Option<Parsed> {
        let syntax = notation::of_decoded(self.text());
        let parsed =
            (syntax != self.parsed.syntax).then(|| syntax::read(self.text(), syntax))??;
        let is_same = parsed.mistakes.is_empty() && parsed.is_same_program(self.parsed);
        // Raw is also the answer for a text that is in no notation.
        (!is_same && (syntax != Syntax::Ws || is_sound(&parsed))).then_some(parsed)
    }

    /// Raw code that still has the marks which made it code on a web page.
    pub(super) fn markdown(&self) -> Option<Diagnostic> {
        let text = self.text();
        let (inside, mark, remedy) = match fenced(text) {
            Some(inside) => {
                (inside.to_owned(), "fence", "keep only the lines between the two fences")
            }
            None => (unindented(text)?, "indent", "take four spaces from the start of each line"),
        };
        let meant = syntax::read(&inside, Syntax::Ws)
            .filter(|meant| is_whole(meant) && !meant.is_same_program(self.parsed));
        meant.map(|_| {
            let message = format!(
                "this file has Markdown's {mark} around its code, which changes the program"
            );
            Diagnostic::new(self.strictness(), "markdown", message)
                .in_file(self.source)
                .help(remedy)
        })
    }

    /// Prose above a bracket listing that names the brackets.
    pub(super) fn key(&self) -> Option<Diagnostic> {
        let text = self.text();
        let end = key_lines(text).filter(|_| looks_broken(self.parsed, self.reach))?;
        let error =
            Diagnostic::new(self.strictness(), "key", "the key above this listing is read as code");
        Some(
            error
                .at(self.source, Syntax::Brackets, self.start()..self.start() + end - 1)
                .help("remove it: every bracket counts, wherever it stands"),
        )
    }
}

/// Whether a raw program seems to work.
pub(super) fn is_sound(parsed: &Parsed) -> bool {
    !looks_broken(parsed, &Reach::new(parsed, &[]))
}

/// Whether it was read to its end and prints. It may still end by an error, as golfed programs do.
pub(super) fn is_whole(parsed: &Parsed) -> bool {
    let reach = Reach::new(parsed, &[]);
    parsed.mistakes.is_empty() && prints(parsed, &reach) && !reach.has_loose_end(parsed)
}

fn fenced(text: &str) -> Option<&str> {
    let fence = ["```", "~~~"].into_iter().find(|fence| text.contains(fence))?;
    let (before, opened) = text.split_once(fence)?;
    let (inside, _) = opened.split_once('\n')?.1.split_once(fence)?;
    (before.is_empty() || before.ends_with('\n')).then_some(inside)
}

fn unindented(text: &str) -> Option<String> {
    text.split_inclusive('\n')
        .map(|line| line.strip_prefix(INDENT).or((line == "\n").then_some(line)))
        .collect()
}

/// The length of the first lines, if they mix brackets with words and the rest is a program.
fn key_lines(text: &str) -> Option<usize> {
    let has_words = |line: &str| {
        line.split(['[', ']', '<', '>'])
            .step_by(2)
            .any(|outside| outside.contains(|letter: char| !letter.is_whitespace()))
    };
    let mut end = 0;
    let lines = text
        .split_inclusive('\n')
        .take(MOST_KEY_LINES)
        .take_while(|line| has_words(line) || line.trim().is_empty());
    let ends: Vec<usize> = lines
        .filter_map(|line| {
            end += line.len();
            line.contains(['[', '<']).then_some(end)
        })
        .collect();
    ends.into_iter().find(|&end| {
        syntax::read(&text[end..], Syntax::Brackets).is_some_and(|rest| is_sound(&rest))
    })
}
