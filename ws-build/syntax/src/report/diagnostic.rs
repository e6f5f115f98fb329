//! One error or warning.

use std::io;
use std::ops::Range;
use std::path::Path;

use super::excerpt::Excerpt;
use crate::options::Syntax;
use crate::source::{Position, Source, Unreadable};
use crate::text::printable;

/// Whether a diagnostic stops the translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// An error or a warning. All of its text is safe to print.
#[derive(Clone, Debug)]
pub struct Diagnostic(pub(super) Box<Details>);

#[derive(Clone, Debug)]
pub(super) struct Details {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub file: Option<String>,
    /// The export or the import that it is about.
    pub name: Option<String>,
    pub excerpt: Option<Excerpt>,
    /// The words beside the mark.
    pub label: String,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    pub suggestion: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity,
            code,
            message: message.into(),
            file: None,
            name: None,
            excerpt: None,
            label: String::new(),
            notes: Vec::new(),
            helps: Vec::new(),
            suggestion: None,
        }))
    }

    /// An error. `code` names its kind for tools.
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    /// A warning. `code` names its kind for tools.
    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    /// A file that could not be used. `action` completes "cannot …".
    pub fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        let message = format!("cannot {action} `{}`: {cause}", printable(path.display()));
        Self::error("io", message).about(path)
    }

    pub(crate) fn empty_program(source: &Source) -> Self {
        Self::error("empty", "the program has no instructions").in_file(source)
    }

    pub(crate) fn about(mut self, path: &Path) -> Self {
        self.0.file = Some(printable(path.display()));
        self
    }

    /// Blames the file as a whole.
    #[must_use]
    pub fn in_file(mut self, source: &Source) -> Self {
        self.0.file = Some(source.name().to_owned());
        self
    }

    /// Marks these bytes of a file that is written in `syntax`.
    #[must_use]
    pub fn at(mut self, source: &Source, syntax: Syntax, span: Range<usize>) -> Self {
        let show_blanks = matches!(syntax, Syntax::Ws | Syntax::Hodin);
        self.0.excerpt = Some(Excerpt::new(source, span, show_blanks));
        self.in_file(source)
    }

    /// Says which export or import it is about.
    #[must_use]
    pub fn naming(mut self, name: &str) -> Self {
        self.0.name = Some(name.to_owned());
        self
    }

    /// The export or the import that it is about.
    pub fn name(&self) -> Option<&String> {
        self.0.name.as_ref()
    }

    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.0.label = text.into();
        self
    }

    /// Adds a fact.
    #[must_use]
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(text.into());
        self
    }

    /// Adds a remedy.
    #[must_use]
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.helps.push(text.into());
        self
    }

    /// Offers a text in the place of the last word that is marked.
    pub(crate) fn suggesting(mut self, text: String) -> Self {
        self.0.suggestion = Some(text);
        self
    }

    /// Takes in a diagnostic that explains this one.
    #[must_use]
    pub fn explained_by(mut self, cause: Self) -> Self {
        self.0.notes.push(cause.0.message);
        self.0.notes.extend(cause.0.notes);
        self.0.helps.extend(cause.0.helps);
        self
    }

    /// The same as an error, if it is a warning.
    pub(crate) fn denied(mut self) -> Self {
        if self.is_error() {
            return self;
        }
        self.0.severity = Severity::Error;
        self.note("this warning is an error, as warnings are denied")
    }

    /// Whether it stops the translation.
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// The name of its kind, such as `undefined-label`.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file that it is about.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Where the fault starts, and the position just after it.
    pub fn span(&self) -> Option<&Range<Position>> {
        self.0.excerpt.as_ref().map(|excerpt| &excerpt.span)
    }

    /// The same as bytes of the file's text.
    pub fn bytes(&self) -> Option<Range<usize>> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.bytes.clone())
    }

    /// What the last word that is marked should perhaps be.
    pub fn suggestion(&self) -> Option<&str> {
        self.0.suggestion.as_deref()
    }

    /// Facts that explain it.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// Remedies.
    pub fn helps(&self) -> &[String] {
        &self.0.helps
    }
}

impl From<Unreadable> for Diagnostic {
    fn from(Unreadable { name, limit, cause }: Unreadable) -> Self {
        cause.map_or_else(|| too_large(&name, limit), |cause| Self::io("read", &name, &cause))
    }
}

fn too_large(name: &Path, limit: u64) -> Diagnostic {
    const MIB: u64 = 1 << 20;
    let limit = match (limit / MIB, limit % MIB) {
        (whole @ 1.., 0) => format!("{whole} MiB"),
        _ => format!("{limit} bytes"),
    };
    let message = format!("`{}` is past the source limit of {limit}", printable(name.display()));
    Diagnostic::error("source-too-large", message)
        .about(name)
        .help("raise it with `max_source` or `--max-source`")
}
