//! The commands of the Hodin dialect, with runs merged and simple loops solved.
//!
//! The tape's length can be seen, as `<` at cell 0 goes to the last cell. So `+-` still grows the
//! tape, and `<>` is not nothing, though `><` is.

use std::collections::BTreeMap;
use std::mem::discriminant;

use super::function::Builder;
use super::graph::{Flow, Node, NodeId};
use crate::id::IdVec;
use crate::ir::{Block, BlockId, Edge, Exit, Mode, Op, Operator, Relation, Site, Test, Value};
use ws_code::{Command, Instruction};

/// A loop with more targets than this is left as it is.
const MOST_TARGETS: usize = 32;

/// A loop that counts its cell to zero.
struct Spread {
    /// What it adds at each offset, for each unit of its cell.
    targets: BTreeMap<i64, u8>,
    /// With the pointer below this, the loop would wrap around.
    margin: i64,
}

fn commands(node: &Node, instructions: &[Instruction]) -> Vec<Command> {
    let command =
        |one: &Instruction| if let Instruction::Tape(it) = *one { Some(it) } else { None };
    instructions[node.instructions.clone()].iter().filter_map(command).collect()
}

/// Lets both ends of each loop jump to one test, which makes a `while` of it in a port. A loop that
/// can be solved is left as it is, unless it has a margin and so would be there twice.
pub(super) fn share_tests(nodes: &mut IdVec<NodeId, Node>, instructions: &[Instruction]) {
    let mut tests = BTreeMap::new();
    for id in nodes.ids() {
        let flow @ Flow::Branch { otherwise: body, .. } = nodes[id].flow else { continue };
        let test = *tests.entry(body).or_insert_with(|| {
            let is_solved =
                solve(&commands(&nodes[body], instructions)).is_some_and(|it| it.margin == 0);
            (!is_solved).then(|| nodes.push(Node::empty(nodes[id].instructions.end, flow)))
        });
        nodes[id].flow = test.map_or(flow, Flow::Jump);
    }
}

impl Builder<'_, '_> {
    pub(super) fn tape_node(&mut self, id: NodeId, node: &Node) {
        let own = commands(node, &self.lowering.code.instructions);
        if let Flow::Branch { taken, otherwise } = node.flow
            && otherwise == id
            && let Some(spread) = solve(&own)
        {
            let general = (spread.margin > 0).then(|| self.split_at_margin(spread.margin));
            let stack = self.stack.clone();
            self.spread(&spread);
            self.jump(Some(id), taken);
            let Some(general) = general else { return };
            (self.block, self.stack) = (general, stack);
        }
        let mut index = node.instructions.start;
        for run in own.chunk_by(|one, next| discriminant(one) == discriminant(next)) {
            self.run_of_commands(index, run);
            index += run.len();
        }
        match node.flow {
            Flow::Branch { taken, otherwise } => {
                let cell = self.emit(Op::TapeGet, self.stack.items.clone(), 1)[0];
                self.branch(id, Relation::Equal, cell, [taken, otherwise]);
            }
            flow => self.leave(id, flow),
        }
    }

    fn run_of_commands(&mut self, first: usize, run: &[Command]) {
        let (pointer, length) = (self.stack.items[0], run.len() as i64);
        self.site = Site::of(first);
        match run[0] {
            Command::Right => self.stack.items[0] = self.moved(pointer, length),
            Command::Left => {
                self.stack.items = self.emit(Op::TapeLeft, vec![pointer, Value::Small(length)], 1)
            }
            Command::Add(_) => {
                let add = |sum: u8, command: &Command| {
                    if let Command::Add(amount) = *command { sum.wrapping_add(amount) } else { sum }
                };
                let amount = run.iter().fold(0, add);
                self.emit(Op::TapeAdd, vec![pointer, Value::Small(amount.into())], 0);
            }
            Command::Print => {
                let cell = self.emit(Op::TapeGet, vec![pointer], 1);
                run.iter().for_each(|_| _ = self.emit(Op::PrintChar, cell.clone(), 0));
            }
            Command::Read => {
                for index in first..first + run.len() {
                    self.site = Site::of(index);
                    let mut byte = self.emit(Op::ReadChar, Vec::new(), 1)[0];
                    if self.lowering.context.conventions.eof == Some(-1) {
                        let kept = self.emit(Op::TapeGet, vec![pointer], 1)[0];
                        let at_end = Op::Select(Test::direct(Relation::Less));
                        byte = self.emit(at_end, vec![byte, Value::ZERO, kept, byte], 1)[0];
                    }
                    self.emit(Op::TapeClear, vec![pointer], 0);
                    self.emit(Op::TapeAdd, vec![pointer, byte], 0);
                }
            }
            Command::JumpIfZero(_) | Command::JumpUnlessZero(_) => {}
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

/// Solves a loop that only adds, and comes back to a cell that it steps by one.
fn solve(body: &[Command]) -> Option<Spread> {
    let mut targets: BTreeMap<i64, u8> = BTreeMap::new();
    let (mut offset, mut lowest) = (0, 0);
    for command in body {
        match *command {
            Command::Right => offset += 1,
            Command::Left => offset -= 1,
            Command::Add(amount) => {
                let total = targets.entry(offset).or_default();
                *total = total.wrapping_add(amount);
            }
            Command::JumpUnlessZero(_) => {}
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
