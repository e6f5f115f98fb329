//! The machine as generated code sees it: fuel, and the ways to stop and to go on.

use alloc::vec::Vec;

use ws_code::Conventions;

use super::{Care, Compiled, Image, Import, Request, Step, Stop, Word};
use crate::error::{Attempt, ErrorKind, Refusal};
use crate::memory::Heap;
use crate::state::{Reading, State};

/// What generated code runs on.
pub struct Cpu {
    pub(crate) state: State,
    pub(crate) image: &'static Image,
    pub(crate) imports: &'static [Import],
    /// A function whose frame is below this address stops, to empty the native stack.
    pub(crate) stack_floor: usize,
    pub(crate) reason: Reason,
    /// The fuel that a function paid before it stopped at its start, and will pay again.
    pub(crate) prepaid: i64,
    /// An address just below the frame of that function.
    pub(crate) stopped_at: usize,
    /// The site of the latest `ret` or `exit` that may have ended a call from the host.
    pub(crate) ended_at: Option<u32>,
    pub(crate) care: Care,
    /// The point and the values of each frame that has stopped, all in reverse.
    pub(crate) unwound_points: Vec<u32>,
    pub(crate) unwound_values: Vec<Word>,
}

/// Why the code has stopped.
pub(crate) enum Reason {
    Poll,
    /// Between two operations on large integers.
    Breath,
    /// The driver is to do this read.
    Read(Reading),
    /// The code will try its read again.
    Input,
    /// The state holds the arguments.
    Host(Request),
    Leave(u32),
    Exit,
    Failure(Refusal, u32),
}

impl Cpu {
    pub(crate) fn new(compiled: Compiled, conventions: Conventions) -> Self {
        let image = compiled.image;
        let (origin, count) = image.fixed_cells;
        let mut state = State::new(Heap::new(origin, count), image.literals, conventions);
        state.has_strict_heap = compiled.has_strict_heap();
        Self {
            state,
            image,
            imports: compiled.imports(),
            stack_floor: 0,
            reason: Reason::Poll,
            prepaid: 0,
            stopped_at: 0,
            ended_at: None,
            care: Care::default(),
            unwound_points: Vec::new(),
            unwound_values: Vec::new(),
        }
    }

    /// Forgets the run.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.state.reset();
        self.ended_at = None;
        self.unwound_points.clear();
        self.unwound_values.clear();
        (self.reason, self.prepaid, self.care) = (Reason::Poll, 0, Care::default());
    }

    /// A copy, between two calls of generated code.
    pub(crate) fn twin(&self) -> Self {
        let (unwound_points, unwound_values) = Default::default();
        Self {
            state: self.state.clone(),
            reason: Reason::Poll,
            unwound_points,
            unwound_values,
            ..*self
        }
    }

    /// Pays for instructions.
    #[inline(always)]
    pub fn spend(&mut self, units: i64) {
        self.state.fuel.counter = self.state.fuel.counter.wrapping_sub(units);
    }

    /// Pays, and says whether to stop. Every cycle in a program asks.
    #[inline(always)]
    pub fn poll(&mut self, units: i64) -> bool {
        self.spend(units);
        self.state.fuel.counter < 0
    }

    /// Like [`Self::poll`], and also stops a function that is too deep in the native stack.
    #[inline(always)]
    pub fn enter(&mut self, units: i64) -> bool {
        self.poll(units) || self.is_too_deep()
    }

    /// A debug build, whose frames are large, does not inline this, and so counts the whole frame.
    #[inline]
    fn is_too_deep(&self) -> bool {
        let marker = core::mem::MaybeUninit::<u8>::uninit();
        (&raw const marker as usize) < self.stack_floor
    }

    /// Saves the frame of a function that is stopping, to go on at `point`.
    #[cold]
    #[inline(never)]
    pub fn unwind(&mut self, point: u32, values: &[Word]) -> Stop {
        self.unwound_points.push(point);
        self.unwound_values.extend(values.iter().rev());
        Stop
    }

    /// Takes back the values that [`Self::unwind`] saved.
    #[cold]
    #[inline(never)]
    pub fn restore<const N: usize>(&mut self) -> [Word; N] {
        take_last(&mut self.state.frames)
    }

    /// Goes on at a point of another part of this function.
    #[inline]
    pub fn leave(&mut self, point: u32, values: &[Word]) -> Stop {
        self.state.held.clear();
        self.state.held.extend_from_slice(values);
        self.reason = Reason::Leave(point);
        Stop
    }

    /// Keeps values alive during a call.
    #[inline(never)]
    pub fn hold(&mut self, values: &[Word]) {
        self.state.held.extend_from_slice(values);
    }

    /// Ends the last [`Self::hold`], which was of `count` values.
    #[cold]
    #[inline(never)]
    pub fn release(&mut self, count: usize) {
        self.state.held.truncate(self.state.held.len().saturating_sub(count));
    }

    /// Says where a call from the host ends, if it ends now.
    #[inline(always)]
    pub fn may_end_at(&mut self, site: u32) {
        self.ended_at = Some(site);
    }

    /// Ends the run.
    #[cold]
    #[inline(never)]
    pub fn exit(&mut self) -> Stop {
        self.reason = Reason::Exit;
        Stop
    }

    /// Ends the run with an error that needs no details.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, kind: ErrorKind, site: u32) -> Stop {
        self.refuse(kind.into(), site)
    }

    #[inline(always)]
    pub(super) fn blame<T>(&mut self, attempt: Attempt<T>, site: u32) -> Step<T> {
        attempt.map_err(|refusal| self.refuse(refusal, site))
    }

    #[cold]
    #[inline(never)]
    fn refuse(&mut self, refusal: Refusal, site: u32) -> Stop {
        self.reason = Reason::Failure(refusal, site);
        Stop
    }
}

#[inline]
pub(super) fn take_last<const N: usize>(words: &mut Vec<Word>) -> [Word; N] {
    let last = words.last_chunk().copied().unwrap_or([Word::ZERO; N]);
    words.truncate(words.len().saturating_sub(N));
    last
}
