//! What can be typed at the prompt.

use std::fmt::Write;

use ws_syntax::text::nearest;

use super::expression::{Condition, Expression};
use super::names::Names;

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
    Enable(Vec<usize>, bool),
    Points,
    Start,
    Run,
    Move(Direction, Stride, u64),
    Until(Option<String>),
    Frame(Selection),
    Backtrace(u64),
    List(Option<String>),
    Stack(u64),
    Print(Expression, Format),
    /// One more, or else all that there are.
    Display(Option<(Expression, Format)>),
    Undisplay(Vec<usize>),
    Examine {
        address: Expression,
        count: u64,
        format: Format,
    },
    Help(String),
    Quit,
}

impl Command {
    /// What an empty line does after it.
    pub fn again(&self) -> Option<Self> {
        match self {
            Self::Move(..)
            | Self::Until(_)
            | Self::Frame(Selection::Up(_) | Selection::Down(_)) => Some(self.clone()),
            Self::List(_) => Some(Self::List(None)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Selection {
    Same,
    Number(u64),
    Up(u64),
    Down(u64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Usual,
    Decimal,
    Hexadecimal,
    Character,
    Text,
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
    parse: fn(&str, &Names) -> Result<Command, Mistake>,
}

#[rustfmt::skip]
const VERBS: &[Verb] = {
    use {Direction::*, Stride::*};
    const fn verb(
        names: &'static [&'static str],
        operands: &'static str,
        summary: &'static str,
        parse: fn(&str, &Names) -> Result<Command, Mistake>,
    ) -> Verb {
        Verb { names, operands, summary, parse }
    }
    &[
        verb(&["break", "b"], "[PLACE] [if CONDITION]", "Stop before a place",
            |text, names| breakpoint(text, names, false)),
        verb(&["tbreak"], "[PLACE] [if CONDITION]", "The same, only once",
            |text, names| breakpoint(text, names, true)),
        verb(&["watch"], "ADDRESS [if CONDITION]", "Stop at each write of a cell", watch),
        verb(&["condition"], "NUMBER [CONDITION]", "Set or clear the condition of a stop", condition),
        verb(&["delete", "d"], "[NUMBER...]", "Remove these stops, or all",
            |text, _| numbers(text).map(Command::Delete)),
        verb(&["disable", "dis"], "[NUMBER...]", "Pass these stops by, or all",
            |text, _| Ok(Command::Enable(numbers(text)?, false))),
        verb(&["enable"], "[NUMBER...]", "Stop there again",
            |text, _| Ok(Command::Enable(numbers(text)?, true))),
        verb(&["info", "i"], "breakpoints|display|frame", "List the stops, or the like", info),
        verb(&["run", "r"], "", "Run from the start", |text, _| bare(text, Command::Run)),
        verb(&["start", "starti"], "", "Stand at the start again", |text, _| bare(text, Command::Start)),
        verb(&["continue", "c"], "[N]", "Run to the next stop",
            |text, _| motion(text, Forward, Continue)),
        verb(&["step", "s", "si", "stepi"], "[N]", "Run one instruction",
            |text, _| motion(text, Forward, Step)),
        verb(&["next", "n", "ni", "nexti"], "[N]", "The same, but run a call to its end",
            |text, _| motion(text, Forward, OverCalls)),
        verb(&["until", "u"], "[PLACE]", "Go on to a place in this call, or past a loop",
            |text, _| Ok(Command::Until(optional(text)))),
        verb(&["finish", "fin"], "", "Run until this call has returned",
            |text, _| motion(text, Forward, OutOfCall)),
        verb(&["reverse-continue", "rc"], "[N]", "Run back to the last stop",
            |text, _| motion(text, Back, Continue)),
        verb(&["reverse-step", "rs", "rsi", "reverse-stepi"], "[N]", "Undo one instruction",
            |text, _| motion(text, Back, Step)),
        verb(&["reverse-next", "rn", "rni", "reverse-nexti"], "[N]", "The same, but undo a call whole",
            |text, _| motion(text, Back, OverCalls)),
        verb(&["reverse-finish"], "", "Run back to before this call",
            |text, _| motion(text, Back, OutOfCall)),
        verb(&["backtrace", "bt", "where"], "[N]", "Show the open calls",
            |text, _| count(text, SHOWN).map(Command::Backtrace)),
        verb(&["frame", "f"], "[N]", "Show the selected call, or select one", frame),
        verb(&["up"], "[N]", "Select the caller",
            |text, _| Ok(Command::Frame(Selection::Up(count(text, 1)?)))),
        verb(&["down"], "[N]", "Select the callee",
            |text, _| Ok(Command::Frame(Selection::Down(count(text, 1)?)))),
        verb(&["list", "l"], "[PLACE]", "Show the code here or there, and then go on",
            |text, _| Ok(Command::List(optional(text)))),
        verb(&["stack"], "[N]", "Show the stack", |text, _| count(text, SHOWN).map(Command::Stack)),
        verb(&["print", "p"], "[/F] VALUE", "Show a value", print),
        verb(&["display"], "[/F] [VALUE]", "Show it at each stop", display),
        verb(&["undisplay"], "[NUMBER...]", "Show these no more, or all",
            |text, _| numbers(text).map(Command::Undisplay)),
        verb(&["x"], "[/NF] ADDRESS", "Show N cells, or N texts", examine),
        verb(&["help", "h"], "[COMMAND]", "Explain the commands", help),
        verb(&["quit", "q", "exit"], "", "Leave", |text, _| bare(text, Command::Quit)),
    ]
};

/// How many items or calls are shown, unless more are asked for.
const SHOWN: u64 = 20;
const MOST_EXAMINED: u64 = 100_000;

const OPERANDS: &str = "
PLACE      a label (`a.x` for a local one), LINE, FILE:LINE, or `label 7` for a label that is a number
VALUE      42, 'a', a constant, an item's name, top, stack[1] (under the top) or cell[VALUE], with + - *
F          d for decimal, x for hexadecimal, c for characters; in `x`, s for texts
CONDITION  two values compared, such as `top == 0` or `cell[7] < 0`
An empty line repeats a step or a `list`. Ctrl-C stops a running program.";

/// The full name of each command.
pub fn names() -> impl Iterator<Item = &'static str> {
    VERBS.iter().map(|verb| verb.names[0])
}

pub fn parse(line: &str, names: &Names) -> Result<Command, Mistake> {
    let name_end = line.find(|next: char| next.is_whitespace() || next == '/');
    let (name, operands) = line.split_at(name_end.unwrap_or(line.len()));
    let verb = find(name)?;
    (verb.parse)(operands.trim(), names)
        .map_err(|mistake| format!("{mistake} (usage: {})", verb.usage()))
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
fn conditional<'a>(text: &'a str, names: &Names) -> Result<(&'a str, Option<Condition>), Mistake> {
    let split = text.split_once(" if ").or_else(|| Some(("", text.strip_prefix("if ")?)));
    match split {
        Some((subject, condition)) => Ok((subject, Some(Condition::parse(condition, names)?))),
        None => Ok((text, None)),
    }
}

fn breakpoint(text: &str, names: &Names, is_temporary: bool) -> Result<Command, Mistake> {
    let (place, condition) = conditional(text, names)?;
    Ok(Command::Break { place: optional(place), condition, is_temporary })
}

/// `7` and `cell[7]` name the same cell.
fn watch(text: &str, names: &Names) -> Result<Command, Mistake> {
    let (cell, condition) = conditional(text, names)?;
    let address = match Expression::parse(cell, names)? {
        Expression::Cell(address) => *address,
        address => address,
    };
    Ok(Command::Watch { address, condition })
}

fn condition(text: &str, names: &Names) -> Result<Command, Mistake> {
    let (number, condition) = text.split_once(' ').unwrap_or((text, ""));
    let condition = optional(condition).map(|text| Condition::parse(&text, names)).transpose()?;
    Ok(Command::Condition(point_number(number)?, condition))
}

fn numbers(text: &str) -> Result<Vec<usize>, Mistake> {
    text.split_whitespace().map(point_number).collect()
}

fn info(topic: &str, _: &Names) -> Result<Command, Mistake> {
    let topics = [
        ("breakpoints", Command::Points),
        ("watchpoints", Command::Points),
        ("display", Command::Display(None)),
        ("frame", Command::Frame(Selection::Same)),
        ("stack", Command::Backtrace(SHOWN)),
    ];
    let found = topics.into_iter().find(|(name, _)| name.starts_with(topic));
    found
        .map(|(_, command)| command)
        .ok_or_else(|| format!("there is no topic `{topic}`; try `stack`, `backtrace` or `x`"))
}

fn frame(text: &str, _: &Names) -> Result<Command, Mistake> {
    let number = optional(text)
        .map(|text| text.parse().map_err(|_| format!("`{text}` is not a frame's number")));
    Ok(Command::Frame(number.transpose()?.map_or(Selection::Same, Selection::Number)))
}

/// Takes apart `/4x VALUE`.
fn formatted(text: &str) -> Result<(u64, Format, &str), Mistake> {
    let (options, value) = match text.strip_prefix('/') {
        Some(rest) => rest.split_once(' ').unwrap_or((rest, "")),
        None => ("", text),
    };
    let (digits, letter) =
        options.split_at(options.find(char::is_alphabetic).unwrap_or(options.len()));
    let format = match letter {
        "" => Format::Usual,
        "d" => Format::Decimal,
        "x" => Format::Hexadecimal,
        "c" => Format::Character,
        "s" => Format::Text,
        _ => return Err(format!("`{letter}` is not a format; there are `d`, `x`, `c` and `s`")),
    };
    Ok((count(digits, 1)?, format, value))
}

fn one_value(text: &str, names: &Names) -> Result<(Expression, Format), Mistake> {
    match formatted(text)? {
        (2.., ..) | (_, Format::Text, _) => {
            Err("this shows one value; `x` shows cells and texts".to_owned())
        }
        (_, format, value) => Ok((Expression::parse(value, names)?, format)),
    }
}

fn print(text: &str, names: &Names) -> Result<Command, Mistake> {
    if text == "stack" {
        return Ok(Command::Stack(SHOWN));
    }
    one_value(text, names).map(|(value, format)| Command::Print(value, format))
}

fn display(text: &str, names: &Names) -> Result<Command, Mistake> {
    optional(text).map(|text| one_value(&text, names)).transpose().map(Command::Display)
}

fn examine(text: &str, names: &Names) -> Result<Command, Mistake> {
    let (count, format, address) = formatted(text)?;
    if count > MOST_EXAMINED {
        return Err(format!("at most {MOST_EXAMINED} cells are shown at once"));
    }
    Ok(Command::Examine { address: Expression::parse(address, names)?, count, format })
}

fn help(name: &str, _: &Names) -> Result<Command, Mistake> {
    let verbs = if name.is_empty() { VERBS } else { std::slice::from_ref(find(name)?) };
    let mut text = String::new();
    for verb in verbs {
        let short = verb.names.get(1).filter(|short| short.len() < verb.names[0].len());
        let _ = writeln!(text, "{:<4}{:<31}{}", short.unwrap_or(&""), verb.usage(), verb.summary);
    }
    Ok(Command::Help(text + OPERANDS))
}
