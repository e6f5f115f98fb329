//! The names of a function's variables.

use std::collections::HashMap;

use super::names::RESERVED;
use crate::emit::names::{is_reserved, snake_case};
use crate::id::IdVec;
use crate::ir::{FunctionId, Op, Var};
use crate::layout::{Action, Body, End, Expr, Statement, Tree};
use crate::port::meaning::Hint;
use crate::port::structure::Structured;

/// Names the variables of a function. None hides a variable or a function that is still to be used.
pub fn name_all(
    function: &Structured,
    functions: &IdVec<FunctionId, String>,
) -> IdVec<Var, String> {
    let mut namer = Namer {
        function,
        functions,
        names: function.tree.is_mutable.table(String::new()),
        letters: if function.hints.has_characters() { "abdefghpqrst" } else { "abcdefghpqrst" },
        holders: HashMap::new(),
        mentions_left: function.tree.is_mutable.table(0),
        calls_left: HashMap::new(),
        numbers: HashMap::new(),
    };
    let mut count = |callee| *namer.calls_left.entry(&functions[callee][..]).or_default() += 1;
    for tree in &function.tree.body {
        tree.walk(&mut |tree| {
            for_each_callee(tree, &mut count);
            for_each_mention(tree, function.tree.state, &mut |var| namer.mentions_left[var] += 1);
        });
    }
    let params: Vec<Var> = function.tree.params.iter().flatten().copied().collect();
    params.iter().for_each(|&param| _ = namer.name(param, params.len() == 1, false));
    namer.body(&function.tree.body);
    namer.names
}

/// Shows each variable that a tree reads or assigns itself, and not in its bodies.
fn for_each_mention(tree: &Tree, state: Var, visit: &mut impl FnMut(Var)) {
    tree.for_each_read(state, visit);
    if let Tree::Do(statement) = tree {
        statement.written().for_each(visit);
    }
}

/// Shows each function that a tree calls itself, and not in its bodies.
fn for_each_callee(tree: &Tree, visit: &mut impl FnMut(FunctionId)) {
    let mut in_expr = |expr: &Expr| {
        if let Expr::Apply(op, _) = expr {
            op.callee().into_iter().for_each(&mut *visit);
        }
    };
    match tree {
        Tree::Do(statement) => statement.args.iter().for_each(|arg| arg.walk(&mut in_expr)),
        Tree::If { condition, .. } | Tree::Loop { condition: Some(condition), .. } => {
            condition.walk(&mut in_expr);
        }
        Tree::Match { key, .. } => key.walk(&mut in_expr),
        Tree::End(end) => end.operands().iter().for_each(|operand| operand.walk(&mut in_expr)),
        _ => {}
    }
    match *tree {
        Tree::Do(Statement { action: Action::Op(Op::Call { function, .. }), .. })
        | Tree::End(End::TailCall(function, _)) => visit(function),
        _ => {}
    }
}

struct Namer<'a> {
    function: &'a Structured,
    functions: &'a IdVec<FunctionId, String>,
    names: IdVec<Var, String>,
    /// For the variables of which nothing is known.
    letters: &'static str,
    /// The variable that each name in scope stands for.
    holders: HashMap<String, Var>,
    /// For each variable, how often the rest of the text has it.
    mentions_left: IdVec<Var, usize>,
    /// For each callee's name, how often the rest of the text has it.
    calls_left: HashMap<&'a str, usize>,
    /// For each stem, a number below which none is free.
    numbers: HashMap<String, usize>,
}

impl Namer<'_> {
    fn body(&mut self, body: &Body) {
        // Each variable of this body, with the one that it hides.
        let (mut declared, numbers) = (Vec::new(), self.numbers.clone());
        for tree in body {
            for_each_callee(tree, &mut |callee| {
                self.calls_left.entry(&self.functions[callee]).and_modify(|count| *count -= 1);
            });
            for_each_mention(tree, self.function.tree.state, &mut |var| {
                self.mentions_left[var] -= 1
            });
            let (vars, may_hide) = match tree {
                Tree::Declare { vars, .. } => (vars.clone(), false),
                Tree::Do(statement) if statement.declares => {
                    // Clippy takes `let a = a;` for a slip.
                    let is_copy = statement.action == Action::Assign;
                    (statement.written().collect(), !is_copy && statement.results.len() == 1)
                }
                _ => Default::default(),
            };
            declared.extend(vars.into_iter().map(|var| (var, self.name(var, false, may_hide))));
            tree.bodies().for_each(|inner| self.body(inner));
        }
        for (var, hidden) in declared.into_iter().rev() {
            _ = match hidden {
                Some(hidden) => self.holders.insert(self.names[var].clone(), hidden),
                None => self.holders.remove(&self.names[var]),
            };
        }
        self.numbers = numbers;
    }

    fn is_free(&self, name: &str) -> bool {
        !self.holders.contains_key(name)
            && self.calls_left.get(name).is_none_or(|&count| count == 0)
    }

    /// Gives the variable that it hides, if any.
    fn name(&mut self, var: Var, is_sole_param: bool, may_hide: bool) -> Option<Var> {
        if var == self.function.tree.state {
            self.names[var] = "state".to_owned();
            return None;
        }
        let choices = self.choices(var, is_sole_param);
        let is_spent = |name: &&String| {
            may_hide
                && self.holders.get(*name).is_some_and(|&holder| self.mentions_left[holder] == 0)
        };
        let mut name = choices
            .iter()
            .find(|name| self.is_free(name))
            .or(choices.iter().find(is_spent))
            .cloned();
        while name.is_none() {
            let number = self.numbers.entry(choices[0].clone()).or_insert(1);
            *number += 1;
            let gap = if choices[0].ends_with(char::is_numeric) { "_" } else { "" };
            name = Some(format!("{}{gap}{number}", choices[0])).filter(|name| self.is_free(name));
        }
        self.names[var] = name.unwrap_or_default();
        self.holders.insert(self.names[var].clone(), var)
    }

    /// The best first. There is always one.
    fn choices(&self, var: Var, is_sole_param: bool) -> Vec<String> {
        let words = |words: &str| words.split(' ').map(str::to_owned).collect();
        let of_hint = |hint: &Hint| match hint {
            Hint::Argument(name)
            | Hint::Cell(name)
            | Hint::Returned(name)
            | Hint::Result(name)
            | Hint::Loaded(name)
            | Hint::Passed(name) => {
                Vec::from_iter(snake_case(name).filter(|name| !is_reserved(name, RESERVED)))
            }
            Hint::Text => words("text"),
            Hint::Character => words("c"),
            Hint::Counter => words("i j k"),
            Hint::Countdown => words("count"),
            Hint::Address => words("address"),
            Hint::Index => words("index"),
            Hint::Input => words("n m"),
            Hint::Base => words("base"),
            Hint::Made(noun) => words(noun),
            Hint::Numbered(address) => vec![format!("cell_{address}")],
        };
        let hinted: Vec<String> = self.function.hints.of(var).flat_map(of_hint).collect();
        match hinted[..] {
            [_, ..] => hinted,
            [] if self.function.answers.contains(&var) => words("holds"),
            [] if is_sole_param => words("n"),
            [] => self.letters.chars().map(String::from).collect(),
        }
    }
}
