//! The notations that put a visible word or sign in the place of each blank. All else is a comment.

use super::code::{self, Letter};
use super::{Parsed, Style};
use crate::options::Syntax;

/// For S, T and L in turn: the usual spelling, and those that count if the text never has that.
/// So a stray `[S]` beside `[Space]` is a comment.
type Spellings = [(&'static str, &'static [&'static str]); 3];

const BRACKETS: Spellings = [
    ("[Space]", &["[S]", "[SP]", "[Spc]", "<Space>", "<S>", "<SP>", "<Spc>"]),
    ("[Tab]", &["[T]", "[TB]", "[HT]", "<Tab>", "<T>", "<TB>", "<HT>"]),
    (
        "[LF]",
        &[
            "[L]",
            "[N]",
            "[NL]",
            "[Newline]",
            "[Linefeed]",
            "[Line Feed]",
            "[Enter]",
            "<LF>",
            "<L>",
            "<N>",
            "<NL>",
            "<Newline>",
            "<Linefeed>",
            "<Line Feed>",
            "<Enter>",
        ],
    ),
];
const GLYPHS: Spellings = [("·", &["␣"]), ("→", &["⇥"]), ("↵", &["⏎", "¶"])];
const ESCAPES: Spellings = [(r"\s", &[" "]), (r"\t", &["\t"]), (r"\n", &["\n"])];

fn spellings(syntax: Syntax) -> Spellings {
    match syntax {
        Syntax::Glyphs => GLYPHS,
        Syntax::Escapes => ESCAPES,
        _ => BRACKETS,
    }
}

/// Each place at which one of `words` stands, in any letter case.
fn occurrences<'a>(
    text: &'a str,
    words: &'a [(&'static str, u8)],
) -> impl Iterator<Item = Letter> + 'a {
    let mut may_start = [false; 256];
    words.iter().for_each(|(word, _)| may_start[usize::from(word.as_bytes()[0])] = true);
    let starts = text.bytes().enumerate().filter(move |&(_, byte)| may_start[usize::from(byte)]);
    starts.filter_map(|(start, _)| {
        words.iter().find_map(|&(word, letter)| {
            let span = start..start + word.len();
            text.get(span.clone())?.eq_ignore_ascii_case(word).then_some((letter, span))
        })
    })
}

/// The words that count in this text, each with its letter.
fn words_of(text: &str, syntax: Syntax) -> Vec<(&'static str, u8)> {
    let mut words = Vec::new();
    for ((usual, others), letter) in spellings(syntax).into_iter().zip(*b"STL") {
        if occurrences(text, &[(usual, letter)]).next().is_some() {
            words.push((usual, letter));
        } else {
            words.extend(others.iter().map(|&other| (other, letter)));
        }
    }
    words
}

pub fn read(text: &str, syntax: Syntax) -> Parsed {
    code::decode(syntax, occurrences(text, &words_of(text, syntax)))
}

/// How many of the characters that can be seen belong to this notation's signs.
pub fn characters_in_signs(text: &str, syntax: Syntax) -> usize {
    let words = words_of(text, syntax);
    occurrences(text, &words).map(|(_, span)| text[span].trim().chars().count()).sum()
}

pub fn write(parsed: &Parsed, syntax: Syntax, style: Style) -> String {
    let [s, t, l] = spellings(syntax).map(|(usual, _)| usual);
    if syntax == Syntax::Escapes {
        // In a program with no `\n`, a line end would be one.
        return code::encode(parsed, [s, t, "\\n\n"], "", style);
    }
    code::encode(parsed, [s, t, l], style.line_end(), style)
}

/// Letters as a message shows them.
pub fn spelled_out(letters: &str) -> String {
    letters.chars().filter_map(|letter| Some(BRACKETS["STL".find(letter)?].0)).collect()
}
