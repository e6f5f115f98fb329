//! Text to instructions and back, a file for each notation.

mod asm;
mod code;
pub(crate) mod items;
mod label;
mod letters;
mod names;
mod provenance;
mod signs;
mod spelled;
mod tops;
mod written;
mod ws;

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

pub use asm::LIBRARY;
pub(crate) use asm::routines;
pub use asm::{Comments, is_assembly, picture, write as write_assembly};
pub(crate) use asm::{Likeness, likeness as likeness_to_assembly};
pub use label::{Label, LabelId, Labels};
pub(crate) use letters::is_like_letters;
pub use names::{MacroDefinition, NameIndex, Named};
pub use provenance::{Expansion, OriginId, Origins};
pub(crate) use signs::{characters_in_signs, spelled_out};
pub(crate) use spelled::read_spelled;
pub(crate) use tops::pushed_tops;
pub use written::{Operand, Written};
pub use ws_code::Opcode;

use crate::options::{Options, Syntax, Target};
use crate::source::Source;
use crate::text::shortened;

/// The instructions of a program, as far as they could be read.
pub struct Parsed {
    /// The notation that it was read in.
    pub syntax: Syntax,
    /// In the order of the text, with macros replaced and files included.
    pub instructions: Vec<Written>,
    /// The labels that they define or go to.
    pub labels: Labels,
    /// What follows the last instruction, and where.
    pub ending: Ending,
    pub(crate) ending_span: Range<usize>,
    /// Breaches of the notation's own rules, and how many instructions come before the first.
    pub(crate) mistakes: Vec<Mistake>,
    pub(crate) sound: usize,
    pub(crate) excused: Excused,
    /// Text that keeps the rules, and may not mean what its author thinks.
    pub(crate) doubts: Vec<Mistake>,
    /// The included files and the uses of macros.
    pub origins: Origins,
    /// The index of each `push` of a named constant, in rising order, with the name.
    pub constants: Vec<(usize, String)>,
    /// The effects that comments declare, by the index of their label.
    pub declarations: BTreeMap<usize, Declared>,
    /// The index of each label that has no declaration, but a comment that looks like one.
    pub(crate) near_misses: Vec<usize>,
    /// The names that it gives to items of the stack.
    pub(crate) items: items::ItemNames,
    /// Where names stand, if it was read for an editor.
    pub names: NameIndex,
}

/// The labels that may seem undefined only because of a mistake.
#[derive(Default)]
pub(crate) struct Excused {
    pub names: HashSet<String>,
    /// Some text could not be read at all.
    pub is_everything: bool,
}

/// How a program is written out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// For people to read.
    Usual,
    /// With nothing to spare.
    Terse {
        /// The program ended in half an instruction, and still does.
        is_cut_short: bool,
    },
}

impl Style {
    fn line_end(self) -> &'static str {
        if self == Self::Usual { "\n" } else { "" }
    }
}

/// What `; ( a b -- c )` says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    /// A fixed effect.
    Counts {
        /// The names before the `--`.
        arguments: i64,
        /// Those after it.
        results: i64,
        /// It is not to be checked.
        is_trusted: bool,
    },
    /// It has a `..`.
    Open,
}

/// Why the reading stopped.
pub enum Ending {
    /// The end of the file, perhaps after one or two spare line feeds.
    Clean,
    /// These letters start no instruction.
    UnknownOpcode(String),
    /// The file ends inside an instruction, or before it is known which.
    CutOff(Option<Opcode>),
}

pub(crate) struct Mistake {
    pub span: Range<usize>,
    pub origin: OriginId,
    pub message: String,
    pub help: String,
    /// What its last word should perhaps be.
    pub suggestion: Option<String>,
}

impl Mistake {
    pub fn new(span: Range<usize>, origin: OriginId, message: String, help: &str) -> Self {
        Self { span, origin, message, help: help.to_owned(), suggestion: None }
    }

    pub fn suggesting(self, text: String) -> Self {
        Self {
            help: format!("did you mean `{}`?", shortened(&text)),
            suggestion: Some(text),
            ..self
        }
    }
}

impl Parsed {
    /// Keeps only the instructions before the first mistake, and what is known of those.
    pub(crate) fn drop_unsound(&mut self) {
        let end = self.sound;
        self.instructions.truncate(end);
        self.constants.retain(|&(index, _)| index < end);
        self.declarations.split_off(&end);
        self.near_misses.retain(|&index| index < end);
        self.items.arguments.split_off(&end);
        self.items.namings.split_off(&end);
        self.items.copies.split_off(&end);
    }

    /// The bytes of an instruction. The index after the last stands for the ending.
    pub fn span(&self, index: usize) -> Range<usize> {
        self.instructions.get(index).map_or(&self.ending_span, |found| &found.span).clone()
    }

    /// Where an instruction, or the ending, came from.
    pub fn origin(&self, index: usize) -> OriginId {
        self.instructions.get(index).or(self.instructions.last()).map_or(0, |found| found.origin)
    }

    /// The effect that is declared for the label at an index.
    pub fn declared_at(&self, index: usize) -> Option<Declared> {
        self.declarations.get(&index).copied()
    }

    /// Whether the two have the same instructions.
    pub(crate) fn is_same_program(&self, other: &Self) -> bool {
        self.instructions.len() == other.instructions.len()
            && ws::write(self, Style::Usual) == ws::write(other, Style::Usual)
    }

    /// An instruction, or the ending, in words for a message.
    pub fn words(&self, index: usize) -> String {
        match (self.instructions.get(index), &self.ending) {
            (Some(instruction), _) => instruction.words(&self.labels),
            (None, Ending::Clean) => "end of program".to_owned(),
            (None, Ending::UnknownOpcode(letters)) => format!("unknown opcode {letters}"),
            (None, Ending::CutOff(Some(opcode))) => format!("{}, cut off", opcode.name()),
            (None, Ending::CutOff(None)) => "an opcode, cut off".to_owned(),
        }
    }
}

/// Reads a file, unless the notation is not one of Whitespace's.
pub(crate) fn read_file(source: &Source, syntax: Syntax, options: &Options) -> Option<Parsed> {
    if syntax != Syntax::Asm {
        return read_from_line(source, options, |text| read(text, syntax));
    }
    // Its words point into the file, so what is skipped becomes blanks of the same length.
    let (skipped, rest) = source.text().split_at(source.line_start(options.from_line));
    let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
    let blanked =
        (!skipped.is_empty()).then(|| skipped.bytes().map(blank).collect::<String>() + rest);
    Some(asm::read(blanked.as_deref().unwrap_or(rest), Some(source), options))
}

/// Gives `read` the text from `from_line` on, and makes its positions those of the file.
pub(crate) fn read_from_line(
    source: &Source,
    options: &Options,
    read: impl FnOnce(&str) -> Option<Parsed>,
) -> Option<Parsed> {
    let start = source.line_start(options.from_line);
    let mut parsed = read(&source.text()[start..])?;
    let instructions = parsed.instructions.iter_mut().map(|instruction| &mut instruction.span);
    let mistakes = parsed.mistakes.iter_mut().map(|mistake| &mut mistake.span);
    for span in instructions.chain(mistakes).chain([&mut parsed.ending_span]) {
        *span = start + span.start..start + span.end;
    }
    Some(parsed)
}

/// The same for a text by itself, which is only tried out: it may not grow much, and ends at its
/// first mistake.
pub(crate) fn read(text: &str, syntax: Syntax) -> Option<Parsed> {
    match syntax {
        Syntax::Ws => Some(ws::read(text)),
        Syntax::Asm => {
            let options =
                Options { max_source: 8 * text.len() as u64 + (1 << 16), ..Options::default() };
            let mut parsed = asm::read(text, None, &options);
            parsed.drop_unsound();
            Some(parsed)
        }
        Syntax::Letters => Some(letters::read(text)),
        Syntax::Brackets | Syntax::Glyphs | Syntax::Escapes => Some(signs::read(text, syntax)),
        Syntax::Hodin => None,
    }
}

/// Writes a program, unless the notation is not one of Whitespace's.
pub fn write(parsed: &Parsed, target: &Target, style: Style) -> Option<String> {
    Some(match *target {
        Target::Spelling(ref spelling) => {
            code::encode(parsed, spelling.written().each_ref().map(String::as_str), "", style)
        }
        Target::Syntax(Syntax::Ws) => ws::write(parsed, style),
        Target::Syntax(Syntax::Asm) => asm::write(parsed, &Comments::default()),
        Target::Syntax(Syntax::Letters) => letters::write(parsed, style),
        Target::Syntax(syntax @ (Syntax::Brackets | Syntax::Glyphs | Syntax::Escapes)) => {
            signs::write(parsed, syntax, style)
        }
        Target::Syntax(Syntax::Hodin) => return None,
    })
}
