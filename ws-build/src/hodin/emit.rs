//! The tree to Rust: `while` loops, and states only for loops too deep or too long for rustc.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Command;
use super::tree::{self, Node, Op};
use crate::emit::{Image, Place, call, number};
use crate::flow::layout::STATES_PER_PART;
use crate::options::Options;
use crate::source::Source;

/// A `while` holds at most this many nodes and levels of loops.
const LONGEST_LOOP: usize = 500;
const DEEPEST_LOOP: usize = 16;
/// Code inside more loops of states than this is compiled for size.
const DEEPEST_HOT_STATE: usize = 64;
/// About this many nodes make a function.
const PART_NODES: usize = 600;

pub fn image(commands: &[Command], source: &Source, options: &Options) -> Image {
    let nodes = tree::build(commands, options.optimizes());
    // At the end of the input C's `getchar` gives -1, which a byte holds as 255.
    let eof = Some(options.eof.unwrap_or(-1).rem_euclid(256));
    let image = Image { is_bytes: true, eof, entry: 1, ..Image::default() };
    let parts = parts(&nodes);
    let mut states = HashMap::new();
    for (index, part) in parts.iter().enumerate() {
        states.extend(part.iter().map(|run| run.start).zip(index * STATES_PER_PART + 1..));
    }
    let mut emitter =
        Emitter { nodes: &nodes, source, image, states, open_states: 0, traces: options.trace };
    for part in parts {
        let arms: TokenStream = part.into_iter().map(|run| emitter.arm(run)).collect();
        emitter.image.add_part(
            TokenStream::new(),
            quote! {
                let Registers { mut pc, sp, mut fuel, .. } = m.registers();
                let mut p = if sp < 0 { 0 } else { sp as usize };
                loop {
                    if m.poll(fuel) { fuel = m.safepoint_before(pc, 0, &[])?; }
                    pc = match pc {
                        #arms
                        _ => return m.leave(pc, p as i64, 0, fuel, []),
                    };
                }
            },
        );
    }
    emitter.image
}

/// For each function, the nodes of each state. A state's loops are whole, but for a last bracket.
fn parts(nodes: &[Node]) -> Vec<Vec<Range<usize>>> {
    let (mut parts, mut states) = (Vec::new(), Vec::new());
    let (mut part_start, mut start, mut next) = (0, 0, 0);
    while let Some(node) = nodes.get(next) {
        let close = whole_loop(nodes, next);
        next = close.unwrap_or(next) + 1;
        let is_bracket = close.is_none() && matches!(node.op, Op::Open { .. } | Op::Close { .. });
        let is_full = next - part_start >= PART_NODES || states.len() + 3 >= STATES_PER_PART;
        if is_bracket || is_full {
            states.push(start..next);
            start = next;
        }
        if is_full {
            parts.push(std::mem::take(&mut states));
            part_start = next;
        }
    }
    states.push(start..usize::MAX);
    parts.push(states);
    parts
}

/// The end of the loop that starts at `open`, if it can be a `while`.
fn whole_loop(nodes: &[Node], open: usize) -> Option<usize> {
    let Op::Open { close, height } = nodes[open].op else { return None };
    (close - open <= LONGEST_LOOP && height <= DEEPEST_LOOP).then_some(close)
}

struct Emitter<'a> {
    nodes: &'a [Node],
    source: &'a Source,
    image: Image,
    /// The state that starts at each node that has one.
    states: HashMap<usize, usize>,
    /// How many loops made of states are around the current node.
    open_states: usize,
    traces: bool,
}

impl Emitter<'_> {
    /// An arm of `match pc`, whose value is the next state. The last has no end.
    fn arm(&mut self, run: Range<usize>) -> TokenStream {
        let first = self.place(self.nodes.get(run.start).map(|node| node.command));
        self.image.states.add_as(self.states[&run.start], first);
        let state = number(self.states[&run.start]);
        let is_hot = (1..=DEEPEST_HOT_STATE).contains(&self.open_states);
        let code = self.sequence(run.start..run.end.min(self.nodes.len()), is_hot);
        let state_at = |node: usize| number(self.states[&node]);
        let (body, after) = match self.nodes.get(run.end - 1).map(|last| &last.op) {
            Some(&Op::Open { close, .. }) => {
                self.open_states += 1;
                (state_at(run.end), state_at(close + 1))
            }
            Some(&Op::Close { open }) if whole_loop(self.nodes, open).is_none() => {
                self.open_states -= 1;
                (state_at(open + 1), state_at(run.end))
            }
            Some(_) => {
                let next = state_at(run.end);
                return quote!(#state => { #code #next });
            }
            None => {
                let site = number(self.image.sites.add(self.place(None)));
                return quote!(#state => { #code return m.exit(-1, fuel, Word::ZERO, #site); });
            }
        };
        let cell = call("tape", quote!(p), is_hot);
        quote!(#state => { #code if #cell != 0 { #body } else { #after } })
    }

    /// Recurses only into a `while`, whose depth is bounded.
    fn sequence(&mut self, mut run: Range<usize>, is_hot: bool) -> TokenStream {
        let (mut code, mut fuel) = (TokenStream::new(), 0);
        while let Some(index) = run.next() {
            let node = &self.nodes[index];
            fuel += 1;
            if self.traces {
                let site = self.site(node.command);
                code.extend(quote!(m.tape_trace(io, p, #site)?;));
            }
            code.extend(if let Some(close) = whole_loop(self.nodes, index) {
                run.start = close + 1;
                let body = self.sequence(index + 1..close + 1, true);
                let site = self.site(self.nodes[close].command);
                let poll = quote!(if m.poll(fuel) { fuel = m.safepoint(0, &[], #site)?; });
                quote!(while m.tape(p) != 0 { #body #poll })
            } else {
                self.statement(node, is_hot)
            });
        }
        let fuel = (fuel > 0).then(|| number(fuel)).into_iter();
        quote!(#code #(fuel -= #fuel;)*)
    }

    fn statement(&mut self, node: &Node, is_hot: bool) -> TokenStream {
        match &node.op {
            &Op::Right(steps) => {
                let steps = number(steps);
                quote!(p += #steps;)
            }
            Op::Left(moves) => {
                let sites: Vec<Literal> = moves.iter().map(|&command| self.site(command)).collect();
                let (steps, first) = (number(moves.len()), &sites[0]);
                let left = call("tape_left", quote!(p, #steps, #first), is_hot);
                quote!(p = #left?;)
            }
            &Op::Add(amount) => {
                let (amount, site) = (number(amount.into()), self.site(node.command));
                let add = call("tape_add", quote!(p, #amount, #site), is_hot);
                quote!(#add;)
            }
            Op::Print | Op::Read => {
                let name =
                    if let Op::Print = node.op { quote!(tape_print) } else { quote!(tape_read) };
                let site = self.site(node.command);
                quote!(m.#name(io, p, #site)?;)
            }
            Op::Spread { targets, margin } => self.spread(targets, *margin, node.command, is_hot),
            Op::Open { .. } | Op::Close { .. } => TokenStream::new(),
        }
    }

    fn spread(
        &mut self,
        targets: &BTreeMap<isize, u8>,
        margin: usize,
        command: Command,
        is_hot: bool,
    ) -> TokenStream {
        let [count, clear] = ["tape", "tape_clear"].map(|name| call(name, quote!(p), is_hot));
        if targets.is_empty() && margin == 0 {
            return quote!(#clear;);
        }
        let site = self.site(command);
        let adds = targets.iter().map(|(&offset, &factor)| {
            let (distance, factor) = (number(offset.unsigned_abs()), number(factor.into()));
            let cell = if offset < 0 { quote!(p - #distance) } else { quote!(p + #distance) };
            call("tape_add", quote!(#cell, count.wrapping_mul(#factor), #site), is_hot)
        });
        let margin = (margin > 0).then(|| number(margin)).into_iter();
        quote! {
            let count = #count;
            if count != 0 #(&& p >= #margin)* { #(#adds;)* #clear; }
        }
    }

    fn site(&mut self, command: Command) -> Literal {
        number(self.image.sites.add(self.place(Some(command))))
    }

    /// `None` is the end of the program.
    fn place(&self, command: Option<Command>) -> Place {
        let end = (self.source.text().len(), "end of program");
        let (offset, words) = command.map_or(end, |command| (command.offset, command.kind.sign()));
        Place { position: self.source.position(offset), inlined_at: None, words: words.into() }
    }
}
