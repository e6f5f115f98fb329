//! The characters between quotes.

use crate::text::escape;

/// Those of a word with its quotes, unless it has an escape that means nothing.
pub fn characters(word: &str) -> Option<Vec<char>> {
    let (mut rest, mut characters) = (word.get(1..word.len() - 1)?, Vec::new());
    while let Some(first) = rest.chars().next() {
        let (character, length) =
            if first == '\\' { escape(&rest[1..])? } else { (first, first.len_utf8() - 1) };
        characters.push(character);
        rest = &rest[1 + length..];
    }
    Some(characters)
}
