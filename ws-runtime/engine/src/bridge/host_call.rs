//! A call from a program to its host.

use alloc::boxed::Box;
use core::fmt;

use super::copier::{Copier, Refused};
use super::value::{self, Values};
use super::{Heap, Owner};
use crate::engine::Engine;
use crate::error::{Attempt, Error, Fault};
use crate::v2::Import;

/// A host's own error. It becomes the `source()` of the run's [`Error`].
pub type HostError = Box<dyn core::error::Error + Send + Sync>;

/// A call that waits for its answer. If this is dropped, the call goes on waiting.
///
/// A failure or an answer that does not fit is the error of the next
/// [`Run::resume`](crate::Run::resume).
///
/// ```
/// # use ws_macro::whitespace;
/// use ws_runtime::Status;
///
/// let program = whitespace!("push 6 call roll pnum exit", syntax = "asm", imports = [("roll", 1, 1)]);
/// let mut run = program.start();
/// assert_eq!(run.resume(1000)?, Status::NeedsHost);
///
/// let call = run.host_call().unwrap();
/// assert_eq!((call.name(), call.arguments::<u32>()?), ("roll", 6));
/// call.answer(4);
/// assert_eq!(run.resume(1000)?, Status::Finished);
/// assert_eq!(run.take_output(), b"4");
/// # Ok::<(), ws_runtime::Error>(())
/// ```
pub struct HostCall<'a> {
    engine: &'a mut Engine,
    import: Import,
}

impl<'a> HostCall<'a> {
    #[inline]
    pub(crate) fn of(engine: &'a mut Engine) -> Option<Self> {
        Some(Self { import: engine.awaited_import()?, engine })
    }

    /// Has `host` answer at once the call that an engine waits at, if any.
    #[inline]
    pub(crate) fn put_to(engine: &mut Engine, host: impl FnOnce(HostCall<'_>)) {
        if let Some(call) = HostCall::of(engine) {
            host(call);
        }
        if let Some((name, ..)) = engine.awaited_import() {
            engine.fail_unless(Err(Fault::needs_host(name).into()));
        }
    }

    /// The name of the import, as it was declared.
    #[inline]
    pub fn name(&self) -> &'static str {
        self.import.0
    }

    /// The items that the program has passed.
    pub fn arguments<T: Values>(&self) -> Result<T, Error> {
        self.take_arguments().map_err(|refusal| self.engine.error_here(refusal))
    }

    /// The program's heap, to read what an argument points to, or to write there.
    pub fn heap(&mut self) -> Heap<'_> {
        Heap(Owner::Engine(self.engine))
    }

    /// Gives the program its results.
    #[inline]
    pub fn answer(self, results: impl Values) {
        let ((name, _, wanted), state) = (self.import, self.engine.state_mut());
        let held = value::hold(results, state).and_then(|()| match state.held.len() {
            given if given == wanted => Ok(()),
            given => Err(Fault::wrong_answer(name, wanted, given).into()),
        });
        self.engine.settle_host_call(held);
    }

    /// Ends the run with [`ErrorKind::Host`](crate::ErrorKind::Host).
    pub fn fail(self, error: impl Into<HostError>) {
        self.engine.settle_host_call(Err(Fault::of_host(self.import.0, error.into()).into()));
    }

    /// Answers or fails with what a function makes of the arguments.
    #[inline]
    pub fn answer_with<A: Values, R: Values>(self, host: impl FnOnce(A) -> Result<R, HostError>) {
        let outcome = self.take_arguments().map(host);
        self.settle(outcome);
    }

    #[inline]
    fn settle(self, outcome: Attempt<Result<impl Values, HostError>>) {
        match outcome {
            Ok(Ok(results)) => self.answer(results),
            Ok(Err(error)) => self.fail(error),
            Err(refusal) => self.engine.settle_host_call(Err(refusal)),
        }
    }

    #[inline]
    fn take_arguments<T: Values>(&self) -> Attempt<T> {
        let ((name, given, _), state) = (self.import, self.engine.state());
        value::from_words(&state.held, state, |wanted| Fault::wrong_arguments(name, wanted, given))
    }
}

/// Answers with a function that takes the heap, or texts and slices, which `copy` makes of the items.
pub fn copy_and_answer<Items: Values, Arguments, Results: Values>(
    mut call: HostCall<'_>,
    copy: impl FnOnce(&mut Copier, Items) -> Result<Arguments, Refused>,
    host: impl FnOnce(Heap<'_>, Arguments) -> Result<Results, HostError>,
) {
    let arguments = call.take_arguments().and_then(|items| {
        copy(&mut Copier::new(call.engine.state_mut()), items).map_err(|refused| refused.0)
    });
    let outcome = arguments.map(|arguments| host(call.heap(), arguments));
    call.settle(outcome);
}

impl fmt::Debug for HostCall<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("HostCall").field(&self.name()).finish()
    }
}
