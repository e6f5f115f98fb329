//! The typed bridge: from `extern` blocks in Rust and a program, to the items of a module.
//!
//! Every door hands the blocks to one parser, so all of them accept and refuse the same.

mod calls;
#[cfg(feature = "bridge-file")]
mod file;
mod interface;
mod loading;
mod module;
mod parse;
mod types;

#[cfg(feature = "bridge-file")]
pub use file::{Declarations, translate_bridge};
pub use interface::{Constant, Function, Head, Interface, Parameter, Scalar, Type};
use ws_syntax::text::shortened;
use ws_syntax::{Bound, Diagnostic, Options, Outcome, Source};

/// Translates a program, with the `Instance` and the `Host` of an interface.
pub fn translate(
    source: &Source,
    interface: &Interface,
    given: &Options,
    runtime: Option<&str>,
) -> Outcome<String> {
    let options = interface.contract().options(given);
    check(source, interface, &options).and_then(|bound| {
        let rust = crate::generate(&bound.unit, runtime)?;
        Ok(module::write(interface, &bound, rust, runtime))
    })
}

/// Holds a program against an interface, with the options of its contract.
pub fn check<'a>(
    source: &'a Source,
    interface: &Interface,
    options: &'a Options,
) -> Outcome<Bound<'a>> {
    let mut outcome = interface.contract().check(source, options);
    let values = outcome.value.iter().flat_map(|bound| &bound.constants);
    let misfits = interface.constants.iter().zip(values).filter(|(it, value)| !it.ty.holds(value));
    let errors = Vec::from_iter(misfits.map(|(Constant { head, ty }, value)| {
        let (name, value) = (shortened(&head.label), shortened(&value.to_string()));
        Diagnostic::error("constant", format!("`{name}` is {value}, which does not fit `{}`", ty.0))
            .naming(&head.label)
    }));
    outcome.value = outcome.value.filter(|_| errors.is_empty());
    outcome.diagnostics.extend(errors);
    let has_slice = |function: &Function| {
        let types = function.parameters.iter().map(|parameter| &parameter.ty);
        types.chain(&function.results).any(|ty| ty.items() > 1)
    };
    for error in outcome.diagnostics.iter_mut().filter(|error| error.code() == "signature") {
        let mut blamed = interface.exports.iter().filter(|it| error.name() == Some(&it.head.label));
        if blamed.any(has_slice) {
            *error = error.clone().note("a slice counts as two: its address and its length");
        }
    }
    outcome
}
