//! Calls between a program and its host, in both directions.

use num_bigint::BigInt;

use super::Engine;
use crate::error::{Attempt, Error, Fault};
use crate::state::State;
use crate::v2::Import;

impl Engine {
    /// Gets ready for a call of an export.
    pub fn prepare_call(
        &mut self,
        name: &str,
        arguments: &mut dyn Iterator<Item = BigInt>,
    ) -> Result<(), Error> {
        self.rewind();
        self.cpu.is_call = true;
        let state = &mut self.cpu.state;
        let start = State::find_export(self.cpu.image.exports, name)
            .and_then(|start| state.push_arguments(arguments).map(|()| start));
        self.next = Some(start.map_err(|refusal| state.unplaced(refusal))?);
        Ok(())
    }

    /// The same by its index, and with no arguments yet. Gives its name.
    #[inline]
    pub fn start_export(&mut self, index: usize) -> &'static str {
        self.rewind();
        let (name, start) = self.cpu.image.exports[index];
        (self.cpu.is_call, self.next) = (true, Some(start));
        name
    }

    /// What the program has called, if it waits for the answer. The state holds the arguments.
    #[inline]
    pub fn awaited_import(&self) -> Option<&'static Import> {
        self.cpu.imports.get(self.request?.import as usize)
    }

    /// Has `host` answer at once.
    #[inline]
    pub fn ask_host(&mut self, host: &mut (impl FnMut(&mut Self) + ?Sized)) -> Attempt {
        host(self);
        self.awaited_import().map_or(Ok(()), |import| Err(Fault::needs_host(import.0).into()))
    }

    /// Lets the run go on with the results that the state holds, or else ends it.
    #[inline]
    pub fn settle_host_call(&mut self, answer: Attempt) {
        let uses_stack = self.request.take().is_some_and(|request| request.uses_stack);
        let state = &mut self.cpu.state;
        if let Err(refusal) =
            answer.and_then(|()| if uses_stack { state.push_held() } else { Ok(()) })
        {
            self.ending = Some(Err(self.error_here(refusal)));
        }
    }
}
