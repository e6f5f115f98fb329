//! A listing that says of each subroutine what it does to the stack and who calls it, of each label
//! where it stands in the source, and of each row of characters what it spells.

mod texts;

use std::collections::BTreeMap;

use ws_syntax::check::{self, Effects, Reach};
use ws_syntax::syntax::{self, Comments, Declared, Opcode, Parsed, Written};
use ws_syntax::text::{listed, printable};
use ws_syntax::{Options, Outcome, Position, Source};

const MOST_CALLERS: usize = 8;

/// Writes a program as assembly, with each effect as a declaration.
pub fn annotate(source: &Source, options: &Options) -> Outcome<String> {
    ws_syntax::convert_by(source, options, |parsed| {
        check::bind_imports(parsed, &options.imports);
        let reach = Reach::new(parsed, &options.exports);
        let effects = Effects::new(parsed, &reach, reach.exported());
        let comment = |(start, callers): (usize, Vec<String>)| {
            let is_trusted = matches!(
                parsed.declared_at(start),
                Some(Declared::Counts { is_trusted: true, .. })
            );
            let trust = if is_trusted { " trusted" } else { "" };
            let effect = effects.at(start).map_or("( .. -- .. )".to_owned(), |it| it.to_string());
            (start, format!("; {}\n; {}{trust}\n", called_by(&callers), effect))
        };
        let mut above: BTreeMap<_, _> = callers(parsed, &reach).into_iter().map(comment).collect();
        for (index, sentence) in texts::find(&parsed.instructions) {
            *above.entry(index).or_default() += &format!("    ; {sentence}\n");
        }
        Some(syntax::write_assembly(parsed, &Comments { above, beside: positions(parsed, source) }))
    })
}

/// That of each label, as the debugger and errors give it.
fn positions(parsed: &Parsed, own: &Source) -> BTreeMap<usize, String> {
    let labels =
        parsed.instructions.iter().enumerate().filter(|(_, one)| one.opcode == Opcode::Label);
    let position = |(index, label): (usize, &Written)| {
        let source = parsed.origins.source(label.origin, own);
        let Position { line, column } = source.position(label.span.start);
        (index, format!("at {}:{line}:{column}", printable(source.portable_name())))
    };
    labels.map(position).collect()
}

/// By where each subroutine starts. A call belongs to the last subroutine that starts before it.
fn callers(parsed: &Parsed, reach: &Reach) -> BTreeMap<usize, Vec<String>> {
    let calls = || {
        let calls =
            parsed.instructions.iter().enumerate().filter(|(_, one)| one.opcode == Opcode::Call);
        calls.filter_map(|(index, call)| Some((index, reach.target(call)?)))
    };
    let starts = calls().map(|(_, callee)| callee).chain(parsed.declarations.keys().copied());
    let mut callers: BTreeMap<usize, Vec<String>> =
        starts.map(|start| (start, Vec::new())).collect();
    for (index, callee) in calls() {
        let label = callers
            .range(..=index)
            .next_back()
            .and_then(|(&start, _)| parsed.instructions[start].label());
        let caller = label.map_or_else(
            || "the main program".to_owned(),
            |label| format!("`{}`", parsed.labels.get(label).words()),
        );
        let known = callers.entry(callee).or_default();
        // Calls come in order, so those of one caller come together.
        if known.last() != Some(&caller) {
            known.push(caller);
        }
    }
    callers
}

fn called_by(callers: &[String]) -> String {
    match callers.split_at_checked(MOST_CALLERS) {
        _ if callers.is_empty() => "Nothing calls it.".to_owned(),
        Some((first, rest @ [_, ..])) => {
            format!("Called by {} and {} more.", listed(first), rest.len())
        }
        _ => format!("Called by {}.", listed(callers)),
    }
}
