//! A run's state as text.

use ws_engine::{BigInt, Stepper};
use ws_syntax::text::printable;

use super::command::Format;
use super::motion::Arrival;
use super::names::Names;
use super::points::{Point, Target};
use super::timeline::{Obstacle, Timeline};
use crate::source_map::SourceMap;

const CELLS_A_ROW: u64 = 8;
/// Where a text is cut, if no zero ends it.
const LONGEST_TEXT: u64 = 200;

pub fn arrival(arrival: &Arrival, timeline: &Timeline, code: &SourceMap, names: &Names) -> String {
    let run = timeline.run();
    let reason = match arrival {
        Arrival::Goal => return place(run, code, names),
        Arrival::Breakpoint(number) => format!("Breakpoint {number}"),
        Arrival::Watchpoint { number, write, new } => {
            format!("Watchpoint {number}: cell[{}] goes from {} to {new}", write.name, write.old)
        }
        Arrival::Start => "This is the start of the run.".to_owned(),
        Arrival::Obstacle(Obstacle::Interrupted) => format!("Interrupted at step {}.", run.steps()),
        Arrival::Obstacle(Obstacle::Ended) => {
            return format!("The program has ended, at step {}.", run.steps());
        }
        Arrival::Obstacle(Obstacle::Failed) => {
            let error = timeline.failure().map(ToString::to_string).unwrap_or_default();
            format!("error: {}", error.lines().next().unwrap_or_default())
        }
    };
    format!("{reason}\n{}", place(run, code, names))
}

/// The next instruction, in the form of a line of a trace.
pub fn place(run: &Stepper, code: &SourceMap, names: &Names) -> String {
    let index = run.index();
    let line =
        format!("{:<20} {:<16} {}", code.position(index), code.words(index), summary(run, names));
    code.provenance(index).fold(line, |text, step| format!("{text}\n    {step}"))
}

/// The top of the stack as a trace shows it, with each name before its value.
fn summary(run: &Stepper, names: &Names) -> String {
    let plain = run.summary();
    let Some(values) = plain.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        return plain;
    };
    let named = |(value, name): (&str, Option<String>)| match name {
        Some(name) if value != "..." => format!("{name}={value}"),
        _ => value.to_owned(),
    };
    let mut items: Vec<String> = values.rsplit(", ").zip(names.of_items(run)).map(named).collect();
    items.reverse();
    format!("[{}]", items.join(", "))
}

pub fn backtrace(run: &Stepper, code: &SourceMap, most: u64) -> String {
    abridged(run.depth() + 1, most, |number| frame(run, code, number))
}

pub fn frame(run: &Stepper, code: &SourceMap, number: usize) -> String {
    let at = number.checked_sub(1).and_then(|inner| run.open_call(inner)).unwrap_or(run.index());
    let callee = run.open_call(number).and_then(|call| code.callee(call));
    let within = callee.map(|label| format!(" in {}", code.full_name(label))).unwrap_or_default();
    let line = format!("#{number:<2} {}: `{}`{within}", code.position(at), code.words(at));
    code.provenance(at).fold(line, |text, step| format!("{text}\n      {step}"))
}

pub fn stack(run: &Stepper, names: &Names, most: u64) -> String {
    if run.height() == 0 {
        return "The stack is empty.".to_owned();
    }
    let mut names = names.of_items(run);
    abridged(run.height(), most, |depth| {
        let name = names.next().flatten().map(|name| format!(" <{name}>")).unwrap_or_default();
        let item = run.item(depth).unwrap_or_default();
        format!("stack[{depth}]{name} = {}", value(&item, Format::Usual))
    })
}

/// As a rule it comes with its character, if that is a visible one of ASCII.
pub fn value(number: &BigInt, format: Format) -> String {
    match (format, u8::try_from(number)) {
        (Format::Hexadecimal, _) => format!("{number:#x}"),
        (Format::Usual, Ok(byte @ b' '..=b'~')) => format!("{number} {:?}", char::from(byte)),
        (Format::Character, _) => format!("{number} '{}'", character(number)),
        _ => number.to_string(),
    }
}

/// So many cells, or so many texts.
pub fn memory(
    run: &Stepper,
    names: &Names,
    mut address: BigInt,
    count: u64,
    format: Format,
) -> String {
    let (mut rows, mut left) = (Vec::new(), count);
    while left > 0 {
        let cell = |offset: u64| run.cell(&(&address + offset));
        let quoted = |length: u64| {
            format!(" \"{}\"", (0..length).map(|at| character(&cell(at))).collect::<String>())
        };
        let (row, cells) = match format {
            Format::Text => match (0..LONGEST_TEXT).find(|&offset| cell(offset) == BigInt::ZERO) {
                Some(length) => (quoted(length), length + 1),
                None => (quoted(LONGEST_TEXT) + "...", LONGEST_TEXT),
            },
            Format::Character => (quoted(left), left),
            Format::Usual | Format::Decimal | Format::Hexadecimal => {
                let format = if format == Format::Usual { Format::Decimal } else { format };
                let length = left.min(CELLS_A_ROW);
                ((0..length).map(|at| format!(" {}", value(&cell(at), format))).collect(), length)
            }
        };
        let name = names.of_cell(&address).map(|name| format!(" <{name}>")).unwrap_or_default();
        rows.push(format!("{address}{name}:{row}"));
        left -= if format == Format::Text { 1 } else { cells };
        address += cells;
    }
    rows.join("\n")
}

fn character(cell: &BigInt) -> String {
    match u32::try_from(cell).ok().and_then(char::from_u32) {
        Some(special @ ('"' | '\\')) => format!("\\{special}"),
        Some(character) => printable(character),
        None => format!("\\({cell})"),
    }
}

pub fn point(number: usize, point: &Point, code: &SourceMap) -> String {
    let mut text = match &point.target {
        Target::Cell { name, .. } => format!("Watchpoint {number} on cell[{name}]"),
        Target::Instructions(indices) => {
            let kind = if point.is_temporary { "Temporary breakpoint" } else { "Breakpoint" };
            let first = indices[0];
            let others = match indices.len() {
                1 => String::new(),
                places => format!(" ({places} places)"),
            };
            format!("{kind} {number} at {}: `{}`{others}", code.position(first), code.words(first))
        }
    };
    text.extend(point.condition.iter().map(|condition| format!(" if {condition}")));
    text + if point.is_enabled { "" } else { " (disabled)" }
}

pub fn lines(each: impl Iterator<Item = String>) -> String {
    each.collect::<Vec<String>>().join("\n")
}

fn abridged(total: usize, most: u64, line: impl FnMut(usize) -> String) -> String {
    let shown = total.min(usize::try_from(most).unwrap_or(total));
    let rest = (shown < total).then(|| format!("... and {} more", total - shown));
    lines((0..shown).map(line).chain(rest))
}
