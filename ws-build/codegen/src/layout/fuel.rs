//! Decides where fuel is paid.
//!
//! A function pays for its shortest way when it starts. Past that it runs up a debt, which is known
//! at compile time, and which the next poll pays for nothing. Only a way that owes clearly more
//! than its neighbours needs a payment of its own. No way pays over 1.5 times what it costs.
//!
//! A recursion pays for its way back as it goes. Otherwise any number of frames could return, and
//! the checks between them would find nothing used up. One with several calls *defers*: while its
//! debt is small, it pays only after the last call that it could make. That is quicker, as each
//! payment writes the same counter in memory, and so delays the next.

use crate::id::IdVec;
use crate::ir::{Block, BlockId, Edge, Exit, Function, FunctionId, Op};

/// A debt up to this is forgiven where it would need a payment of its own.
const TOLERANCE: i64 = 12;
/// A run that fails has not paid its debt, so that may grow only this far.
const MOST_DEBT: i64 = 256;
/// At its first call, a frame that defers may owe this many times what it paid at its start. A
/// recursion that runs away never pays that.
const DEBT_RATIO_AT_FIRST_CALL: i64 = 2;
/// At a later call, an earlier one has usually paid something too.
const DEBT_RATIO_AT_LATER_CALL: i64 = 6;
/// The driver's overdraft must cover this for each frame on the native stack.
const MOST_DEBT_IN_FRAME: i64 = 64;

#[derive(Clone, Default)]
pub struct Payments {
    pub at_start: u32,
    /// At the block's last poll. Any other pays one unit.
    pub at_poll: u32,
    pub on_edges: Vec<u32>,
}

/// For each block, the debt at its start, which is the least of any way to it, and at its end.
struct Ledger {
    payments: IdVec<BlockId, Payments>,
    debts_in: IdVec<BlockId, i64>,
    debts_out: IdVec<BlockId, i64>,
}

/// The ways from the start of a block to a poll or the end.
#[derive(Clone, Copy, Default)]
struct Ways {
    shortest: i64,
    longest: i64,
    /// The shortest of those after which the function goes on, if there are any.
    interrupted: Option<i64>,
    may_return: bool,
}

/// A call `is_recursive` if it may lead to another of this function.
pub fn place(
    function: &Function,
    is_recursive: impl Fn(FunctionId) -> bool,
) -> IdVec<BlockId, Payments> {
    let mut ledger = Ledger::new(function, &is_recursive, function.blocks.table(i64::MAX));
    // A loop may come back with less debt than it was entered with, and would pay that each round.
    let overpays = |(id, block): (BlockId, &Block)| {
        block.edges.iter().enumerate().any(|(index, edge)| ledger.excess(id, index, edge) < 0)
    };
    if function.blocks.enumerated().any(overpays) {
        ledger = Ledger::new(
            function,
            &is_recursive,
            function.headers().map(|&is_header| if is_header { 0 } else { i64::MAX }),
        );
    }
    // The round of a fast loop costs the same whether or not it ends at the poll, so that fuel does
    // not depend on slices.
    let mut leads_to_poll = function.blocks.table(false);
    for (id, block) in function.blocks.enumerated() {
        let tolerance = match block.exit {
            // Its edges stay bare, so that it can be a table.
            Exit::Switch(_) => i64::MAX,
            _ if block.tests_fuel() || (leads_to_poll[id] && !polls_in_passing(block)) => 0,
            _ => TOLERANCE,
        };
        for (index, edge) in block.edges.iter().enumerate() {
            let excess = ledger.excess(id, index, edge);
            ledger.payments[id].on_edges[index] +=
                if excess > tolerance { units(excess) } else { 0 };
        }
        if block.tests_fuel() {
            let round = &mut ledger.payments[id].on_edges[0];
            (*round, leads_to_poll[block.edges[1].target]) = ((*round).max(1), true);
        }
    }
    ledger.payments
}

impl Ledger {
    /// How much more an edge owes than its target reckons with.
    fn excess(&self, from: BlockId, index: usize, edge: &Edge) -> i64 {
        let paid = i64::from(self.payments[from].on_edges[index]);
        self.debts_out[from] + i64::from(edge.fuel) - paid - self.debts_in[edge.target]
    }

    /// `debts_in` has the most that each block may start with.
    fn new(
        function: &Function,
        is_recursive: impl Fn(FunctionId) -> bool,
        mut debts_in: IdVec<BlockId, i64>,
    ) -> Self {
        let (mut payments, mut debts_out) =
            (function.blocks.table(Payments::default()), function.blocks.table(0));
        let ways = ways(function);
        let recurses = |block: &Block| block.callees().any(&is_recursive);
        // Credit that is left at a recursive call would pay for the way back in advance.
        let Ways { shortest, longest, interrupted, .. } = ways[BlockId::ENTRY];
        let most = interrupted.filter(|_| function.blocks.iter().any(recurses)).unwrap_or(longest);
        let opening = most.min(shortest * 3 / 2);
        let may_wait = waits_for_call(function, recurses);
        let defers = may_wait.contains(&true);
        let debt_at_call = |ratio: i64| (ratio * opening).clamp(TOLERANCE, MOST_DEBT_IN_FRAME);
        // Whether some way to a block has come back from a recursive call, and paid nothing since.
        let mut owes_way_back = function.blocks.table(false);
        debts_in[BlockId::ENTRY] = 0;
        for (id, block) in function.blocks.enumerated() {
            let mut debt = debts_in[id] + i64::from(block.fuel);
            // Nothing would pay a debt after the end, and each frame of a recursion would have one.
            let most_debt = match block.edges.len() {
                0 => TOLERANCE,
                _ if !recurses(block) => MOST_DEBT,
                _ if !defers => TOLERANCE,
                _ if owes_way_back[id] => debt_at_call(DEBT_RATIO_AT_LATER_CALL),
                _ => debt_at_call(DEBT_RATIO_AT_FIRST_CALL),
            };
            let due = if id == BlockId::ENTRY {
                opening
            } else if debt > most_debt {
                debt
            } else {
                0
            };
            (payments[id].at_start, debt) = (units(due), debt - due);
            if polls_in_passing(block) {
                // A latch restores the debt with which its loop was entered, and so pays for one round.
                let left = match &block.edges[..] {
                    [edge] if edge.target <= id => debts_in[edge.target] - i64::from(edge.fuel),
                    _ => 0,
                };
                let due = (debt - left).max(1);
                (payments[id].at_poll, debt) = (units(due), debt - due);
            }
            debts_out[id] = debt;
            let has_come_back = (recurses(block) && block.edges.len() == 1)
                || (owes_way_back[id] && !polls_in_passing(block));
            for edge in &block.edges {
                let (onward, debt) = (ways[edge.target], debt + i64::from(edge.fuel));
                let must_pay = has_come_back && !may_wait[edge.target] && onward.may_return;
                let due = if must_pay { (debt + onward.shortest).max(1) } else { 0 };
                payments[id].on_edges.push(units(due));
                owes_way_back[edge.target] |= has_come_back && may_wait[edge.target];
                if edge.target > id {
                    debts_in[edge.target] = debts_in[edge.target].min(debt - due);
                }
            }
        }
        Self { payments, debts_in, debts_out }
    }
}

/// Whether the payment for a recursion's way back may wait at each block, for a call that can follow.
///
/// It never does in a function with a single such call, or with edges that must stay as they are:
/// those of a loop or a switch.
fn waits_for_call(function: &Function, recurses: impl Fn(&Block) -> bool) -> IdVec<BlockId, bool> {
    let mut may_wait = function.blocks.table(false);
    let has_switch = function.blocks.iter().any(|block| matches!(block.exit, Exit::Switch(_)));
    let calls = function.blocks.iter().filter(|block| recurses(block)).count();
    if calls > 1 && !has_switch && !function.headers().contains(&true) {
        for (id, block) in function.blocks.enumerated().rev() {
            may_wait[id] = recurses(block) || block.targets().any(|target| may_wait[target]);
        }
    }
    may_wait
}

fn units(due: i64) -> u32 {
    due.clamp(0, u32::MAX.into()) as u32
}

fn polls_in_passing(block: &Block) -> bool {
    block.insts.iter().any(|inst| inst.op == Op::Poll { is_entry: false })
}

fn ways(function: &Function) -> IdVec<BlockId, Ways> {
    let mut ways = function.blocks.table(Ways::default());
    for (id, block) in function.blocks.enumerated().rev() {
        // Each frame of a recursion would pay in vain for what follows a call that never returns.
        let is_last = polls_in_passing(block) || (function.polls_at_entry() && block.has_call());
        let onward = block.edges.iter().filter(|edge| edge.target > id && !is_last);
        let onward = onward.map(|edge| (ways[edge.target], i64::from(edge.fuel)));
        let shortest = onward.clone().map(|(next, fuel)| next.shortest + fuel).min().unwrap_or(0);
        let longest = onward.clone().map(|(next, fuel)| next.longest + fuel).max().unwrap_or(0);
        let returns = block.exit == Exit::Return && !polls_in_passing(block);
        let interrupted = onward.clone().filter_map(|(next, fuel)| Some(next.interrupted? + fuel));
        let interrupted = interrupted.chain(is_last.then_some(0)).min();
        ways[id] = Ways {
            interrupted: interrupted.map(|way| way + i64::from(block.fuel)),
            shortest: shortest + i64::from(block.fuel),
            longest: longest + i64::from(block.fuel),
            may_return: returns || onward.clone().any(|(next, _)| next.may_return),
        };
    }
    ways
}
