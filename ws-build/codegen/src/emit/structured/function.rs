//! A part as a Rust function: its comment, its signature and its names.

use std::collections::{HashMap, HashSet};

use crate::emit::constants::MOST_NAMED_POINTS;
use crate::emit::module::Module;
use crate::emit::names::{self, Name, Namespace};
use crate::emit::text::Text;
use crate::id::{Id, IdVec};
use crate::ir::Var;
use crate::layout::{
    Action, Condition, End, Expr, Layout, Part, PartId, PointId, Role, ScopeId, Tree,
};
use ws_code::sizes::POINTS_PER_PART;
use ws_syntax::text::{counted, listed, shortened};

/// Writes the body of one part.
pub struct Writer<'a, 'b> {
    pub layout: &'a Layout,
    pub part: &'a Part,
    pub module: &'a mut Module<'b>,
    pub text: &'a mut Text,
    /// The name of each variable that has been declared.
    pub variables: IdVec<Var, String>,
    /// How many short names are in scope.
    pub short_names: usize,
    /// The variables that hold a named cell, and the names that have gone to those.
    cells: HashMap<Var, i64>,
    long_names: Namespace,
    /// The label of each scope that needs one.
    pub labels: HashMap<ScopeId, Name>,
}

pub fn write(layout: &Layout, id: PartId, module: &mut Module, text: &mut Text) {
    let part = &layout.parts[id];
    let (variables, cells, labels) =
        (part.types.0.table(String::new()), cells(part), labels(part, module));
    let mut writer = Writer {
        layout,
        part,
        module,
        text,
        variables,
        short_names: 0,
        cells,
        long_names: Namespace::default(),
        labels,
    };
    writer.comment(id);
    let machine = if part.body.iter().any(|tree| tree.any(&mut uses_machine)) { "m" } else { "_" };
    let params =
        part.params.iter().enumerate().map(|(index, &param)| {
            format!(", {}: {}", writer.declare(param), param_type(part, index))
        });
    let params: String = params.collect();
    let name = &writer.module.signatures[id.index()].name;
    writer.text.open(format!("fn {name}({machine}: &mut Cpu{params}) -> {} {{", result_type(part)));
    writer.whole_body();
    writer.text.close("}");
}

pub fn param_type(part: &Part, index: usize) -> &'static str {
    if index == 0 && part.is_resumable { "Point" } else { "Word" }
}

pub fn result_type(part: &Part) -> String {
    match part.results {
        0 => "Step".to_owned(),
        1 => "Step<Word>".to_owned(),
        count => format!("Step<[Word; {count}]>"),
    }
}

pub fn point_name(layout: &Layout, module: &mut Module, id: PointId) -> String {
    let (point, number) = (&layout.points[id], layout.number(id, POINTS_PER_PART));
    let Some((part, _)) =
        point.place.filter(|_| layout.points.len() <= MOST_NAMED_POINTS && number > 0)
    else {
        return if number == 0 { "START".to_owned() } else { number.to_string() };
    };
    let (unit, signatures) = (module.subject.unit, &module.signatures);
    let imports = &module.subject.unit.options.imports;
    let name_of = |part: PartId| signatures[part.index()].name.trim_end_matches('_');
    module.constants.point(number, || {
        let label = match point.role {
            Role::State(label) => label,
            Role::Poll => unit.label_defined_at(point.site.instruction as usize),
            _ => None,
        };
        match (point.role, names::of_label(unit, label)) {
            (Role::Poll, Some(label)) => format!("{label}_again"),
            (_, Some(label)) => label,
            (Role::Start, _) => name_of(part).to_owned(),
            (Role::Call(callee), _) => format!("after_{}", name_of(layout.first_parts[callee])),
            (Role::Host(import), _) => {
                let name = names::snake_case(&imports[import].name);
                format!("after_{}", name.as_deref().unwrap_or("host"))
            }
            (Role::Read, _) => "after_read".to_owned(),
            (Role::Poll, _) => "poll".to_owned(),
            (Role::Breath, _) => "breath".to_owned(),
            (Role::State(_), _) => "state".to_owned(),
        }
    })
}

impl Writer<'_, '_> {
    fn comment(&mut self, id: PartId) {
        let (layout, part) = (self.layout, self.part);
        let first = layout.first_parts[part.function];
        let label = self
            .module
            .subject
            .unit
            .label(part.label)
            .map(|label| shortened(&label.lost_name().unwrap_or_else(|| label.spelling())));
        let arguments = part.params.len() - usize::from(part.is_resumable);
        let comment = match label {
            _ if first != id => {
                format!("A further part of `{}`.", self.module.signatures[first.index()].name)
            }
            _ if part.function == layout.roots[0] => "Where a run starts.".to_owned(),
            Some(label) if layout.roots.contains(&part.function) => {
                format!("Where a call of `{label}` from Rust starts.")
            }
            Some(label) if arguments + part.results > 0 => {
                format!(
                    "`{label}`: takes {} and leaves {}.",
                    counted(arguments as i64, "item"),
                    part.results
                )
            }
            Some(label) => format!("`{label}`"),
            None => "Code that several subroutines share.".to_owned(),
        };
        self.text.verbatim(format!("/// {comment}"));
    }

    /// Gives a variable its name, and gives the pattern that declares it.
    pub fn declare(&mut self, var: Option<Var>) -> String {
        let Some(var) = var else { return "_".to_owned() };
        self.variables[var] = self.new_name(var);
        format!("{}{}", if self.part.is_mutable[var] { "mut " } else { "" }, self.variables[var])
    }

    pub fn declare_all(&mut self, vars: impl IntoIterator<Item = Option<Var>>) -> String {
        listed(vars.into_iter().map(|var| self.declare(var)))
    }

    fn new_name(&mut self, var: Var) -> String {
        if var == self.part.from {
            let has_states = self.part.body.iter().any(|tree| matches!(tree, Tree::States { .. }));
            return if has_states { "pc" } else { "from" }.to_owned();
        }
        // A name of one letter and some digits may be a short name too.
        let is_long = |name: &&str| name.bytes().skip(1).any(|byte| !byte.is_ascii_digit());
        let constants = &self.module.constants;
        let wanted =
            self.cells.get(&var).and_then(|&address| constants.cell_name(address)).filter(is_long);
        loop {
            let name = wanted
                .map(|wanted| self.long_names.claim(wanted).to_string())
                .unwrap_or_else(|| {
                    self.short_names += 1;
                    names::short(self.short_names - 1)
                });
            // It would hide a function.
            if !constants.names.has(&name) {
                return name;
            }
        }
    }

    pub fn point(&mut self, id: PointId) -> String {
        point_name(self.layout, self.module, id)
    }
}

/// The variables that are read from a fixed cell, each with its address.
fn cells(part: &Part) -> HashMap<Var, i64> {
    let mut cells = HashMap::new();
    let mut note = |tree: &Tree| {
        if let Tree::Do(statement) = tree
            && let (Action::Assign, &[Some(var)], [value]) =
                (&statement.action, &statement.results[..], &statement.args[..])
            && let &Expr::Cell(address) =
                if let Expr::Narrow(inner) = value { &**inner } else { value }
        {
            cells.entry(var).or_insert(address);
        }
    };
    part.body.iter().for_each(|tree| tree.walk(&mut note));
    cells
}

/// A jump needs no label if it is for the innermost scope, and that is a loop.
fn labels(part: &Part, module: &Module) -> HashMap<ScopeId, Name> {
    fn find(body: &[Tree], innermost_loop: Option<ScopeId>, needed: &mut HashSet<ScopeId>) {
        for tree in body {
            let inner = match *tree {
                Tree::Break(scope) | Tree::Continue(scope) if innermost_loop != Some(scope) => {
                    needed.insert(scope);
                    continue;
                }
                Tree::Loop { scope, .. } | Tree::States { scope, .. } => Some(scope),
                Tree::Block { .. } => None,
                _ => innermost_loop,
            };
            tree.bodies().for_each(|body| find(body, inner, needed));
        }
    }
    let (mut needed, mut names, mut labels) =
        (HashSet::new(), Namespace::default(), HashMap::new());
    find(&part.body, None, &mut needed);
    let mut name = |tree: &Tree| {
        let label = |scope: ScopeId| names::of_label(module.subject.unit, part.scopes[scope]);
        let (scope, wanted) = match *tree {
            Tree::Loop { scope, .. } => (scope, label(scope).unwrap_or_else(|| "outer".to_owned())),
            Tree::Block { scope, .. } => (
                scope,
                label(scope).map_or_else(|| "skip".to_owned(), |label| format!("to_{label}")),
            ),
            Tree::States { scope, .. } => (scope, "run".to_owned()),
            _ => return,
        };
        labels.extend(needed.contains(&scope).then(|| (scope, names.claim(&wanted))));
    };
    part.body.iter().for_each(|tree| tree.walk(&mut name));
    labels
}

fn uses_machine(tree: &Tree) -> bool {
    let reads = |expr: &Expr| {
        expr.any(|inner| {
            matches!(inner, Expr::Cell(_) | Expr::Load { .. } | Expr::Wrap(_) | Expr::Unbox(_))
        })
    };
    let asks = |leaf: &Condition| {
        let Condition::Test { test, operands, .. } = leaf else { return false };
        test.relation.asks_machine() || !test.is_direct || operands.iter().any(reads)
    };
    match tree {
        Tree::Do(statement) => {
            !matches!(statement.action, Action::Assign | Action::SetFrom(_))
                || statement.args.iter().any(reads)
        }
        Tree::If { condition, .. } | Tree::Loop { condition: Some(condition), .. } => {
            condition.count(asks) > 0
        }
        Tree::Match { key, .. } => reads(key),
        Tree::End(End::Return(results)) => results.iter().any(reads),
        Tree::States { .. } | Tree::End(_) => true,
        _ => false,
    }
}
