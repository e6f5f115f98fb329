//! The labels and the macros of a listing, as one table.

use super::{Kind, Spot, Symbol};
use ws_syntax::Syntax;
use ws_syntax::check::{Effects, Reach};
use ws_syntax::id::Id;
use ws_syntax::syntax::{Label, Named, Parsed};

/// A place that names a symbol.
pub struct Mention {
    pub spot: Spot,
    /// An index into the symbols.
    pub symbol: usize,
}

/// The labels come first, by their numbers.
pub fn find(parsed: &Parsed, reach: &Reach, effects: &Effects) -> (Vec<Symbol>, Vec<Mention>) {
    // An editor of assembly inserts these names, and there a lost one would be another label.
    let name = |label: &Label| match label.lost_name() {
        Some(_) if parsed.syntax == Syntax::Asm => label.spelling(),
        _ => label.words(),
    };
    let label = |(id, definition): (_, &Option<usize>)| Symbol {
        name: name(parsed.labels.get(id)),
        kind: Kind::Label(definition.and_then(|index| effects.at(index))),
        definition: None,
    };
    let mut symbols: Vec<Symbol> = reach.definitions.enumerated().map(label).collect();
    let first_macro = symbols.len();
    symbols.extend(parsed.names.macros.iter().map(|one| {
        let kind = match (one.value.clone(), one.cells.clone()) {
            (Some(first), Some(count)) => Kind::Cells(first, count),
            (Some(value), None) => Kind::Constant(value),
            (None, _) => Kind::Macro,
        };
        Symbol { name: one.name.clone(), kind, definition: None }
    }));

    let mut mentions = Vec::new();
    let mut add = |spot: Spot, symbol: usize, defines: bool| {
        if defines {
            symbols[symbol].definition.get_or_insert_with(|| spot.clone());
        }
        mentions.push(Mention { spot, symbol });
    };
    for one in &parsed.names.mentions {
        let symbol = match one.named {
            Named::Label(label) => label.index(),
            Named::Macro(index) => first_macro + index,
        };
        add(Spot { file: one.file, span: one.span.clone() }, symbol, one.defines);
    }
    // Outside assembly a label has no text of its own, so the instruction stands for it.
    for instruction in parsed.instructions.iter().filter(|_| parsed.syntax != Syntax::Asm) {
        if let Some(label) = instruction.label() {
            add(
                Spot { file: 0, span: instruction.span.clone() },
                label.index(),
                instruction.target().is_none(),
            );
        }
    }
    mentions.sort_by_key(|one| (one.spot.file, one.spot.span.start));
    mentions.dedup_by(|one, other| one.spot == other.spot && one.symbol == other.symbol);
    (symbols, mentions)
}
