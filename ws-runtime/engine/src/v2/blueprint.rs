//! A description of a program that can grow. Stored Rust spells out every field of an [`Image`],
//! so that type cannot.

use ws_code::Conventions;

use super::{Fallback, Image, Import, Part};
use crate::error::Origin;

/// Everything that is known of a program at compile time.
pub struct Blueprint {
    image: Image,
    extras: Extras,
}

/// What an image has no field for.
#[derive(Clone, Copy)]
struct Extras {
    has_strict_heap: bool,
    prints_low_bytes: bool,
    keeps_cell: bool,
    imports: &'static [Import],
}

const NO_EXTRAS: Extras =
    Extras { has_strict_heap: false, prints_low_bytes: false, keeps_cell: false, imports: &[] };

/// A program of this version, however it was described.
#[derive(Clone, Copy)]
pub(crate) struct Compiled {
    pub image: &'static Image,
    extras: &'static Extras,
}

impl Compiled {
    pub const fn of(image: &'static Image) -> Self {
        Self { image, extras: &NO_EXTRAS }
    }

    pub fn has_strict_heap(self) -> bool {
        self.extras.has_strict_heap
    }

    pub fn imports(self) -> &'static [Import] {
        self.extras.imports
    }

    pub fn conventions(self) -> Conventions {
        let (&Image { bytes, eof, .. }, &Extras { prints_low_bytes, keeps_cell, .. }) =
            (self.image, self.extras);
        Conventions { bytes, prints_low_bytes, eof, keeps_cell }
    }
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
        Self { image: Image { file, ..Image::EMPTY }, extras: NO_EXTRAS }
    }

    pub(crate) const fn compiled(&'static self) -> Compiled {
        Compiled { image: &self.image, extras: &self.extras }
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

    /// Makes each instruction of [`Plain`](super::Plain) code check its address, and
    /// [`Cpu::store_input`](super::Cpu::store_input) too.
    pub const fn strict_heap(mut self) -> Self {
        self.extras.has_strict_heap = true;
        self
    }

    /// Makes `pchr` print any value mod 256.
    pub const fn low_bytes(mut self) -> Self {
        self.extras.prints_low_bytes = true;
        self
    }

    /// Makes a read at the end of the input leave its cell as it is.
    pub const fn eof_keeps_cell(mut self) -> Self {
        self.extras.keeps_cell = true;
        self
    }

    /// Names the calls to the host, which the code knows by their indices.
    pub const fn imports(mut self, imports: &'static [Import]) -> Self {
        self.extras.imports = imports;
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
