//! Gives a small loop a second copy, which runs while its variables are far inside a word.
//!
//! One test of each variable then stands for the tag and overflow checks of a whole round, and can
//! show that a computed address misses the cells that the loop carries.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{edit, forward, tidy};
use crate::analysis::{Definitions, Interval, Ranges, innermost_loops};
use crate::ir::{
    Block, BlockId, Context, Edge, Exit, Function, Op, Operator, Relation, Test, Value, Var,
};

/// Room for sums and small factors, and room for a product of two variables.
const SUM_BITS: u32 = 48;
const PRODUCT_BITS: u32 = 30;
/// Each copy costs compile time.
const MOST_COPIED: usize = 400;

/// A set of a loop's inputs, by their positions.
type Inputs = u32;

/// A test that must hold.
type Guard = (Relation, [Value; 2]);

#[derive(Default)]
struct Plan {
    inputs: Vec<Var>,
    /// Those that make a check needless, that are multiplied, and that make an address.
    useful: Inputs,
    factors: Inputs,
    addresses: Inputs,
    /// For an input that is an address but for a constant, the least that misses the loop's cells.
    floors: HashMap<Inputs, i64>,
    /// How many checks they save.
    saved: u32,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let loops = innermost_loops(function);
    if loops.is_empty() {
        return false;
    }
    let (ranges, definitions) = (Ranges::new(function, context), Definitions::new(function));
    let mut allowance = MOST_COPIED;
    for body in loops {
        let guards = Plan::new(function, &body, &ranges, &definitions).guards(&ranges);
        let weight: usize = body.iter().map(|&id| function.blocks[id].weight()).sum();
        if !guards.is_empty() && weight <= allowance && install(function, body, &guards) {
            allowance -= weight;
        }
    }
    if allowance < MOST_COPIED {
        edit::repair(function);
        tidy::run(function, context);
        forward::run(function, context);
    }
    allowance < MOST_COPIED
}

impl Plan {
    /// Follows the inputs through one round, supposing that each is bounded.
    fn new(
        function: &Function,
        body: &[BlockId],
        ranges: &Ranges,
        definitions: &Definitions,
    ) -> Self {
        let blocks = || body.iter().map(|&id| &function.blocks[id]);
        let header = &function.blocks[body[0]];
        let inner: HashSet<Var> = blocks()
            .flat_map(Block::definitions)
            .filter(|var| !header.params.contains(var))
            .collect();
        // For each cell that the loop carries, what its value comes from if no address hits it.
        let mut cells: BTreeMap<i64, Option<Inputs>> = BTreeMap::new();
        let mut plan = Self::default();
        // For each inner variable that would be bounded, the inputs that it comes from.
        let mut sources: HashMap<Var, Option<Inputs>> = HashMap::new();
        let source =
            |plan: &mut Self, sources: &HashMap<Var, Option<Inputs>>, value: Value| match value {
                Value::Var(var) if ranges.of_var[var.index()].is_within(PRODUCT_BITS) => Some(0),
                Value::Var(var) if inner.contains(&var) => sources
                    .get(&var)
                    .copied()
                    .flatten()
                    .or(ranges.of_var[var.index()].is_within(SUM_BITS).then_some(0)),
                Value::Var(var) => plan.input(var),
                Value::Small(value) => Interval::exactly(value).is_within(SUM_BITS).then_some(0),
                Value::Large(_) => None,
            };
        for &id in body {
            let block = &function.blocks[id];
            for (index, inst) in block.insts.iter().enumerate() {
                let mut operand =
                    |position: usize| source(&mut plan, &sources, inst.args[position]);
                match inst.op {
                    Op::Arithmetic(operator, _) => {
                        let Some((left, right)) = operand(0).zip(operand(1)) else { continue };
                        let bounds = ranges.at(id, index);
                        let is_wide = |bounds: &Interval| !bounds.is_within(60 - SUM_BITS);
                        if operator == Operator::Mul && bounds.iter().all(is_wide) {
                            plan.factors |= left | right;
                        }
                        if !bounds[0]
                            .union(bounds[1])
                            .union(bounds[0].apply(operator, bounds[1]))
                            .is_small()
                        {
                            plan.save(left | right);
                        }
                        sources.insert(inst.results[0], Some(left | right));
                    }
                    Op::Known => {
                        if let Value::Small(address) = inst.args[0] {
                            cells.insert(address, operand(1));
                        }
                    }
                    Op::Get { .. } => {
                        let carried =
                            inst.constant_address().and_then(|address| cells.get(&address));
                        sources.extend(carried.map(|&inputs| (inst.results[0], inputs)));
                    }
                    Op::Set { .. } => match (inst.constant_address(), cells.last_key_value()) {
                        (Some(address), _) => {
                            _ = cells.entry(address).and_modify(|inputs| *inputs = operand(1))
                        }
                        (None, Some((&highest, _))) => {
                            let inputs = operand(0).unwrap_or(0);
                            let least =
                                i128::from(highest) + 1 - definitions.as_sum(inst.args[0]).1;
                            let floor = plan.floors.entry(inputs).or_default();
                            *floor = least.clamp((*floor).into(), 1 << PRODUCT_BITS) as i64;
                            plan.addresses |= inputs;
                            plan.save(inputs);
                        }
                        (None, None) => {}
                    },
                    _ => {}
                }
            }
            if matches!(block.exit, Exit::Branch(Test { is_direct: false, .. })) {
                // One bounded side is enough.
                let sides = block
                    .operands
                    .iter()
                    .filter_map(|&operand| source(&mut plan, &sources, operand));
                let sides: Vec<Inputs> = sides.collect();
                plan.save(
                    sides
                        .into_iter()
                        .min_by_key(|side| (side & !plan.useful).count_ones())
                        .unwrap_or(0),
                );
            }
            for edge in block.edges.iter().filter(|edge| edge.target != body[0]) {
                for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
                    let new = source(&mut plan, &sources, arg);
                    let all = sources.entry(param).or_insert(Some(0));
                    *all = all.zip(new).map(|(all, new)| all | new);
                }
            }
        }
        plan
    }

    fn input(&mut self, var: Var) -> Option<Inputs> {
        if !self.inputs.contains(&var) {
            self.inputs.push(var);
        }
        1_u32.checked_shl(self.inputs.iter().position(|&input| input == var)? as u32)
    }

    fn save(&mut self, inputs: Inputs) {
        self.useful |= inputs;
        self.saved += u32::from(inputs != 0);
    }

    /// The tests, unless they would cost more than the checks that they replace.
    fn guards(&self, ranges: &Ranges) -> Vec<Guard> {
        let mut guards = Vec::new();
        for (position, &var) in self.inputs.iter().take(Inputs::BITS as usize).enumerate() {
            let has = |inputs: Inputs| inputs >> position & 1 == 1;
            let bits = if has(self.factors) { PRODUCT_BITS } else { SUM_BITS };
            let relation = if has(self.addresses) { Relation::Natural } else { Relation::Within };
            let bounds = ranges.of_var[var.index()];
            if has(self.useful)
                && Interval::given(relation, false, [bounds, Interval::exactly(bits.into())])
                    .is_some()
            {
                guards.push((relation, [Value::Var(var), Value::Small(bits.into())]));
            }
            if let Some(&floor @ 1..) = self.floors.get(&(1 << position)) {
                guards.push((Relation::Less, [Value::Small(floor - 1), Value::Var(var)]));
            }
        }
        // A test is one branch, and a check is two.
        if 2 * self.saved as usize > guards.len() + 1 { guards } else { Vec::new() }
    }
}

/// The header becomes the first test, so every way into the loop or around it meets the guard.
/// The two copies share the poll at its end.
fn install(function: &mut Function, mut body: Vec<BlockId>, guards: &[Guard]) -> bool {
    let (header, latch) = (body[0], body[body.len() - 1]);
    let Some(poll) =
        function.blocks[latch].insts.iter().rposition(|inst| matches!(inst.op, Op::Poll { .. }))
    else {
        return false;
    };
    edit::split_block(function, latch, poll);
    let checked = edit::split_block(function, header, 0);
    function.blocks[checked].fuel = std::mem::take(&mut function.blocks[header].fuel);
    body[0] = checked;

    let first = function.blocks.len();
    for &id in &body {
        let mut block = function.blocks[id].clone();
        for edge in &mut block.edges {
            edge.target = body
                .iter()
                .position(|&inside| inside == edge.target)
                .map_or(edge.target, |index| first + index);
        }
        function.add_block(block);
    }
    let mut next = first;
    for &(relation, operands) in guards.iter().rev() {
        next = function.add_block(Block {
            exit: Exit::Branch(Test::direct(relation)),
            operands: operands.into(),
            edges: vec![Edge::new(next, Vec::new()), Edge::new(checked, Vec::new())],
            ..Block::default()
        });
    }
    function.blocks[header].edges[0].target = next;
    true
}
