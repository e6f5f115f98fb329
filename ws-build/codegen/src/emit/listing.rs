//! A program for the runtime's interpreter: as data, and as the text that generated code carries.

use std::fmt::Write;

use super::Subject;
use super::places::{Origin, Places};
use ws_syntax::Options;
use ws_syntax::check::Characters;
use ws_syntax::resolve::{Resolved, resolve};

/// What the runtime needs to interpret a program. Its `Listing` describes each field.
#[allow(missing_docs)]
pub struct Interpreted<'a> {
    pub file: &'a str,
    pub origins: Vec<Origin>,
    pub characters: Characters,
    pub has_strict_heap: bool,
    pub lines: Vec<Line<'a>>,
}

/// An instruction in its place. The runtime's `Line` describes each field.
#[allow(missing_docs)]
pub struct Line<'a> {
    pub instruction: Resolved<'a>,
    pub position: (u32, u32),
    pub origin: u32,
    pub text: String,
}

pub fn interpreted(Subject { program, source, options, .. }: Subject) -> Interpreted {
    let (characters, mut places) = (program.characters(options), Places::new(program, source));
    let line = |(index, instruction)| {
        let (position, origin) = places.locate(index);
        Line {
            instruction,
            position: (position.line as u32, position.column as u32),
            origin,
            text: program.words(index),
        }
    };
    let lines = resolve(program, options).into_iter().enumerate().map(line).collect();
    let (file, has_strict_heap) = (source.portable_name(), options.strict_heap);
    Interpreted { file, origins: places.origins(), characters, has_strict_heap, lines }
}

/// In the format of the runtime's `Fallback`.
pub fn fallback(places: &mut Places, options: &Options) -> String {
    let mut text = String::new();
    for (index, instruction) in resolve(places.program, options).into_iter().enumerate() {
        places.write(&mut text, index, None);
        operand(instruction, options)
            .into_iter()
            .for_each(|operand| _ = write!(text, "\t{operand}"));
        text.push('\n');
    }
    text
}

/// Unless the instruction's text ends with it.
fn operand(instruction: Resolved, options: &Options) -> Option<String> {
    use Resolved::{
        Call, Close, Copy, End, Get, Jump, JumpIfNegative, JumpIfZero, Malformed, MissingEnd, Open,
        Push, ReadChar, ReadNumber, Set, Slide,
    };
    Some(match instruction {
        Call(target) | Jump(target) | JumpIfZero(target) | JumpIfNegative(target) => {
            target.map_or_else(|| "?".to_owned(), |index| index.to_string())
        }
        Open(target) | Close(target) => target.to_string(),
        Push(number) if number.bits() > 64 => format!("{number:#x}"),
        Copy(count) | Slide(count) => count.to_string(),
        Get | Set | ReadChar | ReadNumber if options.strict_heap => "strict".to_owned(),
        End => "exit".to_owned(),
        MissingEnd => "MissingEnd".to_owned(),
        Malformed => "Malformed".to_owned(),
        _ => return None,
    })
}
