//! Runs a layout as the runtime's driver would, with a pause wherever a seed says.
//!
//! A variable has no value until it is assigned. A large integer loses its value at each
//! collection that is not told of it, and every variable at each pause that does not save it.
//! A host may change cells at a pause, so code that keeps a copy of one over it goes wrong.

use std::mem;

use num_bigint::BigInt;

use super::machine::{Ending, MOST_STEPS, Machine, Step, claim, failure, is_within, words_settle};
use super::{Host, Place};
use crate::id::{Id, IdVec};
use crate::ir::{FunctionId, Op, Relation, Site, Type, Value, Var};
use crate::layout::{
    Action, Body, Cause, Condition, End, Expr, Layout, Order, PIECES, Part, PartId, PointId, Role,
    ScopeId, Statement, Tree,
};

/// A return to a saved frame takes about as long as this many instructions.
const RETURN_WORK: u64 = 16;
const PIECE_BITS: usize = 48;

/// Why a body has not run to its end.
enum Jump {
    Break(ScopeId),
    Continue(ScopeId),
    Return(Vec<BigInt>),
    /// The frames so far have been saved.
    Stop,
    Ending(Ending),
}

impl From<Ending> for Jump {
    fn from(ending: Ending) -> Self {
        Self::Ending(ending)
    }
}

type Flow<T = ()> = Result<T, Jump>;

struct Driver<'a, 'b> {
    layout: &'a Layout,
    machine: &'a mut Machine<'b>,
    dice: u64,
    /// A stop that may pause does so once in this many times.
    rarity: u64,
    steps: usize,
    /// How many calls are open on the native stack, and how many may be.
    nested: usize,
    most_nested: usize,
    /// The statements since the last check of fuel, and what had been paid by then.
    unchecked: (u64, u64),
    /// The frames that have stopped, innermost first, and then those that wait, outermost first.
    unwound: Vec<(PointId, Vec<BigInt>)>,
    returns: Vec<PointId>,
    /// The values of the frames that wait, and after them what the innermost has been given.
    waiting: Vec<BigInt>,
    given: Vec<BigInt>,
    /// The point of another part, if the innermost frame has left for one.
    next: Option<usize>,
    /// The next function to start has stopped there before, and has paid.
    is_retrying: bool,
    /// An operation has run since the last breath, and so may have overrun the slice.
    may_be_overrun: bool,
}

struct Frame<'a> {
    part: &'a Part,
    from: usize,
    vars: IdVec<Var, Option<BigInt>>,
    /// The variables that have been given a large integer.
    large: Vec<Var>,
}

pub fn run(
    layout: &Layout,
    root: FunctionId,
    machine: &mut Machine,
    seed: u64,
    host: Host,
) -> Step {
    let (unwound, returns, waiting, given) = Default::default();
    let next = Some(layout.first_parts[root].index() * layout.points_per_part);
    let (rarity, most_nested) = [(1, 12), (2, 12), (5, 12), (u64::MAX, 256)][seed as usize % 4];
    let mut driver = Driver {
        layout,
        machine,
        dice: seed,
        rarity,
        steps: 0,
        nested: 0,
        most_nested,
        unchecked: (0, 0),
        unwound,
        returns,
        waiting,
        given,
        next,
        is_retrying: false,
        may_be_overrun: false,
    };
    while let Some(number) = driver.next.take().or_else(|| driver.pause(host)) {
        driver.waiting.append(&mut driver.given);
        match driver.resume(number) {
            Ok(results) => {
                driver.given = results;
                driver.work(RETURN_WORK, 0);
                driver.check_fuel();
            }
            Err(Jump::Ending(ending)) => return Err(ending),
            Err(_) => {
                for (point, saved) in mem::take(&mut driver.unwound).into_iter().rev() {
                    driver.returns.push(point);
                    driver.waiting.extend(saved);
                }
            }
        }
    }
    claim(driver.waiting.is_empty(), "every saved value is restored")
}

impl Driver<'_, '_> {
    /// Lets the host in, and gives the point to go on at.
    fn pause(&mut self, host: Host) -> Option<usize> {
        let id = self.returns.pop()?;
        let point = &self.layout.points[id];
        let is_past = matches!(point.role, Role::Call(_) | Role::Host(_));
        let next = point.site.instruction as usize + usize::from(is_past);
        let place = Place { next, is_exact: point.role != Role::Breath };
        host(place, &mut self.machine.seen).then(|| self.number(id))
    }

    fn work(&mut self, statements: u64, fuel: u32) {
        let (seen, (unchecked, paid)) = (&mut self.machine.seen, &mut self.unchecked);
        (*unchecked, seen.fuel) = (*unchecked + statements, seen.fuel + u64::from(fuel));
        seen.most_unchecked = seen.most_unchecked.max(*unchecked).max(seen.fuel - *paid);
    }

    /// A check cannot stop the run if nothing has been paid since the last.
    fn check_fuel(&mut self) {
        if self.machine.seen.fuel > self.unchecked.1 {
            self.unchecked = (0, self.machine.seen.fuel);
        }
    }

    fn resume(&mut self, number: usize) -> Flow<Vec<BigInt>> {
        let (id, rank) = (
            PartId::new(number / self.layout.points_per_part),
            number % self.layout.points_per_part,
        );
        let part = self.layout.parts.get(id).filter(|part| part.is_resumable);
        claim(part.is_some(), "a point is in a part that the driver can call")?;
        let count = self.layout.parts[id].params.len() - 1;
        let arguments =
            if rank == 0 { self.take_waiting(count)? } else { vec![BigInt::ZERO; count] };
        self.call(id, if rank == 0 { 0 } else { number }, arguments)
    }

    fn take_waiting(&mut self, count: usize) -> Step<Vec<BigInt>> {
        claim(count <= self.waiting.len(), "what is restored has been saved")?;
        Ok(self.waiting.split_off(self.waiting.len() - count))
    }

    fn call(&mut self, id: PartId, from: usize, arguments: Vec<BigInt>) -> Flow<Vec<BigInt>> {
        let part = &self.layout.parts[id];
        let mut frame = Frame { part, from, vars: part.types.0.table(None), large: Vec::new() };
        frame.assign(&part.params[usize::from(part.is_resumable)..], arguments)?;
        self.nested += 1;
        let outcome = self.body(&part.body, &mut frame);
        self.nested -= 1;
        match outcome {
            Err(Jump::Return(results)) => Ok(results),
            Err(stop @ (Jump::Stop | Jump::Ending(_))) => Err(stop),
            _ => Err(Ending::Unsound("control leaves a part by no way out".to_owned()).into()),
        }
    }

    fn body(&mut self, body: &Body, frame: &mut Frame) -> Flow {
        self.steps += 1 + body.len();
        claim(self.steps <= 8 * MOST_STEPS, "the run ends")?;
        body.iter().try_for_each(|tree| self.tree(tree, frame))
    }

    fn tree(&mut self, tree: &Tree, frame: &mut Frame) -> Flow {
        match tree {
            Tree::Do(statement) => self.statement(statement, frame),
            // A zero only satisfies rustc, so nothing may read it.
            Tree::Declare { vars, .. } => {
                vars.iter().for_each(|&var| frame.vars[var] = None);
                Ok(())
            }
            Tree::If { condition, then, otherwise } => {
                let way = if self.condition(condition, frame)? { then } else { otherwise };
                self.body(way, frame)
            }
            Tree::Match { key, arms, resumed } => {
                let key =
                    match resumed.iter().rfind(|&&(point, _)| self.number(point) <= frame.from) {
                        Some(&(_, key)) => key,
                        None => saturated(&self.value(key, frame)?),
                    };
                let found = arms.iter().find(|arm| arm.keys.iter().any(|keys| keys.contains(&key)));
                found.or(arms.last()).map_or(Ok(()), |arm| self.body(&arm.body, frame))
            }
            Tree::Loop { scope, condition, body } => {
                while condition
                    .as_ref()
                    .map_or(Ok(true), |condition| self.condition(condition, frame))?
                {
                    if !goes_on(self.body(body, frame), *scope)? {
                        break;
                    }
                }
                Ok(())
            }
            Tree::Block { scope, body } => goes_on(self.body(body, frame), *scope).map(drop),
            Tree::States { scope, states } => loop {
                let has_point = |points: &[PointId]| {
                    points.iter().any(|&point| self.number(point) == frame.from)
                };
                let Some(state) = states.iter().find(|state| has_point(&state.points)) else {
                    self.steps += 1;
                    claim(self.steps <= 8 * MOST_STEPS, "the run ends")?;
                    self.next = Some(frame.from);
                    return Err(Jump::Stop);
                };
                goes_on(self.body(&state.body, frame), *scope)?;
            },
            Tree::Break(scope) => Err(Jump::Break(*scope)),
            Tree::Continue(scope) => Err(Jump::Continue(*scope)),
            Tree::End(end) => Err(self.end(end, frame)?),
        }
    }

    fn end(&mut self, end: &End, frame: &Frame) -> Flow<Jump> {
        let operands = self.values(end.operands(), frame)?;
        Ok(match *end {
            End::Return(_) => Jump::Return(operands),
            End::TailCall(callee, _) => {
                Jump::Return(self.call(self.layout.first_parts[callee], 0, operands)?)
            }
            End::Halt => Ending::Finished.into(),
            End::Fail(kind, site) => failure(&format!("{kind:?}"), site).into(),
            End::Leave(state, _) => {
                (self.next, self.given) = (Some(self.number(state)), operands);
                Jump::Stop
            }
        })
    }

    fn statement(&mut self, statement: &Statement, frame: &mut Frame) -> Flow {
        let mut args = self.values(&statement.args, frame)?;
        self.work(1, 0);
        let results = match statement.action {
            Action::Assign => args,
            Action::Op(ref op) => {
                if op.effects().may_collect {
                    self.may_be_overrun = true;
                    frame.collect(&statement.kept);
                }
                self.machine.execute(op, args, statement.results.len(), statement.site)?
            }
            Action::SetCell(address) => {
                args.insert(0, address.into());
                self.machine.execute(&Op::Set { offset: 0 }, args, 0, statement.site)?
            }
            Action::Spend(units) => {
                self.work(0, units);
                Vec::new()
            }
            Action::Stop(cause, point) => self.stop(cause, point, args, statement, frame)?,
            Action::Restore(Type::Double) => {
                let pieces = self.take_waiting(PIECES * statement.results.len())?;
                let joined = |all: BigInt, piece: &BigInt| (all << PIECE_BITS) + piece;
                pieces.chunks(PIECES).map(|own| own.iter().rfold(BigInt::ZERO, joined)).collect()
            }
            Action::Restore(_) => self.take_waiting(statement.results.len())?,
            Action::SetFrom(point) => {
                frame.from = point.map_or(0, |point| self.number(point));
                Vec::new()
            }
            Action::LookUp(table) => {
                let table = &self.layout.tables[table];
                let index = saturated(&args[0])
                    .saturating_sub(table.first)
                    .clamp(0, table.states.len() as i64 - 1);
                frame.from = self.number(table.states[index as usize]);
                Vec::new()
            }
            Action::Mark(_) => return Ok(claim(false, "no mark is left")?),
        };
        Ok(frame.assign(&statement.results, results)?)
    }

    fn stop(
        &mut self,
        cause: Cause,
        point: PointId,
        args: Vec<BigInt>,
        statement: &Statement,
        frame: &mut Frame,
    ) -> Flow<Vec<BigInt>> {
        let (saved, pauses) = (self.values(&statement.kept, frame)?, self.roll());
        let is_retry = matches!(cause, Cause::Start(_)) && mem::take(&mut self.is_retrying);
        if let (Cause::Start(units) | Cause::Poll(units), false) = (cause, is_retry) {
            self.work(0, units);
            self.check_fuel();
        }
        match cause {
            Cause::Start(_) if !is_retry && (pauses || self.nested > self.most_nested) => {
                self.is_retrying = true
            }
            Cause::Poll(_) if pauses => {}
            Cause::Breath if pauses && self.may_be_overrun => self.may_be_overrun = false,
            Cause::Start(_) | Cause::Poll(_) | Cause::Breath => return Ok(Vec::new()),
            Cause::ReadChar | Cause::ReadNumber => {
                let op = if cause == Cause::ReadChar { Op::ReadChar } else { Op::ReadNumber };
                let read = self.machine.execute(&op, args, 1, self.layout.points[point].site)?;
                if !pauses {
                    return Ok(read);
                }
                self.given = read;
            }
            Cause::Host(import) => {
                let op = Op::CallHost { import, arguments: args.len() };
                self.given =
                    self.machine.execute(&op, args, statement.results.len(), statement.site)?;
            }
            Cause::Call { callee, holds } => {
                frame.collect(if holds { &statement.kept } else { &[] });
                match self.call(self.layout.first_parts[callee], 0, args) {
                    Err(Jump::Stop) => {}
                    other => return other,
                }
            }
        }
        self.unwound.push((point, saved));
        Err(Jump::Stop)
    }

    fn roll(&mut self) -> bool {
        self.dice = self
            .dice
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.dice >> 33) % self.rarity == self.rarity - 1
    }

    fn number(&self, point: PointId) -> usize {
        self.layout.number(point, self.layout.points_per_part)
    }

    fn values(&mut self, exprs: &[Expr], frame: &Frame) -> Step<Vec<BigInt>> {
        exprs.iter().map(|expr| self.value(expr, frame)).collect()
    }

    fn value(&mut self, expr: &Expr, frame: &Frame) -> Step<BigInt> {
        let (op, args) = match *expr {
            Expr::Value(Value::Var(var)) => {
                return frame.vars[var]
                    .clone()
                    .ok_or_else(|| Ending::Unsound(format!("{var} has no value")));
            }
            Expr::Value(Value::Small(value)) => return Ok(value.into()),
            Expr::Value(Value::Large(index)) => {
                return Ok(self.layout.context.constants.large(index).clone());
            }
            Expr::Stash(ref inner) => return self.value(inner, frame),
            Expr::Piece(ref inner, index) => {
                let rest = self.value(inner, frame)? >> (PIECE_BITS * index);
                return Ok(if index + 1 < PIECES {
                    rest & BigInt::from((1_u64 << PIECE_BITS) - 1)
                } else {
                    rest
                });
            }
            Expr::Double(value) => return Ok(value.into()),
            Expr::Unbox(ref inner) => (Op::Unbox, vec![self.value(inner, frame)?]),
            Expr::Select(ref condition, ref ways) => {
                let taken = usize::from(!self.condition(condition, frame)?);
                return Ok(self.values(&ways[..], frame)?.swap_remove(taken));
            }
            Expr::Wrap(ref inner) => (Op::Wrap, vec![self.value(inner, frame)?]),
            Expr::Narrow(ref inner) => (Op::Narrow, vec![self.value(inner, frame)?]),
            Expr::Arithmetic(operator, mode, ref operands) => {
                (Op::Arithmetic(operator, mode), self.values(&operands[..], frame)?)
            }
            #[cfg(feature = "port")]
            Expr::Apply(ref op, ref args) => (op.clone(), self.values(args, frame)?),
            Expr::Cell(address) => (Op::Get { offset: 0 }, vec![address.into()]),
            Expr::Load { ref base, offset, .. } => {
                (Op::Get { offset }, vec![self.value(base, frame)?])
            }
        };
        Ok(self.machine.execute(&op, args, 1, Site::default())?.swap_remove(0))
    }

    fn condition(&mut self, condition: &Condition, frame: &Frame) -> Step<bool> {
        let (parts, settling) = match *condition {
            Condition::Test { test, ref operands, holds: wanted, .. } => {
                let values = self.values(operands, frame)?;
                if operands.iter().all(|operand| operand.ty(&frame.part.types) != Type::Double) {
                    words_settle(test, &values)?;
                }
                if test.relation == Relation::HasFuel {
                    self.check_fuel();
                }
                return Ok(self.machine.holds(test, &values)? == wanted);
            }
            Condition::From(order, point) => {
                let found = frame.from.cmp(&self.number(point));
                return Ok(match order {
                    Order::Before => found.is_lt(),
                    Order::NotBefore => found.is_ge(),
                    Order::NotAfter => found.is_le(),
                    Order::After => found.is_gt(),
                    Order::At => found.is_eq(),
                    Order::NotAt => found.is_ne(),
                });
            }
            Condition::All(ref parts) => (parts, false),
            Condition::Any(ref parts) => (parts, true),
        };
        for part in parts {
            if self.condition(part, frame)? == settling {
                return Ok(settling);
            }
        }
        Ok(!settling)
    }
}

impl Frame<'_> {
    fn assign(&mut self, results: &[Option<Var>], values: Vec<BigInt>) -> Step {
        for (var, value) in
            results.iter().zip(values).filter_map(|(&var, value)| Some((var?, value)))
        {
            if !is_within(&value, 62) && self.part.types.0[var] != Type::Double {
                claim(self.part.types.0[var] == Type::Any, "a variable holds a value of its type")?;
                self.large.extend((!self.large.contains(&var)).then_some(var));
            }
            self.vars[var] = Some(value);
        }
        Ok(())
    }

    fn collect(&mut self, kept: &[Expr]) {
        for &var in self.large.iter().filter(|&&var| !kept.contains(&var.into())) {
            self.vars[var].take_if(|value| !is_within(value, 62));
        }
    }
}

/// Says whether the loop of this scope goes on after a round that ended so.
fn goes_on(round: Flow, scope: ScopeId) -> Flow<bool> {
    match round {
        Err(Jump::Break(left)) if left == scope => Ok(false),
        Err(Jump::Continue(repeated)) if repeated == scope => Ok(true),
        other => other.map(|()| true),
    }
}

fn saturated(key: &BigInt) -> i64 {
    key.try_into().unwrap_or(if *key < BigInt::ZERO { i64::MIN } else { i64::MAX })
}
