//! Negates and joins conditions, and says in one test what two say of the same value.

use super::{Expr, Stmt};

/// A longer ladder is not searched for repeated conditions, which keeps the work linear.
const MOST_RUNGS: usize = 64;
/// Each comparison: its operator, its method, and whether it holds for less, equal and greater.
const COMPARISONS: [(&str, &str, [bool; 3]); 6] = [
    ("<", "lt", [true, false, false]),
    ("<=", "le", [true, true, false]),
    ("==", "eq", [false, true, false]),
    ("!=", "ne", [true, false, true]),
    (">=", "ge", [false, true, true]),
    (">", "gt", [false, false, true]),
];

#[derive(Clone)]
pub struct Comparison {
    pub left: Expr,
    /// Whether it holds if the left is less, equal, and greater.
    pub outcomes: [bool; 3],
    pub right: Expr,
}

impl Comparison {
    fn of(expr: &Expr) -> Option<Self> {
        let Expr::Binary(operator, pair) = expr else { return None };
        let (.., outcomes) = COMPARISONS.into_iter().find(|row| row.0 == *operator)?;
        Some(Self { left: pair[0].clone(), outcomes, right: pair[1].clone() })
    }

    /// Gives nothing if it always holds, or never.
    pub fn expr(self) -> Option<Expr> {
        let (operator, ..) = COMPARISONS.into_iter().find(|row| row.2 == self.outcomes)?;
        Some(Expr::binary(self.left, operator, self.right))
    }

    fn as_method(&self) -> Option<Expr> {
        let (_, method, _) = COMPARISONS.into_iter().find(|row| row.2 == self.outcomes)?;
        Some(self.left.clone().method(method, [self.right.clone().prefixed("&")]))
    }

    fn negated(self) -> Self {
        Self { outcomes: self.outcomes.map(|holds| !holds), ..self }
    }

    fn has_call(&self) -> bool {
        let is_call = |expr: &Expr| matches!(expr, Expr::Call(..) | Expr::Method(..));
        self.left.any(&is_call) || self.right.any(&is_call)
    }

    /// Whether it is `<` or the like, with a literal or a constant on the right.
    fn is_bound(&self) -> bool {
        self.outcomes[0] != self.outcomes[2]
            && matches!(&self.right, Expr::Atom(text) if !text.starts_with(char::is_lowercase))
    }
}

pub fn negated(condition: Expr) -> Expr {
    if let Some(opposite) = Comparison::of(&condition).and_then(|one| one.negated().expr()) {
        return opposite;
    }
    match condition {
        Expr::Parenthesized(inner) => negated(*inner),
        Expr::Prefix("!", inner) => *inner,
        Expr::Binary(operator, pair) => {
            let [left, right] = pair.map(negated);
            joined(left, if operator == "&&" { "||" } else { "&&" }, right)
        }
        other => other.prefixed("!"),
    }
}

/// Two conditions with `&&` or `||` between them.
pub fn joined(left: Expr, operator: &'static str, right: Expr) -> Expr {
    parts(right, operator).into_iter().fold(left, |all, next| Expr::binary(all, operator, next))
}

/// The conditions that `operator` joins in this one.
fn parts(condition: Expr, operator: &str) -> Vec<Expr> {
    match condition {
        Expr::Parenthesized(inner) => parts(*inner, operator),
        Expr::Binary(own, pair) if own == operator => {
            pair.into_iter().flat_map(|part| parts(part, operator)).collect()
        }
        other => vec![other],
    }
}

/// Gives each condition in a block its last form. Says whether any has become a range.
pub fn finish(block: &mut [Stmt]) -> bool {
    let mut finisher = Finisher::default();
    finisher.block(block);
    finisher.has_range
}

#[derive(Default)]
struct Finisher {
    has_range: bool,
    /// Those of the current condition so far.
    seen: Vec<Comparison>,
}

impl Finisher {
    fn block(&mut self, block: &mut [Stmt]) {
        block.iter_mut().for_each(|statement| self.statement(statement, &mut Vec::new()));
    }

    /// `ladder` has the conditions of the `if`s whose `else` it is.
    fn statement(&mut self, statement: &mut Stmt, ladder: &mut Vec<Expr>) {
        match statement {
            Stmt::If(condition, then, otherwise) => {
                self.whole(condition);
                if ladder.contains(condition) {
                    self.seen = Vec::from_iter(first_comparison(condition));
                    *condition = self.condition(condition.clone());
                } else if ladder.len() < MOST_RUNGS {
                    ladder.push(condition.clone());
                }
                self.block(then);
                match &mut otherwise[..] {
                    [next] => self.statement(next, ladder),
                    others => self.block(others),
                }
            }
            Stmt::Loop { condition, body, .. } => {
                condition.iter_mut().for_each(|condition| self.whole(condition));
                self.block(body);
            }
            Stmt::Yield(value) | Stmt::Return(Some(value)) | Stmt::Let(_, Some(value))
                if matches!(value, Expr::Binary(..)) =>
            {
                self.whole(value);
            }
            Stmt::Bind(_, choice) => self.statement(choice, ladder),
            other => other.blocks_mut().into_iter().for_each(|inner| self.block(inner)),
        }
    }

    fn whole(&mut self, condition: &mut Expr) {
        self.seen.clear();
        *condition = self.condition(condition.clone());
    }

    fn condition(&mut self, condition: Expr) -> Expr {
        let Expr::Binary(operator @ ("&&" | "||"), _) = condition else {
            return self.single(condition);
        };
        let mut merged: Vec<Expr> = Vec::new();
        for part in parts(condition, operator) {
            let both = merged.last().and_then(|last| self.both(last, operator, &part));
            merged.truncate(merged.len() - usize::from(both.is_some()));
            merged.push(both.unwrap_or(part));
        }
        let finished: Vec<Expr> = merged.into_iter().map(|part| self.condition(part)).collect();
        let whole = finished.into_iter().reduce(|all, next| joined(all, operator, next));
        whole.unwrap_or_else(|| Expr::atom(operator == "&&"))
    }

    /// A program may test again what it knows already. Clippy takes that for a slip, unless it is
    /// written as a method.
    fn single(&mut self, test: Expr) -> Expr {
        let Some(own) = Comparison::of(&test) else { return test };
        let repeats = |earlier: &Comparison| {
            let is_swapped = earlier.left == own.right && earlier.right == own.left;
            let are_bounds = earlier.is_bound() && own.is_bound();
            is_swapped || (earlier.left == own.left && (earlier.right == own.right || are_bounds))
        };
        let is_repeated =
            !own.has_call() && (own.left == own.right || self.seen.iter().any(repeats));
        let method = own.as_method().filter(|_| is_repeated);
        self.seen.push(own);
        method.unwrap_or(test)
    }

    /// One test for two in a row: `a <= b`, or `(1..=9).contains(&a)`.
    fn both(&mut self, first: &Expr, operator: &str, second: &Expr) -> Option<Expr> {
        let (first, second) = (Comparison::of(first)?, Comparison::of(second)?);
        if first.left != second.left || first.has_call() || second.has_call() {
            return None;
        }
        // From here on both must hold.
        let is_any = operator == "||";
        let [first, second] = [first, second].map(|one| if is_any { one.negated() } else { one });
        let both = if first.right == second.right {
            let outcomes = [0, 1, 2].map(|at| first.outcomes[at] && second.outcomes[at]);
            Comparison { outcomes, ..first }.expr()?
        } else {
            let range = range(&first, &second).or_else(|| range(&second, &first))?;
            self.has_range = true;
            Expr::Parenthesized(range.into()).method("contains", [first.left.prefixed("&")])
        };
        Some(if is_any { negated(both) } else { both })
    }
}

fn first_comparison(condition: &Expr) -> Option<Comparison> {
    match condition {
        Expr::Binary("&&" | "||", pair) => first_comparison(&pair[0]),
        Expr::Parenthesized(inner) => first_comparison(inner),
        other => Comparison::of(other),
    }
}

/// Only of two literals of one type, the lower first, as Rust and clippy allow no other.
fn range(lower: &Comparison, upper: &Comparison) -> Option<Expr> {
    let (Expr::Atom(start), Expr::Atom(end)) = (&lower.right, &upper.right) else { return None };
    let numbers =
        || Some(start.replace('_', "").parse::<i64>().ok()? < end.replace('_', "").parse().ok()?);
    let is_character = |text: &str| text.len() == 3 && text.starts_with('\'');
    let rises = numbers().unwrap_or(is_character(start) && is_character(end) && start < end);
    let dots = match (lower.outcomes, upper.outcomes) {
        ([false, true, true], [true, false, false]) => "..",
        ([false, true, true], [true, true, false]) => "..=",
        _ => return None,
    };
    rises.then(|| Expr::Atom(format!("{start}{dots}{end}")))
}
