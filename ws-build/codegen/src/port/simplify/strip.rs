//! Takes out what serves only pausing, limits and the runtime's way of keeping the stack.

use std::collections::HashMap;

use ws_syntax::Options;

use crate::ir::{Cells, Function, Inst, Mode, Module, Op, Operator, Value};

/// Leaves the poll at a function's entry, as that is where `tail_calls` starts a loop.
pub fn bookkeeping(module: &mut Module, options: &Options) {
    for function in &mut module.functions {
        for block in &mut function.blocks {
            // Without debts, a `Discard` that stops at the bottom needs no `Clamp`.
            block
                .insts
                .retain(|inst| !matches!(inst.op, Op::Poll { is_entry: false } | Op::Clamp(_)));
            for inst in block.insts.iter_mut().filter(|inst| inst.op.may_pause()) {
                inst.args.truncate(inst.op.first_item());
            }
            block.insts.iter_mut().for_each(plain_tape_arithmetic);
        }
        give_reads_a_default(function, options.strict_heap);
    }
}

/// A port has one kind of arithmetic. To add 255 to a byte is to add -1.
fn plain_tape_arithmetic(inst: &mut Inst) {
    let is_amount = matches!(inst.op, Op::TapeAdd | Op::Arithmetic(Operator::Mul, Mode::Small));
    if let (true, Some(Value::Small(amount @ 128..=255))) = (is_amount, inst.args.get_mut(1)) {
        *amount -= 256;
    }
    if let Op::Arithmetic(_, mode) = &mut inst.op {
        *mode = Mode::Checked;
    }
}

/// With `eof = "keep"`, a read gives what the cell holds if the input has ended.
fn give_reads_a_default(function: &mut Function, is_strict: bool) {
    for id in function.blocks.ids() {
        let mut insts: Vec<Inst> = Vec::new();
        for inst in std::mem::take(&mut function.blocks[id].insts) {
            match (&inst.op, &mut insts[..]) {
                (Op::StoreInput, [.., read]) => {
                    let (held, address) = (function.new_var(), inst.args[0]);
                    read.args = vec![Value::Var(held)];
                    let get = Inst::new(Op::Get { offset: 0 }, vec![address], vec![held]);
                    insts.insert(insts.len() - 1, get);
                    let set = Inst::new(Op::Set { offset: 0 }, inst.args.clone(), Vec::new());
                    insts.extend(is_strict.then_some(inst).into_iter().chain([set]));
                }
                // The dialect reads, looks at the tape, and then selects one of the two.
                (Op::Select(_), [.., read, get]) => {
                    (read.args, read.results) = (vec![inst.args[2]], inst.results);
                    std::mem::swap(read, get);
                }
                _ => insts.push(inst),
            }
        }
        function.blocks[id].insts = insts;
    }
}

pub fn polls(module: &mut Module) {
    drop_all(module, |op| matches!(op, Op::Poll { .. }));
}

/// Drops the stack in memory if nothing ever looks at it, and says whether there was one.
pub fn unread_stack(module: &mut Module) -> bool {
    let looks = |inst: &Inst| matches!(inst.op, Op::Pop | Op::Peek(_) | Op::Require(1..));
    let is_read =
        module.roots.len() > 1 || module.functions.iter().flat_map(Function::insts).any(looks);
    drop_all(module, |op| match *op {
        Op::Require(count) => count <= 0,
        Op::Push | Op::Discard(_) => !is_read,
        _ => false,
    })
}

/// Drops each store of what has just been read from the same cell, and says whether there was any.
pub fn idle_stores(module: &mut Module) -> bool {
    let mut has_changed = false;
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        // The address that each value came from, since the last write.
        let mut sources: HashMap<Value, Value> = HashMap::new();
        block.insts.retain(|inst| {
            match (&inst.op, &inst.args[..]) {
                (Op::Get { .. }, &[address]) => {
                    _ = sources.insert(Value::Var(inst.results[0]), address)
                }
                (Op::Set { .. }, [address, value]) if sources.get(value) == Some(address) => {
                    has_changed = true;
                    return false;
                }
                (op, _) if op.effects().writes != Cells::None => sources.clear(),
                _ => {}
            }
            true
        });
    }
    has_changed
}

/// Says whether there was any.
fn drop_all(module: &mut Module, is_unwanted: impl Fn(&Op) -> bool) -> bool {
    let mut has_changed = false;
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        let before = block.insts.len();
        block.insts.retain(|inst| !is_unwanted(&inst.op));
        has_changed |= block.insts.len() < before;
    }
    has_changed
}
