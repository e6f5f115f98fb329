//! Calls generated functions, and keeps the frames that they leave when they stop.

use core::mem;

use ws_code::sizes::NESTING_BYTES;

use super::{Engine, Phase};
use crate::error::{Attempt, Error, Place, Refusal};
use crate::event::Event;
use crate::state::{Reading, State};
use crate::v2::{Cpu, POINTS_PER_PART, Reason};

/// The most fuel that the frames on the native stack can spend on their way back with no poll.
const MOST_OVERDRAFT: i64 = 8192;
/// Near the limit on fuel, calls nest only this far. Each frame may pay some 80 units as it returns,
/// and together they must keep within the overdraft.
const NESTING_BYTES_NEAR_LIMIT: usize = 1536;

impl Engine {
    pub(super) fn drive(&mut self) -> Result<Event, Error> {
        let marker = 0_u8;
        self.cpu.state.native_stack.0 = &raw const marker as usize;
        let is_near_limit = self.cpu.state.fuel.is_near_limit();
        let nesting = if is_near_limit { NESTING_BYTES_NEAR_LIMIT } else { NESTING_BYTES };
        let stack_floor = (&raw const marker as usize).saturating_sub(nesting);
        self.cpu.stack_floor = stack_floor;
        let parts = self.cpu.image.parts;
        loop {
            if let Phase::Reading(reading) = self.phase
                && let Some(event) = self.read(reading)?
            {
                return Ok(event);
            }
            let Some(mut point) = self.next.take().or_else(|| self.cpu.state.returns.pop()) else {
                return Ok(Event::Finished);
            };
            // A function that stopped at its start is about to pay again.
            self.cpu.state.fuel.counter += mem::take(&mut self.cpu.prepaid);

            let has_returned = loop {
                let resume = if point.is_multiple_of(POINTS_PER_PART) { 0 } else { point };
                let step = parts[(point / POINTS_PER_PART) as usize].run(&mut self.cpu, resume);
                match self.cpu.reason {
                    Reason::Leave(next) if self.cpu.unwound_points.is_empty() => point = next,
                    _ => break step.is_ok(),
                }
                self.cpu.reason = Reason::Poll;
            };
            // A frame that is too deep all by itself has had a lower floor, for this step only.
            self.cpu.stack_floor = stack_floor;
            let event = if has_returned { self.after_return() } else { self.after_stop()? };
            if let Some(event) = event {
                return Ok(event);
            }
        }
    }

    /// Does the read that the innermost frame waits for.
    fn read(&mut self, reading: Reading) -> Result<Option<Event>, Error> {
        // A long line is slow work too.
        if reading == Reading::Number && self.cpu.state.fuel.take_breath() {
            return Ok(Some(Event::Yielded));
        }
        let read = self.cpu.state.read(reading, Some(&[]));
        let Some(value) = read.map_err(|refusal| self.error_here(refusal))? else {
            return Ok(Some(Event::NeedsInput));
        };
        self.cpu.hold(&[value]);
        self.phase = Phase::Paused;
        Ok(None)
    }

    /// A long chain of short returns passes no poll, so the fuel is checked here. The first of them
    /// may have been on the native stack, unchecked. So the run fails only when it is further past
    /// its limit than those can take it, which is at the same place whatever its slices were.
    fn after_return(&self) -> Option<Event> {
        let State { fuel, returns, .. } = &self.cpu.state;
        let is_tolerated = (-MOST_OVERDRAFT..0).contains(&fuel.balance());
        (fuel.counter < 0 && !is_tolerated && !returns.is_empty()).then_some(Event::Yielded)
    }

    fn after_stop(&mut self) -> Result<Option<Event>, Error> {
        let reason = mem::replace(&mut self.cpu.reason, Reason::Poll);
        if !matches!(reason, Reason::Leave(_) | Reason::Host(_)) {
            self.cpu.state.held.clear();
        }
        // A frame that is too deep all by itself must get past its check the next time.
        if self.cpu.unwound_points.len() == 1 && self.cpu.prepaid > 0 {
            self.cpu.stack_floor = self.cpu.stack_floor.min(self.cpu.stopped_at);
        }
        let fuel = &mut self.cpu.state.fuel;
        let event = match reason {
            Reason::Poll => (fuel.counter < 0).then_some(Event::Yielded),
            Reason::Breath => fuel.take_breath().then_some(Event::Yielded),
            Reason::Input => Some(Event::NeedsInput),
            Reason::Host(_) => Some(Event::NeedsHost),
            _ => None,
        };
        match reason {
            Reason::Exit => return Ok(Some(Event::Finished)),
            Reason::Failure(refusal, site) => {
                let Cpu { state, image, unwound_points, .. } = &self.cpu;
                return Err(self.error_at(
                    refusal,
                    image.places().site(site),
                    &state.returns,
                    unwound_points,
                ));
            }
            Reason::Leave(point) => self.next = Some(point),
            Reason::Read(reading) => self.phase = Phase::Reading(reading),
            Reason::Poll | Reason::Breath | Reason::Input | Reason::Host(_) => {}
        }
        if let Err(refusal) = self.keep_frames() {
            let Cpu { state, image, unwound_points, .. } = &self.cpu;
            let (&innermost, outer) = unwound_points.split_first().unwrap_or((&0, &[]));
            return Err(self.error_at(refusal, image.point(innermost), &state.returns, outer));
        }
        if let Reason::Host(request) = reason {
            self.ask(request).map_err(|refusal| self.error_here(refusal))?;
        }
        Ok(event)
    }

    fn keep_frames(&mut self) -> Attempt {
        let Cpu { state, unwound_points, unwound_values, .. } = &mut self.cpu;
        let has_room = |used: usize, more: usize, capacity: usize| used + more <= capacity;
        if !has_room(state.returns.len(), unwound_points.len(), state.returns.capacity())
            || !has_room(state.frames.len(), unwound_values.len(), state.frames.capacity())
        {
            state.reserve_frames(unwound_points.len(), unwound_values.len(), unwound_values)?;
        }
        state.returns.extend(unwound_points.drain(..).rev());
        state.frames.extend(unwound_values.drain(..).rev());
        Ok(())
    }

    /// The open calls are `kept`, outermost first, and then `unwound`, innermost first.
    pub(super) fn error_at(
        &self,
        refusal: Refusal,
        place: Option<Place>,
        kept: &[u32],
        unwound: &[u32],
    ) -> Error {
        let (image, depth) = (self.cpu.image, kept.len() + unwound.len());
        let point =
            |index: usize| kept.get(index).copied().unwrap_or_else(|| unwound[depth - 1 - index]);
        let trace = image.places().trace(place.as_ref(), depth, |index| image.point(point(index)));
        Error::new(refusal.into_fault(&self.cpu.state.limits), place, trace)
    }
}
