//! What may be typed next in assembly.

use lsp_types::{
    CompletionItem, CompletionItemKind as Icon, CompletionList, CompletionResponse,
    CompletionTextEdit, Documentation, InsertTextFormat, InsertTextMode, Position, TextEdit,
};
use ws_tools::SymbolId;
use ws_tools::outline::{self, Kind};

use super::project::{Project, View};
use super::workspace::Workspace;

pub fn complete(
    workspace: &Workspace,
    view: &View,
    position: Position,
    has_snippets: bool,
) -> CompletionResponse {
    let (text, analysis) = (view.text(), view.analysis());
    let offset = text.offset(position);
    let line = &text.content[text.line(text.line_of(offset)).start..offset];
    if !analysis.is_assembly || line.contains(';') {
        return Vec::new().into();
    }
    let before =
        line.trim_end_matches(|one: char| one.is_ascii_alphanumeric() || "_./".contains(one));
    let last_word = before.split_whitespace().next_back().unwrap_or_default().to_ascii_lowercase();
    let mut items: Vec<CompletionItem> =
        if before.trim_end_matches('"').trim_end().ends_with("include") {
            let quote = if before.ends_with('"') { "" } else { "\"" };
            let file = |name: &str| {
                item(format!("{quote}{}{quote}", name.trim_end_matches(".wsa")), Icon::MODULE)
            };
            outline::library().map(|source| file(source.name())).collect()
        } else {
            let wants_label = ["call", "jmp", "jump", "jz", "jn"].contains(&&last_word[..]);
            let scope = analysis.scope_at(view.file, offset);
            let is_at_hand = |id: &SymbolId| {
                let is_local = view.project.name(*id).starts_with('.');
                analysis.definition(*id).is_some()
                    && is_offered(&view.project, *id)
                    && (!is_local || analysis.scope(*id) == scope)
            };
            let ids = analysis.symbols().map(|(id, _)| id).filter(is_at_hand);
            let mut items: Vec<CompletionItem> = ids.map(|id| symbol(&view.project, id)).collect();
            if wants_label {
                items.retain(|item| item.kind == Some(Icon::FUNCTION));
                items.extend(routines_to_include(workspace, view, &items));
            } else {
                let words = outline::instructions().chain(DIRECTIVES);
                items.extend(words.map(|(name, summary)| CompletionItem {
                    detail: Some(summary.to_owned()),
                    ..item(name.to_owned(), Icon::KEYWORD)
                }));
            }
            items
        };
    let typed = text.range(&(offset - (line.len() - before.len())..offset));
    let mut is_incomplete = false;
    for item in &mut items {
        let mut edit = TextEdit::new(typed, item.label.clone());
        // An `include` at the cursor would overlap the name, so the two are one edit.
        let touches = |edits: &mut Vec<TextEdit>| edits[0].range.start == typed.end;
        if let Some(include) = item.additional_text_edits.take_if(touches) {
            let cursor = if has_snippets { "$0" } else { "" };
            edit.new_text = format!("{}{cursor}{}", item.label, include[0].new_text);
            item.insert_text_format = has_snippets.then_some(InsertTextFormat::SNIPPET);
            item.insert_text_mode = Some(InsertTextMode::AS_IS);
        }
        // One further along the line moves with each letter, so the client must ask again.
        let mut includes = item.additional_text_edits.iter().flatten();
        is_incomplete |= includes.any(|include| include.range.start.line == typed.end.line);
        item.text_edit = Some(CompletionTextEdit::Edit(edit));
    }
    if is_incomplete { CompletionList { is_incomplete, items }.into() } else { items.into() }
}

const DIRECTIVES: [(&str, &str); 4] = [
    ("include", "Reads another file here."),
    ("macro", "Names some words, up to `$$`."),
    ("pushs", "Pushes a 0, and then a text with its first character on top."),
    ("reserve", "Names the first of so many cells."),
];

/// The library's helpers have no comment, and are not for others.
fn is_offered(project: &Project, id: SymbolId) -> bool {
    let is_users =
        project.analysis.definition(id).is_some_and(|spot| !project.files[spot.file].is_library);
    is_users || !(project.name(id).contains('.') || project.documentation(id).is_empty())
}

/// Each comes with the `include` for it, which goes at the end so that no run falls into it.
fn routines_to_include(
    workspace: &Workspace,
    view: &View,
    known: &[CompletionItem],
) -> Vec<CompletionItem> {
    let end = view.text().content.len();
    let mut items = Vec::new();
    for library in workspace.library() {
        let include = format!("\ninclude \"{}\"\n", library.files[0].name.trim_end_matches(".wsa"));
        let edit = TextEdit::new(view.text().range(&(end..end)), include);
        let is_own =
            |id: &SymbolId| library.analysis.definition(*id).is_some_and(|spot| spot.file == 0);
        let ids = library
            .analysis
            .symbols()
            .map(|(id, _)| id)
            .filter(is_own)
            .filter(|&id| is_offered(library, id));
        let new = ids
            .map(|id| symbol(library, id))
            .filter(|item| known.iter().all(|other| other.label != item.label));
        items.extend(new.map(|item| CompletionItem {
            additional_text_edits: Some(vec![edit.clone()]),
            ..item
        }));
    }
    items
}

fn symbol(project: &Project, id: SymbolId) -> CompletionItem {
    let icon = match project.analysis.symbol(id).kind {
        Kind::Label(_) => Icon::FUNCTION,
        Kind::Constant(_) | Kind::Cells(..) => Icon::CONSTANT,
        Kind::Macro => Icon::OPERATOR,
    };
    let filled = |text: String| Some(text).filter(|text| !text.is_empty());
    CompletionItem {
        detail: filled(project.detail(id)),
        documentation: filled(project.documentation(id)).map(Documentation::String),
        ..item(project.name(id).to_owned(), icon)
    }
}

fn item(label: String, icon: Icon) -> CompletionItem {
    CompletionItem { label, kind: Some(icon), ..Default::default() }
}
