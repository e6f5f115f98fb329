//! Instructions to assembly.

use std::collections::{BTreeMap, HashSet};

use super::number;
use crate::syntax::{LabelId, Opcode, Operand, Parsed, Written, pushed_tops};

/// `comments` has the lines that go above a label, by its index.
pub fn write(parsed: &Parsed, comments: &BTreeMap<usize, String>) -> String {
    let instructions = &parsed.instructions;
    let tops = instructions.iter().zip(pushed_tops(instructions));
    let printed: HashSet<usize> =
        tops.filter_map(|(user, top)| top.filter(|_| user.opcode == Opcode::PrintChar)).collect();

    let mut definitions = parsed.labels.table(0);
    instructions.iter().filter_map(Written::defined).for_each(|label| definitions[label] += 1);
    // By name, these two would be read back as local labels.
    let spelling = |id: LabelId| match (parsed.labels.get(id).spelling(), definitions[id]) {
        (name, 2..) if name.starts_with('.') => format!("@{}", parsed.labels.get(id).letters()),
        (name, 0) if name[1..].contains('.') => format!("@{}", parsed.labels.get(id).letters()),
        (name, _) => name,
    };

    let mut text = String::new();
    let mut flows_on = true;
    for (index, instruction) in instructions.iter().enumerate() {
        let name = instruction.opcode.name();
        let line = match &instruction.operand {
            Operand::Label(label) if instruction.opcode == Opcode::Label => {
                let comment = comments.get(&index).map_or("", String::as_str);
                let gap = if (flows_on && comment.is_empty()) || index == 0 { "" } else { "\n" };
                format!("{gap}{comment}{}:", spelling(*label))
            }
            Operand::Label(label) | Operand::Import { label, .. } => {
                format!("    {name} {}", spelling(*label))
            }
            Operand::Number(value) => {
                let line = format!("    {name} {}", number::format(value));
                match u32::try_from(value).ok().and_then(char::from_u32) {
                    Some(shown) if printed.contains(&index) => format!("{line:<15} ; {shown:?}"),
                    _ => line,
                }
            }
            Operand::None => format!("    {name}"),
        };
        text.push_str(&line);
        text.push('\n');
        flows_on = instruction.opcode.continues();
    }
    text
}
