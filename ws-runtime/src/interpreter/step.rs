//! What each instruction does. One that fails or waits leaves the stack as it was.

use super::Interpreter;
use super::listing::{Command, Instruction, Target};
use crate::error::{Attempt, ErrorKind};
use crate::event::Event;
use crate::integer::{Operator, Word, small};
use crate::state::{Reading, Roots, State};

/// Every live value is on the stack.
const ROOTS: Roots = Some(&[]);

impl Interpreter {
    /// Runs the next instruction, unless it gives an event instead.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        instructions: &[Instruction],
        state: &mut State,
    ) -> Attempt<Option<Event>> {
        let mut next = self.next + 1;
        let go =
            |target: Target| target.map(|index| index as usize).ok_or(ErrorKind::UndefinedLabel);
        match instructions[self.next] {
            Instruction::Push(value) => push(state, value)?,
            Instruction::Copy(depth) => push(state, peek(state, depth)?)?,
            Instruction::Swap => top::<2>(state)?.swap(0, 1),
            Instruction::Pop => state.sp -= top::<1>(state)?.len() as i64,
            Instruction::Slide(count) => {
                let kept = peek(state, 0)?;
                replace(state, state.sp.min(count + 1), kept);
            }
            Instruction::Add => compute(state, Operator::Add, i64::checked_add)?,
            Instruction::Sub => compute(state, Operator::Sub, i64::checked_sub)?,
            Instruction::Compute(operator) => {
                compute(state, operator, |left, right| match operator {
                    Operator::Mul => left.checked_mul(right >> 1),
                    Operator::Div if right > 0 => Some(Word(left).quotient(Word(right)).0),
                    Operator::Mod if right > 0 => Some(left.rem_euclid(right)),
                    _ => None,
                })?
            }
            Instruction::Set { is_strict } => {
                let [address, value] = *top(state)?;
                set(state, address, value, is_strict)?;
                state.sp -= 2;
            }
            Instruction::Get { is_strict } => {
                let address = peek(state, 0)?;
                if is_strict {
                    state.check_address(address, false)?;
                }
                let value = state.get(address, 0);
                replace(state, 1, value);
            }
            Instruction::Label => {}
            Instruction::Call(target) => {
                let callee = go(target)?;
                state.push_return(core::mem::replace(&mut next, callee) as u32)?;
            }
            Instruction::Jump(target) => next = go(target)?,
            Instruction::JumpIfZero(target) => {
                next = if peek(state, 0)? == Word::ZERO { go(target)? } else { next };
                state.sp -= 1;
            }
            Instruction::JumpIfNegative(target) => {
                next = if peek(state, 0)?.less(Word::ZERO) { go(target)? } else { next };
                state.sp -= 1;
            }
            Instruction::Return => {
                next = state.returns.pop().ok_or(ErrorKind::ReturnWithoutCall)? as usize
            }
            Instruction::Exit => return Ok(Some(Event::Finished)),
            Instruction::PrintChar => {
                print_char(state, peek(state, 0)?)?;
                state.sp -= 1;
            }
            Instruction::PrintNumber => {
                state.print_number(peek(state, 0)?, ROOTS)?;
                state.sp -= 1;
            }
            Instruction::Read { reading, is_strict } => {
                let address = peek(state, 0)?;
                let Some(value) = read(state, reading)? else { return Ok(Some(Event::NeedsInput)) };
                set(state, address, value, is_strict)?;
                state.sp -= 1;
            }
            Instruction::Fail(kind) => return Err(kind.into()),
            Instruction::Tape(command) => match self.tape_step(command, state)? {
                Some(after) => next = after,
                None => return Ok(Some(Event::NeedsInput)),
            },
        }
        self.next = next;
        state.fuel.spend(1);
        Ok(None)
    }

    /// Gives the index of the next command, unless this one waits for input.
    #[inline(always)]
    fn tape_step(&mut self, command: Command, state: &mut State) -> Attempt<Option<usize>> {
        let pointer = self.pointer;
        let add = |state: &mut State, amount| {
            if state.tape_add(pointer, amount) {
                Ok(())
            } else {
                state.tape_append(pointer, amount, ROOTS)
            }
        };
        match command {
            Command::Right => self.pointer = pointer.saturating_add(1),
            Command::Left if pointer > 0 => self.pointer -= 1,
            Command::Left => self.pointer = state.tape_wrap(0, 1).ok_or(ErrorKind::EmptyTape)?,
            Command::Add(amount) => add(state, amount)?,
            Command::Print => print_char(state, small(state.tape_get(pointer).into()))?,
            Command::Read => {
                let Some(byte) = read(state, Reading::Character)? else { return Ok(None) };
                state.tape_clear(pointer);
                add(state, byte.value() as u8)?;
            }
            Command::Branch(if_zero, target) if (state.tape_get(pointer) == 0) == if_zero => {
                return Ok(Some(target as usize));
            }
            Command::Branch(..) => {}
        }
        Ok(Some(self.next + 1))
    }
}

#[inline(always)]
fn top<const N: usize>(state: &mut State) -> Result<&mut [Word; N], ErrorKind> {
    let items = state.stack.get_mut(..state.sp as usize);
    items.and_then(|items| items.last_chunk_mut()).ok_or(ErrorKind::StackUnderflow)
}

#[inline(always)]
fn peek(state: &State, depth: i64) -> Result<Word, ErrorKind> {
    if depth < state.sp {
        Ok(state.item(state.sp - 1 - depth))
    } else {
        Err(ErrorKind::StackUnderflow)
    }
}

#[inline(always)]
fn push(state: &mut State, value: Word) -> Attempt {
    let Some(item) = state.stack.get_mut(state.sp as usize) else {
        return state.push_all(&[value], ROOTS);
    };
    *item = value;
    state.sp += 1;
    Ok(())
}

/// Puts one item in the place of the top `count`, which are there.
#[inline(always)]
fn replace(state: &mut State, count: i64, value: Word) {
    state.sp -= count - 1;
    state.stack[state.sp as usize - 1] = value;
}

/// `quick` is the operation on the bits of two small words.
#[inline(always)]
fn compute(
    state: &mut State,
    operator: Operator,
    quick: impl Fn(i64, i64) -> Option<i64>,
) -> Attempt {
    #[inline(never)]
    fn slow(state: &mut State, operator: Operator, left: Word, right: Word) -> Attempt<Word> {
        state.compute(operator, left, right, ROOTS)
    }
    let [left, right] = *top(state)?;
    let result = match quick(left.0, right.0).filter(|_| left.is_small() && right.is_small()) {
        Some(bits) => Word(bits),
        None => slow(state, operator, left, right)?,
    };
    replace(state, 2, result);
    Ok(())
}

#[inline(always)]
fn set(state: &mut State, address: Word, value: Word, is_strict: bool) -> Attempt {
    if is_strict {
        state.check_address(address, true)?;
    }
    state.set(address, value, ROOTS)
}

#[inline(always)]
fn print_char(state: &mut State, value: Word) -> Attempt {
    if state.output.put_plain(value.index()) { Ok(()) } else { state.print_char(value) }
}

#[inline(always)]
fn read(state: &mut State, reading: Reading) -> Attempt<Option<Word>> {
    match (reading == Reading::Character).then(|| state.input.take_plain()).flatten() {
        Some(byte) => Ok(Some(small(byte.into()))),
        None => state.read(reading, ROOTS),
    }
}
