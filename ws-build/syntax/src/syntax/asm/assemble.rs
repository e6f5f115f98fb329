//! Statements to instructions, with each short form written out.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use num_bigint::BigInt;

use super::expand::Expanded;
use super::files::Files;
use super::mnemonics::{Mnemonic, Takes};
use super::names::{self, Names};
use super::statement::Statement;
use super::words::{self, Kind, Word};
use super::{number, quoted};
use crate::options::Syntax;
use crate::syntax::items::{ItemNames, NamedCopy, Row};
use crate::syntax::{Ending, Mistake, Opcode, Operand, Parsed, Written};

/// Strings may make one instruction for this many bytes of the source limit, or else this many. An
/// instruction takes far more memory than a character.
const BYTES_PER_CHARACTER: u64 = 16;
const LEAST_CHARACTERS: u64 = 1 << 20;

/// Only so many arguments are compared with the constant of each `copy`.
const MOST_COMPARED: usize = 64;

type Code = Vec<(Opcode, Operand)>;

struct Assembler<'a> {
    files: &'a Files<'a>,
    names: Names<'a>,
    doubts: Vec<Mistake>,
    /// How many more instructions strings may make.
    room_for_strings: u64,
}

pub fn parsed(expanded: Expanded) -> Parsed {
    let Expanded { files, statements, mut mistakes, doubts, mut excused, is_foreign, sound } =
        expanded;
    let (names, room_for_strings) = (Names::new(&files, &statements), most_from_strings(&files));
    let mut assembler = Assembler { files: &files, names, doubts, room_for_strings };
    let (mut instructions, mut constants) = (Vec::with_capacity(statements.len()), Vec::new());
    let (mut declarations, mut last_declared, mut sound_instructions) =
        (BTreeMap::new(), None, usize::MAX);
    let (mut items, mut near_misses) = (ItemNames::default(), Vec::new());
    for (index, statement) in statements.iter().enumerate() {
        let Statement { name, constant, .. } = statement;
        let code = assembler.code(statement);
        if index >= sound || code.is_err() {
            sound_instructions = sound_instructions.min(instructions.len());
        }
        match code.as_deref() {
            Ok([(Opcode::Push, _), ..]) => {
                constants.extend(
                    constant.as_ref().map(|name| (instructions.len(), files.text(name).to_owned())),
                );
            }
            // A line's declaration is for its first label.
            Ok([(Opcode::Label, _)]) => {
                let comments = &files.declarations[name.file];
                if comments.has_near_miss(name.span.start, around(&statements, index)) {
                    near_misses.push(instructions.len());
                }
                if let Some((line, declared)) = comments.at(name.span.start)
                    && last_declared.replace((name.origin, line)) != Some((name.origin, line))
                {
                    declarations.insert(instructions.len(), declared.effect);
                    items.arguments.insert(instructions.len(), declared.arguments.clone());
                }
            }
            Ok([(Opcode::Copy, _)]) => {
                if let Some(word) =
                    statement.operand.as_ref().filter(|word| assembler.is_name(word))
                {
                    let (span, origin) = (word.span.clone(), word.origin);
                    let copy = NamedCopy { name: files.text(word).into(), span, origin };
                    items.copies.insert(instructions.len(), copy);
                }
                if let Some((constant, (_, arguments))) =
                    constant.as_ref().zip(items.arguments.last_key_value())
                {
                    assembler.check_hiding(constant, arguments);
                }
            }
            Ok(_) => {}
            Err(_) => excused.names.extend(statement.operand.iter().map(|word| files.shown(word))),
        }
        match code {
            Ok(code) => instructions.extend(code.into_iter().map(|(opcode, operand)| Written {
                opcode,
                operand,
                span: name.span.start..statement.end,
                origin: name.origin,
            })),
            Err(mistake) => mistakes.extend((!is_foreign).then_some(mistake)),
        }
        if !statement.namings.is_empty() && !instructions.is_empty() {
            items.namings.insert(instructions.len() - 1, statement.namings.clone());
        }
        assembler.check_semicolon(statement);
    }
    let Assembler { names: Names { labels, doubts: more, mentions, .. }, mut doubts, .. } =
        assembler;
    doubts.extend(more);
    for list in [&mut mistakes, &mut doubts] {
        list.sort_by_key(|mistake| (mistake.origin, mistake.span.start));
        // A macro's body is reported once, however often it is used.
        let mut seen = HashSet::new();
        list.retain(|one| {
            seen.insert((files.origins.file(one.origin), one.span.clone(), one.message.clone()))
        });
    }
    let Files { origins, mut names, .. } = files;
    names.mentions.extend(mentions);
    Parsed {
        syntax: Syntax::Asm,
        ending_span: instructions.last().map_or(0..0, |last| last.span.clone()),
        sound: sound_instructions.min(instructions.len()),
        instructions,
        labels,
        ending: Ending::Clean,
        mistakes,
        excused,
        doubts,
        origins,
        constants,
        declarations,
        near_misses,
        items,
        names,
    }
}

/// The bytes between the neighbours of a statement. One from another file or macro does not count.
fn around(statements: &[Statement], index: usize) -> Range<usize> {
    let own = &statements[index];
    let neighbour = |index| {
        statements.get(index).filter(|other: &&Statement| other.name.origin == own.name.origin)
    };
    let start = match index.checked_sub(1) {
        Some(before) => neighbour(before).map_or(own.name.span.start, |before| before.end),
        None => 0,
    };
    start..neighbour(index + 1).map_or(own.end, |after| after.name.span.start)
}

fn most_from_strings(files: &Files) -> u64 {
    LEAST_CHARACTERS.max(files.options.max_source / BYTES_PER_CHARACTER)
}

fn push(value: impl Into<BigInt>) -> (Opcode, Operand) {
    (Opcode::Push, Operand::Number(value.into()))
}

fn bare(opcode: Opcode) -> (Opcode, Operand) {
    (opcode, Operand::None)
}

impl Assembler<'_> {
    /// The constant of a `copy` wins over an argument of its name, which is seldom what is meant.
    fn check_hiding(&mut self, constant: &Word, arguments: &Row) {
        let name = self.files.text(constant);
        if arguments.names.iter().take(MOST_COMPARED).flatten().any(|own| **own == *name) {
            let shown = self.files.shown(constant);
            self.doubts.push(constant.mistake(
                format!("`{shown}` is a constant here, and not the argument of that name"),
                "give one of the two another name",
            ));
        }
    }

    fn code(&mut self, statement: &Statement) -> Result<Code, Mistake> {
        use Opcode::{Add, Copy, Dup, Pop, Push, Set, Sub, Swap};
        let (mnemonic, Some(operand)) = (statement.mnemonic, &statement.operand) else {
            return Ok(Vec::from_iter(if let Mnemonic::Plain(opcode) = statement.mnemonic {
                Some(bare(opcode))
            } else {
                None
            }));
        };
        Ok(match mnemonic {
            _ if mnemonic.takes() == Takes::Label => {
                self.jump(mnemonic, operand, statement.block)?
            }
            Mnemonic::Plain(Push) if !matches!(operand.kind, Kind::Plain | Kind::Value(_)) => {
                self.push_quoted(operand)?
            }
            Mnemonic::Plain(Copy) if self.is_name(operand) => {
                vec![(Copy, Operand::Number(0.into()))]
            }
            Mnemonic::PushString => pushes(self.characters(operand, 1)?, true),
            Mnemonic::StoreString => {
                let codes = self.characters(operand, 5)?.into_iter().map(u32::from).chain([0]);
                codes
                    .flat_map(|code| [bare(Dup), push(code), bare(Set), push(1), bare(Add)])
                    .chain([bare(Pop)])
                    .collect()
            }
            Mnemonic::Plain(Set) => vec![push(self.number(operand)?), bare(Swap), bare(Set)],
            Mnemonic::Plain(opcode) if mnemonic.takes() == Takes::MaybeNumber => {
                vec![push(self.number(operand)?), bare(opcode)]
            }
            Mnemonic::Plain(opcode) => vec![(opcode, Operand::Number(self.number(operand)?))],
            _ => vec![bare(Dup), push(self.number(operand)?), bare(Sub)],
        })
    }

    fn jump(&mut self, mnemonic: Mnemonic, operand: &Word, block: usize) -> Result<Code, Mistake> {
        use Opcode::{Jump, JumpIfNegative, JumpIfZero, Label, Sub, Swap};
        let opcode = if let Mnemonic::Plain(opcode) = mnemonic { opcode } else { Jump };
        let target = Operand::Label(self.names.resolve(operand, block, opcode)?);
        Ok(match mnemonic {
            Mnemonic::Plain(opcode) => vec![(opcode, target)],
            Mnemonic::JumpIfPositive => {
                vec![push(0), bare(Swap), bare(Sub), (JumpIfNegative, target)]
            }
            Mnemonic::JumpUnlessPositive => vec![push(1), bare(Sub), (JumpIfNegative, target)],
            _ => {
                let test =
                    if mnemonic == Mnemonic::JumpUnlessZero { JumpIfZero } else { JumpIfNegative };
                let past = self.names.fresh(".past");
                vec![(test, Operand::Label(past)), (Jump, target), (Label, Operand::Label(past))]
            }
        })
    }

    fn push_quoted(&mut self, word: &Word) -> Result<Code, Mistake> {
        let (characters, is_double) =
            (self.characters(word, 1)?, self.files.text(word).starts_with('"'));
        let is_lone = characters.len() == 1 && word.kind == Kind::Quoted;
        if is_double && is_lone {
            let shown = self.files.shown(word);
            let help = format!(
                "write `{:?}` for the character, or `pushs {shown}` for a string",
                characters[0]
            );
            self.doubts.push(word.mistake(
                format!("`push {shown}` is taken as one character, with no 0 under it"),
                &help,
            ));
        }
        if characters.is_empty() && !is_double {
            return Err(self.files.not_a_number(word));
        }
        Ok(pushes(characters, is_double && !is_lone))
    }

    /// Each will make this many instructions.
    fn characters(&mut self, word: &Word, instructions: u64) -> Result<Vec<char>, Mistake> {
        let characters = matches!(word.kind, Kind::Quoted | Kind::String)
            .then(|| quoted::characters(self.files.text(word)));
        let characters = characters.flatten().ok_or_else(|| {
            let help =
                r#"write one like "Hi\n"; the escapes are \n \r \t \\ \' \" \65 \x41 and \u{41}"#;
            word.mistake(format!("`{}` is not a string", self.files.shown(word)), help)
        })?;
        // A lone character is no more than a number.
        let made = (characters.len() as u64).saturating_sub(1) * instructions;
        self.room_for_strings = self.room_for_strings.checked_sub(made).ok_or_else(|| {
            let message = format!("strings may make at most {} instructions", most_from_strings(self.files));
            word.mistake(message, &format!("that is one for every {BYTES_PER_CHARACTER} bytes of `max_source` or `--max-source`"))
        })?;
        Ok(characters)
    }

    /// Whether the operand of a `copy` is the name of an item.
    fn is_name(&self, word: &Word) -> bool {
        word.kind == Kind::Plain && !self.files.is_integer(word)
    }

    fn number(&self, word: &Word) -> Result<BigInt, Mistake> {
        self.files.number(word).ok_or_else(|| self.files.not_a_number(word))
    }

    /// One dialect parts its instructions with `;`, and would lose all but the first of a line.
    fn check_semicolon(&mut self, statement: &Statement) {
        /// No instruction that a person types is longer.
        const MOST_BYTES: usize = 200;
        let Statement { name, end, .. } = statement;
        let Some(comment) =
            self.files.whole(name.file)[*end..].strip_prefix(';').filter(|_| !name.defines)
        else {
            return;
        };
        let length =
            comment.bytes().take(MOST_BYTES).take_while(|byte| !b";#\n".contains(byte)).count();
        let Some(text) = comment.get(..length) else { return };
        let mut found = words::split(text, name.file, name.origin).words;
        found
            .iter_mut()
            .for_each(|word| word.span = word.span.start + end + 1..word.span.end + end + 1);
        let takes = found
            .first()
            .filter(|first| !statement.mnemonic.is_spelled_out_by(self.files.text(first)))
            .and_then(|first| Mnemonic::named(self.files.text(first)))
            .map(Mnemonic::takes);
        let is_instruction = match (takes, &found[..]) {
            (Some(Takes::Nothing | Takes::MaybeNumber), [only]) => !only.defines,
            (Some(Takes::Label), [_, operand]) => names::is_label(operand, self.files),
            (Some(Takes::MaybeNumber | Takes::Value), [_, operand]) => {
                operand.kind == Kind::Quoted || number::is_integer(self.files.text(operand))
            }
            _ => false,
        };
        if is_instruction {
            let message =
                "this looks like an instruction, but after `;` it is a comment".to_owned();
            let help =
                "part instructions with a blank; or if it is a comment, put a blank before the `;`";
            self.doubts.push(Mistake::new(*end..end + 1 + length, name.origin, message, help));
        }
    }
}

/// The first character ends up on top.
fn pushes(characters: Vec<char>, ends_with_zero: bool) -> Code {
    let codes = characters.into_iter().map(u32::from).chain(ends_with_zero.then_some(0));
    codes.rev().map(push).collect()
}
