//! A program carries only what it uses of the library.

use std::collections::{HashMap, HashSet};

use super::files::Files;
use super::mnemonics::{Mnemonic, Takes};
use super::statement::Statement;
use crate::syntax::Opcode;

/// Puts after the program those routines of the library that it or the exports name, and all that
/// they need. A routine is a block: none falls into the next.
pub fn link(program: &mut Vec<Statement>, mut library: Vec<Statement>, files: &Files) {
    let label = |statement: &Statement| {
        let operand =
            statement.operand.as_ref().filter(|_| statement.mnemonic.takes() == Takes::Label)?;
        Some((files.text(operand), statement.mnemonic == Mnemonic::Plain(Opcode::Label)))
    };
    if library.is_empty() {
        return;
    }
    let (mut blocks, mut needs) = (HashMap::new(), HashMap::<usize, Vec<&str>>::new());
    for statement in &library {
        match label(statement).filter(|(name, _)| !name.starts_with('.')) {
            Some((name, true)) => _ = blocks.insert(name, statement.block),
            Some((name, false)) => needs.entry(statement.block).or_default().push(name),
            None => {}
        }
    }
    let own: HashSet<&str> = program
        .iter()
        .filter_map(label)
        .filter_map(|(name, defines)| defines.then_some(name))
        .collect();
    let named = program
        .iter()
        .filter_map(label)
        .map(|(name, _)| name)
        .chain(files.options.exports.iter().map(String::as_str));
    // A label of the program's own wins over a routine, and so does an import.
    let is_wanted =
        |name: &&str| blocks.contains_key(name) && !own.contains(name) && !files.is_import(name);
    let (mut pending, mut used): (Vec<&str>, _) =
        (named.filter(is_wanted).collect(), HashSet::new());
    while let Some(name) = pending.pop() {
        if let Some(&block) = blocks.get(name).filter(|&&block| used.insert(block)) {
            pending.extend(needs.get(&block).into_iter().flatten());
        }
    }
    library.retain(|statement| used.contains(&statement.block));
    // A program that runs off its end must not run into the library.
    let is_open = |last: &&Statement| !matches!(last.mnemonic, Mnemonic::Plain(opcode) if !opcode.continues());
    if let Some(last) =
        program.last().filter(is_open).or(library.first().filter(|_| program.is_empty()))
    {
        let exit = Statement {
            mnemonic: Mnemonic::Plain(Opcode::Exit),
            operand: None,
            constant: None,
            name: last.name.clone(),
            namings: Vec::new(),
            ..*last
        };
        program.extend((!library.is_empty()).then_some(exit));
    }
    program.append(&mut library);
}
