//! The values that a command can ask for, and comparisons between them.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use ws_runtime::__private::Stepper;
use ws_runtime::BigInt;

const MOST_NESTING: usize = 16;

#[derive(Clone)]
pub enum Expression {
    Number(BigInt),
    /// Counted from the top of the stack.
    Item(usize),
    Cell(Box<Expression>),
}

impl Expression {
    /// Nothing, if the stack is too low for it.
    pub fn value(&self, run: &Stepper) -> Option<BigInt> {
        match self {
            Self::Number(number) => Some(number.clone()),
            Self::Item(depth) => run.item(*depth),
            Self::Cell(address) => Some(run.cell(&address.value(run)?)),
        }
    }

    fn parse(text: &str, nesting: usize) -> Option<Self> {
        let text = text.trim();
        let indexed =
            |name: &str| text.strip_prefix(name)?.trim_start().strip_prefix('[')?.strip_suffix(']');
        let address =
            text.strip_prefix('*').or_else(|| indexed("cell")).or_else(|| indexed("heap"));
        if let Some(address) = address {
            Some(Self::Cell(Box::new(Self::parse(address, nesting.checked_sub(1)?)?)))
        } else if let Some(depth) = indexed("stack") {
            depth.trim().parse().ok().map(Self::Item)
        } else if text == "top" {
            Some(Self::Item(0))
        } else {
            number(text).map(Self::Number)
        }
    }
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

impl FromStr for Expression {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text, MOST_NESTING).ok_or_else(|| {
            let fault = match text.trim() {
                "" => "a value is missing".to_owned(),
                text => format!("`{text}` is not a value"),
            };
            format!("{fault}; try `top`, `stack[1]`, `cell[7]` or `42`")
        })
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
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
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let split = |comparison: Comparison| Some((comparison, text.split_once(comparison.0)?));
        let (comparison, (left, right)) = COMPARISONS.into_iter().find_map(split).ok_or(
            "a condition compares two values with ==, !=, <, <=, > or >=, as in `top == 0`",
        )?;
        Ok(Self { left: left.parse()?, comparison, right: right.parse()? })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, self.comparison.0, self.right)
    }
}
