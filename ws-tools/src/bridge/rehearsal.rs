//! A host that is made of a bridge's declarations, and of calls and answers given as text.

use ws_codegen::bridge::{Function, Interface, Parameter, Type};
use ws_engine::{BigInt, Error, ErrorKind, Stepper};
use ws_syntax::text::{counted, listed, nearest, shortened};
use ws_syntax::{Bound, Diagnostic};

use super::{Bridge, items, literals};
use crate::host::{Host, Question};

/// Where the arguments of a question are cut, in characters.
const LONGEST_ARGUMENT: usize = 1000;

/// The calls that a tool is to make, and the answers that it is to give.
pub struct Rehearsal<'a> {
    calls: Vec<Call<'a>>,
    /// By the program's numbers. One that only the options name has no declaration.
    imports: Vec<Option<Import<'a>>>,
}

struct Call<'a> {
    function: &'a Function,
    /// The index of its label.
    start: usize,
    items: Vec<BigInt>,
    /// The first address and the cells of each text and slice.
    copies: Vec<(i64, Vec<BigInt>)>,
}

struct Import<'a> {
    function: &'a Function,
    answers: Vec<Vec<BigInt>>,
}

impl<'a> Rehearsal<'a> {
    /// Reads each of `calls`, like `roll_twice(6)`, and each of `answers`, like `roll=4,2`.
    pub fn new(
        bridge: &'a Bridge,
        program: &Bound,
        calls: &[String],
        answers: &[String],
    ) -> Result<Self, Diagnostic> {
        let interface = &bridge.declarations.interface;
        let blame = |flag: &str, text: &str, problem: String| {
            Diagnostic::error("usage", format!("in `--{flag} {}`: {problem}", shortened(text)))
        };
        let calls = calls.iter().map(|text| {
            Call::read(text, interface, program).map_err(|problem| blame("call", text, problem))
        });
        let imports = program.unit.code.imports.iter().map(|import| {
            let function = interface.imports.iter().find(|it| it.head.label == import.name)?;
            Some(Import { function, answers: Vec::new() })
        });
        let mut rehearsal =
            Self { calls: calls.collect::<Result<_, _>>()?, imports: imports.collect() };
        for text in answers {
            rehearsal.add_answers(text, interface).map_err(|it| blame("answer", text, it))?;
        }
        Ok(rehearsal)
    }

    fn add_answers(&mut self, text: &str, interface: &Interface) -> Result<(), String> {
        let expected = "expected a function and its answers, like `roll=4,2`";
        let (name, values) = text.split_once('=').ok_or(expected)?;
        let function = find(name.trim(), &interface.imports, "Rust")?;
        if function.results.is_empty() {
            return Err(format!("`{}` has no result, so it needs no answer", function.head.name));
        }
        let answers = literals::answers(values, function)?;
        if answers.is_empty() {
            return Err(expected.to_owned());
        }
        let mut imports = self.imports.iter_mut().flatten();
        if let Some(import) = imports.find(|it| it.function.head.label == function.head.label) {
            import.answers.extend(answers);
        }
        Ok(())
    }
}

impl<'a> Call<'a> {
    fn read(text: &str, interface: &'a Interface, program: &Bound) -> Result<Self, String> {
        let (name, arguments) = literals::call(text)?;
        let function = find(&name, &interface.exports, "Whitespace")?;
        if arguments.len() != function.parameters.len() {
            let wanted = counted(function.parameters.len() as i64, "argument");
            return Err(format!("`{name}` takes {wanted}, and is given {}", arguments.len()));
        }
        let export = program.unit.code.exports.iter().find(|it| it.name == function.head.label);
        let start = export.ok_or_else(|| format!("the program has no `{name}`"))?.start as usize;
        let mut call = Self { function, start, items: Vec::new(), copies: Vec::new() };
        let buffers = interface.contract().buffers;
        for (Parameter { name, ty, buffer }, written) in function.parameters.iter().zip(arguments) {
            let cells = literals::value(&written, *ty)
                .map_err(|problem| format!("for `{name}`, {problem}"))?;
            let mut places = buffers.iter().zip(&program.buffers);
            let place = buffer.as_ref().and_then(|(own, _)| places.find(|(it, _)| **it == own));
            let Some((buffer, &(first, room))) = place else {
                call.items.extend(cells);
                continue;
            };
            let (is_text, length) = (matches!(ty, Type::Text), cells.len());
            if length as u64 > room {
                return Err(format!(
                    "`{name}` takes {length} cells{}, and the program reserves {room} as `{}`",
                    if is_text { " with its 0" } else { "" },
                    shortened(buffer),
                ));
            }
            call.items.push(first.into());
            call.items.extend((!is_text).then(|| length.into()));
            call.copies.push((first, cells));
        }
        Ok(call)
    }
}

/// `side` is the language of the `extern` block.
fn find<'a>(name: &str, functions: &'a [Function], side: &str) -> Result<&'a Function, String> {
    let name = name.trim_start_matches("r#");
    functions.iter().find(|function| function.head.identifier() == name).ok_or_else(|| {
        let names = || functions.iter().map(|function| function.head.identifier());
        let hint = match nearest(name, names()) {
            Some(near) => format!("; did you mean `{near}`?"),
            None if functions.is_empty() => String::new(),
            None => format!("; it has {}", listed(names().map(|name| format!("`{name}`")))),
        };
        format!("`extern \"{side}\"` has no function `{}`{hint}", shortened(name))
    })
}

fn cut(argument: &str) -> String {
    match argument.char_indices().nth(LONGEST_ARGUMENT) {
        Some((end, _)) => format!("{}...", &argument[..end]),
        None => argument.to_owned(),
    }
}

impl Host for Rehearsal<'_> {
    fn start(&self, call: usize, run: &mut Stepper) -> Result<Option<usize>, Error> {
        let Some(Call { start, items, copies, .. }) = self.calls.get(call) else { return Ok(None) };
        for (first, cells) in copies {
            run.heap().write(*first, cells)?;
        }
        run.start_call(*start, items.clone()).map(|()| Some(*start))
    }

    fn results(&self, call: usize, run: &mut Stepper) -> Result<Option<String>, Error> {
        let function = self.calls[call].function;
        let (_, declared) = function.items();
        if run.height() != declared {
            return Err(run.miscount(&function.head.label, declared));
        }
        let values = items::show(&function.results, run)?.values;
        Ok((!values.is_empty()).then(|| literals::as_results(function, values)))
    }

    fn question(&self, import: usize, run: &mut Stepper) -> Result<Question, Error> {
        let Some(Import { function, .. }) = self.imports[import] else {
            let message = "the bridge does not declare this import in `extern \"Rust\"`";
            return Err(run.error_saying(ErrorKind::Host, message.to_owned()));
        };
        let types = Vec::from_iter(function.parameters.iter().map(|parameter| parameter.ty));
        let items::Shown { values, cells } = items::show(&types, run)?;
        let name = function.head.identifier().to_owned();
        let call = format!("{name}({})", listed(values.iter().map(|value| cut(value))));
        let wanted = (!function.results.is_empty()).then(|| literals::result_type(function));
        Ok(Question { name, call, wanted, cells })
    }

    fn given(&self, import: usize, turn: usize) -> Option<Vec<BigInt>> {
        self.imports[import].as_ref()?.answers.get(turn).cloned()
    }

    fn read_answer(&self, import: usize, text: &str) -> Result<Vec<BigInt>, String> {
        let function = self.imports[import].as_ref().ok_or("this import is not declared")?.function;
        match <[_; 1]>::try_from(literals::answers(text, function)?) {
            Ok([items]) => Ok(items),
            Err(_) => Err(format!("expected one value of `{}`", literals::result_type(function))),
        }
    }
}
