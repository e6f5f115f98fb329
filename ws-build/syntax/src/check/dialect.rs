//! The Hodin dialect: runs of spaces to commands whose brackets match.

use ws_code::{Command, Instruction};

use super::appended::missing_line;
use crate::options::{Io, Options, Syntax};
use crate::report::{Diagnostic, Outcome, first_few};
use crate::source::Source;

/// Gives the commands, and where the first space of each is.
pub fn read(source: &Source, options: &Options) -> Outcome<(Vec<Instruction>, Vec<usize>)> {
    if let Some(error) = missing_line(source, options) {
        return error.into();
    }
    let skipped = source.line_start(options.from_line);
    let text = &source.text()[skipped..];
    let mut errors: Vec<Diagnostic> =
        refusals(options).map(|error| error.in_file(source)).collect();
    let (mut commands, mut offsets, mut open) = (Vec::new(), Vec::new(), Vec::new());
    let by_length = Command::all(0);
    for (offset, length) in spaces(text, by_length.len()) {
        let mut command = by_length[length - 1];
        if let Command::JumpIfZero(_) = command {
            open.push(commands.len());
        } else if let Command::JumpUnlessZero(target) = &mut command {
            // An 8 with no 7 is ignored.
            let Some(start) = open.pop() else { continue };
            *target = start as u32 + 1;
            commands[start] = Instruction::Tape(Command::JumpIfZero(commands.len() as u32 + 1));
        }
        commands.push(Instruction::Tape(command));
        offsets.push(skipped + offset);
    }
    errors.extend(first_few(open.into_iter().map(|index| offsets[index]), |start| {
        Diagnostic::error("unclosed-loop", "this loop is never closed")
            .at(source, Syntax::Hodin, start..start + 7)
            .label("7 spaces, which is `[`")
            .help("close it with a run of 8 spaces")
    }));
    if !text.contains(' ') {
        errors.push(Diagnostic::empty_program(source));
    }
    Outcome::unless_failed((commands, offsets), errors)
}

/// The start and the length of each run of spaces. A longer one than `most` counts as several.
fn spaces(text: &str, most: usize) -> impl Iterator<Item = (usize, usize)> {
    let runs = text.as_bytes().chunk_by(|one, next| one == next);
    let mut end = 0;
    runs.flat_map(move |run| run.chunks(most)).filter_map(move |run| {
        end += run.len();
        (run[0] == b' ').then_some((end - run.len(), run.len()))
    })
}

fn refusals(options: &Options) -> impl Iterator<Item = Diagnostic> {
    let refusals = [
        (!options.exports.is_empty(), "`exports`", "it has no labels"),
        (!options.imports.is_empty(), "`imports`", "it has no labels"),
        (options.io == Some(Io::Utf8), "`io = \"utf8\"`", "its cells hold bytes"),
        (options.strict_heap, "`strict_heap`", "it has no heap"),
        (!options.implicit_end, "`implicit_end = false`", "it can only end by running off the end"),
    ];
    refusals.into_iter().filter(|&(is_set, ..)| is_set).map(|(_, option, reason)| {
        let message = format!("{option} makes no sense for the Hodin dialect: {reason}");
        Diagnostic::error("unsupported", message)
    })
}
