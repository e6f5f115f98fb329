//! The states of a function whose flow is not structured: their enum, and in a large one their functions.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::function::Writer;
use super::names;
use crate::ir::Var;
use crate::layout::{PointId, State, Tree};
use crate::port::footprint::Footprint;
use crate::port::rust::{self, Arm, Expr, Printer, Stmt};

/// The state after the last, where each is a function of its own.
const FINISHED: &str = "Finished";

/// The enum of a function whose flow is not structured.
#[derive(Default)]
pub(super) struct States {
    name: String,
    variants: HashMap<PointId, String>,
    /// Each state is a function of its own, which returns the next.
    pub are_functions: bool,
}

impl States {
    pub fn path(&self, state: PointId) -> String {
        format!("{}::{}", self.name, self.variants[&state])
    }

    /// The state after the last.
    pub fn done(&self) -> String {
        format!("{}::{FINISHED}", self.name)
    }
}

impl<'a> Writer<'a, '_> {
    fn all_states(&self) -> &'a [State] {
        let mut found: &[State] = &[];
        for tree in &self.function.tree.body {
            tree.walk(&mut |tree| {
                if let Tree::States { states, .. } = tree {
                    found = states;
                }
            });
        }
        found
    }

    pub fn declare_states(&mut self, code: &mut Printer) {
        let states = self.all_states();
        if states.is_empty() {
            return;
        }
        let own = &self.shared.names.functions[self.id];
        let stem = if own == "run" { String::new() } else { names::camel_case(own) };
        let comment = format!("/// Where `{own}` goes on. Its jumps do not nest.");
        let name = self.shared.names.items.claim(&format!("{stem}State")).replace('_', "");
        let variants = self.variants(states, &name);
        let are_functions = self.function.is_large && self.states_share_nothing();
        let is_ever_done = are_functions && self.shared.draft.returns[self.id];
        code.line(&comment);
        code.nested(&format!("enum {name} {{"), "}", |code| {
            let done = is_ever_done.then_some(FINISHED);
            variants
                .iter()
                .map(String::as_str)
                .chain(done)
                .for_each(|one| code.line(&format!("{one},")));
        });
        code.line("");
        let variants = states.iter().map(|state| state.points[0]).zip(variants).collect();
        self.states = States { name, variants, are_functions };
    }

    /// The labels' names, unless clippy would find those repetitive. Otherwise their numbers.
    fn variants(&self, states: &[State], of_enum: &str) -> Vec<String> {
        let labels = states.iter().map(|state| self.function.tree.states[state.points[0]]);
        let written: Vec<_> =
            labels.clone().map(|label| names::local_label(self.shared.unit, label)).collect();
        let all_share = |word: fn(&str) -> Option<&str>| {
            let mut words = written.iter().map(|name| word(name.as_deref()?));
            let first = words.next().flatten();
            written.len() > 2 && first.is_some() && words.all(|word| word == first)
        };
        let is_repetitive = all_share(|name| name.split(|c: char| !c.is_alphabetic()).next())
            || all_share(|name| name.rsplit('_').next());
        let mut taken = HashSet::from(["Self", FINISHED].map(str::to_owned));
        let variant = |(place, (label, written)): (usize, (_, &Option<String>))| {
            let is_fit = |name: &String| {
                !is_repetitive && !name.contains(of_enum) && name.contains(char::is_lowercase)
            };
            let numbered = || format!("L{}", self.shared.names.number(label).unwrap_or(0));
            let wanted = written.as_deref().map(names::camel_case).filter(is_fit);
            let wanted = wanted.unwrap_or_else(numbered);
            if taken.insert(wanted.clone()) { wanted } else { format!("{wanted}No{place}") }
        };
        labels.zip(&written).enumerate().map(variant).collect()
    }

    /// Whether no value passes from one state to another, or out of the function.
    fn states_share_nothing(&self) -> bool {
        let tree = &self.function.tree;
        let Some((Tree::States { .. }, before)) = tree.body.split_last() else { return false };
        let mut outer: BTreeSet<Var> = tree.params.iter().flatten().copied().collect();
        for tree in before {
            match tree {
                Tree::Declare { vars, .. } => outer.extend(vars),
                Tree::Do(statement) => outer.extend(statement.written()),
                _ => {}
            }
        }
        outer.remove(&tree.state);
        let mut is_shared = false;
        for inner in self.all_states().iter().flat_map(|state| &state.body) {
            inner.walk(&mut |inner| {
                inner.for_each_read(tree.state, &mut |var| is_shared |= outer.contains(&var));
            });
        }
        !is_shared && self.shared.draft.module.functions[self.id].results == 0
    }

    /// The body, and the functions of its states if they have their own.
    pub fn whole_body(&mut self) -> (rust::Block, Vec<rust::Function>) {
        let tree = &self.function.tree;
        if !self.states.are_functions {
            return (self.body(&tree.body), Vec::new());
        }
        let (mut arms, mut parts) = (Vec::new(), Vec::new());
        for state in self.all_states() {
            let (call, part) = self.state_function(state);
            arms.push(Arm {
                patterns: vec![self.states.path(state.points[0])],
                body: vec![Stmt::Yield(call)],
            });
            parts.push(part);
        }
        if self.shared.draft.returns[self.id] {
            arms.push(Arm { patterns: vec![self.states.done()], body: vec![Stmt::Return(None)] });
        }
        self.states.are_functions = false;
        self.live.clear();
        let mut body = self.body(&tree.body[..tree.body.len() - 1]);
        let step = Stmt::Bind("next".to_owned(), Stmt::Match(Expr::atom("state"), arms).into());
        let advance = Stmt::Assign(Expr::atom("state"), "=", Expr::atom("next"));
        body.push(Stmt::Loop { label: None, condition: None, body: vec![step, advance] });
        (body, parts)
    }

    /// Gives a call of it too.
    fn state_function(&mut self, state: &State) -> (Expr, rust::Function) {
        let footprints = self.shared.footprints;
        let footprint = state
            .body
            .iter()
            .fold(Footprint::default(), |all, tree| all | footprints.of_tree(tree));
        let variant = self.states.variants[&state.points[0]].to_ascii_lowercase();
        let wanted =
            format!("{}_at_{variant}", self.shared.names.functions[self.id].trim_end_matches('_'));
        let name = self.shared.names.items.claim(&wanted).to_string();
        self.live.clear();
        let mut body = self.body(&state.body);
        self.shared.finish(&mut body);
        let call = Expr::Call(name.clone(), self.lent_args(footprint));
        let (head, params) = (format!("fn {name}"), self.shared.lent_params(footprint));
        let result = Some(self.states.name.clone());
        (call, rust::Function { comments: Vec::new(), head, params, result, body })
    }
}
