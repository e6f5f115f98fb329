//! Copies a text or a slice into the cells that the program has reserved for it.
//!
//! A method first sees that each argument fits, so that it writes all of them or none.

use super::Instance;
use super::value::Value;
use crate::error::{Error, Fault};
use crate::integer::{Integer, small};
use crate::state::State;

/// Checks that a text, with its 0, fits the buffer of this index.
pub fn fit_text<H, S>(instance: &Instance<H, S>, buffer: usize, text: &str) -> Result<(), Error> {
    let buffer = instance.buffer(buffer);
    if text.contains('\0') {
        return Err(Error::unplaced(Fault::zero_in_text(buffer.0)));
    }
    fit(text.chars().count() + 1, "a text and its 0 take", buffer)
}

/// The same for a slice.
#[inline]
pub fn fit_slice<H, S, T>(
    instance: &Instance<H, S>,
    buffer: usize,
    slice: &[T],
) -> Result<(), Error> {
    fit(slice.len(), "a slice takes", instance.buffer(buffer))
}

#[inline]
fn fit(needed: usize, what: &str, (name, _, count): super::Buffer) -> Result<(), Error> {
    match needed as u64 {
        needed if needed <= count => Ok(()),
        needed => Err(Error::unplaced(Fault::too_long(what, needed, name, count))),
    }
}

/// Copies a text that fits, and gives its address.
pub fn put_text<H, S>(
    instance: &mut Instance<H, S>,
    buffer: usize,
    text: &str,
) -> Result<(i64,), Error> {
    let (_, first, _) = instance.buffer(buffer);
    put(instance, first, text.chars().chain(['\0'])).map(|()| (first,))
}

/// Copies a slice that fits, and gives its address and its length.
pub fn put_slice<H, S, T: Value + Clone>(
    instance: &mut Instance<H, S>,
    buffer: usize,
    slice: &[T],
) -> Result<(i64, usize), Error> {
    let (_, first, _) = instance.buffer(buffer);
    put(instance, first, slice.iter().cloned()).map(|()| (first, slice.len()))
}

fn put<H, S, T: Value>(
    instance: &mut Instance<H, S>,
    first: i64,
    values: impl Iterator<Item = T> + Clone,
) -> Result<(), Error> {
    let mut heap = instance.heap();
    // A program with exports rules no value out, so there is nothing to admit.
    match overwrite(heap.0.state_mut(), first, values.clone()) {
        Some(()) => Ok(()),
        None => heap.write(first, values),
    }
}

/// The quick way, for small values and cells that one vector already has. It needs no memory.
fn overwrite<T: Value>(
    state: &mut State,
    first: i64,
    values: impl Iterator<Item = T> + Clone,
) -> Option<()> {
    // Neither loop leaves early, so that each can work on several values at once.
    let numbers = values.map(|value| value.into_integer().unwrap_or(i64::MAX));
    let add =
        |(count, signs): (usize, i64), number: i64| (count + 1, signs | (number ^ (number << 1)));
    let (count, signs) = numbers.clone().fold((0, 0), add);
    // A number fits a word if its two highest bits are the same.
    let cells = state.heap.row(first, count).filter(|_| signs >= 0)?;
    for (cell, number) in cells.iter_mut().zip(numbers) {
        *cell = small(number).0;
    }
    state.note_written(Integer::Wide((first + count.checked_sub(1)? as i64).into()));
    Some(())
}
