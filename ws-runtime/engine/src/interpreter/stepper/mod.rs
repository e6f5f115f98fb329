//! The interpreter, as a debugger or a profiler drives it.

mod host;

use alloc::collections::BinaryHeap;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::{Instruction, Interpreter, Listing, Observer, sprint};
use crate::error::{Attempt, Error};
use crate::event::Event;
use crate::limits::Limits;
use crate::memory::Heap;
use crate::state::State;

/// A run that stands before an instruction, which after [`Self::run`] is never a label. A copy goes
/// on by itself.
#[derive(Clone)]
pub struct Stepper {
    state: State,
    interpreter: Interpreter,
    steps: u64,
    has_ended: bool,
    /// The results of the call to the host that is next.
    answer: Option<Vec<BigInt>>,
}

/// Where to pause. Each is looked at after a step, so a run always makes progress.
#[derive(Clone, Copy)]
pub struct Stops<'a> {
    /// Before each instruction whose index is marked here.
    pub marked: &'a [bool],
    /// With fewer open calls than this.
    pub depth_below: usize,
    /// After this many steps in all.
    pub last_step: u64,
}

/// Why a stepper has come back.
pub enum Halt {
    /// It is at a stop, or has output to hand over.
    Paused,
    /// The next instruction reads more than has been fed.
    NeedsInput,
    /// The next instruction calls the host and has no answer, or ends a call that the host has made.
    NeedsHost,
    /// The program has ended.
    Finished,
    /// The next instruction failed, and left the stack and the cells as they were.
    Failed(Error),
}

impl Stepper {
    /// Stands before the first instruction.
    pub fn new(listing: Arc<Listing>, limits: Limits) -> Self {
        let mut state = State::new(Heap::new(0, 0), &[], listing.code.conventions);
        state.set_limits(limits);
        state.reset();
        state.heap.expect_scans(&mut state.budget);
        let interpreter = Interpreter::load(listing, &mut state);
        let mut stepper = Self { state, interpreter, steps: 0, has_ended: false, answer: None };
        stepper.pass_labels();
        stepper
    }

    /// Runs for one step at least, unless that cannot be taken.
    pub fn run(&mut self, stops: Stops) -> Halt {
        if self.has_ended {
            return Halt::Finished;
        }
        self.run_steps(stops)
            .unwrap_or_else(|refusal| Halt::Failed(self.interpreter.error(refusal, &self.state)))
    }

    fn run_steps(&mut self, stops: Stops) -> Attempt<Halt> {
        let listing = Arc::clone(&self.interpreter.listing);
        self.state.fuel.start_slice(u64::MAX)?;
        loop {
            let event = self.interpreter.step(&listing.code.instructions, &mut self.state)?;
            match event {
                Some(Event::NeedsInput) => return Ok(Halt::NeedsInput),
                Some(Event::NeedsHost) if !self.take_answer()? => return Ok(Halt::NeedsHost),
                Some(Event::Finished) if self.state.is_call => return Ok(Halt::NeedsHost),
                _ => {}
            }
            self.steps += 1;
            if event == Some(Event::Finished) {
                self.has_ended = true;
                return Ok(Halt::Finished);
            }
            self.pass_labels();
            if self.state.fuel.counter < 0
                || self.steps >= stops.last_step
                || self.depth() < stops.depth_below
                || stops.marked.get(self.index()) == Some(&true)
            {
                return Ok(Halt::Paused);
            }
        }
    }

    /// Runs at full speed until it has output or a slice is over, and does not count its steps.
    /// `deepest` follows the greatest height of the stack.
    pub fn observe(&mut self, observer: &mut impl Observer, deepest: &mut usize) -> Halt {
        self.sprint(observer, deepest)
            .unwrap_or_else(|refusal| Halt::Failed(self.interpreter.error(refusal, &self.state)))
    }

    fn sprint(&mut self, observer: &mut impl Observer, deepest: &mut usize) -> Attempt<Halt> {
        if self.take_answer()? {
            *deepest = self.height().max(*deepest);
        }
        let (listing, has_tape) = (Arc::clone(&self.interpreter.listing), self.has_tape());
        let Self { state, interpreter, .. } = self;
        state.fuel.start_slice(u64::MAX)?;
        loop {
            // No shortcut passes `deepest`, so each new record is a full step's.
            let index =
                sprint::run(&interpreter.shortcuts, interpreter.next, state, *deepest, observer);
            interpreter.next = index;
            let instruction = listing.code.instructions[index];
            let address = instruction
                .address_depth()
                .and_then(|depth| state.items().iter().nth_back(depth).copied());
            let far_address = address
                .filter(|word| !word.is_small())
                .map(|word| state.arena.integer(word).to_host());
            match interpreter.step(&listing.code.instructions, state)? {
                Some(Event::NeedsInput) => return Ok(Halt::NeedsInput),
                Some(Event::NeedsHost) => return Ok(Halt::NeedsHost),
                Some(_) if state.is_call => return Ok(Halt::NeedsHost),
                Some(_) => break,
                None => *deepest = state.items().len().max(*deepest),
            }
            match (instruction, far_address, address) {
                (Instruction::Call(_), ..) => observer.called(index + 1, interpreter.next),
                (Instruction::Return, ..) => observer.returned(index + 1, interpreter.next),
                _ if interpreter.next != index + 1 => observer.jumped(index + 1, interpreter.next),
                (_, Some(address), _) => observer.wrote_far(address),
                (_, _, Some(address)) => observer.wrote(address.value()),
                _ if has_tape && instruction.writes() => observer.wrote(state.pointer as i64),
                _ => {}
            }
            if state.fuel.counter < 0 {
                return Ok(Halt::Paused);
            }
        }
        self.has_ended = true;
        Ok(Halt::Finished)
    }

    #[inline(always)]
    fn pass_labels(&mut self) {
        while matches!(self.instruction(), Instruction::Label) {
            self.interpreter.next += 1;
        }
    }

    #[inline(always)]
    fn instruction(&self) -> Instruction {
        self.interpreter.listing.code.instructions[self.index()]
    }

    /// Adds input. Nothing at all is the end of it, for one read.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        (self.state.input.is_closed, self.state.input.may_reopen) = (bytes.is_empty(), true);
        let fed = self.state.feed(bytes, Some(&[]));
        fed.map_err(|refusal| self.interpreter.error(refusal, &self.state))
    }

    /// Hands over what has been printed since the last time, if anything.
    pub fn take_output(&mut self, receiver: impl FnOnce(&[u8])) {
        let _ = self.state.output.drain(|bytes| {
            receiver(bytes);
            Ok(())
        });
    }

    /// How many instructions have run.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether the last of them ended the program.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The index of the next instruction.
    pub fn index(&self) -> usize {
        self.interpreter.next
    }

    /// How many calls are open.
    pub fn depth(&self) -> usize {
        self.state.returns.len()
    }

    /// The index of an open call, counted from the innermost.
    pub fn open_call(&self, outward: usize) -> Option<usize> {
        self.state.returns.iter().nth_back(outward).map(|&after| after as usize - 1)
    }

    /// How many items the stack holds.
    pub fn height(&self) -> usize {
        self.state.items().len()
    }

    /// An item of the stack, counted from the top.
    pub fn item(&self, depth: usize) -> Option<BigInt> {
        let &word = self.state.items().iter().nth_back(depth)?;
        Some(self.state.arena.integer(word).to_host())
    }

    /// What a trace would show here: the top of the stack, or the cell under the pointer.
    pub fn summary(&self) -> String {
        if self.has_tape() {
            self.state.describe_tape(self.state.pointer)
        } else {
            self.state.describe_stack(self.state.sp)
        }
    }

    /// A cell of the heap, or of the Hodin dialect's tape.
    pub fn cell(&self, address: &BigInt) -> BigInt {
        if self.has_tape() {
            usize::try_from(address).map_or(0, |pointer| self.state.tape_get(pointer)).into()
        } else {
            self.state.get_for_host(address.clone())
        }
    }

    /// How many cells are not 0, and the lowest of their addresses, up to `most`.
    pub fn used_cells(&self, most: usize) -> (usize, Vec<BigInt>) {
        let tape = self.state.tape.iter().enumerate().filter(|(_, byte)| **byte != 0);
        let heap = self.state.heap.used().map(|address| address.to_host());
        let (mut count, mut lowest) = (0, BinaryHeap::new());
        for address in tape.map(|(pointer, _)| pointer.into()).chain(heap) {
            count += 1;
            if lowest.len() < most || lowest.peek() > Some(&address) {
                lowest.push(address);
            }
            if lowest.len() > most {
                lowest.pop();
            }
        }
        (count, lowest.into_sorted_vec())
    }

    /// The address that the next instruction writes.
    pub fn written_address(&self) -> Option<BigInt> {
        let instruction = self.instruction();
        match instruction.address_depth() {
            Some(depth) => self.item(depth),
            None => instruction.writes().then(|| self.state.pointer.into()),
        }
    }

    /// About what a copy takes.
    pub fn bytes(&self) -> u64 {
        self.state.budget.used()
    }

    /// The most bytes that the run may hold.
    pub fn memory_limit(&self) -> u64 {
        self.state.budget.limit()
    }

    fn has_tape(&self) -> bool {
        matches!(self.interpreter.listing.code.instructions[0], Instruction::Tape(_))
    }
}
