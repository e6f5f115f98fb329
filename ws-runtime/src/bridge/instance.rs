//! A program together with its host, for typed calls that block.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::{fmt, mem};

use super::value::{self, Values};
use super::{Heap, HostCall, Owner};
use crate::engine::Engine;
use crate::error::{Fault, Refusal};
use crate::event::Event;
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
pub struct Collected(Vec<u8>);

/// An instance's reader and writer.
#[derive(Debug)]
pub struct Streams<R, W>(R, W);

/// [`Collected`], or with `std`, [`Streams`] of a `BufRead` and a `Write`.
pub trait Channel: sealed::Complete {}

mod sealed {
    use super::{Engine, Error, HostCall};

    pub trait Complete {
        fn complete(&mut self, job: Job<impl FnMut(HostCall<'_>)>) -> Result<(), Error>;
    }

    pub struct Job<'a, Host> {
        pub(super) engine: &'a mut Engine,
        pub(super) host: Host,
    }
}

use sealed::{Complete, Job};

/// Hands the call that an engine waits at to `host`.
#[inline]
fn asking(host: &mut impl FnMut(HostCall<'_>)) -> impl FnMut(&mut Engine) {
    |engine| HostCall::of(engine).into_iter().for_each(&mut *host)
}

impl Channel for Collected {}

impl Complete for Collected {
    #[inline]
    fn complete(&mut self, job: Job<impl FnMut(HostCall<'_>)>) -> Result<(), Error> {
        let Job { engine, mut host } = job;
        // The last output of a call may pass the limit. Many short calls must not add to that.
        let state = engine.state();
        if !self.0.is_empty() && state.budget.used() > state.budget.limit() {
            state.budget.check(1).map_err(|exceeded| state.unplaced(Refusal::from(exceeded)))?;
        }
        let outcome = loop {
            let served = match engine.advance(u64::MAX) {
                Ok(Event::NeedsHost) => engine.ask_host(&mut asking(&mut host)),
                Ok(Event::Yielded | Event::NeedsInput) => {
                    let state = engine.state_mut();
                    state.input.is_closed = true;
                    state.collect_output(&mut self.0, Some(&[]))
                }
                ending => break ending.map(drop),
            };
            if let Err(refusal) = served {
                break Err(engine.error_here(refusal));
            }
        };
        let state = engine.state_mut();
        let kept = state.output.finish_into(&mut self.0, &mut state.budget);
        kept.map_err(|refusal| state.unplaced(refusal)).and(outcome)
    }
}

#[cfg(feature = "std")]
impl<R: std::io::BufRead, W: std::io::Write> Channel for Streams<R, W> {}

#[cfg(feature = "std")]
impl<R: std::io::BufRead, W: std::io::Write> Complete for Streams<R, W> {
    fn complete(&mut self, job: Job<impl FnMut(HostCall<'_>)>) -> Result<(), Error> {
        use crate::streams::{Io, Sink};
        let (Job { engine, mut host }, Self(reader, writer)) = (job, self);
        engine
            .complete_with_host(&mut Io::new(reader, Sink::Writer(writer)), &mut asking(&mut host))
    }
}

/// An instance of a program, whose host is asked through `answer`.
pub fn instantiate<H>(
    blueprint: &'static Blueprint,
    host: H,
    answer: fn(&mut H, HostCall<'_>),
) -> Instance<H> {
    let engine = Box::new(Engine::new(blueprint.compiled()));
    Instance { engine, host, answer, channel: Collected(Vec::new()) }
}

/// Calls the export of this index.
#[inline]
pub fn call<H, S: Channel, R: Values>(
    instance: &mut Instance<H, S>,
    export: usize,
    arguments: impl Values,
) -> Result<R, Error> {
    let name = instance.engine.start_export(export);
    let state = instance.engine.state_mut();
    let pushed = value::hold(arguments, state).and_then(|()| state.push_held());
    let outcome = pushed.map_err(|refusal| state.unplaced(refusal)).and_then(|()| {
        instance.complete()?;
        let state = instance.engine.state();
        let miscount = |wanted| Fault::wrong_results(name, wanted, state.items().len());
        value::from_words(state.items(), state, miscount).map_err(|refusal| state.unplaced(refusal))
    });
    instance.tidy(outcome)
}

impl<H, S: Channel> Instance<H, S> {
    /// Runs the program from its first instruction.
    pub fn run(&mut self) -> Result<(), Error> {
        self.engine.rewind();
        let outcome = self.complete();
        self.tidy(outcome)
    }

    #[inline]
    fn complete(&mut self) -> Result<(), Error> {
        let Self { engine, host, answer, channel } = self;
        channel.complete(Job { engine, host: |call: HostCall<'_>| answer(host, call) })
    }

    #[inline]
    fn tidy<T>(&mut self, outcome: Result<T, Error>) -> Result<T, Error> {
        self.engine.state_mut().tidy(outcome.as_ref().err().map(Error::kind));
        outcome
    }
}

impl<H> Instance<H> {
    /// What has been printed since the last time, also before an error. Output counts toward the
    /// memory limit until it is taken.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.engine.state_mut().budget.release(self.channel.0.capacity() as u64);
        mem::take(&mut self.channel.0)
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
        self.engine.rewind();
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
