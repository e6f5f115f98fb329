//! Turns long runs of constants that are pushed, stored or printed into data.

use super::{Block, Op, Statement, Value};
use crate::options::{Io, Options};

/// A shorter run is cheaper as code. Text is a table sooner, as each character is a call.
const LEAST_ITEMS: usize = 8;
const LEAST_CHARACTERS: usize = 3;

pub fn run(block: &mut Block, options: &Options) {
    let is_bytes = options.io == Some(Io::Bytes);
    let mut statements = std::mem::take(&mut block.statements).into_iter();
    loop {
        let rest = statements.as_slice();
        let table = pushes(rest).or_else(|| stores(rest)).or_else(|| text(rest, is_bytes));
        let Some(first) = statements.next() else { return };
        block.statements.push(match table {
            Some((length, op)) => {
                statements.nth(length - 2);
                Statement { op, operands: [Value::ZERO; 2], ..first }
            }
            None => first,
        });
    }
}

/// What `item` makes of the statements that it accepts at the start, if there are `least`.
fn leading<T>(
    statements: &[Statement],
    least: usize,
    item: impl FnMut((usize, &Statement)) -> Option<T>,
) -> Option<Vec<T>> {
    let items: Vec<T> = statements.iter().enumerate().map_while(item).collect();
    (items.len() >= least).then_some(items)
}

fn pushes(statements: &[Statement]) -> Option<(usize, Op)> {
    let Op::Poke(first) = statements.first()?.op else { return None };
    let values = leading(statements, LEAST_ITEMS, |(index, statement)| {
        match (&statement.op, statement.operands) {
            (&Op::Poke(at), [Value::Small(value), _]) if at == first + index as i64 => Some(value),
            _ => None,
        }
    })?;
    Some((values.len(), Op::PokeAll(first, values)))
}

fn stores(statements: &[Statement]) -> Option<(usize, Op)> {
    let cells = leading(statements, LEAST_ITEMS, |(_, statement)| {
        match (&statement.op, statement.operands) {
            (Op::Set, [Value::Small(address), Value::Small(value)]) => Some((address, value)),
            _ => None,
        }
    })?;
    Some((cells.len(), Op::SetAll(cells)))
}

/// A number that is no character ends the run, and fails by itself.
fn text(statements: &[Statement], is_bytes: bool) -> Option<(usize, Op)> {
    let characters = leading(statements, LEAST_CHARACTERS, |(_, statement)| {
        match (&statement.op, statement.operands) {
            (Op::PrintChar, [Value::Small(code), _]) if !is_bytes || code < 256 => {
                char::from_u32(code.try_into().ok()?)
            }
            _ => None,
        }
    })?;
    let bytes = if is_bytes {
        characters.iter().map(|&character| character as u8).collect()
    } else {
        String::from_iter(&characters).into_bytes()
    };
    Some((characters.len(), Op::PrintText(bytes)))
}
