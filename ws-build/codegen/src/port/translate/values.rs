//! Expressions, each in the form that its user takes: a literal, a loan, or a value of its own.

use std::collections::BTreeSet;

use super::function::{Writer, is_bundled};
use super::literals;
use crate::emit::names::snake_case;
use crate::ir::{FunctionId, Op, Operator, Value};
use crate::layout;
use crate::port::Integers;
use crate::port::rust::Expr;

/// A longer number is a constant, whether or not it has a name.
const MOST_BITS_IN_PLACE: u64 = 80;

impl Writer<'_, '_> {
    /// Starts on a statement that reads these. What it assigns must be out of `live` by now.
    pub fn read<'e>(&mut self, operands: impl IntoIterator<Item = &'e layout::Expr>) {
        self.movable = BTreeSet::new();
        for operand in operands {
            operand.for_each_var(&mut |var| {
                _ = if self.live.insert(var) {
                    self.movable.insert(var)
                } else {
                    self.movable.remove(&var)
                };
            });
        }
    }

    /// The number of a constant that Rust can write as an `i64` or a `char`.
    pub fn literal_number(&self, expr: &layout::Expr) -> Option<i64> {
        let &layout::Expr::Value(value) = expr else { return None };
        i64::try_from(&*self.shared.draft.module.context.constants.number(value)?).ok()
    }

    pub fn is_literal(&self, expr: &layout::Expr) -> bool {
        self.literal_number(expr).is_some()
    }

    pub fn int(&mut self, value: Expr) -> Expr {
        self.shared.used.insert("int");
        Expr::call("int", [value])
    }

    /// An `Int`, which may be a variable or a cell, and so is only to be looked at.
    pub fn place(&mut self, expr: &layout::Expr) -> Expr {
        let bare = self.bare(expr);
        if self.is_literal(expr) { self.int(bare) } else { bare }
    }

    /// An `Int` to keep, spelled out as a conversion.
    pub fn converted(&mut self, expr: &layout::Expr) -> Expr {
        let operand = self.operand(expr);
        self.int(operand)
    }

    /// An `Int` to keep.
    pub fn owned(&mut self, expr: &layout::Expr) -> Expr {
        let place = self.place(expr);
        if self.must_stay(expr) { place.method("clone", []) } else { place }
    }

    /// Anything that an operator or a method of `mod support` takes.
    pub fn operand(&mut self, expr: &layout::Expr) -> Expr {
        let bare = self.bare(expr);
        if self.must_stay(expr) { bare.prefixed("&") } else { bare }
    }

    /// Whether a use would move it from where it is still needed.
    fn must_stay(&self, expr: &layout::Expr) -> bool {
        self.shared.integers == Integers::Big
            && (matches!(expr, layout::Expr::Apply(Op::Get { .. }, _))
                || expr.var().is_some_and(|var| !self.movable.contains(&var)))
    }

    fn bare(&mut self, expr: &layout::Expr) -> Expr {
        match *expr {
            layout::Expr::Value(Value::Var(var)) => Expr::atom(&self.vars[var]),
            layout::Expr::Value(Value::Small(number)) => Expr::Atom(literals::number(number)),
            layout::Expr::Value(Value::Large(index)) => self.constant(index),
            layout::Expr::Apply(ref op, ref args) => self.apply(op, args),
            _ => unreachable!("a port has only values and operations"),
        }
    }

    fn constant(&mut self, index: usize) -> Expr {
        let shared = &mut *self.shared;
        let number = shared.draft.module.context.constants.large(index);
        let name = match shared.constant_names.get(&index) {
            Some(&literal) if literal.starts_with('\'') => return Expr::atom(literal),
            name => name.and_then(|name| snake_case(name)),
        };
        let name =
            name.or_else(|| (number.bits() > MOST_BITS_IN_PLACE).then(|| "large".to_owned()));
        let text = match (name, i64::try_from(number)) {
            (Some(name), _) => {
                let claim = || shared.names.items.claim_constant(&name).to_string();
                shared.constants.entry(index).or_insert_with(claim).clone()
            }
            (None, Ok(number)) => literals::number(number),
            (None, Err(_)) => format!("\"{number}\""),
        };
        if i64::try_from(number).is_ok() {
            return Expr::Atom(text);
        }
        shared.used.insert("large");
        Expr::call("large", [Expr::Atom(text)])
    }

    /// An operation, which need not have a result.
    pub fn apply(&mut self, op: &Op, args: &[layout::Expr]) -> Expr {
        let count = |count: i64| vec![Expr::Atom(literals::number(count))];
        let (receiver, method, fixed) = match *op {
            Op::Arithmetic(operator, _) => return self.arithmetic(operator, &args[0], &args[1]),
            Op::Get { .. } => return self.cell(&args[0]),
            Op::Call { function, .. } => return self.call(function, args),
            Op::CallHost { import, .. } => {
                let args = self.arguments(1, args);
                return Expr::atom("host").method(&self.shared.names.imports[import], args);
            }
            Op::StoreInput => {
                self.shared.used.insert("check_input");
                return Expr::atom("heap")
                    .method("check_input", [Expr::atom("io"), self.operand(&args[0])]);
            }
            Op::CheckAddress { is_write: true } => ("heap", "check_write", Vec::new()),
            Op::CheckAddress { is_write: false } => ("heap", "check_read", Vec::new()),
            Op::Require(depth) => ("stack", "require", count(depth)),
            Op::Peek(above) => ("stack", "peek", count(above)),
            Op::Discard(items) => ("stack", "discard", count(items)),
            Op::Pop => ("stack", "pop", Vec::new()),
            Op::Push => ("stack", "push", Vec::new()),
            Op::PrintChar => ("io", "write_char", Vec::new()),
            Op::ReadChar if args.is_empty() => ("io", "read_char", Vec::new()),
            Op::ReadNumber if args.is_empty() => ("io", "read_number", Vec::new()),
            Op::ReadChar => ("io", "read_char_or", Vec::new()),
            Op::ReadNumber => ("io", "read_number_or", Vec::new()),
            Op::TapeGet => ("tape", "get", Vec::new()),
            Op::TapeAdd => ("tape", "add", Vec::new()),
            Op::TapeClear => ("tape", "clear", Vec::new()),
            Op::TapeLeft => ("tape", "left", Vec::new()),
            _ => unreachable!("a port has no `{op:?}` in an expression"),
        };
        let args: Vec<Expr> =
            fixed.into_iter().chain(args.iter().map(|arg| self.operand(arg))).collect();
        self.helper(receiver, method, args)
    }

    /// A call of a method from `mod support`.
    pub fn helper(&mut self, receiver: &str, method: &'static str, args: Vec<Expr>) -> Expr {
        self.shared.used.insert(method);
        Expr::atom(receiver).method(method, args)
    }

    pub fn cell(&mut self, address: &layout::Expr) -> Expr {
        let constants = &self.shared.draft.module.context.constants;
        if let &layout::Expr::Value(address) = address
            && let Some(field) =
                constants.number(address).and_then(|at| self.shared.names.fields.get(&at))
        {
            return Expr::Atom(format!("cells.{field}"));
        }
        // The base comes first: `heap[TABLE + i]`.
        let index = match address {
            layout::Expr::Apply(Op::Arithmetic(Operator::Add, _), operands)
                if self
                    .literal_number(&operands[1])
                    .is_some_and(|base| base > 16 || operands[1].constant().is_none()) =>
            {
                self.arithmetic(Operator::Add, &operands[1], &operands[0])
            }
            _ => self.operand(address),
        };
        Expr::Index("heap", index.into())
    }

    pub fn call(&mut self, callee: FunctionId, args: &[layout::Expr]) -> Expr {
        let lent = self.lent_args(self.shared.footprints.of_function[callee]);
        let args = self.arguments(lent.len(), args);
        Expr::call(&self.shared.names.functions[callee], [lent, args].concat())
    }

    fn arguments(&mut self, others: usize, args: &[layout::Expr]) -> Vec<Expr> {
        let owned = args.iter().map(|arg| self.owned(arg)).collect();
        if is_bundled(others, args.len()) { vec![Expr::Array(owned)] } else { owned }
    }

    pub fn arithmetic(
        &mut self,
        operator: Operator,
        left: &layout::Expr,
        right: &layout::Expr,
    ) -> Expr {
        match (operator, left.constant(), right.constant()) {
            (Operator::Sub, Some(0), None) if !self.is_literal(right) => {
                return self.negative(right);
            }
            (Operator::Mul, None, Some(-1)) if !self.is_literal(left) => {
                return self.negative(left);
            }
            _ => {}
        }
        let (sign, second) = self.right_operand(operator, right);
        // Rust needs an `Int` on one side. Clippy takes `0 * a` and `a / a` for slips.
        let is_odd = match self.literal_number(left) {
            Some(0) => matches!(operator, Operator::Mul | Operator::Div) || self.is_literal(right),
            Some(_) => self.is_literal(right),
            None => left == right && matches!(operator, Operator::Sub | Operator::Div),
        };
        let first = self.operand(left);
        let is_character = matches!(&first, Expr::Atom(text) if text.starts_with('\''));
        Expr::binary(if is_odd || is_character { self.int(first) } else { first }, sign, second)
    }

    /// With the sign that goes before it: to add -1 is to subtract 1.
    pub fn right_operand(
        &mut self,
        operator: Operator,
        right: &layout::Expr,
    ) -> (&'static str, Expr) {
        let sign = match operator {
            Operator::Add => match right.constant() {
                Some(addend @ ..0) => return ("-", Expr::Atom(literals::number(-addend))),
                _ => "+",
            },
            Operator::Sub => "-",
            Operator::Mul => "*",
            Operator::Div => "/",
            Operator::Mod => "%",
        };
        let is_odd = matches!(
            (operator, self.literal_number(right)),
            (Operator::Mul, Some(0)) | (Operator::Mod, Some(-1 | 1))
        );
        (sign, if is_odd { self.place(right) } else { self.operand(right) })
    }

    fn negative(&mut self, operand: &layout::Expr) -> Expr {
        self.shared.used.insert("negation");
        match self.operand(operand) {
            twice @ Expr::Prefix("-", _) => Expr::Parenthesized(twice.into()),
            once => once,
        }
        .prefixed("-")
    }
}
