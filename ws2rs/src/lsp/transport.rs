//! Messages on the standard streams. The reader in `lsp-server` gives up at the first bad one.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use crate::files::Patient;
use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, json};

use crate::output::Output;
use crate::report::{Failure, Result};

const LENGTH_HEADER: &str = "content-length:";
const LONGEST_HEADER: u64 = 1 << 16;
const LONGEST_MESSAGE: u64 = 1 << 30;

/// A message, or else the error to answer it with.
pub type Received = std::result::Result<Message, Value>;

/// The channel closes when the client does.
pub fn listen() -> Receiver<Received> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = BufReader::new(Patient(io::stdin()));
        while let Some(body) = read_frame(&mut input)
            && sender.send(parse(&body)).is_ok()
        {}
    });
    receiver
}

/// Passes over whatever stands before the next header with a length.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input
            .by_ref()
            .take(LONGEST_HEADER)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if let Some((_, digits)) = line.rsplit_once(LENGTH_HEADER) {
            length = digits.trim().parse().ok().filter(|&length| length <= LONGEST_MESSAGE);
        } else if let Some(length) = length.filter(|_| line.is_empty()) {
            let mut body = Vec::new();
            return input.by_ref().take(length).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

fn parse(body: &[u8]) -> Received {
    let refusal = |id: Value, code: ErrorCode, cause: serde_json::Error| json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": cause.to_string() } });
    let value: Value = serde_json::from_slice(body)
        .map_err(|cause| refusal(Value::Null, ErrorCode::ParseError, cause))?;
    let id = value["id"].clone();
    serde_json::from_value(value).map_err(|cause| refusal(id, ErrorCode::InvalidRequest, cause))
}

pub fn send(message: impl Into<Message>) -> Result {
    message
        .into()
        .write(&mut Patient(io::stdout()))
        .map_err(|cause| Failure::of_writing(None, &cause))
}

pub fn send_result(id: &RequestId, result: &str) -> Result {
    send_json(&format!(r#"{{"jsonrpc":"2.0","id":{},"result":{result}}}"#, json!(id)))
}

pub fn send_notification(method: &str, params: &str) -> Result {
    send_json(&format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":{params}}}"#))
}

pub fn send_json(body: &str) -> Result {
    Output::STANDARD.write(format!("Content-Length: {}\r\n\r\n", body.len()))?;
    Output::STANDARD.write(body)
}
