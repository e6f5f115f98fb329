//! What each instruction does to the stack in memory, for the interpreter and for code that is not
//! optimised. One that fails or waits leaves the stack as it was.

use core::mem;

use super::{Reading, Roots, State, quick};
use crate::error::{Attempt, ErrorKind};
use crate::integer::{Dying, Operator, Word, small};

/// Every live value is on the stack.
const ROOTS: Roots = Some(&[]);

#[inline(always)]
pub fn push(state: &mut State, value: Word) -> Attempt {
    quick::push(state, value).map_or_else(|| state.push_all(&[value], ROOTS), Ok)
}

#[inline(always)]
pub fn copy(state: &mut State, depth: i64) -> Attempt {
    push(state, peek(state, depth)?)
}

#[inline(always)]
pub fn swap(state: &mut State) -> Attempt {
    Ok(present(quick::swap(state))?)
}

#[inline(always)]
pub fn pop(state: &mut State) -> Attempt<Word> {
    Ok(present(quick::pop(state))?)
}

/// Moves the top items to those that the state holds.
pub fn hold(state: &mut State, count: usize) -> Attempt {
    let start = state.items().len().checked_sub(count).ok_or(ErrorKind::StackUnderflow)?;
    state.held.clear();
    state.held.extend_from_slice(&state.stack[start..][..count]);
    state.sp = start as i64;
    Ok(())
}

#[inline(always)]
pub fn slide(state: &mut State, count: i64) -> Attempt {
    Ok(present(quick::slide(state, count))?)
}

#[inline(always)]
pub fn compute(state: &mut State, operator: Operator) -> Attempt {
    #[inline(never)]
    fn slow(state: &mut State, operator: Operator, left: Word, right: Word) -> Attempt<Word> {
        state.compute(operator, [left, right], Dying::Neither, ROOTS)
    }
    let [left, right] = *present(quick::top_two(state))?;
    let result = match operator.on_small(left, right) {
        Some(result) => result,
        None => slow(state, operator, left, right)?,
    };
    replace(state, 2, result);
    Ok(())
}

#[inline(always)]
pub fn set(state: &mut State) -> Attempt {
    let [address, value] = *present(quick::top_two(state))?;
    store(state, address, value, ROOTS)?;
    state.sp -= 2;
    Ok(())
}

#[inline(always)]
pub fn get(state: &mut State) -> Attempt {
    let address = peek(state, 0)?;
    if state.has_strict_heap {
        state.check_address(address, false)?;
    }
    let value = match state.heap.at_hand(address) {
        Some(cell) => Word(*cell),
        None => state.get_anywhere(address, 0),
    };
    replace(state, 1, value);
    Ok(())
}

#[inline(always)]
pub fn print_char(state: &mut State) -> Attempt {
    print(state, peek(state, 0)?)?;
    state.sp -= 1;
    Ok(())
}

#[inline(always)]
pub fn print_number(state: &mut State) -> Attempt {
    state.print_number(peek(state, 0)?, ROOTS)?;
    state.sp -= 1;
    Ok(())
}

/// Says whether the input was there.
#[inline(always)]
pub fn read(state: &mut State, reading: Reading) -> Attempt<bool> {
    let address = peek(state, 0)?;
    let Some(value) = take_input(state, reading)? else { return Ok(false) };
    store_input(state, address, value, ROOTS)?;
    state.sp -= 1;
    Ok(true)
}

/// Stores what was just read, unless the cell is to be left as it is.
#[inline(always)]
pub fn store_input(state: &mut State, address: Word, value: Word, roots: Roots) -> Attempt {
    if mem::take(&mut state.skips_store) { Ok(()) } else { store(state, address, value, roots) }
}

#[inline(always)]
pub fn right(state: &mut State) -> Attempt {
    state.pointer = state.pointer.saturating_add(1);
    Ok(())
}

#[inline(always)]
pub fn left(state: &mut State) -> Attempt {
    let moved = state.pointer.checked_sub(1).or_else(|| state.tape_wrap(0, 1));
    state.pointer = moved.ok_or(ErrorKind::EmptyTape)?;
    Ok(())
}

#[inline(always)]
pub fn add_to_byte(state: &mut State, amount: u8) -> Attempt {
    quick::add_to_byte(state, amount)
        .map_or_else(|| state.tape_append(state.pointer, amount, ROOTS), Ok)
}

#[inline(always)]
pub fn print_byte(state: &mut State) -> Attempt {
    print(state, small(state.tape_get(state.pointer).into()))
}

/// Says whether the input was there.
pub fn read_byte(state: &mut State) -> Attempt<bool> {
    let Some(byte) = take_input(state, Reading::Character)? else { return Ok(false) };
    if !mem::take(&mut state.skips_store) {
        state.tape_clear(state.pointer);
    }
    add_to_byte(state, byte.value() as u8).map(|()| true)
}

#[inline(always)]
pub fn peek(state: &State, depth: i64) -> Result<Word, ErrorKind> {
    present(quick::peek(state, depth))
}

/// For work that fails only if the stack is too short.
#[inline(always)]
fn present<T>(found: Option<T>) -> Result<T, ErrorKind> {
    found.ok_or(ErrorKind::StackUnderflow)
}

/// Puts one item in the place of the top `count`, which are there.
#[inline(always)]
fn replace(state: &mut State, count: i64, value: Word) {
    state.sp -= count - 1;
    state.stack[state.sp as usize - 1] = value;
}

#[inline(always)]
fn store(state: &mut State, address: Word, value: Word, roots: Roots) -> Attempt {
    if state.has_strict_heap {
        state.check_address(address, true)?;
    }
    let Some(cell) = state.heap.at_hand(address) else {
        return state.set_far(address, 0, value, roots);
    };
    *cell = value.0;
    Ok(())
}

#[inline(always)]
fn print(state: &mut State, value: Word) -> Attempt {
    if state.output.put_plain(value.index()) { Ok(()) } else { state.print_char(value) }
}

#[inline(always)]
fn take_input(state: &mut State, reading: Reading) -> Attempt<Option<Word>> {
    match (reading == Reading::Character).then(|| state.input.take_plain()).flatten() {
        Some(byte) => Ok(Some(small(byte.into()))),
        None => state.read(reading, ROOTS),
    }
}
