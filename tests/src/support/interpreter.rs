//! Whitespace, one instruction at a time, as plainly as it can be written.

use std::collections::{BTreeMap, HashMap};

use num_bigint::{BigInt, Sign};

use crate::support::generator::IMPORTS;
use crate::support::{Op, Run, parse};

/// Past either of these a run is given up, and shows nothing.
const MOST_STEPS: usize = 200_000;
const MOST_BITS: u64 = 20_000;

/// Runs a program with the default options, unless it takes too long.
pub fn interpret(source: &str, input: &str) -> Option<Run> {
    Host { input, ..Host::default() }.interpret(source).map(|outcome| outcome.run)
}

/// What a host does to a run.
#[derive(Default)]
pub struct Host<'a> {
    /// What the program reads.
    pub input: &'a str,
    /// The label and the arguments, for a call from Rust.
    pub call: Option<(&'a str, &'a [BigInt])>,
    /// Cells that it stores.
    pub cells: &'a [(BigInt, BigInt)],
    /// It stores them just before the read of this index, or else before the run.
    pub at_read: Option<usize>,
    /// It stores them here instead.
    pub at_pause: Option<&'a Pause>,
    /// The index of the host call that fails.
    pub failing_call: Option<usize>,
    /// A read at the end of the input leaves its cell as it is.
    pub keeps_cell: bool,
}

/// A place in a run, by all that a host can see there.
#[derive(Debug)]
pub struct Pause {
    /// The index of the next instruction, if that is known.
    pub next: Option<usize>,
    /// How many bytes have been printed.
    pub printed: usize,
    /// The cells that are not 0.
    pub heap: BTreeMap<BigInt, BigInt>,
    /// How many places that look the same come before it.
    pub passed: usize,
}

/// A run, and what it leaves.
pub struct Outcome {
    /// What it printed, and how it ended.
    pub run: Run,
    /// Bottom first.
    pub stack: Vec<BigInt>,
    /// The cells that are not 0.
    pub heap: BTreeMap<BigInt, BigInt>,
    /// How many instructions it took.
    pub steps: u64,
    /// How many calls it left open.
    pub open_calls: usize,
    /// For each `get` that has run, by its index, the first address that it read.
    pub reads: BTreeMap<usize, BigInt>,
    /// Whether it came to the host's pause.
    pub has_paused: bool,
    /// Whether any value that it pushed or read does not fit an `i64`.
    pub exceeds_i64: bool,
}

impl Host<'_> {
    /// Runs a program with the default options, unless it takes too long.
    pub fn interpret(&self, source: &str) -> Option<Outcome> {
        let mut state = State {
            input: self.input,
            calls_until_failure: self.failing_call,
            keeps_cell: self.keeps_cell,
            ..State::default()
        };
        if let Some((_, arguments)) = self.call {
            (state.stack, state.calls) = (arguments.to_vec(), vec![usize::MAX]);
        }
        let run = state.run(source, self)?;
        state.heap.retain(|_, value| *value != BigInt::ZERO);
        let State { stack, heap, steps, calls, reads, has_paused, exceeds_i64, .. } = state;
        Some(Outcome {
            run,
            stack,
            heap,
            steps,
            open_calls: calls.len(),
            reads,
            has_paused,
            exceeds_i64,
        })
    }
}

#[derive(Default)]
struct State<'a> {
    next: usize,
    steps: u64,
    exceeds_i64: bool,
    stack: Vec<BigInt>,
    heap: BTreeMap<BigInt, BigInt>,
    calls: Vec<usize>,
    labels: HashMap<String, usize>,
    input: &'a str,
    output: String,
    calls_until_failure: Option<usize>,
    keeps_cell: bool,
    reads: BTreeMap<usize, BigInt>,
    has_paused: bool,
}

/// The error is the name of its kind.
type Step<T = ()> = Result<T, &'static str>;

impl State<'_> {
    fn run(&mut self, source: &str, host: &Host) -> Option<Run> {
        let ops = parse(source);
        for (index, (op, _)) in ops.iter().enumerate() {
            if let Op::Label(label) = op {
                self.labels.entry(label.clone()).or_insert(index);
            }
        }
        self.next = host.call.map_or(0, |(label, _)| self.labels[label]);
        if host.at_read.is_none() && host.at_pause.is_none() {
            self.heap.extend(host.cells.iter().cloned());
        }
        let (mut reads, mut pauses, mut has_seen_heap) = (0.., 0.., true);
        for _ in 0..MOST_STEPS {
            // Two places with nothing but work on the stack between them are as good as one.
            if let Some(pause) = host.at_pause.filter(|pause| has_seen_heap || pause.next.is_some())
                && self.looks_like(pause)
                && pauses.next() == Some(pause.passed)
            {
                self.heap.extend(host.cells.iter().cloned());
                self.has_paused = true;
            }
            let Some((op, place)) = ops.get(self.next) else {
                return Some(Run::new(self.output.clone().into(), None));
            };
            has_seen_heap = matches!(
                op,
                Op::Get
                    | Op::Set
                    | Op::Call(_)
                    | Op::PrintChar
                    | Op::PrintNumber
                    | Op::ReadChar
                    | Op::ReadNumber
            );
            self.next += 1;
            self.steps += 1;
            if matches!(op, Op::ReadChar | Op::ReadNumber)
                && !self.stack.is_empty()
                && reads.next() == host.at_read
            {
                self.heap.extend(host.cells.iter().cloned());
            }
            if let Err(kind) = self.step(op) {
                return Some(Run::new(self.output.clone().into(), Some((kind, *place))));
            }
            self.exceeds_i64 |= self.stack.last().is_some_and(|top| i64::try_from(top).is_err());
            if self.stack.last().is_some_and(|top| top.bits() > MOST_BITS) {
                break;
            }
        }
        None
    }

    fn looks_like(&self, pause: &Pause) -> bool {
        pause.next.is_none_or(|next| next == self.next)
            && self.output.len() == pause.printed
            && self.heap.iter().filter(|(_, value)| **value != BigInt::ZERO).eq(&pause.heap)
    }

    fn step(&mut self, op: &Op) -> Step {
        match op {
            Op::Push(value) => self.stack.push(value.clone()),
            Op::Dup => self.copy(&BigInt::ZERO)?,
            Op::Copy(count) => self.copy(count)?,
            Op::Swap => {
                let (top, under) = (self.pop()?, self.pop()?);
                self.stack.extend([top, under]);
            }
            Op::Pop => _ = self.pop()?,
            Op::Slide(count) => {
                let top = self.pop()?;
                let count = usize::try_from(count.max(&BigInt::ZERO)).unwrap_or(usize::MAX);
                self.stack.truncate(self.stack.len().saturating_sub(count));
                self.stack.push(top);
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => {
                let (right, left) = (self.pop()?, self.pop()?);
                self.stack.push(compute(op, left, right)?);
            }
            Op::Set => {
                let (value, address) = (self.pop()?, self.pop()?);
                self.heap.insert(address, value);
            }
            Op::Get => {
                let address = self.pop()?;
                self.stack.push(self.heap.get(&address).cloned().unwrap_or_default());
                self.reads.entry(self.next - 1).or_insert(address);
            }
            Op::Label(_) => {}
            Op::Call(label) if IMPORTS.iter().any(|import| import.0 == label) => {
                self.call_host(label)?
            }
            Op::Call(label) => {
                self.calls.push(self.next);
                self.jump_if(true, label)?;
            }
            Op::Jump(label) => self.jump_if(true, label)?,
            Op::JumpIfZero(label) | Op::JumpIfNegative(label) => {
                let sign = if matches!(op, Op::JumpIfZero(_)) { Sign::NoSign } else { Sign::Minus };
                let is_taken = self.pop()?.sign() == sign;
                self.jump_if(is_taken, label)?;
            }
            Op::Return => self.next = self.calls.pop().ok_or("ReturnWithoutCall")?,
            Op::Exit => self.next = usize::MAX,
            Op::PrintChar => {
                let character = u32::try_from(self.pop()?).ok().and_then(char::from_u32);
                self.output.push(character.ok_or("InvalidCharacter")?);
            }
            Op::PrintNumber => {
                let value = self.pop()?;
                self.output.push_str(&value.to_string());
            }
            Op::ReadChar | Op::ReadNumber if self.keeps_cell && self.input.is_empty() => {
                _ = self.pop()?
            }
            Op::ReadChar | Op::ReadNumber => {
                let (address, value) = (self.pop()?, self.read(op)?);
                self.exceeds_i64 |= i64::try_from(&value).is_err();
                self.heap.insert(address, value);
            }
        }
        Ok(())
    }

    fn call_host(&mut self, label: &str) -> Step {
        let &(_, arguments, results) =
            IMPORTS.iter().find(|import| import.0 == label).ok_or("Host")?;
        let sum = (0..arguments).map(|_| self.pop()).sum::<Step<BigInt>>()?;
        if let Some(count) = &mut self.calls_until_failure {
            *count = count.checked_sub(1).ok_or("Host")?;
        }
        let total = self.heap.entry(BigInt::ZERO).or_default();
        *total += sum;
        self.stack.extend((1..=results).map(|step| &*total + step));
        Ok(())
    }

    fn pop(&mut self) -> Step<BigInt> {
        self.stack.pop().ok_or("StackUnderflow")
    }

    fn copy(&mut self, count: &BigInt) -> Step {
        let item = usize::try_from(count).ok().and_then(|count| self.stack.iter().nth_back(count));
        self.stack.push(item.ok_or("StackUnderflow")?.clone());
        Ok(())
    }

    fn jump_if(&mut self, is_taken: bool, label: &str) -> Step {
        if is_taken {
            self.next = *self.labels.get(label).ok_or("UndefinedLabel")?;
        }
        Ok(())
    }

    /// The tests type only decimal numbers here.
    fn read(&mut self, op: &Op) -> Step<BigInt> {
        let first = self.input.chars().next().ok_or("EndOfInput")?;
        if *op == Op::ReadChar {
            self.input = &self.input[first.len_utf8()..];
            return Ok(u32::from(first).into());
        }
        let line;
        (line, self.input) = self.input.split_once('\n').unwrap_or((self.input, ""));
        line.trim().parse().map_err(|_| "InvalidNumber")
    }
}

fn compute(op: &Op, left: BigInt, right: BigInt) -> Step<BigInt> {
    match op {
        Op::Add => Ok(left + right),
        Op::Sub => Ok(left - right),
        Op::Mul => Ok(left * right),
        _ if right == BigInt::ZERO => Err("DivisionByZero"),
        _ => {
            let remainder = (&left % &right + &right) % &right;
            Ok(if *op == Op::Mod { remainder } else { (left - remainder) / right })
        }
    }
}
