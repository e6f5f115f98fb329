//! Arranges each function of the IR as a tree that Rust can say. It calls no pass.
//!
//! 1. For the module: which code is inline ([`heat`]), and which cells are fixed.
//! 2. [`build`] makes a graph of statements, with its [`fuel`]. [`sweep`], [`coalesce`] and
//!    [`conditions`] shorten it.
//! 3. [`saves`] completes its stops, and [`parts`] cuts it if it is large.
//! 4. For each part, [`states`] and [`nest`] make a tree, and [`simplify`] makes that read well.
//! 5. [`resumption`] adds the ways to its points, [`declare`] its `let`s. [`fresh`] finds
//!    the results that die at their first use, and [`loans`] the loops that need no call.

mod build;
mod coalesce;
mod code;
mod conditions;
mod declare;
mod fresh;
mod fuel;
mod graph;
mod heat;
mod latches;
mod loans;
mod nest;
mod parts;
mod places;
#[cfg(feature = "port")]
pub mod ported;
mod resumption;
mod saves;
mod simplify;
mod size;
mod states;
mod sweep;
#[cfg(feature = "inspect")]
mod text;
mod tree;

use std::collections::HashMap;

#[cfg(feature = "evaluate")]
pub use code::Order;
pub use code::{Action, Cause, Condition, End, Expr, Statement};
#[cfg(feature = "evaluate")]
pub use saves::PIECES;
pub use tree::{
    Arm, Body, Layout, Part, PartId, PointId, Role, ScopeId, State, Tree, falls_through,
};

use crate::analysis::{CallGraph, MOST_PART_COST, fixed_cells};
use crate::id::IdVec;
use crate::ir::{BlockId, Function, FunctionId, Module, Site, Type, Types, Var};
use crate::tuning::Threshold;
use graph::{Graph, NodeId};
use parts::{Cut, Cutter};
use size::Size;
use tree::Point;
use ws_code::sizes;

const POINTS_PER_PART: Threshold = Threshold::new(sizes::POINTS_PER_PART, 12);
/// The most that a function and its callees may add to the native stack before a poll looks at it.
/// A function that the driver calls is not looked at, so two such stretches can come in a row.
const FRAME_BYTES: usize = 22 << 10;
const MOST_FRAME_BYTES: Threshold = Threshold::new(FRAME_BYTES, 400);
const _: () = assert!(sizes::NESTING_BYTES + FRAME_BYTES + sizes::OWN_FRAME_BYTES <= 64 << 10);
const _: () = assert!(2 * FRAME_BYTES + sizes::OWN_FRAME_BYTES <= 64 << 10);
/// A lane is worth having for this much work.
const COST_PER_LANE: Threshold = Threshold::new(1000, 8);

/// A part, before it has its place among all others.
struct Draft {
    part: Part,
    /// Its points by rank. Only a part that stops at its start has a point of rank 0.
    ranks: Vec<Option<PointId>>,
    cost: usize,
}

struct Arranger {
    layout: Layout,
    is_resumable: IdVec<FunctionId, bool>,
    /// How much native stack a call of each function can take before a poll looks at that.
    unchecked_bytes: IdVec<FunctionId, usize>,
}

pub fn arrange(module: Module) -> Layout {
    let calls = CallGraph::new(&module);
    let repeats = calls.repeating(&module);
    let fixed_cells = fixed_cells(&module, &repeats);
    let is_lean = heat::is_crowded(&module, &repeats);
    let Module { mut functions, roots, context } = module;
    let mut is_resumable = calls.components.is_on_cycle.clone();
    roots.iter().for_each(|&root| is_resumable[root] = true);
    let mut is_called = functions.table(false);
    calls.callees.iter().flatten().for_each(|&callee| is_called[callee] = true);

    let mut arranger = Arranger {
        is_resumable,
        unchecked_bytes: functions.table(context.tuning.of(MOST_FRAME_BYTES)),
        layout: Layout {
            parts: IdVec::default(),
            first_parts: functions.table(PartId::default()),
            roots,
            points: IdVec::default(),
            points_per_part: context.tuning.of(POINTS_PER_PART),
            tables: IdVec::default(),
            fixed_cells,
            is_lean,
            has_fallback: context.cell_bounds.is_some() && !context.is_sealed,
            context,
        },
    };
    let mut drafts: IdVec<FunctionId, Vec<Draft>> = functions.map(|_| Vec::new());
    for id in calls.callees_first() {
        let function = std::mem::take(&mut functions[id]);
        let (label, site, results) = (function.label, function.site, function.results);
        let graph = arranger.graph(function, id, &repeats[id], &calls);
        let (mut cut, from) = arranger.cut(graph, id, site, is_called[id]);
        for index in 0..cut.parts.len() {
            let mut draft = arranger.draft(&mut cut, index, id, from);
            (draft.part.label, draft.part.results) = (label, results);
            drafts[id].push(draft);
        }
    }
    arranger.finish(drafts)
}

impl Arranger {
    fn graph(
        &mut self,
        function: Function,
        id: FunctionId,
        is_inline: &IdVec<BlockId, bool>,
        calls: &CallGraph,
    ) -> Graph {
        let Layout { context, fixed_cells, has_fallback, points, .. } = &mut self.layout;
        let component = &calls.components.component;
        let payments = fuel::place(&function, |callee| component[callee] == component[id]);
        let (fixed_cells, has_fallback, is_resumable) =
            (*fixed_cells, *has_fallback, &self.is_resumable);
        let decided = build::Decisions {
            context,
            fixed_cells,
            has_fallback,
            is_resumable,
            is_inline,
            payments,
        };
        let mut graph = build::graph(function, &decided, points);
        sweep::run(&mut graph);
        if coalesce::run(&mut graph).is_some() {
            sweep::run(&mut graph);
        }
        coalesce::serialize(&mut graph);
        conditions::join(&mut graph);
        graph
    }

    /// Also gives the variable that is to hold the point or the state.
    fn cut(
        &mut self,
        mut graph: Graph,
        id: FunctionId,
        start: Site,
        is_called: bool,
    ) -> (Cut, Var) {
        let Layout { context, points, points_per_part, tables, has_fallback, .. } =
            &mut self.layout;
        let (tuning, most_bytes) = (context.tuning, context.tuning.of(MOST_FRAME_BYTES));
        let below = graph.callees().map(|callee| self.unchecked_bytes[callee]).max().unwrap_or(0);
        let frame_bytes = if is_called {
            most_bytes
        } else {
            (2 * most_bytes).saturating_sub(below).max(most_bytes)
        };
        // One number is the start's.
        let most =
            Size { cost: tuning.of(MOST_PART_COST), frame_bytes, points: *points_per_part - 1 };

        let mut inputs = saves::fill(&mut graph, points, *has_fallback);
        if parts::shorten_nodes(&mut graph, most) {
            inputs = graph.live_in(|_| true);
        }
        let own_bytes = graph
            .nodes
            .iter()
            .map(|node| Size::of_node(node).frame_bytes)
            .sum::<usize>()
            .min(most_bytes);
        let is_too_deep = is_called && own_bytes + below > most_bytes;
        self.unchecked_bytes[id] =
            own_bytes + if check_stack(&mut graph, is_too_deep, start, points) { 0 } else { below };

        let from = graph.types.0.push(Type::Small);
        let can_stop = graph.statements().any(|statement| {
            matches!(statement.action, Action::Mark(_) | Action::Stop(Cause::Start(_), _))
        });
        let calls_resumable = graph.callees().any(|callee| self.is_resumable[callee]);
        let cut = Cutter { most, tuning, points, tables, from }.cut(graph, inputs);
        self.is_resumable[id] |= can_stop || calls_resumable || cut.parts.len() > 1;
        (cut, from)
    }

    fn draft(&mut self, cut: &mut Cut, index: usize, function: FunctionId, from: Var) -> Draft {
        let mut forest = states::choose(cut, index, &mut self.layout.points, &self.layout.context);
        let size =
            forest.nodes.iter().map(Size::of_node).fold(Size::default(), |all, one| all + one);

        // A part numbers its own variables, so that its tables are no larger than it is.
        let (mut names, mut types) = (HashMap::new(), Types::default());
        let mut name =
            |var: Var| *names.entry(var).or_insert_with(|| types.0.push(cut.graph.types.0[var]));
        let (from, is_resumable) = (name(from), self.is_resumable[function]);
        let arguments = cut.graph.params.iter().filter(|_| index == 0).map(|&param| name(param));
        let mut params: Vec<Option<Var>> =
            is_resumable.then_some(from).into_iter().chain(arguments).map(Some).collect();
        forest.nodes.iter_mut().for_each(|node| node.rename(&mut name));

        let (mut body, scopes) = nest::build(forest, from);
        simplify::run(&mut body);
        let ranks = rank(resumption::add(&mut body, from), &body);
        let is_mutable = declare::run(&mut body, &mut params, from, &types);
        fresh::mark(&mut body, from, &types, &is_mutable);
        let (label, results, lane) = (None, 0, None);
        let part = Part {
            function,
            label,
            is_resumable,
            from,
            params,
            results,
            borrowers: loans::borrowers(&body),
            body,
            types,
            is_mutable,
            scopes,
            lane,
        };
        Draft { part, ranks, cost: size.cost }
    }

    /// Puts the parts in their order, and deals them out to lanes of about equal work.
    fn finish(self, drafts: IdVec<FunctionId, Vec<Draft>>) -> Layout {
        let mut layout = self.layout;
        let mut drafts: Vec<Draft> = drafts.into_iter().flatten().collect();
        drafts.sort_by_key(|draft| !draft.part.is_resumable);
        let total: usize = drafts.iter().map(|draft| draft.cost).sum();
        let lanes = (total / layout.context.tuning.of(COST_PER_LANE)).min(sizes::LANES);
        let mut before = 0;
        for Draft { mut part, ranks, cost } in drafts {
            let id = layout.parts.next_id();
            if layout.parts.last().is_none_or(|last| last.function != part.function) {
                layout.first_parts[part.function] = id;
            }
            for (rank, point) in ranks.into_iter().enumerate() {
                point.into_iter().for_each(|point| layout.points[point].place = Some((id, rank)));
            }
            part.lane = (lanes > 1).then(|| before * lanes / total);
            before += cost;
            layout.parts.push(part);
        }
        layout
    }
}

/// Says whether the function looks at the native stack when it starts, and makes it if `must`.
fn check_stack(
    graph: &mut Graph,
    must: bool,
    start: Site,
    points: &mut IdVec<PointId, Point>,
) -> bool {
    let statements = &mut graph.nodes[NodeId::ENTRY].statements;
    let fuel = match statements.first().map(|first| &first.action) {
        Some(Action::Stop(Cause::Start(_), _)) => return true,
        _ if !must => return false,
        Some(&Action::Spend(fuel)) => {
            statements.remove(0);
            fuel
        }
        _ => 1,
    };
    let count = graph.params.len();
    let point = points.push(Point { saved: count, items: count, ..Point::new(Role::Start, start) });
    let kept = graph.params.iter().map(|&param| param.into()).collect();
    statements
        .insert(0, Statement { kept, ..Statement::bare(Action::Stop(Cause::Start(fuel), point)) });
    true
}

/// The start, the points at which the body goes on, and then those that only a trace of calls needs.
fn rank(resumed: Vec<PointId>, body: &Body) -> Vec<Option<PointId>> {
    let mut ranks: Vec<Option<PointId>> =
        std::iter::once(None).chain(resumed.into_iter().map(Some)).collect();
    let mut note = |tree: &Tree| match *tree {
        Tree::Do(Statement { action: Action::Stop(Cause::Start(_), point), .. }) => {
            ranks[0] = Some(point)
        }
        Tree::Do(Statement { action: Action::Stop(_, point), .. })
            if !ranks.contains(&Some(point)) =>
        {
            ranks.push(Some(point))
        }
        _ => {}
    };
    body.iter().for_each(|tree| tree.walk(&mut note));
    ranks
}
