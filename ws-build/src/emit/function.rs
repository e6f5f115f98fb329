//! A part as a Rust function.

use std::collections::{HashMap, HashSet};

use super::Emitter;
use super::text::{Text, listed};
use super::variables::Variables;
use crate::ir::{BlockId, Exit, Form, Op, Var};
use crate::layout::Part;

/// Writes the body of one part.
pub(super) struct Writer<'a, 'b> {
    pub emitter: &'a mut Emitter<'b>,
    pub text: &'a mut Text,
    pub part: &'b Part,
    pub variables: Variables<'b>,
    pub labels: Labels,
}

/// The labels that have been used. Only those are written.
#[derive(Default)]
pub(super) struct Labels {
    pub of_loops: HashMap<BlockId, String>,
    pub of_followers: HashMap<BlockId, String>,
    /// For the first follower of a loop, that loop, whose own label serves.
    pub loop_before: HashMap<BlockId, BlockId>,
    pub taken: HashSet<String>,
}

/// The parameters and the result. `pattern` gives what stands before the type of the machine, and
/// then of each parameter.
pub fn signature(part: &Part, mut pattern: impl FnMut(Option<Var>) -> String) -> String {
    let mut params = vec![format!("{}&mut Cpu", pattern(None))];
    for (index, &param) in part.code.blocks[0].params.iter().enumerate() {
        params.push(format!(
            "{}{}",
            pattern(Some(param)),
            if index == 0 && part.is_resumable { "u32" } else { "Word" }
        ));
    }
    let result = match part.code.results {
        0 => "Step".to_owned(),
        1 => "Step<Word>".to_owned(),
        count => format!("Step<[Word; {count}]>"),
    };
    format!("({}) -> {result}", listed(params))
}

impl<'b> Emitter<'b> {
    pub(super) fn functions(&mut self, text: &mut Text) {
        let indices: Vec<usize> = (0..self.layout.parts.len()).collect();
        let lanes: Vec<Option<usize>> = self.names.iter().map(|name| name.lane).collect();
        for group in indices.chunk_by(|&one, &next| lanes[one] == lanes[next]) {
            let Some(lane) = lanes[group[0]] else {
                group.iter().for_each(|&index| self.function(text, index));
                continue;
            };
            text.pause();
            text.line(format!("type Lane{lane} = lanes::l{lane}::Lane;"));
            text.line(format!("trait Code{lane} {{"));
            for &index in group {
                text.line(format!(
                    "fn {}{};",
                    self.names[index].name,
                    signature(&self.layout.parts[index], |_| "_: ".to_owned())
                ));
            }
            text.line("}");
            text.line(format!("impl Code{lane} for Lane{lane} {{"));
            group.iter().for_each(|&index| self.function(text, index));
            text.line("}");
        }
    }

    fn function(&mut self, text: &mut Text, index: usize) {
        let part: &'b Part = &self.layout.parts[index];
        let mut variables = Variables::new(part);
        let pattern = |variables: &mut Variables, var: Var| {
            format!(
                "{}{}",
                if variables.declaration(var).is_mutable { "mut " } else { "" },
                variables.name(var)
            )
        };
        let machine = if uses_machine(part) { "m" } else { "_" };
        let signature = signature(part, |var| {
            var.map_or(machine.to_owned(), |var| pattern(&mut variables, var)) + ": "
        });
        text.pause();
        text.line(format!("fn {}{signature} {{", self.names[index].name));
        let (numbers, words): (Vec<Var>, Vec<Var>) =
            variables.hoisted.iter().partition(|&&var| variables.is_number(var));
        numbers
            .into_iter()
            .for_each(|var| text.line(format!("let {}: u32;", pattern(&mut variables, var))));
        for row in words.chunks(8) {
            let patterns = listed(row.iter().map(|&var| pattern(&mut variables, var)));
            text.line(if row.len() == 1 {
                format!("let {patterns}: Word;")
            } else {
                format!("let [{patterns}]: [Word; {}];", row.len())
            });
        }
        let labels = Labels::default();
        Writer { emitter: self, text, part, variables, labels }.body();
        text.line("}");
    }
}

fn uses_machine(part: &Part) -> bool {
    let needs_none = |op: &Op| match op {
        Op::Arithmetic(_, form) => *form != Form::Checked,
        Op::Select(test) => test.is_direct,
        op => matches!(op, Op::Copy | Op::LookUp(_)),
    };
    let exits = part.code.blocks.iter().map(|block| &block.exit);
    let exit_needs_none = |exit: &Exit| match exit {
        Exit::Branch(test) => test.is_direct,
        exit => matches!(exit, Exit::Jump | Exit::Switch(_) | Exit::Dispatch(_) | Exit::Return),
    };
    !(part.code.insts().all(|inst| needs_none(&inst.op)) && exits.into_iter().all(exit_needs_none))
}
