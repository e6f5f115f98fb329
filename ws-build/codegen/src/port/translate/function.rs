//! One function: its signature and its comments.

use std::collections::BTreeSet;

use super::states::States;
use super::{Translator, literals, variables};
use crate::id::IdVec;
use crate::ir::{FunctionId, Var};
use crate::layout::ScopeId;
use crate::port::footprint::{Footprint, Resources};
use crate::port::rust::{self, Expr, Printer, Stmt, conditions, polish};
use crate::port::structure::Structured;

/// Clippy takes more parameters than this for too many.
const MOST_PARAMS: usize = 7;
/// More results than this are an array.
const MOST_IN_A_TUPLE: usize = 4;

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

    pub(super) fn finish(&mut self, body: &mut rust::Block) {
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

impl Writer<'_, '_> {
    pub fn pattern(&self, var: Option<Var>) -> String {
        match var {
            Some(var) if self.function.tree.is_mutable[var] => format!("mut {}", self.vars[var]),
            Some(var) => self.vars[var].clone(),
            None => "_".to_owned(),
        }
    }

    pub fn lent_args(&self, footprint: Footprint) -> Vec<Expr> {
        self.shared.loans(footprint).into_iter().map(|((name, _), _)| Expr::atom(name)).collect()
    }
}
