//! What the page shows of a program that is not running.

use std::cmp::Reverse;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use ws_tools::Analysis;
use ws_tools::Syntax;
use ws_tools::outline::Item;
use ws_tools::{Diagnostic, Options, convert};

use crate::offsets::Offsets;
use crate::request::{Request, accept};

/// Those that seldom fit a text by chance come first.
const NOTATIONS: [&str; 6] = ["asm", "brackets", "glyphs", "ws", "escapes", "letters"];

/// The name of the notation that finds the fewest faults in a text, and then the most instructions.
/// The comments of a raw program may read as assembly.
#[wasm_bindgen]
pub fn detect(text: &str) -> String {
    let faults = |name: &&&str| {
        let program =
            Request::new("", text, Options { syntax: name.parse().ok(), ..Options::default() });
        let analysis = Analysis::new(&program.source, &program.options);
        let is_other = |one: &Diagnostic| one.is_error() && one.code() != "undefined-label";
        let is_unreadable =
            analysis.diagnostics.iter().any(is_other) || analysis.instructions.is_empty();
        (!is_unreadable)
            .then_some((analysis.diagnostics.len(), Reverse(analysis.instructions.len())))
    };
    let readable = NOTATIONS.iter().filter_map(|name| Some((faults(&name)?, *name)));
    let guess = if looks_like_assembly(text) { "asm" } else { "ws" };
    readable.min_by_key(|&(faults, _)| faults).map_or(guess, |(_, name)| name).to_owned()
}

fn looks_like_assembly(text: &str) -> bool {
    let is_instruction =
        |word: &str| ws_tools::outline::instructions().any(|(name, _)| name == word);
    text.lines().any(|line| line.split_whitespace().next().is_some_and(is_instruction))
}

/// The problems of a program, and where each instruction stands.
#[wasm_bindgen]
pub fn analyse(program: &str) -> Result<String, String> {
    let program = Request::parse(program)?;
    let (analysis, offsets) =
        (Analysis::new(&program.source, &program.options), Offsets::new(&program.text));
    let problem = |diagnostic: &Diagnostic| {
        let is_here = diagnostic.file() == Some(program.source.name());
        let span = diagnostic.bytes().filter(|_| is_here).unwrap_or(0..0);
        let fix = analysis.fix(diagnostic, program.source.text()).filter(|_| is_here);
        json!({
            "from": offsets.of(span.start),
            "to": offsets.of(span.end),
            "severity": if diagnostic.is_error() { "error" } else { "warning" },
            "message": diagnostic.message(),
            "details": diagnostic.notes().iter().chain(diagnostic.helps()).collect::<Vec<_>>(),
            "fix": fix.map(|(old, new)| json!({ "from": offsets.of(old.start), "to": offsets.of(old.end), "insert": new })),
        })
    };
    let problems: Value = analysis.diagnostics.iter().map(problem).collect();
    Ok(json!({ "problems": problems, "spans": spans(&analysis, &offsets) }).to_string())
}

/// The program as `rust`, which is its port, as `fast` Rust, or in the notation of this name.
#[wasm_bindgen]
pub fn view(program: &str, kind: &str) -> Result<String, String> {
    let program = Request::parse(program)?;
    if let "rust" | "fast" = kind {
        let unit = program.check()?;
        let text = match kind {
            "rust" => ws_tools::port(&unit, ws_tools::Integers::Big),
            _ => ws_tools::generate(&unit, None).map(|rust| rust.into_file(None)),
        };
        let text = text.map_err(|error| error.render(false))?;
        return Ok(json!({ "text": text, "spans": [] }).to_string());
    }
    let syntax: Syntax = kind.parse()?;
    let mut outcome = convert(&program.source, &program.options, syntax);
    // What stands before a fault is worth seeing, and the fault is shown in the source.
    let text = outcome.value.take().map_or_else(|| accept(outcome), Ok)?;
    let converted = Request::new("", &text, Options { syntax: Some(syntax), ..Options::default() });
    let analysis = Analysis::new(&converted.source, &converted.options);
    Ok(json!({ "spans": spans(&analysis, &Offsets::new(&text)), "text": text }).to_string())
}

/// For each instruction its start, its end and its group. One from `std/` is at -1.
fn spans(analysis: &Analysis, offsets: &Offsets) -> Vec<i64> {
    let numbers = |item: &Item| {
        let offset =
            |byte: usize| if item.written.file == 0 { offsets.of(byte).into() } else { -1 };
        [offset(item.written.span.start), offset(item.written.span.end), item.group() as i64]
    };
    analysis.instructions.iter().flat_map(numbers).collect()
}
