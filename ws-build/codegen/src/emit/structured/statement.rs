//! Statements, and the ways out of a function.

use super::expression::{negated, runtime};
use super::function::Writer;
use crate::id::Id;
use crate::ir::{Attempt, FunctionId, Op, Operator, Type};
use crate::layout::{Action, Cause, End, Expr, PointId, Statement};
use ws_code::sizes::MOST_LIVE_INLINE;
use ws_syntax::text::listed;

/// A wider push gains little from inline code, and is slow to compile.
const MOST_PUSHED_INLINE: usize = 4;

/// Whether one statement requires just the items that the next pops, so that one call does both.
pub fn is_checked_pop(check: &Statement, pop: &Statement) -> bool {
    pop.action == Action::Op(Op::Pop)
        && check.action == Action::Op(Op::Require(pop.results.len() as i64))
}

impl Writer<'_, '_> {
    pub fn statement(&mut self, statement: &Statement) {
        if self.texts(statement) {
            return;
        }
        let line = self.sentence(statement) + ";";
        if matches!(statement.action, Action::Op(Op::PrintText(_))) {
            self.text.verbatim(line)
        } else {
            self.text.line(line)
        }
    }

    /// A statement without its semicolon.
    pub fn sentence(&mut self, statement: &Statement) -> String {
        let value = self.action(statement);
        self.assignment(statement, value)
    }

    pub fn checked_pop(&mut self, check: &Statement, pop: &Statement) {
        let value = runtime("take", &self.site(check).to_string(), pop.is_inline) + "?";
        let line = self.assignment(pop, value) + ";";
        self.text.line(line);
    }

    fn assignment(&mut self, statement: &Statement, value: String) -> String {
        let results = &statement.results;
        let is_array = matches!(
            statement.action,
            Action::Op(Op::Pop) | Action::Restore(_) | Action::Stop(Cause::Host(_), _)
        );
        if !is_array && statement.written().next().is_none() {
            return value;
        }
        let (keyword, patterns) = if statement.declares {
            ("let ", self.declare_all(results.iter().copied()))
        } else {
            (
                "",
                listed(results.iter().map(|result| result.map_or("_", |var| &self.variables[var]))),
            )
        };
        match statement.action {
            _ if results.len() == 1 && !is_array => format!("{keyword}{patterns} = {value}"),
            Action::Assign => format!("{keyword}({patterns}) = ({value})"),
            _ => format!("{keyword}[{patterns}] = {value}"),
        }
    }

    pub fn action(&mut self, statement: &Statement) -> String {
        let args = &statement.args;
        match statement.action {
            Action::Assign => {
                let types = &self.part.types.0;
                listed(
                    args.iter()
                        .zip(statement.written())
                        .map(|(arg, var)| self.typed(arg, types[var])),
                )
            }
            Action::Op(ref op) => self.operation(op, statement),
            Action::SetCell(address) => {
                format!("m.set_cell({}, {})", self.fixed_cell(address), self.operands(args))
            }
            Action::Spend(units) => format!("m.spend({units})"),
            Action::Stop(cause, point) => self.stop(cause, point, statement),
            Action::Restore(Type::Any) => "m.resume()".to_owned(),
            Action::Restore(Type::Small) => "m.resume_small()".to_owned(),
            Action::Restore(Type::Wrapped) => "m.resume_wrapped()".to_owned(),
            Action::Restore(Type::Double) => "m.resume_double()".to_owned(),
            Action::SetFrom(point) => {
                point.map_or_else(|| "START".to_owned(), |point| self.point(point))
            }
            Action::LookUp(table) => {
                format!(
                    "{}.look_up({}, &{})",
                    self.receiver(&args[0]),
                    self.layout.tables[table].first,
                    self.module.constants.table(table.index())
                )
            }
            Action::Mark(_) => unreachable!("the verifier has refused a tree with marks"),
        }
    }

    fn stop(&mut self, cause: Cause, point: PointId, statement: &Statement) -> String {
        let frame = format!("{}, {}", self.point(point), self.kept(statement, true));
        let step = match cause {
            Cause::Start(fuel) => return format!("m.descend({fuel}, {frame})?"),
            Cause::Poll(fuel) => return format!("m.tick({fuel}, {frame})?"),
            Cause::Breath => return format!("m.take_breath({frame})?"),
            Cause::Call { callee, holds: true } => {
                return format!("m.call({frame}, |m| {})?", self.call(callee, &statement.args));
            }
            Cause::Call { callee, holds: false } => self.call(callee, &statement.args),
            Cause::ReadChar => runtime("read_char", "", statement.is_inline),
            Cause::Host(import) => {
                format!("m.call_host({import}, &[{}])", self.words(&statement.args))
            }
            Cause::ReadNumber => "m.read_number()".to_owned(),
        };
        format!("{step}.or_unwind(m, {frame})?")
    }

    fn call(&mut self, callee: FunctionId, arguments: &[Expr]) -> String {
        let part = self.layout.first_parts[callee];
        let start = if self.layout.parts[part].is_resumable { "m, START" } else { "m" };
        let arguments: String = arguments
            .iter()
            .map(|argument| format!(", {}", self.typed(argument, Type::Any)))
            .collect();
        format!("{}({start}{arguments})", self.module.signatures[part.index()].path())
    }

    /// What a part returns.
    pub fn end(&mut self, end: &End) -> String {
        match *end {
            End::Return(ref results) => match results.len() {
                0 => "Ok(())".to_owned(),
                1 => format!("Ok({})", self.words(results)),
                _ => format!("Ok([{}])", self.words(results)),
            },
            End::TailCall(callee, ref arguments) => self.call(callee, arguments),
            End::Halt => "Err(m.exit())".to_owned(),
            End::Fail(failure, site) => {
                format!("Err(m.fail(ErrorKind::{failure:?}, {}))", self.module.sites.number(site))
            }
            End::Leave(state, ref values) => {
                format!("Err(m.leave({}, &[{}]))", self.point(state), self.words(values))
            }
        }
    }

    fn operation(&mut self, op: &Op, statement: &Statement) -> String {
        let Statement { args, is_inline, .. } = statement;
        let call = |name: &str, arguments: String| runtime(name, &arguments, *is_inline);
        match op {
            &Op::Arithmetic(operator, _) => self.checked_arithmetic(operator, statement),
            &Op::Set { offset } => self.set(offset, statement),
            Op::TryGet(attempt) => {
                let address = self.address(&args[0], attempt.offset);
                format!("m.try_get({address}, {})", self.spared(attempt))
            }
            Op::TrySet(attempt) => {
                let (address, value) =
                    (self.address(&args[0], attempt.offset), self.operand(&args[1]));
                format!("m.try_set({address}, {value}, {})", self.spared(attempt))
            }
            Op::Box => {
                let value = self.typed(&args[0], Type::Double);
                format!("m.boxed({value}, {})?", self.tail(statement, true))
            }
            Op::SetAll(cells) => {
                let cells = listed(cells.iter().map(|&(address, value)| {
                    format!("({}, {value})", self.module.constants.address(address))
                }));
                format!("m.set_all(&[{cells}], {})?", self.tail(statement, false))
            }
            Op::CheckAddress { is_write } => {
                let access = if *is_write { "write" } else { "read" };
                format!("m.check_{access}({}, {})?", self.operands(args), self.site(statement))
            }
            Op::Require(count) => format!("m.require({count}, {})?", self.site(statement)),
            Op::Peek(depth) => call("peek", depth.to_string()),
            Op::Pop => call("pop", String::new()),
            Op::Push if *is_inline && args.len() <= MOST_PUSHED_INLINE => {
                format!("m.push([{}], {})?", self.words(args), self.tail(statement, true))
            }
            Op::Push => format!(
                "compact::push(m, &[{}], {})?",
                self.words(args),
                self.tail(statement, false)
            ),
            Op::PushAll(values) => format!(
                "m.push_all(&[{}], {})?",
                listed(values.iter()),
                self.tail(statement, false)
            ),
            Op::Discard(count) => format!("m.discard({count})"),
            Op::MayEnd => format!("m.may_end_at({})", self.site(statement)),
            Op::Clamp(least) => format!("m.clamp({least})"),
            Op::PrintChar => {
                call("print_char", format!("{}, {}", self.operands(args), self.site(statement)))
                    + "?"
            }
            Op::StoreInput => {
                format!("m.store_input({}, {})?", self.operands(args), self.tail(statement, false))
            }
            Op::PrintNumber => {
                format!("m.print_number({}, {})?", self.operands(args), self.tail(statement, false))
            }
            Op::PrintText(text) => format!(
                "m.print_text({}, {})?",
                self.text.byte_string(text, 26),
                self.site(statement)
            ),
            Op::TapeGet => call("tape", self.operands(args)) + ".small()",
            Op::TapeAdd => {
                call("tape_add", format!("{}, {}", self.operands(args), self.site(statement))) + "?"
            }
            Op::TapeClear => call("tape_clear", self.operands(args)),
            Op::TapeLeft => {
                let first_site = self
                    .module
                    .sites
                    .consecutive(statement.site, args[1].constant().unwrap_or(1) as usize);
                call("tape_left", format!("{}, {first_site}", self.operands(args))) + "?.small()"
            }
            Op::Copy
            | Op::Narrow
            | Op::Wrap
            | Op::Select(_)
            | Op::Get { .. }
            | Op::Unbox
            | Op::Double(_)
            | Op::Breath
            | Op::ReadChar
            | Op::ReadNumber
            | Op::CallHost { .. }
            | Op::Call { .. }
            | Op::Poll { .. } => {
                unreachable!("layout has made `{op}` an expression or a stop")
            }
        }
    }

    fn spared(&mut self, attempt: &Attempt) -> String {
        let addresses = attempt.spared.iter().map(|&at| self.module.constants.address(at));
        format!("&[{}]", listed(addresses))
    }

    fn set(&mut self, offset: i32, statement: &Statement) -> String {
        let arguments = format!(
            "{}, {}",
            self.address(&statement.args[0], offset),
            self.operand(&statement.args[1])
        );
        let is_lean = statement.is_inline && self.layout.is_lean;
        if statement.kept.is_empty() && (is_lean || !statement.is_inline) {
            let arguments = format!("{arguments}, {}", self.site(statement));
            return runtime("store", &arguments, statement.is_inline) + "?";
        }
        self.collecting(if is_lean { "put" } else { "set" }, &arguments, statement)
    }

    fn checked_arithmetic(&mut self, operator: Operator, statement: &Statement) -> String {
        let (left, right) = (self.operand(&statement.args[0]), &statement.args[1]);
        let power = right.constant().filter(|&divisor| divisor > 0 && divisor.count_ones() == 1);
        let (name, right) = match (operator, power, negated(operator, right)) {
            (_, _, Some(subtrahend)) => ("sub", subtrahend.to_string()),
            (Operator::Div, Some(power), _) => ("shift_right", power.trailing_zeros().to_string()),
            (Operator::Mod, Some(power), _) => ("low_bits", power.trailing_zeros().to_string()),
            (Operator::Add, ..) => ("add", self.operand(right)),
            (Operator::Sub, ..) => ("sub", self.operand(right)),
            (Operator::Mul, ..) => ("mul", self.operand(right)),
            (Operator::Div, ..) => ("div", self.operand(right)),
            (Operator::Mod, ..) => ("modulo", self.operand(right)),
        };
        let result = self.collecting(name, &format!("{left}, {right}"), statement);
        if statement.is_fresh { result + ".fresh()" } else { result }
    }

    /// An operation that may collect and may fail.
    fn collecting(&mut self, name: &str, arguments: &str, statement: &Statement) -> String {
        runtime(
            name,
            &format!("{arguments}, {}", self.tail(statement, statement.is_inline)),
            statement.is_inline,
        ) + "?"
    }

    /// The last two arguments of such an operation: the live values, and the site.
    pub fn tail(&mut self, statement: &Statement, is_inline: bool) -> String {
        format!("{}, {}", self.kept(statement, is_inline), self.site(statement))
    }

    fn kept(&mut self, statement: &Statement, is_inline: bool) -> String {
        let words = self.words(&statement.kept);
        match statement.kept.len() {
            _ if !is_inline => format!("&[{words}]"),
            ..=MOST_LIVE_INLINE => format!("[{words}]"),
            _ => format!("&[{words}][..]"),
        }
    }

    fn site(&mut self, statement: &Statement) -> usize {
        self.module.sites.number(statement.site)
    }
}
