//! A program's code and tables.

use super::{Cpu, Io, Step};
use crate::error::{Place, Places, Trace, numbered_line};

/// A function that runs some of a program's states. State `n` is in part `n / 1000`.
pub type Part = fn(&mut Cpu, &mut Io<'_>) -> Step;

/// Marks a site that is the start of the state with that number.
pub(super) const OF_STATE: u32 = 1 << 31;

/// Everything that is known of a program at compile time.
pub struct Image {
    /// The source file's name, as errors show it.
    pub file: &'static str,
    /// Characters are bytes, not UTF-8.
    pub bytes: bool,
    /// What a read at the end of the input stores.
    pub eof: Option<i64>,
    /// The cells from -64 up to this address, at most 256, can be used as fixed cells.
    pub fixed_cells: u32,
    /// The state where a run starts.
    pub entry: u32,
    /// The name and state of each export.
    pub exports: &'static [(&'static str, u32)],
    /// The code.
    pub parts: &'static [Part],
    /// The integers that do not fit a word, as `inum` would read them.
    pub literals: &'static [&'static str],
    /// Each return state, in rising order, with the site of its call.
    pub calls: &'static [(u32, u32)],
    /// A line for each site, from 0: `NUMBER LINE:COLUMN WORDS`. An instruction of an inlined
    /// subroutine has `LINE:COLUMN<SITE`, with the site of the call.
    pub sites: &'static str,
    /// The same for the start of each state, by the state's number.
    pub states: &'static str,
}

impl Image {
    /// An instruction and the calls that lead to it, given the return states, outermost first.
    pub(super) fn locate(&self, site: u32, returns: &[u32]) -> (Option<Place>, Trace) {
        let places = Places { file: self.file, origins: &[], sites: self.sites };
        let table = if site & OF_STATE == 0 { self.sites } else { self.states };
        let place = numbered_line(table, site & !OF_STATE).and_then(|line| places.parse(line));
        let call = |index: usize| {
            let found = self.calls.binary_search_by_key(&returns[index], |&(state, _)| state);
            places.site(self.calls[found.ok()?].1)
        };
        let trace = places.trace(place.as_ref(), returns.len(), call);
        (place, trace)
    }
}
