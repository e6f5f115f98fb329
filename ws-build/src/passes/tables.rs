//! Turns long runs of constants that are pushed, stored or printed into data.

use crate::ir::{Context, Function, Inst, Op, Value};

/// A shorter run is cheaper as code. Text is a table sooner, as each character is a call.
const LEAST_ITEMS: usize = 8;
const LEAST_CHARACTERS: usize = 3;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let mut has_changed = false;
    for block in &mut function.blocks {
        let mut insts = std::mem::take(&mut block.insts).into_iter();
        loop {
            let rest = insts.as_slice();
            let table = stores(rest).or_else(|| text(rest, context.is_bytes));
            let Some(first) = insts.next() else { break };
            if let Some((length, op)) = table {
                insts.nth(length - 2);
                block.insts.push(Inst { op, args: Vec::new(), ..first });
                has_changed = true;
            } else if first.op == Op::Push && first.args.len() >= LEAST_ITEMS {
                has_changed |= split_push(&first, &mut block.insts);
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
fn split_push(push: &Inst, insts: &mut Vec<Inst>) -> bool {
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
        if run.len() >= LEAST_ITEMS {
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

fn stores(insts: &[Inst]) -> Option<(usize, Op)> {
    let cell = |inst: &Inst| inst.constant_address().zip(constant(inst.args.get(1)?));
    let cells: Vec<(i64, i64)> = insts.iter().map_while(cell).collect();
    (cells.len() >= LEAST_ITEMS).then(|| (cells.len(), Op::SetAll(cells.into())))
}

/// A number that is no character ends the run, and fails by itself.
fn text(insts: &[Inst], is_bytes: bool) -> Option<(usize, Op)> {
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
    (characters.len() >= LEAST_CHARACTERS).then(|| (characters.len(), Op::PrintText(bytes.into())))
}
