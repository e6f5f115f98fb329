//! Takes shortcuts for as long as it can, with the run's counters in registers.
//!
//! A shortcut does just what its instructions would, for the same fuel, or else nothing at all. So
//! it leaves every error, large integer and allocation to a full step.

use super::observer::Observer;
use alloc::vec::Vec;

use super::shortcut::{LONGEST, Shortcut};
use crate::integer::{Operator, Word, small};
use crate::io::Output;
use crate::memory::Heap;
use crate::state::State;

struct Sprint<'a, O> {
    observer: &'a mut O,
    stack: &'a mut [Word],
    height: usize,
    next: usize,
    fuel: i64,
    heap: &'a mut Heap,
    returns: &'a mut Vec<u32>,
    output: &'a mut Output,
}

/// Starts at the index `next`, and gives the index that needs a full step. The slice has not ended,
/// and the stack has not grown past `most_items`.
#[inline(never)]
pub(super) fn run(
    shortcuts: &[Shortcut],
    next: usize,
    state: &mut State,
    most_items: usize,
    observer: &mut impl Observer,
) -> usize {
    let State { stack, sp, fuel, heap, returns, output, .. } = state;
    let room = stack.len().min(most_items);
    let stack = &mut stack[..room];
    let mut sprint = Sprint {
        observer,
        stack,
        height: *sp as usize,
        next,
        fuel: fuel.counter,
        heap,
        returns,
        output,
    };
    while sprint.fuel >= LONGEST
        && let Some(shortcut) = shortcuts.get(sprint.next)
        && sprint.take(shortcut).is_some()
    {}
    (*sp, fuel.counter) = (sprint.height as i64, sprint.fuel);
    sprint.next
}

impl<O: Observer> Sprint<'_, O> {
    /// Changes nothing if it gives `None`.
    #[inline(always)]
    fn take(&mut self, shortcut: &Shortcut) -> Option<()> {
        match *shortcut {
            Shortcut::None => None,
            Shortcut::Label => self.pass(1),
            Shortcut::Push(value) => self.push(value, 1),
            Shortcut::PushTwo(first, second) => {
                self.push_two([first, second].map(|value| small(value.into())), 2)
            }
            Shortcut::CopyTwo(first, second) => {
                self.push_two([self.item(first)?, self.item(second)?], 2)
            }
            Shortcut::Copy(depth) => self.push(self.item(depth)?, 1),
            Shortcut::Swap => {
                let [below, top] = self.top_two()?;
                (self.stack[self.height - 2], self.stack[self.height - 1]) = (top, below);
                self.pass(1)
            }
            Shortcut::Pop => {
                self.height = self.height.checked_sub(1)?;
                self.pass(1)
            }
            Shortcut::Slide(count) => self.replace(count as usize + 1, self.item(0)?, 1),

            Shortcut::Add => self.compute(Operator::Add),
            Shortcut::Sub => self.compute(Operator::Sub),
            Shortcut::Mul => self.compute(Operator::Mul),
            Shortcut::Div => self.compute(Operator::Div),
            Shortcut::Mod => self.compute(Operator::Mod),
            Shortcut::AddConstant(value) => {
                self.replace(1, self.with_constant(Operator::Add, value)?, 2)
            }
            Shortcut::MulConstant(value) => {
                self.replace(1, self.with_constant(Operator::Mul, value)?, 2)
            }
            Shortcut::DivConstant(value) => {
                self.replace(1, self.with_constant(Operator::Div, value)?, 2)
            }
            Shortcut::ModConstant(value) => {
                self.replace(1, self.with_constant(Operator::Mod, value)?, 2)
            }
            Shortcut::ShiftRight(bits) => {
                self.replace(1, self.small_under_push()?.shift_right(bits), 2)
            }
            Shortcut::LowBits(bits) => self.replace(1, self.small_under_push()?.low_bits(bits), 2),

            Shortcut::Get => {
                let value = self.get(self.item(0)?)?;
                self.replace(1, value, 1)
            }
            Shortcut::Load(address) => {
                let value = self.get(address)?;
                self.push(value, 2)
            }
            Shortcut::PushAndLoad(first, address) => {
                let value = self.get(address)?;
                self.push_two([small(first.into()), value], 3)
            }
            Shortcut::LoadThrough(pointer) => {
                let address = self.get(pointer)?;
                let value = self.get(address)?;
                self.push(value, 3)
            }
            Shortcut::AddCell(address) => {
                let value = self.get(address)?;
                self.replace(1, self.with_constant(Operator::Add, value)?, 3)
            }
            Shortcut::LoadAtItem(depth) => {
                let value = self.get(self.item(depth)?)?;
                self.push(value, 2)
            }
            Shortcut::LoadAtOffset(offset) => {
                let value = self.get(self.with_constant(Operator::Add, offset)?)?;
                self.replace(1, value, 3)
            }
            Shortcut::Set => self.set(self.item(1)?, self.item(0)?, 2, 1),
            Shortcut::SetSwapped => self.set(self.item(0)?, self.item(1)?, 2, 2),
            Shortcut::Store(address) => {
                self.room_for(1)?;
                self.set(address, self.item(0)?, 1, 3)
            }
            Shortcut::SetToCell(source) => {
                self.room_for(1)?;
                let value = self.get(source)?;
                self.set(self.item(0)?, value, 1, 3)
            }
            Shortcut::PrintChar => {
                self.output.put_plain(self.item(0)?.index()).then_some(())?;
                self.height -= 1;
                self.pass(1)
            }

            Shortcut::Call(landing) => {
                (self.returns.len() < self.returns.capacity()).then_some(())?;
                self.returns.push(self.next as u32 + 1);
                self.observer.called(self.next + 1, landing as usize);
                self.land(landing, 1)
            }
            Shortcut::Return => {
                let after_call = self.returns.pop()? as usize;
                self.observer.returned(self.next + 1, after_call);
                self.next = after_call;
                self.fuel -= 1;
                Some(())
            }
            Shortcut::Jump(landing) => self.branch(true, landing, 0, 1),
            Shortcut::JumpIfZero(landing) => self.branch(self.item(0)?.0 == 0, landing, 1, 1),
            Shortcut::JumpIfNegative(landing) => self.branch(self.item(0)?.0 < 0, landing, 1, 1),
            Shortcut::JumpIfEqual(landing) => self.branch(self.difference()?.0 == 0, landing, 2, 2),
            Shortcut::JumpIfLess(landing) => self.branch(self.difference()?.0 < 0, landing, 2, 2),
            Shortcut::JumpIfEqualTo(value, landing) => {
                self.branch(self.with_constant(Operator::Sub, value)?.0 == 0, landing, 1, 3)
            }
            Shortcut::JumpIfLessThan(value, landing) => {
                self.branch(self.with_constant(Operator::Sub, value)?.0 < 0, landing, 1, 3)
            }
            Shortcut::KeepAndJumpIfZero(landing) => {
                self.room_for(1)?;
                self.branch(self.item(0)?.0 == 0, landing, 0, 2)
            }
            Shortcut::KeepAndJumpIfNegative(landing) => {
                self.room_for(1)?;
                self.branch(self.item(0)?.0 < 0, landing, 0, 2)
            }
            Shortcut::KeepAndJumpIfEqualTo(value, landing) => {
                self.room_for(2)?;
                self.branch(self.with_constant(Operator::Sub, value)?.0 == 0, landing, 0, 4)
            }
            Shortcut::KeepAndJumpIfLessThan(value, landing) => {
                self.room_for(2)?;
                self.branch(self.with_constant(Operator::Sub, value)?.0 < 0, landing, 0, 4)
            }
        }
    }

    /// An index that has wrapped around is past any stack, as a depth has only 16 bits.
    #[inline(always)]
    fn item(&self, depth: u16) -> Option<Word> {
        self.stack.get(self.height.wrapping_sub(1).wrapping_sub(depth as usize)).copied()
    }

    #[inline(always)]
    fn top_two(&self) -> Option<[Word; 2]> {
        Some([self.item(1)?, self.item(0)?])
    }

    /// A push that a shortcut leaves out must still not be one that meets the memory limit.
    #[inline(always)]
    fn room_for(&self, pushes: usize) -> Option<()> {
        (self.height + pushes <= self.stack.len()).then_some(())
    }

    #[inline(always)]
    fn small_under_push(&self) -> Option<Word> {
        self.room_for(1)?;
        self.item(0).filter(|top| top.is_small())
    }

    #[inline(always)]
    fn with_constant(&self, operator: Operator, constant: Word) -> Option<Word> {
        operator.on_small(self.small_under_push()?, constant)
    }

    #[inline(always)]
    fn difference(&self) -> Option<Word> {
        let [left, right] = self.top_two()?;
        Operator::Sub.on_small(left, right)
    }

    #[inline(always)]
    fn compute(&mut self, operator: Operator) -> Option<()> {
        let [left, right] = self.top_two()?;
        self.replace(2, operator.on_small(left, right)?, 1)
    }

    #[inline(always)]
    fn push(&mut self, value: Word, instructions: usize) -> Option<()> {
        self.replace(0, value, instructions)
    }

    #[inline(always)]
    fn push_two(&mut self, values: [Word; 2], instructions: usize) -> Option<()> {
        *self.stack.get_mut(self.height..)?.first_chunk_mut()? = values;
        self.height += 2;
        self.pass(instructions)
    }

    #[inline(always)]
    fn get(&mut self, address: Word) -> Option<Word> {
        self.heap.at_hand(address).map(|cell| Word(*cell))
    }

    /// Pops `items`, which are there.
    #[inline(always)]
    fn set(&mut self, address: Word, value: Word, items: usize, instructions: usize) -> Option<()> {
        *self.heap.at_hand(address)? = value.0;
        self.observer.wrote(address.value());
        self.height -= items;
        self.pass(instructions)
    }

    /// Puts one item in the place of the top `items`.
    #[inline(always)]
    fn replace(&mut self, items: usize, value: Word, instructions: usize) -> Option<()> {
        let index = self.height.wrapping_sub(items);
        *self.stack.get_mut(index)? = value;
        self.height = index + 1;
        self.pass(instructions)
    }

    /// Pops `items`, which are there.
    #[inline(always)]
    fn branch(
        &mut self,
        jumps: bool,
        landing: u32,
        items: usize,
        instructions: usize,
    ) -> Option<()> {
        self.height -= items;
        if !jumps {
            return self.pass(instructions);
        }
        // Without this hint the choice has no branch, and the next shortcut waits for the test.
        crate::hint::unlikely();
        self.observer.jumped(self.next + instructions, landing as usize);
        self.land(landing, instructions)
    }

    /// A jump pays for its label too.
    #[inline(always)]
    fn land(&mut self, landing: u32, instructions: usize) -> Option<()> {
        self.next = landing as usize;
        self.fuel -= instructions as i64 + 1;
        Some(())
    }

    #[inline(always)]
    fn pass(&mut self, instructions: usize) -> Option<()> {
        self.next += instructions;
        self.fuel -= instructions as i64;
        Some(())
    }
}
