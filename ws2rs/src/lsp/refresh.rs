//! A client asks for a document's hints and colours again when that document changes. When it is a
//! library or a setting that has changed, the client must be told to.

use std::collections::BTreeMap;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use lsp_types::request::{InlayHintRefreshRequest, Request, SemanticTokensRefresh};
use serde_json::Value;

use super::project::Project;
use super::workspace::Workspace;

#[derive(Default)]
pub struct Refresh {
    /// The requests that the client understands.
    methods: Vec<&'static str>,
    /// The text of each open document at the last look, and the project that it was read in.
    seen: BTreeMap<String, (Arc<str>, Weak<Project>)>,
}

impl Refresh {
    /// Takes the client's capabilities for the workspace.
    pub fn new(capabilities: &Value) -> Self {
        let all = [
            ("inlayHint", InlayHintRefreshRequest::METHOD),
            ("semanticTokens", SemanticTokensRefresh::METHOD),
        ];
        let understood =
            all.into_iter().filter(|(feature, _)| capabilities[feature]["refreshSupport"] == true);
        Self { methods: understood.map(|(_, method)| method).collect(), seen: BTreeMap::new() }
    }

    /// The requests to send, which are none unless an unchanged document has been read anew.
    pub fn due(&mut self, workspace: &Workspace) -> Vec<&'static str> {
        let (before, projects) = (std::mem::take(&mut self.seen), workspace.main_projects());
        let mut is_due = false;
        for document in workspace.documents() {
            let home = projects.iter().find(|project| project.file_at(&document.uri).is_some());
            let project = home.map(Rc::downgrade).unwrap_or_default();
            is_due |= before.get(document.uri.as_str()).is_some_and(|(text, old)| {
                Arc::ptr_eq(text, &document.text) && !old.ptr_eq(&project)
            });
            self.seen.insert(document.uri.to_string(), (Arc::clone(&document.text), project));
        }
        if is_due { self.methods.clone() } else { Vec::new() }
    }
}
