//! The tables that say where an instruction stands.
//!
//! A place is a line of text: `LINE:COLUMN<SITE^ORIGIN WORDS`. `<SITE` is the call that the
//! instruction was inlined at, and `^ORIGIN` an index into the origins; either may be missing.

use alloc::vec::Vec;
use core::fmt;
use core::iter::successors;

use ws_code::{Listing, Name};

use super::{Call, Position, Trace, lasting};

/// How many calls a trace keeps at each end.
const TRACE_END: usize = 8;

/// Text that came from an `include` or a macro: its file, how it got into the program, and the
/// origin of the text that led there. Origin 0 is the program's own file, and is not listed.
pub type Origin = (&'static str, &'static str, u32);

/// The files of a program, and its table of sites.
#[derive(Clone, Copy)]
pub(crate) struct Places {
    pub file: &'static str,
    pub origins: &'static [Origin],
    /// A place for each site, after its number and a blank.
    pub sites: &'static str,
}

/// A line of such a table, without its number.
pub(crate) struct Entry {
    pub position: (u32, u32),
    inlined_at: Option<u32>,
    pub origin: u32,
    pub words: &'static str,
}

/// An instruction in its source. It displays as `file:line:column`.
#[derive(Clone)]
pub(crate) struct Place {
    file: Name,
    position: (u32, u32),
    pub words: Name,
    /// Each use of a macro and each `include` that led here, innermost first.
    pub provenance: Vec<Name>,
    inlined_at: Option<u32>,
}

impl Entry {
    pub fn parse(line: &'static str) -> Option<Self> {
        let (place, words) = line.split_once(' ')?;
        let (place, origin) = place.split_once('^').unwrap_or((place, "0"));
        let (place, call) = place.split_once('<').unwrap_or((place, ""));
        let (line, column) = place.split_once(':')?;
        let position = (line.parse().ok()?, column.parse().ok()?);
        Some(Self { position, inlined_at: call.parse().ok(), origin: origin.parse().ok()?, words })
    }
}

impl Places {
    /// For a program in which no call was inlined.
    pub const NONE: Self = Self { file: "", origins: &[], sites: "" };

    pub fn site(&self, site: u32) -> Option<Place> {
        self.parse(numbered_line(self.sites, site)?)
    }

    pub fn parse(&self, line: &'static str) -> Option<Place> {
        let Entry { position, inlined_at, origin, words } = Entry::parse(line)?;
        let origin = listed(self.origins, origin);
        let file = origin.map_or(self.file, |&(file, ..)| file).into();
        let steps = successors(origin, |&&(.., outer)| listed(self.origins, outer));
        let provenance = steps.map(|&(_, how, _)| how.into()).collect();
        Some(Place { file, position, words: words.into(), provenance, inlined_at })
    }

    /// The calls that lead to `place`. `open_call` gives each of the `depth` open ones, outermost
    /// first.
    pub fn trace(
        &self,
        place: Option<&Place>,
        depth: usize,
        open_call: impl Fn(usize) -> Option<Place>,
    ) -> Trace {
        let inner = depth.saturating_sub(TRACE_END)..depth;
        let outermost = 0..inner.start.min(TRACE_END);
        let omitted = inner.start - outermost.end;
        let inlined_into = |place: &Place| self.site(place.inlined_at?);
        let with_outer = |call: Option<Place>| successors(call, inlined_into);
        let open = |index| with_outer(open_call(index));

        let inlined = with_outer(place.and_then(inlined_into));
        let mut calls: Vec<Place> = inlined.chain(inner.rev().flat_map(open)).collect();
        let gap_at = calls.len();
        calls.extend(outermost.rev().flat_map(open));
        Trace { calls, gap_at, omitted }
    }
}

impl Place {
    pub fn in_listing(listing: &Listing, index: usize) -> Option<Self> {
        let line = listing.lines.get(index)?;
        Some(Self {
            file: listing.file_of(line.origin).clone(),
            position: line.position,
            words: line.words.clone(),
            provenance: listing.steps(line.origin).map(|step| step.how.clone()).collect(),
            inlined_at: None,
        })
    }

    pub(super) fn position(&self) -> Position {
        let (line, column) = self.position;
        Position { file: lasting(&self.file), line: line as usize, column: column as usize }
    }

    pub(super) fn as_call(&self) -> Call {
        Call { label: called(lasting(&self.words)), position: self.position() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.position.0, self.position.1)
    }
}

/// The label in the words of a call.
pub(super) fn called(words: &str) -> &str {
    words.strip_prefix("call ").unwrap_or(words)
}

fn listed(origins: &'static [Origin], origin: u32) -> Option<&'static Origin> {
    origins.get((origin as usize).checked_sub(1)?)
}

/// What follows `number` and a blank, in lines whose numbers rise.
///
/// It bisects the text, because `--trace` looks up every instruction that runs.
pub(crate) fn numbered_line(mut text: &'static str, number: u32) -> Option<&'static str> {
    while !text.is_empty() {
        let before_middle = &text.as_bytes()[..text.len() / 2];
        let start = before_middle.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let (line, after) = text[start..].split_once('\n').unwrap_or((&text[start..], ""));
        let (found, rest) = line.split_once(' ')?;
        let found: u32 = found.parse().ok()?;
        if found == number {
            return Some(rest);
        }
        text = if found < number { after } else { &text[..start] };
    }
    None
}
