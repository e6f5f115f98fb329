//! The values that a collection must keep.

use super::Word;

/// Some words. A tuple costs nothing until an operation takes its slow path.
pub trait Live {
    /// The words, side by side.
    type Words: AsRef<[Word]>;

    /// Puts them in memory.
    fn words(self) -> Self::Words;
}

impl Live for &[Word] {
    type Words = Self;

    #[inline(always)]
    fn words(self) -> Self {
        self
    }
}

macro_rules! tuples {
    ($($count:literal: ($($name:ident: $type:ty),*);)*) => {$(
        impl Live for ($($type,)*) {
            type Words = [Word; $count];

            #[inline(always)]
            fn words(self) -> Self::Words {
                let ($($name,)*) = self;
                [$($name),*]
            }
        }
    )*};
}

tuples! {
    0: ();
    1: (a: Word);
    2: (a: Word, b: Word);
    3: (a: Word, b: Word, c: Word);
    4: (a: Word, b: Word, c: Word, d: Word);
    5: (a: Word, b: Word, c: Word, d: Word, e: Word);
    6: (a: Word, b: Word, c: Word, d: Word, e: Word, f: Word);
    7: (a: Word, b: Word, c: Word, d: Word, e: Word, f: Word, g: Word);
    8: (a: Word, b: Word, c: Word, d: Word, e: Word, f: Word, g: Word, h: Word);
    9: (a: Word, b: Word, c: Word, d: Word, e: Word, f: Word, g: Word, h: Word, i: Word);
    10: (a: Word, b: Word, c: Word, d: Word, e: Word, f: Word, g: Word, h: Word, i: Word, j: Word);
}
