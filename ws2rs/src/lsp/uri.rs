//! URIs as clients write them, and the paths that they name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

/// A file on another host starts with `//host`.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    has_scheme(uri, "file").then_some(())?;
    let host = uri.authority().map_or("", |host| host.as_str());
    let path = uri.path().as_estr().decode().into_bytes();
    let bytes = if host.is_empty() || host.eq_ignore_ascii_case("localhost") {
        path.strip_prefix(b"/").filter(|_| cfg!(windows)).unwrap_or(&path).to_vec()
    } else {
        [b"//", host.as_bytes(), &path].concat()
    };
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    #[cfg(not(unix))]
    let path = String::from_utf8(bytes).ok()?;
    Some(path.into())
}

pub fn of_path(path: &Path) -> Option<Uri> {
    let host_and_path = if cfg!(windows) {
        let path = path.to_str()?.replace('\\', "/");
        let path = path.replacen("//?/UNC/", "//", 1).replacen("//?/", "", 1);
        path.strip_prefix("//").map_or_else(|| format!("/{path}"), str::to_owned).into_bytes()
    } else {
        path.as_os_str().as_encoded_bytes().to_vec()
    };
    let encoded = host_and_path.into_iter().map(|byte| encoded(byte, b"/:"));
    format!("file://{}", encoded.collect::<String>()).parse().ok()
}

/// Whether it names a text to work on. Other schemes, such as `git:`, show some version of a file,
/// without the files that it includes or is included by.
pub fn is_editable(uri: &Uri) -> bool {
    has_scheme(uri, "file") || has_scheme(uri, "untitled")
}

fn has_scheme(uri: &Uri, wanted: &str) -> bool {
    uri.scheme().is_some_and(|scheme| scheme.eq_lowercase(wanted))
}

fn encoded(byte: u8, also_plain: &[u8]) -> String {
    if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) || also_plain.contains(&byte) {
        char::from(byte).to_string()
    } else {
        format!("%{byte:02X}")
    }
}

/// Clients leave signs in a URI that the standard forbids, as Helix does `[`. Such a URI is mended
/// on its way in, and goes out as it came.
#[derive(Default)]
pub struct Spellings(HashMap<String, String>);

impl Spellings {
    pub fn mend(&mut self, message: &mut Value) {
        each_uri(message, &mut |uri| {
            if uri.parse::<Uri>().is_err() {
                let original = std::mem::replace(uri, mended(uri));
                self.0.insert(uri.clone(), original);
            }
        });
    }

    /// Takes and gives JSON.
    pub fn restored(&self, json: String) -> String {
        let message = (!self.0.is_empty()).then(|| serde_json::from_str(&json));
        let Some(Ok(mut message)) = message else { return json };
        each_uri(&mut message, &mut |uri| {
            if let Some(original) = self.0.get(uri) {
                uri.clone_from(original);
            }
        });
        message.to_string()
    }
}

fn mended(uri: &str) -> String {
    let bytes = uri.as_bytes();
    let piece = |(at, &byte): (usize, &u8)| {
        let digits = bytes.get(at + 1..at + 3);
        let is_escape = digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
        let is_query = byte == b'?' && !uri.starts_with("file:");
        if (byte == b'%' && is_escape) || is_query {
            char::from(byte).to_string()
        } else {
            encoded(byte, b"/:@!$&'()*+,;=")
        }
    };
    bytes.iter().enumerate().map(piece).collect()
}

fn each_uri(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| each_uri(item, visit)),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (&key[..], field) {
                    ("uri" | "rootUri", Value::String(uri)) => visit(uri),
                    // An edit has its URIs as keys.
                    ("changes", Value::Object(edits)) => {
                        for (mut uri, list) in std::mem::take(edits) {
                            visit(&mut uri);
                            edits.insert(uri, list);
                        }
                    }
                    (_, field) => each_uri(field, visit),
                }
            }
        }
        _ => {}
    }
}
