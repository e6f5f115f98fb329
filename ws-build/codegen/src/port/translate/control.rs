//! The flow of a body: choices, loops, jumps and the ways out.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use ws_syntax::rows::character;

use super::function::{Scope, Writer, together};
use super::{literals, names};
use crate::emit::names::is_reserved;
use crate::ir::{Failure, Op, Var};
use crate::layout::{self, Condition, End, ScopeId, State, Tree};
use crate::port::footprint::Resources;
use crate::port::rust::{Arm, Block, Expr, Stmt, conditions, polish};

impl Writer<'_, '_> {
    pub fn body(&mut self, trees: &[Tree]) -> Block {
        // In reverse.
        let mut block = Block::new();
        let mut rest = trees;
        while let Some(last) = rest.last() {
            let prints = self.prints_at_end(rest);
            let (earlier, own) = rest.split_at(rest.len() - prints.max(1));
            let statements = match last {
                _ if prints > 0 => self.print(own),
                Tree::Declare { vars, is_zeroed } => self.declare(vars, *is_zeroed, &mut block),
                _ => self.tree(last),
            };
            block.extend(statements.into_iter().rev());
            rest = earlier;
        }
        block.reverse();
        block
    }

    fn tree(&mut self, tree: &Tree) -> Block {
        match tree {
            Tree::Do(statement) => self.statement(statement),
            Tree::If { condition, then, otherwise } => {
                let [then, otherwise] =
                    <[Block; 2]>::try_from(self.ways([then, otherwise])).unwrap_or_default();
                polish::choice(self.test(condition), then, otherwise)
            }
            Tree::Match { key, arms, .. } => self.selection(key, arms),
            &Tree::Loop { scope, ref condition, ref body } => {
                self.repetition(tree, scope, condition.as_ref(), body)
            }
            &Tree::Block { scope, ref body } => {
                self.enter(scope, None);
                let body = self.body(body);
                match self.scopes.pop().and_then(|scope| scope.label) {
                    Some(label) => vec![Stmt::Labelled(label, body)],
                    None => body,
                }
            }
            &Tree::States { scope, ref states } => self.state_machine(tree, scope, states),
            &Tree::Break(scope) => self.jump("break", scope),
            &Tree::Continue(scope) => self.jump("continue", scope),
            Tree::End(end) => vec![self.end(end)],
            Tree::Declare { .. } => Block::new(),
        }
    }

    /// `later` has the statements that follow, in reverse.
    fn declare(&mut self, vars: &[Var], is_zeroed: bool, later: &mut [Stmt]) -> Block {
        let mut lets = Block::new();
        for &var in vars {
            self.live.remove(&var);
            let pattern = self.pattern(Some(var));
            if is_zeroed {
                let is_answer = self.function.answers.contains(&var);
                let zero = if is_answer { Expr::atom("false") } else { self.int(Expr::atom(0)) };
                lets.push(Stmt::Let(pattern, Some(zero)));
            } else if !polish::bind(&self.vars[var], &pattern, later.iter_mut().rev()) {
                lets.push(Stmt::Let(pattern, None));
            }
        }
        lets
    }

    /// Afterwards, all that any of them needs is live.
    fn ways<'t>(&mut self, ways: impl IntoIterator<Item = &'t layout::Body>) -> Vec<Block> {
        let (after, mut before) = (std::mem::take(&mut self.live), BTreeSet::new());
        let way = |trees: &layout::Body| {
            self.live = after.clone();
            let block = self.body(trees);
            before.append(&mut self.live);
            block
        };
        let blocks = ways.into_iter().map(way).collect();
        self.live = before;
        blocks
    }

    fn selection(&mut self, key: &layout::Expr, arms: &[layout::Arm]) -> Block {
        // The last arm is written `_`. Of two, that is best the one with the lowest keys.
        let mut arms: Vec<&layout::Arm> = arms.iter().collect();
        if arms.len() == 2 && arms[0].keys.iter().any(|keys| *keys.start() == i64::MIN) {
            arms.reverse();
        }
        let bodies = self.ways(arms.iter().map(|arm| &arm.body));
        let cases = &arms[..arms.len().saturating_sub(1)];
        // Among characters, the keys below them all are a guard: `_ if c < 0`.
        let below = |arm: &layout::Arm| match &arm.keys[..] {
            [keys] if *keys.start() == i64::MIN && arms.len() > 2 => Some(keys.end() + 1),
            _ => None,
        };
        let is_shown = |&end: &i64| end == 0 || character(end).is_some();
        let mut all_keys =
            cases.iter().filter(|arm| below(arm).is_none()).flat_map(|arm| &arm.keys);
        let character_key = key.var().filter(|&var| {
            self.function.hints.is_character(var)
                && all_keys.all(|keys| is_shown(keys.start()) && is_shown(keys.end()))
        });
        let is_character = character_key.is_some();
        let literal = |key: i64| match u8::try_from(key) {
            Ok(code) if is_character => format!("{:?}", char::from(code)),
            _ => literals::number(key),
        };
        let pattern = |keys: &RangeInclusive<i64>| match (*keys.start(), *keys.end()) {
            (i64::MIN, last) => format!("..={}", literal(last)),
            (first, i64::MAX) => format!("{}..", literal(first)),
            (first, last) if first == last => literal(first),
            (first, last) => format!("{}..={}", literal(first), literal(last)),
        };
        let patterns = cases.iter().map(|arm| match character_key.zip(below(arm)) {
            Some((var, bound)) => {
                vec![format!("_ if {} < {}", self.vars[var], literals::number(bound))]
            }
            None => arm.keys.iter().map(pattern).collect(),
        });
        let arms = patterns.chain([vec!["_".to_owned()]]).zip(bodies);
        let arms = arms.map(|(patterns, body)| Arm { patterns, body }).collect();

        self.read([key]);
        let view = if is_character { "as_char" } else { "clamped" };
        self.shared.used.insert(view);
        polish::selection(self.place(key).method(view, []), arms)
    }

    /// `repeated` is the tree of a loop. All that it reads, or that is live where it jumps to,
    /// counts as live in all of it.
    fn enter(&mut self, id: ScopeId, repeated: Option<&Tree>) {
        let at_break = self.live.clone();
        if let Some(tree) = repeated {
            let (state, mut own) = (self.function.tree.state, Vec::new());
            tree.walk(&mut |inner| {
                inner.for_each_read(state, &mut |var| _ = self.live.insert(var));
                match inner {
                    Tree::Break(left) | Tree::Continue(left) => {
                        for outer in self.scopes.iter().filter(|outer| outer.id == *left) {
                            let is_break = matches!(inner, Tree::Break(_));
                            self.live.extend(if is_break {
                                &outer.at_break
                            } else {
                                &outer.at_continue
                            });
                        }
                    }
                    Tree::Declare { vars, .. } => own.extend(vars),
                    Tree::Do(statement) if statement.declares => own.extend(statement.written()),
                    _ => {}
                }
            });
            own.iter().for_each(|var| _ = self.live.remove(var));
        }
        let (is_loop, at_continue) = (repeated.is_some(), self.live.clone());
        self.scopes.push(Scope {
            id,
            is_loop,
            label: None,
            inner_labels: Vec::new(),
            at_break,
            at_continue,
        });
    }

    /// Gives the loop's label, if it needs one.
    fn leave_loop(&mut self) -> Option<String> {
        let scope = self.scopes.pop()?;
        self.live = scope.at_continue;
        scope.label
    }

    fn repetition(
        &mut self,
        tree: &Tree,
        scope: ScopeId,
        condition: Option<&Condition>,
        trees: &[Tree],
    ) -> Block {
        self.enter(scope, Some(tree));
        let mut body = self.body(trees);
        polish::round(&mut body);
        let label = self.leave_loop();
        let mut test = condition.map(|condition| self.test(condition));
        // Clippy takes a `while` on a test that never changes for a slip.
        if let Some(test) = test.take_if(|_| condition.is_some_and(|one| self.is_fixed(one, trees)))
        {
            let leave = vec![Stmt::Jump("break".to_owned())];
            body.insert(0, Stmt::If(conditions::negated(test), leave, Block::new()));
        }
        if body.is_empty() && test.is_none() {
            body.push(Stmt::Do(Expr::call("std::thread::park", [])));
        }
        let (own, start) =
            (self.function.tree.scopes[scope], self.shared.draft.module.functions[self.id].label);
        let remark = self.shared.remarks.of(own).filter(|_| own != start);
        let comments = remark.map(|remark| literals::comment(&remark.lines, false));
        let comments = comments.into_iter().flatten().map(Stmt::Comment);
        comments.chain([Stmt::Loop { label, condition: test, body }]).collect()
    }

    /// Whether nothing in a body can change the outcome of a condition.
    fn is_fixed(&self, condition: &Condition, body: &[Tree]) -> bool {
        let footprints = self.shared.footprints;
        let (footprint, mut read) = (footprints.of_condition(condition), BTreeSet::new());
        condition.for_each_var(&mut |var| _ = read.insert(var));
        let mut has_call = false;
        condition.walk(&mut |expr| {
            if let layout::Expr::Apply(op, _) = expr {
                has_call |= !matches!(op, Op::Get { .. } | Op::Arithmetic(..));
            }
        });
        let mut assigns = |tree: &Tree| match tree {
            Tree::Do(statement) => statement.written().any(|var| read.contains(&var)),
            _ => false,
        };
        let changes = |tree: &Tree| {
            tree.any(&mut assigns)
                || (footprint.touches.meets(Resources::HEAP)
                    && footprints.of_tree(tree).writes.meets(Resources::HEAP))
        };
        !has_call && !body.iter().any(changes)
    }

    fn state_machine(&mut self, tree: &Tree, scope: ScopeId, states: &[State]) -> Block {
        self.enter(scope, Some(tree));
        let bodies = self.ways(states.iter().map(|state| &state.body));
        let arm = |(state, body): (&State, Block)| Arm {
            patterns: vec![self.states.path(state.points[0])],
            body,
        };
        let body =
            vec![Stmt::Match(Expr::atom("state"), states.iter().zip(bodies).map(arm).collect())];
        vec![Stmt::Loop { label: self.leave_loop(), condition: None, body }]
    }

    fn jump(&mut self, keyword: &str, target: ScopeId) -> Block {
        // In the function of a state, the `return` of the next one has been the jump.
        let Some(depth) = self.scopes.iter().position(|scope| scope.id == target) else {
            return Block::new();
        };
        let scope = &self.scopes[depth];
        self.live = if keyword == "break" { &scope.at_break } else { &scope.at_continue }.clone();
        if scope.is_loop && depth + 1 == self.scopes.len() {
            return vec![Stmt::Jump(keyword.to_owned())];
        }
        let label = self.label(depth);
        vec![Stmt::Jump(format!("{keyword} {label}"))]
    }

    fn label(&mut self, depth: usize) -> String {
        let Scope { id, is_loop, label, .. } = &self.scopes[depth];
        if let Some(label) = label {
            return label.clone();
        }
        let written = names::local_label(self.shared.unit, self.function.tree.scopes[*id]);
        let stem = written.filter(|name| !is_reserved(name, ""));
        let stem = stem.unwrap_or_else(|| if *is_loop { "outer" } else { "block" }.to_owned());
        let numbered = (2..).map(|number| format!("'{stem}{number}"));
        let is_free = |name: &String| {
            !self.scopes[depth].inner_labels.contains(name)
                && self.scopes.iter().all(|scope| scope.label.as_ref() != Some(name))
        };
        let label =
            [format!("'{stem}")].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        for outer in
            self.scopes[..depth].iter_mut().filter(|outer| !outer.inner_labels.contains(&label))
        {
            outer.inner_labels.push(label.clone());
        }
        self.scopes[depth].label.insert(label).clone()
    }

    fn end(&mut self, end: &End) -> Stmt {
        self.live.clear();
        self.read(end.operands());
        match end {
            End::Return(_) if self.states.are_functions => {
                Stmt::Return(Some(Expr::Atom(self.states.done())))
            }
            End::Return(answer) if self.shared.draft.is_predicate[self.id] => {
                Stmt::Return(Some(Expr::atom(answer[0].constant() != Some(0))))
            }
            End::Return(results) => {
                Stmt::Return(together(results.iter().map(|result| self.owned(result)).collect()))
            }
            &End::TailCall(callee, ref args) => Stmt::Diverge(self.call(callee, args)),
            End::Halt | End::Leave(..) => {
                self.shared.used.insert("exit");
                Stmt::Diverge(Expr::call("support::exit", []))
            }
            End::Fail(failure, _) => {
                let message = match failure {
                    Failure::MissingEnd => "the program ran off its end without `exit`",
                    Failure::Malformed => "malformed instruction",
                    Failure::UndefinedLabel => "undefined label",
                    Failure::ReturnWithoutCall => "return without a call",
                };
                Stmt::Diverge(Expr::call("support::fail", [Expr::Atom(literals::string(message))]))
            }
        }
    }
}
