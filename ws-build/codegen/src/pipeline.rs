//! The stages in order.

use ws_syntax::{Diagnostic, Options, Outcome, Source, Unit};

use crate::emit::{self, Rust, Subject};
use crate::ir::Purpose;
use crate::{layout, lower, passes, verify};

/// Reads a program, and translates it to Rust.
pub fn translate(source: &Source, options: &Options, runtime: Option<&str>) -> Outcome<Rust> {
    ws_syntax::check(source, options).and_then(|unit| generate(&unit, runtime))
}

/// Translates a checked program. That fails only if the compiler finds a mistake of its own.
///
/// `runtime` is the path of `ws-runtime` where the code will stand, if not `::ws_runtime`.
pub fn generate(unit: &Unit, runtime: Option<&str>) -> Result<Rust, Diagnostic> {
    let (options, subject) = (unit.options, Subject { unit, runtime });
    if !options.optimize || options.trace {
        return Ok(emit::plain(subject));
    }
    let mut module = lower::lower(unit, Purpose::Speed);
    passes::ORDER.iter().for_each(|pass| _ = pass.run(&mut module));
    verify::module(&module).map_err(|fault| own_mistake(unit, &fault))?;
    let layout = layout::arrange(module);
    verify::layout(&layout).map_err(|fault| own_mistake(unit, &fault))?;
    Ok(emit::structured(&layout, subject))
}

/// The error for code that a verifier has refused.
pub fn own_mistake(unit: &Unit, fault: &str) -> Diagnostic {
    Diagnostic::error("internal", "ws2rs has made a mistake in optimising this program")
        .in_file(unit.source)
        .note(fault)
        .help("please report it; `optimize = false` or `--no-optimize` avoids it")
}
