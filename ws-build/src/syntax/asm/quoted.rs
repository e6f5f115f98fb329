//! The characters between quotes.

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
