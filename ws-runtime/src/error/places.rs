//! The tables that say where an instruction stands.
//!
//! A place is a line of text: `LINE:COLUMN<SITE^ORIGIN WORDS`. `<SITE` is the call that the
//! instruction was inlined at, and `^ORIGIN` an index into the origins; either may be missing.

use alloc::vec::Vec;

use super::{Call, Position, Trace};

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

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub position: Position,
    pub words: &'static str,
    inlined_at: Option<u32>,
    pub origin: u32,
    origins: &'static [Origin],
}

impl Places {
    pub fn site(&self, site: u32) -> Option<Place> {
        self.parse(numbered_line(self.sites, site)?)
    }

    pub fn parse(&self, line: &'static str) -> Option<Place> {
        let (place, words) = line.split_once(' ')?;
        let (place, origin) = place.split_once('^').unwrap_or((place, "0"));
        let (place, call) = place.split_once('<').unwrap_or((place, ""));
        let (line, column) = place.split_once(':')?;
        let position = (line.parse().ok()?, column.parse().ok()?);
        let place = Place::new(self.file, self.origins, origin.parse().ok()?, position, words);
        Some(Place { inlined_at: call.parse().ok(), ..place })
    }

    /// The calls that lead to `place`. `open_call` gives each of the `depth` open ones, outermost
    /// first.
    pub fn trace(
        &self,
        place: Option<Place>,
        depth: usize,
        open_call: impl Fn(usize) -> Option<Place>,
    ) -> Trace {
        let inner = depth.saturating_sub(TRACE_END)..depth;
        let outermost = 0..inner.start.min(TRACE_END);
        let omitted = inner.start - outermost.end;
        let inlined_into = |place: &Place| self.site(place.inlined_at?);
        let with_outer = |call: Option<Place>| core::iter::successors(call, inlined_into);
        let open = |index| with_outer(open_call(index));

        let innermost = with_outer(place).skip(1).chain(inner.rev().flat_map(open));
        let mut calls: Vec<Call> = innermost.map(Place::as_call).collect();
        let gap_at = calls.len();
        calls.extend(outermost.rev().flat_map(open).map(Place::as_call));
        Trace { calls, gap_at, omitted }
    }
}

impl Place {
    /// `own_file` is the program's. The origin may name another.
    pub fn new(
        own_file: &'static str,
        origins: &'static [Origin],
        origin: u32,
        (line, column): (usize, usize),
        words: &'static str,
    ) -> Self {
        let file = listed(origins, origin).map_or(own_file, |&(file, ..)| file);
        Self { position: Position { file, line, column }, words, inlined_at: None, origin, origins }
    }

    /// Each macro use and `include` that led here, innermost first.
    pub fn provenance(&self) -> impl Iterator<Item = &'static str> {
        let origins = self.origins;
        let outer = move |&&(.., outer): &&Origin| listed(origins, outer);
        core::iter::successors(listed(origins, self.origin), outer).map(|&(_, how, _)| how)
    }

    fn as_call(self) -> Call {
        let label = self.words.strip_prefix("call ").unwrap_or(self.words);
        Call { label, position: self.position }
    }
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
