//! Turns long runs of constants that are pushed, stored or printed into data.

use crate::ir::{Context, Function, Inst, Op, Value};
use crate::tuning::Threshold;

/// A shorter run is cheaper as code. Text is a table sooner, as each character is a call.
const LEAST_ITEMS: Threshold = Threshold::new(8, 2);
const LEAST_CHARACTERS: Threshold = Threshold::new(2, 2);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let mut has_changed = false;
    for block in &mut function.blocks {
        let mut insts = std::mem::take(&mut block.insts).into_iter();
        loop {
            let rest = insts.as_slice();
            let table = stores(rest, context).or_else(|| text(rest, context));
            let Some(first) = insts.next() else { break };
            if let Some((length, op)) = table {
                insts.nth(length - 2);
                block.insts.push(Inst { op, args: Vec::new(), ..first });
                has_changed = true;
            } else if first.op == Op::Push && first.args.len() >= context.tuning.of(LEAST_ITEMS) {
                has_changed |= split_push(&first, &mut block.insts, context);
            } else {
                block.insts.push(first);
            }
        }
    }
    has_changed
}

fn constant(value: &Value) -> Option<i64> {
    if let Value::Small(constant) = *value { Some(constant) } else { None }
}

/// Says whether any of the items became data.
fn split_push(push: &Inst, insts: &mut Vec<Inst>, context: &Context) -> bool {
    let (mut others, mut has_table) = (Vec::new(), false);
    let flush = |others: &mut Vec<Value>, insts: &mut Vec<Inst>| {
        insts.extend((!others.is_empty()).then(|| Inst {
            op: Op::Push,
            args: std::mem::take(others),
            results: Vec::new(),
            site: push.site,
        }));
    };
    for run in push.args.chunk_by(|one, next| constant(one).is_some() && constant(next).is_some()) {
        if run.len() >= context.tuning.of(LEAST_ITEMS) {
            flush(&mut others, insts);
            let op = Op::PushAll(run.iter().filter_map(constant).collect());
            insts.push(Inst { op, args: Vec::new(), results: Vec::new(), site: push.site });
            has_table = true;
        } else {
            others.extend(run);
        }
    }
    flush(&mut others, insts);
    has_table
}

fn stores(insts: &[Inst], context: &Context) -> Option<(usize, Op)> {
    let cell = |inst: &Inst| inst.constant_address().zip(constant(inst.args.get(1)?));
    let cells: Vec<(i64, i64)> = insts.iter().map_while(cell).collect();
    (cells.len() >= context.tuning.of(LEAST_ITEMS)).then(|| (cells.len(), Op::SetAll(cells.into())))
}

/// A number that is no character ends the run, and fails by itself.
fn text(insts: &[Inst], context: &Context) -> Option<(usize, Op)> {
    let is_bytes = context.conventions.bytes;
    let character = |inst: &Inst| match (&inst.op, inst.args.first()) {
        (Op::PrintChar, Some(&Value::Small(code))) if !is_bytes || code < 256 => {
            char::from_u32(code.try_into().ok()?)
        }
        _ => None,
    };
    let characters: Vec<char> = insts.iter().map_while(character).collect();
    let bytes: Vec<u8> = if is_bytes {
        characters.iter().map(|&character| character as u8).collect()
    } else {
        String::from_iter(&characters).into_bytes()
    };
    (characters.len() >= context.tuning.of(LEAST_CHARACTERS))
        .then(|| (characters.len(), Op::PrintText(bytes.into())))
}
