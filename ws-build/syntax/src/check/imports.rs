//! Labels that the host answers for.

use std::collections::HashMap;

use ws_code::Import;

use super::Checker;
use crate::report::{Diagnostic, first_few};
use crate::syntax::{Label, LabelId, Opcode, Operand, Parsed};
use crate::text::shortened;

/// A host call takes and leaves at most this many items.
const MOST_ITEMS: usize = 32;

fn by_label(parsed: &Parsed, imports: &[Import]) -> HashMap<LabelId, usize> {
    let label = |(index, import): (usize, &Import)| {
        Some((parsed.labels.find(&Label::spelled(&import.name))?, index))
    };
    imports.iter().enumerate().rev().filter_map(label).collect()
}

/// Makes each `call` of an import a call of the host.
pub fn bind(parsed: &mut Parsed, imports: &[Import]) {
    let indices = by_label(parsed, imports);
    for call in parsed.instructions.iter_mut().filter(|one| one.opcode == Opcode::Call) {
        if let Some(label) = call.label()
            && let Some(&index) = indices.get(&label)
        {
            let Import { arguments, results, .. } = imports[index];
            let [arguments, results] =
                [arguments, results].map(|count| count.min(MOST_ITEMS) as u8);
            call.operand = Operand::Import { label, index: index as u32, arguments, results };
        }
    }
}

/// Takes that back.
pub(super) fn unbind(parsed: &mut Parsed) {
    for call in &mut parsed.instructions {
        if let Operand::Import { label, .. } = call.operand {
            call.operand = Operand::Label(label);
        }
    }
}

impl Checker<'_> {
    pub(super) fn wrong_imports(&self) -> Vec<Diagnostic> {
        let imports = &self.options.imports;
        let wrong = imports.iter().enumerate().filter_map(|(index, import)| {
            let (name, label) = (shortened(&import.name), Label::spelled(&import.name));
            let refusal = |reason: &str| {
                let error =
                    Diagnostic::error("import", format!("cannot import `{name}`: {reason}"));
                error.in_file(self.source).naming(&import.name)
            };
            let known = self.parsed.labels.find(&label);
            if imports[..index].iter().any(|earlier| Label::spelled(&earlier.name) == label) {
                Some(refusal("it is listed twice"))
            } else if import.arguments.max(import.results) > MOST_ITEMS {
                Some(refusal(&format!("a host call takes and leaves at most {MOST_ITEMS} items")))
            } else if let Some(definition) = known.and_then(|label| self.reach.definitions[label]) {
                Some(
                    refusal("the program defines it")
                        .note(format!("it is at {}", self.place(definition))),
                )
            } else {
                // A host may offer more than is used, unless that looks like a slip.
                let meant =
                    self.nearest(&label, self.lacking_labels()).filter(|_| known.is_none())?;
                let error = refusal("the program calls no such label");
                Some(error.help(format!("did you mean `{}`?", meant.words())))
            }
        });
        first_few(wrong, |error| error)
    }

    fn lacking_labels(&self) -> impl Iterator<Item = &Label> {
        let lacking = self.parsed.instructions.iter().filter(|one| self.reach.lacks_target(one));
        lacking.filter_map(|instruction| Some(self.parsed.labels.get(instruction.target()?)))
    }

    pub(super) fn is_import(&self, label: &Label) -> bool {
        self.options.imports.iter().any(|import| Label::spelled(&import.name) == *label)
    }
}
