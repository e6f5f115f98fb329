//! The inline operations of [`Cpu`] as calls, for code where compile time matters more than speed.

use super::{Cpu, Io, Step, Word};

macro_rules! out_of_line {
    ($(fn $name:ident($($parameter:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[doc = concat!("[`Cpu::", stringify!($name), "`], not inlined.")]
        #[inline(never)]
        pub fn $name(cpu: &mut Cpu, $($parameter: $type,)* site: u32) $(-> $result)? {
            cpu.$name($($parameter,)* site)
        }
    )*};
}

out_of_line! {
    fn add(left: Word, right: Word) -> Word;
    fn sub(left: Word, right: Word) -> Word;
    fn mul(left: Word, right: Word) -> Word;
    fn div(left: Word, right: Word) -> Step<Word>;
    fn modulo(left: Word, right: Word) -> Step<Word>;
    fn quotient(left: Word, right: Word) -> Word;
    fn remainder(left: Word, right: Word) -> Word;
    fn shift_right(left: Word, bits: u32) -> Word;
    fn low_bits(left: Word, bits: u32) -> Word;
    fn equal(left: Word, right: Word) -> bool;
    fn less(left: Word, right: Word) -> bool;
    fn get(address: Word) -> Word;
    fn set(address: Word, value: Word);
    fn poke(index: i64, value: Word);
    fn call(calls: usize, state: u32) -> usize;
    fn print_char(io: &mut Io, value: Word) -> Step;
    fn read_char(io: &mut Io) -> Step<Word>;
    fn tape_add(pointer: usize, amount: u8);
    fn tape_left(pointer: usize, steps: usize) -> Step<usize>;
}

/// [`Cpu::tape`], not inlined.
#[inline(never)]
pub fn tape(cpu: &mut Cpu, pointer: usize) -> u8 {
    cpu.tape(pointer)
}

/// [`Cpu::tape_clear`], not inlined.
#[inline(never)]
pub fn tape_clear(cpu: &mut Cpu, pointer: usize) {
    cpu.tape_clear(pointer);
}
