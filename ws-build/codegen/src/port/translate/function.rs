//! One function: its signature, its comments, and the enum of its states.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Translator, literals, names, variables};
use crate::id::IdVec;
use crate::ir::{FunctionId, Var};
use crate::layout::{PointId, ScopeId, State, Tree};
use crate::port::footprint::{Footprint, Resources};
use crate::port::rust::{self, Arm, Expr, Printer, Stmt, conditions, polish};
use crate::port::structure::Structured;

/// Clippy takes more parameters than this for too many.
const MOST_PARAMS: usize = 7;
/// More results than this are an array.
const MOST_IN_A_TUPLE: usize = 4;

/// The state after the last, where each is a function of its own.
const FINISHED: &str = "Finished";

/// Translates a body, last statement first, so that it knows which variables are still needed.
pub(super) struct Writer<'a, 'b> {
    pub shared: &'a mut Translator<'b>,
    pub id: FunctionId,
    pub function: &'a Structured,
    pub vars: IdVec<Var, String>,
    /// The variables that may be read after the place that has been reached.
    pub live: BTreeSet<Var>,
    /// Those that the current statement reads for the last time, and only once.
    pub movable: BTreeSet<Var>,
    /// The loops and blocks around that place, outermost first.
    pub scopes: Vec<Scope>,
    pub states: States,
}

pub(super) struct Scope {
    pub id: ScopeId,
    pub is_loop: bool,
    /// It has one once a jump needs it.
    pub label: Option<String>,
    /// The labels inside it, which its own must differ from.
    pub inner_labels: Vec<String>,
    /// What is live where a `break` leads, and where a `continue` does.
    pub at_break: BTreeSet<Var>,
    pub at_continue: BTreeSet<Var>,
}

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

/// The results of a function, or a pattern for them.
pub fn together(mut items: Vec<Expr>) -> Option<Expr> {
    match items.len() {
        0 | 1 => items.pop(),
        2..=MOST_IN_A_TUPLE => Some(Expr::Tuple(items)),
        _ => Some(Expr::Array(items)),
    }
}

/// Whether the arguments are one array, after `others` parameters.
pub fn is_bundled(others: usize, arguments: usize) -> bool {
    others + arguments > MOST_PARAMS
}

impl Translator<'_> {
    pub(super) fn result_type(&mut self, results: usize) -> Option<String> {
        self.used.extend((results > 0).then_some("Int"));
        match results {
            0 => None,
            1 => Some("Int".to_owned()),
            2..=MOST_IN_A_TUPLE => Some(format!("({})", vec!["Int"; results].join(", "))),
            _ => Some(format!("[Int; {results}]")),
        }
    }

    pub(super) fn function(&mut self, id: FunctionId, function: Structured, code: &mut Printer) {
        let (draft, footprint) = (self.draft, self.footprints.of_function[id]);
        let own = &draft.module.functions[id];
        let vars = variables::name_all(&function, &self.names.functions);
        let (live, movable, scopes, states) = Default::default();
        let mut writer =
            Writer { shared: self, id, function: &function, vars, live, movable, scopes, states };
        writer.declare_states(code);
        let (mut body, parts) = writer.whole_body();
        writer.shared.finish(&mut body);
        let arguments = function.tree.params.iter().map(|&param| writer.pattern(param)).collect();
        let (arguments, unpacking) = self.arguments(arguments, self.loans(footprint).len());
        body.splice(..0, unpacking);

        let is_public = draft.is_export(id) && !self.names.guards.contains_key(&id);
        let result =
            match (draft.is_predicate[id], draft.returns[id] || id == draft.module.roots[0]) {
                (true, _) => Some("bool".to_owned()),
                (_, false) => Some("!".to_owned()),
                _ => self.result_type(own.results),
            };
        let whole = rust::Function {
            comments: self.comments(id),
            head: format!("{}fn {}", if is_public { "pub " } else { "" }, self.names.functions[id]),
            params: [self.lent_params(footprint), arguments].concat(),
            result,
            body,
        };
        for function in self.guard(id).iter().chain([&whole]).chain(&parts) {
            code.function(function);
            code.line("");
        }
    }

    fn finish(&mut self, body: &mut rust::Block) {
        polish::tail(body);
        self.used.extend(conditions::finish(body).then_some("contains"));
        self.used.extend(polish::swaps(body).then_some("int"));
    }

    /// The parameters for these patterns, and the statement that takes an array of them apart.
    fn arguments(&mut self, patterns: Vec<String>, others: usize) -> (Vec<String>, Option<Stmt>) {
        self.used.extend((!patterns.is_empty()).then_some("Int"));
        if !is_bundled(others, patterns.len()) {
            return (patterns.iter().map(|pattern| format!("{pattern}: Int")).collect(), None);
        }
        let unpacking =
            Stmt::Let(format!("[{}]", patterns.join(", ")), Some(Expr::atom("arguments")));
        (vec![format!("arguments: [Int; {}]", patterns.len())], Some(unpacking))
    }

    fn comments(&self, id: FunctionId) -> Vec<String> {
        let Some(remark) = self.remarks.of(self.draft.module.functions[id].label) else {
            return Vec::new();
        };
        // A signature says what a picture does, unless the items are in memory.
        let is_on_stack = self.footprints.of_function[id].touches.meets(Resources::STACK);
        let picture = remark.picture.iter().filter(|&picture| is_on_stack && picture != "--");
        let picture = picture.map(|picture| format!("On the stack: `( {picture} )`."));
        literals::comment(&remark.lines.iter().cloned().chain(picture).collect::<Vec<_>>(), true)
    }

    /// The public face of an export that may end the program.
    fn guard(&mut self, id: FunctionId) -> Option<rust::Function> {
        let head = format!("pub fn {}", self.names.guards.get(&id)?);
        self.used.insert("until_exit");
        let footprint = self.footprints.of_function[id];
        let lent: Vec<_> = self.loans(footprint).into_iter().map(|((name, _), _)| name).collect();
        let call =
            format!("support::until_exit(|| {}({}))", self.names.functions[id], lent.join(", "));
        let (comments, params) = (self.comments(id), self.lent_params(footprint));
        Some(rust::Function {
            comments,
            head,
            params,
            result: None,
            body: vec![Stmt::Do(Expr::Atom(call))],
        })
    }
}

impl<'a> Writer<'a, '_> {
    pub fn pattern(&self, var: Option<Var>) -> String {
        match var {
            Some(var) if self.function.tree.is_mutable[var] => format!("mut {}", self.vars[var]),
            Some(var) => self.vars[var].clone(),
            None => "_".to_owned(),
        }
    }

    /// They are the last thing in a body.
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

    fn declare_states(&mut self, code: &mut Printer) {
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
    fn whole_body(&mut self) -> (rust::Block, Vec<rust::Function>) {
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

    pub fn lent_args(&self, footprint: Footprint) -> Vec<Expr> {
        self.shared.loans(footprint).into_iter().map(|((name, _), _)| Expr::atom(name)).collect()
    }
}
