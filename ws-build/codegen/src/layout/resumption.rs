//! Replaces the marks with tests of `from`, so that a call can go on at any point.
//!
//! Points are ranked in the order of the text. So code is to run if `from` is before the next
//! point, and it is skipped on the way to a later one. Nothing changes `from` once it has been
//! reached, but for the end of a round of a loop, where the order starts again.

use std::mem;

use super::code::{Action, Cause, Condition, Order, Statement};
use super::tree::{Body, PointId, ScopeId, Tree, falls_through};
use crate::ir::Var;

/// The first and the last point in some code, if it has any.
type Span = Option<(PointId, PointId)>;

struct Resumer {
    from: Var,
    /// The points so far, in the order of the text.
    ranked: Vec<PointId>,
    /// Inside a loop: what its breaths restore. That is done before the loop, where it does not
    /// keep LLVM from seeing which variables stay the same in every round.
    hoisted: Option<Vec<(PointId, Body)>>,
}

/// Gives the points at which the body can go on, by rank.
pub fn add(body: &mut Body, from: Var) -> Vec<PointId> {
    let mut resumer = Resumer { from, ranked: Vec::new(), hoisted: None };
    resumer.body(body);
    resumer.ranked
}

impl Resumer {
    fn span_since(&self, count: usize) -> Span {
        Some((*self.ranked.get(count)?, *self.ranked.last()?))
    }

    /// Control comes here with `from` at a point of the body, or before them all.
    fn body(&mut self, body: &mut Body) -> Span {
        let count = self.ranked.len();
        let (spans, hoisted): (Vec<Span>, Vec<Body>) =
            body.iter_mut().map(|tree| self.hoisting(tree)).unzip();
        let (_, last) = self.span_since(count)?;
        let mut trees = mem::take(body).into_iter().zip(spans).zip(hoisted).peekable();
        let mut stretch = Body::new();
        while let Some(((tree, span), hoisted)) = trees.next() {
            let Some((first, _)) = span else {
                stretch.push(tree);
                continue;
            };
            let skipped = mem::take(&mut stretch);
            if !matches!(tree, Tree::Do(_)) {
                body.extend(row(skipped, first, hoisted));
                stretch.push(tree);
                continue;
            }
            let mut restores = Body::new();
            while let Some(((next, _), _)) = trees.next_if(|((next, _), _)| is_resumption(next)) {
                restores.push(next);
            }
            if let Some(hoisted) = self.hoisted.as_mut().filter(|_| ends_in_breath(&skipped)) {
                hoisted.push((first, mem::take(&mut restores)));
            }
            let needs_test = skipped.is_empty() || first != last;
            let otherwise = if needs_test { ladder(vec![(first, restores)]) } else { restores };
            body.extend(row(skipped, first, otherwise));
        }
        body.append(&mut stretch);
        self.span_since(count)
    }

    /// Also gives the code that must stand before the tree.
    fn hoisting(&mut self, tree: &mut Tree) -> (Span, Body) {
        if !matches!(tree, Tree::Loop { .. }) {
            return (self.tree(tree), Body::new());
        }
        let outer = self.hoisted.replace(Vec::new());
        let span = self.tree(tree);
        (span, ladder(mem::replace(&mut self.hoisted, outer).unwrap_or_default()))
    }

    fn tree(&mut self, tree: &mut Tree) -> Span {
        let count = self.ranked.len();
        match tree {
            Tree::Do(Statement { action: Action::Mark(point), .. }) => self.ranked.push(*point),
            Tree::If { condition, then, otherwise } => {
                let own = mem::replace(condition, Condition::All(Vec::new()));
                *condition = match (self.body(then), self.body(otherwise)) {
                    (None, None) => own,
                    (Some((first, _)), None) => Condition::From(Order::NotBefore, first).or(own),
                    (None, Some((first, _))) => Condition::From(Order::Before, first).and(own),
                    (Some((first, last)), Some(_)) => Condition::From(Order::NotAfter, last)
                        .and(Condition::From(Order::NotBefore, first).or(own)),
                };
            }
            Tree::Match { arms, resumed, .. } => {
                for arm in arms {
                    let keys = &arm.keys[0];
                    let key = if *keys.start() == i64::MIN { *keys.end() } else { *keys.start() };
                    resumed.extend(self.body(&mut arm.body).map(|(first, _)| (first, key)));
                }
            }
            Tree::Loop { condition, body, .. } => {
                if let Some((first, _)) = self.body(body) {
                    *condition = condition
                        .take()
                        .map(|own| Condition::From(Order::NotBefore, first).or(own));
                    if self.is_read_in(tree) {
                        self.restart_each_round(tree);
                    }
                }
            }
            Tree::States { states, .. } => {
                for state in states {
                    self.ranked.extend(&state.points);
                    let inner = self.ranked.len();
                    self.body(&mut state.body);
                    state.points.extend(&self.ranked[inner..]);
                }
            }
            Tree::Block { body, .. } => _ = self.body(body),
            _ => {}
        }
        self.span_since(count)
    }

    fn is_read_in(&self, tree: &Tree) -> bool {
        tree.any(&mut |inner| {
            let mut is_read = false;
            inner.for_each_read(self.from, &mut |var| is_read |= var == self.from);
            is_read
        })
    }

    fn restart_each_round(&self, tree: &mut Tree) {
        if let Tree::Loop { scope, body, .. } = tree {
            self.restart_before_continues(body, *scope);
            body.extend(falls_through(body).then(|| self.restart()));
        }
    }

    fn restart(&self) -> Tree {
        Tree::Do(Statement::new(Action::SetFrom(None), Vec::new(), [self.from]))
    }

    fn restart_before_continues(&self, body: &mut Body, scope: ScopeId) {
        body.iter_mut()
            .flat_map(Tree::bodies_mut)
            .for_each(|inner| self.restart_before_continues(inner, scope));
        if matches!(body.last(), Some(&Tree::Continue(repeated)) if repeated == scope) {
            body.insert(body.len() - 1, self.restart());
        }
    }
}

fn is_resumption(tree: &Tree) -> bool {
    matches!(tree, Tree::Do(statement) if statement.is_resumption())
}

fn ends_in_breath(body: &Body) -> bool {
    matches!(body.last(), Some(Tree::Do(Statement { action: Action::Stop(Cause::Breath, _), .. })))
}

/// Runs `skipped` if `from` is before the point. `otherwise` has its own test, or needs none.
fn row(skipped: Body, point: PointId, otherwise: Body) -> Body {
    if skipped.is_empty() {
        return otherwise;
    }
    vec![Tree::If { condition: Condition::From(Order::Before, point), then: skipped, otherwise }]
}

/// Runs the code of the point that `from` is at, if any.
fn ladder(rungs: Vec<(PointId, Body)>) -> Body {
    let rungs = rungs.into_iter().rev().filter(|(_, then)| !then.is_empty());
    rungs.fold(Body::new(), |otherwise, (point, then)| {
        vec![Tree::If { condition: Condition::From(Order::At, point), then, otherwise }]
    })
}
