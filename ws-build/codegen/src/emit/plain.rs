//! Rust without the optimiser: `loop { match pc }`, with a state for each label and a statement for
//! each instruction. A long program has several such functions.

use std::collections::HashMap;
use std::ops::Range;

use super::constants::MOST_NAMED_POINTS;
use super::module::{Module, Signature};
use super::sites::Sites;
use super::text::Text;
use super::{Rust, Subject, names};
use crate::ir::{Site, Value};
use crate::tuning::Threshold;
use ws_code::sizes::{LANES, POINTS_PER_PART};
use ws_syntax::check::Program;
use ws_syntax::resolve::{Resolved, resolve};

/// The frame of a longer function would be too large in a debug build.
const MOST_INSTRUCTIONS: Threshold = Threshold::new(700, 2);

/// Why a state starts at an instruction. An instruction can start one of each kind, in this order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    /// The run starts there, or a call returns there.
    Arrival,
    /// A jump leads there, a read is tried again there, or a function starts there.
    Target,
}

struct State {
    index: usize,
    kind: Kind,
    number: usize,
}

struct Writer<'a> {
    instructions: Vec<Resolved<'a>>,
    states: Vec<State>,
    by_start: HashMap<(usize, Kind), usize>,
}

pub fn plain(subject: Subject) -> Rust {
    let Subject { program, source, options, .. } = subject;
    let instructions = resolve(program, options);
    let (states, parts) = divide(&instructions, options.tuning.of(MOST_INSTRUCTIONS));
    let by_start =
        states.iter().enumerate().map(|(at, state)| ((state.index, state.kind), at)).collect();
    let writer = Writer { instructions, states, by_start };

    let mut module = Module::new(subject, Sites::new(program, source, &[]));
    module.sites.consecutive(Site::of(0), writer.instructions.len());
    for state in &writer.states {
        let follows_call = state.kind == Kind::Arrival && state.index > 0;
        module.sites.add_point(state.number, Site::of(state.index - usize::from(follows_call)));
    }
    if let Program::Whitespace(checked) = program {
        let starts = checked.exports.iter().filter_map(|&(_, label)| checked.definitions[label]);
        module.exports = starts
            .map(|index| writer.states[writer.by_start[&(index, Kind::Target)]].number)
            .collect();
    }
    module.settings.extend(options.strict_heap.then(|| ".strict_heap()".to_owned()));
    for index in 0..parts.len() {
        let lane = (parts.len() > 2).then(|| index * LANES.min(parts.len() / 2) / parts.len());
        let (name, types) =
            (module.constants.names.claim("run"), "(&mut Cpu, Point) -> Step".to_owned());
        module.signatures.push(Signature { name, types, lane, is_resumable: true });
    }
    let functions = module.functions(|module, text, index| {
        writer.function(module, text, index, parts[index].clone())
    });
    module.finish(functions)
}

/// Gives the states, and those of each function.
fn divide(instructions: &[Resolved], most_instructions: usize) -> (Vec<State>, Vec<Range<usize>>) {
    let mut is_target = vec![false; instructions.len()];
    for (index, &instruction) in instructions.iter().enumerate() {
        match instruction {
            Resolved::Label | Resolved::ReadChar | Resolved::ReadNumber | Resolved::ReadByte => {
                is_target[index] = true
            }
            Resolved::Open(target) | Resolved::Close(target) => is_target[target] = true,
            _ => {}
        }
    }
    let (mut states, mut parts, mut first_index) = (Vec::new(), Vec::<Range<usize>>::new(), 0);
    for index in 0..instructions.len() {
        let is_arrival = index == 0
            || matches!(instructions[index - 1], Resolved::Call(Some(_)) | Resolved::CallHost(_));
        let has_room = |part: &Range<usize>| {
            part.len() + 3 < POINTS_PER_PART && index - first_index < most_instructions
        };
        let starts_part = !parts.last().is_some_and(has_room);
        if starts_part {
            parts.push(states.len()..states.len());
            first_index = index;
        }
        let is_target = is_target[index] || (starts_part && !is_arrival);
        let first_number = (parts.len() - 1) * POINTS_PER_PART + usize::from(parts.len() > 1);
        for (kind, _) in [(Kind::Arrival, is_arrival), (Kind::Target, is_target)]
            .into_iter()
            .filter(|&(_, starts)| starts)
        {
            let last = parts.len() - 1;
            states.push(State { index, kind, number: first_number + parts[last].len() });
            parts[last].end += 1;
        }
    }
    (states, parts)
}

impl Writer<'_> {
    fn function(&self, module: &mut Module, text: &mut Text, index: usize, states: Range<usize>) {
        let mut arms = Vec::new();
        for state in states {
            arms.push((self.name(module, state), self.statements(module, state)));
        }
        let assigns = arms
            .iter()
            .flat_map(|(_, lines)| lines)
            .any(|line| line.starts_with("pc = ") || line.contains("{ pc = "));
        let mutable = if assigns { "mut " } else { "" };
        text.open(format!(
            "fn {}(cpu: &mut Cpu, {mutable}pc: Point) -> Step {{",
            module.signatures[index].name
        ));
        let constructor = match (module.subject.options.trace, module.subject.program) {
            (false, _) => "new",
            (true, Program::Whitespace(_)) => "traced",
            (true, Program::Hodin(_)) => "traced_on_tape",
        };
        text.line(format!("let mut m = Plain::{constructor}(cpu);"));
        text.open("loop {");
        text.line("m.poll(pc)?;");
        text.open("match pc {");
        for (name, lines) in arms {
            text.open(format!("{name} => {{"));
            lines.iter().for_each(|line| text.line(line));
            text.close("}");
        }
        text.line("_ => return m.go_to(pc),");
        (0..3).for_each(|_| text.close("}"));
    }

    fn name(&self, module: &mut Module, state: usize) -> String {
        let State { index, kind, number } = self.states[state];
        let program = module.subject.program;
        let label = |index: usize| names::of_label(program, program.label_of(index));
        match number {
            0 => "START".to_owned(),
            _ if self.states.len() > MOST_NAMED_POINTS => number.to_string(),
            _ => module.constants.point(number, || match (kind, self.instructions[index]) {
                (Kind::Arrival, _) => {
                    format!("after_{}", label(index - 1).unwrap_or_else(|| "call".to_owned()))
                }
                (_, Resolved::Label) => label(index).unwrap_or_else(|| "label".to_owned()),
                (_, Resolved::ReadChar | Resolved::ReadNumber | Resolved::ReadByte) => {
                    "read".to_owned()
                }
                _ => format!("at_{index}"),
            }),
        }
    }

    /// The state's instructions, as far as they can be reached.
    fn statements(&self, module: &mut Module, state: usize) -> Vec<String> {
        let (first, next) = (self.states[state].index, self.states.get(state + 1));
        let indices = first..next.map_or(self.instructions.len(), |next| next.index);
        let starts_with_label = matches!(self.instructions[first], Resolved::Label);
        let mut lines = Vec::from_iter(
            (!starts_with_label && !indices.is_empty()).then(|| format!("m.at({first});")),
        );
        for index in indices {
            let (line, goes_on) = self.statement(module, index);
            lines.push(line);
            if !goes_on {
                return lines;
            }
        }
        lines.push(format!("pc = {};", self.name(module, state + 1)));
        lines
    }

    /// Also says whether the next statement can run.
    fn statement(&self, module: &mut Module, index: usize) -> (String, bool) {
        let mut state = |index: usize, kind: Kind| self.name(module, self.by_start[&(index, kind)]);
        let mut branch = |test: &str, target: Option<usize>| match target {
            Some(target) => {
                format!("if {test}? {{ pc = {}; continue; }}", state(target, Kind::Target))
            }
            None => format!("if {test}? {{ return m.branch_nowhere(); }}"),
        };
        let method = match self.instructions[index] {
            Resolved::JumpIfZero(target) => return (branch("m.jz()", target), true),
            Resolved::JumpIfNegative(target) => return (branch("m.jn()", target), true),
            Resolved::Open(target) => return (branch("m.is_zero()", Some(target)), true),
            Resolved::Close(target) => return (branch("!m.is_zero()", Some(target)), true),
            Resolved::Label => return (format!("m.label({index});"), true),
            Resolved::Call(Some(target)) => {
                let (callee, after) =
                    (state(target, Kind::Target), state(index + 1, Kind::Arrival));
                return (format!("pc = m.call({callee}, {after})?;"), false);
            }
            Resolved::CallHost(import) => {
                return (
                    format!("return m.call_host({import}, {});", state(index + 1, Kind::Arrival)),
                    false,
                );
            }
            Resolved::Jump(Some(target)) => {
                return (format!("pc = m.jmp({})?;", state(target, Kind::Target)), false);
            }
            Resolved::Return => return ("pc = m.ret()?;".to_owned(), false),
            Resolved::Call(None) | Resolved::Jump(None) => {
                return ("return m.jump_nowhere();".to_owned(), false);
            }
            Resolved::Exit => return ("return m.exit();".to_owned(), false),
            Resolved::End => return ("return m.end();".to_owned(), false),
            Resolved::MissingEnd => {
                return ("return m.fail(ErrorKind::MissingEnd);".to_owned(), false);
            }
            Resolved::Malformed => {
                return ("return m.fail(ErrorKind::Malformed);".to_owned(), false);
            }
            Resolved::ReadChar => "ichr()",
            Resolved::ReadNumber => "inum()",
            Resolved::ReadByte => "read_byte()",
            Resolved::Push(number)
                if i128::try_from(number).ok().and_then(Value::small).is_some() =>
            {
                &format!("push({number})")
            }
            Resolved::Push(number) => &format!("push({})", module.constants.large(number)),
            Resolved::Copy(count) => &format!("copy({count})"),
            Resolved::Slide(count) => &format!("slide({count})"),
            Resolved::Dup => "dup()",
            Resolved::Swap => "swap()",
            Resolved::Pop => "pop()",
            Resolved::Add => "add()",
            Resolved::Sub => "sub()",
            Resolved::Mul => "mul()",
            Resolved::Div => "div()",
            Resolved::Mod => "modulo()",
            Resolved::Set => "set()",
            Resolved::Get => "get()",
            Resolved::PrintChar => "pchr()",
            Resolved::PrintNumber => "pnum()",
            Resolved::Right => "right()",
            Resolved::Left => "left()",
            Resolved::Increment => "increment()",
            Resolved::Decrement => "decrement()",
            Resolved::PrintByte => "print_byte()",
        };
        (format!("m.{method}?;"), true)
    }
}
