//! Cuts a large function into parts, because rustc's time grows faster than a function does, and
//! numbers the points of each.

use std::collections::HashMap;

use super::{POINTS_PER_PART, Table};
use crate::analysis::{cost, inst_cost, most_part_cost, total_cost};
use crate::ir::{Block, BlockId, Case, Exit, Function, Inst, Op, Var};
use crate::passes::edit::split_block;

/// A switch of more cases than this is a table, if they are close together.
const MOST_MATCHED: usize = 32;

/// A function, and how it is divided.
pub struct Cut {
    pub function: Function,
    /// For each block, its parameters and then the other variables that it needs.
    pub inputs: Vec<Vec<Var>>,
    /// The blocks of each part, in reverse postorder.
    pub parts: Vec<Vec<BlockId>>,
    /// For each block that another part or a table leads to, its point.
    pub entrances: Vec<Option<u32>>,
    /// How many values pass from one part to another.
    pub passed: usize,
    /// For each part, the first number that no point has.
    pub free_numbers: Vec<u32>,
}

/// The most that each part may cost, if the function is too large to be one.
pub fn part_cost(function: &Function, is_recursive: bool) -> Option<usize> {
    Some(most_part_cost(is_recursive)).filter(|&most| total_cost(function) > most)
}

/// Splits each block that would fill more than half a part, as parts are made of whole blocks.
pub fn shorten_blocks(function: &mut Function, part_cost: usize) {
    for id in 0..function.blocks.len() {
        let mut tail_cost = 0;
        for index in (1..function.blocks[id].insts.len()).rev() {
            let inst = &function.blocks[id].insts[index];
            tail_cost += inst_cost(inst);
            if tail_cost >= part_cost / 2 && inst.op != Op::Refresh {
                split_block(function, id, index);
                tail_cost = 0;
            }
        }
    }
    function.sort();
}

pub fn cut(
    mut function: Function,
    mut inputs: Vec<Vec<Var>>,
    part_cost: Option<usize>,
    first_part: usize,
    pc: Var,
    tables: &mut Vec<Table>,
) -> Cut {
    let mut parts = match part_cost {
        Some(most) => divide(&function, most),
        None => vec![(0..function.blocks.len()).collect()],
    };
    let mut targets = Vec::new();
    for block in &mut function.blocks {
        if let Some((first, blocks)) = as_table(block, &inputs) {
            let key = std::mem::take(&mut block.operands);
            block.insts.push(Inst::new(Op::LookUp(tables.len() + targets.len()), key, vec![pc]));
            (block.exit, block.edges) = (Exit::Leave, Vec::new());
            targets.push((first, blocks));
        }
    }
    for part in &mut parts {
        copy_look_ups(&mut function, &mut inputs, part);
    }

    let mut part_of = vec![0; function.blocks.len()];
    parts
        .iter()
        .enumerate()
        .for_each(|(index, part)| part.iter().for_each(|&id| part_of[id] = index));
    let mut is_entrance = vec![false; part_of.len()];
    targets.iter().flat_map(|(_, blocks)| blocks).for_each(|&id| is_entrance[id] = true);
    for (id, block) in function.blocks.iter().enumerate() {
        block.targets().for_each(|target| is_entrance[target] |= part_of[target] != part_of[id]);
    }
    let (mut entrances, mut free_numbers) = (vec![None; part_of.len()], Vec::new());
    for (index, part) in parts.iter().enumerate() {
        let mut numbers = (first_part + index) as u32 * POINTS_PER_PART + 1..;
        part.iter().filter(|&&id| is_entrance[id]).for_each(|&id| entrances[id] = numbers.next());
        for &id in part {
            for inst in &mut function.blocks[id].insts {
                if let Op::Point { number, .. } = &mut inst.op {
                    *number = numbers.next().unwrap_or_default();
                }
            }
        }
        let limit = (first_part + index + 1) as u32 * POINTS_PER_PART;
        assert!(numbers.start <= limit, "a part has too many points");
        free_numbers.push(numbers.start);
    }
    let points = |blocks: Vec<BlockId>| blocks.into_iter().filter_map(|id| entrances[id]).collect();
    tables
        .extend(targets.into_iter().map(|(first, blocks)| Table { first, points: points(blocks) }));
    let passed = (0..inputs.len())
        .filter(|&id| is_entrance[id])
        .map(|id| inputs[id].len())
        .max()
        .unwrap_or(0);
    Cut { function, inputs, parts, entrances, passed, free_numbers }
}

/// Cuts where the fewest loops are split.
fn divide(function: &Function, most_cost: usize) -> Vec<Vec<BlockId>> {
    let blocks = &function.blocks;
    let mut loops_split = vec![0_isize; blocks.len() + 1];
    for (id, block) in blocks.iter().enumerate() {
        for target in block.targets().filter(|&target| target < id) {
            loops_split[target + 1] += 1;
            loops_split[id + 1] -= 1;
        }
    }
    (1..blocks.len()).for_each(|id| loops_split[id] += loops_split[id - 1]);

    let (mut parts, mut start) = (Vec::new(), 0);
    while start < blocks.len() {
        let mut total = 0;
        let has_room = |block: &&Block| {
            total += cost(block);
            total <= most_cost
        };
        let mut end = start + blocks[start..].iter().take_while(has_room).count().max(1);
        if end < blocks.len() {
            let candidates = (start + (end - start).div_ceil(2)..=end).rev();
            end = candidates.min_by_key(|&cut| loops_split[cut]).unwrap_or(end);
        }
        parts.push((start..end).collect());
        start = end;
    }
    parts
}

/// The first key and the target for each, if a block ends in a large switch that passes no values.
fn as_table(block: &Block, inputs: &[Vec<Var>]) -> Option<(i64, Vec<BlockId>)> {
    let Exit::Switch(cases) = &block.exit else { return None };
    let (first, last) = (cases.get(MOST_MATCHED).and(cases.get(1))?.start - 1, cases.last()?.start);
    let is_dense = last - first < 16 * cases.len() as i64;
    (is_dense && block.targets().all(|target| inputs[target].is_empty())).then_some(())?;
    let case_of = |key: i64| cases[cases.partition_point(|case: &Case| case.start <= key) - 1];
    Some((first, (first..=last).map(|key| block.edges[case_of(key).edge].target).collect()))
}

/// Gives a part its own copy of each table's look-up that it jumps to, and of the poll before it.
/// A return through a table then changes parts once at most.
fn copy_look_ups(function: &mut Function, inputs: &mut Vec<Vec<Var>>, part: &mut Vec<BlockId>) {
    const MOST_INSTS: usize = 8;
    // A part's own blocks take up to 800 numbers, and each copy up to nine.
    const MOST_COPIES: usize = 20;
    let own = part[0]..=part[part.len() - 1];
    let is_look_up = |block: &Block| block.exit == Exit::Leave && block.insts.len() <= MOST_INSTS;
    let mut copies: HashMap<BlockId, BlockId> = HashMap::new();
    let mut next = 0;
    while let Some(&id) = part.get(next) {
        next += 1;
        for index in 0..function.blocks[id].edges.len() {
            let target = function.blocks[id].edges[index].target;
            let block = &function.blocks[target];
            let leads_to_one = block.exit == Exit::Jump
                && block.insts.len() <= MOST_INSTS
                && is_look_up(&function.blocks[block.edges[0].target]);
            let has_room = copies.len() < MOST_COPIES || copies.contains_key(&target);
            if has_room && !own.contains(&target) && (is_look_up(block) || leads_to_one) {
                function.blocks[id].edges[index].target =
                    *copies.entry(target).or_insert_with(|| {
                        inputs.push(inputs[target].clone());
                        part.push(function.blocks.len());
                        function.add_block(function.blocks[target].clone())
                    });
            }
        }
    }
    // The look-ups come last, so that no edge to a copy goes back.
    part.sort_by_key(|&id| !own.contains(&id) && function.blocks[id].exit == Exit::Leave);
}
