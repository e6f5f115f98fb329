//! Breaks an expression into lines where rustfmt would, with its default settings.
//!
//! Each function gives nothing if the expression cannot fit. rustfmt then leaves its statement alone.

use super::Expr;

pub const WIDTH: usize = 100;
pub const INDENT: usize = 4;
/// Arguments or items that take more room than this get lines of their own.
const LIST_WIDTH: usize = 60;
/// Those that are no longer than this, and simple, share such lines.
const SHORT_ITEM: usize = 10;

/// The room for an expression.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Of the block that it is in.
    pub indent: usize,
    /// What stands before it on its first line, after the indent.
    offset: usize,
    width: usize,
}

impl Shape {
    /// A whole line.
    pub fn line(indent: usize) -> Self {
        Self { indent, offset: 0, width: WIDTH.saturating_sub(indent) }
    }

    pub fn after(self, length: usize) -> Option<Self> {
        Some(Self { offset: self.offset + length, width: self.width.checked_sub(length)?, ..self })
    }

    pub fn before(self, length: usize) -> Option<Self> {
        Some(Self { width: self.width.checked_sub(length)?, ..self })
    }

    pub fn start(self) -> usize {
        self.indent + self.offset
    }

    /// A line that is one step further in, with the same room left at its end.
    fn continued(self) -> Option<Self> {
        Self::line(self.indent + INDENT).before(WIDTH.saturating_sub(self.start() + self.width))
    }

    fn fits(self, text: &str) -> bool {
        first_width(text) <= self.width
            && text.lines().skip(1).all(|line| width(line) <= WIDTH)
            && (!text.contains('\n') || last_width(text) <= self.start() + self.width)
    }

    fn new_line(self) -> String {
        format!("\n{:1$}", "", self.indent)
    }
}

/// A port escapes all but the characters of one column.
pub fn width(text: &str) -> usize {
    text.chars().count()
}

fn first_width(text: &str) -> usize {
    width(text.split('\n').next().unwrap_or_default())
}

fn last_width(text: &str) -> usize {
    width(text.rsplit('\n').next().unwrap_or_default())
}

fn breaks(text: &str) -> usize {
    text.matches('\n').count()
}

/// On one line, however long.
pub fn flat(expr: &Expr) -> String {
    let list = |items: &[Expr]| items.iter().map(flat).collect::<Vec<_>>().join(", ");
    match expr {
        Expr::Atom(text) => text.clone(),
        Expr::Call(name, args) => format!("{name}({})", list(args)),
        Expr::Macro(name, args) => format!("{name}({})", list(args)),
        Expr::Method(receiver, name, args) => format!("{}.{name}({})", flat(receiver), list(args)),
        Expr::Index(name, index) => format!("{name}[{}]", flat(index)),
        Expr::Prefix(prefix, operand) => format!("{prefix}{}", flat(operand)),
        Expr::Binary(operator, pair) => format!("{} {operator} {}", flat(&pair[0]), flat(&pair[1])),
        Expr::Parenthesized(inner) => format!("({})", flat(inner)),
        Expr::Tuple(items) => format!("({})", list(items)),
        Expr::Array(items) => format!("[{}]", list(items)),
    }
}

pub fn lay_out(expr: &Expr, shape: Shape) -> Option<String> {
    let whole = flat(expr);
    if width(&whole) <= shape.width.min(LIST_WIDTH) {
        return Some(whole);
    }
    match expr {
        // In edition 2024 a string may be too long. In 2021 it cannot fit, and so any layout stays.
        Expr::Atom(text) => (text.ends_with('"') || shape.fits(text)).then_some(whole),
        Expr::Call(name, args) => {
            List::new(name, "()", args).lay_out(Some(shape).filter(|shape| shape.fits(name))?)
        }
        Expr::Macro(name, args) => List::new(name, "()", args).lay_out(shape),
        Expr::Tuple(items) => List::new("", "()", items).lay_out(shape),
        Expr::Array(items) => List::new("", "[]", items).lay_out(shape),
        Expr::Method(receiver, name, args) => method(receiver, &format!(".{name}"), args, shape),
        Expr::Index(name, index) => indexed(name, index, shape),
        Expr::Prefix(prefix, operand) => {
            Some(format!("{prefix}{}", lay_out(operand, shape.after(prefix.len())?)?))
        }
        Expr::Parenthesized(inner) => {
            Some(format!("({})", lay_out(inner, shape.after(1)?.before(1)?)?))
        }
        Expr::Binary(operator, pair) => {
            let (mut left, mut operands) = (&pair[0], vec![&pair[1]]);
            while let Expr::Binary(inner, pair) = left
                && inner == operator
            {
                operands.push(&pair[1]);
                left = &pair[0];
            }
            operands.push(left);
            operands.reverse();
            chain_in_a_line(&operands, operator, shape)
                .or_else(|| chain_in_lines(&operands, operator, shape))
        }
    }
}

/// `left` ends in `=` or the like.
pub fn assignment(left: &str, value: &Expr, shape: Shape) -> Option<String> {
    let used = last_width(left) - if left.contains('\n') { shape.indent } else { 0 };
    let beside = shape.after(used + 1).and_then(|beside| lay_out(value, beside));
    if let Some(beside) =
        beside.as_ref().filter(|text| !text.contains('\n') && used + 1 + width(text) <= shape.width)
    {
        return Some(format!("{left} {beside}"));
    }
    let next = shape.continued()?;
    let opens =
        |text: &str, bracket| text.lines().next().is_some_and(|line| line.ends_with(bracket));
    let is_better = |below: &String| {
        beside.as_ref().is_none_or(|beside| {
            next.fits(below)
                && (!below.contains('\n')
                    || breaks(beside) > breaks(below) + 1
                    || ['(', '['].into_iter().any(|one| opens(beside, one) && !opens(below, one)))
        })
    };
    match lay_out(value, next).filter(is_better) {
        Some(below) => Some(format!("{left}{}{below}", next.new_line())),
        None => Some(format!("{left} {}", beside?)),
    }
}

fn chain_in_a_line(operands: &[&Expr], operator: &str, shape: Shape) -> Option<String> {
    let (last, others) = operands.split_last()?;
    let mut text = String::new();
    for (index, operand) in others.iter().enumerate() {
        let own = if index == 0 { shape } else { shape.continued()?.after(operator.len() + 1)? };
        text += &lay_out(operand, own).filter(|one| !one.contains('\n'))?;
        text += &format!(" {operator} ");
    }
    let last = lay_out(last, shape.after(width(&text))?)?;
    let is_ugly = last.contains('\n') && (last.starts_with('(') || text.len() > INDENT);
    Some(text + &last).filter(|text| !is_ugly && shape.fits(text))
}

fn chain_in_lines(operands: &[&Expr], operator: &str, shape: Shape) -> Option<String> {
    let next = shape.continued()?;
    let mut text = lay_out(operands[0], shape)?;
    for operand in &operands[1..] {
        // An operand that ends before the next line would start is not left alone on its own.
        let end = last_width(&text) + if text.contains('\n') { 0 } else { shape.start() };
        let last = width(text.rsplit('\n').next().unwrap_or_default().trim());
        let beside = shape.after(operator.len() + 2 + last).filter(|_| end <= next.start());
        text += &match beside.and_then(|beside| lay_out(operand, beside)) {
            Some(beside) => format!(" {operator} {beside}"),
            None => {
                let below = lay_out(operand, next.after(operator.len() + 1)?)?;
                format!("{}{operator} {below}", next.new_line())
            }
        };
    }
    Some(text)
}

fn indexed(name: &str, index: &Expr, shape: Shape) -> Option<String> {
    let beside = shape.after(name.len() + 1).and_then(|beside| lay_out(index, beside.before(1)?));
    if let Some(beside) = beside.as_ref().filter(|text| !text.contains('\n')) {
        return Some(format!("{name}[{beside}]"));
    }
    let next = shape.continued()?;
    let below = lay_out(index, next.after(1)?.before(1)?);
    match below.filter(|below| beside.is_none() || !below.contains('\n')) {
        Some(below) => Some(format!("{name}{}[{below}]", next.new_line())),
        None => Some(format!("{name}[{}]", beside?)),
    }
}

/// `name` has its dot.
fn method(receiver: &Expr, name: &str, args: &[Expr], shape: Shape) -> Option<String> {
    let (receiver, call, last_part) =
        (lay_out(receiver, shape)?, List::new(name, "()", args), last_part(receiver));
    let beside = || call.lay_out(shape.after(width(&receiver))?);
    if receiver.len() <= INDENT.saturating_sub(shape.offset)
        && let Some(beside) = beside()
    {
        return Some(receiver + &beside).filter(|text| shape.fits(text));
    }
    // After a receiver that ends like a block, the call is not indented.
    let last_line = receiver.rsplit_once('\n').map(|(_, last)| last.trim());
    let ends_like_block = last_line.is_some_and(|line| match last_part {
        Expr::Atom(text) => !text.starts_with(char::is_alphabetic) && line.len() <= INDENT,
        _ => true,
    });
    let next = shape.continued()?;
    let next = if ends_like_block {
        Shape { indent: shape.indent, width: next.width + INDENT, ..next }
    } else {
        next
    };
    let below = call.lay_out(next);
    let is_better = |beside: &String| {
        let fits = first_width(beside) + width(&receiver) <= shape.width;
        (fits && breaks(beside) >= 4)
            || below.as_ref().is_none_or(|below| fits && breaks(below) >= breaks(beside))
    };
    let text = match beside().filter(|beside| !receiver.contains('\n') && is_better(beside)) {
        Some(beside) => format!("{receiver}{beside}"),
        None => format!("{receiver}{}{}", next.new_line(), below?),
    };
    shape.fits(&text).then_some(text)
}

/// The call or the atom that an expression ends with.
fn last_part(expr: &Expr) -> &Expr {
    match expr {
        Expr::Index(_, inner) | Expr::Prefix(_, inner) | Expr::Parenthesized(inner) => {
            last_part(inner)
        }
        Expr::Binary(_, pair) => last_part(&pair[1]),
        _ => expr,
    }
}

/// Arguments, or the items of a tuple or an array.
struct List<'a> {
    head: &'a str,
    brackets: (&'a str, &'a str),
    items: &'a [Expr],
}

impl<'a> List<'a> {
    fn new(head: &'a str, brackets: &'a str, items: &'a [Expr]) -> Self {
        Self { head, brackets: brackets.split_at(1), items }
    }

    fn lay_out(&self, shape: Shape) -> Option<String> {
        let Self { head, brackets: (open, close), items } = *self;
        let room = shape.width.saturating_sub(head.len() + 2);
        let inner = Shape::line(shape.indent + INDENT);
        let own_line = inner.before(1).unwrap_or(inner);
        let texts: Option<Vec<String>> = items.iter().map(|item| lay_out(item, own_line)).collect();
        let beside = match (items, &texts) {
            ([only], _) => self.sole_item(only, texts.as_ref().map(|one| &one[0]), shape, room),
            (_, Some(texts)) => Some(texts.join(", "))
                .filter(|all| !all.contains('\n') && width(all) <= room.min(LIST_WIDTH)),
            _ => None,
        };
        if let Some(beside) = beside {
            return Some(format!("{head}{open}{beside}{close}"));
        }
        let lines = self.lines(texts?, own_line.width).join(&format!(",{}", inner.new_line()));
        let comma = if head.ends_with('!') { "" } else { "," };
        Some(format!("{head}{open}{}{lines}{comma}{}{close}", inner.new_line(), shape.new_line()))
    }

    /// It may start beside the bracket even if it takes several lines.
    fn sole_item(
        &self,
        item: &Expr,
        on_own_line: Option<&String>,
        shape: Shape,
        room: usize,
    ) -> Option<String> {
        let mut bare = item;
        while let Expr::Prefix(_, inner) = bare {
            bare = inner;
        }
        let is_call = matches!(bare, Expr::Call(..) | Expr::Macro(..));
        let may_hang = self.head.len() < INDENT
            || is_call
            || matches!(bare, Expr::Method(..) | Expr::Array(_) | Expr::Tuple(_));
        let beside = shape.after(self.head.len() + 1).and_then(|beside| beside.before(1));
        let hanging = beside.filter(|_| may_hang).and_then(|beside| {
            let width = if is_call { beside.width.min(LIST_WIDTH) } else { beside.width };
            lay_out(item, Shape { width, ..beside })
        });
        let in_one_line = on_own_line.filter(|text| !text.contains('\n'));
        match hanging.filter(|text| first_width(text) <= room.min(LIST_WIDTH)) {
            Some(text) if breaks(&text) != 1 || in_one_line.is_none() => Some(text),
            _ => in_one_line.filter(|text| width(text) <= room).cloned(),
        }
    }

    /// The items, joined where they share a line.
    fn lines(&self, texts: Vec<String>, room: usize) -> Vec<String> {
        let are_simple = self.items.iter().all(is_simple);
        if self.head.starts_with("write") && self.head.ends_with('!') {
            let args = texts.get(2..).unwrap_or_default().join(", ");
            if are_simple && !args.is_empty() && width(&args) <= room {
                return vec![texts[0].clone(), texts[1].clone(), args];
            }
            return texts;
        }
        if !are_simple || texts.iter().any(|text| text.len() > SHORT_ITEM) {
            return texts;
        }
        let mut lines: Vec<String> = Vec::new();
        let count = texts.len();
        for (index, text) in texts.into_iter().enumerate() {
            // The last comma does not count.
            let length = ", ".len() + text.len() + usize::from(index + 1 < count);
            match lines.last_mut().filter(|line| line.len() + length <= room) {
                Some(line) => *line += &format!(", {text}"),
                None => lines.push(text),
            }
        }
        lines
    }
}

fn is_simple(expr: &Expr) -> bool {
    match expr {
        Expr::Atom(text) => text.ends_with('"') || !text.contains("::"),
        Expr::Prefix(_, inner) | Expr::Index(_, inner) => is_simple(inner),
        _ => false,
    }
}
