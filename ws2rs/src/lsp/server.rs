//! The life of a connection, and which function answers which message.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{PublishDiagnosticsParams, SemanticTokens, TextDocumentPositionParams as At};
use serde_json::{Value, from_value, json};

use super::workspace::{Document, Workspace};
use super::{completion, diagnostics, hints, navigation, settings, tokens, transport, uri};
use crate::report::Result;

type Answer = std::result::Result<Value, (ErrorCode, String)>;

#[derive(Default)]
struct Server {
    phase: Phase,
    workspace: Workspace,
    can_watch_files: bool,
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
            Some(Err(refusal)) => transport::send_refusal(&refusal)?,
            Some(Ok(Message::Request(request))) => transport::send(server.respond(request))?,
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
    from_value(params).map(|params| json!(work(params))).map_err(wrong_params)
}

fn wrong_params(cause: serde_json::Error) -> (ErrorCode, String) {
    (ErrorCode::InvalidParams, cause.to_string())
}

impl Server {
    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let answer = match (self.phase, &method[..]) {
            (Phase::Starting, asked::Initialize::METHOD) => Ok(self.initialize(&params)),
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned()))
            }
            (Phase::ShutDown, _) | (_, asked::Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, format!("it is too late for `{method}`")))
            }
            (_, asked::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => guarded(|| self.query(&method, params)).unwrap_or_else(|| {
                Err((ErrorCode::InternalError, "this is a fault in ws2rs".to_owned()))
            }),
        };
        match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let folders = params["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|folder| &folder["uri"]);
        let roots = folders
            .chain([&params["rootUri"]])
            .filter_map(|root| uri::to_path(&root.as_str()?.parse().ok()?));
        self.workspace.roots = roots.collect();
        self.workspace.roots.dedup();
        self.configure(&params["initializationOptions"]);
        self.can_watch_files = params["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"]
            == true;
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
                "codeActionProvider": true,
                "inlayHintProvider": true,
                "completionProvider": { "triggerCharacters": [".", "/", "\""] },
                "semanticTokensProvider": { "legend": { "tokenTypes": tokens::LEGEND, "tokenModifiers": [] }, "full": true },
            },
        })
    }

    fn configure(&mut self, settings: &Value) {
        let root = self.workspace.roots.first().map(|root| root.as_path());
        let (options, bridge) =
            (settings::options(settings, root), settings::bridge(settings, root));
        self.workspace.configure(options, bridge);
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
                    workspace,
                    &text_document.uri,
                    position,
                    params.context.include_declaration,
                ))
            }),
            asked::Rename::METHOD => {
                let params: lsp_types::RenameParams = from_value(params).map_err(wrong_params)?;
                let At { text_document, position } = params.text_document_position;
                let edit =
                    navigation::rename(workspace, &text_document.uri, position, &params.new_name);
                edit.map(|edit| json!(edit)).map_err(|reason| (ErrorCode::RequestFailed, reason))
            }
            asked::Completion::METHOD => answer::<asked::Completion>(params, |params| {
                let At { text_document, position } = params.text_document_position;
                Some(
                    completion::complete(workspace, &workspace.view(&text_document.uri)?, position)
                        .into(),
                )
            }),
            asked::CodeActionRequest::METHOD => {
                answer::<asked::CodeActionRequest>(params, |params| {
                    let uri = &params.text_document.uri;
                    Some(diagnostics::fixes(&workspace.view(uri)?, uri, params.range))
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

    fn hear(&mut self, Notification { method, params }: Notification) -> Result {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        if method == told::Initialized::METHOD && self.can_watch_files {
            let options = json!({ "watchers": [{ "globPattern": "**/*.{wsa,wsasm,asm}" }] });
            let watch = json!({ "id": "files", "method": told::DidChangeWatchedFiles::METHOD, "registerOptions": options });
            let params = json!({ "registrations": [watch] });
            return transport::send(Request::new(
                0.into(),
                asked::RegisterCapability::METHOD.to_owned(),
                params,
            ));
        }
        // A notification gets no answer, not even for a mistake.
        self.is_stale |= self.apply(&method, params).is_some();
        Ok(())
    }

    /// Gives nothing if nothing has changed.
    fn apply(&mut self, method: &str, params: Value) -> Option<()> {
        match method {
            told::DidOpenTextDocument::METHOD => {
                let opened =
                    from_value::<lsp_types::DidOpenTextDocumentParams>(params).ok()?.text_document;
                let is_assembly = opened.language_id == "wsa";
                self.workspace.open(Document {
                    uri: opened.uri,
                    version: opened.version,
                    text: opened.text.into(),
                    is_assembly,
                });
            }
            told::DidChangeTextDocument::METHOD => {
                let changed: lsp_types::DidChangeTextDocumentParams = from_value(params).ok()?;
                let document = changed.text_document;
                let old = self.workspace.document(&document.uri)?.text.to_string();
                let text = changed.content_changes.into_iter().fold(old, super::text::edited);
                self.workspace.change(&document.uri, document.version, &text);
            }
            told::DidCloseTextDocument::METHOD => {
                self.workspace.close(
                    &from_value::<lsp_types::DidCloseTextDocumentParams>(params)
                        .ok()?
                        .text_document
                        .uri,
                );
            }
            told::DidChangeConfiguration::METHOD => {
                self.configure(params.get("settings").filter(|settings| settings.is_object())?)
            }
            told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => {
                self.workspace.forget()
            }
            _ => return None,
        }
        Some(())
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
            transport::send(Notification::new(
                told::PublishDiagnostics::METHOD.to_owned(),
                params,
            ))?;
        }
        self.published = current;
        Ok(())
    }
}
