//! The little of Rust's syntax that a port uses. This file is only data.

pub mod conditions;
mod expressions;
pub mod polish;
mod statements;

pub use expressions::flat;
pub use statements::Printer;

#[derive(Clone, PartialEq)]
pub enum Expr {
    /// A name, a path or a literal.
    Atom(String),
    Call(String, Vec<Expr>),
    /// The name has its `!`.
    Macro(&'static str, Vec<Expr>),
    Method(Box<Expr>, String, Vec<Expr>),
    Index(&'static str, Box<Expr>),
    Prefix(&'static str, Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    Parenthesized(Box<Expr>),
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
}

pub type Block = Vec<Stmt>;

#[derive(Clone, PartialEq)]
pub enum Stmt {
    /// With its slashes.
    Comment(String),
    Let(String, Option<Expr>),
    /// The place, `=` or the like, and the value.
    Assign(Expr, &'static str, Expr),
    /// A call that has no value.
    Do(Expr),
    /// A call whose value is dropped.
    Discard(Expr),
    /// A call that never returns.
    Diverge(Expr),
    /// The value of its block.
    Yield(Expr),
    Return(Option<Expr>),
    /// A whole `break` or `continue`.
    Jump(String),
    /// `let pattern = choice;`, where each way of an `if` or a `match` yields.
    Bind(String, Box<Stmt>),
    If(Expr, Block, Block),
    Match(Expr, Vec<Arm>),
    Loop {
        label: Option<String>,
        condition: Option<Expr>,
        body: Block,
    },
    Labelled(String, Block),
}

#[derive(Clone, PartialEq)]
pub struct Arm {
    pub patterns: Vec<String>,
    pub body: Block,
}

pub struct Function {
    /// Each with its slashes.
    pub comments: Vec<String>,
    /// All that comes before the parameters.
    pub head: String,
    pub params: Vec<String>,
    pub result: Option<String>,
    pub body: Block,
}

impl Expr {
    pub fn atom(text: impl ToString) -> Self {
        Self::Atom(text.to_string())
    }

    pub fn call(name: &str, args: impl Into<Vec<Self>>) -> Self {
        Self::Call(name.to_owned(), args.into())
    }

    pub fn method(self, name: &str, args: impl Into<Vec<Self>>) -> Self {
        Self::Method(self.grouped_below(u8::MAX).into(), name.to_owned(), args.into())
    }

    pub fn prefixed(self, prefix: &'static str) -> Self {
        Self::Prefix(prefix, self.grouped_below(u8::MAX).into())
    }

    /// With the parentheses that it needs.
    pub fn binary(left: Self, operator: &'static str, right: Self) -> Self {
        let own = precedence(operator);
        let (left, right) = (left.grouped_below(own), right.grouped_below(own + 1));
        Self::Binary(operator, [left, right].into())
    }

    fn grouped_below(self, least: u8) -> Self {
        match self {
            Self::Binary(operator, _) if precedence(operator) < least => {
                Self::Parenthesized(self.into())
            }
            _ => self,
        }
    }

    /// Whether `is_wanted` holds for it, or for anything inside it.
    pub fn any(&self, is_wanted: &impl Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.operands().any(|inner| inner.any(is_wanted))
    }

    fn operands(&self) -> impl Iterator<Item = &Self> {
        let (first, rest): (Option<&Self>, &[Self]) = match self {
            Self::Atom(_) => (None, &[]),
            Self::Call(_, all) | Self::Macro(_, all) | Self::Tuple(all) | Self::Array(all) => {
                (None, all)
            }
            Self::Method(receiver, _, args) => (Some(receiver), args),
            Self::Index(_, one) | Self::Prefix(_, one) | Self::Parenthesized(one) => {
                (Some(one), &[])
            }
            Self::Binary(_, pair) => (None, &pair[..]),
        };
        first.into_iter().chain(rest)
    }
}

fn precedence(operator: &str) -> u8 {
    match operator {
        "||" => 0,
        "&&" => 1,
        "|" => 3,
        "+" | "-" => 4,
        "*" | "/" | "%" => 5,
        _ => 2,
    }
}

impl Stmt {
    pub fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::Bind(_, choice) => choice.blocks(),
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Match(_, arms) => arms.iter().map(|arm| &arm.body).collect(),
            Self::Loop { body, .. } | Self::Labelled(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::Bind(_, choice) => choice.blocks_mut(),
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Match(_, arms) => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            Self::Loop { body, .. } | Self::Labelled(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// Whether `is_wanted` holds for any expression in it, at any depth.
    pub fn any(&self, is_wanted: &impl Fn(&Expr) -> bool) -> bool {
        let in_own = match self {
            Self::Bind(_, choice) => return choice.any(is_wanted),
            Self::Assign(place, _, value) => place.any(is_wanted) || value.any(is_wanted),
            Self::Do(expr)
            | Self::Discard(expr)
            | Self::Diverge(expr)
            | Self::Yield(expr)
            | Self::If(expr, ..)
            | Self::Match(expr, _)
            | Self::Let(_, Some(expr))
            | Self::Return(Some(expr))
            | Self::Loop { condition: Some(expr), .. } => expr.any(is_wanted),
            _ => false,
        };
        in_own || self.blocks().into_iter().flatten().any(|inner| inner.any(is_wanted))
    }
}
