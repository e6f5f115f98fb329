//! Declares each variable in the innermost body that has all its uses, and finds which must be
//! mutable and which must start as zero.
//!
//! It follows every way through the tree whatever `from` is, as rustc does. So rustc finds no
//! variable unassigned, and nothing to warn of.

use std::collections::HashMap;

use super::code::Statement;
use super::tree::{Body, ScopeId, Tree};
use crate::analysis::Liveness;
use crate::id::IdVec;
use crate::ir::{Types, Var};
use crate::order::Adjacency;

/// Gives whether each variable is mutable. A parameter that is not read loses its variable.
pub fn run(
    body: &mut Body,
    params: &mut [Option<Var>],
    from: Var,
    types: &Types,
) -> IdVec<Var, bool> {
    let mut mentions =
        Mentions { from, clock: 0, spans: types.0.table(None), writes: types.0.table(0) };
    body.iter().for_each(|tree| tree.walk(&mut |tree| mentions.note(tree)));
    params.iter().flatten().for_each(|&param| mentions.writes[param] += 1);

    let is_param = |var: Var| params.contains(&Some(var));
    let at_start = Flow::of(body, from, &types.0.ids().map(is_param).collect()).solve();
    params
        .iter_mut()
        .for_each(|param| *param = param.filter(|var| at_start.to_be_read[0].contains(var)));

    let mut placer = Placer {
        mentions,
        clock: 0,
        needs_flow: types.0.table(false),
        is_declared: types.0.table(false),
    };
    params
        .iter()
        .flatten()
        .for_each(|&param| (placer.is_declared[param], placer.needs_flow[param]) = (true, true));
    placer.body(body);

    let flow = Flow::of(body, from, &placer.needs_flow).solve();
    let mut is_mutable = types.0.table(false);
    params
        .iter()
        .flatten()
        .for_each(|&param| is_mutable[param] = flow.to_be_written[0].contains(&param));
    for &(after, var) in &flow.writes {
        is_mutable[var] |= flow.to_be_written[after].contains(&var);
    }
    let mut is_zeroed = types.0.table(false);
    for &(after, var) in &flow.declarations {
        is_zeroed[var] = flow.to_be_read[after].contains(&var);
        is_mutable[var] |= is_zeroed[var] && flow.to_be_written[after].contains(&var);
    }
    group_declarations(body, &is_zeroed, types);
    is_mutable
}

/// When each variable is first and last mentioned, counting trees in the order of the text.
struct Mentions {
    from: Var,
    clock: usize,
    spans: IdVec<Var, Option<(usize, usize)>>,
    writes: IdVec<Var, usize>,
}

impl Mentions {
    fn note(&mut self, tree: &Tree) {
        let (clock, spans) = (self.clock, &mut self.spans);
        let mut mention = |var: Var| spans[var].get_or_insert((clock, clock)).1 = clock;
        tree.for_each_read(self.from, &mut mention);
        if let Tree::Do(statement) = tree {
            statement.written().for_each(&mut mention);
            statement.written().for_each(|var| self.writes[var] += 1);
        }
        self.clock += 1;
    }
}

struct Placer {
    mentions: Mentions,
    clock: usize,
    is_declared: IdVec<Var, bool>,
    /// All but the variables that are only assigned where they are declared.
    needs_flow: IdVec<Var, bool>,
}

impl Placer {
    fn body(&mut self, body: &mut Body) {
        for mut tree in std::mem::take(body) {
            let own = self.first_mentioned(&tree);
            self.clock += 1;
            own.iter()
                .for_each(|&var| (self.is_declared[var], self.needs_flow[var]) = (true, true));
            match &mut tree {
                Tree::Do(statement) if can_declare(statement, &own) => {
                    statement.declares = true;
                    own.iter()
                        .for_each(|&var| self.needs_flow[var] = self.mentions.writes[var] > 1);
                }
                _ => body.extend(
                    (!own.is_empty()).then_some(Tree::Declare { vars: own, is_zeroed: false }),
                ),
            }
            tree.bodies_mut().for_each(|inner| self.body(inner));
            body.push(tree);
        }
    }

    /// The variables that a tree mentions first, and that none of its bodies has to itself.
    fn first_mentioned(&self, tree: &Tree) -> Vec<Var> {
        let (mut vars, mut clock) = (Vec::new(), self.clock + 1);
        let mut note = |tree: &Tree, last_inside: Option<usize>| {
            let mut mention = |var: Var| {
                let outlives = self.mentions.spans[var]
                    .is_some_and(|(_, last)| last_inside.is_none_or(|end| last > end));
                if !self.is_declared[var] && outlives && !vars.contains(&var) {
                    vars.push(var);
                }
            };
            tree.for_each_read(self.mentions.from, &mut mention);
            if let Tree::Do(statement) = tree {
                statement.written().for_each(mention);
            }
        };
        note(tree, None);
        for body in tree.bodies() {
            body.iter().for_each(|inner| inner.walk(&mut |_| clock += 1));
            body.iter().for_each(|inner| inner.walk(&mut |inner| note(inner, Some(clock - 1))));
        }
        vars
    }
}

/// One statement declares all of its variables or none, and cannot read one that it declares.
fn can_declare(statement: &Statement, new: &[Var]) -> bool {
    let mut reads_new = false;
    statement.for_each_read(&mut |var| reads_new |= new.contains(&var));
    !new.is_empty() && !reads_new && statement.written().all(|var| new.contains(&var))
}

/// Gives each declaration variables of one kind, as one `let` can declare them.
fn group_declarations(body: &mut Body, is_zeroed: &IdVec<Var, bool>, types: &Types) {
    for mut tree in std::mem::take(body) {
        tree.bodies_mut().for_each(|inner| group_declarations(inner, is_zeroed, types));
        let Tree::Declare { mut vars, .. } = tree else {
            body.push(tree);
            continue;
        };
        let kind = |&var: &Var| is_zeroed[var].then(|| types.0[var]);
        vars.sort_by_key(kind);
        let groups = vars.chunk_by(|one, next| kind(one) == kind(next));
        body.extend(
            groups.map(|group| Tree::Declare {
                vars: group.to_vec(),
                is_zeroed: is_zeroed[group[0]],
            }),
        );
    }
}

/// The ways through a tree, as a graph of steps. Step 0 is the start.
struct Flow<'a> {
    from: Var,
    is_wanted: &'a IdVec<Var, bool>,
    predecessors: Adjacency<usize>,
    /// The step that is being added to, unless control cannot be here.
    current: Option<usize>,
    /// For each scope, the step at its top, and the steps that break it.
    tops: HashMap<ScopeId, usize>,
    breaks: HashMap<ScopeId, Vec<usize>>,
    reading: Liveness<usize>,
    /// The same analysis, with an assignment for a use, and a declaration for a definition.
    writing: Liveness<usize>,
    writes: Vec<(usize, Var)>,
    declarations: Vec<(usize, Var)>,
}

struct Solution {
    /// For each step, the variables that may be read before they are assigned.
    to_be_read: IdVec<usize, Vec<Var>>,
    /// Those that may be assigned before they are declared anew.
    to_be_written: IdVec<usize, Vec<Var>>,
    /// Each assignment and each declaration, with the step that comes after it.
    writes: Vec<(usize, Var)>,
    declarations: Vec<(usize, Var)>,
}

impl<'a> Flow<'a> {
    fn of(body: &Body, from: Var, is_wanted: &'a IdVec<Var, bool>) -> Self {
        let [reading, writing] = [(); 2].map(|()| Liveness::new(is_wanted.len()));
        let (tops, breaks, writes, declarations) = Default::default();
        let predecessors = vec![Vec::new()].into();
        let mut flow = Self {
            from,
            is_wanted,
            predecessors,
            current: Some(0),
            tops,
            breaks,
            reading,
            writing,
            writes,
            declarations,
        };
        flow.body(body);
        flow
    }

    fn solve(self) -> Solution {
        let Self { predecessors, reading, writing, writes, declarations, .. } = self;
        Solution {
            to_be_read: reading.live_in(&predecessors),
            to_be_written: writing.live_in(&predecessors),
            writes,
            declarations,
        }
    }

    fn step(&mut self, sources: impl IntoIterator<Item = usize>) -> usize {
        *self.current.insert(self.predecessors.push(sources.into_iter().collect()))
    }

    fn body(&mut self, body: &Body) {
        body.iter().for_each(|tree| self.tree(tree));
    }

    fn tree(&mut self, tree: &Tree) {
        let mut here = self.current.unwrap_or_else(|| self.step([]));
        if let Tree::Loop { scope, .. } | Tree::States { scope, .. } = *tree {
            here = self.step([here]);
            self.tops.insert(scope, here);
        }
        tree.for_each_read(self.from, &mut |var| {
            _ = self.is_wanted[var].then(|| self.reading.note_use(here, var))
        });
        match tree {
            Tree::Do(statement) => self.statement(statement, here),
            Tree::Declare { vars, .. } => {
                vars.iter().for_each(|&var| self.declare(var, here));
                let after = self.step([here]);
                self.declarations.extend(vars.iter().map(|&var| (after, var)));
            }
            Tree::If { .. } | Tree::Match { .. } => {
                let ends = self.ways(tree, here);
                self.step(ends);
            }
            Tree::Loop { scope, .. } | Tree::States { scope, .. } => {
                let ends = self.ways(tree, here);
                self.predecessors[here].extend(ends);
                let is_tested = matches!(tree, Tree::Loop { condition: Some(_), .. });
                self.close(*scope, is_tested.then_some(here));
            }
            Tree::Block { scope, body } => {
                self.body(body);
                self.close(*scope, self.current);
            }
            Tree::Break(scope) => {
                self.breaks.entry(*scope).or_default().extend(self.current.take())
            }
            Tree::Continue(scope) => {
                self.predecessors[self.tops[scope]].extend(self.current.take())
            }
            Tree::End(_) => self.current = None,
        }
    }

    /// Follows each body of a tree from `here`, and gives the steps at their ends.
    fn ways(&mut self, tree: &Tree, here: usize) -> Vec<usize> {
        let follow = |way: &Body| {
            self.step([here]);
            self.body(way);
            self.current.take()
        };
        tree.bodies().filter_map(follow).collect()
    }

    fn close(&mut self, scope: ScopeId, other_way: Option<usize>) {
        let breaks = self.breaks.remove(&scope).unwrap_or_default();
        self.step(breaks.into_iter().chain(other_way));
    }

    fn declare(&mut self, var: Var, here: usize) {
        self.reading.note_definition(here, var);
        self.writing.note_definition(here, var);
    }

    fn statement(&mut self, statement: &Statement, here: usize) {
        let written: Vec<Var> = statement.written().filter(|&var| self.is_wanted[var]).collect();
        for &var in &written {
            if statement.declares {
                self.declare(var, here);
            }
            self.reading.note_definition(here, var);
            self.writing.note_use(here, var);
        }
        if !written.is_empty() {
            let after = self.step([here]);
            self.writes.extend(written.into_iter().map(|var| (after, var)));
        }
    }
}
