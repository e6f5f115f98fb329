//! Errors and warnings, and the quick fixes for them.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, DiagnosticSeverity, NumberOrString,
    PublishDiagnosticsParams, TextEdit, Uri, WorkspaceEdit,
};
use ws_tools::Diagnostic;

use super::project::{Project, View};
use super::workspace::Workspace;

/// For each file of each project, by its URI. A file without faults has an empty list.
pub fn all(workspace: &Workspace) -> BTreeMap<String, PublishDiagnosticsParams> {
    let mut by_uri = BTreeMap::new();
    for project in workspace.main_projects() {
        for (number, file) in project.files.iter().enumerate() {
            let is_shown = |uri: &&Uri| !file.is_library || workspace.document(uri).is_some();
            let Some(uri) = file.uri.as_ref().filter(is_shown) else { continue };
            let version = workspace.document(uri).map(|document| document.version);
            let empty = || PublishDiagnosticsParams::new(uri.clone(), Vec::new(), version);
            let list = &mut by_uri.entry(uri.to_string()).or_insert_with(empty).diagnostics;
            for (diagnostic, span) in of_file(&project, number) {
                let shown = convert(diagnostic, file.text.range(&span));
                if !list.contains(&shown) {
                    list.push(shown);
                }
            }
        }
    }
    by_uri
}

/// What has no place in a file of the user's stands at the start of the first.
fn of_file(project: &Project, wanted: usize) -> impl Iterator<Item = (&Diagnostic, Range<usize>)> {
    project.analysis.diagnostics.iter().filter_map(move |diagnostic| {
        let file = project
            .files
            .iter()
            .position(|file| !file.is_library && diagnostic.file() == Some(&file.name));
        let span = file.and(diagnostic.bytes()).unwrap_or(0..0);
        (file.unwrap_or(0) == wanted).then_some((diagnostic, span))
    })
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

pub fn fixes(view: &View, uri: &Uri, range: lsp_types::Range) -> Vec<CodeActionOrCommand> {
    let (text, wanted) = (view.text(), view.text().span(range));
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
    let touched = of_file(&view.project, view.file)
        .filter(|(_, span)| span.start <= wanted.end && wanted.start <= span.end);
    touched.filter_map(fix).collect()
}
