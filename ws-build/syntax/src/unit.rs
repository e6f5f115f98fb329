//! A program that has no errors, in either language, as the later stages see it.

use ws_code::{Code, Instruction, Listing};

use crate::check::{self};
use crate::id::IdVec;
use crate::options::{Options, Syntax};
use crate::report::{Diagnostic, Outcome};
use crate::source::{Position, Source};
use crate::syntax::{Label, LabelId, OriginId, Parsed};
use crate::{Locator, link};

/// A program that has no errors. An index means the same instruction in `code` and in `parsed`.
pub struct Unit<'a> {
    /// What it does.
    pub code: Code,
    /// How it is written, unless it is of the Hodin dialect.
    pub parsed: Option<Parsed>,
    /// Its own file.
    pub source: &'a Source,
    /// What it was read with.
    pub options: &'a Options,
    /// For each label, the index of the instruction that defines it.
    definitions: IdVec<LabelId, Option<usize>>,
    /// Where each command of the dialect starts.
    offsets: Vec<usize>,
}

/// Reads a program, and finds its errors and warnings.
pub fn check<'a>(source: &'a Source, options: &'a Options) -> Outcome<Unit<'a>> {
    let mut outcome = read(source, options);
    if options.deny_warnings && !outcome.diagnostics.is_empty() {
        outcome.value = None;
        outcome.diagnostics = outcome.diagnostics.into_iter().map(Diagnostic::denied).collect();
    }
    outcome
}

fn read<'a>(source: &'a Source, options: &'a Options) -> Outcome<Unit<'a>> {
    if options.spelling.is_some() && options.syntax.is_some() {
        return Diagnostic::error("usage", "`syntax` and `spelling` cannot both be given").into();
    }
    let Some(mut parsed) = check::read(source, options) else {
        return check::read_dialect(source, options).map(|(commands, offsets)| {
            let (code, definitions) = (link::dialect(commands, options), IdVec::default());
            Unit { code, parsed: None, source, options, definitions, offsets }
        });
    };
    let Outcome::<()> { included, missed, .. } = check::files_of(&parsed);
    let (diagnostics, reach) = check::all(&mut parsed, source, options);
    let outcome = Outcome::unless_failed(parsed, diagnostics).map(|parsed| {
        let (code, definitions) = (link::whitespace(&parsed, &reach, options), reach.definitions);
        Unit { code, parsed: Some(parsed), source, options, definitions, offsets: Vec::new() }
    });
    Outcome { included, missed, ..outcome }
}

impl Unit<'_> {
    /// It as the interpreter takes it, with names of its own.
    pub fn listing(&self) -> Listing {
        let mut locator = Locator::new(self);
        let lines = (0..self.code.instructions.len()).map(|index| locator.line(index)).collect();
        let file = self.source.portable_name().to_owned().into();
        Listing { code: self.code.clone(), file, lines, origins: locator.origins() }
    }

    /// The name of the first import that it calls, if any.
    pub fn needs_host(&self) -> Option<&str> {
        self.code.instructions.iter().find_map(|instruction| match *instruction {
            Instruction::CallHost { import, .. } => Some(&*self.code.imports[import as usize].name),
            _ => None,
        })
    }

    /// Whether it was read as assembly.
    pub fn is_assembly(&self) -> bool {
        self.parsed.as_ref().is_some_and(|parsed| parsed.syntax == Syntax::Asm)
    }

    /// Whether it is of the Hodin dialect.
    pub fn is_dialect(&self) -> bool {
        self.parsed.is_none()
    }

    /// Its own file, and then those that it includes.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        let included = self.parsed.iter().flat_map(|parsed| &parsed.origins.files);
        std::iter::once(self.source).chain(included)
    }

    /// An instruction, or the ending, in words for a message.
    pub fn words(&self, index: usize) -> String {
        match (&self.parsed, self.code.instructions.get(index)) {
            (Some(parsed), _) => parsed.words(index),
            (None, Some(Instruction::Tape(command))) => command.sign().to_owned(),
            (None, _) => "end of program".to_owned(),
        }
    }

    /// Where an instruction, or the ending, starts.
    pub(crate) fn position(&self, index: usize) -> (Position, OriginId) {
        let Some(parsed) = &self.parsed else {
            let offset = self.offsets.get(index).copied().unwrap_or(self.source.text().len());
            return (self.source.position(offset), 0);
        };
        let origin = parsed.origin(index);
        (parsed.origins.source(origin, self.source).position(parsed.span(index).start), origin)
    }

    /// A label's letters and name.
    pub fn label(&self, label: Option<LabelId>) -> Option<&Label> {
        Some(self.parsed.as_ref()?.labels.get(label?))
    }

    /// The label that an instruction defines or goes to.
    pub fn label_of(&self, index: usize) -> Option<LabelId> {
        self.parsed.as_ref()?.instructions.get(index)?.label()
    }

    /// The label that an instruction defines, unless an earlier one has.
    pub fn label_defined_at(&self, index: usize) -> Option<LabelId> {
        self.label_of(index).filter(|&label| self.definitions[label] == Some(index))
    }
}
