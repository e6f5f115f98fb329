//! The usual case of an instruction on the stack in memory, in so little code that it can stand
//! inline. Each gives `None`, and changes nothing, if the [whole instruction](super::instructions)
//! is needed.

use super::State;
use crate::integer::{Operator, Word};

#[inline(always)]
pub fn push(state: &mut State, value: Word) -> Option<()> {
    let height = state.sp;
    *state.stack.get_mut(height as usize)? = value;
    state.sp = height + 1;
    Some(())
}

#[inline(always)]
pub fn peek(state: &State, depth: i64) -> Option<Word> {
    state.stack.get((state.sp - 1 - depth) as usize).copied()
}

#[inline(always)]
pub fn copy(state: &mut State, depth: i64) -> Option<()> {
    push(state, peek(state, depth)?)
}

#[inline(always)]
pub fn swap(state: &mut State) -> Option<()> {
    let [below, top] = top_two(state)?;
    core::mem::swap(below, top);
    Some(())
}

#[inline(always)]
pub fn pop(state: &mut State) -> Option<Word> {
    let value = peek(state, 0)?;
    state.sp -= 1;
    Some(value)
}

#[inline(always)]
pub fn slide(state: &mut State, count: i64) -> Option<()> {
    let (kept, height) = (peek(state, 0)?, (state.sp - count).max(1));
    *state.stack.get_mut(height as usize - 1)? = kept;
    state.sp = height;
    Some(())
}

#[inline(always)]
pub fn compute(state: &mut State, operator: Operator) -> Option<()> {
    let height = state.sp;
    let [left, right] = top_two(state)?;
    *left = operator.on_small(*left, *right)?;
    state.sp = height - 1;
    Some(())
}

#[inline(always)]
pub fn get(state: &mut State) -> Option<()> {
    let top = state.stack.get_mut((state.sp - 1) as usize).filter(|_| !state.has_strict_heap)?;
    *top = Word(*state.heap.near(*top)?);
    Some(())
}

#[inline(always)]
pub fn set(state: &mut State) -> Option<()> {
    let (height, is_strict) = (state.sp, state.has_strict_heap);
    let [address, value] = *top_two(state).filter(|_| !is_strict)?;
    *state.heap.near(address)? = value.0;
    state.sp = height - 2;
    Some(())
}

/// Opens a call that goes on at `point`.
#[inline(always)]
pub fn call(state: &mut State, point: u32) -> Option<()> {
    (state.returns.len() < state.returns.capacity()).then(|| state.returns.push(point))
}

#[inline(always)]
pub fn add_to_byte(state: &mut State, amount: u8) -> Option<()> {
    state.tape_add(state.pointer, amount).then_some(())
}

#[inline(always)]
pub fn top_two(state: &mut State) -> Option<&mut [Word; 2]> {
    state.stack.get_mut(..state.sp as usize)?.last_chunk_mut()
}
