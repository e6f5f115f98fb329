//! Computes with constants, and drops arithmetic that changes nothing.

use num_bigint::BigInt;
use num_integer::Integer;

use super::{Block, Constants, Exit, Op, Operator, Relation, Statement, Value};

/// Longer constants are left to the run, whose limits then apply.
const MOST_BITS: u64 = 256;

pub fn run(block: &mut Block, constants: &mut Constants) {
    // For each temp that is a value plus a constant, those two.
    let mut sums = vec![None; block.temps];
    block.substitute(|statement| {
        let computed = compute(statement.operator()?, statement.operands, constants);
        computed.map(|number| constants.value(&number)).or_else(|| {
            normalize(statement, &mut sums);
            identity(statement.operator()?, statement.operands)
        })
    });
    if let Exit::Branch(test) = block.exit
        && let [Some(left), Some(right)] = test.operands.map(|operand| constants.number(operand))
    {
        let holds = if test.relation == Relation::Equal { left == right } else { left < right };
        block.edges.remove(usize::from(holds));
        block.exit = Exit::Jump;
    }
}

fn compute(operator: Operator, operands: [Value; 2], constants: &Constants) -> Option<BigInt> {
    let short = |operand| constants.number(operand).filter(|number| number.bits() <= MOST_BITS);
    let (left, right) = (&*short(operands[0])?, &*short(operands[1])?);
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
fn normalize(statement: &mut Statement, sums: &mut [Option<(Value, i64)>]) {
    let commutes = matches!(statement.operator(), Some(Operator::Add | Operator::Mul));
    if commutes && matches!(statement.operands[0], Value::Small(_)) {
        statement.operands.reverse();
    }
    let (value, addend) = match (statement.operator(), statement.operands) {
        (Some(Operator::Add), [value, Value::Small(addend)]) => (value, addend),
        (Some(Operator::Sub), [value, Value::Small(subtrahend)]) => (value, -subtrahend),
        _ => return,
    };
    let earlier = if let Value::Temp(temp) = value { sums[temp] } else { None };
    let (value, addend) = earlier.map_or((value, addend), |(value, first)| (value, first + addend));
    if let Some(constant) = Value::small(addend) {
        (statement.op, statement.operands) = (Op::arithmetic(Operator::Add), [value, constant]);
        sums[statement.temp] = Some((value, addend));
    }
}

fn identity(operator: Operator, [left, right]: [Value; 2]) -> Option<Value> {
    match (operator, right) {
        (Operator::Add, Value::ZERO) | (Operator::Mul | Operator::Div, Value::Small(1)) => {
            Some(left)
        }
        (Operator::Mul, Value::ZERO) | (Operator::Mod, Value::Small(1)) => Some(Value::ZERO),
        (Operator::Sub, _) if left == right => Some(Value::ZERO),
        _ => None,
    }
}
