//! The stages in order, for each thing that can be asked of a source file.

use crate::emit::{self, Interpreted, Rust, Subject};
use crate::options::{Options, Syntax, Target};
use crate::report::{Diagnostic, Outcome};
use crate::source::Source;
use crate::syntax::{Listing, Style};
use crate::{check, layout, lower, passes, picture, syntax, verify};

/// A program that has no errors, with the file and the options that it was read from.
pub struct Unit<'a> {
    pub(crate) program: check::Program,
    source: &'a Source,
    pub(crate) options: &'a Options,
}

/// Reads a program, and finds its errors and warnings.
pub fn check<'a>(source: &'a Source, options: &'a Options) -> Outcome<Unit<'a>> {
    check::program(source, options).map(|program| Unit { program, source, options })
}

impl Unit<'_> {
    /// Translates it to Rust. That fails only if the compiler finds a mistake of its own.
    ///
    /// `runtime` is the path of `ws-runtime` where the code will stand, if not `::ws_runtime`.
    pub fn translate(&self, runtime: Option<&str>) -> Result<Rust, Diagnostic> {
        let subject = Subject { runtime, ..self.subject() };
        if !self.options.optimizes() {
            return Ok(emit::plain(subject));
        }
        let mut module = lower::lower(&self.program, self.options);
        passes::ORDER.iter().for_each(|pass| _ = pass.run(&mut module));
        verify::module(&module).map_err(|fault| self.own_mistake(&fault))?;
        let layout = layout::arrange(module, !self.options.is_sealed);
        verify::layout(&layout).map_err(|fault| self.own_mistake(&fault))?;
        Ok(emit::structured(&layout, subject))
    }

    /// The error for code that a verifier has refused.
    pub fn own_mistake(&self, fault: &str) -> Diagnostic {
        Diagnostic::error("internal", "ws2rs has made a mistake in optimising this program")
            .in_file(self.source)
            .note(fault)
            .help("please report it; `optimize = false` or `--no-optimize` avoids it")
    }

    /// Lists it for the runtime's interpreter.
    pub fn interpreted(&self) -> Interpreted<'_> {
        emit::interpreted(self.subject())
    }

    /// The name of the first import that it calls, if any.
    pub fn needs_host(&self) -> Option<&str> {
        let check::Program::Whitespace(checked) = &self.program else { return None };
        let index = checked.listing.instructions.iter().find_map(syntax::Instruction::import)?;
        Some(&self.options.imports[index].name)
    }

    /// Whether it was read as assembly.
    pub fn is_assembly(&self) -> bool {
        matches!(&self.program, check::Program::Whitespace(checked) if checked.listing.syntax == Syntax::Asm)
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

    fn subject(&self) -> Subject<'_> {
        Subject {
            program: &self.program,
            source: self.source,
            options: self.options,
            runtime: None,
        }
    }
}

/// Reads a program, and translates it to Rust.
pub fn translate(source: &Source, options: &Options, runtime: Option<&str>) -> Outcome<Rust> {
    check(source, options).and_then(|unit| unit.translate(runtime))
}

/// Rewrites in another notation. A damaged program gives both its start and an error.
pub fn convert(source: &Source, options: &Options, to: impl Into<Target>) -> Outcome<String> {
    convert_by(source, options, |listing| syntax::write(listing, &to.into(), Style::Usual))
}

/// `write` gives nothing for a notation that is not one of Whitespace's.
pub(crate) fn convert_by(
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
