//! The same program in as few letters as its instructions allow.

use std::collections::{HashMap, HashSet};

use num_bigint::BigInt;

use ws_syntax::Outcome;
use ws_syntax::Source;
use ws_syntax::check::Reach;
use ws_syntax::syntax::{
    self, Ending, Instruction, Label, LabelId, Labels, Listing, Opcode, Operand, Style,
};
use ws_syntax::{Options, Target};

/// Drops what cannot run, and gives the shortest labels to those that are used most.
///
/// An export or an import keeps its label.
pub fn minify(source: &Source, options: &Options, to: &Target) -> Outcome<String> {
    ws_syntax::convert_by(source, options, |listing| {
        let reach = Reach::new(listing, &options.exports);
        let is_cut_short = reach.reaches_ending() && !matches!(listing.ending, Ending::Clean);
        let names = options.exports.iter().chain(options.imports.iter().map(|import| &import.name));
        let named: HashSet<LabelId> =
            names.filter_map(|name| listing.labels.find(&Label::spelled(name))).collect();
        drop_dead_code(listing, &reach);
        merge_labels(&mut listing.instructions, &named);
        drop_idle_jumps(&mut listing.instructions, &named);
        rename(listing, &named);
        for copy in &mut listing.instructions {
            if copy.opcode == Opcode::Copy && copy.number() == Some(&BigInt::ZERO) {
                (copy.opcode, copy.operand) = (Opcode::Dup, Operand::None);
            }
        }
        syntax::write(listing, to, Style::Terse { is_cut_short })
    })
}

/// A label's second definition is dead too.
fn drop_dead_code(listing: &mut Listing, reach: &Reach) {
    let mut indices = 0..;
    listing.instructions.retain(|instruction| {
        let index = indices.next().unwrap_or_default();
        let is_first =
            |label| instruction.opcode != Opcode::Label || reach.definitions[label] == Some(index);
        reach.reachable[index] && instruction.label().is_none_or(is_first)
    });
}

fn defined(instruction: &Instruction) -> Option<LabelId> {
    instruction.label().filter(|_| instruction.opcode == Opcode::Label)
}

/// Sends every jump to the first of several labels in a row.
fn merge_labels(instructions: &mut [Instruction], named: &HashSet<LabelId>) {
    let mut first_of = HashMap::new();
    for row in instructions
        .chunk_by(|one, next| one.opcode == Opcode::Label && next.opcode == Opcode::Label)
    {
        let labels = || row.iter().filter_map(defined).filter(|label| !named.contains(label));
        first_of.extend(labels().zip(labels().next().into_iter().cycle()));
    }
    for instruction in instructions {
        if let Some(&first) = instruction.target().and_then(|label| first_of.get(&label)) {
            instruction.operand = Operand::Label(first);
        }
    }
}

/// Drops each `jmp` to the next instruction, and the labels that nothing goes to.
fn drop_idle_jumps(instructions: &mut Vec<Instruction>, named: &HashSet<LabelId>) {
    instructions.dedup_by(|next, one| {
        let is_idle = one.opcode == Opcode::Jump && one.target() == defined(next);
        if is_idle {
            std::mem::swap(one, next);
        }
        is_idle
    });
    let used: HashSet<LabelId> = instructions.iter().filter_map(Instruction::target).collect();
    let is_needed = |one: &Instruction| {
        defined(one).is_none_or(|label| used.contains(&label) || named.contains(&label))
    };
    // A program needs one instruction.
    if instructions.iter().any(is_needed) {
        instructions.retain(is_needed);
    } else {
        instructions.truncate(1);
    }
}

fn rename(listing: &mut Listing, named: &HashSet<LabelId>) {
    let mut uses = listing.labels.table(0_usize);
    listing.instructions.iter().filter_map(Instruction::label).for_each(|label| uses[label] += 1);
    let mut by_use: Vec<LabelId> = uses.ids().filter(|&label| uses[label] > 0).collect();
    by_use.sort_by_key(|&label| std::cmp::Reverse(uses[label]));

    let taken: HashSet<&Label> = named.iter().map(|&label| listing.labels.get(label)).collect();
    // The binary numbers without their first digit: the empty label, S, T, SS and so on.
    let letters =
        (1_u64..).map(|number| format!("{number:b}")[1..].replace('0', "S").replace('1', "T"));
    let mut shortest =
        letters.map(|letters| Label::from_letters(&letters)).filter(|label| !taken.contains(label));
    let (mut labels, mut renamed) = (Labels::default(), HashMap::new());
    for old in by_use {
        let new = if named.contains(&old) {
            Some(listing.labels.get(old).clone())
        } else {
            shortest.next()
        };
        renamed.extend(new.map(|new| (old, labels.intern(new))));
    }
    for instruction in &mut listing.instructions {
        if let Some(label) = instruction.label() {
            instruction.operand = Operand::Label(renamed[&label]);
        }
    }
    listing.labels = labels;
}
