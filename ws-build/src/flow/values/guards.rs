//! Gives a small innermost loop a second copy, which runs while its slots are far inside a word.
//!
//! One test of each slot then stands for the tag and overflow checks of a whole iteration, which
//! [`super::ranges`] drops from the copy.

use super::interval::Interval;
use super::ranges::{Ranges, Slots};
use super::{Block, Code, Edge, Exit, Op, Relation, Test, Value, loops};
use crate::flow::BlockId;

/// Room for sums and small factors, and room for a product of two slots.
const GUARDED_BITS: [u32; 2] = [52, 30];
/// Each copy costs compile time.
const MOST_LOOPS: usize = 24;

struct Guard {
    slots: Vec<usize>,
    bits: u32,
    /// How many checks it removes.
    saved: usize,
}

pub fn run(code: &mut Code, characters: Interval) {
    let bodies = loops::innermost(code, &code.predecessors());
    let ranges = Ranges { constants: &code.constants, characters };
    let entries = ranges.at_entries(&code.blocks);
    let plan = |body: Vec<BlockId>| {
        Some((best_guard(&code.blocks, &body, entries[body[0]].as_ref()?, &ranges)?, body))
    };
    let plans: Vec<_> = bodies.into_iter().filter_map(plan).take(MOST_LOOPS).collect();
    for (guard, body) in plans {
        install(&mut code.blocks, &guard, &body);
    }
    code.sort();
}

fn best_guard(blocks: &[Block], body: &[BlockId], entry: &Slots, ranges: &Ranges) -> Option<Guard> {
    let checks = |slots: &[usize], bits: u32| {
        let mut entry = entry.clone();
        for &slot in slots {
            entry[slot] = entry[slot].clamped(bits).unwrap_or(entry[slot]);
        }
        checks_left(blocks, body, entry, ranges)
    };
    let unguarded = checks(&[], 0);
    let guards = GUARDED_BITS.map(|bits| {
        let mut slots: Vec<usize> = (0..entry.len()).collect();
        let left = checks(&slots, bits);
        for slot in (0..entry.len()).rev() {
            slots.remove(slot);
            if checks(&slots, bits) > left {
                slots.insert(slot, slot);
            }
        }
        Guard { slots, bits, saved: unguarded.saturating_sub(left) }
    });
    // A test costs about what a check does.
    let pays = |guard: &Guard| guard.saved > guard.slots.len();
    guards.into_iter().rev().filter(pays).max_by_key(|guard| guard.saved)
}

/// How many operations of one iteration would still be checked.
fn checks_left(blocks: &[Block], body: &[BlockId], entry: Slots, ranges: &Ranges) -> usize {
    let mut entries: Vec<Option<Slots>> = vec![None; body.len()];
    entries[0] = Some(entry);
    let mut checks = 0;
    for (index, &id) in body.iter().enumerate() {
        let Some(slots) = entries[index].take() else { continue };
        let (block, bounds) = (&blocks[id], ranges.within(&blocks[id], slots));
        let arithmetic = block.statements.iter().filter(|one| matches!(one.op, Op::Arithmetic(_)));
        checks += arithmetic.filter(|statement| !bounds.is_small(statement)).count();
        checks += usize::from(matches!(block.exit, Exit::Branch(test) if !bounds.is_direct(test)));
        for (number, edge) in block.edges.iter().enumerate() {
            if let Some(Ok(next @ 1..)) = edge.target.map(|target| body.binary_search(&target))
                && let Some(mut slots) = bounds.along(block, number)
            {
                let earlier = entries[next].iter().flatten();
                slots.iter_mut().zip(earlier).for_each(|(new, &old)| *new = new.union(old));
                entries[next] = Some(slots);
            }
        }
    }
    checks
}

/// The header becomes the first test, so every way into the loop or around it meets the guard.
fn install(blocks: &mut Vec<Block>, guard: &Guard, body: &[BlockId]) {
    let (header, copy) = (body[0], blocks.len());
    for &id in body {
        let mut block = blocks[id].clone();
        for target in block.edges.iter_mut().filter_map(|edge| edge.target.as_mut()) {
            if let Ok(index @ 1..) = body.binary_search(target) {
                *target = copy + index;
            }
        }
        blocks.push(block);
    }
    let checked = blocks.len();
    blocks.push(blocks[header].clone());

    let mut next = copy;
    for &slot in guard.slots.iter().rev() {
        let window = blocks[header].window;
        let edge = |target| Edge {
            target: Some(target),
            spills: Vec::new(),
            slots: (0..window).map(Value::Slot).collect(),
            shift: 0,
        };
        let operands = [Value::Slot(slot), Value::Small(guard.bits.into())];
        blocks.push(Block {
            fuel: 0,
            statements: Vec::new(),
            exit: Exit::Branch(Test { relation: Relation::Within, operands, is_direct: true }),
            edges: vec![edge(next), edge(checked)],
            ..blocks[header]
        });
        next = blocks.len() - 1;
    }
    blocks.swap_remove(header);
}
