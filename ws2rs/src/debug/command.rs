//! What can be typed at the prompt.

use std::fmt::Write;

use super::expression::{Condition, Expression};

/// Why a command was not carried out, with a hint.
pub type Mistake = String;

#[derive(Clone)]
pub enum Command {
    /// At a place, or else here.
    Break {
        place: Option<String>,
        condition: Option<Condition>,
        is_temporary: bool,
    },
    Watch {
        address: Expression,
        condition: Option<Condition>,
    },
    Condition(usize, Option<Condition>),
    /// These, or else all.
    Delete(Vec<usize>),
    Points,
    Start,
    Run,
    Move(Direction, Stride, u64),
    Backtrace(u64),
    List(Option<String>),
    Stack(u64),
    Print(Expression),
    Examine {
        address: Expression,
        count: Option<u64>,
        as_text: bool,
    },
    Help(String),
    Quit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stride {
    Step,
    OverCalls,
    OutOfCall,
    Continue,
}

struct Verb {
    /// The name, and then its short forms.
    names: &'static [&'static str],
    operands: &'static str,
    summary: &'static str,
    parse: fn(&str) -> Result<Command, Mistake>,
}

#[rustfmt::skip]
const VERBS: &[Verb] = {
    use {Direction::*, Stride::*};
    const fn verb(
        names: &'static [&'static str],
        operands: &'static str,
        summary: &'static str,
        parse: fn(&str) -> Result<Command, Mistake>,
    ) -> Verb {
        Verb { names, operands, summary, parse }
    }
    &[
        verb(&["break", "b"], "[PLACE] [if CONDITION]", "Stop before a place",
            |text| breakpoint(text, false)),
        verb(&["tbreak"], "[PLACE] [if CONDITION]", "The same, only once",
            |text| breakpoint(text, true)),
        verb(&["watch"], "ADDRESS [if CONDITION]", "Stop at each write of a cell", watch),
        verb(&["condition"], "NUMBER [CONDITION]", "Set or clear the condition of a stop", condition),
        verb(&["delete", "d"], "[NUMBER...]", "Remove these stops, or all", delete),
        verb(&["info", "i"], "breakpoints", "List the stops", info),
        verb(&["run", "r"], "", "Run from the start", |text| bare(text, Command::Run)),
        verb(&["start", "starti"], "", "Stand at the start again", |text| bare(text, Command::Start)),
        verb(&["continue", "c"], "[N]", "Run to the next stop",
            |text| motion(text, Forward, Continue)),
        verb(&["step", "s", "si", "stepi"], "[N]", "Run one instruction",
            |text| motion(text, Forward, Step)),
        verb(&["next", "n", "ni", "nexti"], "[N]", "The same, but run a call to its end",
            |text| motion(text, Forward, OverCalls)),
        verb(&["finish", "fin"], "", "Run until this call has returned",
            |text| motion(text, Forward, OutOfCall)),
        verb(&["reverse-continue", "rc"], "[N]", "Run back to the last stop",
            |text| motion(text, Back, Continue)),
        verb(&["reverse-step", "rs", "rsi", "reverse-stepi"], "[N]", "Undo one instruction",
            |text| motion(text, Back, Step)),
        verb(&["reverse-next", "rn", "rni", "reverse-nexti"], "[N]", "The same, but undo a call whole",
            |text| motion(text, Back, OverCalls)),
        verb(&["reverse-finish"], "", "Run back to before this call",
            |text| motion(text, Back, OutOfCall)),
        verb(&["backtrace", "bt", "where"], "[N]", "Show the open calls",
            |text| count(text, SHOWN).map(Command::Backtrace)),
        verb(&["list", "l"], "[PLACE]", "Show the code around here, or there",
            |text| Ok(Command::List(optional(text)))),
        verb(&["stack"], "[N]", "Show the stack", |text| count(text, SHOWN).map(Command::Stack)),
        verb(&["print", "p"], "VALUE", "Show a value", print),
        verb(&["x"], "[/N[s]] ADDRESS", "Show N cells; with `s`, as text", examine),
        verb(&["help", "h"], "[COMMAND]", "Explain the commands", help),
        verb(&["quit", "q", "exit"], "", "Leave", |text| bare(text, Command::Quit)),
    ]
};

/// How many items or calls are shown, unless more are asked for.
const SHOWN: u64 = 20;
const MOST_EXAMINED: u64 = 100_000;

const OPERANDS: &str = "
PLACE      a label, LINE, FILE:LINE, or `label 7` for a label that is a number
VALUE      42, 'a', top, stack[1] (under the top), cell[7] or cell[top]; so is an ADDRESS
CONDITION  two values compared, such as `top == 0` or `cell[7] < 0`
An empty line repeats a step. Ctrl-C stops a running program.";

pub fn names() -> impl Iterator<Item = &'static str> {
    VERBS.iter().map(|verb| verb.names[0])
}

pub fn parse(line: &str) -> Result<Command, Mistake> {
    let name_end = line.find(|next: char| next.is_whitespace() || next == '/');
    let (name, operands) = line.split_at(name_end.unwrap_or(line.len()));
    let verb = find(name)?;
    (verb.parse)(operands.trim()).map_err(|mistake| format!("{mistake} (usage: {})", verb.usage()))
}

/// By a name, a short form, or a beginning that only one name has.
fn find(name: &str) -> Result<&'static Verb, Mistake> {
    if let Some(verb) = VERBS.iter().find(|verb| verb.names.contains(&name)) {
        return Ok(verb);
    }
    let begun: Vec<&Verb> = VERBS.iter().filter(|verb| verb.names[0].starts_with(name)).collect();
    match (&begun[..], nearest(name, names())) {
        ([verb], _) => Ok(verb),
        ([], Some(near)) => Err(format!("there is no command `{name}`; did you mean `{near}`?")),
        ([], None) => Err(format!("there is no command `{name}`; `help` lists them")),
        _ => {
            let candidates: Vec<&str> = begun.iter().map(|verb| verb.names[0]).collect();
            Err(format!("`{name}` could be any of {}", candidates.join(", ")))
        }
    }
}

/// The name that a slip of the fingers would explain.
pub fn nearest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = typed.len().div_ceil(3).min(3);
    let plausible = names.filter(|name| name.len().abs_diff(typed.len()) <= tolerance);
    let (distance, name) = plausible.map(|name| (strsim::osa_distance(typed, name), name)).min()?;
    (distance <= tolerance).then_some(name)
}

impl Verb {
    fn usage(&self) -> String {
        let gap =
            if self.operands.is_empty() || self.operands.starts_with("[/") { "" } else { " " };
        format!("{}{gap}{}", self.names[0], self.operands)
    }
}

fn optional(text: &str) -> Option<String> {
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

fn bare(text: &str, command: Command) -> Result<Command, Mistake> {
    if text.is_empty() { Ok(command) } else { Err(format!("`{text}` is too much")) }
}

fn count(text: &str, default: u64) -> Result<u64, Mistake> {
    if text.is_empty() {
        return Ok(default);
    }
    let count = text.replace('_', "").parse().ok().filter(|&count| count > 0);
    count.ok_or_else(|| format!("`{text}` is not a count"))
}

fn point_number(text: &str) -> Result<usize, Mistake> {
    text.parse().map_err(|_| format!("`{text}` is not the number of a stop"))
}

fn motion(text: &str, direction: Direction, stride: Stride) -> Result<Command, Mistake> {
    Ok(Command::Move(direction, stride, count(text, 1)?))
}

/// What stands before an `if`, and the condition after it.
fn conditional(text: &str) -> Result<(&str, Option<Condition>), Mistake> {
    let split = text.split_once(" if ").or_else(|| Some(("", text.strip_prefix("if ")?)));
    match split {
        Some((subject, condition)) => Ok((subject, Some(condition.parse()?))),
        None => Ok((text, None)),
    }
}

fn breakpoint(text: &str, is_temporary: bool) -> Result<Command, Mistake> {
    let (place, condition) = conditional(text)?;
    Ok(Command::Break { place: optional(place), condition, is_temporary })
}

/// `7` and `cell[7]` name the same cell.
fn watch(text: &str) -> Result<Command, Mistake> {
    let (cell, condition) = conditional(text)?;
    let address = match cell.parse()? {
        Expression::Cell(address) => *address,
        address => address,
    };
    Ok(Command::Watch { address, condition })
}

fn condition(text: &str) -> Result<Command, Mistake> {
    let (number, condition) = text.split_once(' ').unwrap_or((text, ""));
    let condition = optional(condition).map(|text| text.parse()).transpose()?;
    Ok(Command::Condition(point_number(number)?, condition))
}

fn delete(text: &str) -> Result<Command, Mistake> {
    text.split_whitespace().map(point_number).collect::<Result<_, _>>().map(Command::Delete)
}

fn info(topic: &str) -> Result<Command, Mistake> {
    if "breakpoints".starts_with(topic) || "watchpoints".starts_with(topic) {
        Ok(Command::Points)
    } else {
        Err(format!("there is no topic `{topic}`; try `stack`, `backtrace` or `x`"))
    }
}

fn print(text: &str) -> Result<Command, Mistake> {
    if text == "stack" { Ok(Command::Stack(SHOWN)) } else { text.parse().map(Command::Print) }
}

fn examine(text: &str) -> Result<Command, Mistake> {
    let (format, address) = match text.strip_prefix('/') {
        Some(rest) => rest.split_once(' ').unwrap_or((rest, "")),
        None => ("", text),
    };
    let (digits, letter) =
        format.split_at(format.find(char::is_alphabetic).unwrap_or(format.len()));
    let as_text = match letter {
        "" | "d" => false,
        "s" | "c" => true,
        _ => return Err(format!("`{letter}` is not a format; `d` is numbers, and `s` is text")),
    };
    let count = optional(digits).map(|digits| count(&digits, 1)).transpose()?;
    if count > Some(MOST_EXAMINED) {
        return Err(format!("at most {MOST_EXAMINED} cells are shown at once"));
    }
    Ok(Command::Examine { address: address.parse()?, count, as_text })
}

fn help(name: &str) -> Result<Command, Mistake> {
    let verbs = if name.is_empty() { VERBS } else { std::slice::from_ref(find(name)?) };
    let mut text = String::new();
    for verb in verbs {
        let short = verb.names.get(1).filter(|short| short.len() < verb.names[0].len());
        let _ = writeln!(text, "{:<4}{:<31}{}", short.unwrap_or(&""), verb.usage(), verb.summary);
    }
    Ok(Command::Help(text + OPERANDS))
}
