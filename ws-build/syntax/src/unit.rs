//! What can be asked of a source file: to check it, or to write it in another notation.

use crate::check::{self, Program};
use crate::options::{Options, Syntax, Target};
use crate::report::{Diagnostic, Outcome};
use crate::source::Source;
use crate::syntax;
use crate::syntax::{Listing, Style};

/// A program that has no errors, with the file and the options that it was read from.
pub struct Unit<'a> {
    pub program: Program,
    pub source: &'a Source,
    pub options: &'a Options,
}

/// Reads a program, and finds its errors and warnings.
pub fn check<'a>(source: &'a Source, options: &'a Options) -> Outcome<Unit<'a>> {
    check::program(source, options).map(|program| Unit { program, source, options })
}

impl Unit<'_> {
    /// The name of the first import that it calls, if any.
    pub fn needs_host(&self) -> Option<&str> {
        let Program::Whitespace(checked) = &self.program else { return None };
        let index = checked.listing.instructions.iter().find_map(syntax::Instruction::import)?;
        Some(&self.options.imports[index].name)
    }

    /// Whether it was read as assembly.
    pub fn is_assembly(&self) -> bool {
        matches!(&self.program, Program::Whitespace(checked) if checked.listing.syntax == Syntax::Asm)
    }

    /// What it was read with.
    pub fn options(&self) -> &Options {
        self.options
    }

    /// Its own file, and then those that it includes.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        std::iter::once(self.source)
            .chain(self.program.origins().into_iter().flat_map(|origins| &origins.files))
    }
}

/// Rewrites in another notation. A damaged program gives both its start and an error.
pub fn convert(source: &Source, options: &Options, to: impl Into<Target>) -> Outcome<String> {
    convert_by(source, options, |listing| syntax::write(listing, &to.into(), Style::Usual))
}

/// `write` gives nothing for a notation that is not one of Whitespace's.
pub fn convert_by(
    source: &Source,
    options: &Options,
    write: impl FnOnce(&mut Listing) -> Option<String>,
) -> Outcome<String> {
    let converted = check::read(source, options).and_then(|mut listing| {
        let diagnostics = check::text(&listing, source, options);
        listing.instructions.truncate(listing.sound);
        Some(Outcome {
            value: Some(write(&mut listing)?),
            diagnostics,
            ..check::files_of(&listing)
        })
    });
    converted.unwrap_or_else(|| {
        let message = "cannot convert to or from the Hodin dialect";
        let reason = "it is a different language, with none of Whitespace's instructions";
        Diagnostic::error("unsupported", message).in_file(source).note(reason).into()
    })
}
