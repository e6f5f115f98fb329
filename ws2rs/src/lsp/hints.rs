//! Hovers and inlay hints.

use std::collections::BTreeMap;

use lsp_types::{
    Hover, HoverContents, InlayHint, InlayHintLabel, MarkupContent, MarkupKind, Position, Range,
};
use ws_tools::outline;

use super::project::View;

pub fn hover(view: &View, position: Position) -> Option<Hover> {
    let (project, offset) = (&view.project, view.text().offset(position));
    let symbol = view.analysis().symbol_at(view.file, offset);
    let detail = symbol.map(|symbol| project.detail(symbol)).unwrap_or_default();
    let (heading, body, range) = match symbol.filter(|_| view.analysis().is_assembly) {
        Some(symbol) => (project.name(symbol), project.documentation(symbol), None),
        None => {
            let item = view.analysis().instruction_at(view.file, offset)?;
            let range = (item.spot.file == view.file).then(|| view.text().range(&item.spot.span));
            (&item.words[..], outline::summary(item.opcode).to_owned(), range)
        }
    };
    // A comment is not Markdown, and must not become a link or a picture.
    let value = format!("{heading} {detail}").trim_end().to_owned() + "\n\n" + &body;
    let contents =
        MarkupContent { kind: MarkupKind::PlainText, value: value.trim_end().to_owned() };
    Some(Hover { contents: HoverContents::Markup(contents), range })
}

/// In assembly, the stack after each line, and where a check ends. Elsewhere, each instruction.
pub fn inlay_hints(view: &View, range: Range) -> Vec<InlayHint> {
    let (text, is_assembly) = (view.text(), view.analysis().is_assembly);
    let (shown, stack) = (text.span(range), &view.analysis().stack);
    let instructions = view.analysis().instructions.iter().enumerate();
    // By where each hint stands: the last instruction there, and the first gap.
    let mut places = BTreeMap::new();
    for (index, item) in instructions.filter(|(_, item)| item.written.file == view.file) {
        let offset = if is_assembly {
            text.line(text.line_of(item.written.span.start)).end
        } else {
            item.spot.span.start
        };
        let (last, gap) = places.entry(offset).or_insert((index, None));
        (*last, *gap) = (index, gap.or(stack.gap(index)));
    }
    let label = |last: usize, gap: Option<&str>| match (stack.after(last), gap) {
        _ if !is_assembly => Some(view.analysis().instructions[last].words.clone()),
        (Some(after), Some(gap)) => Some(format!("{after}; {gap}")),
        (after, gap) => after.or(gap.map(str::to_owned)),
    };
    let hint = |(offset, (last, gap))| {
        Some(InlayHint {
            position: text.position(offset),
            label: InlayHintLabel::String(label(last, gap)?),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(is_assembly),
            padding_right: None,
            data: None,
        })
    };
    places
        .into_iter()
        .filter(|(offset, _)| (shown.start..=shown.end).contains(offset))
        .filter_map(hint)
        .collect()
}
