//! The tools on a program whose host is declared in a file of Rust.

mod items;
mod literals;
mod rehearsal;

pub use rehearsal::Rehearsal;
use ws_codegen::bridge::{self, Declarations};
use ws_syntax::{Bound, Diagnostic, Options, Outcome, Source};

use crate::Analysis;

/// The declarations of a bridge, and the options that its program is read with.
pub struct Bridge<'a> {
    declarations: Declarations<'a>,
    options: Options,
}

impl<'a> Bridge<'a> {
    /// Reads them. The bridge's own options win over those given, but cannot allow warnings again.
    pub fn read(rust: &'a Source, given: &Options) -> Result<Self, Vec<Diagnostic>> {
        let declarations = Declarations::read(rust, given)?;
        let mut options = declarations.interface.contract().options(&declarations.options);
        options.deny_warnings |= given.deny_warnings;
        Ok(Self { declarations, options })
    }

    /// The options, with the exports and the imports.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Holds a program against the declarations. An error that one of them causes stands there.
    pub fn check<'b>(&'b self, source: &'b Source) -> Outcome<Bound<'b>> {
        self.declarations.locate(bridge::check(source, &self.declarations.interface, &self.options))
    }
}

/// Analyses a program with the bridge in `rust`, whose errors join the program's.
///
/// No [`Bridge`] that this thread has read before may be used afterwards.
pub fn analyse(source: &Source, rust: &Source, options: &Options) -> Analysis {
    let (mut analysis, errors) = match Bridge::read(rust, options) {
        Ok(bridge) => {
            let mut errors = bridge.check(source).diagnostics;
            // The analysis has the others.
            errors.retain(|error| matches!(error.code(), "signature" | "constant" | "buffer"));
            (Analysis::new(source, &bridge.options), errors)
        }
        Err(errors) => (Analysis::new(source, options), errors),
    };
    // An editor shows them in the program, so each says where it really stands.
    analysis.diagnostics.extend(errors.into_iter().map(|error| {
        match error.file().zip(error.span()).map(|(file, at)| format!("{file}:{}", at.start.line)) {
            Some(place) => error.note(format!("at {place}")),
            None => error,
        }
    }));
    // Or else every text that was parsed is kept for as long as the thread lives.
    proc_macro2::extra::invalidate_current_thread_spans();
    analysis
}
