//! A text in a spelling of its own.

use super::Parsed;
use super::code::{self, Letter};
use crate::options::Syntax;
use crate::spelling::Spelling;

pub fn read_spelled(spelling: &Spelling, text: &str) -> Parsed {
    let (texts, mut start) = (spelling.texts(), 0);
    let letters = std::iter::from_fn(|| -> Option<Letter> {
        loop {
            let rest = &text[start..];
            let matches = texts.iter().zip(*b"STL").filter(|(word, _)| rest.starts_with(*word));
            let found = matches.max_by_key(|(word, _)| word.len());
            let from = start;
            start += found.map_or(rest.chars().next()?.len_utf8(), |(word, _)| word.len());
            if let Some((_, letter)) = found {
                return Some((letter, from..start));
            }
        }
    });
    code::decode(Syntax::Glyphs, letters)
}
