//! Says what each stop saves, what its mark restores, and what each collection must keep.
//!
//! A frame has the items for the interpreter, if it may take over, and then the live values by
//! type: those of two words, the wrapped, the small, and the others. The results of a call or a
//! read come after them.

use super::code::{Action, Cause, Expr, Statement};
use super::graph::{Graph, NodeId, VarSet};
use super::tree::{Point, PointId};
use crate::id::IdVec;
use crate::ir::{Type, Types, Value, Var};

const TYPES_IN_A_FRAME: [Type; 4] = [Type::Double, Type::Wrapped, Type::Small, Type::Any];
/// A frame has only words, and it takes this many small ones to hold 128 bits.
pub const PIECES: usize = 3;

/// Gives the variables that each node needs from before it.
pub fn fill(
    graph: &mut Graph,
    points: &mut IdVec<PointId, Point>,
    has_fallback: bool,
) -> IdVec<NodeId, Vec<Var>> {
    let live_in = graph.live_in(|_| true);
    let Graph { nodes, types, may_be_large, .. } = graph;
    for node in nodes {
        let (mut live, statements) = (node.live_out(&live_in, |_| true), &mut node.statements);
        // The index of the mark that has been passed last, going back, and what it must restore.
        let mut mark: Option<(usize, VarSet)> = None;
        for index in (0..statements.len()).rev() {
            let mut across = live.clone();
            live.step_back(&statements[index], |_| true);
            statements[index].written().for_each(|var| across.remove(var));
            let large = || across.0.iter().copied().filter(|&var| may_be_large[var]);
            match &mut statements[index].action {
                Action::Mark(_) => mark = Some((index, across)),
                &mut Action::Stop(Cause::Start(_), point) => {
                    let count = statements[index].kept.len();
                    (points[point].saved, points[point].items) = (count, count);
                }
                Action::Stop(cause, point) => {
                    let point = *point;
                    if let Cause::Call { holds, .. } = cause {
                        *holds = large().next().is_some();
                    }
                    match mark.take_if(|(mark, _)| statements[*mark].action == Action::Mark(point))
                    {
                        Some((mark, needed)) => save(
                            statements,
                            [index, mark],
                            needed,
                            types,
                            &mut points[point],
                            has_fallback,
                        ),
                        // The callee can only fail, or this breath shares the frame of a call.
                        None => statements[index].kept = large().map(Expr::from).collect(),
                    }
                }
                Action::Op(op) if op.effects().may_collect => {
                    statements[index].kept = large().map(Expr::from).collect()
                }
                _ => {}
            }
        }
    }
    live_in
}

/// Completes the stop and the mark at these indices.
fn save(
    statements: &mut Vec<Statement>,
    [stop, mark]: [usize; 2],
    mut needed: VarSet,
    types: &Types,
    point: &mut Point,
    has_fallback: bool,
) {
    let results = statements[stop].results.clone();
    results.iter().flatten().for_each(|&var| needed.remove(var));
    let mut saved = std::mem::take(&mut statements[stop].kept);
    if !has_fallback {
        // An item that is not needed is only saved so that it has a use.
        saved.retain(|item| item.any(|inner| inner.var().is_some_and(|var| !needed.contains(var))));
    }
    point.items = saved.len();
    saved.extend(frame(&needed.0, types));
    point.saved = saved.len();

    let Action::Mark(own) = statements[mark].action else { return };
    if let Some(breath) =
        statements.get_mut(mark + 1).filter(|next| next.action == Action::Stop(Cause::Breath, own))
    {
        // Only the interpreter reads the items, and it never takes over at a breath.
        let zero = || Expr::Value(Value::ZERO);
        let given = results.iter().map(|result| result.map_or_else(zero, Expr::from));
        breath.kept =
            (0..point.items).map(|_| zero()).chain(frame(&needed.0, types)).chain(given).collect();
    }
    statements[stop].kept = saved;
    statements.splice(mark + 1..mark + 1, restores(&needed.0, &results, point.items, types));
}

/// The values of these variables, as a frame has them.
pub fn frame(vars: &[Var], types: &Types) -> Vec<Expr> {
    let saved = |var: Var| match (types.0[var], Box::new(Expr::from(var))) {
        (Type::Double, value) => (0..PIECES).map(|at| Expr::Piece(value.clone(), at)).collect(),
        (Type::Wrapped, value) => vec![Expr::Stash(value)],
        (Type::Small | Type::Any, value) => vec![*value],
    };
    let of_type = |ty: Type| vars.iter().copied().filter(move |&var| types.0[var] == ty);
    TYPES_IN_A_FRAME.into_iter().flat_map(of_type).flat_map(saved).collect()
}

/// Takes such a frame back from its end, with the `results` after it and the `items` before it.
pub fn restores(
    vars: &[Var],
    results: &[Option<Var>],
    items: usize,
    types: &Types,
) -> Vec<Statement> {
    let of_type = |ty: Type| vars.iter().copied().filter(move |&var| types.0[var] == ty).map(Some);
    let mut groups = TYPES_IN_A_FRAME.map(|ty| (ty, Vec::from_iter(of_type(ty))));
    let [typed @ .., (_, words)] = &mut groups;
    words.extend(results);
    let mut dropped = vec![None; items];
    if typed.iter().all(|(_, vars)| vars.is_empty()) {
        words.splice(..0, dropped.drain(..));
    }
    let groups = groups
        .into_iter()
        .rev()
        .chain([(Type::Any, dropped)])
        .filter(|(_, results)| !results.is_empty());
    groups
        .map(|(ty, results)| Statement { results, ..Statement::bare(Action::Restore(ty)) })
        .collect()
}
