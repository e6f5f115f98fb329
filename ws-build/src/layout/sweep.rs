//! Drops every assignment that nothing reads, and adds those that Rust would miss.

use super::Registers;
use crate::analysis::live_in;
use crate::ir::{Function, Inst, Op, Value, Var};

pub fn run(code: &mut Function, registers: &Registers) {
    loop {
        let live = live_in(code, |_| true);
        if !drop_unread(code, &live, registers.ignored) {
            // A slot has no value until a state that uses it is entered.
            let unset = live[0].iter().map(|&var| Inst::copy(var, Value::ZERO));
            code.blocks[0].insts.splice(..0, unset);
            return;
        }
    }
}

/// Says whether a read went with them.
fn drop_unread(code: &mut Function, live: &[Vec<Var>], ignored: Var) -> bool {
    let mut has_lost_read = false;
    // For each variable, the block in which it is live at the place being looked at.
    let mut live_in_block = vec![usize::MAX; code.vars];
    for (id, block) in code.blocks.iter_mut().enumerate() {
        let read = |values: &[Value], live_in_block: &mut [usize]| {
            values
                .iter()
                .filter_map(|value| value.var())
                .for_each(|var| live_in_block[var.index()] = id);
        };
        let assigned = |vars: &mut [Var], live_in_block: &mut [usize]| {
            for var in vars {
                if std::mem::replace(&mut live_in_block[var.index()], usize::MAX) != id {
                    *var = ignored;
                }
            }
        };
        block
            .targets()
            .flat_map(|target| &live[target])
            .for_each(|var| live_in_block[var.index()] = id);
        read(&block.operands, &mut live_in_block);
        for index in (0..block.insts.len()).rev() {
            let inst = &mut block.insts[index];
            assigned(&mut inst.results, &mut live_in_block);
            let reads = |inst: &Inst| inst.args.iter().filter(|arg| arg.var().is_some()).count();
            let before = reads(inst);
            if inst.op == Op::Copy {
                let pairs = inst.results.iter().copied().zip(inst.args.iter().copied());
                (inst.results, inst.args) = pairs.filter(|&(var, _)| var != ignored).unzip();
            }
            let is_removable = inst.is_removable() || matches!(inst.op, Op::LookUp(_));
            if is_removable && inst.results.iter().all(|&var| var == ignored) {
                has_lost_read |= before > 0;
                block.insts.remove(index);
            } else {
                has_lost_read |= reads(inst) < before;
                read(&inst.args, &mut live_in_block);
            }
        }
        assigned(&mut block.params, &mut live_in_block);
    }
    has_lost_read
}
