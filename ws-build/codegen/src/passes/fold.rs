//! Computes with constants, brings sums and remainders to one shape, and turns a difference that is
//! only tested into a comparison.
//!
//! A remainder or a difference can be far shorter than its operands. To go back to those would cost
//! time at each use, and memory until the last, so that is done only where it is known not to.

use num_bigint::BigInt;
use num_integer::Integer;

use super::edit::{self, Substitution};
use super::tidy;
use crate::analysis::{Definitions, Interval, Ranges};
use crate::id::{Id, IdVec};
use crate::ir::{
    Block, Constants, Context, Exit, Function, Inst, Mode, Op, Operator, Purpose, Relation, Value,
    Var, values,
};
use crate::tuning::Threshold;

/// Longer constants are left to the run, whose limits then apply.
const MOST_BITS: Threshold = Threshold::new(256, 62);
const REMAINDER: Op = Op::Arithmetic(Operator::Mod, Mode::Checked);

struct Folder<'a> {
    constants: &'a mut Constants,
    most_bits: u64,
    definitions: Definitions,
    use_counts: IdVec<Var, u32>,
    /// Empty unless the function takes a remainder.
    bounds: IdVec<Var, Interval>,
    /// Only for a port: the variables that a reader will see anyway, and expects to see used.
    is_shown: Option<IdVec<Var, bool>>,
    vars: usize,
    /// The instructions of the current block so far.
    insts: Vec<Inst>,
    has_changed: bool,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let mut substitution = Substitution::new(function);
    let has_remainder = function.insts().any(|inst| inst.op == REMAINDER);
    let mut folder = Folder {
        bounds: if has_remainder {
            Ranges::new(function, context).of_var
        } else {
            IdVec::default()
        },
        most_bits: context.tuning.of(MOST_BITS) as u64,
        constants: &mut context.constants,
        definitions: Definitions::empty(function),
        use_counts: function.use_counts(),
        is_shown: (context.purpose == Purpose::Port).then(|| needed_anyway(function)),
        vars: function.vars,
        insts: Vec::new(),
        has_changed: false,
    };
    for block in &mut function.blocks {
        for mut inst in block.insts.drain(..) {
            substitution.resolve_all(&mut inst.args);
            if let Some(value) = folder.simplify(&mut inst) {
                substitution.insert(inst.results[0], value);
                folder.has_changed = true;
            } else {
                folder.definitions.record(&inst);
                folder.insts.push(inst);
            }
        }
        std::mem::swap(&mut block.insts, &mut folder.insts);
        edit::map_exit_uses(block, |value| substitution.resolve(value));
        folder.simplify_exit(block);
    }
    function.vars = folder.vars;
    let has_changed = folder.has_changed;
    if has_changed {
        tidy::run(function, context);
    }
    has_changed
}

/// For each variable, whether it has a use that is not a test, an address or a sum with a constant.
fn needed_anyway(function: &Function) -> IdVec<Var, bool> {
    let mut is_needed = function.var_table(false);
    for block in &function.blocks {
        let is_step = |inst: &&Inst| {
            matches!(inst.op, Op::Arithmetic(Operator::Add | Operator::Sub, _))
                && matches!(inst.args[1], Value::Small(_))
        };
        let args = block.insts.iter().filter(|inst| !is_step(inst)).flat_map(|inst| {
            let is_access = matches!(inst.op, Op::Get { .. } | Op::Set { .. });
            &inst.args[usize::from(is_access)..]
        });
        let operands = block.operands.iter().filter(|_| block.edges.is_empty());
        let passed = block.edges.iter().flat_map(|edge| &edge.args);
        for var in args.chain(operands).chain(passed).filter_map(|value| value.var()) {
            is_needed[var] = true;
        }
    }
    is_needed
}

impl Folder<'_> {
    /// Gives the value of the instruction, or else leaves it in its simplest shape.
    fn simplify(&mut self, inst: &mut Inst) -> Option<Value> {
        // Rewriting an unchecked operation could change the type of its result.
        let Op::Arithmetic(operator, Mode::Checked) = inst.op else { return None };
        let original = (operator, inst.args[0], inst.args[1]);
        if let Some(number) = self.compute(original) {
            return Some(self.constants.value(&number));
        }
        let (operator, left, right) = self.normalized(original, inst);
        if (operator, left, right) != original {
            (inst.op, inst.args[0], inst.args[1]) =
                (Op::Arithmetic(operator, Mode::Checked), left, right);
            self.has_changed = true;
        }
        match (operator, right) {
            (Operator::Add, Value::ZERO) | (Operator::Mul | Operator::Div, Value::Small(1)) => {
                Some(left)
            }
            (Operator::Mul, Value::ZERO) | (Operator::Mod, Value::Small(1)) => Some(Value::ZERO),
            (Operator::Sub, _) if left == right => Some(Value::ZERO),
            _ => None,
        }
    }

    fn compute(&self, (operator, left, right): (Operator, Value, Value)) -> Option<BigInt> {
        if left.var().is_some() || right.var().is_some() {
            return None;
        }
        let short = |operand| {
            self.constants.number(operand).filter(|number| number.bits() <= self.most_bits)
        };
        let (left, right) = (&*short(left)?, &*short(right)?);
        match operator {
            Operator::Add => Some(left + right),
            Operator::Sub => Some(left - right),
            Operator::Mul => Some(left * right),
            _ if *right == BigInt::ZERO => None,
            Operator::Div => Some(left.div_floor(right)),
            Operator::Mod => Some(left.mod_floor(right)),
        }
    }

    /// Puts a constant on the right, adds instead of subtracting one, and joins two that are added.
    fn normalized(
        &mut self,
        operation: (Operator, Value, Value),
        inst: &Inst,
    ) -> (Operator, Value, Value) {
        let sum = |value: Value, addend: i128| {
            let (base, earlier) =
                if self.is_shown(value) { (value, 0) } else { self.definitions.as_sum(value) };
            Value::small(earlier + addend).map_or(operation, |total| (Operator::Add, base, total))
        };
        match operation {
            (Operator::Add, Value::Small(addend), value @ Value::Var(_))
            | (Operator::Add, value @ Value::Var(_), Value::Small(addend)) => {
                sum(value, addend.into())
            }
            (Operator::Sub, value @ Value::Var(_), Value::Small(subtrahend)) => {
                sum(value, -i128::from(subtrahend))
            }
            (Operator::Mul, factor @ Value::Small(_), value @ Value::Var(_)) => {
                (Operator::Mul, value, factor)
            }
            (Operator::Mod, dividend @ Value::Var(_), Value::Small(modulus @ 1..))
                // The new sum would puzzle a reader, and might not fit a port's `i64`.
                if self.is_shown.is_none() =>
            {
                (Operator::Mod, self.reduced(dividend, modulus, inst), Value::Small(modulus))
            }
            _ => operation,
        }
    }

    /// A simpler dividend with the same remainder: `(x + a) mod m + b` becomes `x + c`, with
    /// `0 <= c < m`. So a register that is stepped up and down again is seen to be the same.
    fn reduced(&mut self, dividend: Value, modulus: i64, user: &Inst) -> Value {
        let (mut base, mut addend) = self.definitions.as_sum(dividend);
        let before = (base, addend);
        if let Some((inner, multiple)) = self.definitions.as_remainder(base)
            && multiple % modulus == 0
            && let (inner_base, inner_addend) = self.definitions.as_sum(inner)
            && self.stays_small(inner_base, modulus)
        {
            (base, addend) = (inner_base, addend + inner_addend);
        }
        // In the place of a negative addend, one near the modulus could take the sum past a word.
        if addend >= 0 || self.stays_small(base, modulus) {
            addend = addend.rem_euclid(modulus.into());
        }
        if (base, addend) == before {
            return dividend;
        }
        if addend == 0 {
            return base;
        }
        let result = Var::new(self.vars);
        self.vars += 1;
        let op = Op::Arithmetic(Operator::Add, Mode::Checked);
        let sum = Inst {
            op,
            args: vec![base, Value::Small(addend as i64)],
            results: vec![result],
            site: user.site,
        };
        self.definitions.record(&sum);
        self.insts.push(sum);
        Value::Var(result)
    }

    /// Whether it is a variable that fits a word, also with up to `addend` more.
    fn stays_small(&self, value: Value, addend: i64) -> bool {
        let bounds = value.var().and_then(|var| self.bounds.get(var));
        bounds.is_some_and(|&own| {
            Interval::stays_small(Operator::Add, [own, Interval::exactly(addend)])
        })
    }

    fn simplify_exit(&mut self, block: &mut Block) {
        match &mut block.exit {
            Exit::Branch(test) if matches!(test.relation, Relation::Equal | Relation::Less) => {
                let (tested, other) = (block.operands[0], block.operands[1]);
                if let [Some(left), Some(right)] =
                    [tested, other].map(|operand| self.constants.number(operand))
                {
                    let holds =
                        if test.relation == Relation::Equal { left == right } else { left < right };
                    block.decide(usize::from(!holds));
                    self.has_changed = true;
                } else if let Some(operands) = self.compared(tested, other, &block.insts) {
                    let is_near = |operand: &Value| matches!(operand, Value::Small(value) if value.abs() < 1 << 60);
                    (test.is_direct, block.operands) =
                        (operands.iter().any(is_near), operands.into());
                    self.has_changed = true;
                }
            }
            Exit::Switch(cases) => {
                if let Value::Small(key) = block.operands[0] {
                    let edge = cases[cases.partition_point(|case| case.start <= key) - 1].edge;
                    block.decide(edge);
                    self.has_changed = true;
                }
            }
            _ => {}
        }
    }

    /// The operands of a comparison, which cannot overflow, for a test of a sum or a difference.
    /// `insts` are those before the test in its block.
    fn compared(&self, tested: Value, other: Value, insts: &[Inst]) -> Option<[Value; 2]> {
        // No other integer has been made since, here or in a call.
        let may_grow = |inst: &&Inst| match inst.op {
            Op::Arithmetic(..) => true,
            Op::Breath => false,
            ref op => op.may_pause(),
        };
        let is_latest =
            insts.iter().rfind(may_grow).is_some_and(|last| values(&last.results) == [tested]);
        // If the difference is needed anyway, its sign is the cheaper test.
        let is_only_tested = match self.is_shown {
            Some(_) => !self.is_shown(tested),
            None => self.use_counts.get(tested.var()?) == Some(&1),
        };
        match (self.definitions.of(tested)?, other) {
            ((Operator::Sub, left, right), Value::ZERO)
                if is_only_tested && (is_latest || self.is_shown.is_some()) =>
            {
                Some([left, right])
            }
            ((Operator::Add, left, Value::Small(addend)), Value::Small(bound))
                if is_only_tested || (self.is_shown.is_none() && self.is_in_chain(left)) =>
            {
                Some([left, Value::small(i128::from(bound) - i128::from(addend))?])
            }
            _ => None,
        }
    }

    fn is_shown(&self, value: Value) -> bool {
        self.is_shown.as_ref().zip(value.var()).is_some_and(|(is_shown, var)| is_shown[var])
    }

    /// Whether a value has several sums made of it, as in a search that steps down to each case.
    fn is_in_chain(&self, value: Value) -> bool {
        value.var().and_then(|var| self.use_counts.get(var)).is_some_and(|&count| count > 3)
    }
}
