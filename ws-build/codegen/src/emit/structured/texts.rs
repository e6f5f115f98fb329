//! Rows of constants that are stored or pushed, with their texts as texts.

use ws_syntax::rows;

use super::function::Writer;
use crate::ir::Op;
use crate::layout::{Action, Statement};

/// What stands beside a text on its lines takes about this much room.
const AROUND: usize = 44;

/// The bytes of a row that reads as a text, if each of its codes is one.
fn bytes(codes: &[i64]) -> Option<Vec<u8>> {
    rows::text(codes)?;
    codes.iter().map(|&code| code.try_into().ok()).collect()
}

impl Writer<'_, '_> {
    /// Writes a statement for each text in a row, and for the numbers between. Says whether it has.
    pub fn texts(&mut self, statement: &Statement) -> bool {
        match &statement.action {
            Action::Op(Op::SetAll(cells)) => self.stored(statement, cells),
            Action::Op(Op::PushAll(items)) => self.pushed(statement, items),
            _ => false,
        }
    }

    fn stored(&mut self, statement: &Statement, cells: &[(i64, i64)]) -> bool {
        let (mut numbers_from, mut at) = (0, 0);
        for row in cells.chunk_by(|one, next| one.0 + 1 == next.0) {
            let codes: Vec<i64> = row.iter().map(|&(_, value)| value).collect();
            for piece in rows::pieces(&codes) {
                if let Some(text) = bytes(piece) {
                    self.numbers(statement, &cells[numbers_from..at], |cells| {
                        Op::SetAll(cells.into())
                    });
                    let start = self.module.constants.address(cells[at].0);
                    self.text_call(statement, &format!("set_text({start}, "), &text);
                    numbers_from = at + piece.len();
                }
                at += piece.len();
            }
        }
        if numbers_from > 0 {
            self.numbers(statement, &cells[numbers_from..], |cells| Op::SetAll(cells.into()));
        }
        numbers_from > 0
    }

    /// A program reads a text on the stack from the top.
    fn pushed(&mut self, statement: &Statement, items: &[i64]) -> bool {
        let from_top: Vec<i64> = items.iter().rev().copied().collect();
        let pieces = rows::pieces(&from_top);
        let has_text = pieces.iter().any(|piece| bytes(piece).is_some());
        let mut rest = items;
        for piece in pieces.into_iter().rev().filter(|_| has_text) {
            let own;
            (own, rest) = rest.split_at(piece.len());
            match bytes(piece) {
                Some(text) => self.text_call(statement, "push_text(", &text),
                None => self.numbers(statement, own, |items| Op::PushAll(items.into())),
            }
        }
        has_text
    }

    fn numbers<T>(&mut self, statement: &Statement, row: &[T], op: fn(&[T]) -> Op) {
        if !row.is_empty() {
            let line =
                self.sentence(&Statement { action: Action::Op(op(row)), ..statement.clone() });
            self.text.line(line + ";");
        }
    }

    /// `start` is the call as far as the text.
    fn text_call(&mut self, statement: &Statement, start: &str, text: &[u8]) {
        let (literal, tail) = (self.text.byte_string(text, AROUND), self.tail(statement, false));
        self.text.verbatim(format!("m.{start}{literal}, {tail})?;"));
    }
}
