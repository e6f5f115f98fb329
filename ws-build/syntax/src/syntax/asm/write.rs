//! Instructions to assembly.

use std::collections::{BTreeMap, HashSet};

use super::number;
use crate::syntax::{LabelId, Opcode, Operand, Parsed, Written, pushed_tops};
use crate::text::listed;

/// The comments for a listing, by the index of their instruction.
#[derive(Default)]
pub struct Comments {
    /// Whole lines.
    pub above: BTreeMap<usize, String>,
    /// Words for the line of a label.
    pub beside: BTreeMap<usize, String>,
}

/// Writes a program as assembly. A label that has lost its name keeps its letters.
pub fn write(parsed: &Parsed, comments: &Comments) -> String {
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
        let above = comments.above.get(&index).map_or("", String::as_str);
        let noted = |line: String, label: LabelId| {
            let lost_name = parsed.labels.get(label).lost_name();
            match listed(lost_name.iter().chain(comments.beside.get(&index))) {
                notes if notes.is_empty() => line,
                notes => format!("{line:<15} ; {notes}"),
            }
        };
        let line = match &instruction.operand {
            Operand::Label(label) if instruction.opcode == Opcode::Label => {
                text.extend(((!flows_on || !above.is_empty()) && index > 0).then_some('\n'));
                noted(format!("{}:", spelling(*label)), *label)
            }
            Operand::Label(label) | Operand::Import { label, .. } => {
                noted(format!("    {name} {}", spelling(*label)), *label)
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
        text.push_str(above);
        text.push_str(&line);
        text.push('\n');
        flows_on = instruction.opcode.continues();
    }
    text
}
