//! The invariants of the form, each stated once.

use crate::analysis::Dominators;
use crate::ir::{Block, BlockId, Edge, Exit, Function, Inst, Module, Op, Value};
use crate::order::Components;

type Verdict = Result<(), String>;

fn ensure(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

pub fn module(module: &Module) -> Verdict {
    for (id, function) in module.functions.iter().enumerate() {
        let of_blocks = || {
            let mut blocks = function.blocks.iter().enumerate();
            blocks.try_for_each(|(id, block)| {
                shapes(module, function, block).map_err(|fault| format!("b{id}: {fault}"))
            })
        };
        let verdict =
            of_blocks().and_then(|()| order(function)).and_then(|()| definitions(function));
        verdict.and_then(|()| cycles(function)).map_err(|fault| format!("f{id}: {fault}"))?;
    }
    let takes_nothing = |&root: &usize| module.functions[root].blocks[0].params.is_empty();
    ensure(module.roots.iter().all(takes_nothing), "a root has parameters")?;
    recursion(module)
}

/// Everything has as many arguments, results and edges as its kind says.
fn shapes(module: &Module, function: &Function, block: &Block) -> Verdict {
    let signature = |callee: usize| {
        module.functions.get(callee).map(|callee| (callee.blocks[0].params.len(), callee.results))
    };
    for (index, inst) in block.insts.iter().enumerate() {
        let shape = (inst.args.len(), inst.results.len());
        let expected = match inst.op {
            Op::Call { function, arguments } if arguments <= shape.0 => signature(function)
                .filter(|&(params, _)| params == arguments)
                .map(|(_, results)| (shape.0, results)),
            _ => expected_shape(inst),
        };
        ensure(expected == Some(shape), &format!("`{inst}` has the wrong arguments or results"))?;
        let follows_poll =
            index > 0 && matches!(block.insts[index - 1].op, Op::Poll { .. } | Op::Refresh);
        ensure(inst.op != Op::Refresh || follows_poll, "a refresh follows no poll")?;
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
        Exit::Dispatch(_) | Exit::Leave => None,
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
        Op::Copy | Op::Get { .. } | Op::TapeGet => (1, 1),
        Op::Arithmetic(..) | Op::Refresh | Op::TapeLeft => (2, 1),
        Op::Select(_) => (4, 1),
        Op::Set { .. } | Op::Known | Op::TapeAdd => (2, 0),
        Op::CheckAddress { .. } | Op::PrintChar | Op::PrintNumber | Op::TapeClear => (1, 0),
        Op::SetAll(_)
        | Op::Require(_)
        | Op::PushAll(_)
        | Op::Discard(_)
        | Op::Clamp(_)
        | Op::PrintText(_) => (0, 0),
        Op::Peek(_) => (0, 1),
        Op::Pop => (0, results.max(1)),
        Op::Push => (args.max(1), 0),
        Op::ReadChar | Op::ReadNumber => (args, 1),
        Op::Poll { .. } | Op::Trace => (args, 0),
        _ => return None,
    })
}

/// Nothing leads to the first block, and an earlier block leads to each other one.
fn order(function: &Function) -> Verdict {
    let predecessors = function.predecessors();
    let is_in_order = |(id, sources): (usize, &Vec<BlockId>)| sources.iter().any(|&from| from < id);
    ensure(
        predecessors[0].is_empty() && predecessors.iter().enumerate().skip(1).all(is_in_order),
        "the blocks are out of order",
    )
}

/// Each variable is defined once, on every way to each use.
fn definitions(function: &Function) -> Verdict {
    let dominators = Dominators::new(function);
    let mut defined_in: Vec<Option<BlockId>> = vec![None; function.vars];
    for (id, block) in function.blocks.iter().enumerate() {
        let exit_uses =
            [&block.operands[..]].into_iter().chain(block.edges.iter().map(|edge| &edge.args[..]));
        let steps = block.insts.iter().map(|inst| (&inst.args[..], &inst.results[..]));
        let steps = [(&[][..], &block.params[..])]
            .into_iter()
            .chain(steps)
            .chain(exit_uses.map(|uses| (uses, &[][..])));
        for (uses, results) in steps {
            for var in uses.iter().copied().filter_map(Value::var) {
                if !defined_in[var.index()].is_some_and(|above| dominators.dominates(above, id)) {
                    return Err(format!("b{id}: {var} is not defined on every way here"));
                }
            }
            if let Some(var) =
                results.iter().find(|var| defined_in[var.index()].replace(id).is_some())
            {
                return Err(format!("b{id}: {var} is defined twice"));
            }
        }
    }
    Ok(())
}

fn polls(block: &Block) -> bool {
    block.insts.iter().any(|inst| matches!(inst.op, Op::Poll { .. }))
}

/// Every cycle passes a poll.
fn cycles(function: &Function) -> Verdict {
    let unpolled = |block: &Block| block.targets().filter(|_| !polls(block)).collect();
    let successors: Vec<Vec<BlockId>> = function.blocks.iter().map(unpolled).collect();
    ensure(!Components::new(&successors).is_on_cycle.contains(&true), "a cycle has no poll")
}

/// So does every cycle of calls, at the start of a function.
fn recursion(module: &Module) -> Verdict {
    let unpolled = |function: &Function| {
        function
            .blocks
            .iter()
            .flat_map(Block::callees)
            .filter(|_| !polls(&function.blocks[0]))
            .collect()
    };
    let callees: Vec<Vec<usize>> = module.functions.iter().map(unpolled).collect();
    ensure(!Components::new(&callees).is_on_cycle.contains(&true), "a cycle of calls has no poll")
}
