//! Commands to a tree of loops, with runs merged and simple loops solved.
//!
//! The tape's length can be seen, as `<` at cell 0 goes to the last cell. So `+-` still grows the
//! tape, and `<>` is not nothing, though `><` is.
//!
//! The tree is kept in preorder, so that nothing recurses on it.

use std::collections::BTreeMap;

use super::{Command, Kind};

/// rustc is given no more than this as one statement.
const MOST_TARGETS: usize = 32;

pub struct Node {
    pub op: Op,
    /// The command to blame.
    pub command: Command,
}

pub enum Op {
    Right(usize),
    /// Each move is kept, as any of them may fail.
    Left(Vec<Command>),
    Add(u8),
    Print,
    Read,
    /// A loop, whose body is the nodes up to its `Close`.
    Open {
        close: usize,
        height: usize,
    },
    Close {
        open: usize,
    },
    /// A loop that counts its cell to zero, adding this much to others for each unit of it.
    /// It does nothing if the pointer is below `margin`, where the loop would wrap around.
    Spread {
        targets: BTreeMap<isize, u8>,
        margin: usize,
    },
}

pub fn build(commands: &[Command], optimizes: bool) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    // For each open loop, its node and the height of the loops in it.
    let mut loops: Vec<(usize, usize)> = Vec::new();
    for &command in commands {
        if optimizes && merge(&mut nodes, command) {
            continue;
        }
        let op = match command.kind {
            Kind::Right => Op::Right(1),
            Kind::Left => Op::Left(vec![command]),
            Kind::Increment => Op::Add(1),
            Kind::Decrement => Op::Add(u8::MAX),
            Kind::Print => Op::Print,
            Kind::Read => Op::Read,
            Kind::Open => {
                loops.push((nodes.len(), 0));
                Op::Open { close: 0, height: 0 }
            }
            Kind::Close => {
                let Some((mut open, inner)) = loops.pop() else { continue };
                if let Some((targets, margin)) = solve(&nodes[open + 1..]).filter(|_| optimizes) {
                    let spread = Op::Spread { targets, margin };
                    nodes.insert(open, Node { op: spread, command: nodes[open].command });
                    open += 1;
                    if margin == 0 {
                        nodes.truncate(open);
                        continue;
                    }
                }
                nodes[open].op = Op::Open { close: nodes.len(), height: inner + 1 };
                if let Some((_, outer)) = loops.last_mut() {
                    *outer = (inner + 1).max(*outer);
                }
                Op::Close { open }
            }
        };
        nodes.push(Node { op, command });
    }
    nodes
}

/// Makes a command part of the last node, if it can be.
fn merge(nodes: &mut Vec<Node>, command: Command) -> bool {
    match (nodes.last_mut().map(|last| &mut last.op), command.kind) {
        (Some(Op::Right(steps)), Kind::Right) => *steps += 1,
        (Some(Op::Right(1)), Kind::Left) => _ = nodes.pop(),
        (Some(Op::Right(steps)), Kind::Left) => *steps -= 1,
        (Some(Op::Left(moves)), Kind::Left) => moves.push(command),
        (Some(Op::Add(amount)), Kind::Increment) => *amount = amount.wrapping_add(1),
        (Some(Op::Add(amount)), Kind::Decrement) => *amount = amount.wrapping_sub(1),
        _ => return false,
    }
    true
}

/// The targets and margin of a loop that only adds, and comes back to a cell that it steps by one.
fn solve(body: &[Node]) -> Option<(BTreeMap<isize, u8>, usize)> {
    let mut targets: BTreeMap<isize, u8> = BTreeMap::new();
    let (mut offset, mut lowest) = (0_isize, 0);
    for node in body {
        match &node.op {
            Op::Right(steps) => offset += steps.cast_signed(),
            Op::Left(moves) => offset -= moves.len().cast_signed(),
            Op::Add(amount) => {
                let total = targets.entry(offset).or_default();
                *total = total.wrapping_add(*amount);
            }
            _ => return None,
        }
        lowest = lowest.min(offset);
    }
    match targets.remove(&0).filter(|_| offset == 0 && targets.len() <= MOST_TARGETS)? {
        u8::MAX => {}
        1 => targets.values_mut().for_each(|amount| *amount = amount.wrapping_neg()),
        _ => return None,
    }
    Some((targets, lowest.unsigned_abs()))
}
