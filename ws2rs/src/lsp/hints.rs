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

/// In assembly, the depth of the stack after each line. Elsewhere, each instruction.
pub fn inlay_hints(view: &View, range: Range) -> Vec<InlayHint> {
    let (text, is_assembly) = (view.text(), view.analysis().is_assembly);
    let shown = text.span(range);
    let here = view.analysis().instructions.iter().filter(|item| item.written.file == view.file);
    let mut labels = BTreeMap::new();
    for item in here {
        if is_assembly {
            let line_end = text.line(text.line_of(item.written.span.start)).end;
            labels.insert(line_end, item.depth.map(|depth| format!("depth {depth}")));
        } else {
            labels.insert(item.spot.span.start, Some(item.words.clone()));
        }
    }
    let hint = |(offset, label): (usize, Option<String>)| {
        Some(InlayHint {
            position: text.position(offset),
            label: InlayHintLabel::String(label?),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(is_assembly),
            padding_right: None,
            data: None,
        })
    };
    labels
        .into_iter()
        .filter(|(offset, _)| (shown.start..=shown.end).contains(offset))
        .filter_map(hint)
        .collect()
}
