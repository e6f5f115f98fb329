//! As much of Rust's tokens as `extern` blocks need.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A name, a keyword or a number.
    Word,
    String,
    /// A doc comment, as it is written.
    Documentation,
    /// Any other character, or `->` or `::`.
    Sign,
}

#[derive(Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Range<usize>,
}

/// A string or a comment that is not closed runs to the end.
pub fn split(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let is_documentation = |mark: &str, lookalikes: [&str; 2]| {
            rest.starts_with(mark) && !lookalikes.iter().any(|one| rest.starts_with(one))
        };
        let (kind, length) = match string_length(rest) {
            Some(length) => (Some(Kind::String), length),
            None if rest.starts_with("//") => {
                let kind = is_documentation("///", ["////"; 2]).then_some(Kind::Documentation);
                (kind, rest.find('\n').unwrap_or(rest.len()))
            }
            None if rest.starts_with("/*") => {
                let kind = is_documentation("/**", ["/***", "/**/"]).then_some(Kind::Documentation);
                (kind, block_comment_length(rest))
            }
            None if first.is_whitespace() => (None, first.len_utf8()),
            None if is_in_word(first) => {
                let skipped = if rest.starts_with("r#") { 2 } else { 0 };
                let end = rest[skipped..].find(|next| !is_in_word(next));
                (Some(Kind::Word), end.map_or(rest.len(), |end| skipped + end))
            }
            None if rest.starts_with("->") || rest.starts_with("::") => (Some(Kind::Sign), 2),
            None => (Some(Kind::Sign), first.len_utf8()),
        };
        tokens.extend(kind.map(|kind| Token {
            kind,
            text: &rest[..length],
            span: start..start + length,
        }));
        start += length;
    }
    tokens
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn string_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r') {
        let inside = raw.trim_start_matches('#').strip_prefix('"')?;
        let closing = format!("\"{}", &raw[..raw.len() - inside.len() - 1]);
        return Some(
            inside
                .find(&closing)
                .map_or(text.len(), |end| text.len() - inside.len() + end + closing.len()),
        );
    }
    let mut is_escaped = false;
    let is_closing = |byte: u8| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    Some(text.strip_prefix('"')?.bytes().position(is_closing).map_or(text.len(), |end| end + 2))
}

fn block_comment_length(text: &str) -> usize {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        (at, depth) = match text.as_bytes().get(at..at + 2) {
            Some(b"/*") => (at + 2, depth + 1),
            Some(b"*/") => (at + 2, depth - 1),
            Some(_) => (at + 1, depth),
            None => return text.len(),
        };
    }
    at
}
