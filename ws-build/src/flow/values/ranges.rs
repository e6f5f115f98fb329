//! Bounds every value, and drops the tag and overflow checks of those that must fit a word.

use super::interval::Interval;
use super::{Block, Code, Constants, Divisor, Exit, Op, Operator, Relation, Value};
use crate::flow::order::Worklist;
use crate::options::Options;

/// A block's bounds may change this often before they are widened.
const EXACT_CHANGES: u8 = 2;
/// After this many they are given up, which keeps the work linear.
const MOST_CHANGES: u8 = 40;

pub fn run(code: &mut Code, options: &Options) {
    let characters = Interval::new(0, u32::from(char::MAX).into());
    let characters = characters.union(Interval::exactly(options.eof.unwrap_or(0)));
    let entries = slots_at_entry(code, characters);
    for (block, slots) in code.blocks.iter_mut().zip(entries) {
        let slots = slots.unwrap_or_else(|| vec![Interval::ANY; block.window]);
        let bounds = Bounds::of(block, slots, &code.constants, characters);
        drop_checks(block, &bounds);
    }
}

/// The bounds of each block's slots, unless it never runs.
fn slots_at_entry(code: &Code, characters: Interval) -> Vec<Option<Vec<Interval>>> {
    let mut entries: Vec<_> =
        code.blocks.iter().map(|block| Some(vec![Interval::ANY; block.window])).collect();
    code.blocks.iter().flat_map(Block::targets).for_each(|target| entries[target] = None);
    let mut changes = vec![0_u8; entries.len()];
    let mut pending: Worklist = (0..entries.len()).collect();

    while let Some(id) = pending.pop_first() {
        let Some(slots) = entries[id].clone() else { continue };
        let block = &code.blocks[id];
        let bounds = Bounds::of(block, slots, &code.constants, characters);
        for (index, edge) in block.edges.iter().enumerate() {
            let (Some(target), Some(mut slots)) = (edge.target, bounds.along(block, index)) else {
                continue;
            };
            // Only a cycle can keep a bound moving, and every cycle has an edge that goes back.
            let widens = target <= id && changes[target] >= EXACT_CHANGES;
            for (new, &old) in slots.iter_mut().zip(entries[target].iter().flatten()) {
                *new = if widens { old.widened(*new) } else { old.union(*new) };
            }
            if entries[target].as_ref() != Some(&slots) {
                changes[target] = changes[target].saturating_add(1);
                if changes[target] > MOST_CHANGES {
                    slots.fill(Interval::ANY);
                }
                entries[target] = Some(slots);
                pending.insert(target);
            }
        }
    }
    entries
}

fn drop_checks(block: &mut Block, bounds: &Bounds) {
    for statement in &mut block.statements {
        let Op::Arithmetic(arithmetic) = &mut statement.op else { continue };
        let [left, right] = statement.operands.map(|operand| bounds.get(operand));
        let divides = matches!(arithmetic.operator, Operator::Div | Operator::Mod);
        if divides && arithmetic.divisor == Divisor::Any && right.is_small() && right.is_positive()
        {
            arithmetic.divisor = Divisor::SmallPositive;
        }
        let cannot_fail = !divides || arithmetic.divisor != Divisor::Any;
        let all = [left, right, bounds.temps[statement.temp]];
        arithmetic.is_small = cannot_fail && all.into_iter().all(Interval::is_small);
    }
    if let Exit::Branch(test) = &mut block.exit {
        let [left, right] = test.operands.map(|operand| bounds.get(operand));
        test.is_direct = match test.relation {
            Relation::Equal => left.is_small() || right.is_small(),
            // The word of a large integer is further out than that of any within 60 bits.
            Relation::Less => {
                left.union(right).is_small() || left.is_within(60) || right.is_within(60)
            }
        };
    }
}

/// The bounds of one block's values.
struct Bounds<'a> {
    constants: &'a Constants,
    slots: Vec<Interval>,
    temps: Vec<Interval>,
}

impl<'a> Bounds<'a> {
    fn of(
        block: &Block,
        slots: Vec<Interval>,
        constants: &'a Constants,
        characters: Interval,
    ) -> Self {
        let mut bounds = Self { constants, slots, temps: vec![Interval::ANY; block.temps] };
        for statement in &block.statements {
            let [left, right] = statement.operands;
            bounds.temps[statement.temp] = match statement.op {
                Op::Arithmetic(arithmetic) => {
                    bounds.get(left).apply(arithmetic.operator, bounds.get(right))
                }
                Op::ReadChar => characters,
                _ => continue,
            };
        }
        bounds
    }

    fn get(&self, value: Value) -> Interval {
        match value {
            Value::Small(value) => Interval::exactly(value),
            Value::Large(index) => Interval::of_large(self.constants.large(index)),
            Value::Slot(slot) => self.slots[slot],
            Value::Temp(temp) => self.temps[temp],
        }
    }

    /// The bounds of the slots that an edge passes on, unless it is never taken.
    fn along(&self, block: &Block, edge: usize) -> Option<Vec<Interval>> {
        let mut tested = Vec::new();
        if let Exit::Branch(test) = block.exit {
            let operands = test.operands.map(|operand| self.get(operand));
            let narrowed = Interval::given(test.relation, edge == 0, operands)?;
            tested.extend(test.operands.into_iter().zip(narrowed));
        }
        let bound = |&value: &Value| {
            let narrowed = tested.iter().find(|&&(operand, _)| operand == value);
            narrowed.map_or_else(|| self.get(value), |&(_, interval)| interval)
        };
        Some(block.edges[edge].slots.iter().map(bound).collect())
    }
}
