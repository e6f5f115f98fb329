//! Comments that name the stack after their line: `; [row count]`.
//!
//! Such a comment is no word, so it never stands between an instruction and its operand. It waits
//! beside the pending words until those before it have been read.

use std::sync::Arc;

use super::declarations::content;
use super::expand::Expander;
use super::mnemonics::Mnemonic;
use super::words::Word;
use crate::syntax::items::{Naming, Row};
use crate::syntax::{Opcode, OriginId};

#[derive(Clone)]
pub struct Comment {
    pub naming: Naming,
    pub file: usize,
    /// No word is before it on its line.
    pub is_alone: bool,
}

impl Comment {
    /// The comment `text`, which starts at `start`, if it names the stack.
    pub fn parse(
        text: &str,
        start: usize,
        file: usize,
        origin: OriginId,
        is_alone: bool,
    ) -> Option<Self> {
        let bracketed = content(text);
        let (inside, after) = bracketed.strip_prefix('[')?.split_once(']')?;
        // People also draw a change as `[a b] -> [c]`, and write links.
        let is_other = ["[", "]", "->", "--"].iter().any(|sign| after.contains(sign));
        if is_other || after.starts_with('(') || inside.contains('[') || inside.contains("--") {
            return None;
        }
        let row = if inside.contains(',') {
            Row::new(inside.split(',').map(str::trim).filter(|item| !item.is_empty()))
        } else {
            Row::new(inside.split_whitespace())
        };
        let start = start + text.len() - bracketed.len();
        let naming = Naming { row: Arc::new(row), span: start..start + inside.len() + 2, origin };
        Some(Self { naming, file, is_alone })
    }
}

impl Expander<'_> {
    /// The next comment, if every word before it has been read.
    pub(super) fn due_comment(&mut self) -> Option<Comment> {
        let pending = self.pending.len();
        self.comments.pop_if(|(under, _)| *under >= pending).map(|(_, comment)| comment)
    }

    /// Gives each comment that is due to the last statement, or keeps it for the next.
    pub(super) fn attach_namings(&mut self) {
        while let Some(Comment { naming, is_alone, .. }) = self.due_comment() {
            let follows_directive = self.follows_directive;
            let Some(last) = self.last_statement() else { continue };
            let flows_on = !matches!(last.mnemonic, Mnemonic::Plain(opcode) if !opcode.continues());
            match (is_alone, flows_on) {
                (true, false) => self.headings.push(naming),
                // Beside a `reserve`, it is about something else.
                (false, _) if follows_directive => {}
                _ => last.namings.push(naming),
            }
        }
    }

    /// The comments under a `jmp` or a `ret` that are about the statement which starts with `name`.
    /// Only a label has any, and not if it declares its effect.
    pub(super) fn take_headings(&mut self, mnemonic: Mnemonic, name: &Word) -> Vec<Naming> {
        let mut headings = std::mem::take(&mut self.headings);
        let is_plain_label = mnemonic == Mnemonic::Plain(Opcode::Label)
            && self.files.declarations[name.file].at(name.span.start).is_none();
        headings.retain(|heading| is_plain_label && heading.origin == name.origin);
        headings
    }
}
