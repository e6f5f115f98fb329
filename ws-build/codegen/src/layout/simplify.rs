//! Turns labelled blocks and jumps into `if`, `else` and `while`, wherever Rust can say the same
//! with those.

use std::mem;

use super::code::{Action, Cause};
use super::tree::{Body, ScopeId, Tree, falls_through};

/// Doing without a labelled block may put code this much deeper, or make this many `else if`s.
const MOST_DEEPENING: usize = 3;
const MOST_CHAINED: usize = 32;
/// Or it may copy this many statements in all.
const MOST_COPIED: usize = 16;

pub fn run(body: &mut Body) {
    remove_blocks(body);
    polish(body, None);
}

/// Works from the inside out, so what follows a block still ends in a jump.
fn remove_blocks(body: &mut Body) {
    // What follows the tree that is being looked at, in reverse.
    let mut rest = Body::new();
    while let Some(mut tree) = body.pop() {
        tree.bodies_mut().for_each(remove_blocks);
        match tree {
            Tree::Block { scope, body: inner } if Dissolution::is_possible(&inner, scope) => {
                rest.extend(dissolve(inner, Body::new(), scope).into_iter().rev());
            }
            Tree::Block { scope, body: mut inner } if is_worth_copying(&rest, &inner, scope) => {
                rest.reverse();
                replace_breaks(&mut inner, scope, &rest);
                rest = inner.into_iter().rev().collect();
            }
            other => rest.push(other),
        }
    }
    body.extend(rest.into_iter().rev());
}

fn is_worth_copying(rest: &[Tree], block: &[Tree], scope: ScopeId) -> bool {
    // A mark stands for one place only.
    let is_plain = |tree: &Tree| match tree {
        Tree::Do(statement) => !matches!(statement.action, Action::Mark(_)),
        other => other.bodies().next().is_none() && !matches!(other, Tree::States { .. }),
    };
    if rest.len() > MOST_COPIED / 2 || !rest.iter().all(is_plain) || falls_through(block) {
        return false;
    }
    // A copy could keep such a loop from borrowing the machine.
    let mut is_left_fast = |tree: &Tree| tree.is_fast_loop() && tree.breaks(scope);
    if block.iter().any(|tree| tree.any(&mut is_left_fast)) {
        return false;
    }
    let mut breaks = 0;
    let mut count =
        |tree: &Tree| breaks += usize::from(matches!(tree, &Tree::Break(left) if left == scope));
    block.iter().for_each(|tree| tree.walk(&mut count));
    // A lone jump takes no more room than the `break` that it replaces.
    rest.first().is_some_and(|last| !matches!(last, Tree::Do(_)))
        && breaks * (rest.len() - 1) <= MOST_COPIED
}

fn replace_breaks(body: &mut Body, scope: ScopeId, replacement: &[Tree]) {
    body.iter_mut()
        .flat_map(Tree::bodies_mut)
        .for_each(|inner| replace_breaks(inner, scope, replacement));
    if body.pop_if(|last| matches!(last, &mut Tree::Break(left) if left == scope)).is_some() {
        body.extend_from_slice(replacement);
    }
}

/// A trial of [`dissolve`].
struct Dissolution {
    scope: ScopeId,
    moves: usize,
}

impl Dissolution {
    fn is_possible(body: &[Tree], scope: ScopeId) -> bool {
        Self { scope, moves: 0 }.deepening(body, false).is_some_and(|depth| depth <= MOST_DEEPENING)
    }

    /// How much deeper the end of a body gets, if each `break` in it can become its way to the end.
    /// `has_rest` if more code will be put after it.
    fn deepening(&mut self, body: &[Tree], has_rest: bool) -> Option<usize> {
        let Some(index) = body.iter().position(|tree| tree.breaks(self.scope)) else {
            return Some(0);
        };
        let (tree, after) = (&body[index], &body[index + 1..]);
        let is_followed = has_rest || !after.is_empty();
        match tree {
            Tree::Break(_) => Some(0),
            Tree::Loop { .. } if !is_followed => Some(0),
            Tree::If { .. } | Tree::Match { .. } | Tree::Block { .. } if !is_followed => {
                tree.bodies().try_fold(0, |most, way| Some(most.max(self.deepening(way, false)?)))
            }
            Tree::If { .. } | Tree::Match { .. } => {
                self.moves += 1;
                if self.moves > MOST_CHAINED
                    || tree.bodies().filter(|way| falls_through(way)).count() > 1
                {
                    return None;
                }
                let (mut others, mut open) = (0, 0);
                for way in tree.bodies() {
                    let depth = if falls_through(way) { &mut open } else { &mut others };
                    *depth = (*depth).max(self.deepening(way, falls_through(way))?);
                }
                let is_chained = matches!(after.first(), Some(next @ Tree::If { .. }) if next.breaks(self.scope));
                Some(others.max(open + usize::from(!is_chained) + self.deepening(after, has_rest)?))
            }
            _ => None,
        }
    }
}

/// `body` and then `rest`, without their breaks from `scope`. What follows a choice moves into its
/// one way that goes on.
fn dissolve(mut body: Body, mut rest: Body, scope: ScopeId) -> Body {
    let Some(index) = body.iter().position(|tree| tree.breaks(scope)) else {
        body.extend(if rest.is_empty() { rest } else { dissolve(rest, Body::new(), scope) });
        return body;
    };
    rest.splice(..0, body.split_off(index + 1));
    match &mut body[index] {
        Tree::Break(_) => _ = body.pop(),
        Tree::Loop { scope: own, body: inner, .. } => {
            replace_breaks(inner, scope, &[Tree::Break(*own)])
        }
        choice => {
            for way in choice.bodies_mut() {
                let moved = if falls_through(way) { mem::take(&mut rest) } else { Body::new() };
                *way = dissolve(mem::take(way), moved, scope);
            }
        }
    }
    body
}

/// `repeated` is the loop that goes on if control reaches the end of the body.
fn polish(body: &mut Body, repeated: Option<ScopeId>) {
    body.pop_if(|last| matches!(last, &mut Tree::Continue(scope) if Some(scope) == repeated));
    prefer_else(body, repeated);
    join_payments(body);
    let count = body.len();
    for (index, tree) in body.iter_mut().enumerate() {
        let inner = match *tree {
            Tree::Loop { scope, .. } | Tree::States { scope, .. } => Some(scope),
            _ => repeated.filter(|_| index + 1 == count),
        };
        if let Tree::Block { scope, body } = tree {
            body.pop_if(|last| matches!(last, Tree::Break(left) if left == scope));
        }
        tree.bodies_mut().for_each(|way| polish(way, inner));
        match tree {
            Tree::If { .. } => *tree = tidy_if(mem::replace(tree, Tree::Break(ScopeId::default()))),
            Tree::Loop { scope, condition: condition @ None, body } => {
                if let Some(Tree::If { condition: leaves, then, otherwise }) = body.first()
                    && matches!((&then[..], &otherwise[..]), ([Tree::Break(left)], []) if left == scope)
                {
                    *condition = Some(leaves.clone().negated());
                    body.remove(0);
                }
            }
            _ => {}
        }
    }
}

/// At the end of a round, `if … { …; continue; }` before a few statements is an `if` and an `else`.
fn prefer_else(body: &mut Body, repeated: Option<ScopeId>) {
    const MOST_MOVED: usize = 3;
    let continues = |tree: &Tree| {
        matches!(tree, Tree::If { then, otherwise, .. }
            if otherwise.is_empty() && matches!(then.last(), Some(&Tree::Continue(scope)) if Some(scope) == repeated))
    };
    let Some(index) = body.iter().rposition(continues) else { return };
    if body.len() - index <= MOST_MOVED + 1
        && body[index + 1..].iter().all(|tree| matches!(tree, Tree::Do(_)))
    {
        let moved = body.split_off(index + 1);
        if let Tree::If { otherwise, .. } = &mut body[index] {
            *otherwise = moved;
        }
    }
}

/// A copy of a poll can pay for the way that leads to it.
fn join_payments(body: &mut Body) {
    body.dedup_by(|next, earlier| {
        let (Tree::Do(spend), Tree::Do(poll)) = (earlier, next) else { return false };
        let (Action::Spend(more), Action::Stop(Cause::Poll(fuel), _)) =
            (&spend.action, &mut poll.action)
        else {
            return false;
        };
        *fuel += more;
        mem::swap(spend, poll);
        true
    });
}

fn tidy_if(tree: Tree) -> Tree {
    let Tree::If { mut condition, mut then, mut otherwise } = tree else { return tree };
    if then.is_empty() {
        (condition, then, otherwise) = (condition.negated(), otherwise, then);
    }
    let is_bare_if =
        |tree: &mut Tree| matches!(tree, Tree::If { otherwise, .. } if otherwise.is_empty());
    if otherwise.is_empty()
        && then.len() == 1
        && let Some(Tree::If { condition: second, then: inner, .. }) = then.pop_if(is_bare_if)
    {
        (condition, then) = (condition.and(second), inner);
    }
    Tree::If { condition, then, otherwise }
}
