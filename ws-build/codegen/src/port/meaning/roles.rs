//! Guesses the role of each variable from what makes it and what uses it.

use std::collections::HashMap;

use ws_syntax::Unit;

use super::{Hint, Hints};
use crate::analysis::{CallGraph, Definitions};
use crate::emit::names::snake_case;
use crate::ir::{Function, Inst, Op, Operator, Value, Var};
use crate::port::simplify::Draft;

pub fn find(draft: &mut Draft, unit: &Unit) {
    let names: HashMap<usize, &str> = draft.module.context.constants.names().collect();
    let functions = &draft.module.functions;
    for id in CallGraph::new(&draft.module).callees_first() {
        let (function, mut hints) = (&functions[id], std::mem::take(&mut draft.hints[id]));
        let definitions = Definitions::new(function);
        for inst in function.insts() {
            if let Some(hint) = of_result(inst, &names) {
                inst.results.iter().for_each(|&var| hints.offer(var, hint.clone()));
            }
            of_address(inst, &definitions, &mut hints);
            if let Some(callee) = inst.op.callee() {
                // `get_pattern` gives a pattern.
                let name = unit
                    .label(functions[callee].label)
                    .and_then(|it| snake_case(&it.written_name()?));
                if let (Some(noun), &[var]) =
                    (name.as_deref().and_then(|it| it.strip_prefix("get_")), &inst.results[..])
                {
                    hints.offer(var, Hint::Result(noun.to_owned()));
                }
                of_arguments(inst, functions[callee].params(), &draft.hints[callee], &mut hints);
            }
        }
        of_loops(function, &definitions, &mut hints);
        draft.hints[id] = hints;
    }
}

/// What a callee takes for an address is one in the caller too.
fn of_arguments(call: &Inst, params: &[Var], of_callee: &Hints, hints: &mut Hints) {
    for (arg, &param) in call.args.iter().zip(params) {
        let is_address = |hint: &&Hint| matches!(hint, Hint::Text | Hint::Address | Hint::Base);
        if let (Value::Var(var), Some(hint)) = (*arg, of_callee.of(param).find(is_address)) {
            hints.offer(var, hint.clone());
        }
    }
}

fn of_result(inst: &Inst, names: &HashMap<usize, &str>) -> Option<Hint> {
    let has_constant = inst.args.iter().any(|arg| arg.var().is_none());
    Some(Hint::Made(match inst.op {
        Op::ReadNumber => return Some(Hint::Input),
        Op::Get { .. } => match inst.args[0] {
            Value::Large(index) if names.contains_key(&index) => {
                return Some(Hint::Loaded(names[&index].to_owned()));
            }
            Value::Small(address @ 0..) => return Some(Hint::Numbered(address)),
            _ => "value",
        },
        Op::Arithmetic(Operator::Mod, _) => "remainder",
        Op::Arithmetic(Operator::Sub, _) if !has_constant => "difference",
        Op::Pop | Op::Peek(_) => "item",
        Op::TapeGet => "byte",
        _ => return None,
    }))
}

fn of_address(inst: &Inst, definitions: &Definitions, hints: &mut Hints) {
    let Some(address) = inst.args.first().and_then(|address| address.var()) else { return };
    match inst.op {
        Op::Get { .. } | Op::Set { .. } => {
            let value = inst.results.first().copied().or_else(|| inst.args[1].var());
            let is_text = value.is_some_and(|value| hints.is_character(value));
            hints.offer(address, if is_text { Hint::Text } else { Hint::Address });
            match definitions.of(Value::Var(address)) {
                Some((Operator::Add, Value::Var(base), Value::Var(_))) => {
                    hints.offer(base, Hint::Base)
                }
                Some((Operator::Add, Value::Var(index), _)) => hints.offer(index, Hint::Index),
                _ => {}
            }
        }
        Op::TapeGet | Op::TapeAdd | Op::TapeClear | Op::TapeLeft => {
            hints.offer(address, Hint::Argument("pointer".to_owned()));
        }
        _ => {}
    }
}

/// A variable that each round makes from its own last value.
fn of_loops(function: &Function, definitions: &Definitions, hints: &mut Hints) {
    for edge in function.blocks.iter().flat_map(|block| &block.edges) {
        for (&param, &arg) in function.blocks[edge.target].params.iter().zip(&edge.args) {
            let Some((operator, left, right)) = definitions.of(arg) else { continue };
            if ![left, right].contains(&Value::Var(param)) {
                continue;
            }
            let hint = match (operator, right) {
                (Operator::Add, Value::Small(1)) => Hint::Counter,
                (Operator::Add, Value::Small(-1)) => Hint::Countdown,
                (Operator::Add, Value::Var(_)) => Hint::Made("sum"),
                (Operator::Mul, _) => Hint::Made("product"),
                _ => continue,
            };
            hints.offer(param, hint);
        }
    }
}
