//! What must hold of the tree for the runtime to run it rightly.

use super::{Verdict, ensure};
use crate::id::Id;
use crate::ir::{Mode, Op, Relation, Type};
use crate::layout::{
    Action, Body, Cause, Condition, End, Expr, Layout, Part, PartId, PointId, Role, ScopeId,
    Statement, Tree, falls_through,
};
use ws_code::sizes;

struct Verifier<'a> {
    layout: &'a Layout,
    id: PartId,
    part: &'a Part,
    /// The scopes around the current tree, and whether each is a loop.
    scopes: Vec<(ScopeId, bool)>,
    /// The rank of the last state so far.
    last_state: usize,
}

pub fn layout(layout: &Layout) -> Verdict {
    sizes(layout)?;
    for (id, part) in layout.parts.enumerated() {
        let mut verifier = Verifier { layout, id, part, scopes: Vec::new(), last_state: 0 };
        let verdict = ensure(!falls_through(&part.body), "control reaches its end");
        verdict
            .and_then(|()| verifier.body(&part.body))
            .map_err(|fault| format!("{id}: {fault}"))?;
    }
    Ok(())
}

/// The numbers that the runtime counts on.
fn sizes(layout: &Layout) -> Verdict {
    let Layout { parts, points, points_per_part, fixed_cells, .. } = layout;
    ensure(
        *points_per_part <= sizes::POINTS_PER_PART,
        "a part has more numbers than the runtime gives it",
    )?;
    ensure(parts.len() < u32::MAX as usize / sizes::POINTS_PER_PART, "there are too many parts")?;
    let mut places: Vec<(PartId, usize)> = points.iter().filter_map(|point| point.place).collect();
    places.sort_unstable();
    ensure(places.iter().all(|(_, rank)| rank < points_per_part), "a part has too many points")?;
    ensure(places.windows(2).all(|pair| pair[0] != pair[1]), "two points have one number")?;
    ensure(
        parts.is_sorted_by_key(|part| !part.is_resumable),
        "the driver's parts do not come first",
    )?;
    let is_start = |&root| {
        parts[layout.first_parts[root]].is_resumable
            && parts[layout.first_parts[root]].params.len() == 1
    };
    ensure(layout.roots.iter().all(is_start), "the driver cannot start a root")?;
    ensure(
        layout.first_parts[layout.roots[0]].index() == 0,
        "a run does not start in the first part",
    )?;
    let is_callable =
        |part: &Part| part.params.len() <= sizes::MOST_ARGUMENTS + usize::from(part.is_resumable);
    ensure(parts.iter().all(is_callable), "a part has too many arguments")?;
    ensure(
        parts.iter().filter_map(|part| part.lane).all(|lane| lane < sizes::LANES),
        "there are too many lanes",
    )?;
    ensure(
        (0..=sizes::MOST_FIXED_ABOVE).contains(&fixed_cells.count),
        "there are too many fixed cells",
    )
}

impl Verifier<'_> {
    fn body(&mut self, body: &Body) -> Verdict {
        body.iter().try_for_each(|tree| self.tree(tree))
    }

    fn tree(&mut self, tree: &Tree) -> Verdict {
        let depth = self.scopes.len();
        match tree {
            Tree::Do(statement) => self.statement(statement)?,
            Tree::Declare { .. } => {}
            Tree::If { condition, .. } => self.condition(condition)?,
            Tree::Match { key, resumed, .. } => {
                self.takes(key, Type::Any)?;
                resumed.iter().try_for_each(|&(point, _)| self.own_rank(point).map(drop))?;
            }
            Tree::Loop { scope, condition, .. } => {
                condition.iter().try_for_each(|condition| self.condition(condition))?;
                self.scopes.push((*scope, true));
            }
            Tree::Block { scope, .. } => self.scopes.push((*scope, false)),
            Tree::States { scope, states } => {
                for &point in states.iter().flat_map(|state| &state.points) {
                    let rank = self.own_rank(point)?;
                    ensure(
                        std::mem::replace(&mut self.last_state, rank) < rank,
                        "the states are out of order",
                    )?;
                }
                self.scopes.push((*scope, true));
            }
            Tree::Break(scope) => ensure(
                self.scopes.iter().any(|(around, _)| around == scope),
                "a break is outside its scope",
            )?,
            Tree::Continue(scope) => {
                ensure(self.scopes.contains(&(*scope, true)), "a continue is outside its loop")?
            }
            Tree::End(end) => self.end(end)?,
        }
        tree.bodies().try_for_each(|body| self.body(body))?;
        self.scopes.truncate(depth);
        Ok(())
    }

    fn own_rank(&self, point: PointId) -> Result<usize, String> {
        let place = self.layout.points[point].place.filter(|&(part, _)| part == self.id);
        place.map(|(_, rank)| rank).ok_or_else(|| format!("{point} is not in this part"))
    }

    /// A state of any part of this function.
    fn is_state(&self, point: PointId) -> Verdict {
        let point = &self.layout.points[point];
        let is_near = point
            .place
            .is_some_and(|(part, _)| self.layout.parts[part].function == self.part.function);
        ensure(
            is_near && matches!(point.role, Role::State(_)),
            "a jump leads to no state of this function",
        )
    }

    fn statement(&self, statement: &Statement) -> Verdict {
        let Statement { action, args, results, kept, .. } = statement;
        kept.iter().try_for_each(|value| match value {
            Expr::Stash(inner) if matches!(action, Action::Stop(..)) => {
                self.takes(inner, Type::Wrapped)
            }
            Expr::Piece(inner, _) if matches!(action, Action::Stop(..)) => {
                self.takes(inner, Type::Double)
            }
            _ => self.takes(value, Type::Any),
        })?;
        let type_of = |result: &Option<_>| result.map(|var| self.part.types.0[var]);
        let gives = |ty: Type| {
            ensure(
                results.iter().filter_map(type_of).all(|own| own == ty),
                "a result has the wrong type",
            )
        };
        match action {
            Action::Assign => {
                ensure(
                    args.len() == results.len(),
                    "an assignment has the wrong number of values",
                )?;
                return args.iter().zip(results).try_for_each(|(arg, result)| {
                    self.takes(arg, type_of(result).unwrap_or(Type::Any))
                });
            }
            Action::Op(op) => {
                ensure(
                    !op.may_pause() && (op.operand_type() == Type::Any || *op == Op::Box),
                    "an operation has no statement of its own",
                )?;
                if let Op::TryGet(attempt) | Op::TrySet(attempt) = op {
                    let is_fixed = |&address: &i64| self.layout.fixed_cells.contains(address);
                    ensure(attempt.spared.iter().all(is_fixed), "a spared cell is not fixed")?;
                }
                gives(op.result_type())?;
                return args.iter().try_for_each(|arg| self.takes(arg, op.operand_type()));
            }
            Action::SetCell(address) => {
                ensure(self.layout.fixed_cells.contains(*address), "a cell is not fixed")?
            }
            Action::Spend(_) | Action::SetFrom(None) => {}
            &Action::Stop(cause, point) => {
                gives(Type::Any).and_then(|()| self.stop(cause, point, statement))?
            }
            Action::Mark(_) => ensure(false, "a mark is left")?,
            Action::Restore(ty) => gives(*ty)?,
            &Action::SetFrom(Some(state)) => {
                self.is_state(state).and_then(|()| self.own_rank(state).map(drop))?
            }
            &Action::LookUp(table) => self.layout.tables[table]
                .states
                .iter()
                .try_for_each(|&state| self.is_state(state))?,
        }
        args.iter().try_for_each(|arg| self.takes(arg, Type::Any))
    }

    fn stop(&self, cause: Cause, id: PointId, statement: &Statement) -> Verdict {
        let (rank, point, saved) =
            (self.own_rank(id)?, &self.layout.points[id], statement.kept.len());
        ensure(
            matches!(cause, Cause::Start(_)) == (rank == 0),
            "only a stop at the start has rank 0",
        )?;
        match cause {
            Cause::Call { callee, .. } => {
                self.call(callee, statement.args.len(), statement.results.len())?;
                if !self.layout.parts[self.layout.first_parts[callee]].is_resumable {
                    return Ok(());
                }
            }
            Cause::Start(fuel) => {
                let arguments = self.part.params.iter().skip(1).copied();
                ensure(
                    fuel > 0 && arguments.eq(statement.kept.iter().map(Expr::var)),
                    "a start does not save its arguments",
                )?;
            }
            // It also saves the results of the call whose point it shares.
            Cause::Breath if point.role != Role::Breath => {
                return ensure(saved >= point.saved, "a breath saves too little");
            }
            Cause::Poll(_)
            | Cause::Breath
            | Cause::ReadChar
            | Cause::ReadNumber
            | Cause::Host(_) => {}
        }
        ensure(self.part.is_resumable && saved == point.saved, "a stop cannot be resumed")
    }

    fn call(&self, callee: crate::ir::FunctionId, arguments: usize, results: usize) -> Verdict {
        let callee = &self.layout.parts[self.layout.first_parts[callee]];
        let fits = callee.params.len() == arguments + usize::from(callee.is_resumable)
            && callee.results == results;
        ensure(fits, "a call does not fit its callee")?;
        ensure(
            self.part.is_resumable || !callee.is_resumable,
            "a callee can pause, and its caller cannot",
        )
    }

    fn end(&self, end: &End) -> Verdict {
        match *end {
            End::Return(ref results) => ensure(
                results.len() == self.part.results,
                "a return has the wrong number of values",
            )?,
            End::TailCall(callee, ref arguments) => {
                self.call(callee, arguments.len(), self.part.results)?
            }
            End::Leave(state, _) => return self.is_state(state),
            End::Halt | End::Fail(..) => {}
        }
        end.operands().iter().try_for_each(|operand| self.takes(operand, Type::Any))
    }

    fn takes(&self, expr: &Expr, wanted: Type) -> Verdict {
        ensure(expr.ty(&self.part.types).can_stand_for(wanted), "a value has the wrong type")?;
        match expr {
            Expr::Value(_) | Expr::Double(_) => Ok(()),
            Expr::Narrow(inner) => self.takes(inner, Type::exact([inner.ty(&self.part.types)])),
            Expr::Wrap(inner) | Expr::Unbox(inner) | Expr::Load { base: inner, .. } => {
                self.takes(inner, Type::Any)
            }
            #[cfg(feature = "port")]
            Expr::Apply(..) => ensure(false, "an expression has effects"),
            Expr::Stash(_) | Expr::Piece(..) => ensure(false, "a value is stashed outside a frame"),
            Expr::Arithmetic(_, mode, operands) => {
                ensure(*mode != Mode::Checked, "an expression can fail")?;
                operands.iter().try_for_each(|operand| self.takes(operand, mode.operand_type()))
            }
            Expr::Select(condition, ways) => {
                self.condition(condition)?;
                let wanted = Type::exact([expr.ty(&self.part.types)]);
                ways.iter().try_for_each(|way| self.takes(way, wanted))
            }
            Expr::Cell(address) => {
                ensure(self.layout.fixed_cells.contains(*address), "a cell is not fixed")
            }
        }
    }

    fn condition(&self, condition: &Condition) -> Verdict {
        match condition {
            Condition::Test { test, operands, .. } => {
                let types = operands.each_ref().map(|operand| operand.ty(&self.part.types));
                operands
                    .iter()
                    .zip(types)
                    .try_for_each(|(operand, own)| self.takes(operand, own))?;
                // Or a strip could have any number of rounds, and its counters could overflow.
                let is_free =
                    test.relation == Relation::HasFuel && operands[0].constant() < Some(1);
                ensure(!is_free, "a round of a fast loop costs no fuel")?;
                ensure(test.takes(types, operands[1].constant()), "the words do not settle a test")
            }
            &Condition::From(_, point) => self.own_rank(point).map(drop),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().try_for_each(|part| self.condition(part))
            }
        }
    }
}
