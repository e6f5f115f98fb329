//! Exact counts from the jumps, calls and returns alone. The way between two is a *stretch*.

use std::cmp::Reverse;
use std::collections::HashMap;

use ws_engine::{BigInt, Observer};

use super::cells::Cells;
use super::tree::{ROOT, Tree};
use super::{Ending, Line, Profile, Share, Subroutine};
use crate::drive::Follower;
use crate::source_map::SourceMap;

const SHOWN_INSTRUCTIONS: usize = 4;

pub struct Counter<'a> {
    code: &'a SourceMap,
    /// One for each instruction, and one past the last.
    places: Vec<Place>,
    lines: Vec<LineCount>,
    subroutines: Vec<SubroutineCount>,
    /// The number of each of those, by the index of its label.
    by_label: HashMap<usize, u32>,
    tree: Tree,
    node: u32,
    /// The node that each open call returns to.
    callers: Vec<u32>,
    deepest_calls: usize,
    cells: Cells,
    stretch_start: usize,
    /// The instructions before this stretch, and how many of them belong to a node already.
    clock: u64,
    settled: u64,
}

#[derive(Clone, Copy, Default)]
struct Place {
    /// How many more stretches have started here than have ended just before.
    starts: i64,
    /// The instructions before this one in the text.
    before: u32,
    line: u32,
    /// For a call: what it calls, and its last step in the tree.
    callee: u32,
    last_step: Option<(u32, u32)>,
}

/// The time for which something has had one call open or more.
#[derive(Clone, Copy, Default)]
struct Span {
    open: u32,
    since: u64,
    total: u64,
}

struct LineCount {
    /// Its instructions, as indices and as counts of `before`.
    first: usize,
    extent: [u32; 2],
    calling: Span,
    /// Its own instructions that ran inside its calls.
    repeated: u64,
}

#[derive(Default)]
struct SubroutineCount {
    name: String,
    calls: u64,
    running: Span,
    /// That of its outermost open call.
    node: u32,
}

impl Span {
    #[inline(always)]
    fn enter(&mut self, clock: u64) {
        if self.open == 0 {
            self.since = clock;
        }
        self.open += 1;
    }

    #[inline(always)]
    fn leave(&mut self, clock: u64) {
        self.open -= 1;
        if self.open == 0 {
            self.total += clock - self.since;
        }
    }

    fn close(&mut self, clock: u64) {
        (self.total, self.open) = (self.until(clock), 0);
    }

    fn until(self, clock: u64) -> u64 {
        self.total + if self.open > 0 { clock - self.since } else { 0 }
    }
}

impl<'a> Counter<'a> {
    pub fn new(code: &'a SourceMap, start: usize, cells: Cells) -> Self {
        let running = Span { open: 1, ..Span::default() };
        let mut subroutines =
            vec![SubroutineCount { name: "(start)".to_owned(), running, ..Default::default() }];
        let (mut places, mut lines) = (Vec::new(), Vec::<LineCount>::new());
        let (mut by_label, mut before) = (HashMap::new(), 0);
        for index in 0..code.length() {
            if lines.last().is_none_or(|line| code.written(line.first) != code.written(index)) {
                lines.push(LineCount {
                    first: index,
                    extent: [before; 2],
                    calling: Span::default(),
                    repeated: 0,
                });
            }
            let callee = code.callee(index).map_or(0, |label| {
                *by_label.entry(label).or_insert_with(|| {
                    subroutines.push(SubroutineCount {
                        name: code.full_name(label),
                        ..Default::default()
                    });
                    subroutines.len() as u32 - 1
                })
            });
            let line = lines.len() - 1;
            places.push(Place { before, line: line as u32, callee, ..Place::default() });
            before += u32::from(code.is_counted(index));
            lines[line].extent[1] = before;
        }
        places.push(Place { before, line: lines.len() as u32 - 1, ..Place::default() });
        Self {
            code,
            places,
            lines,
            subroutines,
            by_label,
            tree: Tree::new(),
            node: ROOT,
            callers: Vec::new(),
            deepest_calls: 0,
            cells,
            stretch_start: start,
            clock: 0,
            settled: 0,
        }
    }

    #[inline(always)]
    fn end_stretch(&mut self, end: usize, next_start: usize) {
        let start = std::mem::replace(&mut self.stretch_start, next_start);
        self.places[start].starts += 1;
        self.places[end].starts -= 1;
        let (from, to) = (self.places[start].before, self.places[end].before);
        self.clock += u64::from(to - from);

        // A stretch ends at a call, so no line in its middle has one.
        let (first, last) = (self.places[start].line, self.places[end.max(start + 1) - 1].line);
        for line in [Some(first), (last != first).then_some(last)].into_iter().flatten() {
            let line = &mut self.lines[line as usize];
            if line.calling.open > 0 {
                line.repeated += u64::from(to.min(line.extent[1]) - from.max(line.extent[0]));
            }
        }
    }

    #[inline(always)]
    fn move_to(&mut self, node: u32) {
        self.tree.nodes[self.node as usize].own += self.clock - self.settled;
        (self.node, self.settled) = (node, self.clock);
    }

    /// `end` is the first instruction that has not run.
    pub fn finish(mut self, end: usize, ending: Ending, deepest_stack: usize) -> Profile {
        self.end_stretch(end, end);
        self.move_to(ROOT);
        let name = |subroutine: usize| self.subroutines[subroutine].name.clone();
        let busy = self.tree.nodes.iter().filter(|node| node.own > 0);
        Profile {
            ending,
            instructions: self.clock,
            deepest_stack,
            deepest_calls: self.deepest_calls,
            cells: self.cells.count(),
            has_more_cells: !self.cells.is_exact(),
            subroutines: self.subroutines(),
            lines: self.lines(),
            stacks: busy
                .map(|node| (self.tree.chain(node).into_iter().map(name).collect(), node.own))
                .collect(),
        }
    }

    fn subroutines(&self) -> Vec<Subroutine> {
        let summary = |count: &SubroutineCount| Subroutine {
            name: count.name.clone(),
            calls: count.calls,
            share: Share { own: 0, total: count.running.until(self.clock) },
        };
        let mut subroutines: Vec<Subroutine> = self.subroutines.iter().map(summary).collect();
        for node in &self.tree.nodes {
            subroutines[node.subroutine as usize].share.own += node.own;
        }
        subroutines.retain(|subroutine| subroutine.share.total > 0);
        subroutines.sort_by_key(|subroutine| Reverse(subroutine.share.own));
        subroutines
    }

    fn lines(&self) -> Vec<Line> {
        let (mut own, mut runs) = (vec![0; self.lines.len()], 0);
        for (index, place) in self.places.iter().enumerate().take(self.code.length()) {
            runs += place.starts;
            own[place.line as usize] += if self.code.is_counted(index) { runs as u64 } else { 0 };
        }
        let summary = |(count, own): (&LineCount, u64)| {
            let (file, number) = self.code.written(count.first);
            let total = own - count.repeated + count.calling.until(self.clock);
            Line {
                file: file.to_owned(),
                number,
                words: self.words(count),
                share: Share { own, total },
            }
        };
        let mut lines: Vec<Line> =
            self.lines.iter().zip(own).filter(|&(_, own)| own > 0).map(summary).collect();
        lines.sort_by_key(|line| Reverse(line.share.own));
        lines
    }

    fn words(&self, line: &LineCount) -> String {
        let count = (line.extent[1] - line.extent[0]) as usize;
        let indices = (line.first..).filter(|&index| self.code.is_counted(index));
        let shown = indices.take(count.min(SHOWN_INSTRUCTIONS)).map(|index| self.code.words(index));
        shown.chain((count > SHOWN_INSTRUCTIONS).then_some("...")).collect::<Vec<&str>>().join(" ")
    }
}

impl Follower for Counter<'_> {
    fn entered(&mut self, label: usize) {
        let number = *self.by_label.entry(label).or_insert_with(|| {
            let name = self.code.full_name(label);
            self.subroutines.push(SubroutineCount { name, ..Default::default() });
            self.subroutines.len() as u32 - 1
        });
        let node = self.tree.child(ROOT, number);
        let export = &mut self.subroutines[number as usize];
        (export.node, export.calls) = (node, export.calls + 1);
        export.running.enter(self.clock);
        self.stretch_start = label;
        self.move_to(node);
    }

    fn left(&mut self, end: usize) {
        self.end_stretch(end, end);
        // An `exit` ends every open call.
        let running = self.subroutines[1..].iter_mut().map(|count| &mut count.running);
        let calling = self.lines.iter_mut().map(|count| &mut count.calling);
        running.chain(calling).for_each(|span| span.close(self.clock));
        self.callers.clear();
        self.move_to(ROOT);
    }
}

impl Observer for Counter<'_> {
    #[inline(always)]
    fn jumped(&mut self, end: usize, target: usize) {
        self.end_stretch(end, target);
    }

    #[inline]
    fn called(&mut self, end: usize, target: usize) {
        self.end_stretch(end, target);
        let call = &mut self.places[end - 1];
        let callee = &mut self.subroutines[call.callee as usize];
        if callee.running.open == 0 {
            callee.node = match call.last_step {
                Some((from, to)) if from == self.node => to,
                _ => self.tree.child(self.node, call.callee),
            };
            call.last_step = Some((self.node, callee.node));
        }
        callee.calls += 1;
        callee.running.enter(self.clock);
        self.lines[call.line as usize].calling.enter(self.clock);
        self.callers.push(self.node);
        self.deepest_calls = self.deepest_calls.max(self.callers.len());
        let node = callee.node;
        self.move_to(node);
    }

    #[inline]
    fn returned(&mut self, end: usize, target: usize) {
        self.end_stretch(end, target);
        let call = &self.places[target - 1];
        self.subroutines[call.callee as usize].running.leave(self.clock);
        self.lines[call.line as usize].calling.leave(self.clock);
        let caller = self.callers.pop().unwrap_or(ROOT);
        self.move_to(caller);
    }

    #[inline(always)]
    fn wrote(&mut self, address: i64) {
        self.cells.add(address);
    }

    fn wrote_far(&mut self, address: BigInt) {
        self.cells.add_large(address);
    }
}
