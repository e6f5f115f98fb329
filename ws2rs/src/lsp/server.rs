//! The life of a connection, and which function answers which message.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    MessageType, PublishDiagnosticsParams, SemanticTokens, TextDocumentPositionParams as At, Uri,
};
use serde_json::{Value, from_value, json};

use super::refresh::Refresh;
use super::search::MOST_ENTRIES;
use super::settings::Settings;
use super::uri::Spellings;
use super::workspace::{Document, Surroundings, Workspace};
use super::{completion, diagnostics, hints, navigation, tokens, transport, uri};
use crate::report::{self, Result};

/// A result is JSON text, as a tree of values would take many times the memory.
type Answer = std::result::Result<String, (ErrorCode, String)>;

#[derive(Default)]
struct Server {
    phase: Phase,
    workspace: Workspace,
    settings: Settings,
    spellings: Spellings,
    refresh: Refresh,
    can_watch_files: bool,
    has_snippets: bool,
    /// How many requests the client has been sent.
    asked: i32,
    /// What the client has been told, unless a text has changed since.
    published: BTreeMap<String, PublishDiagnosticsParams>,
    is_stale: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

pub fn serve() -> Result<ExitCode> {
    let (messages, mut server) = (transport::listen(), Server::default());
    loop {
        // A burst of edits is analysed once.
        let waiting = messages.try_recv().ok();
        if !matches!(waiting, Some(Ok(Message::Notification(_)))) {
            server.publish()?;
        }
        match waiting.or_else(|| messages.recv().ok()) {
            None => break,
            Some(Err(refusal)) => transport::send_json(&refusal.to_string())?,
            Some(Ok(Message::Request(request))) => server.respond(request)?,
            Some(Ok(Message::Notification(told))) if told.method == told::Exit::METHOD => break,
            Some(Ok(Message::Notification(told))) => server.hear(told)?,
            Some(Ok(Message::Response(_))) => {}
        }
    }
    Ok(if server.phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A fault of ours costs one answer, and not the editor's session.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}

fn answer<R: asked::Request>(params: Value, work: impl FnOnce(R::Params) -> R::Result) -> Answer {
    written::<R>(&work(from_value(params).map_err(wrong_params)?))
}

fn written<R: asked::Request>(result: &R::Result) -> Answer {
    serde_json::to_string(result).map_err(|cause| (ErrorCode::InternalError, cause.to_string()))
}

fn folders(list: &Value) -> impl Iterator<Item = PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|folder| path(&folder["uri"]))
}

fn path(uri: &Value) -> Option<PathBuf> {
    uri::to_path(&uri.as_str()?.parse().ok()?)
}

fn wrong_params(cause: serde_json::Error) -> (ErrorCode, String) {
    (ErrorCode::InvalidParams, cause.to_string())
}

impl Server {
    fn respond(&mut self, Request { id, method, mut params }: Request) -> Result {
        self.spellings.mend(&mut params);
        let answer = match (self.phase, &method[..]) {
            (Phase::Starting, asked::Initialize::METHOD) => {
                Ok(self.initialize(&params).to_string())
            }
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned()))
            }
            (Phase::ShutDown, _) | (_, asked::Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, format!("it is too late for `{method}`")))
            }
            (_, asked::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null.to_string())
            }
            _ => guarded(|| self.query(&method, params)).unwrap_or_else(|| {
                Err((ErrorCode::InternalError, "this is a fault in ws2rs".to_owned()))
            }),
        };
        match answer {
            Ok(result) => transport::send_result(&id, &self.spellings.restored(result)),
            Err((code, message)) => transport::send(Response::new_err(id, code as i32, message)),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let roots = folders(&params["workspaceFolders"]).chain(path(&params["rootUri"]));
        self.workspace.roots = roots.collect();
        self.settings = Settings::new(&params["initializationOptions"]);
        self.configure();
        let can = &params["capabilities"];
        self.refresh = Refresh::new(&can["workspace"]);
        self.can_watch_files =
            can["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        self.has_snippets =
            can["textDocument"]["completion"]["completionItem"]["snippetSupport"] == true;
        self.phase = Phase::Serving;
        json!({
            "serverInfo": { "name": "ws2rs", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": true },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": true,
                "documentSymbolProvider": true,
                "codeActionProvider": { "codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX] },
                "inlayHintProvider": true,
                "completionProvider": { "triggerCharacters": [".", "/", "\""] },
                "semanticTokensProvider": { "legend": { "tokenTypes": tokens::LEGEND, "tokenModifiers": [] }, "full": true },
                "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            },
        })
    }

    fn configure(&mut self) {
        let root = self.workspace.roots.first().cloned().unwrap_or_default();
        self.workspace.configure(self.settings.options(&root), self.settings.bridge(&root));
    }

    /// Tells the user if the answer may lack some uses.
    fn surroundings(&self, uri: &Uri) -> Surroundings {
        let around = self.workspace.surroundings(uri);
        if !around.is_whole {
            let message = format!(
                "ws2rs has looked at only the nearest {MOST_ENTRIES} files, and may have missed uses in others. Open a smaller folder."
            );
            let params = json!({ "type": MessageType::WARNING, "message": message });
            // If the client is gone, sending the answer fails too.
            let _ = self.tell(told::ShowMessage::METHOD, params.to_string());
        }
        around
    }

    fn tell(&self, method: &str, params: String) -> Result {
        transport::send_notification(method, &self.spellings.restored(params))
    }

    fn ask(&mut self, method: &str, params: Value) -> Result {
        self.asked = self.asked.wrapping_add(1);
        transport::send(Request { id: self.asked.into(), method: method.to_owned(), params })
    }

    fn query(&self, method: &str, params: Value) -> Answer {
        let workspace = &self.workspace;
        match method {
            asked::HoverRequest::METHOD => answer::<asked::HoverRequest>(params, |params| {
                let At { text_document, position } = params.text_document_position_params;
                hints::hover(&workspace.view(&text_document.uri)?, position)
            }),
            asked::GotoDefinition::METHOD => answer::<asked::GotoDefinition>(params, |params| {
                let At { text_document, position } = params.text_document_position_params;
                navigation::definition(workspace, &text_document.uri, position).map(Into::into)
            }),
            asked::References::METHOD => answer::<asked::References>(params, |params| {
                let At { text_document, position } = params.text_document_position;
                Some(navigation::references(
                    &self.surroundings(&text_document.uri),
                    &text_document.uri,
                    position,
                    params.context.include_declaration,
                ))
            }),
            asked::Rename::METHOD => {
                let params: lsp_types::RenameParams = from_value(params).map_err(wrong_params)?;
                let At { text_document, position } = params.text_document_position;
                let around = self.surroundings(&text_document.uri);
                let edit =
                    navigation::rename(&around, &text_document.uri, position, &params.new_name);
                written::<asked::Rename>(&Some(
                    edit.map_err(|reason| (ErrorCode::RequestFailed, reason))?,
                ))
            }
            asked::Completion::METHOD => answer::<asked::Completion>(params, |params| {
                let At { text_document, position } = params.text_document_position;
                let view = workspace.view(&text_document.uri)?;
                Some(completion::complete(workspace, &view, position, self.has_snippets))
            }),
            asked::CodeActionRequest::METHOD => {
                answer::<asked::CodeActionRequest>(params, |params| {
                    Some(diagnostics::fixes(&workspace.view(&params.text_document.uri)?, &params))
                })
            }
            asked::InlayHintRequest::METHOD => {
                answer::<asked::InlayHintRequest>(params, |params| {
                    Some(hints::inlay_hints(
                        &workspace.view(&params.text_document.uri)?,
                        params.range,
                    ))
                })
            }
            asked::DocumentSymbolRequest::METHOD => {
                answer::<asked::DocumentSymbolRequest>(params, |params| {
                    Some(navigation::outline(&workspace.view(&params.text_document.uri)?).into())
                })
            }
            asked::SemanticTokensFullRequest::METHOD => {
                answer::<asked::SemanticTokensFullRequest>(params, |params| {
                    let data = tokens::tokens(&workspace.view(&params.text_document.uri)?);
                    Some(SemanticTokens { result_id: None, data }.into())
                })
            }
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn hear(&mut self, Notification { method, mut params }: Notification) -> Result {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        if method == told::Initialized::METHOD && self.can_watch_files {
            let options = json!({ "watchers": [{ "globPattern": "**/*.{wsa,wsasm,asm}" }] });
            let watch = json!({ "id": "files", "method": told::DidChangeWatchedFiles::METHOD, "registerOptions": options });
            let params = json!({ "registrations": [watch] });
            return self.ask(asked::RegisterCapability::METHOD, params);
        }
        self.spellings.mend(&mut params);
        match self.apply(&method, params) {
            Ok(has_changed) => self.is_stale |= has_changed,
            // A notification gets no answer, but editors keep standard error as a log.
            Err(cause) => report::note(&format!("ws2rs cannot read a `{method}`: {cause}")),
        }
        Ok(())
    }

    /// Gives whether anything may have changed.
    fn apply(&mut self, method: &str, params: Value) -> serde_json::Result<bool> {
        match method {
            told::DidOpenTextDocument::METHOD => {
                let opened =
                    from_value::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
                let is_assembly = opened.language_id == "wsa";
                self.workspace.open(Document {
                    uri: opened.uri,
                    version: opened.version,
                    text: opened.text.into(),
                    is_assembly,
                });
            }
            told::DidChangeTextDocument::METHOD => {
                let changed: lsp_types::DidChangeTextDocumentParams = from_value(params)?;
                let document = changed.text_document;
                let Some(old) = self.workspace.document(&document.uri) else { return Ok(false) };
                let changes = changed.content_changes.into_iter();
                let text = changes.fold(old.text.to_string(), super::text::edited);
                self.workspace.change(&document.uri, document.version, &text);
            }
            told::DidCloseTextDocument::METHOD => {
                let closed: lsp_types::DidCloseTextDocumentParams = from_value(params)?;
                self.workspace.close(&closed.text_document.uri);
            }
            told::DidChangeConfiguration::METHOD => {
                self.settings.change(&params["settings"]);
                self.configure();
            }
            told::DidChangeWorkspaceFolders::METHOD => {
                let removed: Vec<PathBuf> = folders(&params["event"]["removed"]).collect();
                self.workspace.roots.retain(|root| !removed.contains(root));
                self.workspace.roots.extend(folders(&params["event"]["added"]));
                self.configure();
            }
            told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => {
                self.workspace.forget()
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn publish(&mut self) -> Result {
        let is_due = std::mem::take(&mut self.is_stale);
        let Some(current) = is_due.then(|| guarded(|| diagnostics::all(&self.workspace))).flatten()
        else {
            return Ok(());
        };
        let gone = self.published.iter().filter(|(uri, _)| !current.contains_key(*uri));
        let emptied =
            gone.map(|(_, old)| PublishDiagnosticsParams::new(old.uri.clone(), Vec::new(), None));
        for params in emptied.chain(current.values().cloned()) {
            self.tell(told::PublishDiagnostics::METHOD, json!(params).to_string())?;
        }
        self.published = current;
        let refreshes = self.refresh.due(&self.workspace);
        refreshes.into_iter().try_for_each(|method| self.ask(method, Value::Null))
    }
}
