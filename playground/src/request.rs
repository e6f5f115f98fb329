//! A program, as the page describes it.

use serde_json::Value;
use ws_tools::{Diagnostic, Limits, Options, Outcome, Source, Unit, check};

/// A tab has far less to spare than a process.
const MEMORY: u64 = 256 << 20;

pub struct Request {
    /// As the editor has it.
    pub text: String,
    pub source: Source,
    pub options: Options,
}

impl Request {
    /// The error says which option is wrong.
    pub fn parse(json: &str) -> Result<Self, String> {
        let request: Value = serde_json::from_str(json).map_err(|cause| cause.to_string())?;
        let given = |key: &str| {
            request["options"][key].as_str().map(str::trim).filter(|text| !text.is_empty())
        };
        let about = |option: &'static str| move |fault: String| format!("{option}: {fault}");
        let is_spelled = given("syntax") == Some("spelling");
        let options = Options {
            syntax: given("syntax").filter(|_| !is_spelled).map(str::parse).transpose()?,
            spelling: is_spelled
                .then(|| given("spelling").unwrap_or_default().parse())
                .transpose()
                .map_err(about("the spelling"))?,
            io: given("io").map(str::parse).transpose()?,
            eof: given("eof").map(str::parse).transpose().map_err(about("eof"))?,
            lenient: request["options"]["lenient"] == true,
            ..Options::default()
        };
        Ok(Self::new(
            request["name"].as_str().unwrap_or_default(),
            request["text"].as_str().unwrap_or_default(),
            options,
        ))
    }

    pub fn new(name: &str, text: &str, options: Options) -> Self {
        let source = Source::of_edited(name.as_ref(), text, false);
        Self { text: text.to_owned(), source, options }
    }

    pub fn check(&self) -> Result<Unit<'_>, String> {
        accept(check(&self.source, &self.options))
    }
}

/// The error is the text of the first few.
pub fn accept<T>(outcome: Outcome<T>) -> Result<T, String> {
    let errors = outcome.diagnostics.iter().filter(|one| one.is_error()).take(5);
    let errors: Vec<String> = errors.map(|error: &Diagnostic| error.render(false)).collect();
    outcome.value.filter(|_| errors.is_empty()).ok_or_else(|| errors.join("\n\n"))
}

pub fn limits() -> Limits {
    Limits::default().memory(MEMORY)
}
