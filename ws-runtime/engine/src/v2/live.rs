//! The values that a collection must keep, or that a frame must save.

use super::Word;

/// Some words. A tuple or an array costs nothing until an operation takes its slow path.
pub trait Live: Copy {
    /// The words, side by side.
    type Words: AsRef<[Word]>;

    /// Puts them in memory.
    fn words(self) -> Self::Words;

    /// An odd number, if any of them is large.
    fn tags(self) -> i64;
}

impl Live for &[Word] {
    type Words = Self;

    #[inline(always)]
    fn words(self) -> Self {
        self
    }

    #[inline]
    fn tags(self) -> i64 {
        self.iter().fold(0, |tags, word| tags | word.0)
    }
}

/// Implements it for the tuple and the array of these names, and for each shorter one.
macro_rules! lists {
    (@word $name:ident) => { Word };
    (@count $($name:ident)*) => { 0 $(+ lists!(@one $name))* };
    (@one $name:ident) => { 1 };
    (@shorter) => {};
    (@shorter $first:ident $($rest:ident)*) => { lists!($($rest)*); };
    (@list $type:ty, $pattern:pat, $($name:ident)*) => {
        impl Live for $type {
            type Words = [Word; lists!(@count $($name)*)];

            // A copy word by word, or the list would be put in memory on the quick way too.
            #[inline(always)]
            fn words(self) -> Self::Words {
                let $pattern = self;
                [$($name),*]
            }

            #[inline(always)]
            fn tags(self) -> i64 {
                let $pattern = self;
                0 $(| $name.0)*
            }
        }
    };
    ($($name:ident)*) => {
        lists!(@list ($(lists!(@word $name),)*), ($($name,)*), $($name)*);
        lists!(@list [Word; lists!(@count $($name)*)], [$($name),*], $($name)*);
        lists!(@shorter $($name)*);
    };
}

lists!(a b c d e f g h i j k l m n o p q r s t u v w x);
const _: () = assert!(ws_code::sizes::MOST_LIVE_INLINE == 24);
