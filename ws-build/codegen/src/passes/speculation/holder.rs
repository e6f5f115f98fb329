//! The places in which a region keeps its values.

use super::region::Region;
use crate::ir::{Function, Value, Var};

/// A variable, or the cell at a constant address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    Var(Var),
    Cell(i64),
}

impl Holder {
    /// A constant has none.
    pub fn of(value: Value) -> Option<Self> {
        value.var().map(Self::Var)
    }
}

/// Each argument of the region's edges, with the parameter that takes it.
pub fn flows(region: &Region, function: &Function) -> impl Iterator<Item = (Value, Holder)> {
    region.blocks().flat_map(|block| &block.edges).flat_map(|edge| {
        let params = function.blocks[edge.target].params.iter().copied().map(Holder::Var);
        edge.args.iter().copied().zip(params)
    })
}
