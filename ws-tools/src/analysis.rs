//! Answers to an editor's questions. A place is the number of a file and a byte's offset in it.

use ws_build::__private::outline::{self, Effect, Item, Kind, Outline, Spot, Symbol};
use ws_build::__private::{Diagnostic, Options, Source};

/// What is known of one version of a program's text, however unfinished.
pub struct Analysis(Outline);

/// A label, a constant or a macro of one analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymbolId(usize);

impl Analysis {
    /// Reads `source` as file 0, and its includes through the options' file system.
    pub fn new(source: &Source, options: &Options) -> Self {
        Self(outline::outline(source, options))
    }

    /// The errors and warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// An included file, by its number.
    pub fn included(&self, file: usize) -> Option<&Source> {
        self.0.included.get(file.checked_sub(1)?)
    }

    /// Every symbol.
    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.0.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId(index), symbol))
    }

    /// The symbol that is named at a place, or just before it.
    pub fn symbol_at(&self, file: usize, offset: usize) -> Option<SymbolId> {
        let mentions = &self.0.mentions;
        let after =
            mentions.partition_point(|one| (one.spot.file, one.spot.span.start) <= (file, offset));
        let mention = mentions[..after].last()?;
        (mention.spot.file == file && offset <= mention.spot.span.end)
            .then_some(SymbolId(mention.symbol))
    }

    /// Its name where it is defined.
    pub fn definition(&self, symbol: SymbolId) -> Option<&Spot> {
        self.0.symbols[symbol.0].definition.as_ref()
    }

    /// Its name everywhere else, in order.
    pub fn uses(&self, symbol: SymbolId) -> impl Iterator<Item = &Spot> {
        let mentions = self.0.mentions.iter().filter(move |mention| mention.symbol == symbol.0);
        mentions
            .map(|mention| &mention.spot)
            .filter(move |&spot| Some(spot) != self.definition(symbol))
    }

    /// What a call of a label does to the stack, if that is declared or can be inferred.
    pub fn effect(&self, symbol: SymbolId) -> Option<Effect> {
        match self.0.symbols[symbol.0].kind {
            Kind::Label(effect) => effect,
            Kind::Constant(_) | Kind::Cells(..) | Kind::Macro => None,
        }
    }

    /// The first instruction that the text at a place stands for, and its index.
    pub fn instruction_at(&self, file: usize, offset: usize) -> Option<(usize, &Item)> {
        let covers = |spot: &Spot| spot.file == file && spot.span.contains(&offset);
        self.0
            .instructions
            .iter()
            .enumerate()
            .find(|(_, item)| covers(&item.written) || covers(&item.spot))
    }
}
