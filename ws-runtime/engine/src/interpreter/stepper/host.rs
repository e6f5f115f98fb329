//! What a tool needs in order to stand in for a program's host.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::{Instruction, Stepper};
use crate::bridge::{Heap, Owner};
use crate::budget::bytes_of;
use crate::error::{Attempt, Error, ErrorKind, Fault, Refusal};
use crate::integer::Word;
use crate::limits::Exceeded;

impl Stepper {
    /// Stands at the label with this index, as a call from the host. The heap stays as it is.
    pub fn start_call(&mut self, label: usize, arguments: Vec<BigInt>) -> Result<(), Error> {
        self.state.reset();
        let pushed =
            arguments.into_iter().try_for_each(|argument| self.state.push_argument(argument));
        pushed.map_err(|refusal| self.state.unplaced(refusal))?;
        (self.state.is_call, self.has_ended, self.interpreter.next) = (true, false, label);
        self.pass_labels();
        Ok(())
    }

    /// Takes the step that ends such a call, once its results have been read.
    pub fn end_call(&mut self) {
        self.steps += 1;
        self.has_ended = true;
    }

    /// The index of the import that the next instruction calls, if it calls one.
    pub fn awaited_import(&self) -> Option<usize> {
        let Instruction::CallHost { import, .. } = self.instruction() else { return None };
        Some(import as usize)
    }

    /// Gives that call its results, for the next step. Each cell that the host has read costs fuel.
    pub fn answer(&mut self, results: Vec<BigInt>, cells_read: u64) {
        self.state.fuel.spend(cells_read);
        self.answer = Some(results);
    }

    /// Refuses to let a host read more cells than the limits would.
    pub fn afford(&self, cells: usize) -> Result<(), Error> {
        let bytes = (cells as u64).saturating_mul(bytes_of::<Word>(1));
        self.state.budget.check_copy(bytes).map_err(|exceeded| self.placed(exceeded))?;
        match self.state.fuel.left() {
            Some(left) if left < cells as u64 => Err(self.placed(Exceeded::Fuel)),
            _ => Ok(()),
        }
    }

    /// Takes the step of a call to the host, and says so, if it has its answer.
    pub(super) fn take_answer(&mut self) -> Attempt<bool> {
        let Some(results) = self.answer.take() else { return Ok(false) };
        self.interpreter.take_arguments(&mut self.state)?;
        self.state.held.clear();
        results.into_iter().try_for_each(|result| self.state.push_argument(result))?;
        self.interpreter.next += 1;
        Ok(true)
    }

    /// The heap, to read and write.
    pub fn heap(&mut self) -> Heap<'_> {
        Heap(Owner::State(&mut self.state))
    }

    /// An error at the next instruction, in the words of its kind.
    pub fn error(&self, kind: ErrorKind) -> Error {
        self.placed(kind)
    }

    /// The same in other words.
    pub fn error_saying(&self, kind: ErrorKind, message: String) -> Error {
        self.placed(Fault { kind, message, value: None, cause: None })
    }

    /// The error for an integer that does not fit the type that the host has declared.
    pub fn misfit(&self, value: &BigInt, type_name: &str) -> Error {
        let bits = value.bits();
        let shown = if bits > 200 {
            alloc::format!("an integer of {bits} bits")
        } else {
            value.to_string()
        };
        self.placed(Fault::out_of_range(shown, type_name))
    }

    /// The error for a call that leaves another number of items than the host has declared.
    pub fn miscount(&self, export: &str, declared: usize) -> Error {
        self.placed(Fault::wrong_results(export, declared, self.height()))
    }

    fn placed(&self, refusal: impl Into<Refusal>) -> Error {
        self.interpreter.error(refusal.into(), &self.state)
    }
}
