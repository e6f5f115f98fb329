//! Instructions as a run-time error shows them.

use std::collections::HashMap;

use ws_code::{Line, Origin};

use crate::Unit;
use crate::source::{Position, Source};
use crate::syntax::OriginId;

/// Says where instructions stand, and numbers only those origins that it meets on the way.
pub struct Locator<'a> {
    unit: &'a Unit<'a>,
    /// The origins that have been met, and the number of each, from 1.
    met: Vec<OriginId>,
    numbers: HashMap<OriginId, u32>,
}

impl<'a> Locator<'a> {
    /// It has met no origin yet.
    pub fn new(unit: &'a Unit) -> Self {
        Self { unit, met: Vec::new(), numbers: HashMap::new() }
    }

    /// Where an instruction, or the ending, starts.
    pub fn line(&mut self, index: usize) -> Line {
        let (Position { line, column }, origin) = self.unit.position(index);
        // The limit on a source's size keeps these within 32 bits.
        let position = (line as u32, column as u32);
        Line { position, origin: self.number(origin), words: self.unit.words(index).into() }
    }

    /// The origins of all the lines so far, and those that led to them.
    pub fn origins(&mut self) -> Vec<Origin> {
        let (mut table, own) = (Vec::new(), self.unit.source);
        let Some(all) = self.unit.parsed.as_ref().map(|parsed| &parsed.origins) else {
            return table;
        };
        while let Some(&id) = self.met.get(table.len())
            && let Some(expansion) = all.get(id)
        {
            table.push(Origin {
                file: all.source(id, own).portable_name().to_owned().into(),
                how: all.describe(expansion, own, Source::portable_name).into(),
                outer: self.number(expansion.outer),
                line: all.source(expansion.outer, own).position(expansion.user.start).line as u32,
                is_include: expansion.is_include,
            });
        }
        table
    }

    fn number(&mut self, origin: OriginId) -> u32 {
        if origin == 0 {
            return 0;
        }
        *self.numbers.entry(origin).or_insert_with(|| {
            self.met.push(origin);
            self.met.len() as u32
        })
    }
}
