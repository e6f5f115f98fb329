//! Computes both ways of a branch on a remainder and picks one, where both ways are cheap.
//!
//! A processor guesses the parity of a number badly, and a wrong guess costs more than either way.

use super::{Arithmetic, Block, Code, Divisor, Exit, Op, Operator, Statement, Test, Value};

const MOST_STATEMENTS: usize = 4;

pub fn run(code: &mut Code) {
    let predecessors = code.predecessors();
    for id in 0..code.blocks.len() {
        let block = &code.blocks[id];
        let Exit::Branch(test) = block.exit else { continue };
        let targets = block.targets().filter(|&way| way > id && predecessors[way].len() == 1);
        let ways: Vec<&Block> = targets.map(|way| &code.blocks[way]).collect();
        if let [taken, otherwise] = ways[..]
            && is_erratic(block, test)
            && is_cheap(taken)
            && is_cheap(otherwise)
            && let Some(joined) = join(block, test, [taken, otherwise])
        {
            code.blocks[id] = joined;
        }
    }
}

fn is_erratic(block: &Block, test: Test) -> bool {
    let is_tested = |statement: &&Statement| test.operands.contains(&Value::Temp(statement.temp));
    let mut tested = block.statements.iter().filter(is_tested);
    test.is_direct && tested.any(|statement| statement.operator() == Some(Operator::Mod))
}

/// Such arithmetic cannot fail, even on values that its branch would have ruled out.
fn is_cheap(way: &Block) -> bool {
    let is_quick = |statement: &Statement| match statement.op {
        Op::Arithmetic(Arithmetic { divisor, is_small, .. }) => {
            is_small && divisor != Divisor::SmallPositive
        }
        _ => false,
    };
    matches!(way.exit, Exit::Jump)
        && way.statements.len() <= MOST_STATEMENTS
        && way.statements.iter().all(is_quick)
}

/// One block for all three, if the ways meet at once and leave the stack in memory alone.
fn join(block: &Block, test: Test, ways: [&Block; 2]) -> Option<Block> {
    let ends = ways.map(|way| &way.edges[0]);
    let shifts = [0, 1].map(|way| block.edges[way].shift + ends[way].shift);
    let spills = block.edges.iter().chain(ends).any(|edge| !edge.spills.is_empty());
    if spills || ends[0].target != ends[1].target || shifts[0] != shifts[1] {
        return None;
    }
    let mut joined = Block { exit: Exit::Jump, edges: vec![ends[0].clone()], ..block.clone() };
    let [taken, otherwise] =
        [0, 1].map(|way| absorb(&mut joined, &block.edges[way].slots, ways[way]));
    for (slot, operands) in taken.into_iter().zip(otherwise).map(<[Value; 2]>::from).enumerate() {
        let agree = operands[0] == operands[1];
        let value = if agree { operands[0] } else { joined.append(Op::Select(test), operands) };
        joined.edges[0].slots[slot] = value;
    }
    joined.edges[0].shift = shifts[0];
    joined.fuel += ways[0].fuel.max(ways[1].fuel);
    Some(joined)
}

/// Adds the statements of `way`, which starts with `slots`. Gives the slots that it ends with.
fn absorb(block: &mut Block, slots: &[Value], way: &Block) -> Vec<Value> {
    let first = block.temps;
    let renamed = |value: Value| match value {
        Value::Slot(slot) => slots[slot],
        Value::Temp(temp) => Value::Temp(first + temp),
        constant => constant,
    };
    block.statements.extend(way.statements.iter().map(|statement| Statement {
        temp: first + statement.temp,
        operands: statement.operands.map(renamed),
        ..statement.clone()
    }));
    block.temps += way.temps;
    way.edges[0].slots.iter().copied().map(renamed).collect()
}
