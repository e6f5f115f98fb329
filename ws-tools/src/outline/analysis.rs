//! Answers to an editor's questions. A place is the number of a file and a byte's offset in it.

use std::ops::Range;

use ws_syntax::check::{self, Effects};
use ws_syntax::{Diagnostic, Options, Source, Syntax};

use super::symbols::{self, Mention};
use super::{Item, Kind, Spot, Stack, Symbol, item};

/// What is known of one version of a program's text, however unfinished.
#[derive(Default)]
pub struct Analysis {
    /// Whether it was read as assembly, the one notation that has names.
    pub is_assembly: bool,
    /// Its errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that it includes. They count from 1, as 0 is the program's own.
    pub included: Vec<Source>,
    /// In the order in which the interpreter numbers them.
    pub instructions: Vec<Item>,
    /// What is known of the stack at each of them.
    pub stack: Stack,
    symbols: Vec<Symbol>,
    /// In order.
    mentions: Vec<Mention>,
    /// Which of those define a label that is not a local one.
    scopes: Vec<usize>,
    /// The file and the bytes of each name after `include`, and the file that it names.
    includes: Vec<(usize, Range<usize>, usize)>,
}

/// A label, a constant or a macro of one analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymbolId(usize);

impl Analysis {
    /// Reads `source` as file 0, and its includes through the options' file system.
    /// A library on its own is not taken for a whole program.
    pub fn new(source: &Source, options: &Options) -> Self {
        let options = Options { is_editing: true, ..options.clone() };
        let Some(mut parsed) = check::read(source, &options) else {
            let diagnostics = ws_syntax::check(source, &options).diagnostics;
            return Self { diagnostics, ..Self::default() };
        };
        let (diagnostics, reach) = check::all(&mut parsed, source, &options);
        // A routine that nothing calls yet has an effect too.
        let is_unused = |&index: &usize| {
            !reach.reachable[index] && !parsed.instructions[index - 1].opcode.continues()
        };
        let unused = reach.definitions.iter().flatten().copied().filter(is_unused);
        let effects = Effects::new(&parsed, &reach, unused.chain(reach.exported()));
        let (symbols, mentions) = symbols::find(&parsed, &reach, &effects);
        let item = |index| item(&parsed, index);
        Self {
            is_assembly: parsed.syntax == Syntax::Asm,
            diagnostics,
            instructions: (0..parsed.instructions.len()).map(item).collect(),
            stack: Stack::new(&parsed, &reach, &effects),
            included: parsed.origins.files,
            scopes: (0..mentions.len())
                .filter(|&at| opens_scope(&mentions[at], &symbols))
                .collect(),
            symbols,
            mentions,
            includes: parsed.names.includes,
        }
    }

    /// The bytes to replace and their new text, if a diagnostic about `text` has a suggestion.
    pub fn fix<'a>(
        &self,
        diagnostic: &'a Diagnostic,
        text: &str,
    ) -> Option<(Range<usize>, &'a str)> {
        let (suggestion, marked) =
            (diagnostic.suggestion().filter(|_| self.is_assembly)?, diagnostic.bytes()?);
        let last_word = text.get(marked.clone())?.rsplit(char::is_whitespace).next()?;
        Some((marked.end - last_word.len()..marked.end, suggestion))
    }

    /// The file that an `include` at a place names.
    pub fn include_at(&self, file: usize, offset: usize) -> Option<usize> {
        let found =
            self.includes.iter().find(|(at, span, _)| *at == file && span.contains(&offset));
        found.map(|&(.., included)| included)
    }

    /// A symbol's name and kind.
    pub fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol.0]
    }

    /// Each place that names a symbol, in order.
    pub fn mentions(&self) -> impl Iterator<Item = (SymbolId, &Spot)> {
        self.mentions.iter().map(|mention| (SymbolId(mention.symbol), &mention.spot))
    }

    /// The last label before a place that is not a local one.
    pub fn scope_at(&self, file: usize, offset: usize) -> Option<SymbolId> {
        let before = self.mentions_up_to(file, offset).len();
        let last = self.scopes[..self.scopes.partition_point(|&index| index < before)].last()?;
        let mention = &self.mentions[*last];
        (mention.spot.file == file).then_some(SymbolId(mention.symbol))
    }

    /// The same for where a symbol is defined.
    pub fn scope(&self, symbol: SymbolId) -> Option<SymbolId> {
        self.definition(symbol).and_then(|spot| self.scope_at(spot.file, spot.span.start))
    }

    fn mentions_up_to(&self, file: usize, offset: usize) -> &[Mention] {
        let is_before = |one: &Mention| (one.spot.file, one.spot.span.start) <= (file, offset);
        &self.mentions[..self.mentions.partition_point(is_before)]
    }

    /// Every symbol.
    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId(index), symbol))
    }

    /// The symbol that is named at a place, or just before it.
    pub fn symbol_at(&self, file: usize, offset: usize) -> Option<SymbolId> {
        let mention = self.mentions_up_to(file, offset).last()?;
        (mention.spot.file == file && offset <= mention.spot.span.end)
            .then_some(SymbolId(mention.symbol))
    }

    /// Its name where it is defined.
    pub fn definition(&self, symbol: SymbolId) -> Option<&Spot> {
        self.symbols[symbol.0].definition.as_ref()
    }

    /// Its name everywhere else, in order.
    pub fn uses(&self, symbol: SymbolId) -> impl Iterator<Item = &Spot> {
        let mentions = self.mentions.iter().filter(move |mention| mention.symbol == symbol.0);
        mentions
            .map(|mention| &mention.spot)
            .filter(move |&spot| Some(spot) != self.definition(symbol))
    }

    /// The first instruction that the text at a place stands for.
    pub fn instruction_at(&self, file: usize, offset: usize) -> Option<&Item> {
        let covers = |spot: &Spot| spot.file == file && spot.span.contains(&offset);
        self.instructions.iter().find(|item| covers(&item.written) || covers(&item.spot))
    }
}

fn opens_scope(mention: &Mention, symbols: &[Symbol]) -> bool {
    let Symbol { name, kind, definition } = &symbols[mention.symbol];
    matches!(kind, Kind::Label(_))
        && !name.starts_with('.')
        && definition.as_ref() == Some(&mention.spot)
}
