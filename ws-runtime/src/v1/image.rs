//! A program's code and tables.

use super::{Cpu, Io, Step};
use crate::Program;
use crate::error::{Call, Position, Trace};

/// A function that runs some of a program's states. State `n` is in part `n / 1000`.
pub type Part = fn(&mut Cpu, &mut Io<'_>) -> Step;

/// Marks a site that is the start of the state with that number.
pub(super) const OF_STATE: u32 = 1 << 31;
/// How many calls a trace keeps at each end.
const TRACE_END: usize = 8;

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

struct Site {
    position: Position,
    words: &'static str,
    inlined_at: Option<u32>,
}

impl Image {
    /// The public face of this image.
    pub const fn program(&'static self) -> Program {
        Program(self)
    }

    /// The position and the words of an instruction.
    pub(crate) fn place(&self, site: u32) -> Option<(Position, &'static str)> {
        self.site(site).map(|site| (site.position, site.words))
    }

    /// The calls that lead to `site`, given the return states, outermost first.
    pub(crate) fn trace(&self, site: u32, returns: &[u32]) -> Trace {
        let (outer, inner) = returns.split_at(returns.len().saturating_sub(TRACE_END));
        let (outermost, omitted) = outer.split_at(outer.len().min(TRACE_END));
        let mut calls = Vec::new();
        self.push_calls(self.site(site).and_then(|site| site.inlined_at), &mut calls);
        self.push_returns(inner, &mut calls);
        let gap_at = calls.len();
        self.push_returns(outermost, &mut calls);
        Trace { calls, gap_at, omitted: omitted.len() }
    }

    fn push_returns(&self, returns: &[u32], calls: &mut Vec<Call>) {
        for state in returns.iter().rev() {
            let found = self.calls.binary_search_by_key(state, |&(state, _)| state);
            self.push_calls(found.ok().map(|index| self.calls[index].1), calls);
        }
    }

    /// Adds the call at `next`, then those that it was inlined into.
    fn push_calls(&self, mut next: Option<u32>, calls: &mut Vec<Call>) {
        while let Some(Site { position, words, inlined_at }) = next.and_then(|site| self.site(site))
        {
            calls.push(Call { label: words.strip_prefix("call ").unwrap_or(words), position });
            next = inlined_at;
        }
    }

    fn site(&self, site: u32) -> Option<Site> {
        let (_number, rest) = self.site_line(site)?.split_once(' ')?;
        let (place, words) = rest.split_once(' ')?;
        let mut numbers = place.split([':', '<']).map(str::parse::<usize>);
        let (line, column) = (numbers.next()?.ok()?, numbers.next()?.ok()?);
        let inlined_at = numbers.next().and_then(|site| site.ok()?.try_into().ok());
        Some(Site { position: Position { file: self.file, line, column }, words, inlined_at })
    }

    /// Bisects the text, because `--trace` looks up every instruction that runs.
    fn site_line(&self, site: u32) -> Option<&'static str> {
        let mut text = if site & OF_STATE == 0 { self.sites } else { self.states };
        let site = site & !OF_STATE;
        while !text.is_empty() {
            let before_middle = &text.as_bytes()[..text.len() / 2];
            let start =
                before_middle.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
            let (line, after) = text[start..].split_once('\n').unwrap_or((&text[start..], ""));
            let number: u32 = line.split_once(' ')?.0.parse().ok()?;
            if number == site {
                return Some(line);
            }
            text = if number < site { after } else { &text[..start] };
        }
        None
    }
}
