//! Decides where fuel is paid.
//!
//! A function pays for its shortest way when it starts. Past that it runs up a debt, which is known
//! at compile time, and which the next poll pays for nothing. Only a way that owes clearly more
//! than its neighbours needs a payment of its own. No way pays over 1.5 times what it costs.

use crate::id::IdVec;
use crate::ir::{Block, BlockId, Edge, Exit, Function, FunctionId, Op};

/// A debt up to this is forgiven where it would need a payment of its own.
const TOLERANCE: i64 = 12;
/// A run that fails has not paid its debt, so that may grow only this far.
const MOST_DEBT: i64 = 256;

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

pub fn place(
    function: &Function,
    is_recursive: impl Fn(FunctionId) -> bool,
) -> IdVec<BlockId, Payments> {
    let mut ledger = Ledger::new(function, &is_recursive, function.blocks.table(i64::MAX));
    // A loop may come back with less debt than it was entered with, and would pay that each round.
    let overpays =
        |(id, block): (BlockId, &Block)| block.edges.iter().any(|edge| ledger.excess(id, edge) < 0);
    if function.blocks.enumerated().any(overpays) {
        ledger = Ledger::new(
            function,
            &is_recursive,
            function.headers().map(|&is_header| if is_header { 0 } else { i64::MAX }),
        );
    }
    for (id, block) in function.blocks.enumerated() {
        // The edges of a switch stay bare, so that it can be a table.
        let can_pay = !matches!(block.exit, Exit::Switch(_));
        let paid = |excess: i64| if can_pay && excess > TOLERANCE { units(excess) } else { 0 };
        ledger.payments[id].on_edges =
            block.edges.iter().map(|edge| paid(ledger.excess(id, edge))).collect();
    }
    ledger.payments
}

impl Ledger {
    /// How much more an edge owes than its target reckons with.
    fn excess(&self, from: BlockId, edge: &Edge) -> i64 {
        self.debts_out[from] + i64::from(edge.fuel) - self.debts_in[edge.target]
    }

    /// `debts_in` has the most that each block may start with.
    fn new(
        function: &Function,
        is_recursive: impl Fn(FunctionId) -> bool,
        mut debts_in: IdVec<BlockId, i64>,
    ) -> Self {
        let (mut payments, mut debts_out) =
            (function.blocks.table(Payments::default()), function.blocks.table(0));
        debts_in[BlockId::ENTRY] = 0;
        for (id, block) in function.blocks.enumerated() {
            let mut debt = debts_in[id] + i64::from(block.fuel);
            let due = if id == BlockId::ENTRY {
                opening_payment(function)
            } else if debt > MOST_DEBT || (debt > TOLERANCE && must_settle(block, &is_recursive)) {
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
            for edge in block.edges.iter().filter(|edge| edge.target > id) {
                debts_in[edge.target] = debts_in[edge.target].min(debt + i64::from(edge.fuel));
            }
        }
        Self { payments, debts_in, debts_out }
    }
}

fn units(due: i64) -> u32 {
    due.clamp(0, u32::MAX.into()) as u32
}

fn polls_in_passing(block: &Block) -> bool {
    block.insts.iter().any(|inst| inst.op == Op::Poll { is_entry: false })
}

/// Nothing would pay a debt after the function's end, and each frame of a recursion would have one.
fn must_settle(block: &Block, is_recursive: impl Fn(FunctionId) -> bool) -> bool {
    block.edges.is_empty() || block.callees().any(is_recursive)
}

/// As much of the longest way to a poll or the end as the shortest allows.
fn opening_payment(function: &Function) -> i64 {
    let mut ways = function.blocks.table((0, 0));
    for (id, block) in function.blocks.enumerated().rev() {
        // Each frame of a recursion would pay in vain for what follows a call that never returns.
        let is_last =
            polls_in_passing(block) || (function.polls_at_entry() && block.ends_in_call());
        let onward = block.edges.iter().filter(|edge| edge.target > id && !is_last);
        let costs = onward.map(|edge| (ways[edge.target], i64::from(edge.fuel)));
        let shortest =
            costs.clone().map(|((shortest, _), fuel)| shortest + fuel).min().unwrap_or(0);
        let longest = costs.map(|((_, longest), fuel)| longest + fuel).max().unwrap_or(0);
        ways[id] = (shortest + i64::from(block.fuel), longest + i64::from(block.fuel));
    }
    let (shortest, longest) = ways[BlockId::ENTRY];
    longest.min(shortest * 3 / 2)
}
