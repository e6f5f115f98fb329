//! A program together with its host, for typed calls that block.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::copier::{Copier, Refused};
use super::value::{self, Values};
use super::{Buffer, Heap, HostCall, Owner};
use crate::engine::Engine;
use crate::error::Fault;
use crate::event::Event;
use crate::state::State;
use crate::v2::Blueprint;
use crate::{CancelHandle, Error, Limits};

/// What the `Instance` of every `#[bridge]` module has besides its own functions.
///
/// Each call starts with a new stack. The heap and the fuel that is left last from one to the
/// next, also after an error or a host's panic.
pub struct Instance<H, S = Collected> {
    engine: Box<Engine>,
    buffers: Cow<'static, [Buffer]>,
    host: H,
    answer: Answer<H>,
    channel: S,
}

/// Has a host answer a call.
pub type Answer<H> = fn(&mut H, HostCall<'_>);

/// What an instance has until it is given streams: no input, and output that is collected.
#[derive(Debug)]
pub struct Collected(());

/// An instance's reader and writer.
#[derive(Debug)]
pub struct Streams<R, W>(R, W);

/// [`Collected`], or with `std`, [`Streams`] of a `BufRead` and a `Write`.
pub trait Channel: sealed::Complete {}

mod sealed {
    use super::{Answer, Engine, Error};

    pub trait Complete {
        fn complete<H>(&mut self, job: Job<H>) -> Result<(), Error>;
    }

    pub struct Job<'a, H> {
        pub(super) engine: &'a mut Engine,
        pub(super) host: &'a mut H,
        pub(super) answer: Answer<H>,
    }
}

use sealed::{Complete, Job};

impl Channel for Collected {}

impl Complete for Collected {
    #[inline]
    fn complete<H>(&mut self, job: Job<H>) -> Result<(), Error> {
        let Job { engine, host, answer } = job;
        loop {
            match engine.resume(u64::MAX)? {
                Event::Finished => return Ok(()),
                Event::NeedsInput => engine.state_mut().input.is_closed = true,
                Event::NeedsHost => HostCall::put_to(engine, |call| answer(host, call)),
                Event::Yielded => {}
            }
        }
    }
}

#[cfg(feature = "std")]
impl<R: std::io::BufRead, W: std::io::Write> Channel for Streams<R, W> {}

#[cfg(feature = "std")]
impl<R: std::io::BufRead, W: std::io::Write> Complete for Streams<R, W> {
    fn complete<H>(&mut self, job: Job<H>) -> Result<(), Error> {
        use crate::streams::{Io, Sink};
        let (Job { engine, host, answer }, Self(reader, writer)) = (job, self);
        engine.complete(&mut Io::new(reader, Sink::Writer(writer)), &mut |call| answer(host, call))
    }
}

/// An instance of a program, whose host is asked through `answer`.
pub fn instantiate<H>(blueprint: &'static Blueprint, host: H, answer: Answer<H>) -> Instance<H> {
    Instance::of(Engine::new(blueprint.compiled()), Cow::default(), host, answer)
}

/// Calls the export of this index.
#[inline]
pub fn call<H, S: Channel, R: Values>(
    instance: &mut Instance<H, S>,
    export: usize,
    arguments: impl Values,
) -> Result<R, Error> {
    call_and_copy(instance, export, arguments, |_, results| Ok(results))
}

/// The same for results with texts or slices, which `copy` makes of the items.
#[inline]
pub fn call_and_copy<H, S: Channel, Items: Values, Results>(
    instance: &mut Instance<H, S>,
    export: usize,
    arguments: impl Values,
    copy: impl FnOnce(&mut Copier, Items) -> Result<Results, Refused>,
) -> Result<Results, Error> {
    let entry = instance.engine.export(export).map_or(0, |(_, entry)| entry);
    let push = |state: &mut State| value::hold(arguments, state).and_then(|()| state.push_held());
    instance.engine.start_call(entry, push);
    let results = instance.complete().and_then(|()| {
        let (engine, state) = (&instance.engine, instance.engine.state());
        let miscount = |wanted| {
            let name = engine.export(export).unwrap_or_default().0;
            Fault::wrong_results(name, wanted, state.items().len())
        };
        let items = value::from_words(state.items(), state, miscount);
        let mut copier = Copier::new(instance.engine.state_mut());
        let results = items.and_then(|items| copy(&mut copier, items).map_err(|refused| refused.0));
        results.map_err(|refusal| instance.engine.error_at_end(refusal))
    });
    instance.engine.abandon();
    results
}

impl<H, S: Channel> Instance<H, S> {
    /// Runs the program from its first instruction.
    pub fn run(&mut self) -> Result<(), Error> {
        self.engine.start();
        self.complete()
    }

    #[inline]
    fn complete(&mut self) -> Result<(), Error> {
        let Self { engine, host, answer, channel, .. } = self;
        channel.complete(Job { engine, host, answer: *answer })
    }
}

impl<H> Instance<H> {
    pub(crate) fn of(
        engine: Engine,
        buffers: Cow<'static, [Buffer]>,
        host: H,
        answer: Answer<H>,
    ) -> Self {
        Self { engine: Box::new(engine), buffers, host, answer, channel: Collected(()) }
    }

    /// What has been printed since the last time, also before an error. Output counts toward the
    /// memory limit until it is taken.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.engine.take_output()
    }

    /// Reads and writes these from now on. Output that has not been taken goes to `writer` with
    /// that of the next call.
    pub fn streams<R, W>(mut self, reader: R, writer: W) -> Instance<H, Streams<R, W>> {
        let earlier = self.take_output();
        let Self { mut engine, buffers, host, answer, .. } = self;
        let state = engine.state_mut();
        state.output.put_back(earlier);
        state.input.is_closed = false;
        Instance { engine, buffers, host, answer, channel: Streams(reader, writer) }
    }
}

impl<H, R, W> Instance<H, Streams<R, W>> {
    /// The reader, at the first byte that the program has not asked for.
    pub fn reader_mut(&mut self) -> &mut R {
        &mut self.channel.0
    }

    /// The writer, which has been given everything that a call has printed.
    pub fn writer_mut(&mut self) -> &mut W {
        &mut self.channel.1
    }
}

impl<H, S> Instance<H, S> {
    #[inline]
    pub(super) fn buffer(&self, index: usize) -> Buffer {
        self.buffers.get(index).copied().unwrap_or_default()
    }

    /// Replaces the limits, and fills the fuel up to its new limit.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.engine.state_mut().set_limits(limits);
        self
    }

    /// The heap, to read and write.
    pub fn heap(&mut self) -> Heap<'_> {
        // The host may have panicked in the middle of a run.
        self.engine.abandon();
        Heap(Owner::Engine(&mut self.engine))
    }

    /// The host.
    pub fn host(&self) -> &H {
        &self.host
    }

    /// The host, to change.
    pub fn host_mut(&mut self) -> &mut H {
        &mut self.host
    }

    /// Gives the host back.
    pub fn into_host(self) -> H {
        self.host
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

    /// A handle that stops this instance from another thread.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.engine.state().fuel.cancel.clone()
    }
}

/// The two share nothing, not even their cancel handle.
impl<H: Clone> Clone for Instance<H> {
    fn clone(&self) -> Self {
        Self::of((*self.engine).clone(), self.buffers.clone(), self.host.clone(), self.answer)
    }
}

impl<H, S> fmt::Debug for Instance<H, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, limits) = (self.engine.file(), self.engine.state().limits);
        f.debug_struct("Instance")
            .field("file", &file)
            .field("limits", &limits)
            .finish_non_exhaustive()
    }
}
