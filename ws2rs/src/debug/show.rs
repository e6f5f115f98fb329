//! A run's state as text.

use ws_build::__private::printable;
use ws_runtime::__private::Stepper;
use ws_runtime::BigInt;

use super::code::{self, Code};
use super::motion::Arrival;
use super::points::{Point, Target};
use super::timeline::{Obstacle, Timeline};

const CONTEXT: usize = 5;
const CELLS_A_ROW: usize = 8;
/// Where text with no given length is cut, if no zero ends it.
const LONGEST_TEXT: u64 = 200;

pub fn arrival(arrival: &Arrival, timeline: &Timeline, code: &Code) -> String {
    let run = timeline.run();
    let reason = match arrival {
        Arrival::Goal => return place(run, code),
        Arrival::Breakpoint(number) => format!("Breakpoint {number}"),
        Arrival::Watchpoint { number, write, new } => {
            format!("Watchpoint {number}: cell[{}] goes from {} to {new}", write.address, write.old)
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
    format!("{reason}\n{}", place(run, code))
}

/// The next instruction, in the form of a line of a trace.
pub fn place(run: &Stepper, code: &Code) -> String {
    let listed = &code[run.index()];
    let line =
        format!("{:<20} {:<16} {}", listed.position.to_string(), listed.words, run.summary());
    listed.provenance.iter().fold(line, |text, step| format!("{text}\n    {step}"))
}

pub fn listing(run: &Stepper, code: &Code, centre: usize) -> String {
    let end = code.instructions().len().min(centre + CONTEXT + 1);
    lines((centre.saturating_sub(CONTEXT)..end).map(|index| {
        let listed = &code[index];
        let marker = if index == run.index() { "=>" } else { "" };
        let indent = if code::label(listed).is_some() { "" } else { "  " };
        format!("{marker:<3}{:<20} {indent}{}", listed.position.to_string(), listed.words)
    }))
}

pub fn backtrace(run: &Stepper, code: &Code, most: u64) -> String {
    let frames = run.depth() + 1;
    abridged(frames, most, |frame| {
        let at = frame.checked_sub(1).and_then(|inner| run.open_call(inner)).unwrap_or(run.index());
        let callee = run.open_call(frame).and_then(|call| code[call].words.strip_prefix("call "));
        let within = callee.map(|name| format!(" in {name}")).unwrap_or_default();
        let line = format!("#{frame:<2} {}: `{}`{within}", code[at].position, code[at].words);
        code[at].provenance.iter().fold(line, |text, step| format!("{text}\n      {step}"))
    })
}

pub fn stack(run: &Stepper, most: u64) -> String {
    if run.height() == 0 {
        return "The stack is empty.".to_owned();
    }
    abridged(run.height(), most, |depth| {
        format!("stack[{depth}] = {}", value(&run.item(depth).unwrap_or_default()))
    })
}

/// With its character, if that is a visible one of ASCII.
pub fn value(number: &BigInt) -> String {
    match u8::try_from(number) {
        Ok(byte @ b' '..=b'~') => format!("{number} {:?}", char::from(byte)),
        _ => number.to_string(),
    }
}

pub fn cells(run: &Stepper, first: &BigInt, count: u64) -> String {
    lines((0..count).step_by(CELLS_A_ROW).map(|row| {
        let offsets = (row..count).take(CELLS_A_ROW);
        let values = offsets.map(|offset| format!(" {}", run.cell(&(first + offset))));
        format!("{}:{}", first + row, values.collect::<String>())
    }))
}

/// So many cells, or else those up to a zero.
pub fn text(run: &Stepper, first: &BigInt, count: Option<u64>) -> String {
    let cells = (0..count.unwrap_or(LONGEST_TEXT)).map(|offset| run.cell(&(first + offset)));
    let character = |cell: BigInt| match u32::try_from(&cell).ok().and_then(char::from_u32) {
        Some(special @ ('"' | '\\')) => format!("\\{special}"),
        Some(character) => printable(character),
        None => format!("\\({cell})"),
    };
    let wanted = cells.take_while(|cell| count.is_some() || *cell != BigInt::ZERO);
    format!("{first}: \"{}\"", wanted.map(character).collect::<String>())
}

pub fn point(number: usize, point: &Point, code: &Code) -> String {
    let mut text = match &point.target {
        Target::Cell(address) => format!("Watchpoint {number} on cell[{address}]"),
        Target::Instructions(indices) => {
            let kind = if point.is_temporary { "Temporary breakpoint" } else { "Breakpoint" };
            let first = &code[indices[0]];
            let others = match indices.len() {
                1 => String::new(),
                places => format!(" ({places} places)"),
            };
            format!("{kind} {number} at {}: `{}`{others}", first.position, first.words)
        }
    };
    text.extend(point.condition.iter().map(|condition| format!(" if {condition}")));
    text
}

pub fn lines(each: impl Iterator<Item = String>) -> String {
    each.collect::<Vec<String>>().join("\n")
}

fn abridged(total: usize, most: u64, line: impl Fn(usize) -> String) -> String {
    let shown = total.min(usize::try_from(most).unwrap_or(total));
    let rest = (shown < total).then(|| format!("... and {} more", total - shown));
    lines((0..shown).map(line).chain(rest))
}
