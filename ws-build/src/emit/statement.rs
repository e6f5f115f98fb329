//! Instructions, values and tests.

use num_bigint::Sign;

use super::function::Writer;
use super::text::listed;
use crate::ir::{BlockId, Form, FunctionId, Inst, Op, Operator, Relation, Test, Value, Var};

/// The runtime takes up to this many live values as a tuple.
const WIDEST_TUPLE: usize = 24;
/// A wider push gains little from inline code, and is slow to compile.
const MOST_PUSHED_INLINE: usize = 4;

/// An instruction in its place.
struct Statement<'a> {
    inst: &'a Inst,
    /// The other values that it must keep alive if it collects.
    live: &'a [Var],
    /// Whether inline code may pay. Elsewhere it only slows rustc.
    is_hot: bool,
}

impl Writer<'_, '_> {
    pub(super) fn statements(&mut self, id: BlockId) {
        let (block, live) = (&self.part.code.blocks[id], self.variables.live_across(id));
        for (index, inst) in block.insts.iter().enumerate() {
            let statement = Statement { inst, live: &live[index], is_hot: block.is_hot };
            match inst.op {
                Op::Point { .. } => {}
                Op::Copy => self.copy(inst),
                _ if inst.op.may_pause() => self.stoppable(&statement, &block.insts[index + 1]),
                _ => {
                    let is_array = matches!(inst.op, Op::Pop | Op::Restore | Op::Receive);
                    let value = self.expression(&statement);
                    self.assign(&inst.results, is_array, &value);
                }
            }
        }
    }

    fn assign(&mut self, results: &[Var], is_array: bool, value: &str) {
        let is_unused = results.iter().all(|&var| var == self.part.registers.ignored);
        let declares =
            is_unused || results.iter().any(|&var| self.variables.declaration(var).is_local);
        let (keyword, names) = (if declares { "let " } else { "" }, self.names(results));
        self.text.line(match (is_array, is_unused) {
            (true, _) => format!("{keyword}[{names}] = {value};"),
            (false, true) => format!("{value};"),
            (false, false) => format!("{keyword}{names} = {value};"),
        });
    }

    fn copy(&mut self, inst: &Inst) {
        let reads_too_late =
            inst.args.iter().enumerate().any(|(index, arg)| {
                arg.var().is_some_and(|var| inst.results[..index].contains(&var))
            });
        if reads_too_late || inst.results.len() > 3 {
            let values = format!("[{}]", self.values(&inst.args));
            return self.assign(&inst.results, true, &values);
        }
        for (&var, &arg) in inst.results.iter().zip(&inst.args) {
            let value = match arg {
                Value::Small(number) if self.variables.is_number(var) => number.to_string(),
                _ => self.value(arg),
            };
            self.assign(&[var], false, &value);
        }
    }

    /// A call, a poll or a read, and the saving of the frame if it stops.
    fn stoppable(&mut self, statement: &Statement, point: &Inst) {
        let (inst, Op::Point { number, items, .. }) = (statement.inst, &point.op) else { return };
        let is_call = inst.op.callee().is_some();
        self.emitter.sites.add_point(*number, inst.site, is_call, point.args.len(), *items);
        let unwind = format!("return Err(m.unwind({number}, &[{}]))", self.values(&point.args));
        let step = match inst.op {
            Op::Poll { is_entry, fuel } => {
                return self.text.line(format!(
                    "if m.{}({fuel}) {{ {unwind}; }}",
                    if is_entry { "enter" } else { "poll" }
                ));
            }
            Op::Call { function, .. } => self.call(function, &inst.args),
            Op::ReadChar => runtime("read_char", "", statement.is_hot),
            _ => "m.read_number()".to_owned(),
        };
        let held = (is_call && !statement.live.is_empty()).then(|| self.names(statement.live));
        let if_large = |held: &str, action: String| {
            if statement.is_hot {
                format!("if Cpu::any_large([{held}]) {{ {action} }}")
            } else {
                action
            }
        };
        held.iter().for_each(|held| self.text.line(if_large(held, format!("m.hold(&[{held}]);"))));
        if inst.results.iter().all(|&var| var == self.part.registers.ignored) {
            self.text.line(format!("if let Err(_) = {step} {{ {unwind}; }}"));
        } else {
            self.assign(
                &inst.results,
                inst.results.len() > 1,
                &format!("match {step} {{ Ok(value) => value, Err(_) => {unwind} }}"),
            );
        }
        held.iter().for_each(|held| {
            self.text.line(if_large(held, format!("m.release({});", statement.live.len())))
        });
    }

    pub(super) fn call(&mut self, callee: FunctionId, arguments: &[Value]) -> String {
        let part = self.emitter.layout.first_parts[callee];
        let start = if self.emitter.layout.parts[part].is_resumable { "m, 0" } else { "m" };
        let arguments: String =
            arguments.iter().map(|&argument| format!(", {}", self.value(argument))).collect();
        format!("{}({start}{arguments})", self.emitter.names[part].path())
    }

    fn expression(&mut self, statement: &Statement) -> String {
        let &Statement { inst, is_hot, .. } = statement;
        let args = self.values(&inst.args);
        match &inst.op {
            &Op::Arithmetic(operator, form) => self.arithmetic(operator, form, statement),
            &Op::Select(test) => {
                format!(
                    "Word::select({}, {})",
                    self.condition(test, &inst.args, true, is_hot),
                    self.values(&inst.args[2..])
                )
            }
            &Op::Get { offset } => match self.emitter.fixed_cells.offset(inst) {
                Some(fixed) => format!("m.cell({fixed})"),
                None if is_hot && self.is_bounded() => format!("m.load({args}, {offset})"),
                None => runtime("get", &format!("{args}, {offset}"), is_hot),
            },
            &Op::Set { offset } => self.set(offset, statement),
            Op::SetAll(cells) => {
                let cells =
                    listed(cells.iter().map(|(address, value)| format!("({address}, {value})")));
                format!("m.set_all(&[{cells}], {})?", self.tail(statement, false))
            }
            Op::CheckAddress { is_write } => format!(
                "m.check_{}({args}, {})?",
                if *is_write { "write" } else { "read" },
                self.site(inst)
            ),
            Op::Require(count) => format!("m.require({count}, {})?", self.site(inst)),
            Op::Peek(depth) => runtime("peek", &depth.to_string(), is_hot),
            Op::Pop => runtime("pop", "", is_hot),
            Op::Push if is_hot && inst.args.len() <= MOST_PUSHED_INLINE => {
                format!("m.push([{args}], {})?", self.tail(statement, true))
            }
            Op::Push => format!("compact::push(m, &[{args}], {})?", self.tail(statement, false)),
            Op::PushAll(values) => format!(
                "m.push_all(&[{}], {})?",
                listed(values.iter()),
                self.tail(statement, false)
            ),
            Op::Discard(count) => format!("m.discard({count})"),
            Op::Clamp(least) => format!("m.clamp({least})"),
            Op::PrintChar => {
                runtime("print_char", &format!("{args}, {}", self.site(inst)), is_hot) + "?"
            }
            Op::PrintNumber => format!("m.print_number({args}, {})?", self.tail(statement, false)),
            Op::PrintText(text) => {
                format!("m.print_text(b\"{}\", {})?", text.escape_ascii(), self.site(inst))
            }
            Op::Trace if args.is_empty() => format!("m.trace({})?", self.site(inst)),
            Op::Trace => format!("m.tape_trace({args}, {})?", self.site(inst)),
            Op::TapeGet => runtime("tape", &args, is_hot),
            Op::TapeAdd => {
                runtime("tape_add", &format!("{args}, {}", self.site(inst)), is_hot) + "?"
            }
            Op::TapeClear => runtime("tape_clear", &args, is_hot),
            Op::TapeLeft => {
                let steps = if let Value::Small(steps) = inst.args[1] { steps as usize } else { 1 };
                runtime(
                    "tape_left",
                    &format!("{args}, {}", self.emitter.sites.consecutive(inst.site, steps)),
                    is_hot,
                ) + "?"
            }
            Op::Spend(units) => format!("m.spend({units})"),
            Op::Restore => "m.restore()".to_owned(),
            Op::Receive => "m.results()".to_owned(),
            &Op::LookUp(table) => format!(
                "{args}.look_up({}, &TABLE_{table})",
                self.emitter.layout.tables[table].first
            ),
            op => unreachable!("{op:?} is written with its neighbour, or is gone after layout"),
        }
    }

    /// Such a program has the habits of a compiler's output.
    fn is_bounded(&self) -> bool {
        self.emitter.layout.context.cell_bounds.is_some()
    }

    fn set(&mut self, offset: i32, statement: &Statement) -> String {
        let [address, value] = [0, 1].map(|index| self.value(statement.inst.args[index]));
        match self.emitter.fixed_cells.offset(statement.inst) {
            Some(fixed) => format!("m.set_cell({fixed}, {value})"),
            None if statement.live.is_empty() && (!statement.is_hot || self.is_bounded()) => {
                runtime(
                    "store",
                    &format!("{address}, {offset}, {value}, {}", self.site(statement.inst)),
                    statement.is_hot,
                ) + "?"
            }
            None => self.fallible("set", &format!("{address}, {offset}, {value}"), statement),
        }
    }

    fn arithmetic(&mut self, operator: Operator, form: Form, statement: &Statement) -> String {
        let [left, mut right] = [0, 1].map(|index| self.value(statement.inst.args[index]));
        let (checked, unchecked) = match (operator, statement.inst.args[1]) {
            (Operator::Add, _) => ("add", "plus"),
            (Operator::Sub, _) => ("sub", "minus"),
            (Operator::Mul, _) => ("mul", "times"),
            (_, Value::Small(divisor @ 1..)) if divisor.count_ones() == 1 => {
                right = divisor.trailing_zeros().to_string();
                if operator == Operator::Div {
                    ("shift_right", "shift_right")
                } else {
                    ("low_bits", "low_bits")
                }
            }
            (Operator::Div, _) => {
                ("div", if form == Form::Natural { "natural_quotient" } else { "quotient" })
            }
            (Operator::Mod, _) => {
                ("modulo", if form == Form::Natural { "natural_remainder" } else { "remainder" })
            }
        };
        match form {
            Form::Checked => self.fallible(checked, &format!("{left}, {right}"), statement),
            _ => on_words(unchecked, &left, &right),
        }
    }

    /// An operation that may collect and may fail.
    fn fallible(&mut self, name: &str, arguments: &str, statement: &Statement) -> String {
        runtime(
            name,
            &format!("{arguments}, {}", self.tail(statement, statement.is_hot)),
            statement.is_hot,
        ) + "?"
    }

    /// The last two arguments of such an operation: the live values, and the site.
    fn tail(&mut self, statement: &Statement, is_inline: bool) -> String {
        let (live, site) = (self.names(statement.live), self.site(statement.inst));
        match statement.live.len() {
            _ if !is_inline => format!("&[{live}], {site}"),
            1 => format!("({live},), {site}"),
            ..=WIDEST_TUPLE => format!("({live}), {site}"),
            _ => format!("&[{live}][..], {site}"),
        }
    }

    fn site(&mut self, inst: &Inst) -> usize {
        self.emitter.sites.number(inst.site)
    }

    /// A test of the first two operands, or its opposite.
    pub(super) fn condition(
        &mut self,
        test: Test,
        operands: &[Value],
        holds: bool,
        is_hot: bool,
    ) -> String {
        let [left, right] = [0, 1].map(|index| self.value(operands[index]));
        if operands[0].var().is_some_and(|var| self.variables.is_number(var)) {
            return format!("{left} {} 0", if holds { "==" } else { "!=" });
        }
        let name = match test.relation {
            Relation::Equal => "equal",
            Relation::Less => "less",
            Relation::Within => "within",
            Relation::Natural => "natural",
        };
        let not = if holds { "" } else { "!" };
        if test.is_direct {
            not.to_owned() + &on_words(name, &left, &right)
        } else {
            not.to_owned() + &runtime(name, &format!("{left}, {right}"), is_hot)
        }
    }

    pub(super) fn value(&mut self, value: Value) -> String {
        match value {
            Value::Var(var) => self.variables.name(var),
            Value::Small(value) => format!("small({value})"),
            Value::Large(index) => {
                let is_negative =
                    self.emitter.layout.context.constants.large(index).sign() == Sign::Minus;
                format!("Word::large({}, {is_negative})", self.emitter.literals.of(index))
            }
        }
    }

    fn values(&mut self, values: &[Value]) -> String {
        listed(values.iter().map(|&value| self.value(value)))
    }

    fn names(&mut self, vars: &[Var]) -> String {
        listed(vars.iter().map(|&var| self.variables.name(var)))
    }
}

/// Not a method call: clippy follows a receiver back through every `let` that it came from, which
/// takes time exponential in the length of a calculation.
fn on_words(name: &str, left: &str, right: &str) -> String {
    format!("Word::{name}({left}, {right})")
}

/// Calls the runtime, inline or out of line.
fn runtime(name: &str, arguments: &str, is_inline: bool) -> String {
    match (is_inline, arguments) {
        (true, _) => format!("m.{name}({arguments})"),
        (false, "") => format!("compact::{name}(m)"),
        (false, _) => format!("compact::{name}(m, {arguments})"),
    }
}
