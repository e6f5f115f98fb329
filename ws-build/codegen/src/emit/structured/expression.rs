//! Values, arithmetic without checks, and conditions.

use super::function::Writer;
use crate::ir::{Mode, Operator, Relation, Test, Type, Value, WORD_BITS};
use crate::layout::{Condition, Expr};
use ws_syntax::text::listed;

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Bits,
    Sum,
    Product,
    Atom,
}

impl Writer<'_, '_> {
    /// Where any type of integer will do, a literal too.
    pub fn operand(&mut self, expr: &Expr) -> String {
        self.expression(expr).0
    }

    pub fn operands(&mut self, exprs: &[Expr]) -> String {
        listed(exprs.iter().map(|expr| self.operand(expr)))
    }

    /// Where it must have this type.
    pub fn typed(&mut self, expr: &Expr, wanted: Type) -> String {
        match (wanted, expr.ty(&self.part.types)) {
            (Type::Any, Type::Small) => format!("word({})", self.operand(expr)),
            (Type::Wrapped, Type::Small) => format!("{}.wrapping()", self.receiver(expr)),
            (Type::Double, Type::Small) => format!("{}.double()", self.receiver(expr)),
            _ if expr.constant().is_some() => self.receiver(expr),
            _ => self.operand(expr),
        }
    }

    pub fn words(&mut self, exprs: &[Expr]) -> String {
        listed(exprs.iter().map(|expr| self.typed(expr, Type::Any)))
    }

    /// Where a method is called on it.
    pub fn receiver(&mut self, expr: &Expr) -> String {
        self.left_operand(expr, Binding::Atom)
    }

    /// Where it is an address, which the assembly may have a name for.
    pub fn address(&mut self, base: &Expr, offset: i32) -> String {
        let base = match base.constant() {
            Some(address) => self.module.constants.address(address),
            None => self.operand(base),
        };
        format!("{base}, {offset}")
    }

    /// The distance of a fixed cell from their origin.
    pub fn fixed_cell(&mut self, address: i64) -> String {
        let address = self.module.constants.address(address);
        match self.layout.fixed_cells.origin {
            0 => address,
            origin => format!("{address} - {}", self.module.constants.origin(origin)),
        }
    }

    fn left_operand(&mut self, expr: &Expr, least: Binding) -> String {
        expr.constant()
            .map_or_else(|| self.bound(expr, least), |constant| format!("Small::new({constant})"))
    }

    fn bound(&mut self, expr: &Expr, least: Binding) -> String {
        let (text, binding) = self.expression(expr);
        if binding < least { format!("({text})") } else { text }
    }

    fn expression(&mut self, expr: &Expr) -> (String, Binding) {
        let atom = match expr {
            &Expr::Value(Value::Var(var)) => self.variables[var].clone(),
            Expr::Value(Value::Small(constant)) => constant.to_string(),
            &Expr::Value(Value::Large(index)) => {
                self.module.constants.large(self.layout.context.constants.large(index))
            }
            Expr::Narrow(inner) if inner.constant().is_some() => self.receiver(inner),
            Expr::Narrow(inner) if inner.ty(&self.part.types) == Type::Small => {
                return self.expression(inner);
            }
            Expr::Narrow(inner) => format!("{}.small()", self.receiver(inner)),
            Expr::Wrap(inner) => format!("m.wrap({})", self.operand(inner)),
            #[cfg(feature = "port")]
            Expr::Apply(..) => unreachable!("the verifier refuses it"),
            Expr::Stash(inner) => format!("{}.stash()", self.receiver(inner)),
            Expr::Unbox(inner) => format!("m.unbox({})", self.operand(inner)),
            Expr::Double(power @ 1..) if power.count_ones() == 1 => {
                format!("Double::new(1 << {})", power.trailing_zeros())
            }
            Expr::Double(value) => format!("Double::new({value})"),
            Expr::Piece(inner, index) => format!("{}.piece({index})", self.receiver(inner)),
            Expr::Arithmetic(operator, mode @ (Mode::Double | Mode::Unsigned), operands) => {
                return self.double_arithmetic(*operator, *mode, operands);
            }
            Expr::Arithmetic(operator, mode, operands) => {
                return self.arithmetic(*operator, *mode, operands);
            }
            Expr::Select(condition, ways) if expr.ty(&self.part.types) != Type::Any => {
                let ty = if expr.ty(&self.part.types) == Type::Small { "Small" } else { "Double" };
                let condition = self.condition(condition);
                format!("{ty}::select({condition}, {})", self.operands(&ways[..]))
            }
            Expr::Select(condition, ways) => {
                format!("Word::select({}, {})", self.condition(condition), self.words(&ways[..]))
            }
            &Expr::Cell(address) => format!("m.cell({})", self.fixed_cell(address)),
            &Expr::Load { ref base, offset, is_inline } => {
                let name = if is_inline && self.layout.is_lean { "load" } else { "get" };
                runtime(name, &self.address(base, offset), is_inline)
            }
        };
        (atom, Binding::Atom)
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        mode: Mode,
        [left, right]: &[Expr; 2],
    ) -> (String, Binding) {
        let is_wrapped = |expr: &Expr| expr.ty(&self.part.types) == Type::Wrapped;
        let commutes = matches!(operator, Operator::Add | Operator::Mul);
        let swaps =
            commutes && (left.constant().is_some() || (is_wrapped(right) && !is_wrapped(left)));
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let starts_wrapping = mode == Mode::Wrapping && !is_wrapped(left);
        let power = right.constant().filter(|&divisor| divisor > 0 && divisor.count_ones() == 1);
        let (sign, right, binding) = match (operator, power, negated(operator, right)) {
            (_, _, Some(subtrahend)) => ("-", subtrahend.to_string(), Binding::Sum),
            (Operator::Add, ..) => ("+", self.bound(right, Binding::Product), Binding::Sum),
            (Operator::Sub, ..) => ("-", self.bound(right, Binding::Product), Binding::Sum),
            (Operator::Mul, ..) => ("*", self.bound(right, Binding::Atom), Binding::Product),
            (Operator::Div, Some(power), _) => {
                (">>", power.trailing_zeros().to_string(), Binding::Bits)
            }
            (Operator::Mod, Some(power @ ..=16), _) => {
                ("&", (power - 1).to_string(), Binding::Bits)
            }
            (Operator::Mod, Some(power), _) => ("&", format!("{:#x}", power - 1), Binding::Bits),
            (Operator::Div, ..) if mode == Mode::Natural => {
                ("/", self.bound(right, Binding::Atom), Binding::Product)
            }
            (Operator::Mod, ..) if mode == Mode::Natural => {
                ("%", self.bound(right, Binding::Atom), Binding::Product)
            }
            (Operator::Div | Operator::Mod, ..) => {
                let method = if operator == Operator::Div { "div_floor" } else { "mod_floor" };
                return (
                    format!("{}.{method}({})", self.receiver(left), self.operand(right)),
                    Binding::Atom,
                );
            }
        };
        let left = match binding {
            _ if starts_wrapping => self.typed(left, Type::Wrapped),
            Binding::Bits => self.receiver(left),
            _ => self.left_operand(left, binding),
        };
        (format!("{left} {sign} {right}"), binding)
    }

    fn double_arithmetic(
        &mut self,
        operator: Operator,
        mode: Mode,
        [left, right]: &[Expr; 2],
    ) -> (String, Binding) {
        let (sign, binding, right_binding) = match (operator, mode) {
            (Operator::Add, _) => ("+", Binding::Sum, Binding::Product),
            (Operator::Sub, _) => ("-", Binding::Sum, Binding::Product),
            (Operator::Mul, _) => ("*", Binding::Product, Binding::Atom),
            (Operator::Div, Mode::Unsigned) => ("unsigned_div", Binding::Atom, Binding::Bits),
            (Operator::Mod, Mode::Unsigned) => ("unsigned_mod", Binding::Atom, Binding::Bits),
            (Operator::Div, _) => ("div_floor", Binding::Atom, Binding::Bits),
            (Operator::Mod, _) => ("mod_floor", Binding::Atom, Binding::Bits),
        };
        let (left, right) = (self.double(left, binding), self.bound(right, right_binding));
        let text = if operator.divides() {
            format!("{left}.{sign}({right})")
        } else {
            format!("{left} {sign} {right}")
        };
        (text, binding)
    }

    /// Where it is the left operand of an operation on two words.
    fn double(&mut self, expr: &Expr, least: Binding) -> String {
        match expr.ty(&self.part.types) {
            Type::Double => self.bound(expr, least),
            _ => self.typed(expr, Type::Double),
        }
    }

    pub fn condition(&mut self, condition: &Condition) -> String {
        let (parts, sign) = match condition {
            &Condition::Test { test, ref operands, holds, is_inline } => {
                return self.test(test, operands, holds, is_inline);
            }
            &Condition::From(order, point) => {
                let point = self.point(point);
                return format!("{} {} {point}", self.variables[self.part.from], order.sign());
            }
            Condition::All(parts) => (parts, " && "),
            Condition::Any(parts) => (parts, " || "),
        };
        let part = |part: &Condition| match part {
            Condition::All(_) | Condition::Any(_) => format!("({})", self.condition(part)),
            _ => self.condition(part),
        };
        parts.iter().map(part).collect::<Vec<_>>().join(sign)
    }

    fn test(&mut self, test: Test, operands: &[Expr; 2], holds: bool, is_inline: bool) -> String {
        let ([left, right], not) = (operands, if holds { "" } else { "!" });
        let swaps = left.constant().is_some();
        let sign = match (test.relation, holds, swaps) {
            (Relation::Within | Relation::WithinUnsigned, ..) => {
                return not.to_owned() + &self.range_test(test.relation, operands);
            }
            (Relation::Fits(operator), ..) => {
                let name = format!("{operator:?}").to_lowercase();
                return format!("{not}{}.can_{name}({})", self.receiver(left), self.operand(right));
            }
            (Relation::AllowsDoubles, ..) => return format!("{not}m.allows_doubles()"),
            (Relation::HasItems, ..) => return format!("{not}m.has_items({})", self.operand(left)),
            (Relation::HasFuel, ..) => return format!("{not}m.has_fuel({})", self.operand(left)),
            (relation, ..) if !test.is_direct => {
                let name = if relation == Relation::Equal { "equal" } else { "less" };
                return not.to_owned() + &runtime(name, &self.operands(operands), is_inline);
            }
            (Relation::Equal, true, _) => "==",
            (Relation::Equal, false, _) => "!=",
            (Relation::Less, true, false) => "<",
            (Relation::Less, false, false) => ">=",
            (Relation::Less, true, true) => ">",
            (Relation::Less, false, true) => "<=",
        };
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let left = match right.ty(&self.part.types) {
            Type::Double => self.double(left, Binding::Sum),
            _ => self.left_operand(left, Binding::Sum),
        };
        format!("{left} {sign} {}", self.bound(right, Binding::Sum))
    }

    fn range_test(&mut self, relation: Relation, [value, bits]: &[Expr; 2]) -> String {
        let (bits, ty) = (bits.constant().unwrap_or(0), value.ty(&self.part.types));
        let is_of_word = relation == Relation::Within && bits == WORD_BITS;
        let value = match ty {
            Type::Small if bits > 60 => self.typed(value, Type::Double),
            Type::Small => self.typed(value, Type::Any),
            _ => self.receiver(value),
        };
        match relation {
            _ if is_of_word && ty == Type::Any => format!("{value}.fits_word()"),
            Relation::Within => format!("{value}.fits({bits})"),
            _ => format!("{value}.fits_unsigned({bits})"),
        }
    }
}

/// What a sum with a negative constant takes away, if that is small too.
pub fn negated(operator: Operator, right: &Expr) -> Option<i64> {
    let constant =
        right.constant().filter(|&constant| operator == Operator::Add && constant < 0)?;
    Value::small(-i128::from(constant)).map(|_| -constant)
}

/// Calls the runtime, inline or out of line.
pub fn runtime(name: &str, arguments: &str, is_inline: bool) -> String {
    match (is_inline, arguments) {
        (true, _) => format!("m.{name}({arguments})"),
        (false, "") => format!("compact::{name}(m)"),
        (false, _) => format!("compact::{name}(m, {arguments})"),
    }
}
