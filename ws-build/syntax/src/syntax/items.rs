//! The names that assembly gives to items of the stack, as they are written.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::OriginId;

pub type Name = Arc<str>;

/// Those of one program, each by the index of its instruction.
#[derive(Default)]
pub struct ItemNames {
    /// What the declaration of a label has before its `--`.
    pub arguments: BTreeMap<usize, Arc<Row>>,
    /// The comments that name the stack after an instruction.
    pub namings: BTreeMap<usize, Vec<Naming>>,
    /// Each of these is a `copy 0` until the flow of the program has been followed.
    pub copies: BTreeMap<usize, NamedCopy>,
    /// How many of the program's mistakes are about those.
    pub mistakes: usize,
}

/// Some items, the top last.
pub struct Row {
    /// `_` is no name.
    pub names: Vec<Option<Name>>,
    /// A `..` stands for any number of items under them.
    pub is_open: bool,
}

/// `; [row count]`.
#[derive(Clone)]
pub struct Naming {
    pub row: Arc<Row>,
    pub span: Range<usize>,
    pub origin: OriginId,
}

/// The operand of `copy row`.
pub struct NamedCopy {
    pub name: Name,
    pub span: Range<usize>,
    pub origin: OriginId,
}

impl Row {
    pub fn new<'a>(items: impl Iterator<Item = &'a str>) -> Self {
        let mut row = Self { names: Vec::new(), is_open: false };
        for item in items {
            if item.starts_with("..") {
                row = Self { names: Vec::new(), is_open: true };
            } else {
                row.names.push((item != "_").then(|| item.into()));
            }
        }
        row
    }

    /// Whether it can stand for a stack of this many items.
    pub fn fits(&self, depth: i64) -> bool {
        let count = self.names.len() as i64;
        count == depth || (count < depth && self.is_open)
    }
}

impl ItemNames {
    pub fn after(&self, index: usize) -> &[Naming] {
        self.namings.get(&index).map_or(&[], Vec::as_slice)
    }
}
