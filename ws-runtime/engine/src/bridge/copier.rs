//! Copies a text or a slice out of the heap, as the result of a call or for a host.

use alloc::string::String;
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::heap::{read_row, read_text};
use super::value::Value;
use crate::budget::bytes_of;
use crate::error::{Attempt, Refusal};
use crate::integer::Word;
use crate::limits::Exceeded;
use crate::state::State;

/// Makes the copies for one call. The program chooses their lengths, so together they must fit what
/// is left of the memory limit, and each cell costs a unit of fuel.
pub struct Copier<'a> {
    state: &'a mut State,
    /// What the copies so far take.
    bytes: u64,
}

/// Why a copy was not made.
pub struct Refused(pub(super) Refusal);

impl<'a> Copier<'a> {
    pub(super) fn new(state: &'a mut State) -> Self {
        Self { state, bytes: 0 }
    }

    /// The text at an address.
    pub fn text(&mut self, address: BigInt) -> Result<String, Refused> {
        let text = self.within_limit(|state, room| read_text(state, address.clone(), room))?;
        self.pay(text.chars().count())?;
        Ok(text)
    }

    /// The values of `length` cells.
    pub fn slice<T: Value + Clone>(
        &mut self,
        address: BigInt,
        length: usize,
    ) -> Result<Vec<T>, Refused> {
        // Cells that were never set read as 0, but no honest program has more than fit its memory.
        let cells = (length as u64).saturating_mul(bytes_of::<Word>(1));
        self.state.budget.check_copy(cells).map_err(|exceeded| Refused(exceeded.into()))?;
        self.pay(length)?;
        self.within_limit(|state, room| match read_quickly(state, &address, length, room) {
            Some(copy) => Ok(copy),
            None => read_row(state, address.clone(), length, room),
        })
    }

    /// `read` is given the bytes that it may take, and says how many it did.
    fn within_limit<T>(
        &mut self,
        mut read: impl FnMut(&mut State, u64) -> Attempt<(T, u64)>,
    ) -> Result<T, Refused> {
        let earlier = self.bytes;
        let (copy, bytes) = (self.state)
            .with_room(Some(&[]), &[], |state| {
                let room = state.budget.available().checked_sub(earlier).ok_or(Exceeded::Memory)?;
                read(state, room)
            })
            .map_err(Refused)?;
        self.bytes += bytes;
        Ok(copy)
    }

    fn pay(&mut self, cells: usize) -> Result<(), Refused> {
        self.state.fuel.charge(cells as u64).map_err(|exceeded| Refused(exceeded.into()))
    }
}

/// For small values that fit their type, in cells that one vector has.
fn read_quickly<T: Value + Clone>(
    state: &mut State,
    address: &BigInt,
    length: usize,
    room: u64,
) -> Option<(Vec<T>, u64)> {
    let bytes = Some(bytes_of::<T>(length)).filter(|&bytes| bytes <= room)?;
    let cells = state.heap.row(address.try_into().ok()?, length)?;
    // No loop leaves early, so that each can work on several cells at once.
    let value = |&cell: &i64| T::from_small(Word(cell).value());
    let tags = Word(cells.iter().fold(0, |tags, cell| tags | cell));
    let misfits = cells.iter().filter(|cell| value(cell).is_none()).count();
    let zero = value(&0).filter(|_| tags.is_small() && misfits == 0)?;
    let mut values = Vec::new();
    values.try_reserve_exact(length).ok()?;
    values.extend(cells.iter().map(|cell| value(cell).unwrap_or_else(|| zero.clone())));
    Some((values, bytes))
}
