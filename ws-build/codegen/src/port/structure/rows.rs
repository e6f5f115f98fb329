//! Makes one statement of each row of constants that is printed, stored or pushed.

use ws_syntax::rows::{character, text};

use super::op;
use crate::ir::{Context, Op, Operator, Value, Var};
use crate::layout::ported::Node;
use crate::layout::{Action, Expr, Statement};

/// A shorter row of numbers reads better as statements.
const LEAST_NUMBERS: usize = 4;

pub fn gather(node: &mut Node, context: &Context, has_fields: bool) {
    let mut rest = &std::mem::take(&mut node.statements)[..];
    while let [first, after @ ..] = rest {
        let row = printed(rest, context)
            .or_else(|| stored(rest, context).filter(|_| !has_fields))
            .or_else(|| pushed(rest));
        rest = match row {
            Some(Row { length, statement: Some(statement) }) => {
                node.statements.push(statement);
                &rest[length..]
            }
            Some(Row { length, statement: None }) => {
                node.statements.extend_from_slice(&rest[..length]);
                &rest[length..]
            }
            None => {
                node.statements.push(first.clone());
                after
            }
        };
    }
}

/// Some statements, and the one that can stand for them if that reads better.
struct Row {
    length: usize,
    statement: Option<Statement>,
}

impl Row {
    fn of(values: &[i64], statement: impl FnOnce() -> Statement) -> Option<Self> {
        let is_worth_it = values.len() >= LEAST_NUMBERS || text(values).is_some();
        (!values.is_empty())
            .then(|| Self { length: values.len(), statement: is_worth_it.then(statement) })
    }
}

/// The number of a constant, also of one that has a name.
fn number(expr: &Expr, context: &Context) -> Option<i64> {
    let &Expr::Value(value) = expr else { return None };
    i64::try_from(&*context.constants.number(value)?).ok()
}

/// A number that is no character ends the row, and fails by itself.
fn printed(statements: &[Statement], context: &Context) -> Option<Row> {
    let bytes = |statement: &Statement| match (op(statement)?, &statement.args[..]) {
        (Op::PrintNumber, [Expr::Value(Value::Small(number))]) => {
            Some(number.to_string().into_bytes())
        }
        (Op::PrintChar, [code]) => match number(code, context)? {
            code if context.conventions.prints_low_bytes => Some(vec![code as u8]),
            code if context.conventions.bytes => Some(vec![code.try_into().ok()?]),
            code => Some(char::from_u32(code.try_into().ok()?)?.to_string().into_bytes()),
        },
        _ => None,
    };
    let pieces: Vec<Vec<u8>> = statements.iter().map_while(bytes).collect();
    let statement = Some(Statement::bare(Action::Op(Op::PrintText(pieces.concat().into()))));
    (!pieces.is_empty()).then_some(Row { length: pieces.len(), statement })
}

/// An address as a variable, if it has one, and a constant that is added.
fn place(address: &Expr, context: &Context) -> Option<(Option<Var>, i64)> {
    match address {
        Expr::Apply(Op::Arithmetic(Operator::Add, _), sum) => {
            Some((Some(sum[0].var()?), sum[1].constant()?))
        }
        &Expr::Value(Value::Var(base)) => Some((Some(base), 0)),
        _ => Some((None, number(address, context)?)),
    }
}

/// The cells follow each other, upwards or downwards. The statement's argument is the lowest address,
/// and its cells are counted from the variable in that, or else from 0.
fn stored(statements: &[Statement], context: &Context) -> Option<Row> {
    let cell = |statement: &Statement| match (op(statement)?, &statement.args[..]) {
        (Op::Set { .. }, [address, value]) => {
            let is_character = |&code: &i64| character(code).is_some();
            let value = value.constant().or(number(value, context).filter(is_character))?;
            Some((place(address, context)?, value))
        }
        _ => None,
    };
    let ((base, first), _) = cell(statements.first()?)?;
    let falls = statements.get(1).and_then(cell).is_some_and(|((_, second), _)| second < first);
    let next = |(statement, steps): (&Statement, i64)| {
        let (address, value) = cell(statement)?;
        // A later cell that has a name is a variable, or starts a row of its own.
        let has_name = matches!(statement.args[0], Expr::Value(Value::Large(_)));
        let expected = first.checked_add(if falls { -steps } else { steps })?;
        (address == (base, expected) && (steps == 0 || !has_name)).then_some((expected, value))
    };
    let mut cells: Vec<(i64, i64)> = statements.iter().zip(0..).map_while(next).collect();
    cells.sort_unstable();
    let start = statements[if falls { cells.len() - 1 } else { 0 }].args[0].clone();
    let values: Vec<i64> = cells.iter().map(|&(_, value)| value).collect();
    Row::of(&values, || Statement::new(Action::Op(Op::SetAll(cells.into())), vec![start], []))
}

fn pushed(statements: &[Statement]) -> Option<Row> {
    let item = |statement: &Statement| match op(statement)? {
        Op::Push => statement.args[0].constant(),
        _ => None,
    };
    let items: Vec<i64> = statements.iter().map_while(item).collect();
    Row::of(&items, || Statement::bare(Action::Op(Op::PushAll(items[..].into()))))
}
