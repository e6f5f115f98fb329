//! The commands of the Hodin dialect, with runs merged and simple loops solved.
//!
//! The tape's length can be seen, as `<` at cell 0 goes to the last cell. So `+-` still grows the
//! tape, and `<>` is not nothing, though `><` is.

use std::collections::BTreeMap;

use super::function::Builder;
use super::graph::{Flow, Node, NodeId};
use crate::ir::{Block, BlockId, Edge, Exit, Mode, Op, Operator, Relation, Site, Test, Value};
use ws_syntax::syntax::hodin::{Command, Kind};

/// A loop with more targets than this is left as it is.
const MOST_TARGETS: usize = 32;

/// A loop that counts its cell to zero.
struct Spread {
    /// What it adds at each offset, for each unit of its cell.
    targets: BTreeMap<i64, u8>,
    /// With the pointer below this, the loop would wrap around.
    margin: i64,
}

impl Builder<'_, '_> {
    pub(super) fn tape_node(&mut self, id: NodeId, node: &Node, commands: &[Command], work: usize) {
        let own = &commands[node.instructions.clone()];

        if let Flow::Branch { taken, otherwise } = node.flow
            && otherwise == id
            && let Some(spread) = solve(own)
        {
            let general = (spread.margin > 0).then(|| self.split_at_margin(spread.margin));
            let stack = self.stack.clone();
            self.spread(&spread);
            self.jump(Some(id), taken, work);
            let Some(general) = general else { return };
            (self.block, self.stack) = (general, stack);
        }
        let mut index = node.instructions.start;
        let adds = |command: &Command| matches!(command.kind, Kind::Increment | Kind::Decrement);
        for run in own.chunk_by(|one, next| one.kind == next.kind || (adds(one) && adds(next))) {
            self.run_of_commands(index, run);
            index += run.len();
        }
        match node.flow {
            Flow::Branch { taken, otherwise } => {
                let cell = self.emit(Op::TapeGet, self.stack.items.clone(), 1)[0];
                self.branch(id, Relation::Equal, cell, [taken, otherwise], work);
            }
            flow => self.leave(id, flow, work),
        }
    }

    fn run_of_commands(&mut self, first: usize, run: &[Command]) {
        let (pointer, length) = (self.stack.items[0], run.len() as i64);
        self.site = Site::of(first);
        match run[0].kind {
            Kind::Right => self.stack.items[0] = self.moved(pointer, length),
            Kind::Left => {
                self.stack.items = self.emit(Op::TapeLeft, vec![pointer, Value::Small(length)], 1)
            }
            Kind::Increment | Kind::Decrement => {
                let amount =
                    run.iter().fold(0_u8, |sum, command| sum.wrapping_add(amount(command.kind)));
                self.emit(Op::TapeAdd, vec![pointer, Value::Small(amount.into())], 0);
            }
            Kind::Print => {
                let cell = self.emit(Op::TapeGet, vec![pointer], 1);
                run.iter().for_each(|_| _ = self.emit(Op::PrintChar, cell.clone(), 0));
            }
            Kind::Read => {
                for index in first..first + run.len() {
                    self.site = Site::of(index);
                    let mut byte = self.emit(Op::ReadChar, Vec::new(), 1)[0];
                    if self.lowering.context.characters.eof == Some(-1) {
                        let kept = self.emit(Op::TapeGet, vec![pointer], 1)[0];
                        let at_end = Op::Select(Test::direct(Relation::Less));
                        byte = self.emit(at_end, vec![byte, Value::ZERO, kept, byte], 1)[0];
                    }
                    self.emit(Op::TapeClear, vec![pointer], 0);
                    self.emit(Op::TapeAdd, vec![pointer, byte], 0);
                }
            }
            Kind::Open | Kind::Close => {}
        }
    }

    /// No run is long enough to move a pointer out of a word.
    fn moved(&mut self, pointer: Value, distance: i64) -> Value {
        self.emit(
            Op::Arithmetic(Operator::Add, Mode::Small),
            vec![pointer, Value::Small(distance)],
            1,
        )[0]
    }

    /// Goes on in a block for pointers from `margin` up, and gives the one for those below.
    fn split_at_margin(&mut self, margin: i64) -> BlockId {
        let ways = [(); 2].map(|()| self.function.blocks.push(Block::default()));
        let block = &mut self.function.blocks[std::mem::replace(&mut self.block, ways[1])];
        block.exit = Exit::Branch(Test::direct(Relation::Less));
        block.operands = vec![self.stack.items[0], Value::Small(margin)];
        block.edges = ways.map(|way| Edge::new(way, Vec::new())).into();
        ways[0]
    }

    fn spread(&mut self, spread: &Spread) {
        let pointer = self.stack.items[0];
        let count = self.emit(Op::TapeGet, vec![pointer], 1)[0];
        for (&offset, &factor) in &spread.targets {
            let target = self.moved(pointer, offset);
            let product = Op::Arithmetic(Operator::Mul, Mode::Small);
            let amount = self.emit(product, vec![count, Value::Small(factor.into())], 1)[0];
            self.emit(Op::TapeAdd, vec![target, amount], 0);
        }
        self.emit(Op::TapeClear, vec![pointer], 0);
    }
}

fn amount(kind: Kind) -> u8 {
    if kind == Kind::Increment { 1 } else { u8::MAX }
}

/// Solves a loop that only adds, and comes back to a cell that it steps by one.
fn solve(body: &[Command]) -> Option<Spread> {
    let mut targets: BTreeMap<i64, u8> = BTreeMap::new();
    let (mut offset, mut lowest) = (0, 0);
    for command in body {
        match command.kind {
            Kind::Right => offset += 1,
            Kind::Left => offset -= 1,
            Kind::Increment | Kind::Decrement => {
                let total = targets.entry(offset).or_default();
                *total = total.wrapping_add(amount(command.kind));
            }
            Kind::Close => {}
            _ => return None,
        }
        lowest = lowest.min(offset);
    }
    match targets.remove(&0).filter(|_| offset == 0 && targets.len() <= MOST_TARGETS)? {
        u8::MAX => {}
        1 => targets.values_mut().for_each(|amount| *amount = amount.wrapping_neg()),
        _ => return None,
    }
    Some(Spread { targets, margin: -lowest })
}
