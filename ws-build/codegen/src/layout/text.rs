//! The tree as text, for people and for tests.

use std::fmt::{self, Display, Formatter};

use super::{Action, Body, Cause, Condition, End, Expr, Layout, Statement, Tree};
use crate::ir::{Type, Var};
use ws_syntax::text::listed;

impl Display for Layout {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (id, part) in self.parts.enumerated() {
            let (function, params) = (part.function, listed(part.params.iter().map(or_blank)));
            writeln!(f, "{id} of {function}({params}) -> {}", part.results)?;
            let places =
                self.points.enumerated().filter_map(|(point, own)| Some((own.place?, point)));
            let mut own: Vec<_> = places.filter(|((owner, _), _)| *owner == id).collect();
            own.sort_unstable();
            if !own.is_empty() {
                writeln!(
                    f,
                    "  from {}: {}",
                    part.from,
                    listed(own.iter().map(|(_, point)| point))
                )?;
            }
            write_body(f, &part.body, 1)?;
        }
        self.tables.enumerated().try_for_each(|(id, table)| {
            writeln!(f, "{id} from {}: {}", table.first, listed(&table.states))
        })
    }
}

fn write_body(f: &mut Formatter<'_>, body: &Body, depth: usize) -> fmt::Result {
    let line = |f: &mut Formatter<'_>, text: String| writeln!(f, "{}{text}", "  ".repeat(depth));
    for tree in body {
        let headings = match tree {
            Tree::Do(statement) => vec![statement.to_string()],
            Tree::Declare { vars, is_zeroed } => {
                vec![format!("let {}{}", listed(vars), if *is_zeroed { " = 0" } else { "" })]
            }
            Tree::If { condition, otherwise, .. } if otherwise.is_empty() => {
                vec![format!("if {condition}")]
            }
            Tree::If { condition, .. } => vec![format!("if {condition}"), "else".to_owned()],
            Tree::Match { key, arms, resumed } => {
                let resumed = resumed.iter().map(|(point, key)| format!(", {key} from {point}"));
                line(f, format!("match {key}{}", resumed.collect::<String>()))?;
                arms.iter().map(|arm| format!("case {:?}", arm.keys)).collect()
            }
            Tree::Loop { scope, condition: None, .. } => vec![format!("{scope}: loop")],
            Tree::Loop { scope, condition: Some(condition), .. } => {
                vec![format!("{scope}: while {condition}")]
            }
            Tree::Block { scope, .. } => vec![format!("{scope}: block")],
            Tree::States { scope, states } => {
                line(f, format!("{scope}: states"))?;
                states.iter().map(|state| format!("state {}", listed(&state.points))).collect()
            }
            Tree::Break(scope) => vec![format!("break {scope}")],
            Tree::Continue(scope) => vec![format!("continue {scope}")],
            Tree::End(end) => vec![end.to_string()],
        };
        let mut bodies = tree.bodies();
        for heading in headings {
            line(f, heading.trim_end().to_owned())?;
            bodies.next().into_iter().try_for_each(|inner| write_body(f, inner, depth + 1))?;
        }
    }
    Ok(())
}

fn or_blank(var: &Option<Var>) -> String {
    var.map_or_else(|| "_".to_owned(), |var| var.to_string())
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.results.is_empty() {
            let keyword = if self.declares { "let " } else { "" };
            write!(f, "{keyword}{} = ", listed(self.results.iter().map(or_blank)))?;
        }
        let name = match &self.action {
            Action::Assign => String::new(),
            Action::Op(op) => op.to_string(),
            Action::SetCell(address) => format!("set cell {address} to"),
            Action::Spend(units) => format!("spend {units}"),
            Action::Stop(cause, point) => format!("{point}: {cause}"),
            Action::Mark(point) => format!("mark {point}"),
            Action::Restore(Type::Any) => "restore".to_owned(),
            Action::Restore(ty) => format!("restore {ty:?}").to_lowercase(),
            Action::SetFrom(point) => {
                point.map_or_else(|| "start".to_owned(), |point| point.to_string())
            }
            Action::LookUp(table) => format!("look up in {table}"),
        };
        write!(f, "{}", format!("{name} {}", listed(&self.args)).trim())?;
        if self.kept.is_empty() { Ok(()) } else { write!(f, " [{}]", listed(&self.kept)) }
    }
}

impl Display for Cause {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Start(fuel) => write!(f, "enter for {fuel}"),
            Self::Poll(fuel) => write!(f, "poll for {fuel}"),
            Self::Breath => f.write_str("breathe"),
            Self::ReadChar => f.write_str("readchar"),
            Self::ReadNumber => f.write_str("readnumber"),
            Self::Host(import) => write!(f, "host {import}"),
            Self::Call { callee, .. } => write!(f, "call {callee}"),
        }
    }
}

impl Display for End {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let operands = listed(self.operands());
        match self {
            Self::Return(_) => write!(f, "return {operands}"),
            Self::TailCall(callee, _) => write!(f, "tail_call {callee} {operands}"),
            Self::Halt => f.write_str("halt"),
            Self::Fail(failure, _) => write!(f, "fail {failure:?}"),
            Self::Leave(state, _) => write!(f, "leave for {state} {operands}"),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Wrap(inner) => write!(f, "wrap({inner})"),
            Self::Narrow(inner) => write!(f, "narrow({inner})"),
            #[cfg(feature = "port")]
            Self::Apply(op, args) => write!(f, "{op:?}({})", listed(args)),
            Self::Unbox(inner) => write!(f, "unbox({inner})"),
            Self::Double(value) => value.fmt(f),
            Self::Piece(inner, index) => write!(f, "piece({inner}, {index})"),
            Self::Stash(inner) => write!(f, "stash({inner})"),
            &Self::Arithmetic(operator, mode, ref operands) => {
                write!(
                    f,
                    "{}({})",
                    crate::ir::Op::Arithmetic(operator, mode),
                    listed(operands.iter())
                )
            }
            Self::Select(condition, ways) => {
                write!(f, "select({condition}, {})", listed(ways.iter()))
            }
            Self::Cell(address) => write!(f, "cell({address})"),
            Self::Load { base, offset: 0, .. } => write!(f, "get({base})"),
            Self::Load { base, offset, .. } => write!(f, "get({base}{offset:+})"),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Test { test, operands, holds, .. } => {
                write!(f, "{}{test}({})", if *holds { "" } else { "!" }, listed(operands))
            }
            Self::From(order, point) => write!(f, "from {} {point}", order.sign()),
            Self::All(parts) => write!(f, "all({})", listed(parts)),
            Self::Any(parts) => write!(f, "any({})", listed(parts)),
        }
    }
}
