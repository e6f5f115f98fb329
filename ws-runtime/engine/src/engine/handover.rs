//! A write by the host, which hands the run to the interpreter if it stores what
//! the compiled code has ruled out.

use alloc::vec::Vec;
use core::mem;

use super::{Engine, Phase};
use crate::error::{Attempt, Fault, numbered_line};
use crate::integer::Word;
use crate::interpreter::Interpreter;
use crate::state::State;
use crate::v2::Fallback;

impl Engine {
    /// Makes sure that what runs can be trusted with a value that the host is about to write.
    pub fn admit(&mut self, word: Word) -> Attempt {
        let is_expected = |&Fallback { bounds: (least, greatest), .. }| {
            word.is_small() && (least..=greatest).contains(&word.value())
        };
        match &self.cpu.image.fallback {
            Some(fallback) if self.interpreter.is_none() && !is_expected(fallback) => {
                self.hand_over(fallback, word)
            }
            _ => Ok(()),
        }
    }

    /// Turns the frames of compiled functions into the stack and the calls that they stand for.
    /// After a refusal the run is as it was.
    fn hand_over(&mut self, fallback: &Fallback, written: Word) -> Attempt {
        let listing = fallback.read(self.cpu.image)?;
        let state = &mut self.cpu.state;
        let frames = || state.returns.iter().map(|&point| Frame::at(point, fallback));
        let items = frames().map(|frame| frame.items).sum::<usize>() + state.held.len();
        let calls = frames().map(|frame| frame.next.count()).sum();
        if frames().any(|mut frame| frame.next.next().is_none()) {
            return Err(Fault::damaged_listing("").into());
        }
        // The frames may take most of the memory, so they are turned into the stack where they lie.
        state.with_room(Some(&[]), &[written], |state| {
            let height = state.items().len() + items;
            let larger = if state.stack.len() > state.frames.len() {
                &mut state.stack
            } else {
                &mut state.frames
            };
            state.budget.reserve(larger, height)?;
            Ok(state.budget.reserve(&mut state.returns, calls)?)
        })?;
        restore_stack(state, fallback);
        restore_calls(&mut state.returns, calls, fallback);

        let mut interpreter = Interpreter::load(listing.into(), state);
        interpreter.next = state.returns.pop().unwrap_or(0) as usize;
        self.interpreter = Some(interpreter);
        if let Phase::Reading(_) = self.phase {
            self.phase = Phase::Paused;
        }
        Ok(())
    }
}

/// What a saved frame stands for.
struct Frame<Next> {
    /// How many values it has, and how many of the first are the top of the stack.
    saved: usize,
    items: usize,
    /// Where each call that was inlined around it goes on, and then where it does.
    next: Next,
}

impl Frame<()> {
    fn at(point: u32, fallback: &Fallback) -> Frame<impl DoubleEndedIterator<Item = u32>> {
        let line = numbered_line(fallback.frames, point).unwrap_or_default();
        let mut numbers = line.split(' ').filter_map(|number| number.parse::<u32>().ok());
        let [saved, items] = [(); 2].map(|()| numbers.next().unwrap_or(0) as usize);
        Frame { saved, items, next: numbers }
    }
}

/// Joins the stack in memory, the items of each frame, and the results of a call that has just
/// returned. The longer of the two vectors has room for them all.
fn restore_stack(state: &mut State, fallback: &Fallback) {
    let has_longer_stack = state.stack.len() > state.frames.len();
    state.stack.truncate(state.items().len());
    let State { stack, sp, frames, returns, held, budget, .. } = state;
    let (mut start, mut kept) = (0, 0);
    for &point in &*returns {
        let Frame { saved, items, .. } = Frame::at(point, fallback);
        frames.copy_within(start..start + items, kept);
        (start, kept) = (start + saved, kept + items);
    }
    frames.truncate(kept);
    if has_longer_stack {
        stack.append(frames);
    } else {
        frames.extend_from_slice(stack);
        frames.rotate_left(kept);
        mem::swap(stack, frames);
    }
    stack.append(held);
    // Compiled code may hold values for items that are not there.
    let missing = usize::try_from(-*sp).unwrap_or(0);
    stack.drain(..missing.min(stack.len()));
    *sp = stack.len() as i64;
    budget.recycle(frames);
}

/// Replaces each point with its instructions, of which there are `count` in all.
fn restore_calls(returns: &mut Vec<u32>, count: usize, fallback: &Fallback) {
    let (points, mut end) = (returns.len(), count);
    returns.resize(count, 0);
    for index in (0..points).rev() {
        for next in Frame::at(returns[index], fallback).next.rev() {
            end -= 1;
            returns[end] = next;
        }
    }
}
