//! The names that a program's assembly gives to numbers, to cells and to items of the stack.

use std::collections::BTreeMap;
use std::sync::Arc;

use ws_engine::{BigInt, Stepper};
use ws_syntax::text::{printable, shortened};

use crate::Analysis;
use crate::outline::{Kind, Stack};

#[derive(Default)]
pub struct Names {
    values: BTreeMap<String, BigInt>,
    /// Each `reserve` by its first address, with its count.
    rows: BTreeMap<BigInt, (String, BigInt)>,
    pub stack: Arc<Stack>,
}

impl Names {
    pub fn new(analysis: Analysis) -> Self {
        let mut names = Self::default();
        for (_, symbol) in analysis.symbols() {
            let name = printable(&symbol.name);
            if let Kind::Cells(first, count) = &symbol.kind {
                names.rows.insert(first.clone(), (name.clone(), count.clone()));
            }
            if let Kind::Constant(value) | Kind::Cells(value, _) = &symbol.kind {
                names.values.insert(name, value.clone());
            }
        }
        Self { stack: Arc::new(analysis.stack), ..names }
    }

    /// For each item of the stack, the top first. Only those of the current subroutine have any.
    pub fn of_items(&self, run: &Stepper) -> impl Iterator<Item = Option<String>> {
        let known = self.stack.names_before(run.index()).map(|name| name.map(shortened));
        known.chain(std::iter::repeat(None)).take(run.height())
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.values.keys().map(String::as_str)
    }

    pub fn value(&self, name: &str) -> Option<&BigInt> {
        self.values.get(name)
    }

    /// Such as `TABLE + 2`, for a cell that is reserved.
    pub fn of_cell(&self, address: &BigInt) -> Option<String> {
        let (first, (name, count)) = self.rows.range(..=address).next_back()?;
        match address - first {
            offset if offset >= *count => None,
            offset if offset == BigInt::ZERO => Some(name.clone()),
            offset => Some(format!("{name} + {offset}")),
        }
    }
}
