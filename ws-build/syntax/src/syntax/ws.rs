//! Whitespace itself: every character but a space, a tab and a line feed is a comment.

use super::{Parsed, Style, code};
use crate::options::Syntax;

pub fn read(text: &str) -> Parsed {
    let letters = text.bytes().enumerate().filter_map(|(offset, byte)| {
        let letter = match byte {
            b' ' => b'S',
            b'\t' => b'T',
            b'\n' => b'L',
            _ => return None,
        };
        Some((letter, offset..offset + 1))
    });
    code::decode(Syntax::Ws, letters)
}

pub fn write(parsed: &Parsed, style: Style) -> String {
    code::encode(parsed, [" ", "\t", "\n"], "", style)
}
