//! What must hold of the IR after every pass.

use super::{Verdict, ensure};
use crate::analysis::Dominators;
use crate::id::IdVec;
use crate::ir::{
    self, Block, BlockId, Edge, Exit, Function, FunctionId, Inst, Mode, Module, Op, Operator,
    Purpose, Test, Type, Types, Value, Var,
};
use crate::order::Components;

pub fn module(module: &Module) -> Verdict {
    for (id, own) in module.functions.enumerated() {
        function(module, own).map_err(|fault| format!("{id}: {fault}"))?;
    }
    if module.context.purpose == Purpose::Port {
        return Ok(());
    }
    let takes_nothing = |&root: &FunctionId| module.functions[root].params().is_empty();
    ensure(module.roots.iter().all(takes_nothing), "a root has parameters")?;
    recursion(module)
}

fn function(module: &Module, function: &Function) -> Verdict {
    let each_block = |check: &dyn Fn(&Block) -> Verdict| {
        function
            .blocks
            .enumerated()
            .try_for_each(|(id, block)| check(block).map_err(|fault| format!("{id}: {fault}")))
    };
    each_block(&|block| shapes(module, function, block))?;
    order(function)?;
    definitions(function)?;
    let types = Types::new(function);
    each_block(&|block| typing(function, block, &types))?;
    if module.context.purpose == Purpose::Port {
        return Ok(());
    }
    entry_poll(function)?;
    cycles(function)
}

/// An unchecked operation takes only small or wrapped values, and a wrapped value reaches nothing
/// but another such operation or the mask that ends it. A value of two words is boxed before a cell,
/// a call or a pause sees it.
fn typing(function: &Function, block: &Block, types: &Types) -> Verdict {
    let takes = |values: &[Value], wanted: Type| {
        values.iter().all(|&value| types.of(value).can_stand_for(wanted))
    };
    let settles = |test: Test, operands: &[Value]| {
        let bound = if let Value::Small(bound) = operands[1] { Some(bound) } else { None };
        test.takes([operands[0], operands[1]].map(|operand| types.of(operand)), bound)
    };
    let exact_type = |values: &[Value]| Type::exact(values.iter().map(|&value| types.of(value)));
    for inst in &block.insts {
        let is_sound = match inst.op {
            Op::Copy => takes(&inst.args, types.0[inst.results[0]]),
            Op::Narrow => takes(&inst.args, exact_type(&inst.args)),
            Op::Select(test) => {
                let ways = &inst.args[2..];
                takes(ways, exact_type(ways)) && test.is_direct && settles(test, &inst.args)
            }
            Op::Arithmetic(operator, mode) => {
                takes(&inst.args, mode.operand_type()) && suits(mode, operator, inst.args[1])
            }
            ref op => takes(&inst.args, op.operand_type()),
        };
        if !is_sound {
            return Err(format!("`{inst}` has an operand of the wrong type"));
        }
    }
    let passes = |edge: &Edge| {
        edge.args
            .iter()
            .zip(&function.blocks[edge.target].params)
            .all(|(&arg, &param)| takes(&[arg], types.0[param]))
    };
    ensure(block.edges.iter().all(passes), "an edge passes a value of the wrong type")?;
    match block.exit {
        Exit::Branch(test) => {
            ensure(settles(test, &block.operands), "the words do not settle a test")
        }
        _ => ensure(takes(&block.operands, Type::Any), "the exit takes a value of the wrong type"),
    }
}

fn suits(mode: Mode, operator: Operator, right: Value) -> bool {
    match mode {
        Mode::Checked | Mode::Small | Mode::Double => true,
        Mode::Natural | Mode::Unsigned => operator.divides(),
        Mode::Wrapping => !operator.divides(),
        Mode::Mask => {
            operator == Operator::Mod
                && matches!(right, Value::Small(power @ 1..) if power.count_ones() == 1)
        }
    }
}

/// The driver goes on after such a poll by calling the function again.
fn entry_poll(function: &Function) -> Verdict {
    let is_entry = |inst: &&Inst| inst.op == Op::Poll { is_entry: true };
    let first = function.blocks[BlockId::ENTRY].insts.first().filter(is_entry);
    let is_sound = first.filter(|poll| poll.args == ir::values(function.params())).is_some();
    ensure(
        function.insts().filter(is_entry).count() == usize::from(is_sound),
        "a poll of the entry is not at the entry",
    )
}

/// Everything has as many arguments, results and edges as its kind says.
fn shapes(module: &Module, function: &Function, block: &Block) -> Verdict {
    let signature = |callee: FunctionId| {
        module
            .functions
            .get(callee)
            .map(|callee| (callee.blocks[BlockId::ENTRY].params.len(), callee.results))
    };
    for inst in &block.insts {
        let shape = (inst.args.len(), inst.results.len());
        let expected = match inst.op {
            Op::Call { function, arguments } if arguments <= shape.0 => signature(function)
                .filter(|&(params, _)| params == arguments)
                .map(|(_, results)| (shape.0, results)),
            _ => expected_shape(inst),
        };
        if expected != Some(shape) {
            return Err(format!("`{inst}` has the wrong arguments or results"));
        }
    }
    let expected = match &block.exit {
        Exit::Jump => Some((0, 1)),
        Exit::Branch(_) => Some((2, 2)),
        Exit::Switch(cases) => {
            let rises = cases[0].start == i64::MIN
                && cases.is_sorted_by(|one, next| one.start < next.start);
            cases.iter().map(|case| (1, case.edge + 1)).max().filter(|_| rises)
        }
        Exit::Return => Some((function.results, 0)),
        &Exit::TailCall(callee) => signature(callee)
            .filter(|&(_, results)| results == function.results)
            .map(|(params, _)| (params, 0)),
        Exit::Halt | Exit::Fail(..) => Some((0, 0)),
    };
    ensure(
        expected == Some((block.operands.len(), block.edges.len())),
        "the exit has the wrong operands or edges",
    )?;
    let fits = |edge: &Edge| {
        function
            .blocks
            .get(edge.target)
            .is_some_and(|target| target.params.len() == edge.args.len())
    };
    ensure(block.edges.iter().all(fits), "an edge does not fit its target")
}

fn expected_shape(inst: &Inst) -> Option<(usize, usize)> {
    let (args, results) = (inst.args.len(), inst.results.len());
    Some(match inst.op {
        Op::Copy | Op::Narrow | Op::Wrap | Op::Unbox | Op::Box => (1, 1),
        Op::Get { .. } | Op::TryGet(_) | Op::TapeGet => (1, 1),
        Op::Arithmetic(..) | Op::TrySet(_) | Op::TapeLeft => (2, 1),
        Op::Select(_) => (4, 1),
        Op::Set { .. } | Op::StoreInput | Op::TapeAdd => (2, 0),
        Op::CheckAddress { .. } | Op::PrintChar | Op::PrintNumber | Op::TapeClear => (1, 0),
        Op::SetAll(_)
        | Op::Breath
        | Op::MayEnd
        | Op::Require(_)
        | Op::PushAll(_)
        | Op::Discard(_)
        | Op::Clamp(_)
        | Op::PrintText(_) => (0, 0),
        Op::Peek(_) | Op::Double(_) => (0, 1),
        Op::Pop => (0, results.max(1)),
        Op::Push => (args.max(1), 0),
        Op::ReadChar | Op::ReadNumber => (args, 1),
        Op::Poll { .. } => (args, 0),
        Op::CallHost { arguments, .. } => (args.max(arguments), results),
        Op::Call { .. } => return None,
    })
}

/// Nothing leads to the first block, and an earlier block leads to each other one.
fn order(function: &Function) -> Verdict {
    let predecessors = function.predecessors();
    let is_in_order =
        |(id, sources): (BlockId, &Vec<BlockId>)| sources.iter().any(|&from| from < id);
    ensure(
        predecessors[BlockId::ENTRY].is_empty()
            && predecessors.enumerated().skip(1).all(is_in_order),
        "the blocks are out of order",
    )
}

/// Each variable is defined once, on every way to each use.
fn definitions(function: &Function) -> Verdict {
    let dominators = Dominators::new(&function.successors());
    let mut defined_in: IdVec<Var, Option<BlockId>> = function.var_table(None);
    for (id, block) in function.blocks.enumerated() {
        let exit_uses =
            [&block.operands[..]].into_iter().chain(block.edges.iter().map(|edge| &edge.args[..]));
        let steps = block.insts.iter().map(|inst| (&inst.args[..], &inst.results[..]));
        let steps = [(&[][..], &block.params[..])]
            .into_iter()
            .chain(steps)
            .chain(exit_uses.map(|uses| (uses, &[][..])));
        for (uses, results) in steps {
            for var in uses.iter().copied().filter_map(Value::var) {
                if !defined_in[var].is_some_and(|above| dominators.dominates(above, id)) {
                    return Err(format!("{id}: {var} is not defined on every way here"));
                }
            }
            if let Some(var) = results.iter().find(|&&var| defined_in[var].replace(id).is_some()) {
                return Err(format!("{id}: {var} is defined twice"));
            }
        }
    }
    Ok(())
}

fn polls(block: &Block) -> bool {
    block.insts.iter().any(|inst| matches!(inst.op, Op::Poll { .. }))
}

/// Every cycle passes a poll, or a test of fuel that has held.
fn cycles(function: &Function) -> Verdict {
    let unpolled = |block: &Block| {
        block.targets().skip(usize::from(block.tests_fuel())).filter(|_| !polls(block)).collect()
    };
    let successors = function.blocks.map(unpolled);
    ensure(!Components::new(&successors).is_on_cycle.contains(&true), "a cycle has no poll")
}

/// So does every cycle of calls, at the start of a function.
fn recursion(module: &Module) -> Verdict {
    let unpolled = |function: &Function| {
        function
            .blocks
            .iter()
            .flat_map(Block::callees)
            .filter(|_| !polls(&function.blocks[BlockId::ENTRY]))
            .collect()
    };
    let callees = module.functions.map(unpolled);
    ensure(!Components::new(&callees).is_on_cycle.contains(&true), "a cycle of calls has no poll")
}
