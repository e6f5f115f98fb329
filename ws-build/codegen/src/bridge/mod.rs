//! The typed bridge: from `extern` blocks in Rust and a program, to the items of a module.
//!
//! Every door hands the blocks over as text, so all of them accept and refuse the same.

mod interface;
mod module;
mod tokens;

use interface::{Function, Interface};
use ws_syntax::Source;
use ws_syntax::Unit;
use ws_syntax::check::Effect;
use ws_syntax::text::counted;
use ws_syntax::{Diagnostic, Outcome};
use ws_syntax::{Import, Options, Syntax};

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
    outcome.diagnostics.extend(unit.iter().flat_map(|unit| disagreements(unit, &interface)));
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

fn disagreements(unit: &Unit, interface: &Interface) -> Vec<Diagnostic> {
    let effects = unit.effects_of_exports();
    let disagreement = |function: &Function| {
        let index = unit.code.exports.iter().position(|export| export.name == function.label)?;
        let effect = effects[index]?;
        let (arguments, results) =
            (function.parameters.len() as i64, function.results.len() as i64);
        // Items that the subroutine never touches come back as they went in.
        let untouched = arguments - effect.arguments;
        if untouched >= 0 && effect.results.is_none_or(|left| left + untouched == results) {
            return None;
        }
        let message = format!(
            "`{}` is declared with {} and {}, but the subroutine {}",
            function.name,
            counted(arguments, "argument"),
            counted(results, "result"),
            in_words(effect),
        );
        Some(Diagnostic::error("signature", message).naming(&function.label))
    };
    interface.exports.iter().filter_map(disagreement).collect()
}

fn in_words(Effect { arguments, results }: Effect) -> String {
    let rest =
        results.map_or_else(|| "never returns".to_owned(), |count| format!("leaves {count}"));
    format!("takes {} and {rest}", counted(arguments, "item"))
}
