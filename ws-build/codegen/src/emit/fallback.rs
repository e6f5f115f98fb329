//! A program's instructions as the text that generated code carries, for the runtime's `Fallback`.

use std::fmt::Write;

use ws_code::{Code, Instruction};

use super::sites::Sites;

pub fn listing(code: &Code, sites: &mut Sites) -> String {
    let mut text = String::new();
    for (index, &instruction) in code.instructions.iter().enumerate() {
        text.push_str(&sites.describe(index, None));
        if let Some(operand) = operand(instruction, code) {
            let _ = write!(text, "\t{operand}");
        }
        text.push('\n');
    }
    text
}

/// Unless the instruction's words end with it.
fn operand(instruction: Instruction, code: &Code) -> Option<String> {
    use Instruction::{Copy, End, Fail, Get, PushLarge, ReadChar, ReadNumber, Set, Slide};
    if let Some(target) = instruction.target() {
        return Some(target.map_or_else(|| "?".to_owned(), |index| index.to_string()));
    }
    Some(match instruction {
        PushLarge(index) => format!("{:#x}", code.literals[index as usize]),
        Copy(count) | Slide(count) => count.to_string(),
        Get | Set | ReadChar | ReadNumber if code.has_strict_heap => "strict".to_owned(),
        End => "exit".to_owned(),
        Fail(failure) => format!("{failure:?}"),
        _ => return None,
    })
}
