//! The porter: a program as Rust that a person could take over.
//!
//! 1. [`simplify`] takes the IR from `lower`, and leaves what a reader must see.
//! 2. [`meaning`] finds what the source says of the code, and what each value is for.
//! 3. [`structure`] nests each function's expressions, and has `layout` make its tree.
//! 4. [`translate`] turns the trees into the syntax of Rust, and [`rust`] polishes and prints that.
//! 5. [`support`] adds the part of `mod support` that the code uses.
//!
//! It is behind the feature `port`. It shares `lower`, the passes that only simplify, the IR's
//! verifier, and the steps of layout that make a tree (`layout/ported.rs`). Where one of those
//! serves a reader differently, it asks the module's `Purpose`.
//!
//! A port does what its program does, and rustc, clippy and rustfmt have nothing to say of it.
//! `tests/tests/ports` holds it to that.

mod footprint;
mod meaning;
mod rust;
mod simplify;
mod slots;
mod structure;
mod support;
mod translate;

use ws_syntax::{Diagnostic, Unit};

use crate::ir::Purpose;
use crate::{lower, verify};
use footprint::Footprints;
use meaning::Remarks;

/// The integers of a port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Integers {
    /// Exact, on `num-bigint`.
    #[default]
    Big,
    /// Of 64 bits, with no crate. An overflow ends the run.
    I64,
}

/// Ports a checked program. That fails only if the compiler finds a mistake of its own.
pub fn port(unit: &Unit, integers: Integers) -> Result<String, Diagnostic> {
    // The dialect has only bytes and a pointer.
    let integers = if unit.is_dialect() { Integers::I64 } else { integers };
    let remarks = Remarks::new(unit);
    let module = lower::lower(unit, Purpose::Port);
    let mut draft = simplify::run(module, unit.options, &remarks);
    meaning::find_roles(&mut draft, unit);
    verify::module(&draft.module).map_err(|fault| {
        Diagnostic::error("internal", "ws2rs has made a mistake in porting this program")
            .in_file(unit.source)
            .note(fault)
            .help("please report it")
    })?;
    let footprints = Footprints::new(&draft, integers);
    Ok(translate::file(unit, &draft, &footprints, &remarks, integers))
}
