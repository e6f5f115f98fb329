//! The typed bridge: from `extern` blocks in Rust and a program, to the items of a module.
//!
//! Every door hands the blocks over as text, so all of them accept and refuse the same.

mod interface;
mod module;
mod tokens;

use interface::Interface;
use ws_syntax::check::Signature;
use ws_syntax::{Diagnostic, Import, Options, Outcome, Source, Syntax};

/// Translates a program, with the `Instance` and the `Host` that `declarations` describe.
///
/// What is wrong with a function is reported at that function.
pub fn translate_bridge(
    source: &Source,
    declarations: &Source,
    options: &Options,
    runtime: Option<&str>,
) -> Outcome<String> {
    let interface = match Interface::parse(declarations) {
        Ok(interface) => interface,
        Err(diagnostics) => return Outcome { diagnostics, ..Outcome::nothing() },
    };
    let mut options = options.clone();
    options.exports.extend(interface.exports.iter().map(|export| export.label.clone()));
    options.imports.extend(interface.imports.iter().map(|import| Import {
        name: import.label.clone().into(),
        arguments: import.parameters.len(),
        results: import.results.len(),
    }));
    let mut outcome = ws_syntax::check(source, &options);
    let unit = outcome.value.take();
    if let Some(unit) = &unit {
        let declared = interface.exports.iter().map(|export| Signature {
            name: &export.name,
            label: &export.label,
            arguments: export.parameters.len(),
            results: export.results.len(),
        });
        outcome.diagnostics.extend(unit.disagreements(declared));
    }
    let at_function = |diagnostic: Diagnostic| {
        let mut functions = interface.exports.iter().chain(&interface.imports);
        match functions.rfind(|function| diagnostic.name() == Some(&function.label)) {
            Some(function) => diagnostic.at(declarations, Syntax::Asm, function.span.clone()),
            None => diagnostic,
        }
    };
    outcome.diagnostics = outcome.diagnostics.into_iter().map(at_function).collect();
    let is_sound = !outcome.diagnostics.iter().any(Diagnostic::is_error);
    outcome.value = unit.filter(|_| is_sound);
    outcome.and_then(|unit| {
        let rust = crate::generate(&unit, runtime)?;
        Ok(module::write(&interface, &unit.code.exports, rust, runtime))
    })
}
