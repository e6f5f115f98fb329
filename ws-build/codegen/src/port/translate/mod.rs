//! The trees as the syntax of Rust, and the file around them.

mod conditions;
mod control;
mod function;
mod items;
mod literals;
mod names;
mod statements;
mod states;
mod values;
mod variables;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ws_syntax::Unit;

use super::footprint::{Footprint, Footprints, Resources};
use super::meaning::Remarks;
use super::rust::Printer;
use super::simplify::Draft;
use super::{Integers, structure, support};
pub use literals::number;
use names::Names;

/// What the functions of a port share.
struct Translator<'a> {
    unit: &'a Unit<'a>,
    draft: &'a Draft,
    footprints: &'a Footprints,
    remarks: &'a Remarks,
    integers: Integers,
    names: Names,
    /// What assembly calls each constant that has a name, by its index.
    constant_names: HashMap<usize, &'a str>,
    /// The constants that the code has used, each with its name in Rust.
    constants: BTreeMap<usize, String>,
    /// The names from `mod support` that the code has used.
    used: BTreeSet<&'static str>,
}

/// A thing that a function may be lent: its name and its type.
type Loan = (&'static str, &'static str);

pub fn file(
    unit: &Unit,
    draft: &Draft,
    footprints: &Footprints,
    remarks: &Remarks,
    integers: Integers,
) -> String {
    let mut translator = Translator {
        unit,
        draft,
        footprints,
        remarks,
        integers,
        names: Names::new(unit, draft, footprints),
        constant_names: draft.module.context.constants.names().collect(),
        constants: BTreeMap::new(),
        used: BTreeSet::new(),
    };
    // The start, and then the order of the source.
    let functions = &draft.module.functions;
    let mut order: Vec<_> = functions.ids().filter(|&id| draft.is_used[id]).collect();
    order.sort_by_key(|&id| (id != draft.module.roots[0], functions[id].site.instruction));
    let mut code = Printer::default();
    for id in order {
        translator.function(id, structure::function(draft, id, footprints), &mut code);
    }
    translator.main(&mut code);

    let mut declarations = Printer::default();
    translator.declarations(&mut declarations);
    let support = support::module(&translator.support_keys());
    let mut file = Printer::default();
    translator.heading(support.contains("num_bigint"), &mut file);
    [file.text, declarations.text, code.text, support].concat()
}

impl Translator<'_> {
    /// What code of this footprint is lent, and whether it changes each.
    fn loans(&self, footprint: Footprint) -> Vec<(Loan, bool)> {
        let heap = if self.draft.fields.is_some() { ("cells", "Cells") } else { ("heap", "Heap") };
        let all = [
            (Resources::IO, ("io", "Io")),
            (Resources::HOST, ("host", "dyn Host")),
            (Resources::HEAP, heap),
            (Resources::TAPE, ("tape", "Tape")),
            (Resources::STACK, ("stack", "Stack")),
        ];
        let lent = all.into_iter().filter(|&(resource, _)| footprint.touches.meets(resource));
        lent.map(|(resource, loan)| (loan, footprint.writes.meets(resource))).collect()
    }

    /// The same as parameters.
    fn lent_params(&mut self, footprint: Footprint) -> Vec<String> {
        let loans = self.loans(footprint);
        let param = |((name, ty), is_changed): (Loan, bool)| {
            self.used.insert(ty);
            format!("{name}: &{}{ty}", if is_changed { "mut " } else { "" })
        };
        loans.into_iter().map(param).collect()
    }
}
