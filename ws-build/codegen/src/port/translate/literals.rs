//! Numbers, texts and comments as Rust writes them. Whatever a user wrote stays text.

use std::fmt::Write;

use ws_syntax::text::printable;

/// With its digits in threes if it is long, or in hexadecimal if it is a wide mask.
pub fn number(value: i64) -> String {
    let (sign, magnitude) = (if value < 0 { "-" } else { "" }, value.unsigned_abs());
    let is_round = magnitude.is_power_of_two() || (magnitude + 1).is_power_of_two();
    let (prefix, digits, group) = match magnitude {
        ..100_000 => return value.to_string(),
        _ if is_round => ("0x", format!("{magnitude:x}"), 4),
        _ => ("", magnitude.to_string(), 3),
    };
    let groups: Vec<_> =
        digits.as_bytes().rchunks(group).rev().map(String::from_utf8_lossy).collect();
    format!("{sign}{prefix}{}", groups.join("_"))
}

/// What stands between the quotes of a string.
pub fn escaped(text: &str) -> String {
    let (mut literal, mut characters) = (String::new(), text.chars().peekable());
    while let Some(character) = characters.next() {
        // These are one column wide for sure, and cannot hide or turn the text around.
        let is_plain = character == '\''
            || matches!(character, '\u{a1}'..='\u{ac}' | '\u{ae}'..='\u{2af}' | 'Α'..='ω' | 'А'..='я');
        _ = match character {
            '\0' if characters.peek().is_none_or(|next| !next.is_ascii_digit()) => {
                write!(literal, "\\0")
            }
            '\t' | '\n' | '\r' | ' '..='~' if !is_plain => {
                write!(literal, "{}", character.escape_default())
            }
            _ if is_plain => write!(literal, "{character}"),
            '\0'..='\x7f' => write!(literal, "\\x{:02x}", character as u32),
            _ => write!(literal, "{}", character.escape_unicode()),
        };
    }
    literal
}

pub fn string(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// Lines of comment. They are documentation if `may_document`, and if Markdown would leave them alone.
pub fn comment(lines: &[String], may_document: bool) -> Vec<String> {
    let is_prose = |line: &String| {
        let marker = line.trim_start_matches(|first: char| first.is_ascii_digit());
        line.starts_with(|first: char| first.is_alphanumeric() || first == '`')
            && !marker.starts_with(['.', ')'])
            && !line.contains(['[', '<'])
            && !line.contains("```")
    };
    let slashes = if may_document && lines.iter().all(is_prose) { "///" } else { "//" };
    let line = |line: &String| format!("{slashes} {}", printable(line.replace('\t', "    ")));
    lines.iter().map(|text| line(text).trim_end().to_owned()).collect()
}
