//! Rust without the optimiser: `loop { match pc }`, with a state for each label and a statement for
//! each instruction. A long program has several such functions.

use std::collections::HashMap;
use std::ops::Range;

use ws_code::sizes::{LANES, POINTS_PER_PART};
use ws_code::{Command, Export, Instruction, Opcode, Target};
use ws_syntax::Unit;

use super::constants::MOST_NAMED_POINTS;
use super::module::{Module, Signature};
use super::sites::Sites;
use super::text::Text;
use super::{Rust, Subject, names};
use crate::ir::Site;
use crate::tuning::Threshold;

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

/// The instructions of one state: from `index` up to those of the next.
struct Stretch {
    index: usize,
    kind: Kind,
    number: usize,
}

struct Writer<'a> {
    instructions: &'a [Instruction],
    states: Vec<Stretch>,
    by_start: HashMap<(usize, Kind), usize>,
}

pub fn plain(subject: Subject) -> Rust {
    let Unit { code, options, .. } = subject.unit;
    let instructions = &code.instructions[..];
    let (states, parts) = divide(instructions, options.tuning.of(MOST_INSTRUCTIONS));
    let by_start =
        states.iter().enumerate().map(|(at, state)| ((state.index, state.kind), at)).collect();
    let writer = Writer { instructions, states, by_start };

    let mut module = Module::new(subject, Sites::new(subject.unit, &[]));
    module.sites.consecutive(Site::of(0), writer.instructions.len());
    for state in &writer.states {
        let follows_call = state.kind == Kind::Arrival && state.index > 0;
        module.sites.add_point(state.number, Site::of(state.index - usize::from(follows_call)));
    }
    let start = |export: &Export| writer.by_start[&(export.start as usize, Kind::Target)];
    module.exports =
        code.exports.iter().map(|export| writer.states[start(export)].number).collect();
    module.settings.extend(code.has_strict_heap.then(|| ".strict_heap()".to_owned()));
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
fn divide(
    instructions: &[Instruction],
    most_instructions: usize,
) -> (Vec<Stretch>, Vec<Range<usize>>) {
    let mut is_target = vec![false; instructions.len()];
    for (index, &instruction) in instructions.iter().enumerate() {
        match instruction {
            Instruction::Label
            | Instruction::ReadChar
            | Instruction::ReadNumber
            | Instruction::Tape(Command::Read) => is_target[index] = true,
            Instruction::Tape(Command::JumpIfZero(target))
            | Instruction::Tape(Command::JumpUnlessZero(target)) => {
                is_target[target as usize] = true
            }
            _ => {}
        }
    }
    let (mut states, mut parts, mut first_index) = (Vec::new(), Vec::<Range<usize>>::new(), 0);
    for index in 0..instructions.len() {
        let is_arrival = index == 0
            || matches!(
                instructions[index - 1],
                Instruction::Call(Some(_)) | Instruction::CallHost { .. }
            );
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
            states.push(Stretch { index, kind, number: first_number + parts[last].len() });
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
        let constructor =
            match (module.subject.unit.options.trace, module.subject.unit.is_dialect()) {
                (false, _) => "new",
                (true, false) => "traced",
                (true, true) => "traced_on_tape",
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
        let Stretch { index, kind, number } = self.states[state];
        let unit = module.subject.unit;
        let label = |index: usize| names::of_label(unit, unit.label_of(index));
        match number {
            0 => "START".to_owned(),
            _ if self.states.len() > MOST_NAMED_POINTS => number.to_string(),
            _ => module.constants.point(number, || match (kind, self.instructions[index]) {
                (Kind::Arrival, _) => {
                    format!("after_{}", label(index - 1).unwrap_or_else(|| "call".to_owned()))
                }
                (_, Instruction::Label) => label(index).unwrap_or_else(|| "label".to_owned()),
                (
                    _,
                    Instruction::ReadChar
                    | Instruction::ReadNumber
                    | Instruction::Tape(Command::Read),
                ) => "read".to_owned(),
                _ => format!("at_{index}"),
            }),
        }
    }

    /// The state's instructions, as far as they can be reached.
    fn statements(&self, module: &mut Module, state: usize) -> Vec<String> {
        let (first, next) = (self.states[state].index, self.states.get(state + 1));
        let indices = first..next.map_or(self.instructions.len(), |next| next.index);
        let starts_with_label = matches!(self.instructions[first], Instruction::Label);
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
        let mut branch = |test: &str, target: Target| match target {
            Some(target) => {
                format!("if {test}? {{ pc = {}; continue; }}", state(target as usize, Kind::Target))
            }
            None => format!("if {test}? {{ return m.branch_nowhere(); }}"),
        };
        let method = match self.instructions[index] {
            Instruction::JumpIfZero(target) => return (branch("m.jz()", target), true),
            Instruction::JumpIfNegative(target) => return (branch("m.jn()", target), true),
            Instruction::Tape(Command::JumpIfZero(target)) => {
                return (branch("m.is_zero()", Some(target)), true);
            }
            Instruction::Tape(Command::JumpUnlessZero(target)) => {
                return (branch("!m.is_zero()", Some(target)), true);
            }
            Instruction::Label => return (format!("m.label({index});"), true),
            Instruction::Call(Some(target)) => {
                let (callee, after) =
                    (state(target as usize, Kind::Target), state(index + 1, Kind::Arrival));
                return (format!("pc = m.call({callee}, {after})?;"), false);
            }
            Instruction::CallHost { import, .. } => {
                return (
                    format!("return m.call_host({import}, {});", state(index + 1, Kind::Arrival)),
                    false,
                );
            }
            Instruction::Jump(Some(target)) => {
                return (format!("pc = m.jmp({})?;", state(target as usize, Kind::Target)), false);
            }
            Instruction::Return => return ("pc = m.ret()?;".to_owned(), false),
            Instruction::Call(None) | Instruction::Jump(None) => {
                return ("return m.jump_nowhere();".to_owned(), false);
            }
            Instruction::Exit => return ("return m.exit();".to_owned(), false),
            Instruction::End => return ("return m.end();".to_owned(), false),
            Instruction::Fail(failure) => {
                return (format!("return m.fail(ErrorKind::{failure:?});"), false);
            }
            Instruction::Push(number) => &format!("push({number})"),
            Instruction::PushLarge(index) => {
                let number = &module.subject.unit.code.literals[index as usize];
                &format!("push({})", module.constants.large(number))
            }
            Instruction::Copy(count) => &format!("copy({count})"),
            Instruction::Slide(count) => &format!("slide({count})"),
            Instruction::Mod => "modulo()",
            Instruction::Tape(Command::Right) => "right()",
            Instruction::Tape(Command::Left) => "left()",
            Instruction::Tape(Command::Add(1)) => "increment()",
            Instruction::Tape(Command::Add(_)) => "decrement()",
            Instruction::Tape(Command::Print) => "print_byte()",
            Instruction::Tape(Command::Read) => "read_byte()",
            // The methods of the rest have their names in assembly.
            other => &format!("{}()", other.opcode().map_or("", Opcode::name)),
        };
        (format!("m.{method}?;"), true)
    }
}
