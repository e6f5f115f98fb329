//! Finds the constants of the assembly that stand for addresses.

use std::collections::HashMap;

use ws_syntax::Unit;
use ws_syntax::syntax::Opcode;

use super::names;

/// For each such address, the first name that a read or a write gives it, in snake case.
pub fn find(unit: &Unit) -> HashMap<i64, String> {
    let mut found = HashMap::new();
    let Some(parsed) = &unit.parsed else { return found };
    let mut constants = parsed.constants.iter().peekable();
    // The top of the stack, as far as straight code shows which items are constants.
    let mut stack: Vec<Option<(i64, &str)>> = Vec::new();
    for (index, instruction) in parsed.instructions.iter().enumerate() {
        let name =
            constants.next_if(|(pushed_at, _)| *pushed_at == index).map(|(_, name)| &name[..]);
        let mut pop = || stack.pop().flatten();
        let (address, pushed) = match instruction.opcode {
            Opcode::Push => (
                None,
                vec![instruction.number().and_then(|number| number.try_into().ok()).zip(name)],
            ),
            Opcode::Dup => (None, vec![pop(); 2]),
            Opcode::Swap => (None, vec![pop(), pop()]),
            Opcode::Copy => (None, vec![None]),
            Opcode::Add | Opcode::Sub | Opcode::Mul | Opcode::Div | Opcode::Mod => {
                pop();
                pop();
                (None, vec![None])
            }
            Opcode::Get => (pop(), vec![None]),
            Opcode::Set => ([pop(), pop()][1], Vec::new()),
            Opcode::ReadChar | Opcode::ReadNumber => (pop(), Vec::new()),
            _ => {
                stack.clear();
                continue;
            }
        };
        stack.extend(pushed);
        if let Some((address, name)) = address
            && let Some(name) = names::snake_case(name)
        {
            found.entry(address).or_insert(name);
        }
    }
    found
}
