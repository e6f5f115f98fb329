//! The names of a port's functions, fields, states and variables.

use std::collections::{BTreeMap, HashMap, HashSet};

use num_bigint::{BigInt, Sign};
use ws_syntax::Unit;
use ws_syntax::syntax::LabelId;

use crate::emit::names::{Namespace, is_reserved, snake_case};
use crate::id::IdVec;
use crate::ir::{FunctionId, Op, Var};
use crate::layout::{Action, Body, End, Expr, Statement, Tree};
use crate::port::footprint::Footprints;
use crate::port::meaning::Hint;
use crate::port::simplify::Draft;
use crate::port::structure::Structured;

/// The names that a port uses itself, and those that clippy takes for placeholders.
const RESERVED: &str =
    "arguments cells heap host int io large main run stack state support tape foo baz quux";

pub struct Names {
    /// Of functions, constants and types.
    pub items: Namespace,
    pub functions: IdVec<FunctionId, String>,
    /// For an export that may end the program, the name of the function that stops that.
    pub guards: HashMap<FunctionId, String>,
    pub imports: Vec<String>,
    pub fields: BTreeMap<BigInt, String>,
    /// A label's place among all definitions, from 1.
    numbers: HashMap<LabelId, usize>,
}

impl Names {
    pub fn new(unit: &Unit, draft: &Draft, footprints: &Footprints) -> Self {
        let defined =
            (0..unit.code.instructions.len()).filter_map(|index| unit.label_defined_at(index));
        let mut methods = Namespace::reserving("new from into try_from try_into");
        let import =
            |name: &str| methods.claim(&snake_case(name).unwrap_or("call".to_owned())).to_string();
        let mut names = Self {
            items: Namespace::reserving(RESERVED),
            functions: draft.module.functions.table(String::new()),
            guards: HashMap::new(),
            imports: unit.options.imports.iter().map(|one| &one.name[..]).map(import).collect(),
            fields: fields(draft),
            numbers: defined.zip(1..).collect(),
        };
        // The exports choose first, as callers know them by name.
        let (start, exports) = (draft.module.roots[0], &draft.module.roots[1..]);
        for &id in exports.iter().filter(|&&id| footprints.may_exit[id]) {
            let wanted = names.subroutine(unit, draft.module.functions[id].label);
            names.guards.entry(id).or_insert_with(|| names.items.claim(&wanted).to_string());
        }
        names.functions[start] = "run".to_owned();
        for id in exports.iter().copied().chain(draft.module.functions.ids()) {
            if draft.is_used[id] && names.functions[id].is_empty() {
                let wanted = names.subroutine(unit, draft.module.functions[id].label);
                names.functions[id] = names.items.claim(&wanted).to_string();
            }
        }
        names
    }

    fn subroutine(&self, unit: &Unit, label: Option<LabelId>) -> String {
        let written = written_name(unit, label).and_then(|name| snake_case(&name));
        written.unwrap_or_else(|| match self.number(label) {
            Some(number) => format!("routine_{number}"),
            None => "part".to_owned(),
        })
    }

    pub fn number(&self, label: Option<LabelId>) -> Option<usize> {
        self.numbers.get(&label?).copied()
    }
}

/// A label's name inside its subroutine: `sum.more` is `more`.
pub fn local_label(unit: &Unit, label: Option<LabelId>) -> Option<String> {
    snake_case(written_name(unit, label)?.rsplit('.').next()?)
}

/// Outside assembly, one character is more likely a number that happens to have eight digits.
fn written_name(unit: &Unit, label: Option<LabelId>) -> Option<String> {
    unit.label(label)?.written_name().filter(|name| name.len() > 1 || unit.is_assembly())
}

pub fn camel_case(snake: &str) -> String {
    let capitalized = |word: &str| {
        let (first, rest) = word.split_at(word.len().min(1));
        first.to_ascii_uppercase() + rest
    };
    snake.split('_').map(capitalized).collect()
}

fn fields(draft: &Draft) -> BTreeMap<BigInt, String> {
    let mut names = Namespace::reserving("");
    let field = |(address, name): (&BigInt, &Option<String>)| {
        let numbered = || match (address.sign(), u64::try_from(address.magnitude())) {
            (Sign::Minus, Ok(distance)) => format!("cell_minus_{distance}"),
            (_, Ok(address)) => format!("cell_{address}"),
            _ => "far_cell".to_owned(),
        };
        (
            address.clone(),
            names.claim(&name.as_deref().and_then(snake_case).unwrap_or_else(numbered)).to_string(),
        )
    };
    draft.fields.iter().flatten().map(field).collect()
}

/// Names the variables of a function. Two that are in scope together differ, and none hides a
/// function that is still to be called.
pub fn variables(
    function: &Structured,
    functions: &IdVec<FunctionId, String>,
) -> IdVec<Var, String> {
    let mut namer = Namer {
        function,
        functions,
        names: function.tree.is_mutable.table(String::new()),
        letters: if function.hints.has_characters() { "abdefghpqrst" } else { "abcdefghpqrst" },
        taken: HashSet::new(),
        calls_left: HashMap::new(),
        numbers: HashMap::new(),
    };
    let mut count = |callee| *namer.calls_left.entry(&functions[callee][..]).or_default() += 1;
    for tree in &function.tree.body {
        tree.walk(&mut |tree| for_each_callee(tree, &mut count));
    }
    let params: Vec<Var> = function.tree.params.iter().flatten().copied().collect();
    params.iter().for_each(|&param| namer.name(param, params.len() == 1));
    namer.body(&function.tree.body);
    namer.names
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
    /// By the variables that are in scope.
    taken: HashSet<String>,
    /// For each callee's name, how often the rest of the text has it.
    calls_left: HashMap<&'a str, usize>,
    /// For each stem, a number below which none is free.
    numbers: HashMap<String, usize>,
}

impl Namer<'_> {
    fn body(&mut self, body: &Body) {
        let (mut declared, numbers) = (Vec::new(), self.numbers.clone());
        for tree in body {
            for_each_callee(tree, &mut |callee| {
                self.calls_left.entry(&self.functions[callee]).and_modify(|count| *count -= 1);
            });
            let first = declared.len();
            match tree {
                Tree::Declare { vars, .. } => declared.extend(vars),
                Tree::Do(statement) if statement.declares => declared.extend(statement.written()),
                _ => {}
            }
            declared[first..].iter().for_each(|&var| self.name(var, false));
            tree.bodies().for_each(|inner| self.body(inner));
        }
        declared.iter().for_each(|&var| _ = self.taken.remove(&self.names[var]));
        self.numbers = numbers;
    }

    fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name) && self.calls_left.get(name).is_none_or(|&count| count == 0)
    }

    fn name(&mut self, var: Var, is_sole_param: bool) {
        if var == self.function.tree.state {
            return self.names[var] = "state".to_owned();
        }
        let choices = self.choices(var, is_sole_param);
        let mut name = choices.iter().find(|name| self.is_free(name)).cloned();
        while name.is_none() {
            let number = self.numbers.entry(choices[0].clone()).or_insert(1);
            *number += 1;
            let gap = if choices[0].ends_with(char::is_numeric) { "_" } else { "" };
            name = Some(format!("{}{gap}{number}", choices[0])).filter(|name| self.is_free(name));
        }
        self.names[var] = name.unwrap_or_default();
        self.taken.insert(self.names[var].clone());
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
