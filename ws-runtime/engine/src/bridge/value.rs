//! The Rust types that stand for a program's integers.

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::error::{Attempt, Fault};
use crate::integer::{Integer, Word};
use crate::state::State;

/// A [`Value`], or a reference to one.
pub trait IntoValue: sealed::Put {}

/// A type that can stand for an integer of a program: any of Rust's integers, `bool` (0 or 1),
/// `char` or [`BigInt`].
pub trait Value: IntoValue + sealed::Take {}

/// Several items of the stack, the lowest first: `()`, a [`Value`], or a tuple or a `Vec` of them.
pub trait Values: sealed::Row {}

pub(crate) mod sealed {
    use super::{Attempt, BigInt, State, Word};

    pub trait Put {
        /// The integer, as an `i64` if it fits one.
        fn into_integer(self) -> Result<i64, BigInt>;
    }

    pub trait Take: Sized {
        const NAME: &str;
        fn from_small(value: i64) -> Option<Self>;
        fn from_large(value: BigInt) -> Option<Self>;
    }

    pub trait Row: Sized {
        /// How many items it stands for, unless any number will do.
        const COUNT: Option<usize>;
        fn put(self, sink: &mut Sink);
        /// The source has as many words as it asks for.
        fn take(source: &mut Source) -> Option<Self>;
    }

    /// Adds words to those that the state holds. It keeps the first refusal.
    pub struct Sink<'a> {
        pub(super) state: &'a mut State,
        pub(super) outcome: Attempt,
    }

    pub struct Source<'a> {
        pub(super) state: &'a State,
        pub(super) words: core::slice::Iter<'a, Word>,
        pub(super) outcome: Attempt,
    }
}

use sealed::{Put, Row, Sink, Source, Take};

#[inline]
pub(super) fn to_word(value: impl IntoValue, state: &mut State) -> Attempt<Word> {
    match value.into_integer() {
        Ok(value) => Word::fitting(value).map_or_else(|| stored(value.into(), state), Ok),
        Err(large) => stored(large, state),
    }
}

#[cold]
fn stored(value: BigInt, state: &mut State) -> Attempt<Word> {
    state.store(Integer::from_host(value), Some(&[]))
}

#[inline]
pub(super) fn from_word<T: Value>(word: Word, state: &State) -> Attempt<T> {
    let value = if word.is_small() {
        T::from_small(word.value())
    } else {
        T::from_large(state.arena.integer(word).to_host())
    };
    value.ok_or_else(|| Fault::out_of_range(state.describe(word), T::NAME).into())
}

/// Unless the word is large, or does not fit.
#[inline]
pub(super) fn from_small<T: Value>(word: Word) -> Option<T> {
    if word.is_small() { T::from_small(word.value()) } else { None }
}

/// Makes these the words that the state holds.
#[inline]
pub(super) fn hold(values: impl Values, state: &mut State) -> Attempt {
    state.held.clear();
    let mut sink = Sink { state, outcome: Ok(()) };
    values.put(&mut sink);
    sink.outcome
}

/// `miscount` makes the error for a type that stands for another number of words.
#[inline]
pub(super) fn from_words<T: Values>(
    words: &[Word],
    state: &State,
    miscount: impl FnOnce(usize) -> Fault,
) -> Attempt<T> {
    if let Some(wanted) = T::COUNT.filter(|&wanted| wanted != words.len()) {
        return Err(miscount(wanted).into());
    }
    let mut source = Source { state, words: words.iter(), outcome: Ok(()) };
    let values = T::take(&mut source);
    source.outcome?;
    values.ok_or_else(|| crate::ErrorKind::WrongCount.into())
}

impl Sink<'_> {
    #[inline]
    fn add(&mut self, value: impl IntoValue) {
        if self.outcome.is_ok() {
            self.outcome = to_word(value, self.state).map(|word| self.state.held.push(word));
        }
    }
}

impl Source<'_> {
    #[inline]
    fn next<T: Value>(&mut self) -> Option<T> {
        let value = from_word(*self.words.next()?, self.state);
        value.map_err(|refusal| self.outcome = Err(refusal)).ok()
    }
}

macro_rules! values {
    ($($type:ty: $as_number:expr, $from_small:expr, $from_large:expr;)*) => {$(
        impl Value for $type {}
        impl IntoValue for $type {}
        impl IntoValue for &$type {}

        impl Put for $type {
            #[inline]
            fn into_integer(self) -> Result<i64, BigInt> {
                $as_number(self)
            }
        }

        impl Put for &$type {
            #[inline]
            fn into_integer(self) -> Result<i64, BigInt> {
                <$type>::clone(self).into_integer()
            }
        }

        impl Take for $type {
            const NAME: &str = stringify!($type);

            #[inline]
            fn from_small(value: i64) -> Option<Self> {
                $from_small(value)
            }

            fn from_large(value: BigInt) -> Option<Self> {
                $from_large(value)
            }
        }
    )*};
    ($($integer:ty)*) => {
        values! {$($integer: narrowed, fitted, fitted;)*}
    };
}

#[inline]
fn narrowed<T: TryInto<i64> + Into<BigInt> + Copy>(value: T) -> Result<i64, BigInt> {
    value.try_into().map_err(|_| value.into())
}

#[inline]
fn fitted<From, To: TryFrom<From>>(value: From) -> Option<To> {
    value.try_into().ok()
}

values!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
values! {
    bool: |truth| Ok(i64::from(truth)), |value| (0..=1).contains(&value).then_some(value == 1), |_| None;
    char: |character| Ok(u32::from(character).into()), |value| char::from_u32(fitted(value)?), |_| None;
    BigInt: |value: BigInt| i64::try_from(&value).map_err(|_| value), fitted, Some;
}

impl<T: Value> Values for T {}

impl<T: Value> Row for T {
    const COUNT: Option<usize> = Some(1);

    #[inline]
    fn put(self, sink: &mut Sink) {
        sink.add(self);
    }

    #[inline]
    fn take(source: &mut Source) -> Option<Self> {
        source.next()
    }
}

impl<T: Value> Values for Vec<T> {}

impl<T: Value> Row for Vec<T> {
    const COUNT: Option<usize> = None;

    fn put(self, sink: &mut Sink) {
        self.into_iter().for_each(|value| sink.add(value));
    }

    fn take(source: &mut Source) -> Option<Self> {
        (0..source.words.len()).map(|_| source.next()).collect()
    }
}

/// Implements it for the tuple of these names, and for each shorter one.
macro_rules! tuples {
    (@shorter) => {};
    (@shorter $first:ident $value:ident $($rest:tt)*) => { tuples!($($rest)*); };
    ($($type:ident $value:ident)*) => {
        impl<$($type: Value),*> Values for ($($type,)*) {}

        impl<$($type: Value),*> Row for ($($type,)*) {
            const COUNT: Option<usize> = Some(<[&str]>::len(&[$(stringify!($value)),*]));

            #[inline]
            fn put(self, _sink: &mut Sink) {
                let ($($value,)*) = self;
                $(_sink.add($value);)*
            }

            #[inline]
            fn take(_source: &mut Source) -> Option<Self> {
                Some(($(_source.next::<$type>()?,)*))
            }
        }

        tuples!(@shorter $($type $value)*);
    };
}

tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
