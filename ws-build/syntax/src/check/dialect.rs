//! The Hodin dialect: runs of spaces to commands whose brackets match.

use crate::options::{Io, Options, Syntax};
use crate::report::{Diagnostic, Outcome, first_few};
use crate::source::Source;
use crate::syntax::hodin::{Command, Kind};

pub fn read(source: &Source, options: &Options) -> Outcome<Vec<Command>> {
    let mut errors: Vec<Diagnostic> =
        refusals(options).map(|error| error.in_file(source)).collect();
    let (mut commands, mut open) = (Vec::new(), Vec::new());
    let mut offset = 0;
    for run in source.text().as_bytes().chunk_by(|&a, &b| a == b' ' && b == b' ') {
        for spaces in run.chunks(Kind::ALL.len()) {
            let kind = (spaces[0] == b' ').then(|| Kind::ALL[spaces.len() - 1]);
            open.extend((kind == Some(Kind::Open)).then_some(offset));
            // An 8 with no 7 is ignored.
            let kind = kind.filter(|&kind| kind != Kind::Close || open.pop().is_some());
            commands.extend(kind.map(|kind| Command { kind, offset }));
            offset += spaces.len();
        }
    }
    errors.extend(first_few(open.into_iter(), |start| {
        Diagnostic::error("unclosed-loop", "this loop is never closed")
            .at(source, Syntax::Hodin, start..start + 7)
            .label("7 spaces, which is `[`")
            .help("close it with a run of 8 spaces")
    }));
    if !source.text().contains(' ') {
        errors.push(Diagnostic::empty_program(source));
    }
    Outcome::unless_failed(commands, errors)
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
