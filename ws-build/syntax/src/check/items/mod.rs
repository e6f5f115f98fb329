//! Follows the names of items from each declaration, along every path.

mod copies;
mod stacks;

use std::collections::{BTreeMap, BTreeSet};
use std::iter::repeat_n;

pub(super) use copies::resolve as resolve_copies;
use stacks::{Cut, Stack, Stacks};

use super::{Effect, Effects, Reach};
use crate::syntax::items::{Naming, Row};
use crate::syntax::{Opcode, Parsed};
use crate::text::shortened;

/// The items that may be looked at for each instruction, and at least in all.
const WORK_PER_INSTRUCTION: usize = 256;
const LEAST_WORK: usize = 1 << 26;
/// A picture of the stack has only this many of its top items.
const SHOWN_ITEMS: usize = 12;

/// What the items of the stack are called, in the subroutines that declare their effects.
#[derive(Default)]
pub struct Items {
    stacks: Stacks,
    /// For each instruction. One that no such subroutine gets to has nothing.
    before: Vec<Option<Stack>>,
    after: Vec<Option<Stack>>,
    /// For each instruction whose comment has the wrong count: the true one, and that comment.
    pub(super) miscounts: BTreeMap<usize, (i64, Naming)>,
}

struct Flow<'a> {
    parsed: &'a Parsed,
    reach: &'a Reach,
    effects: &'a Effects,
    items: Items,
    /// The labels at which something has changed. In order, so most are looked at only once.
    pending: BTreeSet<usize>,
}

fn most_work(parsed: &Parsed) -> usize {
    parsed.instructions.len().saturating_mul(WORK_PER_INSTRUCTION).max(LEAST_WORK)
}

impl Items {
    /// Gives nothing if that would take more than linear time.
    pub fn new(parsed: &Parsed, reach: &Reach, effects: &Effects) -> Option<Self> {
        if parsed.declarations.is_empty() {
            return Some(Self::default());
        }
        let nothing = vec![None; parsed.instructions.len()];
        let items = Self { before: nothing.clone(), after: nothing, ..Self::default() };
        let mut flow = Flow { parsed, reach, effects, items, pending: BTreeSet::new() };
        for (&start, row) in &parsed.items.arguments {
            let under = if row.is_open { Stack::unknown(Cut::Declared) } else { Stack::EMPTY };
            flow.items.before[start] = Some(flow.items.stacks.extend(under, row.names.clone()));
            flow.pending.insert(start);
            flow.has_time()?;
        }
        for label in side_doors(parsed, reach) {
            flow.arrive(label, Stack::unknown(Cut::Entered(label as u32)));
        }
        while let Some(label) = flow.pending.pop_first() {
            flow.follow(label)?;
        }
        Some(flow.items)
    }

    /// The names of the top items before an instruction, the top first.
    pub fn names_before(&self, index: usize) -> impl Iterator<Item = Option<&str>> {
        let stack = self.before(index).unwrap_or(Stack::EMPTY);
        self.stacks.names(stack).map(|name| name.map(|name| &**name))
    }

    /// Whether an item has this name anywhere.
    pub fn has_name(&self, name: &str) -> bool {
        self.stacks.all_names().any(|other| **other == *name)
    }

    /// Whether an instruction is reached from declarations, and only from them.
    pub fn covers(&self, index: usize) -> bool {
        self.before(index).is_some_and(|stack| !matches!(stack.cut, Some(Cut::Entered(_))))
    }

    /// How many items its subroutine has after an instruction, if every path agrees.
    pub fn depth_after(&self, index: usize) -> Option<i64> {
        let stack = (*self.after.get(index)?)?;
        stack.cut.is_none().then_some(stack.length.into())
    }

    /// The stack after an instruction, as `[row _ count]`, if any of those items has a name.
    pub fn picture_after(&self, index: usize) -> Option<String> {
        let stack = (*self.after.get(index)?)?;
        let has_name = self.stacks.names(stack).take(SHOWN_ITEMS).any(|name| name.is_some());
        has_name.then(|| self.picture(stack))
    }

    fn before(&self, index: usize) -> Option<Stack> {
        *self.before.get(index)?
    }

    fn picture(&self, stack: Stack) -> String {
        let names = self.stacks.names(stack).take(SHOWN_ITEMS);
        let mut words: Vec<String> =
            names.map(|name| shortened(name.map_or("_", |name| name))).collect();
        let has_more = stack.cut.is_some() || stack.length as usize > SHOWN_ITEMS;
        words.extend(has_more.then(|| "..".to_owned()));
        words.reverse();
        format!("[{}]", words.join(" "))
    }
}

/// The labels inside declared subroutines that can also be reached past their declarations.
fn side_doors(parsed: &Parsed, reach: &Reach) -> Vec<usize> {
    let starts = || parsed.declarations.keys().copied();
    let is_inside = reach.flood(parsed, starts(), false);
    let mut doors: Vec<usize> = reach.exported().chain([0]).collect();
    let is_live = reach.flood(parsed, starts().chain(doors.iter().copied()), true);
    for (index, one) in parsed.instructions.iter().enumerate().filter(|&(at, _)| is_live[at]) {
        let is_outside = !is_inside[index];
        doors.extend(reach.target(one).filter(|_| is_outside || one.opcode == Opcode::Call));
        doors.extend((is_outside && one.opcode.continues()).then_some(index + 1));
    }
    doors.retain(|&door| door < parsed.instructions.len() && is_inside[door]);
    doors
}

impl Flow<'_> {
    fn has_time(&self) -> Option<()> {
        (self.items.stacks.work <= most_work(self.parsed)).then_some(())
    }

    /// From one label to the next. Gives nothing once there has been too much work.
    fn follow(&mut self, label: usize) -> Option<()> {
        let mut stack = self.items.before[label]?;
        for (index, instruction) in self.parsed.instructions.iter().enumerate().skip(label) {
            self.items.stacks.work += 1;
            self.has_time()?;
            if index != label && instruction.opcode == Opcode::Label {
                self.arrive(index, stack);
                break;
            }
            self.items.before[index] = Some(stack);
            let Some(unnamed) = self.step(index, stack) else { break };
            self.check_count(index, unnamed);
            let namings = self.parsed.items.after(index).iter();
            stack = namings.fold(unnamed, |stack, naming| self.name(stack, &naming.row, index));
            self.items.after[index] = Some(stack);
            match (instruction.opcode, self.reach.target(instruction)) {
                (Opcode::Call, _) | (_, None) => {}
                _ if self.effects.prints_text(index) => {}
                (Opcode::Jump, Some(target)) => self.arrive(target, stack),
                // A branch that is taken does not get to the end of its line.
                (_, Some(target)) => self.arrive(target, unnamed),
            }
            if !instruction.opcode.continues() {
                break;
            }
        }
        Some(())
    }

    /// A declaration holds whatever leads to its label.
    fn arrive(&mut self, label: usize, stack: Stack) {
        if self.parsed.declared_at(label).is_some() {
            return;
        }
        let known = self.items.before[label];
        let met = known.map_or(stack, |known| self.items.stacks.meet(known, stack, label));
        if known != Some(met) {
            self.items.before[label] = Some(met);
            self.pending.insert(label);
        }
    }

    /// The stack after an instruction, unless it is a call that never returns.
    fn step(&mut self, index: usize, stack: Stack) -> Option<Stack> {
        let (instruction, stacks) = (&self.parsed.instructions[index], &mut self.items.stacks);
        let count = instruction.unlinked().count();
        Some(match instruction.opcode {
            Opcode::Dup | Opcode::Copy => {
                let written = self.parsed.items.copies.get(&index).map(|copy| copy.name.clone());
                let name = written.or_else(|| stacks.name(stack, count));
                stacks.push(stack, name)
            }
            Opcode::Swap => {
                let names = [stacks.name(stack, 0), stacks.name(stack, 1)];
                let rest = stacks.pop(stack, 2, index);
                stacks.extend(rest, names)
            }
            Opcode::Slide => {
                let (name, rest) = (stacks.name(stack, 0), stacks.pop(stack, count + 1, index));
                stacks.push(rest, name)
            }
            // A result does not take the callee's name for it, which could hide one of the caller's.
            _ => match self.effects.of(self.parsed, self.reach, index) {
                Some(Effect { arguments, results }) => {
                    let rest = stacks.pop(stack, arguments, index);
                    stacks.extend(rest, repeat_n(None, usize::try_from(results?).unwrap_or(0)))
                }
                None => Stack::unknown(Cut::Call(index as u32)),
            },
        })
    }

    /// A later visit knows less, so it may take an earlier one's finding back.
    fn check_count(&mut self, index: usize, stack: Stack) {
        let (depth, namings) = (i64::from(stack.length), self.parsed.items.after(index));
        self.items.stacks.work += namings.len();
        match namings.iter().find(|naming| stack.cut.is_none() && !naming.row.fits(depth)) {
            Some(naming) => self.items.miscounts.insert(index, (depth, naming.clone())),
            None => self.items.miscounts.remove(&index),
        };
    }

    /// The comment is believed. One for only the top takes its names away from the items below.
    fn name(&mut self, stack: Stack, row: &Row, index: usize) -> Stack {
        let stacks = &mut self.items.stacks;
        let count = row.names.len() as i64;
        let under = if row.is_open { stacks.pop(stack, count, index) } else { Stack::EMPTY };
        let under = stacks.without(under, &row.names);
        stacks.extend(under, row.names.iter().cloned())
    }
}
