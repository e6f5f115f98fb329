//! A run on a reader and a writer, which keeps its thread until it ends.

use super::Engine;
use crate::error::Error;
use crate::event::Event;
use crate::streams::Io;

type Advance<'a> = dyn FnMut(&mut Engine) -> Result<Event, Error> + 'a;
type Host<'a> = dyn FnMut(&mut Engine) + 'a;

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
    pub fn complete(&mut self, io: &mut Io) -> Result<(), Error> {
        self.complete_with_host(io, &mut |_| {})
    }

    pub fn complete_with_host(&mut self, io: &mut Io, host: &mut Host) -> Result<(), Error> {
        self.complete_by(io, &mut |engine| engine.advance(u64::MAX), host)
    }

    /// The same, with `advance` running each slice.
    pub fn complete_by(
        &mut self,
        io: &mut Io,
        advance: &mut Advance,
        host: &mut Host,
    ) -> Result<(), Error> {
        let Loan { engine, io } = &mut Loan { engine: self, io };
        let outcome = engine.serve(io, advance, host);
        // Unbuffered, this write would have failed before whatever else did.
        io.finish(engine.state_mut()).map_err(|refusal| engine.state().unplaced(refusal))?;
        outcome
    }

    fn serve(&mut self, io: &mut Io, advance: &mut Advance, host: &mut Host) -> Result<(), Error> {
        loop {
            let event = advance(self)?;
            let state = self.state_mut();
            let mut served =
                if state.output.is_full() { io.flush(state, Some(&[])) } else { Ok(()) };
            match event {
                Event::Finished => return served.map_err(|refusal| state.unplaced(refusal)),
                Event::NeedsInput => served = served.and_then(|()| io.refill(state, Some(&[]))),
                // The host may print too.
                Event::NeedsHost => {
                    served = served.and_then(|()| io.flush(state, Some(&[])));
                    served = served.and_then(|()| self.ask_host(host));
                }
                Event::Yielded => {}
            }
            served.map_err(|refusal| self.error_here(refusal))?;
        }
    }
}
