//! Answers to an editor's questions. A place is the number of a file and a byte's offset in it.

use std::ops::Range;

use crate::outline::{self, Effect, Item, Kind, Mention, Outline, Spot, Symbol};
use ws_syntax::Syntax;
use ws_syntax::{Diagnostic, Options, Source};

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

    /// Whether it was read as assembly, the one notation that has names.
    pub fn is_assembly(&self) -> bool {
        self.0.syntax == Syntax::Asm
    }

    /// The bytes to replace and their new text, if a diagnostic about `text` has a suggestion.
    pub fn fix<'a>(
        &self,
        diagnostic: &'a Diagnostic,
        text: &str,
    ) -> Option<(Range<usize>, &'a str)> {
        let (suggestion, marked) =
            (diagnostic.suggestion().filter(|_| self.is_assembly())?, diagnostic.bytes()?);
        let last_word = text.get(marked.clone())?.rsplit(char::is_whitespace).next()?;
        Some((marked.end - last_word.len()..marked.end, suggestion))
    }

    /// In the order in which the interpreter numbers them.
    pub fn instructions(&self) -> &[Item] {
        &self.0.instructions
    }

    /// The file that an `include` at a place names.
    pub fn include_at(&self, file: usize, offset: usize) -> Option<usize> {
        let found = self
            .0
            .includes
            .iter()
            .find(|(spot, _)| spot.file == file && spot.span.contains(&offset));
        found.map(|&(_, included)| included)
    }

    /// A symbol's name and kind.
    pub fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.0.symbols[symbol.0]
    }

    /// Each place that names a symbol, in order.
    pub fn mentions(&self) -> impl Iterator<Item = (SymbolId, &Spot)> {
        self.0.mentions.iter().map(|mention| (SymbolId(mention.symbol), &mention.spot))
    }

    /// The last label before a place that is not a local one.
    pub fn scope_at(&self, file: usize, offset: usize) -> Option<SymbolId> {
        let opens_scope = |mention: &&Mention| {
            let Symbol { name, kind, definition } = &self.0.symbols[mention.symbol];
            matches!(kind, Kind::Label(_))
                && !name.starts_with('.')
                && definition.as_ref() == Some(&mention.spot)
        };
        let before = self.mentions_up_to(file, offset).iter().rev();
        before
            .take_while(|one| one.spot.file == file)
            .find(opens_scope)
            .map(|one| SymbolId(one.symbol))
    }

    /// The same for where a symbol is defined.
    pub fn scope(&self, symbol: SymbolId) -> Option<SymbolId> {
        self.definition(symbol).and_then(|spot| self.scope_at(spot.file, spot.span.start))
    }

    fn mentions_up_to(&self, file: usize, offset: usize) -> &[Mention] {
        let is_before = |one: &Mention| (one.spot.file, one.spot.span.start) <= (file, offset);
        &self.0.mentions[..self.0.mentions.partition_point(is_before)]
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
        let mention = self.mentions_up_to(file, offset).last()?;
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
