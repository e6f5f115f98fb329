//! Holds a program against what its host declares of it, at compile time or when it is loaded.

use num_bigint::BigInt;
use ws_code::Import;

use crate::check::{Effect, Effects, Reach};
use crate::report::{Diagnostic, Outcome};
use crate::syntax::MacroDefinition;
use crate::text::{counted, nearest, shortened};
use crate::{Options, Source, Unit};

/// What a host counts on in a program.
#[derive(Default)]
pub struct Contract<'a> {
    /// The subroutines that it calls.
    pub exports: Vec<Signature<'a>>,
    /// The calls that it answers.
    pub imports: Vec<Import>,
    /// The constants whose values it uses.
    pub constants: Vec<&'a str>,
    /// The names, each made by a `reserve`, of the cells that it copies arguments into.
    pub buffers: Vec<&'a str>,
}

/// A function that a host has declared for an export.
pub struct Signature<'a> {
    /// What the host calls it.
    pub name: &'a str,
    /// The export.
    pub label: &'a str,
    /// How many items the host passes.
    pub arguments: usize,
    /// How many it expects.
    pub results: usize,
}

/// A program that keeps a contract.
pub struct Bound<'a> {
    /// The program.
    pub unit: Unit<'a>,
    /// The value of each of the contract's constants.
    pub constants: Vec<BigInt>,
    /// The first address and the number of cells of each of its buffers.
    pub buffers: Vec<(i64, u64)>,
}

impl Contract<'_> {
    /// The options, with the exports and the imports.
    pub fn options(&self, given: &Options) -> Options {
        let mut options = given.clone();
        options.exports.extend(self.exports.iter().map(|export| export.label.to_owned()));
        options.imports.extend(self.imports.iter().cloned());
        options
    }

    /// Reads a program with [`Self::options`]. An error that a declaration causes has its name.
    pub fn check<'a>(&self, source: &'a Source, options: &'a Options) -> Outcome<Bound<'a>> {
        let Outcome { value, mut diagnostics, included, missed } = crate::check(source, options);
        let bound = value.and_then(|unit| {
            let earlier = diagnostics.len();
            diagnostics.extend(self.disagreements(&unit));
            let constants = self.constants.iter().map(|name| constant(&unit, name));
            let constants = successes(constants, &mut diagnostics);
            let buffers = self.buffers.iter().map(|name| buffer(&unit, name));
            let buffers = successes(buffers, &mut diagnostics);
            for error in &mut diagnostics[earlier..] {
                *error = error.clone().in_file(source);
            }
            (diagnostics.len() == earlier).then_some(Bound { unit, constants, buffers })
        });
        Outcome { value: bound, diagnostics, included, missed }
    }

    /// An error for each subroutine that is known to take or leave another number of items.
    fn disagreements(&self, unit: &Unit) -> Vec<Diagnostic> {
        let Some(parsed) = &unit.parsed else { return Vec::new() };
        let reach = Reach::new(parsed, &unit.options.exports);
        let effects = Effects::new(parsed, &reach, reach.exported());
        let disagreement = |signature: &Signature| {
            let export = unit.code.exports.iter().find(|export| export.name == signature.label)?;
            signature.against(effects.at(export.start as usize)?)
        };
        self.exports.iter().filter_map(disagreement).collect()
    }
}

fn successes<T>(
    results: impl Iterator<Item = Result<T, Diagnostic>>,
    errors: &mut Vec<Diagnostic>,
) -> Vec<T> {
    results.filter_map(|result| result.map_err(|error| errors.push(error)).ok()).collect()
}

fn constant(unit: &Unit, name: &str) -> Result<BigInt, Diagnostic> {
    defined_once(unit, name, "constant")?;
    let value = |definition: &MacroDefinition| definition.value.clone();
    defined(unit, name, value).map_err(|near| {
        let message = format!("the program has no constant `{}`", shortened(name));
        let usual = "define it with `valueinteger` or `reserve`";
        Diagnostic::error("constant", message).naming(name).help(near.unwrap_or(usual.into()))
    })
}

fn buffer(unit: &Unit, name: &str) -> Result<(i64, u64), Diagnostic> {
    defined_once(unit, name, "buffer")?;
    let error = |message: String| Diagnostic::error("buffer", message).naming(name);
    let cells =
        |definition: &MacroDefinition| definition.value.clone().zip(definition.cells.clone());
    let (first, count) = defined(unit, name, cells).map_err(|near| {
        let usual = format!("make room for the argument with `reserve {} 100`", shortened(name));
        error(format!("the program does not reserve `{}`", shortened(name)))
            .help(near.unwrap_or(usual))
    })?;
    match (i64::try_from(&first), u64::try_from(&count), i64::try_from(first + count)) {
        (Ok(first), Ok(count), Ok(_)) => Ok((first, count)),
        _ => Err(error(format!("the addresses of `{}` do not fit 64 bits", shortened(name)))),
    }
}

/// Code above a second definition keeps the first value, so a host could agree with only one.
fn defined_once(unit: &Unit, name: &str, code: &'static str) -> Result<(), Diagnostic> {
    let definitions = unit.parsed.iter().flat_map(|parsed| &parsed.names.macros);
    let mut meanings = definitions.filter(|it| it.name == name).map(|it| (&it.value, &it.cells));
    let first = meanings.next();
    if meanings.all(|other| Some(other) == first) {
        return Ok(());
    }
    let message = format!("the program defines `{}` in two ways", shortened(name));
    Err(Diagnostic::error(code, message).naming(name).help("give one of them another name"))
}

/// What `part` finds in the last definition of a name. The error offers another name, if one is near.
fn defined<T>(
    unit: &Unit,
    name: &str,
    part: impl Fn(&MacroDefinition) -> Option<T>,
) -> Result<T, Option<String>> {
    let definitions = || unit.parsed.iter().flat_map(|parsed| &parsed.names.macros);
    definitions().rfind(|definition| definition.name == name).and_then(&part).ok_or_else(|| {
        let others = definitions().filter(|other| other.name != name && part(other).is_some());
        nearest(name, others.map(|other| &*other.name))
            .map(|near| format!("did you mean `{near}`?"))
    })
}

impl Signature<'_> {
    fn against(&self, effect: Effect) -> Option<Diagnostic> {
        let (arguments, results) = (self.arguments as i64, self.results as i64);
        // Items that the subroutine never touches come back as they went in.
        let untouched = arguments - effect.arguments;
        if untouched >= 0 && effect.results.is_none_or(|left| left + untouched == results) {
            return None;
        }
        let message = format!(
            "`{}` is declared with {} and {}, but the subroutine takes {} and {}",
            self.name,
            counted(arguments, "argument"),
            counted(results, "result"),
            counted(effect.arguments, "item"),
            effect.results.map_or("never returns".to_owned(), |count| format!("leaves {count}")),
        );
        Some(Diagnostic::error("signature", message).naming(self.label))
    }
}
