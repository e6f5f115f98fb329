//! A program together with its host, for typed calls that block.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::value::{self, Values};
use super::{Heap, HostCall, Owner};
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
    host: H,
    answer: fn(&mut H, HostCall<'_>),
    channel: S,
}

/// What an instance has until it is given streams: no input, and output that is collected.
#[derive(Debug)]
pub struct Collected(());

/// An instance's reader and writer.
#[derive(Debug)]
pub struct Streams<R, W>(R, W);

/// [`Collected`], or with `std`, [`Streams`] of a `BufRead` and a `Write`.
pub trait Channel: sealed::Complete {}

mod sealed {
    use super::{Engine, Error, HostCall};

    pub trait Complete {
        fn complete<H>(&mut self, job: Job<H>) -> Result<(), Error>;
    }

    pub struct Job<'a, H> {
        pub(super) engine: &'a mut Engine,
        pub(super) host: &'a mut H,
        pub(super) answer: fn(&mut H, HostCall<'_>),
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
pub fn instantiate<H>(
    blueprint: &'static Blueprint,
    host: H,
    answer: fn(&mut H, HostCall<'_>),
) -> Instance<H> {
    let engine = Box::new(Engine::new(blueprint.compiled()));
    Instance { engine, host, answer, channel: Collected(()) }
}

/// Calls the export of this index.
#[inline]
pub fn call<H, S: Channel, R: Values>(
    instance: &mut Instance<H, S>,
    export: usize,
    arguments: impl Values,
) -> Result<R, Error> {
    let entry = instance.engine.export(export).map_or(0, |(_, entry)| entry);
    let push = |state: &mut State| value::hold(arguments, state).and_then(|()| state.push_held());
    instance.engine.start_call(entry, push);
    let results = instance.complete().and_then(|()| {
        let (engine, state) = (&instance.engine, instance.engine.state());
        let miscount = |wanted| {
            let name = engine.export(export).unwrap_or_default().0;
            Fault::wrong_results(name, wanted, state.items().len())
        };
        value::from_words(state.items(), state, miscount).map_err(|refusal| state.unplaced(refusal))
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
        let Self { engine, host, answer, channel } = self;
        channel.complete(Job { engine, host, answer: *answer })
    }
}

impl<H> Instance<H> {
    /// What has been printed since the last time, also before an error. Output counts toward the
    /// memory limit until it is taken.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.engine.take_output()
    }

    /// Reads and writes these from now on. Output that has not been taken goes to `writer` with
    /// that of the next call.
    pub fn streams<R, W>(mut self, reader: R, writer: W) -> Instance<H, Streams<R, W>> {
        let earlier = self.take_output();
        let Self { mut engine, host, answer, .. } = self;
        let state = engine.state_mut();
        state.output.put_back(earlier);
        state.input.is_closed = false;
        Instance { engine, host, answer, channel: Streams(reader, writer) }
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

    /// The fuel that is left, if it is limited.
    pub fn fuel(&self) -> Option<u64> {
        self.engine.state().fuel.left()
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

impl<H, S> fmt::Debug for Instance<H, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, limits) = (self.engine.file(), self.engine.state().limits);
        f.debug_struct("Instance")
            .field("file", &file)
            .field("limits", &limits)
            .finish_non_exhaustive()
    }
}
