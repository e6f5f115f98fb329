//! Drops the checks of the stack's depth that the next statements make anyway.

use super::op;
use crate::ir::Op;
use crate::layout::Statement;
use crate::layout::ported::Node;

pub fn drop_idle(node: &mut Node) {
    let all = std::mem::take(&mut node.statements);
    let needed = (0..all.len()).filter(|&at| !is_checked_anyway(&all[at], &all[at + 1..]));
    node.statements = needed.map(|at| all[at].clone()).collect();
}

/// Whether it is a check of the depth, and what follows reaches as deep before it does anything else.
fn is_checked_anyway(check: &Statement, after: &[Statement]) -> bool {
    let Some(&Op::Require(depth)) = op(check) else { return false };
    let is_pop = |statement: &&Statement| op(statement) == Some(&Op::Pop);
    let pops = after.iter().take(depth as usize).take_while(is_pop).count();
    let reach = match after.get(pops).and_then(op) {
        Some(&Op::Peek(above)) => above + 1,
        Some(&Op::Require(deeper)) if pops == 0 => deeper,
        _ => 0,
    };
    pops as i64 + reach >= depth
}
