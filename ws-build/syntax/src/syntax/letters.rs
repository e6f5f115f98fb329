//! The letters S, T and L (or N), with separators and comments.

use super::code::{self, Letter};
use super::{Mistake, Parsed, Style};
use crate::options::Syntax;
use crate::text::printable;

pub fn read(text: &str) -> Parsed {
    let mut stray = None;
    let mut letters = symbols(text).map_while(|(offset, character)| {
        let span = offset..offset + character.len_utf8();
        let letter: Letter = match character.to_ascii_uppercase() {
            'S' => (b'S', span),
            'T' => (b'T', span),
            'L' | 'N' => (b'L', span),
            _ => {
                let message = format!("unexpected character `{}`", printable(character));
                stray.get_or_insert(Mistake::new(
                    span,
                    0,
                    message,
                    "write S, T and L; a comment starts with `;` or `#`",
                ));
                return None;
            }
        };
        Some(letter)
    });
    let mut parsed = code::decode(Syntax::Letters, letters.by_ref());
    // A stray character counts even after an unknown opcode.
    letters.for_each(drop);
    if stray.is_some() && text.contains("L:") {
        return code::decode(Syntax::Letters, annotations(text));
    }
    parsed.mistakes.extend(stray);
    parsed
}

/// Whether a text is made of the letters, but for a slip or two.
pub fn is_like_letters(text: &str) -> bool {
    /// More are a sentence, such as the title of a raw program that is annotated with its letters.
    const MOST_STRAYS: usize = 16;
    let (mut letters, mut strays) = (0, Vec::new());
    for (offset, character) in symbols(text) {
        match character.to_ascii_uppercase() {
            'S' | 'T' | 'L' | 'N' => letters += 1,
            _ if strays.len() == MOST_STRAYS => return false,
            _ => strays.push(offset),
        }
    }
    let line_changes = strays.windows(2).filter(|pair| text[pair[0]..pair[1]].contains('\n'));
    // Several lines with no `L` have their line feeds as they are.
    let has_real_ends = !text.contains(['L', 'N', 'l', 'n']) && text.lines().count() > 2;
    letters >= 3 && !has_real_ends && strays.len() * 3 <= letters && line_changes.count() <= 1
}

/// The letters that stood before each blank of a program, whose tabs may since have become spaces.
fn annotations(text: &str) -> impl Iterator<Item = Letter> {
    let bytes = text.as_bytes();
    let counts = |&(at, &letter): &(usize, &u8)| {
        matches!(
            (letter, bytes.get(at + 1)),
            (b'S' | b'T', Some(b' ' | b'\t')) | (b'L', Some(b':' | b'\n') | None)
        )
    };
    bytes.iter().enumerate().filter(counts).map(|(at, &letter)| (letter, at..at + 1))
}

/// The characters that are neither separators nor in a comment.
fn symbols(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut in_comment, mut in_note, mut depth) = (false, false, 0_usize);
    text.char_indices().filter(move |&(_, character)| {
        in_comment =
            character != '\n' && !in_note && (in_comment || matches!(character, ';' | '#'));
        // Code Golf writes `[S S T N _a note]`.
        match character {
            _ if in_comment => return false,
            '[' => depth += 1,
            ']' if depth > 0 => (depth, in_note) = (depth - 1, in_note && depth > 1),
            '_' if depth > 0 => in_note = true,
            _ => return !(in_note || character.is_whitespace() || matches!(character, '-' | ',')),
        }
        false
    })
}

pub fn write(parsed: &Parsed, style: Style) -> String {
    code::encode(parsed, ["S", "T", "L"], style.line_end(), style)
}
