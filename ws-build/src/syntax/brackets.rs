//! `[Space]`, `[Tab]` and `[LF]`, as in the language's tutorial. All else is a comment.

use super::{Listing, code};
use crate::options::Syntax;

const SPELLINGS: [&str; 3] = ["[Space]", "[Tab]", "[LF]"];

pub fn read(text: &str) -> Listing {
    let letters = text.match_indices('[').filter_map(|(start, _)| {
        SPELLINGS.iter().zip(*b"STL").find_map(|(spelling, letter)| {
            let span = start..start + spelling.len();
            text.get(span.clone())?.eq_ignore_ascii_case(spelling).then_some((letter, span))
        })
    });
    code::decode(Syntax::Brackets, letters)
}

pub fn write(listing: &Listing) -> String {
    code::encode(listing, SPELLINGS, "\n")
}

/// Letters as a message shows them.
pub fn spelled_out(letters: &str) -> String {
    letters.chars().filter_map(|letter| Some(SPELLINGS["STL".find(letter)?])).collect()
}
