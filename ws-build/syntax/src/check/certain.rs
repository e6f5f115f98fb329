//! Instructions that fail whenever they run.

use num_bigint::BigInt;

use super::{Checker, Reach};
use crate::report::{Diagnostic, first_few};
use crate::syntax::{Opcode, Parsed, pushed_tops};

const UNBOUNDED: i64 = i64::MAX / 2;
/// A bound that has risen this often belongs to a loop that pushes.
const MOST_RISES: u8 = 4;

impl Checker<'_> {
    pub(super) fn certain_failures(&self) -> Vec<Diagnostic> {
        let instructions = &self.parsed.instructions;
        let depths = greatest_depths(self.parsed, self.reach);
        let mut warnings = first_few(underflows(self.parsed, depths), |(index, depth)| {
            let words = self.parsed.words(index);
            let message = format!("stack underflow whenever this `{words}` runs");
            self.at(Diagnostic::warning("underflow", message), index).note(match depth {
                0 => "the stack is empty here".to_owned(),
                1 => "the stack holds at most 1 item here".to_owned(),
                _ => format!("the stack holds at most {depth} items here"),
            })
        });
        let by_zero = pushed_tops(instructions).enumerate().filter(|&(index, top)| {
            matches!(instructions[index].opcode, Opcode::Div | Opcode::Mod)
                && depths[index].is_some_and(|depth| depth >= 2)
                && top.is_some_and(|push| instructions[push].number() == Some(&BigInt::ZERO))
        });
        warnings.extend(first_few(by_zero, |(index, _)| {
            let words = self.parsed.words(index);
            let message = format!("division by zero whenever this `{words}` runs");
            self.at(Diagnostic::warning("division-by-zero", message), index)
        }));
        warnings
    }
}

pub(super) fn has_underflow(parsed: &Parsed, reach: &Reach) -> bool {
    underflows(parsed, greatest_depths(parsed, reach)).next().is_some()
}

/// Each instruction that needs more than the stack can hold there, with that depth.
fn underflows(parsed: &Parsed, depths: &[Option<i64>]) -> impl Iterator<Item = (usize, i64)> {
    parsed.instructions.iter().enumerate().filter_map(|(index, instruction)| {
        let depth = depths[index]?;
        (depth < instruction.unlinked().needs()).then_some((index, depth))
    })
}

/// For each instruction that a run can get to, a depth that the stack cannot exceed there.
fn greatest_depths<'a>(parsed: &Parsed, reach: &'a Reach) -> &'a [Option<i64>] {
    reach.greatest_depths.get_or_init(|| find_greatest_depths(parsed, reach))
}

fn find_greatest_depths(parsed: &Parsed, reach: &Reach) -> Vec<Option<i64>> {
    let mut depths = vec![None; parsed.instructions.len()];
    let mut rises = vec![0; depths.len()];
    let mut pending: Vec<(usize, i64)> = reach.exported().map(|at| (at, UNBOUNDED)).collect();
    pending.push((0, 0));
    while let Some((index, depth)) = pending.pop() {
        let Some(instruction) = parsed.instructions.get(index) else { continue };
        if depths[index] >= Some(depth) {
            continue;
        }
        rises[index] += 1;
        let depth = if rises[index] > MOST_RISES { UNBOUNDED } else { depth };
        depths[index] = Some(depth);
        if depth < instruction.unlinked().needs() {
            continue;
        }
        let after =
            if depth == UNBOUNDED { depth } else { instruction.unlinked().depth_after(depth) };
        pending.extend(reach.target(instruction).map(|target| (target, after)));
        match instruction.opcode {
            Opcode::Call => pending.push((index + 1, UNBOUNDED)),
            opcode if opcode.continues() => pending.push((index + 1, after)),
            _ => {}
        }
    }
    depths
}
