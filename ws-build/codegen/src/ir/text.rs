//! The IR as text, for people and for tests.

use std::fmt::{self, Display, Formatter};

use ws_syntax::text::listed;

use super::{Attempt, Block, Edge, Exit, Function, Inst, Mode, Module, Op, Test, Value};

impl Display for Module {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some((low, high)) = self.context.cell_bounds {
            writeln!(f, "cells in {low}..={high}")?;
        }
        for (index, constant) in self.context.constants.all().iter().enumerate() {
            writeln!(f, "c{index} = {constant}")?;
        }
        let mut functions = self.functions.enumerated();
        functions.try_for_each(|(id, function)| write!(f, "function {id} {function}"))
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "-> {}", self.results)?;
        self.blocks.enumerated().try_for_each(|(id, block)| write!(f, "  {id}{block}"))
    }
}

impl Display for Block {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}:", in_parentheses(&self.params))?;
        self.insts.iter().try_for_each(|inst| writeln!(f, "    {inst}"))?;
        let (operands, edges) = (listed(&self.operands), listed(&self.edges));
        let line = match &self.exit {
            Exit::Jump => format!("jump {edges}"),
            Exit::Branch(test) => format!("branch {test} {operands} -> {edges}"),
            Exit::Switch(cases) => {
                let start =
                    |start: i64| if start == i64::MIN { String::new() } else { start.to_string() };
                let cases = cases
                    .iter()
                    .map(|case| format!("{}..: {}", start(case.start), self.edges[case.edge]));
                format!("switch {operands} -> {}", listed(cases))
            }
            Exit::Return => format!("return {operands}"),
            Exit::TailCall(callee) => format!("tail_call {callee} {operands}"),
            Exit::Halt => "halt".to_owned(),
            Exit::Fail(failure, _) => format!("fail {failure:?}"),
        };
        writeln!(f, "    {}", line.trim_end())
    }
}

impl Display for Inst {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.results.is_empty() {
            write!(f, "{} = ", listed(&self.results))?;
        }
        let end = if self.op.may_pause() { self.op.first_item() } else { self.args.len() };
        let (arguments, items) = self.args.split_at(end);
        write!(f, "{}", format!("{} {}", self.op, listed(arguments)).trim_end())?;
        if items.is_empty() { Ok(()) } else { write!(f, " [{}]", listed(items)) }
    }
}

impl Display for Op {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Arithmetic(operator, Mode::Checked) => format!("{operator:?}"),
            Self::Arithmetic(operator, mode) => format!("{operator:?}.{mode:?}"),
            Self::Select(test) => format!("select {test}"),
            Self::Get { offset: 0 } => "get".to_owned(),
            Self::Set { offset: 0 } => "set".to_owned(),
            Self::Get { offset } => format!("get{offset:+}"),
            Self::Set { offset } => format!("set{offset:+}"),
            Self::TryGet(attempt) => format!("try_get{attempt}"),
            Self::TrySet(attempt) => format!("try_set{attempt}"),
            Self::CallHost { import, .. } => format!("host {import}"),
            Self::Call { function, .. } => format!("call {function}"),
            Self::Poll { is_entry: true } => "enter".to_owned(),
            Self::Poll { is_entry: false } => "poll".to_owned(),
            other => format!("{other:?}"),
        };
        f.write_str(&name.to_lowercase())
    }
}

impl Display for Attempt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:+}{}", self.offset, in_parentheses(&self.spared))
    }
}

impl Display for Edge {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.target, in_parentheses(&self.args))
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let suffix = if self.is_direct { "" } else { ".checked" };
        write!(f, "{}{suffix}", format!("{:?}", self.relation).to_lowercase())
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Var(var) => var.fmt(f),
            Self::Small(value) => value.fmt(f),
            Self::Large(index) => write!(f, "c{index}"),
        }
    }
}

fn in_parentheses(items: &[impl Display]) -> String {
    if items.is_empty() { String::new() } else { format!("({})", listed(items)) }
}
