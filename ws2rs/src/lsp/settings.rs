//! The client's settings, as options. One that is missing or wrong has its default.

use std::path::{Path, PathBuf};

use serde_json::Value;
use ws_tools::Options;

const NAMES: [&str; 9] = [
    "bridge",
    "exports",
    "fromLine",
    "implicitEnd",
    "imports",
    "include",
    "lenient",
    "spelling",
    "syntax",
];

#[derive(Default)]
pub struct Settings {
    /// Those of `initialize`, which count wherever the latest are silent.
    first: Value,
    latest: Value,
}

impl Settings {
    /// They may stand by themselves or under `ws2rs`.
    pub fn new(settings: &Value) -> Self {
        Self { first: settings.get("ws2rs").unwrap_or(settings).clone(), latest: Value::Null }
    }

    /// Clients also send `{}`, and the settings of other servers, which change nothing.
    pub fn change(&mut self, settings: &Value) {
        if settings["ws2rs"].is_object() {
            self.latest = settings["ws2rs"].clone();
        } else if NAMES.iter().any(|name| settings.get(name).is_some()) {
            self.latest = settings.clone();
        }
    }

    fn get(&self, name: &str) -> &Value {
        debug_assert!(NAMES.contains(&name));
        self.latest.get(name).unwrap_or(&self.first[name])
    }

    /// The file with the declarations of a bridge. A relative one starts at `root`.
    pub fn bridge(&self, root: &Path) -> Option<PathBuf> {
        self.get("bridge").as_str().filter(|file| !file.is_empty()).map(|file| root.join(file))
    }

    /// A relative folder starts at `root`.
    pub fn options(&self, root: &Path) -> Options {
        let list = |name| self.get(name).as_array().into_iter().flatten().filter_map(Value::as_str);
        let from_line = self.get("fromLine").as_u64().and_then(|line| line.max(1).try_into().ok());
        let defaults = Options::default();
        Options {
            syntax: self.get("syntax").as_str().and_then(|name| name.parse().ok()),
            spelling: self.get("spelling").as_str().and_then(|texts| texts.parse().ok()),
            from_line: from_line.unwrap_or(defaults.from_line),
            include: list("include").map(|folder| root.join(folder)).collect(),
            lenient: self.get("lenient").as_bool().unwrap_or(defaults.lenient),
            implicit_end: self.get("implicitEnd").as_bool().unwrap_or(defaults.implicit_end),
            exports: list("exports").map(str::to_owned).collect(),
            imports: list("imports").filter_map(|import| import.parse().ok()).collect(),
            ..defaults
        }
    }
}
