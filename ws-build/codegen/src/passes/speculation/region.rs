//! The code that is to be copied, in segments.
//!
//! A segment changes nothing before its last test. So its copy can retreat to its start.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem;
use std::ops::Range;

use crate::ir::{
    Block, BlockId, Constants, Exit, FixedCells, Function, Inst, Mode, Op, Test, Type, Value, Var,
};
use crate::passes::edit::split_block;
use crate::passes::if_conversion::remainders;

/// More would not stay in registers.
const MOST_CARRIED: usize = 8;
/// The most instructions that are done on both ways of a branch, so that it can become a selection.
const MOST_HOISTED: usize = 6;

/// What a copy does with an instruction.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Computes,
    ReadsFixed,
    /// The write waits for the end of its segment.
    WritesFixed,
    Reads,
    Writes,
    /// It is copied as it is.
    Stays,
    /// Only the original has it.
    Retreats,
}

#[derive(Clone, Copy)]
pub struct Roles<'a> {
    pub constants: &'a Constants,
    pub fixed: FixedCells,
}

pub struct Region {
    /// The block that jumps to the first segment. Of a loop, it is the header.
    pub gate: BlockId,
    /// Each as it is to be copied. No edge among them goes back.
    pub segments: Vec<(BlockId, Block)>,
    /// The last segment of a loop, which is only its poll.
    pub latch: Option<BlockId>,
}

impl Roles<'_> {
    pub fn of(self, inst: &Inst) -> Role {
        if !inst.args.iter().all(|&arg| self.fits(arg)) {
            return Role::Retreats;
        }
        let is_fixed = self.fixed.address_of(inst).is_some();
        match inst.op {
            Op::Arithmetic(_, mode) if mode.operand_type() == Type::Double => Role::Retreats,
            Op::Copy | Op::Narrow | Op::Wrap | Op::Arithmetic(..) | Op::Select(_) | Op::Breath => {
                Role::Computes
            }
            Op::Require(_) => Role::Computes,
            Op::Get { .. } if is_fixed => Role::ReadsFixed,
            Op::Set { .. } if is_fixed => Role::WritesFixed,
            Op::Get { .. } => Role::Reads,
            Op::Set { .. } => Role::Writes,
            Op::Peek(_) | Op::Pop | Op::Push | Op::Discard(_) | Op::Clamp(_) => Role::Stays,
            Op::TapeGet | Op::TapeAdd | Op::TapeClear | Op::TapeLeft => Role::Stays,
            Op::CheckAddress { .. } | Op::PrintChar => Role::Stays,
            _ => Role::Retreats,
        }
    }

    /// Whether it is no constant of more than two words.
    fn fits(self, value: Value) -> bool {
        !matches!(value, Value::Large(index) if self.constants.large(index).bits() > 126)
    }

    fn can_copy(self, block: &Block) -> bool {
        let mut all_fit = true;
        block.for_each_exit_use(|value| all_fit &= self.fits(value));
        all_fit && block.insts.iter().all(|inst| self.of(inst) != Role::Retreats)
    }

    /// The indices at which these instructions start a new segment, and their number if the exit does.
    fn cuts(self, insts: &[Inst]) -> Vec<usize> {
        let (mut cuts, mut has_waiting_write) = (vec![0], false);
        for (index, inst) in insts.iter().enumerate() {
            let role = self.of(inst);
            let may_pass_write =
                matches!(role, Role::Computes | Role::ReadsFixed | Role::WritesFixed);
            if role == Role::Retreats || (has_waiting_write && !may_pass_write) {
                cuts.push(index);
                has_waiting_write = false;
            }
            match role {
                Role::Retreats => break,
                Role::WritesFixed => has_waiting_write = true,
                Role::Writes | Role::Stays => cuts.push(index + 1),
                Role::Computes | Role::ReadsFixed | Role::Reads => {}
            }
        }
        cuts.dedup();
        cuts
    }
}

impl Region {
    /// Cuts a loop up, and gives the segments on the ways around it that can be copied.
    pub fn of_loop(function: &mut Function, body: &[BlockId], roles: Roles) -> Option<Self> {
        let (gate, last) = (body[0], &function.blocks[body[body.len() - 1]]);
        let ends_in_poll = matches!(last.insts.last()?.op, Op::Poll { .. });
        if last.exit != Exit::Jump || !ends_in_poll {
            return None;
        }
        let poll = last.insts.len() - 1;
        let latch = split_block(function, body[body.len() - 1], poll);
        // A block's fuel stays before its first segment, or a retreat would pay it twice.
        let first = split_block(function, gate, 0);
        function.blocks[first].fuel = mem::take(&mut function.blocks[gate].fuel);
        let mut ids = Vec::new();
        for &id in [first].iter().chain(&body[1..]) {
            let cuts = roles.cuts(&function.blocks[id].insts).into_iter().rev();
            let pieces: Vec<BlockId> = cuts.map(|at| split_block(function, id, at)).collect();
            ids.extend([id].into_iter().chain(pieces.into_iter().rev()));
        }
        ids.retain(|&id| roles.can_copy(&function.blocks[id]));
        let passes_short = function.blocks[latch].edges[0].args.iter().all(|&arg| roles.fits(arg));
        ids.extend(passes_short.then_some(latch));

        let segments = on_ways_between(function, ids, first, latch);
        let segments = segments.into_iter().map(|id| (id, function.blocks[id].clone())).collect();
        let mut region = Self { gate, segments, latch: Some(latch) };
        region.hoist(roles);
        region.is_worth_copying(roles).then_some(region)
    }

    /// Cuts out some instructions of a block, of which none changes anything.
    pub fn of_stretch(function: &mut Function, block: BlockId, stretch: Range<usize>) -> Self {
        split_block(function, block, stretch.end);
        let [id, gate] = [(); 2].map(|()| split_block(function, block, stretch.start));
        Self { gate, segments: vec![(id, function.blocks[id].clone())], latch: None }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> + Clone {
        self.segments.iter().map(|(_, block)| block)
    }

    /// Those that are copied, which the poll is not.
    pub fn insts(&self) -> impl Iterator<Item = &Inst> + Clone {
        self.blocks().flat_map(|block| &block.insts).filter(|inst| !inst.op.may_pause())
    }

    /// About what a copy will cost, with its tests and its retreats.
    pub fn cost(&self) -> usize {
        let branches = self.blocks().filter(|block| block.exit != Exit::Jump).count();
        12 + 4 * (self.insts().count() + branches)
    }

    /// The variables that a round of the loop starts with.
    pub fn params<'a>(&self, function: &'a Function) -> &'a [Var] {
        if self.latch.is_some() { &function.blocks[self.gate].params } else { &[] }
    }

    /// The variables that the copy has values of its own for.
    pub fn definitions(&self, function: &Function) -> impl Iterator<Item = Var> {
        self.params(function).iter().copied().chain(self.blocks().flat_map(Block::definitions))
    }

    pub fn writes(&self, address: i64) -> bool {
        let mut writes = self.insts().filter(|inst| matches!(inst.op, Op::Set { .. }));
        writes.any(|write| write.constant_address() == Some(address))
    }

    /// The fixed cells that a loop reads most, in the order of their addresses.
    pub fn carried_cells(&self, roles: Roles) -> Vec<i64> {
        let mut counts: BTreeMap<i64, usize> = BTreeMap::new();
        let reads = self.insts().filter(|inst| roles.of(inst) == Role::ReadsFixed);
        for address in reads.filter_map(Inst::constant_address).filter(|_| self.latch.is_some()) {
            *counts.entry(address).or_default() += 1;
        }
        let mut addresses: Vec<i64> = counts.keys().copied().collect();
        addresses.sort_by_key(|address| usize::MAX - counts[address]);
        addresses.truncate(MOST_CARRIED);
        addresses.sort_unstable();
        addresses
    }

    /// An instruction that stays hides the cost of about two checks.
    fn is_worth_copying(&self, roles: Roles) -> bool {
        let has_check = |inst: &&Inst| {
            matches!(inst.op, Op::Arithmetic(_, Mode::Checked) | Op::Wrap)
                || matches!(roles.of(inst), Role::Reads | Role::Writes)
        };
        let tests_tags =
            |block: &&Block| matches!(block.exit, Exit::Branch(Test { is_direct: false, .. }));
        let checks =
            self.insts().filter(has_check).count() + self.blocks().filter(tests_tags).count();
        checks > 2 * self.insts().filter(|inst| roles.of(inst) == Role::Stays).count()
    }

    /// Moves the work on both ways of a branch on a remainder before it, with the tests that it
    /// will need. `if_conversion` can then take the branch away.
    fn hoist(&mut self, roles: Roles) {
        let remainders = remainders(self.insts());
        let is_erratic = |block: &Block| {
            matches!(block.exit, Exit::Branch(_))
                && block.operands.iter().any(|operand| remainders.contains(operand))
        };
        let indices: HashMap<BlockId, usize> =
            self.segments.iter().map(|&(id, _)| id).zip(0..).collect();
        let mut ways_in: HashMap<BlockId, usize> = HashMap::new();
        self.blocks().flat_map(Block::targets).for_each(|id| *ways_in.entry(id).or_default() += 1);
        for index in (0..self.segments.len()).rev() {
            let branch = &self.segments[index].1;
            if !is_erratic(branch) || !branch.targets().all(|id| indices.contains_key(&id)) {
                continue;
            }
            // The first segment of each way that no other branch leads to.
            let own_ways = branch.targets().filter(|id| ways_in[id] == 1);
            let starts = own_ways.map(|id| &self.segments[indices[&id]].1);
            let ways: Vec<usize> = starts
                .filter(|start| start.params.is_empty())
                .filter_map(|start| indices.get(&start.edges[0].target).copied())
                .collect();
            let has_write = branch.insts.iter().any(|inst| roles.of(inst) == Role::WritesFixed);
            let is_light = |&way: &usize| {
                let block = &self.segments[way].1;
                let joins = block.exit == Exit::Jump && ways_in[&block.edges[0].target] > 1;
                (joins || is_erratic(block))
                    && block.insts.len() <= MOST_HOISTED
                    && block.insts.iter().all(|inst| is_cheap(inst, roles, has_write))
            };
            if ways.iter().all(is_light) {
                for way in ways {
                    let insts = mem::take(&mut self.segments[way].1.insts);
                    self.segments[index].1.insts.extend(insts.into_iter().map(without_claim));
                }
            }
        }
    }
}

/// Those of the blocks, which are in order, that lie on a way through them from `first` to `last`.
fn on_ways_between(
    function: &Function,
    mut ids: Vec<BlockId>,
    first: BlockId,
    last: BlockId,
) -> Vec<BlockId> {
    let mut reached = HashSet::from([first]);
    ids.retain(|&id| {
        let is_reached = reached.contains(&id);
        reached.extend(function.blocks[id].targets().filter(|_| is_reached));
        is_reached
    });
    let mut leading = HashSet::new();
    for &id in ids.iter().rev() {
        if id == last || function.blocks[id].targets().any(|target| leading.contains(&target)) {
            leading.insert(id);
        }
    }
    ids.retain(|id| leading.contains(id));
    ids
}

fn is_cheap(inst: &Inst, roles: Roles, follows_write: bool) -> bool {
    match inst.op {
        Op::Arithmetic(operator, _) if operator.divides() => {
            matches!(inst.args[1], Value::Small(divisor @ 1..) if divisor.count_ones() == 1)
        }
        _ => match roles.of(inst) {
            Role::Computes | Role::ReadsFixed => true,
            Role::Reads => !follows_write,
            _ => false,
        },
    }
}

/// What was known of the operands may have rested on the branch.
fn without_claim(mut inst: Inst) -> Inst {
    if let Op::Arithmetic(_, mode @ (Mode::Small | Mode::Natural)) = &mut inst.op {
        *mode = Mode::Checked;
    }
    inst
}
