//! The stages in order, for each thing that can be asked of a source file.

use proc_macro2::TokenStream;

use crate::check::{self, Checked};
use crate::options::{Options, Syntax};
use crate::report::{Diagnostic, Outcome};
use crate::source::Source;
use crate::{emit, flow, hodin, picture, syntax};

/// A program that has no errors, in one of the two languages.
enum Program {
    Whitespace(Checked),
    Hodin(Vec<hodin::Command>),
}

fn read(source: &Source, options: &Options) -> Outcome<Program> {
    match syntax::read(source.text(), source.syntax(options)) {
        Some(listing) => check::program(listing, source, options).map(Program::Whitespace),
        None => hodin::read(source, options).map(Program::Hodin),
    }
}

/// Finds the errors and warnings.
pub fn check(source: &Source, options: &Options) -> Outcome<()> {
    read(source, options).map(drop)
}

/// Translates to Rust.
///
/// `runtime` is the path of `ws-runtime` where the code will stand, if not `::ws_runtime`.
pub fn translate(
    source: &Source,
    options: &Options,
    runtime: Option<TokenStream>,
) -> Outcome<emit::Rust> {
    read(source, options).map(|program| {
        let image = match program {
            Program::Whitespace(program) => {
                emit::image(&flow::compile(&program, options), &program, source, options)
            }
            Program::Hodin(commands) => hodin::image(&commands, source, options),
        };
        image.finish(source, runtime)
    })
}

/// Rewrites in another notation. A damaged program gives both its start and an error.
pub fn convert(source: &Source, options: &Options, to: Syntax) -> Outcome<String> {
    let converted = syntax::read(source.text(), source.syntax(options)).and_then(|listing| {
        let value = Some(syntax::write(&listing, to)?);
        Some(Outcome { value, diagnostics: check::text(&listing, source, options) })
    });
    converted.unwrap_or_else(|| {
        let message = "cannot convert to or from the Hodin dialect";
        let reason = "it is a different language, with none of Whitespace's instructions";
        Diagnostic::error("unsupported", message).in_file(source).note(reason).into()
    })
}

/// Draws the control flow for Graphviz.
pub fn graph(source: &Source, options: &Options) -> Outcome<String> {
    read(source, options).map(|program| match program {
        Program::Whitespace(program) => picture::of_blocks(&program, options).to_string(),
        Program::Hodin(commands) => hodin::picture(&commands).to_string(),
    })
}
