//! Text to words.

use std::ops::Range;

use super::declarations::Declarations;
use super::namings::Comment;
use crate::syntax::{Mistake, OriginId};

#[derive(Clone)]
pub struct Word {
    pub kind: Kind,
    /// Its bytes, without the colon of a definition.
    pub span: Range<usize>,
    pub file: usize,
    pub origin: OriginId,
    pub starts_line: bool,
    /// A colon follows it.
    pub defines: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Plain,
    /// In single or double quotes.
    Quoted,
    /// The same, given to a macro's `$string`.
    String,
    /// A macro's `$1`, in the use of that number.
    Private(usize),
    /// A quote that is not closed, which has been reported.
    Broken,
    /// The value of an expression, by its index.
    Value(usize),
    /// Not in the text: an included file ends here.
    EndOfFile,
}

#[derive(Default)]
pub struct Words {
    pub words: Vec<Word>,
    /// A comment starts with `//`.
    pub has_slashes: bool,
    /// Quotes and comments that are not closed.
    pub mistakes: Vec<Mistake>,
    /// Such a comment has taken the rest of the text.
    pub is_cut_short: bool,
    pub declarations: Declarations,
    /// The comments that name the stack, each with how many words are before it.
    pub namings: Vec<(usize, Comment)>,
}

/// A file with more mistakes than this is not assembly, and the rest would only waste time.
pub const MOST_MISTAKES: usize = 1000;
const LINE_COMMENTS: [&str; 4] = [";", "#", "//", "--"];
const PUNCTUATION: [&str; 3] = ["$$", "[", "]"];

pub fn split(text: &str, file: usize, origin: OriginId) -> Words {
    let (mut found, mut start, mut starts_line) = (Words::default(), 0, true);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (kind, length) = match first {
            _ if first.is_whitespace() => (None, Some(first.len_utf8())),
            '\'' | '"' => (Some(Kind::Quoted), quote_length(rest)),
            _ if first.is_ascii_alphanumeric() => (Some(Kind::Plain), Some(word_length(rest))),
            _ if starts_with_any(rest, &LINE_COMMENTS) => {
                found.declarations.note(text, start, starts_line);
                let length = rest.find('\n').unwrap_or(rest.len());
                let naming = Comment::parse(&rest[..length], start, file, origin, starts_line);
                found.namings.extend(naming.map(|naming| (found.words.len(), naming)));
                (None, Some(length))
            }
            _ if rest.starts_with("/*") => (None, rest[2..].find("*/").map(|end| end + 4)),
            _ if rest.starts_with("{-") => (None, nested_comment_length(rest)),
            _ => (Some(Kind::Plain), Some(word_length(rest))),
        };
        let Some(length) = length else {
            let (what, help) = if kind.is_some() {
                ("quote", "a quote closes on its own line")
            } else {
                ("comment", "close `/*` with `*/`, and `{-` with `-}`")
            };
            found.mistakes.push(Mistake::new(
                start..start + 1,
                origin,
                format!("unclosed {what}"),
                help,
            ));
            found.is_cut_short = kind.is_none();
            if found.is_cut_short || found.mistakes.len() == MOST_MISTAKES {
                break;
            }
            // Some operand stands here, so that its instruction lacks none.
            found.words.push(Word {
                kind: Kind::Broken,
                span: start..start + 1,
                file,
                origin,
                starts_line,
                defines: false,
            });
            start += rest.find('\n').unwrap_or(rest.len());
            continue;
        };
        let mut end = start + length;
        if let Some(kind) = kind {
            let defines = kind == Kind::Plain && text[end..].starts_with(':');
            found.words.push(Word { kind, span: start..end, file, origin, starts_line, defines });
            (end, starts_line) = (end + usize::from(defines), false);
        } else {
            starts_line |= rest[..length].contains('\n');
            found.has_slashes |= rest.starts_with("//");
        }
        start = end;
    }
    found
}

fn starts_with_any(text: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| text.starts_with(start))
}

fn word_length(text: &str) -> usize {
    let ends_word = |&(at, character): &(usize, char)| {
        let rest = &text[at..];
        !character.is_ascii_alphanumeric()
            && (character.is_whitespace()
                || matches!(character, ':' | '\'' | '"')
                || [&LINE_COMMENTS[..], &PUNCTUATION, &["/*", "{-"]]
                    .iter()
                    .any(|starts| starts_with_any(rest, starts)))
    };
    let punctuation = PUNCTUATION.iter().find(|mark| text.starts_with(**mark));
    punctuation.map_or_else(
        || text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at),
        |mark| mark.len(),
    )
}

fn quote_length(text: &str) -> Option<usize> {
    if text.starts_with("'''") {
        return Some(3);
    }
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1).take_while(|&(_, byte)| byte != b'\n') {
        if byte == text.as_bytes()[0] && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

fn nested_comment_length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        (at, depth) = match text.as_bytes().get(at..at + 2)? {
            b"{-" => (at + 2, depth + 1),
            b"-}" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}
