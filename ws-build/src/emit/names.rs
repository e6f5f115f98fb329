//! The names in generated code. A label lends one only its letters and digits.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use crate::check::Program;
use crate::layout::{Layout, Part};
use crate::syntax::LabelId;

const MOST_CHARACTERS: usize = 24;
/// rustc compiles this many lanes side by side, and one is worth having for this many statements.
const MOST_LANES: usize = 16;
const STATEMENTS_PER_LANE: usize = 500;

/// Rust's keywords, and the names that generated code uses itself.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield anchor compact lanes m pc resume run small value";

pub struct PartName {
    pub name: String,
    /// The type that it is a method of, so that rustc compiles it beside the others.
    pub lane: Option<usize>,
}

impl PartName {
    pub fn path(&self) -> String {
        self.lane.map_or_else(|| self.name.clone(), |lane| format!("Lane{lane}::{}", self.name))
    }
}

/// Numbers things in the order in which they are first seen.
pub struct Numbering<T> {
    pub items: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T: Copy + Eq + Hash> Numbering<T> {
    pub fn of(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with(|| {
            self.items.push(item);
            self.items.len() - 1
        })
    }
}

/// A label in snake case, if it has a name that can stand as one.
pub fn of_label(program: &Program, label: Option<LabelId>) -> Option<String> {
    let name = program.label(label)?.name()?.to_ascii_lowercase();
    let name = name.trim_start_matches(|first: char| !first.is_ascii_alphabetic());
    let words = name
        .get(..MOST_CHARACTERS)
        .unwrap_or(name)
        .split(|letter: char| !letter.is_ascii_alphanumeric());
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    let is_variable =
        name.starts_with(['v', 's']) && name[1..].bytes().all(|digit| digit.is_ascii_digit());
    let is_reserved = is_variable || RESERVED.split_ascii_whitespace().any(|word| word == name);
    (!name.is_empty()).then(|| if is_reserved { name + "_" } else { name })
}

/// `wanted`, or that with a number if it is taken.
pub fn unique(wanted: &str, number: usize, taken: &mut HashSet<String>) -> String {
    let numbered = (number..).map(|number| format!("{}_{number}", wanted.trim_end_matches('_')));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default()
}

pub fn of_parts(layout: &Layout, program: &Program) -> Vec<PartName> {
    let total: usize = layout.parts.iter().map(|part| part.code.weight()).sum();
    let lanes = (total / STATEMENTS_PER_LANE).min(MOST_LANES);
    let (mut taken, mut before) = (HashSet::new(), 0);
    let first_parts: HashSet<&usize> = layout.first_parts.iter().collect();
    let mut function = String::new();
    let name = |(index, part): (usize, &Part)| {
        if first_parts.contains(&index) {
            let unnamed =
                || if index == 0 { "start".to_owned() } else { format!("subroutine_{index}") };
            function = of_label(program, part.code.label).unwrap_or_else(unnamed);
        }
        let lane = (lanes > 1).then(|| before * lanes / total);
        before += part.code.weight();
        PartName { name: unique(&function, index, &mut taken), lane }
    };
    layout.parts.iter().enumerate().map(name).collect()
}
