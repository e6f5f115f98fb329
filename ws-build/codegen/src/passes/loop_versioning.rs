//! Gives a small loop a second copy, which runs while its variables are far inside a word.
//!
//! One test of each variable then stands for the tag and overflow checks of a whole round, and can
//! show that a computed address misses the cells that the loop carries.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::{cell_forwarding, edit, tidy};
use crate::analysis::{Definitions, Interval, Load, Ranges, innermost_loops};
use crate::id::Id;
use crate::ir::{
    Block, BlockId, Context, Edge, Exit, Function, Inst, Mode, Op, Operator, Relation, Test, Value,
    Var,
};
use crate::tuning::Threshold;

/// Room for sums and small factors, and room for a product of two variables.
const SUM_BITS: u32 = 48;
const PRODUCT_BITS: u32 = 30;
/// Each copy costs compile time.
const MOST_COPIED: Threshold = Threshold::new(400, 16);

/// Variables that a round of the loop starts with.
type Inputs = BTreeSet<Var>;

/// A test that must hold.
type Guard = (Relation, [Value; 2]);

/// What guards would gain in one loop. It is only an estimate: a guard is a test like any other,
/// and later passes prove what follows from it.
struct Gain<'a> {
    ranges: &'a Ranges,
    definitions: &'a Definitions,
    /// The variables that a round defines.
    inner: HashSet<Var>,
    /// For each of those, the inputs whose bounds would bound it, if any would.
    sources: HashMap<Var, Option<Inputs>>,
    /// The same for each cell that the loop carries, supposing that no computed address hits it.
    cells: BTreeMap<i64, Option<Inputs>>,
    /// The inputs that make a check needless, that are multiplied, and that make an address.
    useful: Inputs,
    factors: Inputs,
    addresses: Inputs,
    /// For an input that is an address but for a constant, the least that misses the loop's cells.
    floors: BTreeMap<Var, i64>,
    saved_checks: usize,
    /// How many characters a round reads or prints. Each hides the cost of a check.
    characters: usize,
    /// The work on large integers that the guards do not rule out.
    load: Load,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let loops = innermost_loops(function, context.tuning);
    if loops.is_empty() {
        return false;
    }
    // The loops share no block, so a change to one leaves the facts about the others true.
    let (ranges, definitions) = (Ranges::new(function, context), Definitions::new(function));
    let (mut allowance, mut has_changed) = (context.tuning.of(MOST_COPIED), false);
    let loops: Vec<Vec<BlockId>> =
        loops.into_iter().filter(|body| !is_slow_anyway(function, body)).collect();
    for body in loops {
        let gain = Gain::new(function, &body, &ranges, &definitions);
        let (guards, needs_breaths) =
            (gain.guards(), !Load::NONE.has_room_for(gain.load, context.tuning));
        let weight: usize = body.iter().map(|&id| function.blocks[id].weight()).sum();
        if !guards.is_empty()
            && weight <= allowance
            && install(function, body, &guards, needs_breaths)
        {
            (allowance, has_changed) = (allowance - weight, true);
        }
    }
    if has_changed {
        edit::repair(function);
        tidy::run(function, context);
        cell_forwarding::run(function, context);
    }
    has_changed
}

impl<'a> Gain<'a> {
    /// Follows the inputs through one round, supposing that each is bounded.
    fn new(
        function: &Function,
        body: &[BlockId],
        ranges: &'a Ranges,
        definitions: &'a Definitions,
    ) -> Self {
        let header = body[0];
        let defined = body.iter().flat_map(|&id| function.blocks[id].definitions());
        let mut gain = Self {
            ranges,
            definitions,
            inner: defined.filter(|var| !function.blocks[header].params.contains(var)).collect(),
            sources: HashMap::new(),
            cells: BTreeMap::new(),
            useful: Inputs::new(),
            factors: Inputs::new(),
            addresses: Inputs::new(),
            floors: BTreeMap::new(),
            saved_checks: 0,
            characters: 0,
            load: Load::NONE,
        };
        for &id in body {
            let block = &function.blocks[id];
            for (index, inst) in block.insts.iter().enumerate() {
                gain.follow_inst(inst, ranges.at(id, index));
            }
            if matches!(block.exit, Exit::Branch(Test { is_direct: false, .. })) {
                gain.follow_test(&block.operands);
            }
            for edge in block.edges.iter().filter(|edge| edge.target != header) {
                gain.follow_edge(&function.blocks[edge.target].params, &edge.args);
            }
        }
        gain
    }

    /// The inputs whose bounds would bound a value, if any would.
    fn sources_of(&self, value: Value) -> Option<Inputs> {
        let var = match value {
            Value::Var(var) => var,
            Value::Small(value) => {
                return Interval::exactly(value).is_within(SUM_BITS).then(Inputs::new);
            }
            Value::Large(_) => return None,
        };
        let bounds = self.ranges.of_var[var];
        if bounds.is_within(PRODUCT_BITS) {
            Some(Inputs::new())
        } else if self.inner.contains(&var) {
            let known = self.sources.get(&var).cloned().flatten();
            known.or(bounds.is_within(SUM_BITS).then(Inputs::new))
        } else {
            Some(Inputs::from([var]))
        }
    }

    fn follow_inst(&mut self, inst: &Inst, operands: [Interval; 2]) {
        let mut guarded = operands;
        for (bounds, &arg) in guarded.iter_mut().zip(&inst.args) {
            *bounds = self.sources_of(arg).map_or(*bounds, |_| Interval::SMALL);
        }
        self.load = self.load.plus(Load::of(inst, guarded));
        match (&inst.op, inst.args.first()) {
            (&Op::Arithmetic(operator, Mode::Checked), _) => {
                self.follow_arithmetic(inst, operator, operands)
            }
            (Op::Known, Some(&Value::Small(address))) => {
                self.cells.insert(address, self.sources_of(inst.args[1]));
            }
            (Op::Get { .. }, _) => {
                let carried = inst.constant_address().and_then(|address| self.cells.get(&address));
                self.sources.extend(carried.map(|inputs| (inst.results[0], inputs.clone())));
            }
            (Op::Refresh, _) => {
                self.sources.insert(inst.results[0], self.sources_of(inst.args[1]));
            }
            (Op::Set { .. }, _) => self.follow_write(inst),
            (Op::PrintChar | Op::ReadChar, _) => self.characters += 1,
            _ => {}
        }
    }

    fn follow_arithmetic(&mut self, inst: &Inst, operator: Operator, operands: [Interval; 2]) {
        let Some(inputs) = both(self.sources_of(inst.args[0]), self.sources_of(inst.args[1]))
        else {
            return;
        };
        let is_wide = |bounds: &Interval| !bounds.is_within(60 - SUM_BITS);
        if operator == Operator::Mul && operands.iter().all(is_wide) {
            self.factors.extend(&inputs);
        }
        let [left, right] = operands;
        if !left.union(right).union(left.apply(operator, right)).is_small() {
            self.save_check(&inputs);
        }
        self.sources.insert(inst.results[0], Some(inputs));
    }

    /// A computed address above the carried cells spares the loop from reading them again.
    fn follow_write(&mut self, inst: &Inst) {
        if let Some(address) = inst.constant_address() {
            let stored = self.sources_of(inst.args[1]);
            self.cells.entry(address).and_modify(|inputs| *inputs = stored);
        } else if let Some((&highest, _)) = self.cells.last_key_value() {
            let inputs = self.sources_of(inst.args[0]).unwrap_or_default();
            if let (Some(&only), 1) = (inputs.first(), inputs.len()) {
                let least = i128::from(highest) + 1 - self.definitions.as_sum(inst.args[0]).1;
                let floor = self.floors.entry(only).or_default();
                *floor = least.clamp((*floor).into(), 1 << PRODUCT_BITS) as i64;
            }
            self.addresses.extend(&inputs);
            self.save_check(&inputs);
        }
    }

    /// One bounded side is enough, so this takes the one that needs the fewest new guards.
    fn follow_test(&mut self, operands: &[Value]) {
        let sides = operands.iter().filter_map(|&operand| self.sources_of(operand));
        let cheapest = sides.min_by_key(|side| side.difference(&self.useful).count());
        self.save_check(&cheapest.unwrap_or_default());
    }

    fn follow_edge(&mut self, params: &[Var], args: &[Value]) {
        for (&param, &arg) in params.iter().zip(args) {
            let earlier = self.sources.remove(&param).unwrap_or(Some(Inputs::new()));
            self.sources.insert(param, both(earlier, self.sources_of(arg)));
        }
    }

    fn save_check(&mut self, inputs: &Inputs) {
        self.useful.extend(inputs);
        self.saved_checks += usize::from(!inputs.is_empty());
    }

    /// The tests, unless they would cost more than the checks that they replace.
    fn guards(&self) -> Vec<Guard> {
        let mut guards = Vec::new();
        for &var in &self.useful {
            let bits = if self.factors.contains(&var) { PRODUCT_BITS } else { SUM_BITS };
            let is_address = self.addresses.contains(&var);
            let relation = if is_address { Relation::WithinUnsigned } else { Relation::Within };
            let operands = [self.ranges.of_var[var], Interval::exactly(bits.into())];
            if Interval::given(relation, false, operands).is_some() {
                guards.push((relation, [Value::Var(var), Value::Small(bits.into())]));
            }
            if let Some(&floor @ 1..) = self.floors.get(&var) {
                guards.push((Relation::Less, [Value::Small(floor - 1), Value::Var(var)]));
            }
        }
        // A test is one branch, and a check is two.
        if 2 * self.saved_checks > guards.len() + 1 + 2 * self.characters {
            guards
        } else {
            Vec::new()
        }
    }
}

/// Beside a call or the digits of a number, checks cost too little to be worth a copy.
fn is_slow_anyway(function: &Function, body: &[BlockId]) -> bool {
    let mut insts = body.iter().flat_map(|&id| &function.blocks[id].insts);
    insts.any(|inst| {
        matches!(
            inst.op,
            Op::Call { .. }
                | Op::CallHost { .. }
                | Op::PrintNumber
                | Op::ReadNumber
                | Op::PrintText(_)
        )
    })
}

fn both(one: Option<Inputs>, other: Option<Inputs>) -> Option<Inputs> {
    Some(&one? | &other?)
}

/// The header becomes the first test, so every way into the loop or around it meets the guard.
/// The two copies share the poll at its end.
fn install(
    function: &mut Function,
    mut body: Vec<BlockId>,
    guards: &[Guard],
    needs_breaths: bool,
) -> bool {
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

    let first = function.blocks.next_id();
    for &id in &body {
        let mut block = function.blocks[id].clone();
        edit::drop_breaths(&mut block, |_| !needs_breaths);
        for edge in &mut block.edges {
            edge.target = body
                .iter()
                .position(|&inside| inside == edge.target)
                .map_or(edge.target, |index| BlockId::new(first.index() + index));
        }
        function.blocks.push(block);
    }
    let mut next = first;
    for &(relation, operands) in guards.iter().rev() {
        next = function.blocks.push(Block {
            exit: Exit::Branch(Test::direct(relation)),
            operands: operands.into(),
            edges: vec![Edge::new(next, Vec::new()), Edge::new(checked, Vec::new())],
            ..Block::default()
        });
    }
    function.blocks[header].edges[0].target = next;
    true
}
