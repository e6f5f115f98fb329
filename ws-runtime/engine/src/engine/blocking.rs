//! A run on a reader and a writer, which keeps its thread until it ends.

use super::Engine;
use crate::bridge::HostCall;
use crate::error::Error;
use crate::event::Event;
use crate::streams::Io;

type Advance<'a> = dyn FnMut(&mut Engine) -> Result<Event, Error> + 'a;
type Host<'a> = dyn FnMut(HostCall<'_>) + 'a;

/// Settles with the reader whatever happens, also when the writer panics.
struct Loan<'a, 'io> {
    engine: &'a mut Engine,
    io: &'a mut Io<'io>,
}

impl Drop for Loan<'_, '_> {
    fn drop(&mut self) {
        self.io.release(self.engine.state_mut());
    }
}

impl Engine {
    /// Runs from where the engine stands to the end.
    pub fn complete(&mut self, io: &mut Io, host: &mut Host) -> Result<(), Error> {
        self.complete_by(io, &mut |engine| engine.advance(u64::MAX), host)
    }

    /// The same, with `advance` running each slice.
    pub fn complete_by(
        &mut self,
        io: &mut Io,
        advance: &mut Advance,
        host: &mut Host,
    ) -> Result<(), Error> {
        let outcome = Loan { engine: self, io }.serve(advance, host);
        self.state_mut().tidy_input(outcome.as_ref().err());
        outcome
    }
}

impl Loan<'_, '_> {
    fn serve(&mut self, advance: &mut Advance, host: &mut Host) -> Result<(), Error> {
        let Self { engine, io } = self;
        let outcome = loop {
            let event = match advance(engine) {
                Ok(event) if event != Event::Finished => event,
                ending => break ending.map(drop),
            };
            let state = engine.state_mut();
            // The host may print too.
            let must_flush = state.output.is_full() || event == Event::NeedsHost;
            let mut served = if must_flush { io.flush(state, Some(&[])) } else { Ok(()) };
            if event == Event::NeedsInput {
                served = served.and_then(|()| io.refill(state, Some(&[])));
            }
            engine.fail_unless(served);
            HostCall::put_to(engine, &mut *host);
        };
        // Unbuffered, this write would have failed before whatever else did.
        io.finish(engine.state_mut()).map_err(|refusal| engine.state().unplaced(refusal))?;
        outcome
    }
}
