//! Finds the texts that straight code prints, stores or leaves on the stack.

use ws_syntax::rows;
use ws_syntax::syntax::{Opcode, Written};

/// A constant on the stack, and the index of the first instruction that went into it.
#[derive(Clone, Copy)]
struct Constant {
    value: i64,
    made_at: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Printed,
    /// At this address.
    Stored(i64),
}

#[derive(Default)]
struct Finder {
    /// The top of the stack. What is under it is unknown.
    stack: Vec<Option<Constant>>,
    /// The constants that have just been used in one way, and how the first was.
    row: Vec<Constant>,
    first_use: Option<Use>,
    found: Vec<(usize, String)>,
}

/// A sentence for each text, with the index of the instruction at which it starts.
pub fn find(instructions: &[Written]) -> Vec<(usize, String)> {
    let mut finder = Finder::default();
    instructions.iter().enumerate().for_each(|(index, one)| finder.step(index, one));
    finder.end_stretch();
    finder.found
}

impl Finder {
    fn step(&mut self, index: usize, instruction: &Written) {
        let number = instruction.number().and_then(|number| i64::try_from(number).ok());
        match instruction.opcode {
            Opcode::Push => self.stack.push(number.map(|value| Constant { value, made_at: index })),
            Opcode::Dup | Opcode::Copy => {
                let above = instruction.number().map_or(Some(0), |count| count.try_into().ok());
                let item = above.and_then(|above| *self.stack.iter().nth_back(above)?);
                self.stack.push(item.map(|item| Constant { made_at: index, ..item }));
            }
            Opcode::Swap => {
                let swapped = [self.pop(), self.pop()];
                self.stack.extend(swapped);
            }
            Opcode::Pop => _ = self.pop(),
            Opcode::Add | Opcode::Sub => {
                let operands = self.pop().zip(self.pop());
                let apply = if instruction.opcode == Opcode::Add {
                    i64::checked_add
                } else {
                    i64::checked_sub
                };
                self.stack.push(operands.and_then(|(right, left)| {
                    Some(Constant { value: apply(left.value, right.value)?, ..left })
                }));
            }
            Opcode::PrintChar => {
                let printed = self.pop().map(|code| (code, Use::Printed));
                self.add(printed);
            }
            Opcode::Set => {
                let stored = self.pop().zip(self.pop()).map(|(code, address)| {
                    let made_at = code.made_at.min(address.made_at);
                    (Constant { made_at, ..code }, Use::Stored(address.value))
                });
                self.add(stored);
            }
            _ => self.end_stretch(),
        }
    }

    fn pop(&mut self) -> Option<Constant> {
        self.stack.pop().flatten()
    }

    fn add(&mut self, used: Option<(Constant, Use)>) {
        let expected = self.first_use.map(|first| match first {
            Use::Stored(start) => Use::Stored(start.saturating_add(self.row.len() as i64)),
            Use::Printed => Use::Printed,
        });
        if used.map(|(_, how)| how) != expected {
            self.end_row();
            self.first_use = used.map(|(_, how)| how);
        }
        self.row.extend(used.map(|(code, _)| code));
    }

    fn end_row(&mut self) {
        let row = std::mem::take(&mut self.row);
        match self.first_use.take() {
            Some(Use::Stored(start)) => self.describe(&row, |text, offset| {
                format!("Stores {text:?} at {}.", start.saturating_add(offset as i64))
            }),
            // What is printed is a text for sure. The listing shows one character by itself.
            _ => {
                let character = |code: &Constant| char::from_u32(code.value.try_into().ok()?);
                for line in row.chunks(rows::LONGEST_TEXT).filter(|line| line.len() > 1) {
                    let text = line.iter().map(character).collect::<Option<String>>();
                    let start = line.iter().map(|code| code.made_at).min();
                    self.found.extend(start.zip(text.map(|text| format!("Prints {text:?}."))));
                }
            }
        }
    }

    /// Nothing is known of the stack from here on.
    fn end_stretch(&mut self) {
        self.end_row();
        let mut stack = std::mem::take(&mut self.stack);
        // A program reads such a text from the top.
        stack.reverse();
        for row in stack.split(Option::is_none) {
            let row: Vec<Constant> = row.iter().flatten().copied().collect();
            self.describe(&row, |text, _| format!("Pushes {text:?}, its start on top."));
        }
    }

    /// `sentence` takes a text, and how far into the row it starts.
    fn describe(&mut self, row: &[Constant], sentence: impl Fn(&str, usize) -> String) {
        let (codes, mut offset) = (Vec::from_iter(row.iter().map(|code| code.value)), 0);
        for piece in rows::pieces(&codes) {
            let start = row[offset..][..piece.len()].iter().map(|code| code.made_at).min();
            self.found.extend(start.zip(rows::text(piece).map(|text| sentence(&text, offset))));
            offset += piece.len();
        }
    }
}
