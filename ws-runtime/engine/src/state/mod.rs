//! Everything that a program computes on, and the slow path of each operation.
//!
//! Each version of the interface for generated code, and the interpreter, is a thin layer on this.

mod arithmetic;
mod cells;
mod collect;
mod host;
pub mod instructions;
mod print;
pub mod quick;
mod read;
mod stack;
mod tape;

use alloc::vec::Vec;

pub(crate) use collect::Roots;
pub(crate) use read::Reading;

use crate::budget::{Budget, exact_copy};
use crate::error::{Error, Refusal};
use crate::fuel::Fuel;
use crate::integer::{Arena, Digits, Integer, Word};
use crate::io::{Input, Output};
use crate::limits::Limits;
use crate::memory::Heap;
use crate::native_stack::NativeStack;
use ws_code::Conventions;

pub(crate) struct State {
    pub fuel: Fuel,
    pub heap: Heap,
    /// The part of the stack that is in memory. What is past `sp` is stale.
    pub stack: Vec<Word>,
    /// Negative while generated code holds more items in locals than there are.
    pub sp: i64,
    /// Where each open call goes on, outermost first, unless it is on the native stack.
    pub returns: Vec<u32>,
    /// The values that those calls have saved.
    pub frames: Vec<Word>,
    /// Large integers that calls on the native stack will need.
    pub held: Vec<Word>,
    /// The values that the host is about to write.
    pub incoming: Vec<Word>,

    /// The Hodin dialect's only memory.
    pub tape: Vec<u8>,
    /// The place on it, unless optimised code holds that.
    pub pointer: usize,
    pub arena: Arena,
    pub input: Input,
    pub output: Output,
    pub budget: Budget,
    pub limits: Limits,
    pub native_stack: NativeStack,
    /// Whether each instruction checks its address. Optimised code has checks of its own.
    pub has_strict_heap: bool,
    /// The highest address written, as far as the strict heap has been told.
    highest_written: Option<Integer>,
    conventions: Conventions,
    /// The last read met the end of the input, and is to leave its cell as it is.
    pub skips_store: bool,
    /// The run began at an export, so it may end with `ret`, and its stack is its result.
    pub is_call: bool,
}

impl State {
    pub fn new(heap: Heap, literals: &[&str], conventions: Conventions) -> Self {
        let limits = Limits::default();
        let (mut arena, mut budget) = (Arena::new(), Budget::new(limits.memory));
        for digits in literals.iter().filter_map(|text| Digits::recognize(text.as_bytes())) {
            arena.pin(digits.value(), &mut budget);
        }
        Self {
            fuel: Fuel::unlimited(),
            heap,
            stack: Vec::new(),
            sp: 0,
            returns: Vec::new(),
            frames: Vec::new(),
            held: Vec::new(),
            incoming: Vec::new(),
            tape: Vec::new(),
            pointer: 0,
            has_strict_heap: false,
            arena,
            input: Input::default(),
            output: Output::default(),
            budget,
            limits,
            native_stack: NativeStack::default(),
            highest_written: None,
            conventions,
            skips_store: false,
            is_call: false,
        }
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
        self.budget.set_limit(limits.memory);
        self.fuel.refill(limits.fuel, limits.fuel_per_call);
    }

    pub fn set_fuel(&mut self, units: u64) {
        self.set_limits(self.limits.fuel(units));
    }

    /// Gives a run or a call that starts its own share of the fuel, if that is limited.
    #[inline]
    pub fn ration_fuel(&mut self) {
        if self.limits.fuel_per_call.is_some() {
            self.fuel.refill(self.fuel.left(), self.limits.fuel_per_call);
        }
    }

    /// What is left in all, or else for this call.
    pub fn fuel_left(&self) -> Option<u64> {
        let of_call = self.limits.fuel_per_call.map(|_| self.fuel.balance().max(0) as u64);
        self.fuel.left().or(of_call)
    }

    /// Frees what belongs to one run, and opens the fast paths for the next.
    #[inline]
    pub fn reset(&mut self) {
        (self.sp, self.pointer, self.skips_store, self.is_call) = (0, 0, false, false);
        self.input.searched = 0;
        self.forget_calls();
        self.budget.recycle(&mut self.stack);
        self.budget.recycle(&mut self.tape);
        let plain_below: u32 = if self.conventions.bytes { 256 } else { 128 };
        self.input.plain_below = plain_below;
        self.output.plain_below = if self.output.direct.is_some() { 0 } else { plain_below.into() };
    }

    #[inline]
    pub fn forget_calls(&mut self) {
        self.held.clear();
        self.budget.recycle(&mut self.returns);
        self.budget.recycle(&mut self.frames);
    }

    /// An error that no single instruction caused.
    pub fn unplaced(&self, refusal: impl Into<Refusal>) -> Error {
        Error::unplaced(refusal.into().into_fault(&self.limits))
    }
}

/// A copy is charged what the original is, so both meet the memory limit at the same point.
impl Clone for State {
    fn clone(&self) -> Self {
        Self {
            fuel: self.fuel.clone(),
            heap: self.heap.clone(),
            stack: exact_copy(&self.stack),
            returns: exact_copy(&self.returns),
            frames: exact_copy(&self.frames),
            held: exact_copy(&self.held),
            incoming: exact_copy(&self.incoming),
            tape: exact_copy(&self.tape),
            arena: self.arena.clone(),
            input: self.input.clone(),
            output: self.output.clone(),
            budget: self.budget.clone(),
            highest_written: self.highest_written.clone(),
            ..*self
        }
    }
}
