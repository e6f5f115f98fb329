//! The values that a command can ask for, and comparisons between them.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use ws_engine::{BigInt, Stepper};
use ws_syntax::text::{nearest, printable};

use super::names::Names;
use crate::outline::Stack;

const MOST_NESTING: usize = 16;

#[derive(Clone)]
pub enum Expression {
    Number(BigInt),
    /// A constant, or the address of a reserved cell.
    Named(String, BigInt),
    /// Counted from the top of the stack.
    Item(usize),
    /// The item that has this name where the run stands.
    NamedItem(String, Arc<Stack>),
    Cell(Box<Expression>),
    /// Its sign is `+`, `-` or `*`.
    Operation(Box<[Expression; 2]>, char),
}

impl Expression {
    /// Nothing, if the stack lacks an item that it needs.
    pub fn value(&self, run: &Stepper) -> Option<BigInt> {
        match self {
            Self::Number(number) | Self::Named(_, number) => Some(number.clone()),
            Self::Item(depth) => run.item(*depth),
            Self::NamedItem(name, stack) => {
                run.item(stack.names_before(run.index()).position(|other| other == Some(name))?)
            }
            Self::Cell(address) => Some(run.cell(&address.value(run)?)),
            Self::Operation(operands, sign) => {
                let (left, right) = (operands[0].value(run)?, operands[1].value(run)?);
                Some(match sign {
                    '+' => left + right,
                    '-' => left - right,
                    _ => left * right,
                })
            }
        }
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Named(name, _) = self { Some(name) } else { None }
    }

    pub fn parse(text: &str, names: &Names) -> Result<Self, String> {
        Self::parse_within(text, names, MOST_NESTING).map_err(|fault| {
            match (fault, nearest(fault, names.all())) {
                ("", _) => {
                    "a value is missing; try `top`, `stack[1]`, `cell[7]` or `42`".to_owned()
                }
                (_, Some(near)) => format!("`{fault}` is not a value; did you mean `{near}`?"),
                (_, None) => {
                    format!("`{fault}` is not a value; try `top`, `stack[1]`, `cell[7]` or `42`")
                }
            }
        })
    }

    /// The error is the part that is not a value.
    fn parse_within<'a>(text: &'a str, names: &Names, nesting: usize) -> Result<Self, &'a str> {
        let text = text.trim();
        let part =
            |part: &'a str| Self::parse_within(part, names, nesting.checked_sub(1).ok_or(text)?);
        let indexed =
            |name: &str| text.strip_prefix(name)?.trim_start().strip_prefix('[')?.strip_suffix(']');
        if text == "top" {
            Ok(Self::Item(0))
        } else if let Some(number) = number(text) {
            Ok(Self::Number(number))
        } else if let Some(value) = names.value(text) {
            Ok(Self::Named(text.to_owned(), value.clone()))
        } else if names.stack.has_name(text) {
            Ok(Self::NamedItem(text.to_owned(), Arc::clone(&names.stack)))
        } else if let Some((at, sign)) =
            last_operator(text, "+-").or_else(|| last_operator(text, "*"))
        {
            Ok(Self::Operation(Box::new([part(&text[..at])?, part(&text[at + 1..])?]), sign))
        } else if let Some(address) =
            text.strip_prefix('*').or_else(|| indexed("cell")).or_else(|| indexed("heap"))
        {
            Ok(Self::Cell(Box::new(part(address)?.as_address(names))))
        } else {
            indexed("stack").and_then(|depth| depth.trim().parse().ok()).map(Self::Item).ok_or(text)
        }
    }

    /// Names the cell that a bare number stands for.
    fn as_address(&self, names: &Names) -> Self {
        let named = if let Self::Number(at) = self {
            names.of_cell(at).map(|name| (name, at))
        } else {
            None
        };
        named.map_or_else(|| self.clone(), |(name, at)| Self::Named(name, at.clone()))
    }
}

/// The last of these signs that stands after a value, and outside brackets and quotes.
fn last_operator(text: &str, signs: &str) -> Option<(usize, char)> {
    let (mut depth, mut is_quoted, mut follows_value, mut last) = (0, false, false, None);
    for (at, character) in text.char_indices().filter(|(_, character)| !character.is_whitespace()) {
        match character {
            '\'' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' => depth += 1,
            ']' => depth -= 1,
            sign if depth == 0 && follows_value && signs.contains(sign) => last = Some((at, sign)),
            _ => {}
        }
        follows_value = !"+-*[".contains(character);
    }
    last
}

fn number(text: &str) -> Option<BigInt> {
    if let Some(quoted) = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        let character = match quoted {
            "\\n" => '\n',
            "\\t" => '\t',
            _ => quoted.parse().ok()?,
        };
        return Some(u32::from(character).into());
    }
    match text.strip_prefix("0x") {
        Some(digits) => BigInt::parse_bytes(digits.as_bytes(), 16),
        None => text.parse().ok(),
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Named(name, _) => write!(f, "{name}"),
            Self::NamedItem(name, _) => write!(f, "{}", printable(name)),
            Self::Operation(operands, sign) => write!(f, "{} {sign} {}", operands[0], operands[1]),
            Self::Item(0) => write!(f, "top"),
            Self::Item(depth) => write!(f, "stack[{depth}]"),
            Self::Cell(address) => write!(f, "cell[{address}]"),
        }
    }
}

/// Its sign, and the orders of which it is true.
type Comparison = (&'static str, fn(Ordering) -> bool);

const COMPARISONS: [Comparison; 6] = [
    ("==", Ordering::is_eq),
    ("!=", Ordering::is_ne),
    ("<=", Ordering::is_le),
    (">=", Ordering::is_ge),
    ("<", Ordering::is_lt),
    (">", Ordering::is_gt),
];

#[derive(Clone)]
pub struct Condition {
    left: Expression,
    comparison: Comparison,
    right: Expression,
}

impl Condition {
    /// It never does of an item that is not there.
    pub fn holds(&self, run: &Stepper) -> bool {
        let (_, is_true) = self.comparison;
        let values = self.left.value(run).zip(self.right.value(run));
        values.is_some_and(|(left, right)| is_true(left.cmp(&right)))
    }

    pub fn parse(text: &str, names: &Names) -> Result<Self, String> {
        let split = |comparison: Comparison| Some((comparison, text.split_once(comparison.0)?));
        let (comparison, (left, right)) = COMPARISONS.into_iter().find_map(split).ok_or(
            "a condition compares two values with ==, !=, <, <=, > or >=, as in `top == 0`",
        )?;
        Ok(Self {
            left: Expression::parse(left, names)?,
            comparison,
            right: Expression::parse(right, names)?,
        })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, self.comparison.0, self.right)
    }
}
