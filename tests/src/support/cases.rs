//! The cases in `tests/data`: one small program for each rule.

use serde::Deserialize;
use ws_build::__private::Options;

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
}

#[derive(Deserialize)]
struct File {
    case: Vec<Case>,
}

/// Those of the language, then those of the other notations.
pub fn all() -> Vec<Case> {
    let texts =
        [include_str!("../../data/conformance.toml"), include_str!("../../data/notations.toml")];
    texts
        .into_iter()
        .flat_map(|text| toml::from_str::<File>(text).expect("valid cases").case)
        .collect()
}

impl Case {
    /// The program's text.
    pub fn source(&self) -> String {
        self.source.clone().unwrap_or_else(|| crate::support::from_letters(&self.letters))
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
            eof: option("eof").and_then(toml::Value::as_integer),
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
