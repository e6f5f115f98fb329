//! The inline operations of [`Cpu`] as calls, for code where compile time matters more than speed.

use super::{Cpu, Step, Word, small};

macro_rules! out_of_line {
    ($(fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[doc = concat!("[`Cpu::", stringify!($name), "`], not inlined.")]
        #[inline(never)]
        pub fn $name(cpu: &mut Cpu, $($parameter: $type),*) -> $result {
            cpu.$name($($parameter),*)
        }
    )*};
}

out_of_line! {
    fn add(left: Word, right: Word, live: &[Word], site: u32) -> Step<Word>;
    fn sub(left: Word, right: Word, live: &[Word], site: u32) -> Step<Word>;
    fn mul(left: Word, right: Word, live: &[Word], site: u32) -> Step<Word>;
    fn div(left: Word, right: Word, live: &[Word], site: u32) -> Step<Word>;
    fn modulo(left: Word, right: Word, live: &[Word], site: u32) -> Step<Word>;
    fn shift_right(left: Word, bits: u32, live: &[Word], site: u32) -> Step<Word>;
    fn low_bits(left: Word, bits: u32, live: &[Word], site: u32) -> Step<Word>;
    fn equal(left: Word, right: Word) -> bool;
    fn less(left: Word, right: Word) -> bool;
    fn peek(depth: i64) -> Word;
    fn print_char(value: Word, site: u32) -> Step;
    fn read_char() -> Step<Word>;
    fn tape(pointer: Word) -> Word;
    fn tape_add(pointer: Word, amount: Word, site: u32) -> Step;
    fn tape_clear(pointer: Word) -> ();
    fn tape_left(pointer: Word, steps: Word, site: u32) -> Step<Word>;
}

/// [`Cpu::get`], not inlined.
#[inline(never)]
pub fn get(cpu: &mut Cpu, base: Word, offset: i32) -> Word {
    match cpu.state.heap.handy(base.plus(small(offset.into()))) {
        Some(cell) => *cell,
        None => cpu.state.get_anywhere(base, offset),
    }
}

/// [`Cpu::set`], not inlined.
#[inline(never)]
pub fn set(cpu: &mut Cpu, base: Word, offset: i32, value: Word, live: &[Word], site: u32) -> Step {
    if let Some(cell) = cpu.state.heap.handy(base.plus(small(offset.into()))) {
        *cell = value;
        return Ok(());
    }
    cpu.set_anywhere(base, offset, value, live, site)
}

/// [`set`] with no other live value. Its arguments all fit registers.
#[inline(never)]
pub fn store(cpu: &mut Cpu, base: Word, offset: i32, value: Word, site: u32) -> Step {
    if let Some(cell) = cpu.state.heap.handy(base.plus(small(offset.into()))) {
        *cell = value;
        return Ok(());
    }
    store_anywhere(cpu, base, offset, value, site)
}

#[inline(never)]
fn store_anywhere(cpu: &mut Cpu, base: Word, offset: i32, value: Word, site: u32) -> Step {
    cpu.set_anywhere(base, offset, value, &[], site)
}

/// [`Cpu::push`], not inlined.
#[inline(never)]
pub fn push(cpu: &mut Cpu, values: &[Word], live: &[Word], site: u32) -> Step {
    cpu.push_beyond(values, live, site)
}

/// [`Cpu::pop`], not inlined.
#[inline(never)]
pub fn pop<const N: usize>(cpu: &mut Cpu) -> [Word; N] {
    cpu.pop()
}
