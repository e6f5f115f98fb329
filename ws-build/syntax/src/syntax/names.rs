//! Where assembly names its labels, its macros and its files. Only an editor asks for this.

use std::ops::Range;

use num_bigint::BigInt;

use super::LabelId;

/// The names of one program.
#[derive(Default)]
pub struct NameIndex {
    /// Each place that names a label or a macro.
    pub mentions: Vec<NameMention>,
    /// Each definition, also one that a later one replaces.
    pub macros: Vec<MacroDefinition>,
    /// The file and the bytes of each name after `include`, and the file that it names.
    pub includes: Vec<(usize, Range<usize>, usize)>,
}

pub struct NameMention {
    pub file: usize,
    pub span: Range<usize>,
    pub named: Named,
    pub defines: bool,
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub enum Named {
    /// A label.
    Label(LabelId),
    /// An index into the macros.
    Macro(usize),
}

/// A macro, a constant or a `reserve`.
pub struct MacroDefinition {
    /// As it is written.
    pub name: String,
    /// If it is a constant.
    pub value: Option<BigInt>,
    /// How many it has reserved, if any.
    pub cells: Option<BigInt>,
}
