//! A program's code and tables.

use super::Part;
use crate::error::{Origin, Place, Places, numbered_line};

/// Point `n` is in part `n / 1000`, and a multiple of 1000 is the start of its part.
pub(crate) const POINTS_PER_PART: u32 = ws_code::sizes::POINTS_PER_PART as u32;

/// Everything that is known of a program at compile time.
pub struct Image {
    /// The source file's name, as errors show it.
    pub file: &'static str,
    /// The included files and the uses of macros.
    pub origins: &'static [Origin],
    /// Characters are bytes, not UTF-8.
    pub bytes: bool,
    /// What a read at the end of the input stores.
    pub eof: Option<i64>,
    /// The fixed cells are those from 64 below this address to this many, at most 256, above it.
    pub fixed_cells: (i64, u32),
    /// The name and the start of each export. A run starts at point 0.
    pub exports: &'static [(&'static str, u32)],
    /// The code.
    pub parts: &'static [&'static dyn Part],
    /// The integers that do not fit a word, as `inum` would read them.
    pub literals: &'static [&'static str],
    /// A line for each site, from 0: `NUMBER LINE:COLUMN<SITE^ORIGIN WORDS`. `<SITE` is the call
    /// that the instruction was inlined at, and `^ORIGIN` counts the origins from 1. Either may be
    /// missing.
    pub sites: &'static str,
    /// The same for each point at which a function can stop, by the point's number.
    pub points: &'static str,
    /// For code that is only right while every cell stays within bounds.
    pub fallback: Option<Fallback>,
}

/// The program as instructions, to interpret once the host has stored a value out of bounds.
pub struct Fallback {
    /// The least and the greatest value that the code expects in a cell.
    pub bounds: (i64, i64),
    /// A line for each instruction, and a last one for the ending: its place as in the table of
    /// sites but with no number, and then a tab and its operand, unless its words end with that.
    /// The operand of a jump is the index of its target, or `?`.
    pub listing: &'static str,
    /// A line for each point: `NUMBER SAVED ITEMS NEXT…`. The first `ITEMS` of its `SAVED` values
    /// are the top of the stack. `NEXT…` are the instructions after each call that was inlined
    /// around it, outermost first, and then its own next instruction.
    pub frames: &'static str,
}

impl Image {
    /// No program at all.
    pub const EMPTY: Self = Self {
        file: "",
        origins: &[],
        bytes: false,
        eof: None,
        fixed_cells: (0, 0),
        exports: &[],
        parts: &[],
        literals: &[],
        sites: "",
        points: "",
        fallback: None,
    };

    pub(crate) fn places(&self) -> Places {
        Places { file: self.file, origins: self.origins, sites: self.sites }
    }

    pub(crate) fn point(&self, point: u32) -> Option<Place> {
        self.places().parse(numbered_line(self.points, point)?)
    }
}
