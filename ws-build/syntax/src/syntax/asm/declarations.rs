//! Comments that declare what a subroutine does to the stack: `; ( a b -- c )`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use crate::syntax::Declared;
use crate::syntax::items::Row;

pub struct Declaration {
    pub effect: Declared,
    pub arguments: Arc<Row>,
}

/// Those of one file.
#[derive(Default)]
pub struct Declarations {
    /// By where the line starts that each is for: where it ends, and what it says.
    by_line: BTreeMap<usize, (usize, Declaration)>,
    /// The start of each comment that looks like a declaration, and is alone on its line.
    lone_lookalikes: BTreeSet<usize>,
    /// The start and the end of each line that has such a comment after its code.
    lines_with_lookalike: BTreeMap<usize, usize>,
}

impl Declarations {
    /// Looks at the comment that starts at `start` and ends its line.
    pub fn note(&mut self, text: &str, start: usize, is_alone: bool) {
        let line_end =
            |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
        let end = line_end(start);
        let comment = &text[start..end];
        if !is_like_declaration(comment) {
            return;
        }
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        if is_alone {
            self.lone_lookalikes.insert(start);
        } else {
            self.lines_with_lookalike.insert(line_start, end);
        }
        let Some(declared) = parse(comment) else { return };
        if !is_alone {
            self.by_line.insert(line_start, (end, declared));
        } else if end < text.len() {
            self.by_line.insert(end + 1, (line_end(end + 1), declared));
        }
    }

    /// That for the line of a byte, with where the line starts.
    pub fn at(&self, offset: usize) -> Option<(usize, &Declaration)> {
        let (&start, (end, declared)) = self.by_line.range(..=offset).next_back()?;
        (offset < *end).then_some((start, declared))
    }

    /// Whether the label at a byte has no declaration, but something like one: on its line, or alone
    /// in the text `around` it.
    pub fn has_near_miss(&self, label: usize, around: Range<usize>) -> bool {
        let last_line = self.lines_with_lookalike.range(..=label).next_back();
        let is_beside = last_line.is_some_and(|(_, &end)| label < end);
        let next_lone = self.lone_lookalikes.range(around.start..).next();
        let is_around = next_lone.is_some_and(|start| around.contains(start));
        (is_beside || is_around) && self.at(label).is_none()
    }
}

fn is_like_declaration(comment: &str) -> bool {
    const ARROWS: [&str; 5] = ["--", "->", "=>", "—", "→"];
    let content = content(comment);
    content.starts_with('(') || ARROWS.iter().any(|arrow| content.contains(arrow))
}

/// A comment without the marks and blanks that start it.
pub fn content(comment: &str) -> &str {
    comment.trim_start_matches([';', '#', '/', '-']).trim_start()
}

/// The text between the parentheses of a comment that may declare an effect, and what follows them.
pub fn picture(comment: &str) -> Option<(&str, &str)> {
    let rest = content(comment).strip_prefix('(')?;
    let mut depth = 1_usize;
    for (at, byte) in rest.bytes().enumerate() {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        if depth == 0 {
            return Some((&rest[..at], &rest[at + 1..]));
        }
    }
    None
}

fn parse(comment: &str) -> Option<Declaration> {
    let (inside, after) = picture(comment)?;
    let (before, rest) = inside.split_once("--").filter(|(_, rest)| !rest.contains("--"))?;
    let names = before.split_whitespace().map(|name| name.trim_end_matches(','));
    let declaration = |effect| Some(Declaration { effect, arguments: Arc::new(Row::new(names)) });
    if inside.split_whitespace().any(|item| item.starts_with("..")) {
        return declaration(Declared::Open);
    }
    let [arguments, results] = [before, rest].map(|side| side.split_whitespace().count() as i64);
    let is_trusted =
        after.split(|next: char| !next.is_alphanumeric()).find(|word| !word.is_empty())
            == Some("trusted");
    declaration(Declared::Counts { arguments, results, is_trusted })
}
