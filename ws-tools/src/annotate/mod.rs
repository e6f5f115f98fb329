//! A listing that says of each subroutine what it does to the stack and who calls it, of each label
//! where it stands in the source, of each row of characters what it spells, and where checks end.

mod texts;

use std::collections::{BTreeMap, HashMap};

use ws_syntax::check::{self, Effects, Reach};
use ws_syntax::syntax::{self, Comments, Declared, Opcode, Parsed, Written};
use ws_syntax::text::{listed, printable};
use ws_syntax::{Options, Outcome, Position, Source};

const MOST_CALLERS: usize = 8;
const UNKNOWN: &str = "( .. -- .. )";

/// Where it starts, unless it is the main program.
type Caller = Option<usize>;

/// Writes a program as assembly, with each effect as a declaration.
pub fn annotate(source: &Source, options: &Options) -> Outcome<String> {
    ws_syntax::convert_by(source, options, |parsed| {
        check::bind_imports(parsed, &options.imports);
        let reach = Reach::new(parsed, &options.exports);
        let effects = Effects::new(parsed, &reach, reach.exported());
        let mut above = BTreeMap::<usize, String>::new();
        for (index, gap) in check::gaps(parsed, &reach, &effects) {
            let indent =
                if parsed.instructions[index].opcode == Opcode::Label { "" } else { "    " };
            above.insert(index, format!("{indent}; This is {gap}.\n"));
        }
        let mut names = HashMap::new();
        for (start, callers) in callers(parsed, &reach) {
            let name = |&caller: &Caller| {
                names.entry(caller).or_insert_with(|| name(parsed, caller)).clone()
            };
            let lines = above.entry(start).or_default();
            lines.insert_str(0, &format!("; {}\n", called_by(&callers, name)));
            // A declaration counts only on the last line above its label.
            *lines += &match (effects.at(start), parsed.declared_at(start)) {
                (Some(effect), Some(Declared::Counts { is_trusted: true, .. })) => {
                    format!("; {effect} trusted\n")
                }
                (Some(effect), _) => format!("; {effect}\n"),
                (None, Some(_)) => format!("; {UNKNOWN}\n"),
                (None, None) => {
                    let why = effects.obstacle(parsed, &reach, start);
                    format!("; This is not checked: {why}.\n; {UNKNOWN}\n")
                }
            };
        }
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
fn callers(parsed: &Parsed, reach: &Reach) -> BTreeMap<usize, Vec<Caller>> {
    let starts =
        reach.calls(parsed).map(|(_, callee)| callee).chain(parsed.declarations.keys().copied());
    let mut callers: BTreeMap<usize, Vec<Caller>> =
        starts.map(|start| (start, Vec::new())).collect();
    for (index, callee) in reach.calls(parsed) {
        let caller = callers.range(..=index).next_back().map(|(&start, _)| start);
        let known = callers.entry(callee).or_default();
        // Calls come in order, so those of one caller come together.
        if known.last() != Some(&caller) {
            known.push(caller);
        }
    }
    callers
}

fn name(parsed: &Parsed, caller: Caller) -> String {
    match caller.and_then(|start| parsed.instructions[start].label()) {
        Some(label) => format!("`{}`", parsed.labels.get(label).words()),
        None => "the main program".to_owned(),
    }
}

fn called_by(callers: &[Caller], name: impl FnMut(&Caller) -> String) -> String {
    let first = listed(callers.iter().take(MOST_CALLERS).map(name));
    match callers.len() {
        0 => "Nothing calls it.".to_owned(),
        1..=MOST_CALLERS => format!("Called by {first}."),
        all => format!("Called by {first} and {} more.", all - MOST_CALLERS),
    }
}
