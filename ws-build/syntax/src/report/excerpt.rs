//! The source around a fault, made visible and cut to fit a terminal.

use std::ops::Range;

use crate::source::{Position, Source};
use crate::text::is_printable;

/// How many characters are kept before the fault, of it, and after it.
const BEFORE: usize = 30;
const WITHIN: usize = 40;
const AFTER: usize = 20;
/// No instruction has more line feeds.
const MOST_LINES: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Excerpt {
    pub span: Range<Position>,
    pub bytes: Range<usize>,
    pub text: String,
    /// The bytes of `text` to mark.
    pub mark: Range<usize>,
}

impl Excerpt {
    pub fn new(source: &Source, span: Range<usize>, show_blanks: bool) -> Self {
        let text = source.text();
        let mut shown = Visible { text: String::new(), show_blanks };

        let line_before = text[..span.start].chars().rev().take_while(|&c| c != '\n');
        let before: Vec<char> = line_before.take(BEFORE + 1).collect();
        shown.cut_if(before.len() > BEFORE);
        before.iter().take(BEFORE).rev().for_each(|&character| shown.push(character));

        let start = shown.text.len();
        let (mut end, mut lines) = (span.start, 0);
        for character in text[span.clone()].chars().take(WITHIN) {
            if lines < MOST_LINES {
                shown.push(character);
                end += character.len_utf8();
                lines += usize::from(character == '\n');
            }
        }
        let mark = start..shown.text.trim_end_matches('\n').len().max(start);

        if end == span.start || !text[..end].ends_with('\n') {
            let mut after = text[end..].chars();
            let kept = after.by_ref().take(AFTER);
            let line_ended = kept.inspect(|&character| shown.push(character)).any(|c| c == '\n');
            shown.cut_if(!line_ended && after.next().is_some());
        }
        Self {
            span: source.position(span.start)..source.position(span.end),
            bytes: span,
            text: shown.text,
            mark,
        }
    }
}

struct Visible {
    text: String,
    show_blanks: bool,
}

impl Visible {
    fn push(&mut self, character: char) {
        match character {
            ' ' if self.show_blanks => self.text.push('·'),
            '\t' if self.show_blanks => self.text.push('→'),
            '\n' if self.show_blanks => self.text.push_str("↵\n"),
            '\n' => self.text.push('\n'),
            '\t' => self.text.push(' '),
            '\u{a0}' => self.text.push('°'),
            _ if is_printable(character) => self.text.push(character),
            _ => self.text.push(char::REPLACEMENT_CHARACTER),
        }
    }

    fn cut_if(&mut self, cut: bool) {
        if cut {
            self.text.push_str("...");
        }
    }
}
