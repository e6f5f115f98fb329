//! A user's text, made fit for a message.

use std::fmt;

/// Escapes whatever could move the cursor, change the direction of text or hide.
pub fn printable(text: impl fmt::Display) -> String {
    let mut shown = String::new();
    for character in text.to_string().chars() {
        if is_printable(character) {
            shown.push(character);
        } else {
            shown.extend(character.escape_debug());
        }
    }
    shown
}

pub(crate) fn is_printable(character: char) -> bool {
    matches!(character, '"' | '\'' | '\\') || character.escape_debug().len() == 1
}

/// Cuts a user's text to a length that a message can hold.
pub fn shortened(text: &str) -> String {
    const MOST_CHARACTERS: usize = 64;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}...", printable(&text[..end])),
        None => printable(text),
    }
}

/// The name that a slip of the fingers would explain, in any letter case.
pub fn nearest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let tolerance = typed.len().div_ceil(3).min(3).min(typed.len().checked_sub(1)?);
    let typed = Some(typed).filter(|typed| typed.len() <= LONGEST)?.to_lowercase();
    let plausible = names.filter(|name| name.len().abs_diff(typed.len()) <= tolerance);
    let distances =
        plausible.map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name));
    distances.min().filter(|&(distance, _)| distance <= tolerance).map(|(_, name)| name)
}

/// `1 item`, `2 items`.
pub fn counted(count: i64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The items with commas between them.
pub fn listed(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    use std::fmt::Write;
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(text, "{}{item}", if index == 0 { "" } else { ", " });
    }
    text
}

/// The character that the text after a backslash stands for, and the length of that text.
pub fn escape(text: &str) -> Option<(char, usize)> {
    let code = |start: usize, radix: u32| {
        let digits = &text[start..];
        let length = digits.find(|digit: char| !digit.is_digit(radix)).unwrap_or(digits.len());
        Some((char::from_u32(u32::from_str_radix(&digits[..length], radix).ok()?)?, start + length))
    };
    match text.chars().next()?.to_ascii_lowercase() {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        itself @ ('\\' | '\'' | '"') => Some((itself, 1)),
        '0'..='9' => code(0, 10),
        'x' => code(1, 16),
        'u' if text[1..].starts_with('{') => code(2, 16)
            .filter(|&(_, end)| text[end..].starts_with('}'))
            .map(|(character, end)| (character, end + 1)),
        _ => None,
    }
}
