//! Finds each `pushs "…" call print`. What `print` takes varies, but there it can be counted.

use std::collections::HashMap;

use num_bigint::Sign;

use super::Reach;
use crate::syntax::{Declared, Opcode, Parsed, Written};

/// For each call of a printer, and each jump to one, that comes straight after the pushes of a
/// text: how many items that is, with its 0.
pub fn printed(parsed: &Parsed, reach: &Reach) -> HashMap<usize, i64> {
    let text = |(index, user): (usize, &Written)| {
        let printer = reach.target(user)?;
        let is_counted = matches!(parsed.declared_at(printer), Some(Declared::Counts { .. }));
        if is_counted || !matches!(user.opcode, Opcode::Call | Opcode::Jump) {
            return None;
        }
        let before = parsed.instructions[..index].iter().rev();
        let mut pushed =
            before.map_while(|one| one.number().filter(|_| one.opcode == Opcode::Push));
        let characters = pushed.position(|number| number.sign() == Sign::NoSign)?;
        is_printer(parsed, reach, printer).then_some((index, characters as i64 + 1))
    };
    parsed.instructions.iter().enumerate().filter_map(text).collect()
}

/// Whether the code at a label is that of the library's `print`. A name would prove nothing, as a
/// program may have a `print` of its own; and a converted program has none.
pub fn is_printer(parsed: &Parsed, reach: &Reach, label: usize) -> bool {
    use Opcode::{Dup, Jump, JumpIfZero, Label, Pop, PrintChar, Return};
    const MOST_LABELS: usize = 4;
    // Where these instructions start, if they are the first after a label.
    let found = |label: usize, opcodes: &[Opcode]| {
        let code = &parsed.instructions[label..];
        let labels = code.iter().take(MOST_LABELS).take_while(|one| one.opcode == Label).count();
        let after = code[labels..].iter().map(|one| &one.opcode);
        after.take(opcodes.len()).eq(opcodes).then_some(label + labels)
    };
    let round = [Dup, JumpIfZero, PrintChar, Jump];
    found(label, &round).is_some_and(|start| {
        let target = |offset: usize| reach.target(&parsed.instructions[start + offset]);
        target(1).and_then(|done| found(done, &[Pop, Return])).is_some()
            && target(3).and_then(|again| found(again, &round)) == Some(start)
    })
}
