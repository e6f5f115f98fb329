//! The steps of layout that a port shares. It has no stops, no fuel and only one part.

use super::parts::Cut;
use super::tree::Point;
use super::{
    Body, PointId, Role, ScopeId, coalesce, conditions, declare, nest, simplify, states, sweep,
};
use crate::id::IdVec;
use crate::ir::{Context, Site, Type, Var};
use ws_syntax::syntax::LabelId;

pub use super::graph::{Exit, Graph, Node, NodeId};

/// A function as a tree, with its `let`s.
pub struct Structure {
    /// One that is not read has no variable.
    pub params: Vec<Option<Var>>,
    pub body: Body,
    pub is_mutable: IdVec<Var, bool>,
    /// The variable that holds the state to run.
    pub state: Var,
    /// The label that each loop or block is named after, and each state.
    pub scopes: IdVec<ScopeId, Option<LabelId>>,
    pub states: IdVec<PointId, Option<LabelId>>,
}

/// Drops the copies that can go, and gives the new name of each variable.
pub fn shorten(graph: &mut Graph) -> IdVec<Var, Var> {
    sweep::run(graph);
    let names = coalesce::run(graph).unwrap_or_else(|| graph.types.0.ids().collect());
    sweep::run(graph);
    coalesce::serialize(graph);
    names
}

/// Gives the tree of a graph. `is_state` may ask for more states than its flow needs.
pub fn structure(
    mut graph: Graph,
    context: &Context,
    is_state: impl FnOnce(&Graph) -> IdVec<NodeId, bool>,
) -> Structure {
    conditions::join(&mut graph);
    let state = graph.types.0.push(Type::Small);
    let mut points: IdVec<PointId, Point> = IdVec::default();
    let entrance = |(node, is_state): (&Node, bool)| {
        is_state.then(|| points.push(Point::new(Role::State(node.label), Site::default())))
    };
    let entrances = graph.nodes.iter().zip(is_state(&graph)).map(entrance).collect();
    let (inputs, parts) = (graph.nodes.table(Vec::new()), vec![graph.nodes.ids().collect()]);
    let mut cut = Cut { graph, inputs, parts, entrances };

    let forest = states::choose(&mut cut, 0, &mut points, context);
    let (mut body, scopes) = nest::build(forest, state);
    simplify::run(&mut body);
    let mut params: Vec<Option<Var>> = cut.graph.params.iter().copied().map(Some).collect();
    let is_mutable = declare::run(&mut body, &mut params, state, &cut.graph.types);
    let states = points.map(|point| if let Role::State(label) = point.role { label } else { None });
    Structure { params, body, is_mutable, state, scopes, states }
}
