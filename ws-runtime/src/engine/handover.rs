//! A write by the host, which hands the run to the interpreter if it stores what
//! the compiled code has ruled out.

use alloc::vec::Vec;
use core::mem;

use super::Engine;
use crate::error::{Attempt, numbered_line};
use crate::event::Event;
use crate::integer::Word;
use crate::interpreter::Interpreter;
use crate::v2::Fallback;

impl Engine {
    /// Makes sure that what runs can be trusted with the values that the host is about to write.
    pub fn admit_incoming(&mut self) -> Attempt {
        let Some(fallback) =
            self.cpu.image.fallback.as_ref().filter(|_| self.interpreter.is_none())
        else {
            return Ok(());
        };
        let bounds = fallback.bounds.0..=fallback.bounds.1;
        let is_expected = |word: &Word| word.is_small() && bounds.contains(&word.value());
        if self.cpu.state.incoming.iter().all(is_expected) {
            Ok(())
        } else {
            self.hand_over(fallback)
        }
    }

    /// Only at a poll has compiled code let go of its copies of cells.
    pub fn reach_poll(&mut self) {
        while self.is_between_polls {
            self.ending = match self.advance(0) {
                Ok(Event::Yielded | Event::NeedsInput | Event::NeedsHost) => None,
                ending => Some(ending),
            };
        }
    }

    /// Turns the frames of compiled functions into the stack and the calls that they stand for.
    /// After a refusal the run is as it was.
    fn hand_over(&mut self, fallback: &Fallback) -> Attempt {
        let state = &mut self.cpu.state;
        let layout = |point: u32| {
            let line = numbered_line(fallback.frames, point).unwrap_or_default();
            line.split(' ').filter_map(|number| number.parse::<u32>().ok())
        };
        let (mut items, mut returns, mut frames) = (Vec::new(), Vec::new(), &state.frames[..]);
        for &point in &state.returns {
            let mut numbers = layout(point);
            let [saved, count] = [(); 2].map(|()| numbers.next().unwrap_or(0) as usize);
            items.extend_from_slice(&frames[..count]);
            returns.extend(numbers);
            frames = &frames[saved..];
        }
        // The results of a call that has just returned.
        items.extend_from_slice(&state.held);
        state.reserve_frames(returns.len().saturating_sub(state.returns.len()), 0, &[])?;
        let spare = mem::take(&mut state.returns);
        let pushed = state.push_all(&items, Some(&[]));
        state.returns = spare;
        pushed?;

        let mut interpreter = Interpreter::load(fallback.read(self.cpu.image).into(), state);
        interpreter.next = returns.pop().unwrap_or(0) as usize;
        state.returns.clear();
        state.returns.extend(returns);
        state.held.clear();
        state.budget.recycle(&mut state.frames);
        (self.interpreter, self.pending) = (Some(interpreter), None);
        Ok(())
    }
}
