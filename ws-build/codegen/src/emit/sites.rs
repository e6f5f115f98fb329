//! The tables that run-time errors take their positions and words from.
//!
//! Each is one string, because rustc compiles that far faster than an array of structs.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use ws_code::Line;
use ws_syntax::{Locator, Unit};

use crate::ir::Site;

pub struct Sites<'a> {
    pub locator: Locator<'a>,
    inlined_calls: &'a [Site],
    pub table: String,
    count: usize,
    numbers: HashMap<Site, usize>,
    /// For each point, its place, and what a fallback must know of its frame.
    points: BTreeMap<usize, String>,
    frames: BTreeMap<usize, String>,
}

impl<'a> Sites<'a> {
    pub fn new(unit: &'a Unit, inlined_calls: &'a [Site]) -> Self {
        Self {
            locator: Locator::new(unit),
            inlined_calls,
            table: String::new(),
            count: 0,
            numbers: HashMap::new(),
            points: BTreeMap::new(),
            frames: BTreeMap::new(),
        }
    }

    /// The number of a site, which is entered in the table when it is first needed.
    pub fn number(&mut self, site: Site) -> usize {
        if let Some(&number) = self.numbers.get(&site) {
            return number;
        }
        let number = self.consecutive(site, 1);
        self.numbers.insert(site, number);
        number
    }

    /// Enters `count` instructions in a row, and gives the number of the first.
    pub fn consecutive(&mut self, first: Site, count: usize) -> usize {
        for instruction in (first.instruction..).take(count) {
            let place = self.place(Site { instruction, ..first });
            let _ = writeln!(self.table, "{} {place}", self.count);
            self.count += 1;
        }
        self.count - count
    }

    fn place(&mut self, site: Site) -> String {
        let call = site.inlined_at.map(|call| self.number(self.inlined_calls[call as usize]));
        self.describe(site.instruction as usize, call)
    }

    /// `LINE:COLUMN<CALL^ORIGIN WORDS`. `call` is the site that the instruction was inlined at.
    pub fn describe(&mut self, index: usize, call: Option<usize>) -> String {
        let Line { position: (line, column), origin, words } = self.locator.line(index);
        let call = call.map_or_else(String::new, |call| format!("<{call}"));
        let origin = if origin == 0 { String::new() } else { format!("^{origin}") };
        format!("{line}:{column}{call}{origin} {words}")
    }

    pub fn add_point(&mut self, number: usize, site: Site) {
        let place = self.place(site);
        self.points.insert(number, place);
    }

    /// A call goes on after its instruction; a poll or a read, at it.
    pub fn add_frame(
        &mut self,
        number: usize,
        site: Site,
        is_call: bool,
        [saved, items]: [usize; 2],
    ) {
        let outer = |site: &Site| site.inlined_at.map(|call| self.inlined_calls[call as usize]);
        let mut next: Vec<u32> =
            std::iter::successors(outer(&site), outer).map(|call| call.instruction + 1).collect();
        next.reverse();
        next.push(site.instruction + u32::from(is_call));
        let frame =
            next.iter().fold(format!("{saved} {items}"), |frame, next| format!("{frame} {next}"));
        self.frames.insert(number, frame);
    }

    pub fn points(&self) -> String {
        numbered(&self.points)
    }

    pub fn frames(&self) -> String {
        numbered(&self.frames)
    }
}

fn numbered(lines: &BTreeMap<usize, String>) -> String {
    lines.iter().map(|(number, line)| format!("{number} {line}\n")).collect()
}
