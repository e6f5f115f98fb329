//! Statements that do not branch: assignments, stores, calls, and rows of constants.

use ws_syntax::rows::{LONGEST_TEXT, pieces, text};

use super::function::{Writer, together};
use super::literals;
use crate::ir::{Op, Operator, Value, Var};
use crate::layout::{self, Action, Statement, Tree};
use crate::port::footprint::Resources;
use crate::port::rust::{Block, Expr, Stmt, flat};

/// One `write!` takes at most this many statements.
const MOST_PRINTS: usize = 12;

impl Writer<'_, '_> {
    pub fn statement(&mut self, statement: &Statement) -> Block {
        let Statement { action, args, .. } = statement;
        statement.written().for_each(|var| _ = self.live.remove(&var));
        self.read(args);
        let value = match action {
            &Action::SetFrom(Some(state)) => {
                let path = Expr::Atom(self.states.path(state));
                if self.states.are_functions {
                    self.live.clear();
                    return vec![Stmt::Return(Some(path))];
                }
                path
            }
            Action::Op(Op::Set { .. }) => return vec![self.store(&args[0], &args[1])],
            Action::Op(Op::SetAll(cells)) => return self.store_row(&args[0], cells),
            Action::Op(Op::PushAll(items)) => return vec![Stmt::Do(self.push_row(items))],
            Action::Op(op @ (Op::Arithmetic(..) | Op::Get { .. })) => {
                return self.assign(statement, &[layout::Expr::Apply(op.clone(), args.clone())]);
            }
            Action::Op(op) => self.apply(op, args),
            _ => return self.assign(statement, args),
        };
        vec![self.give(statement, value)]
    }

    fn assign(&mut self, statement: &Statement, args: &[layout::Expr]) -> Block {
        let Statement { results, declares, .. } = statement;
        if let ([Some(var)], [layout::Expr::Apply(Op::Arithmetic(operator, _), operands)], false) =
            (&results[..], args, declares)
            && let Some(update) = self.update(&(*var).into(), *operator, operands)
        {
            return vec![update];
        }
        let values = together(args.iter().map(|arg| self.owned(arg)).collect());
        values.map(|value| self.give(statement, value)).into_iter().collect()
    }

    /// Gives a value to the results of a statement.
    fn give(&self, statement: &Statement, value: Expr) -> Stmt {
        let Statement { action, results, declares, .. } = statement;
        let target = |&var: &Option<Var>| match var {
            Some(var) if !declares => Expr::atom(&self.vars[var]),
            _ => Expr::Atom(self.pattern(var)),
        };
        match together(results.iter().map(target).collect()) {
            Some(pattern) if *declares => Stmt::Let(flat(&pattern), Some(value)),
            Some(places) if statement.written().next().is_some() => {
                Stmt::Assign(places, "=", value)
            }
            // All that it is there for is that it may fail.
            _ if matches!(action, Action::Op(Op::Arithmetic(..))) => {
                Stmt::Let("_".to_owned(), Some(value))
            }
            // A `pop` that only drops an item has no result in the tree.
            None if *action != Action::Op(Op::Pop) => Stmt::Do(value),
            _ => Stmt::Discard(value),
        }
    }

    fn store(&mut self, address: &layout::Expr, value: &layout::Expr) -> Stmt {
        let cell = layout::Expr::Apply(Op::Get { offset: 0 }, vec![address.clone()]);
        if let layout::Expr::Apply(Op::Arithmetic(operator, _), operands) = value
            && let Some(update) = self.update(&cell, *operator, operands)
        {
            return update;
        }
        // Clippy takes `a = a` for a slip.
        let value = if *value == cell { self.converted(value) } else { self.owned(value) };
        Stmt::Assign(self.cell(address), "=", value)
    }

    /// `place += operand` and the like, if the operation starts from what the place holds.
    fn update(
        &mut self,
        place: &layout::Expr,
        operator: Operator,
        operands: &[layout::Expr],
    ) -> Option<Stmt> {
        // Rust computes the place first, and an address may overflow.
        let footprints = self.shared.footprints;
        let commutes = |left| {
            matches!(operator, Operator::Add | Operator::Mul)
                && footprints.of_expr(left).commutes_with(footprints.of_expr(place))
        };
        let other = match operands {
            [left, right] if left == place => right,
            [left, right] if right == place && commutes(left) => left,
            _ => return None,
        };
        let is_lent = |inner: &layout::Expr| match place.var() {
            Some(_) => inner == place,
            None => matches!(inner, layout::Expr::Apply(op, args)
                if footprints.of_applying(op, args).touches.meets(Resources::HEAP)),
        };
        if other.any(is_lent) {
            return None;
        }
        let (sign, operand) = self.right_operand(operator, other);
        let assignment =
            ["+=", "-=", "*=", "/=", "%="].into_iter().find(|one| one.starts_with(sign))?;
        Some(Stmt::Assign(self.place(place), assignment, operand))
    }

    fn store_row(&mut self, start: &layout::Expr, cells: &[(i64, i64)]) -> Block {
        let values: Vec<i64> = cells.iter().map(|&(_, value)| value).collect();
        let (mut block, mut done) = (Block::new(), 0);
        let (pieces, mut base) = (pieces(&values), None);
        start.for_each_var(&mut |var| base = Some(layout::Expr::from(var)));
        if pieces.len() > 1 {
            self.movable.clear();
        }
        for piece in pieces {
            let offset = || layout::Expr::Value(Value::Small(cells[done].0));
            let address = match &base {
                _ if done == 0 => self.operand(start),
                Some(base) if cells[done].0 == 0 => self.operand(base),
                Some(base) => self.arithmetic(Operator::Add, base, &offset()),
                None => self.operand(&offset()),
            };
            block.push(match (piece, text(piece)) {
                (&[only], _) => {
                    let value = self.int(Expr::Atom(literals::number(only)));
                    Stmt::Assign(Expr::Index("heap", address.into()), "=", value)
                }
                (_, Some(text)) => {
                    let text = Expr::Atom(literals::string(&text));
                    Stmt::Do(self.helper("heap", "store_text", vec![address, text]))
                }
                _ => Stmt::Do(self.helper("heap", "store", vec![address, numbers(piece)])),
            });
            done += piece.len();
        }
        block
    }

    fn push_row(&mut self, items: &[i64]) -> Expr {
        match text(items) {
            Some(text) => {
                let text: String = text.chars().rev().collect();
                self.helper("stack", "push_text", vec![Expr::Atom(literals::string(&text))])
            }
            None => self.helper("stack", "push_all", vec![numbers(items)]),
        }
    }

    /// How many of the last trees can be one `write!`. Rust computes all its arguments before it
    /// prints any, so only the first may do anything that shows.
    pub fn prints_at_end(&self, trees: &[Tree]) -> usize {
        let mut count = 0;
        for tree in trees.iter().rev().take(MOST_PRINTS) {
            let Tree::Do(Statement { action: Action::Op(op), args, .. }) = tree else { break };
            match op {
                Op::PrintText(text) if str::from_utf8(text).is_err() => return count.max(1),
                Op::PrintText(_) | Op::PrintNumber => count += 1,
                _ => break,
            }
            if !self.shared.footprints.of_exprs(args).is_quiet() {
                break;
            }
        }
        count
    }

    pub fn print(&mut self, trees: &[Tree]) -> Block {
        let statements = || {
            trees.iter().filter_map(|tree| if let Tree::Do(one) = tree { Some(one) } else { None })
        };
        self.read(statements().flat_map(|statement| &statement.args));
        let mut lines = Lines::default();
        for Statement { action, args, .. } in statements() {
            match (action, &args[..]) {
                (Action::Op(Op::PrintText(bytes)), _) => match str::from_utf8(bytes) {
                    Ok(text) => text.chars().for_each(|character| lines.character(character)),
                    Err(_) => {
                        let literal = Expr::Atom(format!("b\"{}\"", bytes.escape_ascii()));
                        return vec![Stmt::Do(self.helper("io", "write_bytes", vec![literal]))];
                    }
                },
                (_, [number]) => match number.var() {
                    Some(var) => lines.argument(&self.vars[var], None),
                    None => lines.argument("", Some(self.place(number))),
                },
                _ => {}
            }
        }
        self.shared.used.insert("write_fmt");
        lines.finish();
        lines.done
    }
}

/// Makes a `write!` or a `writeln!` of each line of output.
#[derive(Default)]
struct Lines {
    done: Block,
    /// As a format: with its braces doubled, and its placeholders.
    format: String,
    args: Vec<Expr>,
}

impl Lines {
    fn character(&mut self, character: char) {
        if self.format.len() >= LONGEST_TEXT || !matches!(character, '\n' | '\r') {
            self.start_piece();
        }
        let count = if matches!(character, '{' | '}') { 2 } else { 1 };
        self.format.extend(std::iter::repeat_n(character, count));
    }

    fn argument(&mut self, name: &str, value: Option<Expr>) {
        self.start_piece();
        self.format += &format!("{{{name}}}");
        self.args.extend(value);
    }

    fn start_piece(&mut self) {
        let has_line =
            self.format.ends_with('\n') && !self.format.trim_matches(['\n', '\r']).is_empty();
        if has_line || self.format.len() >= LONGEST_TEXT {
            self.finish();
        }
    }

    fn finish(&mut self) {
        let whole = std::mem::take(&mut self.format);
        let (name, format) = match whole.strip_suffix('\n') {
            Some(line) if !line.ends_with('\r') => ("writeln!", line),
            _ => ("write!", &whole[..]),
        };
        let format = (!format.is_empty()).then(|| Expr::Atom(literals::string(format)));
        let args = [Expr::atom("io")].into_iter().chain(format).chain(self.args.drain(..));
        self.done.push(Stmt::Do(Expr::Macro(name, args.collect())));
    }
}

fn numbers(values: &[i64]) -> Expr {
    Expr::Array(values.iter().map(|&value| Expr::Atom(literals::number(value))).collect())
        .prefixed("&")
}
