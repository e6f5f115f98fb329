//! A program in another notation.

use crate::check;
use crate::options::{Options, Target};
use crate::report::{Diagnostic, Outcome};
use crate::source::Source;
use crate::syntax::{self, Parsed, Style};

/// Rewrites in another notation. A damaged program gives both its start and an error.
pub fn convert(source: &Source, options: &Options, to: impl Into<Target>) -> Outcome<String> {
    convert_by(source, options, |parsed| syntax::write(parsed, &to.into(), Style::Usual))
}

/// `write` gives nothing for a notation that is not one of Whitespace's.
pub fn convert_by(
    source: &Source,
    options: &Options,
    write: impl FnOnce(&mut Parsed) -> Option<String>,
) -> Outcome<String> {
    let converted = check::read(source, options).and_then(|mut parsed| {
        let diagnostics = check::text(&parsed, source, options);
        parsed.drop_unsound();
        Some(Outcome { value: Some(write(&mut parsed)?), diagnostics, ..check::files_of(&parsed) })
    });
    converted.unwrap_or_else(|| {
        let message = "cannot convert to or from the Hodin dialect";
        let reason = "it is a different language, with none of Whitespace's instructions";
        Diagnostic::error("unsupported", message).in_file(source).note(reason).into()
    })
}
