//! Prints functions and statements as rustfmt would, in editions 2021 and 2024.
//!
//! Other printers break lines elsewhere and drop comments, and the playground cannot run rustfmt.

use super::expressions::{INDENT, Shape, WIDTH, assignment, flat, lay_out, width};
use super::{Arm, Expr, Function, Stmt};

/// A longer `if` that is a value takes several lines.
const ONE_LINE_IF_WIDTH: usize = 50;

#[derive(Default)]
pub struct Printer {
    pub text: String,
    indent: usize,
}

impl Printer {
    pub fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n(' ', if line.is_empty() { 0 } else { self.indent }));
        self.text.push_str(line);
        self.text.push('\n');
    }

    /// The lines that `inside` prints are one step further in.
    pub fn nested(&mut self, first: &str, last: &str, inside: impl FnOnce(&mut Self)) {
        self.line(first);
        self.indented(inside);
        self.line(last);
    }

    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.indent += INDENT;
        inside(self);
        self.indent -= INDENT;
    }

    pub fn function(&mut self, function: &Function) {
        let is_empty = function.body.is_empty();
        self.signature(function, if is_empty { " {}" } else { " {" });
        if !is_empty {
            self.block(&function.body);
            self.line("}");
        }
    }

    /// `end` is what follows it on its last line.
    pub fn signature(&mut self, function: &Function, end: &str) {
        let Function { comments, head, params, result, .. } = function;
        comments.iter().for_each(|comment| self.line(comment));
        let result = result.as_ref().map(|result| format!(" -> {result}")).unwrap_or_default();
        let whole = format!("{head}({}){result}{end}", params.join(", "));
        if self.indent + whole.len() <= WIDTH {
            return self.line(&whole);
        }
        self.nested(&format!("{head}("), &format!("){result}{end}"), |printer| {
            params.iter().for_each(|param| printer.line(&format!("{param},")));
        });
    }

    /// `const NAME: Type =` and its value.
    pub fn constant(&mut self, left: String, value: Expr) {
        self.statement(&Stmt::Assign(Expr::Atom(left), "=", value));
    }

    fn block(&mut self, block: &[Stmt]) {
        self.indented(|printer| block.iter().for_each(|statement| printer.statement(statement)));
    }

    pub fn statement(&mut self, statement: &Stmt) {
        let shape = Shape::line(self.indent);
        match statement {
            Stmt::Comment(comment) => self.line(comment),
            Stmt::Bind(pattern, choice) => self.bind(&format!("let {pattern} = "), choice),
            Stmt::If(..) | Stmt::Match(..) | Stmt::Loop { .. } | Stmt::Labelled(..) => {
                self.compound("", statement, "");
            }
            Stmt::Yield(value) => self.line(&lay_out(value, shape).unwrap_or_else(|| flat(value))),
            _ => {
                let text = shape.before(1).and_then(|shape| simple(statement, shape));
                self.line(&(text.unwrap_or_else(|| simple_and_flat(statement)) + ";"));
            }
        }
    }

    fn bind(&mut self, left: &str, choice: &Stmt) {
        if let Stmt::If(condition, then, otherwise) = choice
            && let ([Stmt::Yield(yes)], [Stmt::Yield(no)]) = (&then[..], &otherwise[..])
        {
            let whole =
                format!("if {} {{ {} }} else {{ {} }}", flat(condition), flat(yes), flat(no));
            let fits = |start: usize| {
                width(&whole) <= ONE_LINE_IF_WIDTH.min(WIDTH.saturating_sub(start + 1))
            };
            if fits(self.indent + left.len()) {
                return self.line(&format!("{left}{whole};"));
            } else if fits(self.indent + INDENT) {
                self.line(left.trim_end());
                return self.indented(|printer| printer.line(&format!("{whole};")));
            }
        }
        // A head that needs several lines beside the `let` may need fewer below it.
        let (keyword, tested) = match choice {
            Stmt::If(condition, ..) => ("if ", condition),
            Stmt::Match(key, _) => ("match ", key),
            _ => return self.compound(left, choice, ";"),
        };
        let lines = |indent: usize, before: &str| {
            Self { text: String::new(), indent }.head(before, tested).lines().count()
        };
        let beside = lines(self.indent, &format!("{left}{keyword}"));
        if beside > lines(self.indent + INDENT, keyword) + 1 {
            self.line(left.trim_end());
            return self.indented(|printer| printer.compound("", choice, ";"));
        }
        self.compound(left, choice, ";");
    }

    /// A statement that has blocks, with the text that stands before and after it.
    fn compound(&mut self, before: &str, statement: &Stmt, after: &str) {
        let (head, body) = match statement {
            Stmt::If(..) => return self.ladder(before, statement, after),
            Stmt::Match(key, arms) => {
                let head = self.head(&format!("{before}match "), key);
                return self.nested(&head, &format!("}}{after}"), |printer| {
                    arms.iter().for_each(|arm| printer.arm(arm));
                });
            }
            Stmt::Labelled(label, body) => (format!("{before}{label}: {{"), body),
            Stmt::Loop { label, condition, body } => {
                let label = label.as_ref().map(|label| format!("{label}: ")).unwrap_or_default();
                let head = match condition {
                    Some(condition) => self.head(&format!("{before}{label}while "), condition),
                    None => format!("{before}{label}loop {{"),
                };
                (head, body)
            }
            _ => return self.statement(statement),
        };
        if body.is_empty() {
            return self.line(&format!("{head}}}{after}"));
        }
        self.line(&head);
        self.block(body);
        self.line(&format!("}}{after}"));
    }

    fn ladder(&mut self, before: &str, first: &Stmt, after: &str) {
        let (mut before, mut rest) = (format!("{before}if "), std::slice::from_ref(first));
        while let [Stmt::If(condition, then, otherwise)] = rest {
            self.line(&self.head(&before, condition));
            self.block(then);
            (before, rest) = ("} else if ".to_owned(), otherwise);
        }
        if !rest.is_empty() {
            self.line("} else {");
            self.block(rest);
        }
        self.line(&format!("}}{after}"));
    }

    /// Up to the opening brace. That has a line of its own if it would get lost.
    fn head(&self, before: &str, tested: &Expr) -> String {
        let shape = Shape::line(self.indent).after(before.len());
        let Some(text) = shape.and_then(|shape| lay_out(tested, shape)) else {
            return format!("{before}{} {{", flat(tested));
        };
        let stays = match text.rsplit_once('\n') {
            None => self.indent + before.len() + width(&text) + 2 <= WIDTH,
            Some((_, last)) => last
                .get(self.indent..)
                .is_some_and(|last| last.chars().all(|character| matches!(character, ')' | ']'))),
        };
        let gap = if stays { " ".to_owned() } else { format!("\n{:1$}", "", self.indent) };
        format!("{before}{text}{gap}{{")
    }

    fn arm(&mut self, Arm { patterns, body }: &Arm) {
        let mut lines = vec![String::new()];
        for (index, pattern) in patterns.iter().enumerate() {
            let bar = if index == 0 { "" } else { "| " };
            match lines.last_mut() {
                Some(line) if index == 0 => *line += pattern,
                Some(line)
                    if self.indent + line.len() + pattern.len() + " |  => {".len() <= WIDTH =>
                {
                    *line += &format!(" {bar}{pattern}");
                }
                _ => lines.push(format!("{bar}{pattern}")),
            }
        }
        let left = format!("{} => ", lines.pop().unwrap_or_default());
        lines.iter().for_each(|line| self.line(line));
        let beside = Shape::line(self.indent).after(left.len()).and_then(|shape| shape.before(1));
        match &body[..] {
            [] => return self.line(&format!("{left}{{}}")),
            [only @ (Stmt::Match(..) | Stmt::Loop { condition: None, .. })] => {
                return self.compound(&left, only, ",");
            }
            // Without its semicolon, one is no expression and the other has the wrong type.
            [Stmt::Let(..) | Stmt::Discard(_)] => {}
            [only] => {
                let text = beside.and_then(|shape| simple(only, shape));
                let fits_below = || {
                    simple(only, Shape::line(self.indent + INDENT))
                        .is_some_and(|below| !below.contains('\n'))
                };
                // Only a value can lose its braces, as the others keep a semicolon in theirs.
                let hangs =
                    matches!(only, Stmt::Yield(Expr::Call(..) | Expr::Tuple(_) | Expr::Array(_)));
                if let Some(text) =
                    text.filter(|text| !text.contains('\n') || (hangs && !fits_below()))
                {
                    return self.line(&format!("{left}{text},"));
                }
            }
            _ => {}
        }
        self.line(&format!("{left}{{"));
        self.block(body);
        self.line("}");
    }
}

/// A statement that has no blocks, without its semicolon.
fn simple(statement: &Stmt, shape: Shape) -> Option<String> {
    match statement {
        Stmt::Let(pattern, Some(value)) => assignment(&format!("let {pattern} ="), value, shape),
        Stmt::Assign(place, operator, value) => {
            let place = lay_out(place, shape.before(operator.len() + 1)?)?;
            assignment(&format!("{place} {operator}"), value, shape)
        }
        Stmt::Do(value) | Stmt::Discard(value) | Stmt::Diverge(value) | Stmt::Yield(value) => {
            lay_out(value, shape)
        }
        // rustfmt keeps room for a second semicolon here.
        Stmt::Return(Some(value)) => {
            Some(format!("return {}", lay_out(value, shape.after("return ".len())?.before(1)?)?))
        }
        Stmt::Let(_, None) | Stmt::Return(None) | Stmt::Jump(_) => Some(simple_and_flat(statement)),
        _ => None,
    }
}

fn simple_and_flat(statement: &Stmt) -> String {
    match statement {
        Stmt::Let(pattern, Some(value)) => format!("let {pattern} = {}", flat(value)),
        Stmt::Let(pattern, None) => format!("let {pattern}"),
        Stmt::Assign(place, operator, value) => {
            format!("{} {operator} {}", flat(place), flat(value))
        }
        Stmt::Do(value) | Stmt::Discard(value) | Stmt::Diverge(value) => flat(value),
        Stmt::Return(Some(value)) => format!("return {}", flat(value)),
        Stmt::Jump(jump) => jump.clone(),
        _ => "return".to_owned(),
    }
}
