//! Makes one statement of each row of constants that is printed, stored or pushed, and drops the
//! checks of the stack that the next statements make anyway.

use ws_syntax::rows::{character, text};

use crate::ir::{Context, Op, Value};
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
                node.statements.extend((!is_checked_anyway(first, after)).then(|| first.clone()));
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

fn op(statement: &Statement) -> Option<&Op> {
    if let Action::Op(op) = &statement.action { Some(op) } else { None }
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

/// The cells follow each other, upwards or downwards. The statement's argument is the lowest.
fn stored(statements: &[Statement], context: &Context) -> Option<Row> {
    let cell = |statement: &Statement| match (op(statement)?, &statement.args[..]) {
        (Op::Set { .. }, [address, value]) => {
            let is_character = |&code: &i64| character(code).is_some();
            let value = value.constant().or(number(value, context).filter(is_character))?;
            Some((number(address, context)?, value))
        }
        _ => None,
    };
    let (first, _) = cell(statements.first()?)?;
    let falls = statements.get(1).and_then(cell).is_some_and(|(second, _)| second < first);
    let next = |(statement, steps): (&Statement, i64)| {
        // A later cell that has a name is a variable, or starts a row of its own.
        let is_plain = steps == 0 || statement.args.first()?.constant().is_some();
        let expected = first.checked_add(if falls { -steps } else { steps });
        cell(statement).filter(|&(address, _)| is_plain && Some(address) == expected)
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

/// Whether it is a check of the depth, and what follows reaches as deep before it does anything else.
fn is_checked_anyway(check: &Statement, after: &[Statement]) -> bool {
    let Some(&Op::Require(depth)) = op(check) else { return false };
    let is_pop = |statement: &&Statement| op(statement) == Some(&Op::Pop);
    let pops = after.iter().take(depth as usize).take_while(is_pop).count();
    let reach = match after.get(pops).and_then(op) {
        Some(&Op::Peek(above)) => above + 1,
        Some(&Op::Require(deeper)) if pops == 0 => deeper,
        _ => 0,
    };
    pops as i64 + reach >= depth
}
