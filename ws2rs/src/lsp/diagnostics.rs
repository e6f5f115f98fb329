//! Errors and warnings, and the quick fixes for them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, DiagnosticSeverity,
    NumberOrString, PublishDiagnosticsParams, TextEdit, Uri, WorkspaceEdit,
};
use ws_tools::Diagnostic;

use super::project::{Project, View};
use super::uri::is_editable;
use super::workspace::Workspace;

/// For each file of each project, by its URI. A file without faults has an empty list.
pub fn all(workspace: &Workspace) -> BTreeMap<String, PublishDiagnosticsParams> {
    let (mut by_uri, mut seen) = (BTreeMap::new(), HashSet::new());
    for project in workspace.main_projects() {
        if !project.files[0].uri.as_ref().is_some_and(is_editable) {
            continue;
        }
        for (file, placed) in project.files.iter().zip(by_file(&project)) {
            let is_shown = |uri: &&Uri| !file.is_library || workspace.document(uri).is_some();
            let Some(uri) = file.uri.as_ref().filter(is_shown) else { continue };
            let version = workspace.document(uri).map(|document| document.version);
            let empty = || PublishDiagnosticsParams::new(uri.clone(), Vec::new(), version);
            let list = &mut by_uri.entry(uri.to_string()).or_insert_with(empty).diagnostics;
            for (diagnostic, span) in placed {
                let shown = convert(diagnostic, file.text.range(&span));
                // Two programs may find the same fault in their library.
                if seen.insert((uri.to_string(), span, shown.message.clone())) {
                    list.push(shown);
                }
            }
        }
    }
    by_uri
}

/// What has no place in a file of the user's stands at the start of the first.
fn by_file(project: &Project) -> Vec<Vec<(&Diagnostic, Range<usize>)>> {
    let users = project.files.iter().enumerate().rev().filter(|(_, file)| !file.is_library);
    let numbers: HashMap<&str, usize> =
        users.map(|(number, file)| (&file.name[..], number)).collect();
    let mut lists = vec![Vec::new(); project.files.len()];
    for diagnostic in &project.analysis.diagnostics {
        let file = diagnostic.file().and_then(|name| numbers.get(name).copied());
        let span = file.and(diagnostic.bytes()).unwrap_or(0..0);
        lists[file.unwrap_or(0)].push((diagnostic, span));
    }
    lists
}

fn convert(diagnostic: &Diagnostic, range: lsp_types::Range) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        range,
        severity: Some(if diagnostic.is_error() {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: Some(NumberOrString::String(diagnostic.code().to_owned())),
        source: Some("ws2rs".to_owned()),
        message: diagnostic.without_source(),
        ..Default::default()
    }
}

pub fn fixes(view: &View, asked: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let (uri, kinds) =
        (&asked.text_document.uri, [CodeActionKind::EMPTY, CodeActionKind::QUICKFIX]);
    let only = asked.context.only.as_deref();
    if !is_editable(uri) || only.is_some_and(|only| !only.iter().any(|kind| kinds.contains(kind))) {
        return Vec::new();
    }
    let (text, wanted) = (view.text(), view.text().span(asked.range));
    let fix = |(diagnostic, span): (&Diagnostic, Range<usize>)| {
        let (replaced, new_text) = view.analysis().fix(diagnostic, &text.content)?;
        let edit = TextEdit::new(text.range(&replaced), new_text.to_owned());
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: format!("Change to `{new_text}`"),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![convert(diagnostic, text.range(&span))]),
            edit: Some(WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
            is_preferred: Some(true),
            ..Default::default()
        }))
    };
    let touched = by_file(&view.project)
        .swap_remove(view.file)
        .into_iter()
        .filter(|(_, span)| span.start <= wanted.end && wanted.start <= span.end);
    touched.filter_map(fix).collect()
}
