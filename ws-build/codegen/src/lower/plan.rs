//! What each block of a subroutine on the stack in memory may assume when it starts.

use std::collections::BTreeSet;

use super::Lowering;
use super::effects::Effect;
use super::graph::{Flow, Node, NodeId};
use ws_code::Instruction;

/// A block asks for at most this many items as values.
pub const WIDEST: i64 = 12;
/// A least depth that has fallen this often belongs to a loop that pops.
const MOST_FALLS: u8 = 4;

pub struct Plan {
    /// For each node, how many items the stack holds at least.
    pub depths: Vec<i64>,
    /// For each node, how many items from the top it wants as values: those that it uses, and those
    /// that its successors will. So a loop of a constant effect never touches memory.
    pub windows: Vec<i64>,
}

impl Lowering<'_> {
    pub(super) fn plan(&self, nodes: &[Node]) -> Plan {
        let depths = self.least_depths(nodes);
        let mut windows = self.windows(nodes, &depths);
        if self.is_port() {
            // A port's stack is a plain vector, so no value may stand for an item that is not there.
            windows
                .iter_mut()
                .zip(&depths)
                .for_each(|(window, &depth)| *window = depth.min(*window));
        }
        Plan { depths, windows }
    }

    /// The effect of a callee that can take its arguments from a stack of at least `depth`.
    pub(super) fn signature(&self, callee: usize, depth: i64) -> Option<Effect> {
        self.effects[callee].filter(|effect| effect.reach <= depth)
    }

    fn steps(&self, node: &Node) -> &[Instruction] {
        &self.code.instructions[node.instructions.clone()]
    }

    fn depth_after(&self, node: &Node, depth: i64) -> i64 {
        self.steps(node).iter().fold(depth, |depth, step| step.depth_after(depth))
    }

    fn least_depths(&self, nodes: &[Node]) -> Vec<i64> {
        let (mut depths, mut falls) = (vec![i64::MAX; nodes.len()], vec![0; nodes.len()]);
        depths[0] = 0;
        let mut pending = BTreeSet::from([0]);
        while let Some(id) = pending.pop_first() {
            let mut depth = self.depth_after(&nodes[id], depths[id]);
            if let Flow::Call { callee, .. } = nodes[id].flow {
                let growth = self.effects[callee].and_then(|effect| effect.growth);
                depth = growth.map_or(0, |growth| (depth + growth).max(0));
            }
            for next in nodes[id].flow.local_targets() {
                if depth < depths[next] {
                    falls[next] += 1;
                    depths[next] = if falls[next] > MOST_FALLS { 0 } else { depth };
                    pending.insert(next);
                }
            }
        }
        depths
    }

    fn windows(&self, nodes: &[Node], depths: &[i64]) -> Vec<i64> {
        // For each node, what it needs itself, and its growth unless a call empties the window.
        let summary = |(node, &depth): (&Node, &i64)| {
            let (mut demand, mut height) = (0, 0);
            for step in self.steps(node) {
                demand = Some(step.reach() - height)
                    .filter(|&reach| reach <= WIDEST)
                    .map_or(demand, |reach| reach.max(demand));
                height += step.growth();
            }
            let Flow::Call { callee, .. } = node.flow else { return (demand, Some(height)) };
            match self.signature(callee, self.depth_after(node, depth)) {
                Some(effect) => (
                    demand.max(effect.reach - height).min(WIDEST),
                    effect.growth.map(|more| height + more),
                ),
                None => (demand, None),
            }
        };
        let (mut windows, growths): (Vec<i64>, Vec<Option<i64>>) =
            nodes.iter().zip(depths).map(summary).unzip();

        // The depth at each node relative to an earlier one, along the first way there.
        let mut heights: Vec<Option<i64>> = vec![None; nodes.len()];
        let mut predecessors: Vec<Vec<(NodeId, i64)>> = vec![Vec::new(); nodes.len()];
        for (id, node) in nodes.iter().enumerate() {
            let height = *heights[id].get_or_insert(0);
            let Some(growth) = growths[id] else { continue };
            for next in node.flow.local_targets() {
                // Around a loop that pops, the demand would only grow, and shift every value each time.
                let after = height.saturating_add(growth);
                if after >= *heights[next].get_or_insert(after) {
                    predecessors[next].push((id, growth));
                }
            }
        }
        let mut pending: BTreeSet<NodeId> =
            (0..nodes.len()).filter(|&id| windows[id] > 0).collect();
        while let Some(id) = pending.pop_last() {
            for &(earlier, growth) in &predecessors[id] {
                let demand = (windows[id] - growth).min(WIDEST);
                if demand > windows[earlier] {
                    windows[earlier] = demand;
                    pending.insert(earlier);
                }
            }
        }
        windows
    }
}
