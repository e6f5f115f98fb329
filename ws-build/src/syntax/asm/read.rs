//! Assembly to instructions.

use std::ops::Range;

use super::number;
use crate::options::Syntax;
use crate::report::shortened;
use crate::syntax::instruction::OperandKind;
use crate::syntax::{Ending, Instruction, Label, Labels, Listing, Mistake, Opcode, Operand};

/// The names that other assemblers use.
const ALIASES: [(&str, Opcode); 12] = [
    ("drop", Opcode::Pop),
    ("discard", Opcode::Pop),
    ("store", Opcode::Set),
    ("retrieve", Opcode::Get),
    ("load", Opcode::Get),
    ("jump", Opcode::Jump),
    ("return", Opcode::Return),
    ("end", Opcode::Exit),
    ("printc", Opcode::PrintChar),
    ("printi", Opcode::PrintNumber),
    ("readc", Opcode::ReadChar),
    ("readi", Opcode::ReadNumber),
];

/// A file with more mistakes than this is not assembly, and the rest would only waste time.
const MOST_MISTAKES: usize = 1000;

pub fn read(text: &str) -> Listing {
    let mut listing = Listing {
        syntax: Syntax::Asm,
        instructions: Vec::new(),
        labels: Labels::default(),
        ending: Ending::Clean,
        ending_span: 0..0,
        mistakes: Vec::new(),
    };
    let (mut offset, mut sound) = (0, usize::MAX);
    for line in text.split_inclusive('\n') {
        if let Err(mistake) = read_line(Words { rest: line, offset }, &mut listing) {
            sound = sound.min(listing.instructions.len());
            listing.mistakes.push(mistake);
            if listing.mistakes.len() == MOST_MISTAKES {
                break;
            }
        }
        offset += line.len();
    }
    listing.instructions.truncate(sound);
    listing.ending_span = listing.instructions.last().map_or(0..0, |last| last.span.clone());
    listing
}

fn read_line(mut words: Words, listing: &mut Listing) -> Result<(), Mistake> {
    while let Some(word) = words.next() {
        if let Some(name) = word.text.strip_suffix(':') {
            let operand =
                Word { text: name, span: word.span.clone() }.label(&mut listing.labels)?;
            listing.instructions.push(Instruction {
                opcode: Opcode::Label,
                operand,
                span: word.span,
            });
            continue;
        }
        let opcode = word.opcode()?;
        let mut span = word.span.clone();
        let mut argument = |kind: &str, example: &str| {
            let name = opcode.name();
            let help = || format!("write it like `{name} {example}`");
            let missing = || word.mistake(format!("`{name}` needs {kind}"), help());
            words.next().inspect(|argument| span.end = argument.span.end).ok_or_else(missing)
        };
        let operand = match opcode.operand() {
            OperandKind::None => Operand::None,
            OperandKind::Number => argument("a number", "2")?.number()?,
            OperandKind::Label => argument("a label", "done")?.label(&mut listing.labels)?,
        };
        if let Some(extra) = words.next() {
            let message = format!("unexpected `{}` after `{}`", extra.shown(), opcode.name());
            return Err(
                extra.mistake(message, "write one instruction a line; `;` starts a comment")
            );
        }
        listing.instructions.push(Instruction { opcode, operand, span });
    }
    Ok(())
}

struct Word<'a> {
    text: &'a str,
    span: Range<usize>,
}

impl Word<'_> {
    fn opcode(&self) -> Result<Opcode, Mistake> {
        let names = || Opcode::ALL.iter().map(|&opcode| (opcode.name(), opcode)).chain(ALIASES);
        if let Some((_, opcode)) = names().find(|(name, _)| name.eq_ignore_ascii_case(self.text)) {
            return Ok(opcode);
        }
        let typed = self.shown().to_ascii_lowercase();
        let distances = names().map(|(name, _)| (strsim::osa_distance(name, &typed), name));
        let help = match distances.min_by_key(|&(distance, _)| distance) {
            Some((distance, name)) if distance <= typed.len().div_ceil(3) => {
                format!("did you mean `{name}`?")
            }
            _ => "a label ends with `:`, and a comment starts with `;`".to_owned(),
        };
        Err(self.mistake(format!("unknown instruction `{}`", self.shown()), help))
    }

    fn number(&self) -> Result<Operand, Mistake> {
        number::parse(self.text).map(Operand::Number).ok_or_else(|| {
            let message = format!("`{}` is not a number", self.shown());
            self.mistake(message, r"write one like `-12`, `0xff`, `'A'` or `'\n'`")
        })
    }

    fn label(&self, labels: &mut Labels) -> Result<Operand, Mistake> {
        if Label::is_spelling(self.text) {
            return Ok(Operand::Label(labels.intern(Label::spelled(self.text))));
        }
        let help = "a name has letters, `_` and `.`, and digits after the first; \
                    write any other label like `@SST`";
        Err(self.mistake(format!("`{}` is not a label", self.shown()), help))
    }

    fn shown(&self) -> String {
        shortened(self.text)
    }

    fn mistake(&self, message: String, help: impl Into<String>) -> Mistake {
        Mistake { span: self.span.clone(), message, help: help.into() }
    }
}

/// The words of a line, up to its comment.
struct Words<'a> {
    rest: &'a str,
    offset: usize,
}

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    fn next(&mut self) -> Option<Word<'a>> {
        let text = self.rest.trim_start();
        let start = self.offset + self.rest.len() - text.len();
        let (mut length, mut quoted, mut escaped) = (0, false, false);
        for character in text.chars() {
            let separates = character.is_whitespace() || matches!(character, ';' | '#');
            if character == '\n' || (separates && !quoted) {
                break;
            }
            length += character.len_utf8();
            if character == ':' && !quoted {
                break;
            }
            quoted ^= character == '\'' && !escaped;
            escaped = character == '\\' && !escaped;
        }
        (self.rest, self.offset) = (&text[length..], start + length);
        (length > 0).then(|| Word { text: &text[..length], span: start..self.offset })
    }
}
