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

/// Implements it for the tuple of these names, and for each shorter one.
macro_rules! tuples {
    (@word $name:ident) => { Word };
    (@one $name:ident) => { 1 };
    (@shorter) => {};
    (@shorter $first:ident $($rest:ident)*) => { tuples!($($rest)*); };
    ($($name:ident)*) => {
        impl Live for ($(tuples!(@word $name),)*) {
            type Words = [Word; 0 $(+ tuples!(@one $name))*];

            #[inline(always)]
            fn words(self) -> Self::Words {
                let ($($name,)*) = self;
                [$($name),*]
            }
        }
        tuples!(@shorter $($name)*);
    };
}

tuples!(a b c d e f g h i j k l m n o p q r s t u v w x);
