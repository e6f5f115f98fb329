//! Runs the form on exact integers, and checks each claim that a pass has left in it.

use std::collections::BTreeMap;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::ir::{
    BlockId, Edge, Exit, Form, FunctionId, Inst, Module, Op, Operator, Relation, Site, Test, Value,
};

/// Past either of these a run is given up.
const MOST_STEPS: usize = 2_000_000;
const MOST_BITS: u64 = 1 << 20;

/// All that can be seen of a run.
#[derive(Debug, Default)]
pub struct Evaluation {
    /// What it printed.
    pub output: Vec<u8>,
    /// How it ended.
    pub ending: Ending,
    /// The cells that are not 0.
    pub heap: BTreeMap<BigInt, BigInt>,
    /// The stack in memory, bottom first.
    pub stack: Vec<BigInt>,
}

/// How a run ended.
#[derive(Debug, Default, PartialEq, Eq)]
pub enum Ending {
    /// Without an error.
    #[default]
    Finished,
    /// With the error of that name, at the instruction of that index.
    Failed(String, usize),
    /// It took too long, or the form claims something that is not so.
    Unsound(String),
}

type Step<T = ()> = Result<T, Ending>;

struct Frame {
    function: FunctionId,
    block: BlockId,
    next: usize,
    vars: Vec<BigInt>,
}

struct Machine<'a> {
    module: &'a Module,
    input: &'a [u8],
    seen: Evaluation,
    /// How many items the stack in memory owes.
    debt: i64,
    tape: Vec<u8>,
    highest_written: Option<BigInt>,
}

pub fn run(module: &Module, input: &[u8], export: Option<(usize, &[BigInt])>) -> Evaluation {
    let seen = Evaluation {
        stack: export.map(|(_, arguments)| arguments.to_vec()).unwrap_or_default(),
        ..Evaluation::default()
    };
    let mut machine =
        Machine { module, input, seen, debt: 0, tape: Vec::new(), highest_written: None };
    let ending = machine.run(module.roots[export.map_or(0, |(index, _)| index + 1)]);
    Evaluation { ending: ending.err().unwrap_or_default(), ..machine.seen }
}

fn claim(holds: bool, what: &str) -> Step {
    if holds { Ok(()) } else { Err(Ending::Unsound(format!("it is not so that {what}"))) }
}

fn failure(kind: &str, site: Site) -> Ending {
    Ending::Failed(kind.to_owned(), site.instruction as usize)
}

fn is_within(value: &BigInt, bits: u32) -> bool {
    i64::try_from(value).is_ok_and(|value| (-1 << bits..1 << bits).contains(&value))
}

fn is_in(value: &BigInt, bounds: Option<(i64, i64)>) -> bool {
    bounds.is_none_or(|(low, high)| {
        i64::try_from(value).is_ok_and(|value| (low..=high).contains(&value))
    })
}

impl Machine<'_> {
    fn run(&mut self, root: FunctionId) -> Step {
        let module = self.module;
        let (mut frame, mut callers) = (self.enter(root, Vec::new())?, Vec::<Frame>::new());
        for _ in 0..MOST_STEPS {
            let block = &module.functions[frame.function].blocks[frame.block];
            if let Some(inst) = block.insts.get(frame.next) {
                let mut args = self.values(&frame, &inst.args);
                if let Op::Call { function, arguments } = inst.op {
                    args.truncate(arguments);
                    callers.push(std::mem::replace(&mut frame, self.enter(function, args)?));
                } else {
                    let results = self.execute(inst, args)?;
                    frame.finish(inst, results);
                }
                continue;
            }
            let operands = self.values(&frame, &block.operands);
            match &block.exit {
                Exit::Jump => self.follow(&mut frame, &block.edges[0]),
                &Exit::Branch(test) => {
                    self.follow(&mut frame, &block.edges[usize::from(!holds(test, &operands)?)])
                }
                Exit::Switch(cases) => {
                    let case = cases
                        .iter()
                        .rfind(|case| case.start == i64::MIN || operands[0] >= case.start.into());
                    self.follow(&mut frame, &block.edges[case.map_or(0, |case| case.edge)]);
                }
                Exit::Return => {
                    self.pass(&operands)?;
                    let Some(caller) = callers.pop() else { return Ok(()) };
                    frame = caller;
                    frame.finish(
                        &module.functions[frame.function].blocks[frame.block].insts[frame.next],
                        operands,
                    );
                }
                &Exit::TailCall(callee) => frame = self.enter(callee, operands)?,
                &Exit::Fail(kind, site) => return Err(failure(&format!("{kind:?}"), site)),
                Exit::Halt | Exit::Dispatch(_) | Exit::Leave => return Ok(()),
            }
        }
        claim(false, "the run ends")
    }

    fn enter(&self, function: FunctionId, arguments: Vec<BigInt>) -> Step<Frame> {
        self.pass(&arguments)?;
        let code = &self.module.functions[function];
        let mut vars = vec![BigInt::ZERO; code.vars];
        code.blocks[0]
            .params
            .iter()
            .zip(arguments)
            .for_each(|(param, value)| vars[param.index()] = value);
        Ok(Frame { function, block: 0, next: 0, vars })
    }

    fn follow(&self, frame: &mut Frame, edge: &Edge) {
        let params = &self.module.functions[frame.function].blocks[edge.target].params;
        for (param, value) in params.iter().zip(self.values(frame, &edge.args)) {
            frame.vars[param.index()] = value;
        }
        (frame.block, frame.next) = (edge.target, 0);
    }

    fn values(&self, frame: &Frame, values: &[Value]) -> Vec<BigInt> {
        let of = |value: &Value| match *value {
            Value::Var(var) => frame.vars[var.index()].clone(),
            Value::Small(value) => value.into(),
            Value::Large(index) => self.module.context.constants.large(index).clone(),
        };
        values.iter().map(of).collect()
    }

    fn pass(&self, values: &[BigInt]) -> Step {
        claim(
            values.iter().all(|value| is_in(value, self.module.context.passed_bounds)),
            "what is passed is within bounds",
        )
    }

    fn execute(&mut self, inst: &Inst, mut args: Vec<BigInt>) -> Step<Vec<BigInt>> {
        let depth = self.seen.stack.len() as i64 - self.debt;
        let fail = |kind: &str| Err(failure(kind, inst.site));
        match &inst.op {
            Op::Copy => return Ok(args),
            &Op::Arithmetic(operator, form) => {
                return Ok(vec![compute(operator, form, &args[0], &args[1], inst.site)?]);
            }
            &Op::Select(test) => {
                return Ok(vec![args.swap_remove(if holds(test, &args)? { 2 } else { 3 })]);
            }
            Op::Get { offset } => return Ok(vec![self.cell(&(&args[0] + offset))]),
            Op::Set { offset } => self.set(&args[0] + offset, args[1].clone())?,
            Op::SetAll(cells) => cells
                .iter()
                .try_for_each(|&(address, value)| self.set(address.into(), value.into()))?,
            Op::Known | Op::Refresh => {
                claim(self.cell(&args[0]) == args[1], "the cell holds the value")?;
                return Ok(args.split_off(1));
            }
            Op::CheckAddress { is_write } => {
                let is_above = self.highest_written.as_ref() < args.first();
                if args[0].sign() == Sign::Minus || (is_above && !is_write) {
                    return fail("InvalidAddress");
                }
                self.highest_written = self.highest_written.take().max(args.pop());
            }
            &Op::Require(count) if depth < count => return fail("StackUnderflow"),
            &Op::Peek(above) => {
                return Ok(vec![
                    self.seen.stack.iter().nth_back(above as usize).cloned().unwrap_or_default(),
                ]);
            }
            Op::Pop => {
                let mut items: Vec<BigInt> = inst.results.iter().map(|_| self.pop()).collect();
                items.reverse();
                return Ok(items);
            }
            Op::Push => self.push(args)?,
            Op::PushAll(values) => self.push(values.iter().map(|&value| value.into()).collect())?,
            Op::Discard(count) => self.set_depth(depth - count),
            &Op::Clamp(least) => self.set_depth(depth.max(least)),
            Op::PrintChar => {
                return self
                    .print_char(&args[0])
                    .map_or_else(|| fail("InvalidCharacter"), |()| Ok(Vec::new()));
            }
            Op::PrintNumber => self.seen.output.extend(args[0].to_string().bytes()),
            Op::PrintText(text) => self.seen.output.extend(text.iter()),
            Op::ReadChar | Op::ReadNumber => {
                return self
                    .read(inst.op == Op::ReadChar)
                    .map_or_else(fail, |value| Ok(vec![value]));
            }
            Op::TapeGet | Op::TapeAdd | Op::TapeClear | Op::TapeLeft => {
                return self.on_tape(inst, &args);
            }
            _ => {}
        }
        Ok(Vec::new())
    }

    fn cell(&self, address: &BigInt) -> BigInt {
        self.seen.heap.get(address).cloned().unwrap_or_default()
    }

    fn set(&mut self, address: BigInt, value: BigInt) -> Step {
        claim(is_in(&value, self.module.context.cell_bounds), "what is stored is within bounds")?;
        _ = if value == BigInt::ZERO {
            self.seen.heap.remove(&address)
        } else {
            self.seen.heap.insert(address, value)
        };
        Ok(())
    }

    fn pop(&mut self) -> BigInt {
        self.debt += i64::from(self.seen.stack.is_empty());
        self.seen.stack.pop().unwrap_or_default()
    }

    fn push(&mut self, values: Vec<BigInt>) -> Step {
        self.pass(&values)?;
        let owed = self.debt.min(values.len() as i64);
        self.debt -= owed;
        self.seen.stack.extend(values.into_iter().skip(owed as usize));
        Ok(())
    }

    fn set_depth(&mut self, depth: i64) {
        self.seen.stack.truncate(depth.max(0) as usize);
        self.debt = (-depth).max(0);
    }

    fn print_char(&mut self, value: &BigInt) -> Option<()> {
        if self.module.context.is_bytes {
            self.seen.output.push(value.try_into().ok()?);
        } else {
            self.seen.output.extend(char::from_u32(value.try_into().ok()?)?.to_string().bytes());
        }
        Some(())
    }

    /// It reads only valid text and decimal numbers.
    fn read(&mut self, is_character: bool) -> Result<BigInt, &'static str> {
        let context = &self.module.context;
        let Some(&first) = self.input.first() else {
            return context.eof.map(BigInt::from).ok_or("EndOfInput");
        };
        let text = String::from_utf8_lossy(self.input);
        let (value, length) = match (text.chars().next(), text.split_inclusive('\n').next()) {
            _ if is_character && context.is_bytes => (Ok(first.into()), 1),
            (Some(character), _) if is_character => {
                (Ok(u32::from(character).into()), character.len_utf8())
            }
            (_, line) => (
                line.unwrap_or_default().trim().parse().map_err(|_| "InvalidNumber"),
                line.map_or(0, str::len),
            ),
        };
        self.input = &self.input[length..];
        value
    }

    fn on_tape(&mut self, inst: &Inst, args: &[BigInt]) -> Step<Vec<BigInt>> {
        let number =
            |index: usize| args.get(index).and_then(|arg| usize::try_from(arg).ok()).unwrap_or(0);
        let (mut pointer, amount) = (number(0), number(1));
        match inst.op {
            Op::TapeGet => return Ok(vec![self.tape.get(pointer).copied().unwrap_or(0).into()]),
            Op::TapeAdd => {
                self.tape.resize(self.tape.len().max(pointer + 1), 0);
                self.tape[pointer] = self.tape[pointer].wrapping_add(amount as u8);
            }
            Op::TapeClear => self.tape.get_mut(pointer).into_iter().for_each(|cell| *cell = 0),
            _ => {
                for instruction in (inst.site.instruction..).take(amount) {
                    let wrapped = pointer.checked_sub(1).or(self.tape.len().checked_sub(1));
                    pointer = wrapped
                        .ok_or_else(|| failure("EmptyTape", Site { instruction, ..inst.site }))?;
                }
            }
        }
        Ok(vec![pointer.into()])
    }
}

impl Frame {
    fn finish(&mut self, inst: &Inst, results: Vec<BigInt>) {
        inst.results.iter().zip(results).for_each(|(var, value)| self.vars[var.index()] = value);
        self.next += 1;
    }
}

fn holds(test: Test, operands: &[BigInt]) -> Step<bool> {
    let (left, right) = (&operands[0], &operands[1]);
    let bits = || u32::try_from(right).unwrap_or(0);
    let (outcome, words_tell) = match test.relation {
        Relation::Equal => (left == right, is_within(left, 62) || is_within(right, 62)),
        Relation::Less => (
            left < right,
            (is_within(left, 62) && is_within(right, 62))
                || is_within(left, 61)
                || is_within(right, 61),
        ),
        Relation::Within => (is_within(left, bits()), true),
        Relation::Natural => (is_within(left, bits()) && left.sign() != Sign::Minus, true),
    };
    claim(words_tell || !test.is_direct, "the words settle the test").map(|()| outcome)
}

fn compute(
    operator: Operator,
    form: Form,
    left: &BigInt,
    right: &BigInt,
    site: Site,
) -> Step<BigInt> {
    let exact = match operator {
        Operator::Add => left + right,
        Operator::Sub => left - right,
        Operator::Mul => left * right,
        _ if *right == BigInt::ZERO && form == Form::Checked => {
            return Err(failure("DivisionByZero", site));
        }
        _ if *right == BigInt::ZERO => BigInt::ZERO,
        Operator::Div => left.div_floor(right),
        Operator::Mod => left.mod_floor(right),
    };
    let operands_fit = is_within(left, 62)
        && is_within(right, 62)
        && (!operator.divides() || right.sign() == Sign::Plus);
    match form {
        Form::Checked => claim(exact.bits() <= MOST_BITS, "the numbers stay modest")?,
        Form::Small => claim(operands_fit && is_within(&exact, 62), "the arithmetic fits a word")?,
        Form::Natural => {
            claim(operands_fit && left.sign() != Sign::Minus, "the dividend is a natural word")?
        }
        Form::Wrapping if operands_fit => {
            return Ok((exact + (1_i64 << 62)).mod_floor(&(1_u64 << 63).into()) - (1_i64 << 62));
        }
        // What compiled code makes of a handle is anything at all.
        Form::Wrapping => return Ok(0x0bad_0bad.into()),
    }
    Ok(exact)
}
