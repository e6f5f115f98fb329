//! What only stored code uses. The translator no longer writes any of this, and none of it may go.
//!
//! Such code also spells out an [`Image`], and calls what today's operations are built from, such
//! as [`Cpu::poll`], [`Cpu::unwind`] and the arithmetic of a [`Word`]. So those stay public.

use super::cpu::take_last;
use super::{Compiled, Cpu, Image, Live, Point, Step, Word};
use crate::hint::likely;
use crate::integer::Integer;
use crate::program::{Form, Program};

impl Image {
    /// The public face of this image.
    pub const fn program(&'static self) -> Program {
        Program(Form::V2(Compiled::of(self)))
    }
}

impl Cpu {
    /// What stored code has for [`Self::take_breath`]. That code may hold copies of cells here, and
    /// would miss a host's write, so it goes on to its next poll.
    #[inline(always)]
    pub fn breathe(&mut self, _point: Point, _saved: impl Live) -> Step {
        Ok(())
    }

    /// Reads a cell again after a pause. Unlike [`Self::get`] it leaves no trace, so the run takes
    /// the same course as one that never paused.
    #[cold]
    #[inline(never)]
    pub fn reload(&self, address: i64) -> Word {
        self.state.heap.get(&Integer::Wide(address.into()))
    }

    /// What the call or the read that stopped has given since, or what [`Self::leave`] passed.
    #[inline]
    pub fn results<const N: usize>(&mut self) -> [Word; N] {
        take_last(&mut self.state.held)
    }

    /// Whether any of the words is large.
    #[inline(always)]
    pub fn any_large<const N: usize>(values: [Word; N]) -> bool {
        let (mut tags, mut index) = (0, 0);
        while index < N {
            tags |= values[index].0;
            index += 1;
        }
        !likely(tags & 1 == 0)
    }
}
