//! A run, as plainly as it can be written, that stands at a known place.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use ws_runtime::ErrorKind;
use ws_tests::support::generator::IMPORTS;
use ws_tests::support::guest::CELLS;
use ws_tests::support::{Op, parse};

pub type Cells = [BigInt; CELLS as usize];

pub struct Code {
    /// Each with its line and column.
    ops: Vec<(Op, (usize, usize))>,
    labels: HashMap<String, usize>,
}

/// All that has been fed, read or not.
#[derive(Default)]
pub struct Input {
    pub bytes: Vec<u8>,
    pub is_closed: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    next: usize,
    pub cells: Cells,
    pub stack: Vec<BigInt>,
    /// Since the host last took it.
    pub output: Vec<u8>,
    calls: Vec<usize>,
    is_call: bool,
    /// How many bytes of the input it has read.
    taken: usize,
}

/// Why the next instruction has not run.
#[derive(Debug, PartialEq)]
pub enum Stop {
    NeedsInput,
    /// The import's label, and its arguments.
    NeedsHost(String, Vec<BigInt>),
    Finished,
    Failed(ErrorKind, (usize, usize)),
}

impl Code {
    pub fn new(source: &str) -> Self {
        let ops = parse(source);
        let labels = ops.iter().enumerate().filter_map(|(index, (op, _))| match op {
            Op::Label(label) => Some((label.clone(), index)),
            _ => None,
        });
        Self { labels: labels.collect(), ops }
    }
}

impl Model {
    pub fn begin(&mut self, code: &Code, export: &str, arguments: &[BigInt]) {
        (self.next, self.stack) = (code.labels[export], arguments.to_vec());
        (self.calls, self.is_call) = (Vec::new(), true);
    }

    /// Leaves nothing but the cells, the input and the output.
    pub fn end(&mut self) {
        (self.next, self.stack, self.calls) = Default::default();
    }

    pub fn results(&self) -> &[BigInt] {
        if self.is_call { &self.stack } else { &[] }
    }

    pub fn answer(&mut self, arguments: usize, results: &[BigInt]) {
        self.stack.splice(self.stack.len() - arguments.., results.iter().cloned());
        self.next += 1;
    }

    /// The same place, after a limit has stopped an `inum` that had already taken its line.
    pub fn without_line(&self, code: &Code, input: &Input) -> Option<Self> {
        let line = self.line(input).filter(|_| code.ops[self.next].0 == Op::ReadNumber)?;
        Some(Self { taken: self.taken + line.len(), ..self.clone() })
    }

    pub fn step(&mut self, code: &Code, input: &Input) -> Result<(), Stop> {
        let (op, place) = &code.ops[self.next];
        let (failed, mut next) = (|kind| Stop::Failed(kind, *place), self.next + 1);
        let mut pop = || self.stack.pop().ok_or(failed(ErrorKind::StackUnderflow));
        match op {
            Op::Push(value) => self.stack.push(value.clone()),
            Op::Dup => {
                let top = pop()?;
                self.stack.extend([top.clone(), top]);
            }
            Op::Swap => {
                let swapped = [pop()?, pop()?];
                self.stack.extend(swapped);
            }
            Op::Pop => _ = pop()?,
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => {
                let (right, left) = (pop()?, pop()?);
                self.stack.push(match op {
                    Op::Add => left + right,
                    Op::Sub => left - right,
                    Op::Mul => left * right,
                    _ if right == BigInt::ZERO => return Err(failed(ErrorKind::DivisionByZero)),
                    Op::Div => left.div_floor(&right),
                    _ => left.mod_floor(&right),
                });
            }
            Op::Set => {
                let (value, address) = (pop()?, pop()?);
                self.cells[index(address)] = value;
            }
            Op::Get => {
                let value = self.cells[index(pop()?)].clone();
                self.stack.push(value);
            }
            Op::Label(_) => {}
            Op::Call(label) => match IMPORTS.iter().find(|import| import.0 == label) {
                Some(&(_, count, _)) => {
                    let arguments = self.stack[self.stack.len() - count..].to_vec();
                    return Err(Stop::NeedsHost(label.clone(), arguments));
                }
                None => self.calls.push(std::mem::replace(&mut next, code.labels[label])),
            },
            Op::Jump(label) => next = code.labels[label],
            Op::JumpIfZero(label) if pop()? == BigInt::ZERO => next = code.labels[label],
            Op::JumpIfZero(_) => {}
            Op::Return => next = self.calls.pop().ok_or(Stop::Finished)?,
            Op::Exit => return Err(Stop::Finished),
            Op::PrintNumber => self.output.extend(pop()?.to_string().bytes()),
            Op::ReadChar | Op::ReadNumber => {
                let value = self.read(op, input).ok_or(Stop::NeedsInput)?.map_err(failed)?;
                self.cells[index(self.stack.pop().unwrap())] = value;
            }
            _ => unreachable!("no guest has {op:?}"),
        }
        self.next = next;
        Ok(())
    }

    /// Hosts feed only digits, line feeds, `+` and `é`.
    fn read(&mut self, op: &Op, input: &Input) -> Option<Result<BigInt, ErrorKind>> {
        let (length, value) = match (&input.bytes[self.taken..], op) {
            ([], _) => (0, input.is_closed.then_some(Err(ErrorKind::EndOfInput))?),
            ([0xc3], Op::ReadChar) => (1, input.is_closed.then_some(Err(ErrorKind::InvalidUtf8))?),
            ([0xc3, ..], Op::ReadChar) => (2, Ok(u32::from('é').into())),
            (&[byte, ..], Op::ReadChar) => (1, Ok(byte.into())),
            _ => {
                let line = self.line(input)?;
                let number = String::from_utf8_lossy(line).trim().parse();
                (line.len(), number.map_err(|_| ErrorKind::InvalidNumber))
            }
        };
        self.taken += length;
        Some(value)
    }

    fn line<'a>(&self, input: &'a Input) -> Option<&'a [u8]> {
        let first = input.bytes[self.taken..].split_inclusive(|&byte| byte == b'\n').next();
        first.filter(|line| line.ends_with(b"\n") || input.is_closed)
    }
}

fn index(address: BigInt) -> usize {
    address.try_into().unwrap()
}
