//! What each operation does to exact integers. It checks each claim that a pass has made.

use std::collections::BTreeMap;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use super::Call;
use crate::ir::{Attempt, Context, Mode, Op, Operator, Relation, Site, Test};

/// Past either of these a run is given up.
pub const MOST_STEPS: usize = 2_000_000;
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
    /// What a layout has paid.
    pub fuel: u64,
    /// The most instructions that it has run between two checks of that.
    pub most_unchecked: u64,
}

/// How a run ended.
#[derive(Debug, Default, PartialEq, Eq)]
pub enum Ending {
    /// Without an error.
    #[default]
    Finished,
    /// With the error of that name, at the instruction of that index.
    Failed(String, usize),
    /// It took too long, or the code claims something that is not so.
    Unsound(String),
}

pub type Step<T = ()> = Result<T, Ending>;

pub struct Machine<'a> {
    context: &'a Context,
    input: &'a [u8],
    pub seen: Evaluation,
    /// How many items the stack in memory owes.
    debt: i64,
    tape: Vec<u8>,
    highest_written: Option<BigInt>,
    skips_store: bool,
    dice: u32,
}

pub fn claim(holds: bool, what: &str) -> Step {
    if holds { Ok(()) } else { Err(Ending::Unsound(format!("it is not so that {what}"))) }
}

pub fn failure(kind: &str, site: Site) -> Ending {
    Ending::Failed(kind.to_owned(), site.instruction as usize)
}

pub fn is_within(value: &BigInt, bits: u32) -> bool {
    i128::try_from(value).is_ok_and(|value| (-1 << bits..1 << bits).contains(&value))
}

fn is_in(value: &BigInt, bounds: Option<(i64, i64)>) -> bool {
    bounds.is_none_or(|(low, high)| {
        i64::try_from(value).is_ok_and(|value| (low..=high).contains(&value))
    })
}

impl<'a> Machine<'a> {
    /// All that can be seen of what `run` does with a new machine.
    pub fn observe(
        context: &'a Context,
        input: &'a [u8],
        call: Call,
        run: impl FnOnce(&mut Self) -> Step,
    ) -> Evaluation {
        let stack = call.map(|(_, arguments)| arguments.to_vec()).unwrap_or_default();
        let seen = Evaluation { stack, ..Evaluation::default() };
        let mut machine = Self {
            context,
            input,
            seen,
            debt: 0,
            tape: Vec::new(),
            highest_written: None,
            skips_store: false,
            dice: 0,
        };
        let ending = run(&mut machine).err().unwrap_or_default();
        Evaluation { ending, ..machine.seen }
    }

    pub fn pass(&self, values: &[BigInt]) -> Step {
        claim(
            values.iter().all(|value| is_in(value, self.context.passed_bounds)),
            "what is passed is within bounds",
        )
    }

    /// `results` is how many it is to give.
    pub fn execute(
        &mut self,
        op: &Op,
        mut args: Vec<BigInt>,
        results: usize,
        site: Site,
    ) -> Step<Vec<BigInt>> {
        let depth = self.depth();
        let fail = |kind: &str| Err(failure(kind, site));
        match op {
            Op::Copy | Op::Box => return Ok(args),
            Op::Unbox => return Ok(vec![i128::try_from(&args[0]).unwrap_or(i128::MIN).into()]),
            &Op::Double(value) => return Ok(vec![value.into()]),
            Op::Wrap => return Ok(vec![wrapped(&args[0])]),
            Op::Narrow => {
                return claim(is_within(&args[0], 62), "a narrowed value fits a word")
                    .map(|()| args);
            }
            &Op::Arithmetic(operator, mode) => {
                return Ok(vec![compute(operator, mode, &args[0], &args[1], site)?]);
            }
            &Op::Select(test) => {
                return Ok(vec![args.swap_remove(if self.holds(test, &args)? { 2 } else { 3 })]);
            }
            Op::Get { offset } => return Ok(vec![self.cell(&(&args[0] + offset))]),
            Op::Set { offset } => self.set(&args[0] + offset, args[1].clone())?,
            Op::StoreInput if std::mem::take(&mut self.skips_store) => {}
            Op::StoreInput => self.set(args[0].clone(), args[1].clone())?,
            // This host keeps a running total in cell 0, and gives the numbers after it.
            &Op::CallHost { arguments, .. } => {
                let total = self.cell(&BigInt::ZERO) + args[..arguments].iter().sum::<BigInt>();
                self.set(BigInt::ZERO, total.clone())?;
                return Ok((1..=results).map(|step| &total + step).collect());
            }
            Op::SetAll(cells) => cells
                .iter()
                .try_for_each(|&(address, value)| self.set(address.into(), value.into()))?,
            Op::TryGet(attempt) => {
                let address = self.at_hand(&args[0], attempt);
                return Ok(vec![
                    address.map_or_else(|| BigInt::from(1) << 128, |at| self.cell(&at)),
                ]);
            }
            Op::TrySet(attempt) => {
                let address = self.at_hand(&args[0], attempt);
                let is_written = address.map(|at| self.set(at, args[1].clone())).transpose()?;
                return Ok(vec![is_written.is_some().into()]);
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
                let mut items: Vec<BigInt> = (0..results).map(|_| self.pop()).collect();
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
                return self.read(*op == Op::ReadChar).map_or_else(fail, |value| Ok(vec![value]));
            }
            Op::TapeGet | Op::TapeAdd | Op::TapeClear | Op::TapeLeft => {
                return self.on_tape(op, &args, site);
            }
            Op::Require(_) | Op::MayEnd | Op::Poll { .. } | Op::Breath | Op::Call { .. } => {}
        }
        Ok(Vec::new())
    }

    /// The address, unless the attempt is refused, as any may be.
    fn at_hand(&mut self, base: &BigInt, attempt: &Attempt) -> Option<BigInt> {
        let address = base + attempt.offset;
        let is_spared = i64::try_from(&address).is_ok_and(|at| attempt.spared.contains(&at));
        (!is_spared && !self.is_unlucky()).then_some(address)
    }

    /// True about once in seven times, at no fixed period.
    fn is_unlucky(&mut self) -> bool {
        self.dice = self.dice.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.dice >> 16).is_multiple_of(7)
    }

    fn depth(&self) -> i64 {
        self.seen.stack.len() as i64 - self.debt
    }

    fn cell(&self, address: &BigInt) -> BigInt {
        self.seen.heap.get(address).cloned().unwrap_or_default()
    }

    fn set(&mut self, address: BigInt, value: BigInt) -> Step {
        claim(is_in(&value, self.context.cell_bounds), "what is stored is within bounds")?;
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
        if self.context.conventions.prints_low_bytes {
            self.seen.output.push(value.mod_floor(&256.into()).try_into().ok()?);
        } else if self.context.conventions.bytes {
            self.seen.output.push(value.try_into().ok()?);
        } else {
            self.seen.output.extend(char::from_u32(value.try_into().ok()?)?.to_string().bytes());
        }
        Some(())
    }

    /// It reads only valid text and decimal numbers.
    fn read(&mut self, is_character: bool) -> Result<BigInt, &'static str> {
        let context = self.context;
        let Some(&first) = self.input.first() else {
            self.skips_store = context.conventions.keeps_cell;
            let value = context.conventions.eof.or(self.skips_store.then_some(0));
            return value.map(BigInt::from).ok_or("EndOfInput");
        };
        let text = String::from_utf8_lossy(self.input);
        let (value, length) = match (text.chars().next(), text.split_inclusive('\n').next()) {
            _ if is_character && context.conventions.bytes => (Ok(first.into()), 1),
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

    fn on_tape(&mut self, op: &Op, args: &[BigInt], site: Site) -> Step<Vec<BigInt>> {
        let number =
            |index: usize| args.get(index).and_then(|arg| usize::try_from(arg).ok()).unwrap_or(0);
        let (mut pointer, amount) = (number(0), number(1));
        match op {
            Op::TapeGet => return Ok(vec![self.tape.get(pointer).copied().unwrap_or(0).into()]),
            Op::TapeAdd => {
                self.tape.resize(self.tape.len().max(pointer + 1), 0);
                self.tape[pointer] = self.tape[pointer].wrapping_add(amount as u8);
            }
            Op::TapeClear => self.tape.get_mut(pointer).into_iter().for_each(|cell| *cell = 0),
            _ => {
                for instruction in (site.instruction..).take(amount) {
                    let wrapped = pointer.checked_sub(1).or(self.tape.len().checked_sub(1));
                    pointer = wrapped
                        .ok_or_else(|| failure("EmptyTape", Site { instruction, ..site }))?;
                }
            }
        }
        Ok(vec![pointer.into()])
    }

    pub fn holds(&mut self, test: Test, operands: &[BigInt]) -> Step<bool> {
        let (left, right) = (&operands[0], &operands[1]);
        let bits = || u32::try_from(right).unwrap_or(0);
        Ok(match test.relation {
            Relation::Equal => left == right,
            Relation::Less => left < right,
            Relation::Within => is_within(left, bits()),
            Relation::WithinUnsigned => is_within(left, bits()) && left.sign() != Sign::Minus,
            Relation::Fits(operator) => {
                is_within(&compute(operator, Mode::Double, left, right, Site::default())?, 62)
            }
            Relation::HasItems => BigInt::from(self.depth()) >= *left,
            Relation::AllowsDoubles | Relation::HasFuel => !self.is_unlucky(),
        })
    }
}

/// Checks that the words of a direct test would give the same as the integers.
pub fn words_settle(test: Test, operands: &[BigInt]) -> Step {
    let (left, right) = (&operands[0], &operands[1]);
    let words_tell = match test.relation {
        Relation::Equal => is_within(left, 62) || is_within(right, 62),
        Relation::Less => {
            (is_within(left, 62) && is_within(right, 62))
                || is_within(left, 61)
                || is_within(right, 61)
        }
        _ => true,
    };
    claim(words_tell || !test.is_direct, "the words settle the test")
}

fn compute(
    operator: Operator,
    mode: Mode,
    left: &BigInt,
    right: &BigInt,
    site: Site,
) -> Step<BigInt> {
    let unsigned;
    let left = if mode == Mode::Unsigned && left.sign() == Sign::Minus {
        unsigned = left + (BigInt::from(1) << 128);
        &unsigned
    } else {
        left
    };
    let exact = match operator {
        Operator::Add => left + right,
        Operator::Sub => left - right,
        Operator::Mul => left * right,
        _ if *right == BigInt::ZERO && mode == Mode::Checked => {
            return Err(failure("DivisionByZero", site));
        }
        _ if *right == BigInt::ZERO => BigInt::ZERO,
        Operator::Div => left.div_floor(right),
        Operator::Mod => left.mod_floor(right),
    };
    let operands_fit = is_within(left, 62)
        && is_within(right, 62)
        && (!operator.divides() || right.sign() == Sign::Plus);
    match mode {
        Mode::Checked => claim(exact.bits() <= MOST_BITS, "the numbers stay modest")?,
        Mode::Small | Mode::Mask => {
            claim(operands_fit && is_within(&exact, 62), "the arithmetic fits a word")?
        }
        Mode::Natural => {
            claim(operands_fit && left.sign() != Sign::Minus, "the dividend is a natural word")?
        }
        Mode::Wrapping => {
            claim(operands_fit, "a wrapped operation takes words")?;
            return Ok(wrapped(&exact));
        }
        Mode::Double | Mode::Unsigned => {
            claim(!operator.divides() || right.sign() == Sign::Plus, "a divisor is positive")?;
            let bits = u128::try_from(exact & BigInt::from(u128::MAX)).unwrap_or_default();
            return Ok(bits.cast_signed().into());
        }
    }
    Ok(exact)
}

/// The integer that fits a word and has the same low bits.
fn wrapped(value: &BigInt) -> BigInt {
    (value + (1_i64 << 62)).mod_floor(&(1_u64 << 63).into()) - (1_i64 << 62)
}
