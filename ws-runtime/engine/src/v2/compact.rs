//! The inline operations of [`Cpu`] as calls, for code where compile time matters more than speed.

use super::{Cpu, Operand, Step, Word, small};

/// Each function takes any [`Operand`]s, and hands their words to one that is compiled just once.
macro_rules! out_of_line {
    ($(
        fn $name:ident($cpu:ident $(, $operand:ident)* $(; $($other:ident: $type:ty),*)?) -> $result:ty
        $(= $body:expr)?;
    )*) => {$(
        out_of_line!(@one $name, $cpu, [$($operand)*], [$($($other: $type,)*)?], $result, $($body)?);
    )*};
    (@one $name:ident, $cpu:ident, [$($operand:ident)*], [$($other:ident: $type:ty,)*], $result:ty,) => {
        out_of_line!(@one $name, $cpu, [$($operand)*], [$($other: $type,)*], $result,
            $cpu.$name($($operand,)* $($other),*));
    };
    (@one $name:ident, $cpu:ident, [$($operand:ident)*], [$($other:ident: $type:ty,)*], $result:ty, $body:expr) => {
        #[doc = concat!("[`Cpu::", stringify!($name), "`], not inlined.")]
        #[cfg_attr(not(debug_assertions), inline(always))]
        #[cfg_attr(debug_assertions, inline)]
        pub fn $name($cpu: &mut Cpu, $($operand: impl Operand,)* $($other: $type),*) -> $result {
            #[inline(never)]
            fn once($cpu: &mut Cpu, $($operand: Word,)* $($other: $type),*) -> $result {
                $body
            }
            once($cpu, $($operand.word(),)* $($other),*)
        }
    };
}

out_of_line! {
    fn add(cpu, left, right; live: &[Word], site: u32) -> Step<Word>;
    fn sub(cpu, left, right; live: &[Word], site: u32) -> Step<Word>;
    fn mul(cpu, left, right; live: &[Word], site: u32) -> Step<Word>;
    fn div(cpu, left, right; live: &[Word], site: u32) -> Step<Word>;
    fn modulo(cpu, left, right; live: &[Word], site: u32) -> Step<Word>;
    fn shift_right(cpu, left; bits: u32, live: &[Word], site: u32) -> Step<Word>;
    fn low_bits(cpu, left; bits: u32, live: &[Word], site: u32) -> Step<Word>;
    fn equal(cpu, left, right) -> bool;
    fn less(cpu, left, right) -> bool;
    fn peek(cpu; depth: i64) -> Word;
    fn print_char(cpu, value; site: u32) -> Step;
    fn read_char(cpu) -> Step<Word>;
    fn tape(cpu, pointer) -> Word;
    fn tape_add(cpu, pointer, amount; site: u32) -> Step;
    fn tape_clear(cpu, pointer) -> ();
    fn tape_left(cpu, pointer, steps; site: u32) -> Step<Word>;
    fn get(cpu, base; offset: i32) -> Word = match cpu.state.heap.handy(base.plus(small(offset.into()))) {
        Some(cell) => Word(*cell),
        None => cpu.state.get_anywhere(base, offset),
    };
}

/// [`Cpu::set`], not inlined.
#[cfg_attr(not(debug_assertions), inline(always))]
#[cfg_attr(debug_assertions, inline)]
pub fn set(
    cpu: &mut Cpu,
    base: impl Operand,
    offset: i32,
    value: impl Operand,
    live: &[Word],
    site: u32,
) -> Step {
    #[inline(never)]
    fn once(cpu: &mut Cpu, base: Word, offset: i32, value: Word, live: &[Word], site: u32) -> Step {
        if let Some(cell) = cpu.state.heap.handy(base.plus(small(offset.into()))) {
            *cell = value.0;
            return Ok(());
        }
        cpu.set_anywhere(base, offset, value, live, site)
    }
    once(cpu, base.word(), offset, value.word(), live, site)
}

/// [`set`] with no other live value. Its arguments all fit registers.
#[cfg_attr(not(debug_assertions), inline(always))]
#[cfg_attr(debug_assertions, inline)]
pub fn store(
    cpu: &mut Cpu,
    base: impl Operand,
    offset: i32,
    value: impl Operand,
    site: u32,
) -> Step {
    #[inline(never)]
    fn once(cpu: &mut Cpu, base: Word, offset: i32, value: Word, site: u32) -> Step {
        if let Some(cell) = cpu.state.heap.handy(base.plus(small(offset.into()))) {
            *cell = value.0;
            return Ok(());
        }
        store_anywhere(cpu, base, offset, value, site)
    }
    once(cpu, base.word(), offset, value.word(), site)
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

/// [`Cpu::take`], not inlined.
#[inline(never)]
pub fn take<const N: usize>(cpu: &mut Cpu, site: u32) -> Step<[Word; N]> {
    cpu.take(site)
}
