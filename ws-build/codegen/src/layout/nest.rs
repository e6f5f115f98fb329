//! Builds the tree of a part, in which every body ends in a jump and every join follows a
//! labelled block.
//!
//! Code that follows other code is built by iteration. Only nesting recurses, and the choice of
//! states has bounded that.

use std::collections::HashMap;
use std::mem;

use ws_syntax::syntax::LabelId;

use super::code::{Action, Condition, Expr, Statement};
use super::conditions::taking;
use super::graph::{Exit, NodeId};
use super::states::Forest;
use super::tree::{Arm, Body, ScopeId, State, Tree};
use crate::id::IdVec;
use crate::ir::{Case, Var};

/// The node whose code must come right after what has been built, if any.
type Next = Option<NodeId>;

struct Nester {
    forest: Forest,
    from: Var,
    scopes: IdVec<ScopeId, Option<LabelId>>,
    /// For each header its loop, and for each follower what a jump to it breaks.
    loops: HashMap<NodeId, ScopeId>,
    breaks: HashMap<NodeId, ScopeId>,
    /// For a header, the mark that stands before its loop, with what that restores.
    marks: HashMap<NodeId, Vec<Statement>>,
    /// How the tree that is being built gets to the `match` of the states.
    dispatch: Tree,
}

/// Gives the body, and the label that each of its scopes is named after.
pub fn build(forest: Forest, from: Var) -> (Body, IdVec<ScopeId, Option<LabelId>>) {
    let mut scopes = IdVec::default();
    let [start, run] = [(); 2].map(|()| scopes.push(None));
    let (loops, breaks, marks) = Default::default();
    let mut nester =
        Nester { forest, from, scopes, loops, breaks, marks, dispatch: Tree::Break(start) };
    nester.lift_marks();
    let mut body = nester.forest.entry.map(|entry| nester.body(entry)).unwrap_or_default();
    let dispatches = body.iter().any(|tree| tree.breaks(start));
    if dispatches || !nester.forest.states.is_empty() || body.is_empty() {
        nester.dispatch = Tree::Continue(run);
        let roots = mem::take(&mut nester.forest.states).into_iter();
        let states = roots
            .map(|(point, root)| State { points: vec![point], body: nester.body(root) })
            .collect();
        body = vec![Tree::Block { scope: start, body }, Tree::States { scope: run, states }];
    }
    (body, nester.scopes)
}

impl Nester {
    /// A run that has stopped at the end of a round goes on before the loop, which then has no test
    /// of `from` in it.
    fn lift_marks(&mut self) {
        for (id, node) in self.forest.nodes.enumerated_mut() {
            let mark = node.statements.iter().rposition(|statement| !statement.is_resumption());
            if let (Exit::Jump, &[header], Some(mark)) = (&node.exit, &node.targets[..], mark)
                && header <= id
                && matches!(node.statements[mark].action, Action::Mark(_))
            {
                self.marks.entry(header).or_insert_with(|| node.statements.split_off(mark));
            }
        }
    }

    fn body(&mut self, first: NodeId) -> Body {
        let mut body = Body::new();
        self.complete(Some(first), &mut body);
        body
    }

    fn complete(&mut self, mut next: Next, body: &mut Body) {
        while let Some(id) = next {
            next = if self.forest.places[id].is_loop {
                self.whole_loop(id, body)
            } else {
                self.node(id, body)
            };
        }
    }

    fn new_scope(&mut self, id: NodeId) -> ScopeId {
        self.scopes.push(self.forest.nodes[id].label)
    }

    fn whole_loop(&mut self, header: NodeId, outer: &mut Body) -> Next {
        outer.extend(self.marks.remove(&header).into_iter().flatten().map(Tree::Do));
        let (scope, after) =
            (self.new_scope(header), mem::take(&mut self.forest.places[header].after_loop));
        self.loops.insert(header, scope);
        self.breaks.extend(after.first().map(|&first| (first, scope)));
        let later = after.get(1..).unwrap_or_default();
        self.with_followers(later, outer, |nester, around| {
            let mut body = Body::new();
            let next = nester.node(header, &mut body);
            nester.complete(next, &mut body);
            around.push(Tree::Loop { scope, condition: None, body });
            after.first().copied()
        })
    }

    fn node(&mut self, id: NodeId, body: &mut Body) -> Next {
        body.extend(mem::take(&mut self.forest.nodes[id].statements).into_iter().map(Tree::Do));
        let followers = mem::take(&mut self.forest.places[id].followers);
        self.with_followers(&followers, body, |nester, inner| nester.exit(id, inner))
    }

    /// Puts what `build` makes in a labelled block for each follower, the last one's outermost.
    fn with_followers(
        &mut self,
        followers: &[NodeId],
        outer: &mut Body,
        build: impl FnOnce(&mut Self, &mut Body) -> Next,
    ) -> Next {
        if followers.is_empty() {
            return build(self, outer);
        }
        for &follower in followers {
            let scope = self.new_scope(follower);
            self.breaks.insert(follower, scope);
        }
        let mut body = Body::new();
        let mut next = build(self, &mut body);
        for &follower in followers {
            self.complete(next, &mut body);
            (body, next) =
                (vec![Tree::Block { scope: self.breaks[&follower], body }], Some(follower));
        }
        outer.append(&mut body);
        next
    }

    fn exit(&mut self, id: NodeId, body: &mut Body) -> Next {
        let targets = mem::take(&mut self.forest.nodes[id].targets);
        let last = match mem::take(&mut self.forest.nodes[id].exit) {
            Exit::Jump => 0,
            Exit::Branch(condition) => self.branch(id, condition, &targets, body),
            Exit::Switch(key, cases) => self.switch(id, key, &cases, &targets, body),
            Exit::Dispatch(state) => {
                let choice = state.map(|state| {
                    Statement::new(Action::SetFrom(Some(state)), Vec::new(), [self.from])
                });
                body.extend(choice.map(Tree::Do).into_iter().chain([self.dispatch.clone()]));
                return None;
            }
            Exit::End(end) => {
                body.push(Tree::End(end));
                return None;
            }
        };
        self.edge(id, targets[last], body)
    }

    /// Gives the way that comes after the `if`.
    fn branch(
        &mut self,
        id: NodeId,
        condition: Condition,
        targets: &[NodeId],
        body: &mut Body,
    ) -> usize {
        let is_lighter = self.bulk(id, targets[1]) < self.bulk(id, targets[0]);
        let nested = usize::from(is_lighter);
        let then = self.nested(id, targets[nested]);
        body.push(Tree::If { condition: taking(condition, nested), then, otherwise: Body::new() });
        1 - nested
    }

    /// Gives the way that comes after the `match`, whose own arm is empty.
    fn switch(
        &mut self,
        id: NodeId,
        key: Expr,
        cases: &[Case],
        targets: &[NodeId],
        body: &mut Body,
    ) -> usize {
        let mut keys = vec![Vec::new(); targets.len()];
        for (index, case) in cases.iter().enumerate() {
            keys[case.edge]
                .push(case.start..=cases.get(index + 1).map_or(i64::MAX, |next| next.start - 1));
        }
        // A `match` reads best with its widest case last, unless that would nest most of the code.
        let heaviest =
            (0..targets.len()).max_by_key(|&way| self.bulk(id, targets[way])).unwrap_or(0);
        let is_lopsided = 2 * self.bulk(id, targets[heaviest]) > self.forest.places[id].weight;
        let last = if is_lopsided { heaviest } else { cases[cases.len() - 1].edge };
        let rest = Arm { keys: mem::take(&mut keys[last]), body: Body::new() };
        let ways = keys.into_iter().zip(targets).filter(|(keys, _)| !keys.is_empty());
        let arms = ways
            .map(|(keys, &target)| Arm { keys, body: self.nested(id, target) })
            .chain([rest])
            .collect();
        body.push(Tree::Match { key, arms, resumed: Vec::new() });
        last
    }

    /// How much an edge would bring into an `if`. Nesting the lesser keeps the depth logarithmic.
    fn bulk(&self, from: NodeId, target: NodeId) -> usize {
        let place = &self.forest.places[target];
        match (target <= from, place.is_follower) {
            (true, _) => 1,
            (false, true) => 0,
            (false, false) => 1 + place.weight,
        }
    }

    fn nested(&mut self, from: NodeId, target: NodeId) -> Body {
        let mut body = Body::new();
        let next = self.edge(from, target, &mut body);
        self.complete(next, &mut body);
        body
    }

    fn edge(&mut self, from: NodeId, target: NodeId, body: &mut Body) -> Next {
        body.push(match (target <= from, self.forest.places[target].is_follower) {
            (true, _) => Tree::Continue(self.loops[&target]),
            (false, true) => Tree::Break(self.breaks[&target]),
            (false, false) => return Some(target),
        });
        None
    }
}
