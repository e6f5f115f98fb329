//! Calls, safepoints, and the passing of control between a program's parts.

use super::image::OF_STATE;
use super::{Cpu, Step, Word};
use crate::ErrorKind;

/// The state that stands for the host.
pub(super) const HOST: u32 = u32::MAX;
pub(super) const STATES_PER_PART: u32 = 1000;
const SLOTS: usize = 8;

/// What a part keeps in locals, as it is handed from one part to the next.
#[derive(Clone, Copy)]
pub struct Registers {
    /// The state to run. No state is 0.
    pub pc: u32,
    /// The depth of the stack less the number of slots in use; in the Hodin dialect, the pointer.
    /// It is negative when there are more slots than items.
    pub sp: i64,
    /// The number of open calls.
    pub calls: usize,
    /// The count of fuel, which falls from what the last safepoint gave.
    pub fuel: i64,
    /// The top of the stack, deepest first. A run starts, returns and ends with one slot in use.
    pub slots: [Word; SLOTS],
}

impl Registers {
    pub(super) const STOPPED: Self =
        Self { pc: HOST, sp: -1, calls: 0, fuel: 0, slots: [Word::ZERO; SLOTS] };
}

impl Cpu {
    /// What the last part left.
    #[inline(always)]
    pub fn registers(&self) -> Registers {
        self.registers
    }

    /// Goes on at a state of another part.
    #[inline(never)]
    pub fn leave<const N: usize>(
        &mut self,
        pc: u32,
        sp: i64,
        calls: usize,
        fuel: i64,
        slots: [Word; N],
    ) -> Step {
        let registers = &mut self.registers;
        (registers.pc, registers.sp, registers.calls, registers.fuel) = (pc, sp, calls, fuel);
        registers.slots[..N].copy_from_slice(&slots);
        Ok(())
    }

    /// Ends the run, with `top` above `sp` items.
    #[inline(never)]
    pub fn exit(&mut self, sp: i64, fuel: i64, top: Word, site: u32) -> Step {
        self.poll(fuel);
        self.settle(site)?;
        self.leave(HOST, sp, 0, 0, [top])
    }

    /// Opens a call that will return to `state`, and gives the new number of open calls.
    #[inline(always)]
    pub fn call(&mut self, calls: usize, state: u32, site: u32) -> usize {
        let returns = self.state.returns.as_mut_slice();
        if calls < returns.len() {
            returns[calls] = state;
        } else {
            self.call_deeper(calls, state, site);
        }
        calls + 1
    }

    #[cold]
    #[inline(never)]
    fn call_deeper(&mut self, calls: usize, state: u32, site: u32) {
        self.attempt_or((), site, |machine| {
            machine.budget.extend_past(&mut machine.returns, calls, 0)?;
            machine.returns[calls] = state;
            Ok(())
        });
    }

    /// Closes the innermost call. Gives its return state, and the new number of open calls.
    #[inline(always)]
    pub fn ret(&mut self, calls: usize, site: u32) -> Step<(u32, usize)> {
        let (returns, innermost) = (self.state.returns.as_mut_slice(), calls.wrapping_sub(1));
        if innermost >= returns.len() {
            return self.fail(ErrorKind::ReturnWithoutCall, site).and(Err(super::Stop));
        }
        let state = returns[innermost];
        // The zero tells a trace where the open calls end, since `calls` is out of its reach.
        returns[innermost] = 0;
        Ok((state, innermost))
    }

    /// Whether to visit [`Self::safepoint`]. Every cycle in a program asks.
    #[inline(always)]
    pub fn poll(&mut self, fuel: i64) -> bool {
        self.shown_fuel = fuel;
        fuel.wrapping_add(self.state.fuel.counter) < 0
    }

    /// Enforces the limits and collects large integers. Gives the new count of fuel.
    ///
    /// Every live value must be in the heap, among the first `sp` of the stack, or in `slots`.
    #[cold]
    #[inline(never)]
    pub fn safepoint(&mut self, sp: i64, slots: &[Word], site: u32) -> Step<i64> {
        self.settle(site)?;
        self.state.sp = sp;
        if self.is_cramped() {
            // Spare capacity stays: taking it again would at once make the machine cramped.
            self.state.collect(slots, &[]);
            self.state.arena.shrink(&mut self.state.budget);
            self.settled_bytes = self.state.budget.used();
        } else if self.state.arena.collection_is_due() {
            self.state.collect(slots, &[]);
        }
        Ok(0)
    }

    /// The safepoint that all the states of a part share, just before the state `pc`.
    #[cold]
    #[inline(never)]
    pub fn safepoint_before(&mut self, pc: u32, sp: i64, slots: &[Word]) -> Step<i64> {
        self.safepoint(sp, slots, pc | OF_STATE)
    }

    /// Takes in the fuel that generated code has counted, and starts the next slice.
    fn settle(&mut self, site: u32) -> Step {
        self.state.fuel.counter += core::mem::take(&mut self.shown_fuel);
        self.attempt(site, |state| Ok(state.fuel.start_slice(u64::MAX)?))
    }
}
