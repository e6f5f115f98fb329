//! A description of a program that can grow. Stored Rust spells out every field of an [`Image`],
//! so that type cannot.

use super::{Fallback, Image, Part};
use crate::error::Origin;

/// Everything that is known of a program at compile time.
pub struct Blueprint {
    pub(crate) image: Image,
    pub(crate) has_strict_heap: bool,
}

/// A program's image, with what that has no field for.
#[derive(Clone, Copy)]
pub(crate) struct Compiled {
    pub image: &'static Image,
    pub has_strict_heap: bool,
}

macro_rules! setters {
    ($($field:ident: $type:ty;)*) => {$(
        #[doc = concat!("Sets [`Image::", stringify!($field), "`].")]
        pub const fn $field(mut self, $field: $type) -> Self {
            self.image.$field = $field;
            self
        }
    )*};
}

impl Blueprint {
    /// A program from this file, with no code yet.
    pub const fn new(file: &'static str) -> Self {
        Self { image: Image { file, ..Image::EMPTY }, has_strict_heap: false }
    }

    setters! {
        origins: &'static [Origin];
        bytes: bool;
        exports: &'static [(&'static str, u32)];
        parts: &'static [&'static dyn Part];
        literals: &'static [&'static str];
        sites: &'static str;
        points: &'static str;
    }

    /// Makes each instruction of [`Plain`](super::Plain) code check its address.
    pub const fn strict_heap(mut self) -> Self {
        self.has_strict_heap = true;
        self
    }

    /// Sets [`Image::eof`].
    pub const fn eof(mut self, value: i64) -> Self {
        self.image.eof = Some(value);
        self
    }

    /// Sets [`Image::fixed_cells`].
    pub const fn fixed_cells(mut self, origin: i64, count: u32) -> Self {
        self.image.fixed_cells = (origin, count);
        self
    }

    /// Sets [`Image::fallback`].
    pub const fn fallback(
        mut self,
        bounds: (i64, i64),
        listing: &'static str,
        frames: &'static str,
    ) -> Self {
        self.image.fallback = Some(Fallback { bounds, listing, frames });
        self
    }
}
