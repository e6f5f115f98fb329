//! The flow within a function: `if`, `match`, `loop`, `while`, `break` and `continue`.

use std::ops::RangeInclusive;

use ws_syntax::text::listed;

use super::function::Writer;
use super::statement::is_checked_pop;
use crate::ir::{Op, Type, Var};
use crate::layout::{Action, Arm, Body, Condition, End, Expr, PointId, ScopeId, State, Tree};

impl Writer<'_, '_> {
    /// Its last value stands without `return`.
    pub fn whole_body(&mut self) {
        match &self.part.body[..] {
            [before @ .., Tree::Do(last), Tree::End(End::Return(results))]
                if last.declares
                    && matches!(last.action, Action::Op(Op::Arithmetic(..)))
                    && results.iter().map(Expr::var).eq(last.results.iter().copied()) =>
            {
                self.trees(before);
                let result = self.action(last);
                self.text.line(result.trim_end_matches('?'));
            }
            [before @ .., Tree::End(end)] => {
                self.trees(before);
                let result = self.end(end);
                self.text.line(result);
            }
            all => self.trees(all),
        }
    }

    fn trees(&mut self, trees: &[Tree]) {
        let mut trees = trees.iter().peekable();
        while let Some(tree) = trees.next() {
            match (tree, trees.peek()) {
                (Tree::Do(check), Some(Tree::Do(pop))) if is_checked_pop(check, pop) => {
                    self.checked_pop(check, pop);
                    trees.next();
                }
                _ => self.tree(tree),
            }
        }
    }

    /// The short names that it declares are free again after it.
    fn body(&mut self, body: &Body) {
        let short_names = self.short_names;
        self.trees(body);
        self.short_names = short_names;
    }

    fn braced(&mut self, heading: String, body: &Body) {
        self.text.open(heading + " {");
        self.body(body);
        self.text.close("}");
    }

    fn tree(&mut self, tree: &Tree) {
        match tree {
            Tree::Do(statement) => self.statement(statement),
            Tree::Declare { vars, is_zeroed } => self.declaration(vars, *is_zeroed),
            Tree::If { condition, then, otherwise } => self.choice(condition, then, otherwise),
            Tree::Match { key, arms, resumed } => self.switch(key, arms, resumed),
            Tree::Loop { scope, condition, body } => {
                let test = condition
                    .as_ref()
                    .map(|condition| format!("while {}", self.condition(condition)));
                let heading = self.labelled(*scope, test.as_deref().unwrap_or("loop"));
                if tree.is_fast_loop() {
                    self.text.verbatim("// The usual rounds. Any other leaves this loop.");
                }
                if self.part.borrowers.contains(scope) {
                    self.text.open("{");
                    self.text.line("let m = &mut m.lend();");
                    self.braced(heading, body);
                    self.text.close("}");
                } else {
                    self.braced(heading, body);
                }
            }
            Tree::Block { scope, body } => {
                self.braced(self.labelled(*scope, "").trim_end().to_owned(), body)
            }
            Tree::States { scope, states } => self.states(*scope, states),
            Tree::Break(_) | Tree::Continue(_) | Tree::End(_) => {
                let jump = self.jump(tree);
                self.text.line(jump + ";");
            }
        }
    }

    fn labelled(&self, scope: ScopeId, heading: &str) -> String {
        self.labels
            .get(&scope)
            .map_or_else(|| heading.to_owned(), |label| format!("'{label}: {heading}"))
    }

    fn jump(&mut self, tree: &Tree) -> String {
        let (keyword, scope) = match tree {
            Tree::Break(scope) => ("break", scope),
            Tree::Continue(scope) => ("continue", scope),
            Tree::End(end) => return format!("return {}", self.end(end)),
            _ => unreachable!("only a jump is written as one"),
        };
        self.labels
            .get(scope)
            .map_or_else(|| keyword.to_owned(), |label| format!("{keyword} '{label}"))
    }

    fn declaration(&mut self, vars: &[Var], is_zeroed: bool) {
        let patterns = self.declare_all(vars.iter().copied().map(Some));
        let zero = match self.part.types.0[vars[0]] {
            _ if vars[0] == self.part.from => "START",
            Type::Small => "Small::ZERO",
            Type::Wrapped => "Wrapped::ZERO",
            Type::Any => "Word::ZERO",
            Type::Double => "Double::ZERO",
        };
        self.text.line(match (is_zeroed, vars.len()) {
            (false, 1) => format!("let {patterns};"),
            (false, _) => format!("let ({patterns});"),
            (true, 1) => format!("let {patterns} = {zero};"),
            (true, count) => format!("let [{patterns}] = [{zero}; {count}];"),
        });
    }

    fn choice(&mut self, condition: &Condition, then: &Body, mut otherwise: &Body) {
        let heading = format!("if {} {{", self.condition(condition));
        self.text.open(heading);
        self.body(then);
        while let [Tree::If { condition, then, otherwise: further }] = &otherwise[..] {
            let heading = format!("}} else if {} {{", self.condition(condition));
            self.text.reopen(heading);
            self.body(then);
            otherwise = further;
        }
        if !otherwise.is_empty() {
            self.text.reopen("} else {");
            self.body(otherwise);
        }
        self.text.close("}");
    }

    fn switch(&mut self, key: &Expr, arms: &[Arm], resumed: &[(PointId, i64)]) {
        let mut key = format!("{}.key()", self.receiver(key));
        if !resumed.is_empty() {
            let keys = listed(
                resumed.iter().map(|&(point, key)| format!("({}, {key})", self.point(point))),
            );
            key = format!("key_from({}, {key}, &[{keys}])", self.variables[self.part.from]);
        }
        self.text.open(format!("match {key} {{"));
        for (index, Arm { keys, body }) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len();
            let patterns: Vec<String> =
                if is_last { vec!["_".to_owned()] } else { keys.iter().map(pattern).collect() };
            self.arm(patterns.join(" | "), body);
        }
        self.text.close("}");
    }

    fn states(&mut self, scope: ScopeId, states: &[State]) {
        let pc = self.variables[self.part.from].clone();
        self.text.open(self.labelled(scope, "loop {"));
        self.text.open(format!("match {pc} {{"));
        for State { points, body } in states {
            let patterns: Vec<String> = points.iter().map(|&point| self.point(point)).collect();
            self.arm(patterns.join(" | "), body);
        }
        self.text.line(format!("_ => return Err(m.leave({pc}, &[])),"));
        self.text.close("}");
        self.text.close("}");
    }

    fn arm(&mut self, pattern: String, body: &Body) {
        let only = match &body[..] {
            [] => return self.text.line(pattern + " => {}"),
            [jump @ (Tree::Break(_) | Tree::Continue(_) | Tree::End(_))] => self.jump(jump),
            [Tree::Do(statement)]
                if statement.action == Action::Assign
                    || matches!(statement.action, Action::SetFrom(_)) =>
            {
                self.sentence(statement)
            }
            _ => return self.braced(pattern + " =>", body),
        };
        self.text.line(format!("{pattern} => {only},"));
    }
}

fn pattern(keys: &RangeInclusive<i64>) -> String {
    match (*keys.start(), *keys.end()) {
        (i64::MIN, last) => format!("..={last}"),
        (first, i64::MAX) => format!("{first}.."),
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first}..={last}"),
    }
}
