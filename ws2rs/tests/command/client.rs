//! An editor's side of the Language Server Protocol.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::process::{Child, ChildStdout};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

pub struct Client {
    pub sandbox: Sandbox,
    pub root: String,
    pub server: Child,
    answers: BufReader<ChildStdout>,
    pub diagnostics: BTreeMap<String, Value>,
    /// The methods of all else that the server has sent unasked.
    unasked: Vec<String>,
}

impl Client {
    pub fn start(files: &[(&str, &str)], settings: Value) -> Self {
        Self::start_with(files, "", json!({ "initializationOptions": settings }))
    }

    /// `workspace` is a folder of the sandbox, and `params` are those of `initialize`.
    pub fn start_with(files: &[(&str, &str)], workspace: &str, mut params: Value) -> Self {
        let sandbox = Sandbox::new(files);
        let folder = sandbox.path("").canonicalize().unwrap().display().to_string();
        let root = format!(
            "file://{}/",
            folder.replace(' ', "%20").replace('\'', "%27").replace('"', "%22")
        );
        let mut server = sandbox.start("lsp");
        let answers = BufReader::new(server.stdout.take().unwrap());
        let mut client = Self {
            sandbox,
            root,
            server,
            answers,
            diagnostics: BTreeMap::new(),
            unasked: Vec::new(),
        };
        assert_eq!(client.ask("shutdown", Value::Null)["code"], -32002);
        params["rootUri"] = (client.root.clone() + workspace).into();
        client.ask("initialize", params);
        client.tell("initialized", json!({}));
        client
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        let message = Message::from(Notification::new(method.into(), params));
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    /// The result or the error, with each URI from the root.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let message = Message::from(Request::new(1.into(), method.into(), params));
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
        loop {
            let answer = match Message::read(&mut self.answers) {
                Ok(Some(Message::Response(response))) => {
                    response.response_result.unwrap_or_else(|error| json!(error))
                }
                Ok(Some(Message::Notification(told))) if told.method.ends_with("Diagnostics") => {
                    let file = told.params["uri"].as_str().unwrap().replace(&self.root, "");
                    self.diagnostics.insert(file, told.params["diagnostics"].clone());
                    continue;
                }
                Ok(Some(
                    Message::Notification(Notification { method, .. })
                    | Message::Request(Request { method, .. }),
                )) => {
                    self.unasked.push(method);
                    continue;
                }
                Ok(None) => panic!("the server has stopped"),
                // A refusal has no id.
                _ => continue,
            };
            return serde_json::from_str(&answer.to_string().replace(&self.root, "")).unwrap();
        }
    }

    /// The methods since the last time.
    pub fn unasked(&mut self) -> Vec<String> {
        assert_eq!(self.ask("no/such/method", json!({}))["code"], -32601);
        std::mem::take(&mut self.unasked)
    }

    /// `name` starts at the root, unless it is a whole URI.
    pub fn document(&self, name: &str) -> Value {
        let uri = if name.contains(':') { name.to_owned() } else { self.root.clone() + name };
        json!({ "uri": uri, "version": 1, "languageId": "" })
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let mut document = self.document(name);
        document["text"] = text.into();
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, change: Value) {
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": self.document(name), "contentChanges": [change] }),
        );
    }

    pub fn at(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        self.at_with(method, name, (line, character), "")
    }

    pub fn at_with(
        &mut self,
        method: &str,
        name: &str,
        (line, character): (u32, u32),
        new_name: &str,
    ) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({
            "textDocument": self.document(name),
            "position": position,
            "range": { "start": position, "end": { "line": 999, "character": 0 } },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "newName": new_name,
        });
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// Each as its place and the first line of its message.
    pub fn problems(&mut self, name: &str) -> Vec<String> {
        self.unasked();
        let line = |one: &Value| {
            format!(
                "{} {}",
                place(&one["range"]),
                one["message"].as_str().unwrap().lines().next().unwrap()
            )
        };
        each(&self.diagnostics[name], line)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        self.server.wait().unwrap();
    }
}

pub fn each(list: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap_or_else(|| panic!("{list}")).iter().map(show).collect()
}

pub fn place(range: &Value) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}

pub fn location(location: &Value) -> String {
    format!("{} {}", location["uri"].as_str().unwrap(), place(&location["range"]))
}

pub fn text(key: &'static str) -> impl Fn(&Value) -> String {
    move |value| value[key].as_str().unwrap().to_owned()
}
