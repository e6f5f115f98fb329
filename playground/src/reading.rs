//! What the page shows of a program that is not running.

use std::path::Path;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use ws_tools::Analysis;
use ws_tools::Syntax;
use ws_tools::outline::Item;
use ws_tools::{Diagnostic, Options, convert, notation_of};

use crate::offsets::Offsets;
use crate::request::{Request, accept};

const NOTATIONS: [&str; 5] = ["asm", "letters", "brackets", "glyphs", "escapes"];
/// The command reads a file with one of these as Whitespace or as assembly, and as nothing else.
const EXTENSIONS: [&str; 4] = ["ws", "wsa", "wsasm", "asm"];

/// The name of the notation that a text is in. A paste has no file name.
#[wasm_bindgen]
pub fn detect(file_name: &str, text: &str) -> String {
    let extension = Path::new(file_name).extension().unwrap_or_default();
    if EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
        let file = Request::new(file_name, text, Options::default());
        let is_assembly = Analysis::new(&file.source, &file.options).is_assembly;
        return if is_assembly { "asm" } else { "ws" }.to_owned();
    }
    let notation = Ok(notation_of(text));
    NOTATIONS.into_iter().find(|name| name.parse() == notation).unwrap_or("ws").to_owned()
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
/// Unless that `isSound`, it may be only a start.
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
        return Ok(json!({ "text": text, "spans": [], "isSound": true }).to_string());
    }
    let syntax: Syntax = kind.parse()?;
    let mut outcome = convert(&program.source, &program.options, syntax);
    let is_sound = !outcome.diagnostics.iter().any(spoils_conversion) && program.check().is_ok();
    // What stands before a fault is worth seeing, and the fault is shown in the source.
    let text = outcome.value.take().map_or_else(|| accept(outcome), Ok)?;
    let converted = Request::new("", &text, Options { syntax: Some(syntax), ..Options::default() });
    let analysis = Analysis::new(&converted.source, &converted.options);
    let spans = spans(&analysis, &Offsets::new(&text));
    Ok(json!({ "text": text, "spans": spans, "isSound": is_sound }).to_string())
}

/// Where reading stops early the rest is left out, even if that is only a warning.
fn spoils_conversion(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() || matches!(diagnostic.code(), "unknown-opcode" | "cut-off")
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
