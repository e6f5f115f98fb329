//! The stages in order, for each thing that can be asked of a source file.

use crate::options::{Options, Syntax};
use crate::report::{Diagnostic, Outcome};
use crate::source::Source;
use crate::{check, emit, layout, lower, passes, picture, syntax};

/// A program that has no errors.
pub struct Program<'a> {
    pub(crate) program: check::Program,
    source: &'a Source,
    pub(crate) options: &'a Options,
}

/// Reads a program, and finds its errors and warnings.
pub fn check<'a>(source: &'a Source, options: &'a Options) -> Outcome<Program<'a>> {
    check::program(source, options).map(|program| Program { program, source, options })
}

impl Program<'_> {
    /// Translates it to Rust.
    ///
    /// `runtime` is the path of `ws-runtime` where the code will stand, if not `::ws_runtime`.
    pub fn translate(&self, runtime: Option<&str>) -> emit::Rust {
        let Self { program, source, options } = self;
        let mut module = lower::lower(program, options);
        for pass in if options.optimizes() { passes::FULL } else { passes::MINIMAL } {
            pass.run(&mut module);
        }
        emit::rust(&layout::arrange(module, options), program, source, options, runtime)
    }

    /// Lists it for the runtime's interpreter.
    pub fn interpreted(&self) -> emit::Interpreted {
        emit::interpreted(&self.program, self.source, self.options)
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

    /// Draws its control flow for Graphviz.
    pub fn graph(&self) -> String {
        picture::draw(&self.program, self.options)
    }
}

/// Reads a program, and translates it to Rust.
pub fn translate(source: &Source, options: &Options, runtime: Option<&str>) -> Outcome<emit::Rust> {
    check(source, options).map(|program| program.translate(runtime))
}

/// Rewrites in another notation. A damaged program gives both its start and an error.
pub fn convert(source: &Source, options: &Options, to: Syntax) -> Outcome<String> {
    let converted = check::read(source, options).and_then(|listing| {
        let value = Some(syntax::write(&listing, to)?);
        Some(Outcome {
            value,
            diagnostics: check::text(&listing, source, options),
            included: check::included(&listing),
        })
    });
    converted.unwrap_or_else(|| {
        let message = "cannot convert to or from the Hodin dialect";
        let reason = "it is a different language, with none of Whitespace's instructions";
        Diagnostic::error("unsupported", message).in_file(source).note(reason).into()
    })
}
