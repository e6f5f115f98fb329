//! The constants of a module: its points, its named cells, its large integers and its tables.
//!
//! Each is declared only if code uses it, so that rustc has nothing to warn of.

use std::collections::{BTreeMap, HashMap};

use num_bigint::{BigInt, Sign};

use super::names::{Name, Namespace};
use super::text::Text;

/// Each constant costs rustc a little, so a program with more points than this has them as numbers.
pub const MOST_NAMED_POINTS: usize = 2000;

#[derive(Default)]
pub struct Constants {
    pub names: Namespace,
    /// What the assembly calls some addresses.
    cell_names: HashMap<i64, String>,
    points: BTreeMap<usize, Name>,
    cells: BTreeMap<i64, Name>,
    origin: Option<(i64, Name)>,
    /// In the order of their slots in the arena.
    large: Vec<(BigInt, Name)>,
    large_indices: HashMap<BigInt, usize>,
    tables: HashMap<usize, Name>,
}

impl Constants {
    pub fn new(cell_names: HashMap<i64, String>) -> Self {
        Self { cell_names, ..Self::default() }
    }

    /// `wanted` gives its name the first time.
    pub fn point(&mut self, number: usize, wanted: impl FnOnce() -> String) -> String {
        self.points
            .entry(number)
            .or_insert_with(|| self.names.claim_constant(&wanted()))
            .to_string()
    }

    pub fn cell_name(&self, address: i64) -> Option<&str> {
        self.cell_names.get(&address).map(String::as_str)
    }

    pub fn address(&mut self, address: i64) -> String {
        let Some(wanted) = self.cell_names.get(&address) else { return address.to_string() };
        self.cells.entry(address).or_insert_with(|| self.names.claim_constant(wanted)).to_string()
    }

    /// The address from which the fixed cells are counted.
    pub fn origin(&mut self, address: i64) -> String {
        self.origin
            .get_or_insert_with(|| (address, self.names.claim_constant("origin")))
            .1
            .to_string()
    }

    pub fn large(&mut self, number: &BigInt) -> String {
        let index = *self.large_indices.entry(number.clone()).or_insert_with(|| {
            let is_power =
                number.sign() == Sign::Plus && number.trailing_zeros() == Some(number.bits() - 1);
            let wanted = if is_power {
                format!("two_to_the_{}", number.bits() - 1)
            } else {
                "large".to_owned()
            };
            self.large.push((number.clone(), self.names.claim_constant(&wanted)));
            self.large.len() - 1
        });
        self.large[index].1.to_string()
    }

    /// The name of the table of that index, which the caller declares.
    pub fn table(&mut self, index: usize) -> Name {
        self.tables.entry(index).or_insert_with(|| self.names.claim_constant("table")).clone()
    }

    /// As the runtime reads them.
    pub fn literals(&self) -> impl Iterator<Item = String> {
        self.large.iter().map(|(number, _)| format!("\"{number:#x}\""))
    }

    pub fn declare(&self, text: &mut Text) {
        let cells = self
            .origin
            .iter()
            .map(|(address, name)| (address, name))
            .chain(&self.cells)
            .map(|(address, name)| format!("const {name}: i64 = {address};"));
        let large = self.large.iter().enumerate().map(|(slot, (number, name))| {
            let shown = if number.bits() <= 128 { format!(" // {number}") } else { String::new() };
            format!(
                "const {name}: Word = Word::large({slot}, {});{shown}",
                number.sign() == Sign::Minus
            )
        });
        let points =
            self.points.iter().map(|(number, name)| format!("const {name}: Point = {number};"));
        for group in [Vec::from_iter(cells), Vec::from_iter(large), Vec::from_iter(points)] {
            if !group.is_empty() {
                text.blank_line();
            }
            group.iter().for_each(|line| text.verbatim(line));
        }
    }
}
