//! The names of a port's functions, fields and labels.

use std::collections::{BTreeMap, HashMap, HashSet};

use num_bigint::{BigInt, Sign};
use ws_syntax::Unit;
use ws_syntax::syntax::LabelId;

use crate::emit::names::{Namespace, snake_case};
use crate::id::IdVec;
use crate::ir::FunctionId;
use crate::port::footprint::{Footprints, Resources};
use crate::port::simplify::Draft;

/// The names that a port uses itself, and those that clippy takes for placeholders.
pub const RESERVED: &str =
    "arguments cells heap host int io large main run stack state support tape foo baz quux";

pub struct Names {
    /// Of functions, constants and types.
    pub items: Namespace,
    pub functions: IdVec<FunctionId, String>,
    /// For an export that may end the program, the name of the function that stops that.
    pub guards: HashMap<FunctionId, String>,
    pub imports: Vec<String>,
    pub fields: BTreeMap<BigInt, String>,
    /// A label's place among all definitions, from 1.
    numbers: HashMap<LabelId, usize>,
}

impl Names {
    pub fn new(unit: &Unit, draft: &Draft, footprints: &Footprints) -> Self {
        let defined =
            (0..unit.code.instructions.len()).filter_map(|index| unit.label_defined_at(index));
        let mut methods = Namespace::reserving("new try_from try_into");
        let import = |name: &str| methods.claim(&method(name)).to_string();
        let mut names = Self {
            items: Namespace::reserving(RESERVED),
            functions: draft.module.functions.table(String::new()),
            guards: HashMap::new(),
            imports: unit.options.imports.iter().map(|one| &one.name[..]).map(import).collect(),
            fields: fields(draft),
            numbers: defined.zip(1..).collect(),
        };
        // The exports choose first, as callers know them by name.
        let (start, exports) = (draft.module.roots[0], &draft.module.roots[1..]);
        for &id in exports.iter().filter(|&&id| footprints.may_exit[id]) {
            let wanted = names.subroutine(unit, draft.module.functions[id].label);
            names.guards.entry(id).or_insert_with(|| names.items.claim(&wanted).to_string());
        }
        names.functions[start] = "run".to_owned();
        // A subroutine has a second function if some caller cannot tell that its items are there.
        let mut others: Vec<FunctionId> = draft.module.functions.ids().collect();
        others.sort_by_key(|&id| footprints.of_function[id].touches.meets(Resources::STACK));
        let mut labels = HashSet::new();
        for id in exports.iter().copied().chain(others) {
            if draft.is_used[id] && names.functions[id].is_empty() {
                let label = draft.module.functions[id].label;
                let is_second = label.is_some_and(|label| !labels.insert(label))
                    && footprints.of_function[id].touches.meets(Resources::STACK);
                let wanted =
                    names.subroutine(unit, label) + if is_second { "_on_stack" } else { "" };
                names.functions[id] = names.items.claim(&wanted).to_string();
            }
        }
        names
    }

    fn subroutine(&self, unit: &Unit, label: Option<LabelId>) -> String {
        let written = written_name(unit, label).and_then(|name| snake_case(&name));
        written.unwrap_or_else(|| match self.number(label) {
            Some(number) => format!("routine_{number}"),
            None => "part".to_owned(),
        })
    }

    pub fn number(&self, label: Option<LabelId>) -> Option<usize> {
        self.numbers.get(&label?).copied()
    }
}

/// Clippy wants no `&mut self` on a method that is named like a conversion.
fn method(import: &str) -> String {
    match snake_case(import) {
        Some(name) if matches!(name.split('_').next(), Some("from" | "into")) => {
            format!("call_{name}")
        }
        name => name.unwrap_or("call".to_owned()),
    }
}

/// A label's name inside its subroutine: `sum.more` is `more`.
pub fn local_label(unit: &Unit, label: Option<LabelId>) -> Option<String> {
    snake_case(written_name(unit, label)?.rsplit('.').next()?)
}

/// Outside assembly, one character is more likely a number that happens to have eight digits.
fn written_name(unit: &Unit, label: Option<LabelId>) -> Option<String> {
    unit.label(label)?.written_name().filter(|name| name.len() > 1 || unit.is_assembly())
}

pub fn camel_case(snake: &str) -> String {
    let capitalized = |word: &str| {
        let (first, rest) = word.split_at(word.len().min(1));
        first.to_ascii_uppercase() + rest
    };
    snake.split('_').map(capitalized).collect()
}

fn fields(draft: &Draft) -> BTreeMap<BigInt, String> {
    let mut names = Namespace::reserving("");
    let field = |(address, name): (&BigInt, &Option<String>)| {
        let numbered = || match (address.sign(), u64::try_from(address.magnitude())) {
            (Sign::Minus, Ok(distance)) => format!("cell_minus_{distance}"),
            (_, Ok(address)) => format!("cell_{address}"),
            _ => "far_cell".to_owned(),
        };
        (
            address.clone(),
            names.claim(&name.as_deref().and_then(snake_case).unwrap_or_else(numbered)).to_string(),
        )
    };
    draft.fields.iter().flatten().map(field).collect()
}
