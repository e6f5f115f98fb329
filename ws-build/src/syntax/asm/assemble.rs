//! Statements to instructions, with each short form written out.

use num_bigint::BigInt;

use super::expand::{Expanded, Statement};
use super::files::Files;
use super::mnemonics::{Mnemonic, Takes};
use super::names::{self, Names};
use super::words::{self, Kind, Word};
use super::{number, quoted};
use crate::options::Syntax;
use crate::syntax::{Ending, Instruction, Listing, Mistake, Opcode, Operand};

type Code = Vec<(Opcode, Operand)>;

struct Assembler<'a> {
    files: &'a Files<'a>,
    names: Names<'a>,
    doubts: Vec<Mistake>,
}

pub fn listing(Expanded { files, statements, mut mistakes, mut sound }: Expanded) -> Listing {
    let mut assembler =
        Assembler { files: &files, names: Names::new(&files, &statements), doubts: Vec::new() };
    let (mut instructions, mut constants) = (Vec::<Instruction>::new(), Vec::new());
    for (index, statement) in statements.iter().enumerate() {
        let (span, origin) = (statement.name.span.start..statement.end, statement.name.origin);
        match assembler.code(statement) {
            Ok(code) if index < sound => {
                let constant = statement
                    .constant
                    .as_ref()
                    .filter(|_| matches!(code.first(), Some((Opcode::Push, _))));
                constants
                    .extend(constant.map(|name| (instructions.len(), files.text(name).to_owned())));
                instructions.extend(code.into_iter().map(|(opcode, operand)| Instruction {
                    opcode,
                    operand,
                    span: span.clone(),
                    origin,
                }));
            }
            Ok(_) => {}
            Err(mistake) => {
                mistakes.push(mistake);
                sound = sound.min(index);
            }
        }
        assembler.check_semicolon(statement);
    }
    mistakes.sort_by_key(|mistake| (mistake.origin, mistake.span.start));
    let Assembler { names: Names { labels, .. }, doubts, .. } = assembler;
    let ending_span = instructions.last().map_or(0..0, |last| last.span.clone());
    Listing {
        syntax: Syntax::Asm,
        instructions,
        labels,
        ending: Ending::Clean,
        ending_span,
        mistakes,
        doubts,
        origins: files.origins,
        declarations: Default::default(),
        constants,
    }
}

fn push(value: impl Into<BigInt>) -> (Opcode, Operand) {
    (Opcode::Push, Operand::Number(value.into()))
}

fn bare(opcode: Opcode) -> (Opcode, Operand) {
    (opcode, Operand::None)
}

impl Assembler<'_> {
    fn code(&mut self, statement: &Statement) -> Result<Code, Mistake> {
        use Opcode::{Add, Dup, Pop, Push, Set, Sub, Swap};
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
            Mnemonic::Plain(Push) if operand.kind != Kind::Plain => self.push_quoted(operand)?,
            Mnemonic::PushString => pushes(self.characters(operand)?, true),
            Mnemonic::StoreString => {
                let codes = self.characters(operand)?.into_iter().map(u32::from).chain([0]);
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
        let target = Operand::Label(self.names.resolve(operand, block)?);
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
            (self.characters(word)?, self.files.text(word).starts_with('"'));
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
            return Err(self.not_a_number(word));
        }
        Ok(pushes(characters, is_double && !is_lone))
    }

    fn characters(&self, word: &Word) -> Result<Vec<char>, Mistake> {
        let characters = matches!(word.kind, Kind::Quoted | Kind::String)
            .then(|| quoted::characters(self.files.text(word)));
        characters.flatten().ok_or_else(|| {
            let help =
                r#"write one like "Hi\n"; the escapes are \n \r \t \\ \' \" \65 \x41 and \u{41}"#;
            word.mistake(format!("`{}` is not a string", self.files.shown(word)), help)
        })
    }

    fn number(&self, word: &Word) -> Result<BigInt, Mistake> {
        number::parse(self.files.text(word)).ok_or_else(|| self.not_a_number(word))
    }

    fn not_a_number(&self, word: &Word) -> Mistake {
        word.mistake(
            format!("`{}` is not a number", self.files.shown(word)),
            r"write one like `-12`, `0xff`, `'A'` or `'\n'`",
        )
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
