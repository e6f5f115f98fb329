//! Errors and warnings, with the same text at every door.

mod diagnostic;
mod excerpt;
mod render;

use std::path::PathBuf;

pub use diagnostic::{Diagnostic, Severity};

/// What a stage made, if anything, and what it has to say.
pub struct Outcome<T> {
    /// The result.
    pub value: Option<T>,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that the source includes, as far as it was read.
    pub included: Vec<PathBuf>,
    /// Where an `include` looked first and found nothing. A new file there would change the program.
    pub missed: Vec<PathBuf>,
}

impl<T> Outcome<T> {
    /// No result, and nothing to say.
    pub fn nothing() -> Self {
        Self { value: None, diagnostics: Vec::new(), included: Vec::new(), missed: Vec::new() }
    }

    /// Keeps `value` only if none of the diagnostics is an error.
    pub(crate) fn unless_failed(value: T, diagnostics: Vec<Diagnostic>) -> Self {
        let failed = diagnostics.iter().any(Diagnostic::is_error);
        Self { value: (!failed).then_some(value), diagnostics, ..Self::nothing() }
    }

    /// Passes the result to the next stage.
    pub fn map<U>(self, stage: impl FnOnce(T) -> U) -> Outcome<U> {
        self.and_then(|value| Ok(stage(value)))
    }

    /// The same for a stage that may fail.
    pub fn and_then<U>(self, stage: impl FnOnce(T) -> Result<U, Diagnostic>) -> Outcome<U> {
        let Self { value, mut diagnostics, included, missed } = self;
        let value =
            value.and_then(|value| stage(value).map_err(|error| diagnostics.push(error)).ok());
        Outcome { value, diagnostics, included, missed }
    }
}

impl<T> From<Diagnostic> for Outcome<T> {
    fn from(error: Diagnostic) -> Self {
        Self { diagnostics: vec![error], ..Self::nothing() }
    }
}

/// The first few of `found`, the last of which says how many are left out.
pub(crate) fn first_few<T>(
    found: impl Iterator<Item = T>,
    describe: impl FnMut(T) -> Diagnostic,
) -> Vec<Diagnostic> {
    first(20, found, describe)
}

/// The same for any number.
pub(crate) fn first<T>(
    most: usize,
    mut found: impl Iterator<Item = T>,
    describe: impl FnMut(T) -> Diagnostic,
) -> Vec<Diagnostic> {
    let mut shown: Vec<Diagnostic> = found.by_ref().take(most).map(describe).collect();
    if let more @ 1.. = found.count()
        && let Some(last) = shown.pop()
    {
        shown.push(last.note(format!("{more} more like this are not shown")));
    }
    shown
}
