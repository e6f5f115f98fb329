//! The same program in fewer letters.

use std::collections::{HashMap, HashSet};

use num_bigint::BigInt;

use ws_syntax::check::Reach;
use ws_syntax::syntax::{self, Label, LabelId, Labels, Opcode, Operand, Parsed, Style, Written};
use ws_syntax::text::shortened;
use ws_syntax::{Diagnostic, Options, Outcome, Source, Target};

/// Drops what cannot run, and gives the shortest labels to those that are used most.
///
/// An export or an import keeps its label.
pub fn minify(source: &Source, options: &Options, to: &Target) -> Outcome<String> {
    let mut warnings = Vec::new();
    let mut outcome = ws_syntax::convert_by(source, options, |parsed| {
        let reach = Reach::new(parsed, &options.exports);
        warnings.extend(lost_exports(&reach, options).chain(lost_library(parsed, &reach)));
        let is_cut_short = reach.is_cut_short(parsed);
        let imports = options.imports.iter().map(|import| &*import.name);
        let names = options.exports.iter().map(String::as_str).chain(imports);
        let named: HashSet<LabelId> = names.filter_map(|name| parsed.labels.named(name)).collect();
        drop_dead_code(parsed, &reach);
        merge_labels(&mut parsed.instructions, &named);
        drop_idle_jumps(&mut parsed.instructions, &named);
        rename(parsed, &named);
        for copy in &mut parsed.instructions {
            if copy.opcode == Opcode::Copy && copy.number() == Some(&BigInt::ZERO) {
                (copy.opcode, copy.operand) = (Opcode::Dup, Operand::None);
            }
        }
        syntax::write(parsed, to, Style::Terse { is_cut_short })
    });
    // After an error only the start of the program has been looked at.
    if !outcome.diagnostics.iter().any(Diagnostic::is_error) {
        outcome.diagnostics.extend(warnings.into_iter().map(|warning| warning.in_file(source)));
    }
    outcome
}

/// A slip in the name of an export would drop its subroutine.
fn lost_exports(reach: &Reach, options: &Options) -> impl Iterator<Item = Diagnostic> {
    let is_lost = |name: &&String| reach.exports.iter().all(|(found, _)| found != *name);
    options.exports.iter().filter(is_lost).map(|name| {
        let message = format!("cannot keep `{}`: there is no such label", shortened(name));
        Diagnostic::warning("unknown-export", message)
    })
}

/// All of a program for a host is dead, until its exports are named.
fn lost_library(parsed: &Parsed, reach: &Reach) -> Option<Diagnostic> {
    let is_idle = |one: &Written| matches!(one.opcode, Opcode::Exit | Opcode::Label | Opcode::Jump);
    let is_empty = reach.instructions(parsed).all(|(_, one)| is_idle(one))
        && reach.instructions(parsed).any(|(_, one)| one.opcode == Opcode::Exit);
    if !is_empty || !reach.exports.is_empty() || parsed.instructions.iter().all(is_idle) {
        return None;
    }
    let mut all = parsed.instructions.iter().zip(&reach.reachable);
    let dead = all.find_map(|(one, is_live)| one.defined().filter(|_| !is_live));
    let example = dead.map_or("NAME".to_owned(), |label| parsed.labels.get(label).words());
    let warning = Diagnostic::warning("nothing-left", "nothing but `exit` is left of this program");
    Some(
        warning
            .note("no run gets to the rest")
            .help(format!("`--export {example}` keeps a subroutine for a host")),
    )
}

/// A label's second definition is dead too.
fn drop_dead_code(parsed: &mut Parsed, reach: &Reach) {
    let mut indices = 0..;
    parsed.instructions.retain(|instruction| {
        let index = indices.next().unwrap_or_default();
        let is_first = |label| reach.definitions[label] == Some(index);
        reach.reachable[index] && instruction.defined().is_none_or(is_first)
    });
}

/// Sends every jump to the first of several labels in a row.
fn merge_labels(instructions: &mut [Written], named: &HashSet<LabelId>) {
    let mut first_of = HashMap::new();
    for row in instructions
        .chunk_by(|one, next| one.opcode == Opcode::Label && next.opcode == Opcode::Label)
    {
        let labels =
            || row.iter().filter_map(Written::defined).filter(|label| !named.contains(label));
        first_of.extend(labels().zip(labels().next().into_iter().cycle()));
    }
    for instruction in instructions {
        if let Some(&first) = instruction.target().and_then(|label| first_of.get(&label)) {
            instruction.operand = Operand::Label(first);
        }
    }
}

/// Drops each `jmp` to the next instruction, and the labels that nothing goes to.
fn drop_idle_jumps(instructions: &mut Vec<Written>, named: &HashSet<LabelId>) {
    instructions.dedup_by(|next, one| {
        let is_idle = one.opcode == Opcode::Jump && one.target() == next.defined();
        if is_idle {
            std::mem::swap(one, next);
        }
        is_idle
    });
    let used: HashSet<LabelId> = instructions.iter().filter_map(Written::target).collect();
    let is_needed = |one: &Written| {
        one.defined().is_none_or(|label| used.contains(&label) || named.contains(&label))
    };
    // A program needs one instruction.
    if instructions.iter().any(is_needed) {
        instructions.retain(is_needed);
    } else {
        instructions.truncate(1);
    }
}

fn rename(parsed: &mut Parsed, named: &HashSet<LabelId>) {
    let mut uses = parsed.labels.table(0_usize);
    parsed.instructions.iter().filter_map(Written::label).for_each(|label| uses[label] += 1);
    let mut by_use: Vec<LabelId> = uses.ids().filter(|&label| uses[label] > 0).collect();
    by_use.sort_by_key(|&label| std::cmp::Reverse(uses[label]));

    let taken: HashSet<&Label> = named.iter().map(|&label| parsed.labels.get(label)).collect();
    // The binary numbers without their first digit: the empty label, S, T, SS and so on.
    let letters =
        (1_u64..).map(|number| format!("{number:b}")[1..].replace('0', "S").replace('1', "T"));
    let mut shortest =
        letters.map(|letters| Label::from_letters(&letters)).filter(|label| !taken.contains(label));
    let (mut labels, mut renamed) = (Labels::default(), HashMap::new());
    for old in by_use {
        let new = if named.contains(&old) {
            Some(parsed.labels.get(old).clone())
        } else {
            shortest.next()
        };
        renamed.extend(new.map(|new| (old, labels.intern(new))));
    }
    for instruction in &mut parsed.instructions {
        if let Some(label) = instruction.label() {
            instruction.operand = Operand::Label(renamed[&label]);
        }
    }
    parsed.labels = labels;
}
