//! Colours, as semantic tokens.

use std::ops::Range;

use lsp_types::{Position, SemanticToken, SemanticTokenType as Type};
use ws_tools::outline::{Group, Item, Kind, Opcode};

use super::project::View;

pub const LEGEND: [Type; 7] = [
    Type::KEYWORD,
    Type::NUMBER,
    Type::OPERATOR,
    Type::VARIABLE,
    Type::STRING,
    Type::FUNCTION,
    Type::MACRO,
];

pub fn tokens(view: &View) -> Vec<SemanticToken> {
    let text = view.text();
    let (mut tokens, mut last, mut covered) = (Vec::new(), Position::default(), 0);
    for (span, kind) in coloured(view) {
        if span.start < covered {
            continue;
        }
        covered = span.end;
        // A token cannot pass a line's end, and a raw instruction often does.
        for line in text.line_of(span.start)..=text.line_of(span.end) {
            let bounds = text.line(line);
            let piece = span.start.max(bounds.start)..span.end.min(bounds.end);
            if piece.is_empty() {
                continue;
            }
            let start = text.position(piece.start);
            tokens.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character
                    - if start.line == last.line { last.character } else { 0 },
                length: text.content[piece].encode_utf16().count() as u32,
                token_type: LEGEND.iter().position(|one| *one == kind).unwrap_or(0) as u32,
                token_modifiers_bitset: 0,
            });
            last = start;
        }
    }
    tokens
}

/// In order. Of two that overlap, the first counts.
fn coloured(view: &View) -> Vec<(Range<usize>, Type)> {
    let analysis = view.analysis();
    let items = analysis.instructions.iter().filter(|item| item.spot.file == view.file);
    if !analysis.is_assembly {
        return items.map(|item| (item.spot.span.clone(), colour(item))).collect();
    }
    let names =
        analysis.mentions().filter(|(_, spot)| spot.file == view.file).map(|(symbol, spot)| {
            let kind = match analysis.symbol(symbol).kind {
                Kind::Label(_) => Type::FUNCTION,
                Kind::Constant(_) | Kind::Cells(..) => Type::VARIABLE,
                Kind::Macro => Type::MACRO,
            };
            (spot.span.clone(), kind)
        });
    let opcodes = items.filter_map(|item| {
        let letters =
            view.project.words(&item.spot).bytes().take_while(u8::is_ascii_alphabetic).count();
        (letters > 0).then(|| (item.spot.span.start..item.spot.span.start + letters, Type::KEYWORD))
    });
    let mut spans: Vec<(Range<usize>, Type)> = names.chain(opcodes).collect();
    spans.sort_by_key(|(span, _)| span.start);
    spans
}

fn colour(item: &Item) -> Type {
    match item.group() {
        Group::Stack => Type::NUMBER,
        Group::Arithmetic => Type::OPERATOR,
        Group::Heap => Type::VARIABLE,
        Group::Io => Type::STRING,
        Group::Flow if matches!(item.opcode, Opcode::Label | Opcode::Call) => Type::FUNCTION,
        Group::Flow => Type::KEYWORD,
    }
}
