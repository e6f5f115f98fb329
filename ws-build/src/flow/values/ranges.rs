//! Bounds every value, and drops the tag and overflow checks of those that must fit a word.

use super::interval::Interval;
use super::{
    Block, Code, Constants, Divisor, Exit, Op, Operator, Relation, Statement, Test, Value,
};
use crate::flow::order::Worklist;

/// A block's bounds may change this often before they are widened.
const EXACT_CHANGES: u8 = 2;
/// After this many they are given up, which keeps the work linear.
const MOST_CHANGES: u8 = 40;

/// The bounds of a block's slots.
pub type Slots = Vec<Interval>;

/// What holds in every block.
pub struct Ranges<'a> {
    pub constants: &'a Constants,
    /// What `ichr` can store.
    pub characters: Interval,
}

pub fn run(code: &mut Code, characters: Interval) {
    let ranges = Ranges { constants: &code.constants, characters };
    let entries = ranges.at_entries(&code.blocks);
    for (block, slots) in code.blocks.iter_mut().zip(entries) {
        let slots = slots.unwrap_or_else(|| vec![Interval::ANY; block.window]);
        let bounds = ranges.within(block, slots);
        drop_checks(block, &bounds);
    }
}

impl<'a> Ranges<'a> {
    /// For each block, unless it never runs.
    pub fn at_entries(&self, blocks: &[Block]) -> Vec<Option<Slots>> {
        let mut entries: Vec<_> =
            blocks.iter().map(|block| Some(vec![Interval::ANY; block.window])).collect();
        blocks.iter().flat_map(Block::targets).for_each(|target| entries[target] = None);
        let mut changes = vec![0_u8; entries.len()];
        let mut pending: Worklist = (0..entries.len()).collect();

        while let Some(id) = pending.pop_first() {
            let Some(slots) = entries[id].clone() else { continue };
            let (block, bounds) = (&blocks[id], self.within(&blocks[id], slots));
            for (index, edge) in block.edges.iter().enumerate() {
                let Some((target, mut slots)) = edge.target.zip(bounds.along(block, index)) else {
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

    pub fn within(&self, block: &Block, slots: Slots) -> Bounds<'a> {
        let temps = vec![Interval::ANY; block.temps];
        let mut bounds = Bounds { constants: self.constants, slots, temps };
        for statement in &block.statements {
            let [left, right] = statement.operands;
            bounds.temps[statement.temp] = match statement.op {
                Op::Arithmetic(arithmetic) => {
                    bounds.get(left).apply(arithmetic.operator, bounds.get(right))
                }
                Op::ReadChar => self.characters,
                _ => continue,
            };
        }
        bounds
    }
}

fn drop_checks(block: &mut Block, bounds: &Bounds) {
    for statement in &mut block.statements {
        let (is_small, right) = (bounds.is_small(statement), bounds.get(statement.operands[1]));
        let Op::Arithmetic(arithmetic) = &mut statement.op else { continue };
        let divides = matches!(arithmetic.operator, Operator::Div | Operator::Mod);
        if divides && arithmetic.divisor == Divisor::Any && right.is_small() && right.is_positive()
        {
            arithmetic.divisor = Divisor::SmallPositive;
        }
        arithmetic.is_small = is_small && (!divides || arithmetic.divisor != Divisor::Any);
    }
    if let Exit::Branch(test) = &mut block.exit {
        test.is_direct = bounds.is_direct(*test);
    }
}

/// The bounds of one block's values.
pub struct Bounds<'a> {
    constants: &'a Constants,
    slots: Slots,
    temps: Vec<Interval>,
}

impl Bounds<'_> {
    fn get(&self, value: Value) -> Interval {
        match value {
            Value::Small(value) => Interval::exactly(value),
            Value::Large(index) => Interval::of_large(self.constants.large(index)),
            Value::Slot(slot) => self.slots[slot],
            Value::Temp(temp) => self.temps[temp],
        }
    }

    /// Whether the operands and the result fit a word.
    pub fn is_small(&self, statement: &Statement) -> bool {
        let [left, right] = statement.operands.map(|operand| self.get(operand));
        left.union(right).union(self.temps[statement.temp]).is_small()
    }

    /// Whether the words alone settle a test.
    pub fn is_direct(&self, test: Test) -> bool {
        let [left, right] = test.operands.map(|operand| self.get(operand));
        match test.relation {
            Relation::Equal => left.is_small() || right.is_small(),
            // The word of a large integer is further out than that of any within 60 bits.
            Relation::Less => {
                left.union(right).is_small() || left.is_within(60) || right.is_within(60)
            }
            Relation::Within => true,
        }
    }

    /// The bounds of the slots that an edge passes on, unless it is never taken.
    pub fn along(&self, block: &Block, edge: usize) -> Option<Slots> {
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
