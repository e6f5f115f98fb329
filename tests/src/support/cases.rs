//! The cases in `tests/data`: one small program for each rule.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use ws_syntax::Options;

/// A program and what it must do. The files describe each field.
#[derive(Deserialize)]
#[allow(missing_docs)]
pub struct Case {
    pub name: String,
    #[serde(default)]
    letters: String,
    source: Option<String>,
    pub syntax: Option<String>,
    #[serde(default)]
    pub options: toml::Table,
    #[serde(default)]
    pub stdin: String,
    pub stdout: String,
    pub ending: String,
    #[serde(default)]
    files: BTreeMap<String, String>,
    pub says: Option<String>,
}

#[derive(Deserialize)]
struct File {
    case: Vec<Case>,
}

/// Those of the language, then those of the other notations.
pub fn all() -> Vec<Case> {
    [include_str!("../../data/conformance.toml"), include_str!("../../data/notations.toml")]
        .into_iter()
        .flat_map(parse)
        .collect()
}

/// Those of the assembly, some of which need files beside them.
pub fn assembly() -> Vec<Case> {
    parse(include_str!("../../data/assembly.toml"))
}

fn parse(text: &str) -> Vec<Case> {
    toml::from_str::<File>(text).expect("valid cases").case
}

impl Case {
    /// The program's text.
    pub fn source(&self) -> String {
        self.source.clone().unwrap_or_else(|| crate::support::from_letters(&self.letters))
    }

    /// Writes its files to a folder of its own below `root`, and gives the main one.
    pub fn write_below(&self, root: &Path) -> PathBuf {
        let (folder, source) = (root.join(&self.name), self.source());
        let files = self.files.iter().map(|(name, text)| (name.as_str(), text));
        for (name, text) in files.chain([("main.wsa", &source)]) {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().expect("a folder")).expect("a writable folder");
            if fs::read_to_string(&path).ok().as_ref() != Some(text) {
                fs::write(path, text).expect("a writable folder");
            }
        }
        folder.join("main.wsa")
    }

    /// Whether the translator must accept it.
    pub fn compiles(&self) -> bool {
        self.ending != "compile-error"
    }

    /// Its options as the translator takes them.
    pub fn translation(&self) -> Options {
        let (option, default) = (|name| self.options.get(name), Options::default());
        let flag = |name, default| option(name).and_then(toml::Value::as_bool).unwrap_or(default);
        Options {
            syntax: self.syntax.as_ref().and_then(|name| name.parse().ok()),
            io: option("io").and_then(|name| name.as_str()?.parse().ok()),
            eof: option("eof").and_then(|value| value.to_string().trim_matches('"').parse().ok()),
            lenient: flag("lenient", false),
            implicit_end: flag("implicit_end", true),
            strict_heap: flag("strict_heap", false),
            max_source: option("max_source")
                .and_then(toml::Value::as_integer)
                .map_or(default.max_source, i64::cast_unsigned),
            ..default
        }
    }

    /// Its options as the macro takes them, each with a comma after it.
    pub fn macro_arguments(&self) -> String {
        let syntax = self.syntax.iter().map(|syntax| format!("syntax = {syntax:?}, "));
        syntax
            .chain(self.options.iter().map(|(name, value)| format!("{name} = {value}, ")))
            .collect()
    }
}
