//! A run that pauses, for a host that cannot give up its thread.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use crate::bridge::Owner;
use crate::engine::Engine;
use crate::event::Event;
use crate::{BigInt, CancelHandle, Error, ErrorKind, Heap, HostCall, Limits};

/// One run of a program, which does some work each time that it is resumed.
///
/// It owns no reader and no writer: input is fed to it, and output is taken from it. Pausing never
/// changes what it prints or where it fails. A clone goes on by itself: the two share nothing, not
/// even their cancel handle.
///
/// ```
/// # use ws_macro::whitespace;
/// use ws_runtime::{Program, Status};
///
/// static ECHO: Program = whitespace!("push 0 \n inum \n push 0 \n get \n pnum \n exit", syntax = "asm");
///
/// let mut run = ECHO.start();
/// run.feed(b"4");
/// assert_eq!(run.resume(100_000)?, Status::NeedsInput);
/// run.feed(b"2\n");
/// assert_eq!(run.resume(100_000)?, Status::Finished);
/// assert_eq!(run.take_output(), b"42");
/// # Ok::<(), ws_runtime::Error>(())
/// ```
pub struct Run {
    engine: Box<Engine>,
    /// Input did not fit between two calls, which is an error of the next.
    refused_input: Option<Error>,
}

/// Why [`Run::resume`] has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It has done its slice of work, or has filled its output buffer.
    Paused,
    /// It can go on only after [`Run::feed`] or [`Run::close_input`].
    NeedsInput,
    /// It has ended.
    Finished,
    /// It can go on only after [`Run::host_call`] has been answered.
    NeedsHost,
}

impl Run {
    pub(crate) fn new(engine: Engine) -> Self {
        let mut engine = Box::new(engine);
        engine.start();
        Self { engine, refused_input: None }
    }

    #[cfg(feature = "std")]
    pub(crate) fn failed(mut self, error: Error) -> Self {
        self.engine.fail(error);
        self
    }

    /// Replaces the limits, and fills the fuel up to its new limit.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.engine.state_mut().set_limits(limits);
        self
    }

    /// Starts over at an exported label, with only `arguments` on the stack, the first at the
    /// bottom. The heap, the fuel, and input and output that wait stay as they are.
    ///
    /// An unknown name is an error of the next [`Self::resume`]. [`Self::results`] gives the stack.
    #[must_use]
    pub fn call(
        mut self,
        name: &str,
        arguments: impl IntoIterator<Item = impl Into<BigInt>>,
    ) -> Self {
        self.begin(name, arguments);
        self
    }

    /// The same as [`Self::call`], for a run that stays where it is.
    pub fn begin(&mut self, name: &str, arguments: impl IntoIterator<Item = impl Into<BigInt>>) {
        if self.engine.failure().map(Error::kind) == Some(ErrorKind::Unsupported) {
            return;
        }
        match self.refused_input.take() {
            Some(error) => self.engine.fail(error),
            None => self.engine.begin(name, &mut arguments.into_iter().map(Into::into)),
        }
    }

    /// The call that the program has made, after [`Status::NeedsHost`]. It can be answered at any
    /// later time.
    pub fn host_call(&mut self) -> Option<HostCall<'_>> {
        HostCall::of(&mut self.engine)
    }

    /// Does about `fuel` units of work, and always some. It comes back sooner when it needs
    /// input or its host, has a buffer of output, ends or fails.
    ///
    /// After the end it gives [`Status::Finished`] again, and after an error that error.
    pub fn resume(&mut self, fuel: u64) -> Result<Status, Error> {
        Ok(match self.engine.resume(fuel)? {
            Event::Yielded => Status::Paused,
            Event::NeedsInput => Status::NeedsInput,
            Event::NeedsHost => Status::NeedsHost,
            Event::Finished => Status::Finished,
        })
    }

    /// Adds input. It may be split anywhere, also inside a character or a number.
    ///
    /// It counts toward the memory limit until it is read. Past that limit, the next
    /// [`Self::resume`] fails. After the end of a run it waits for the next call. After
    /// [`Self::close_input`] it is ignored.
    pub fn feed(&mut self, bytes: &[u8]) {
        let state = self.engine.state_mut();
        if state.input.is_closed || self.refused_input.is_some() {
            return;
        }
        let fed = state.feed(bytes, Some(&[]));
        if self.engine.has_ended() {
            self.refused_input = fed.err().map(|refusal| self.engine.error_here(refusal));
        } else {
            self.engine.fail_unless(fed);
        }
    }

    /// Says that no more input will come.
    pub fn close_input(&mut self) {
        self.engine.state_mut().input.is_closed = true;
    }

    /// What has been printed since the last time, also before an error. Output counts toward the
    /// memory limit until it is taken.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.engine.take_output()
    }

    /// The stack, bottom first, that a [`Self::call`] has finished with. Until then it is empty.
    pub fn results(&mut self) -> Result<Vec<BigInt>, Error> {
        self.engine.results()
    }

    /// Reads a cell of the heap. One that was never set holds 0.
    pub fn get(&self, address: impl Into<BigInt>) -> BigInt {
        self.engine.state().get_for_host(address.into())
    }

    /// Writes a cell of the heap, within the limits on memory and on the size of an integer.
    /// A paused program sees the new value when it goes on.
    pub fn set(
        &mut self,
        address: impl Into<BigInt>,
        value: impl Into<BigInt>,
    ) -> Result<(), Error> {
        self.heap().write(address, [value.into()])
    }

    /// The heap, for slices and texts. A write is seen as that of [`Self::set`] is.
    pub fn heap(&mut self) -> Heap<'_> {
        Heap(Owner::Engine(&mut self.engine))
    }

    /// The fuel that is left, if it is limited: in all, or else for the latest call.
    pub fn fuel(&self) -> Option<u64> {
        self.engine.state().fuel_left()
    }

    /// Limits the fuel to `units` from now on, whatever was left.
    pub fn set_fuel(&mut self, units: u64) {
        self.engine.state_mut().set_fuel(units);
    }

    /// The most bytes that have counted toward the memory limit at one time.
    pub fn peak_memory(&self) -> u64 {
        self.engine.state().budget.peak()
    }

    /// A handle that stops this run from another thread.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.engine.state().fuel.cancel.clone()
    }
}

impl Clone for Run {
    fn clone(&self) -> Self {
        let refused_input = self.refused_input.as_ref().map(Error::repeated);
        Self { engine: self.engine.clone(), refused_input }
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, limits) = (self.engine.file(), self.engine.state().limits);
        f.debug_struct("Run").field("file", &file).field("limits", &limits).finish_non_exhaustive()
    }
}
