//! A method for each instruction, for code that was generated without the optimiser.

use super::{Cpu, Operand, Point, Reason, Request, Step};
use crate::error::{Attempt, ErrorKind};
use crate::integer::Operator;
use crate::state::{Reading, State, instructions};

/// The machine, and the place that it has reached in the program.
///
/// A method moves on to the next instruction, runs it and pays a unit of fuel. The table of sites
/// has a line for each instruction, so an index into the program is a site.
pub struct Plain<'a> {
    cpu: &'a mut Cpu,
    /// The state that is running, and the index of the next instruction.
    pc: Point,
    next: u32,
    /// A run that has paused inside a state goes on at its top, and passes over the instructions
    /// before this one.
    first_to_run: u32,
    /// Prints an instruction that is about to run.
    tracer: Option<fn(&mut Cpu, u32) -> Step>,
}

macro_rules! instructions {
    ($step:ident: $($(#[$doc:meta])* fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty = $work:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut self, $($parameter: $type),*) -> Step<$result> {
            self.$step($work)
        }
    )*};
}

impl<'a> Plain<'a> {
    /// Lends the machine to one generated function.
    pub fn new(cpu: &'a mut Cpu) -> Self {
        let first_to_run = core::mem::take(&mut cpu.first_to_run);
        Self { cpu, pc: 0, next: 0, first_to_run, tracer: None }
    }

    /// The same, and each instruction is printed to standard error with the top of the stack.
    #[cfg(feature = "std")]
    pub fn traced(cpu: &'a mut Cpu) -> Self {
        Self { tracer: Some(Cpu::trace), ..Self::new(cpu) }
    }

    /// The same for the Hodin dialect, with the current cell.
    #[cfg(feature = "std")]
    pub fn traced_on_tape(cpu: &'a mut Cpu) -> Self {
        let tracer =
            |cpu: &mut Cpu, site| cpu.tape_trace(super::small(cpu.state.pointer as i64), site);
        Self { tracer: Some(tracer), ..Self::new(cpu) }
    }

    /// Stops, to go on at the state `pc`, if the slice of fuel is used up.
    #[inline]
    pub fn poll(&mut self, pc: Point) -> Step {
        let is_resuming = self.next < self.first_to_run;
        if !is_resuming {
            self.first_to_run = 0;
            if self.cpu.state.fuel.counter < 0 {
                return Err(self.cpu.unwind(pc, &[]));
            }
        }
        self.pc = pc;
        Ok(())
    }

    /// Says that the next instruction has this index.
    #[inline]
    pub fn at(&mut self, index: u32) {
        self.next = index;
    }

    /// The `label` that has this index.
    #[inline]
    pub fn label(&mut self, index: u32) {
        self.next = index + 1;
        self.cpu.spend((index >= self.first_to_run).into());
    }

    /// Goes on at a state that another function has.
    pub fn go_to(&mut self, pc: Point) -> Step {
        Err(self.cpu.leave(pc, &[]))
    }

    /// `push`.
    pub fn push(&mut self, value: impl Operand) -> Step {
        self.step(|state| instructions::push(state, value.word()))
    }

    instructions! { step:
        /// `dup`.
        fn dup() -> () = |state| instructions::copy(state, 0);
        /// `copy`.
        fn copy(depth: i64) -> () = |state| instructions::copy(state, depth);
        /// `swap`.
        fn swap() -> () = instructions::swap;
        /// `pop`.
        fn pop() -> () = |state| instructions::pop(state).map(drop);
        /// `slide`.
        fn slide(count: i64) -> () = |state| instructions::slide(state, count);
        /// `set`.
        fn set() -> () = instructions::set;
        /// `get`.
        fn get() -> () = instructions::get;
        /// `jmp`. It gives the next state.
        fn jmp(target: Point) -> Point = |_| Ok(target);
        /// `call`. It gives the next state.
        fn call(target: Point, after: Point) -> Point = |state| state.push_return(after).map(|()| target);
        /// `jz`. It says whether to jump.
        fn jz() -> bool = |state| Ok(instructions::pop(state)? == 0);
        /// `jn`. It says whether to jump.
        fn jn() -> bool = |state| Ok(instructions::pop(state)? < 0);
        /// `pchr`.
        fn pchr() -> () = instructions::print_char;
        /// The Hodin dialect's `>`.
        fn right() -> () = instructions::right;
        /// Its `<`.
        fn left() -> () = instructions::left;
        /// Its `+`.
        fn increment() -> () = |state| instructions::add_to_byte(state, 1);
        /// Its `-`.
        fn decrement() -> () = |state| instructions::add_to_byte(state, u8::MAX);
        /// Its `.`.
        fn print_byte() -> () = instructions::print_byte;
        /// Its `[` or `]`. It says whether the current cell is 0.
        fn is_zero() -> bool = |state| Ok(state.tape_get(state.pointer) == 0);
    }

    instructions! { long_step:
        /// `add`.
        fn add() -> () = |state| instructions::compute(state, Operator::Add);
        /// `sub`.
        fn sub() -> () = |state| instructions::compute(state, Operator::Sub);
        /// `mul`.
        fn mul() -> () = |state| instructions::compute(state, Operator::Mul);
        /// `div`.
        fn div() -> () = |state| instructions::compute(state, Operator::Div);
        /// `mod`.
        fn modulo() -> () = |state| instructions::compute(state, Operator::Mod);
        /// `pnum`.
        fn pnum() -> () = instructions::print_number;
    }

    /// `ret`. It gives the next state.
    pub fn ret(&mut self) -> Step<Point> {
        let is_call = self.cpu.is_call;
        let after = self.step(|state| match state.returns.pop() {
            None if !is_call => Err(ErrorKind::ReturnWithoutCall.into()),
            after => Ok(after),
        })?;
        after.ok_or_else(|| self.cpu.exit())
    }

    /// A `call` of the host, after which the run goes on at the state `after`.
    pub fn call_host(&mut self, import: u32, after: Point) -> Step {
        let count = self.cpu.imports[import as usize].1;
        self.step(|state| instructions::hold(state, count))?;
        self.cpu.reason = Reason::Host(Request { import, uses_stack: true });
        Err(self.cpu.unwind(after, &[]))
    }

    /// `exit`.
    pub fn exit(&mut self) -> Step {
        self.step(|_| Ok(()))?;
        self.end()
    }

    /// The end of the program.
    pub fn end(&mut self) -> Step {
        Err(self.cpu.exit())
    }

    /// What stands at the end of the program is an error.
    pub fn fail(&mut self, kind: ErrorKind) -> Step {
        Err(self.cpu.fail(kind, self.next))
    }

    /// A `jmp` or a `call` to a label that is not defined.
    pub fn jump_nowhere(&mut self) -> Step {
        self.step(|_| Err(ErrorKind::UndefinedLabel.into()))
    }

    /// The `jz` or `jn` that has just run jumps to a label that is not defined.
    pub fn branch_nowhere(&mut self) -> Step {
        Err(self.cpu.fail(ErrorKind::UndefinedLabel, self.next - 1))
    }

    /// `ichr`, which starts a state.
    pub fn ichr(&mut self) -> Step {
        self.read(|state| instructions::read(state, Reading::Character))
    }

    /// `inum`, which starts a state.
    pub fn inum(&mut self) -> Step {
        self.read(|state| instructions::read(state, Reading::Number))
    }

    /// The Hodin dialect's `,`, which starts a state.
    pub fn read_byte(&mut self) -> Step {
        self.read(instructions::read_byte)
    }

    /// `work` says whether the input was there. If not, the state runs again once it is.
    fn read(&mut self, work: impl FnOnce(&mut State) -> Attempt<bool>) -> Step {
        if self.passes_over() {
            return Ok(());
        }
        if !core::mem::take(&mut self.cpu.is_reading_again) {
            self.trace()?;
        }
        let has_read = work(&mut self.cpu.state);
        if !self.cpu.blame(has_read, self.next)? {
            (self.cpu.reason, self.cpu.is_reading_again) = (Reason::Input, true);
            return Err(self.cpu.unwind(self.pc, &[]));
        }
        self.finish();
        Ok(())
    }

    #[inline(always)]
    fn step<T: Default>(&mut self, work: impl FnOnce(&mut State) -> Attempt<T>) -> Step<T> {
        if self.passes_over() {
            return Ok(T::default());
        }
        self.trace()?;
        let outcome = work(&mut self.cpu.state);
        let result = self.cpu.blame(outcome, self.next)?;
        self.finish();
        Ok(result)
    }

    /// The same for work on integers that may be large, after which the run may pause.
    #[inline(always)]
    fn long_step(&mut self, work: impl FnOnce(&mut State) -> Attempt) -> Step {
        self.step(work)?;
        self.cpu.breathe(self.pc, []).inspect_err(|_| self.cpu.first_to_run = self.next)
    }

    #[inline(always)]
    fn passes_over(&mut self) -> bool {
        let passes = self.next < self.first_to_run;
        self.next += u32::from(passes);
        passes
    }

    #[inline(always)]
    fn trace(&mut self) -> Step {
        self.tracer.map_or(Ok(()), |tracer| tracer(self.cpu, self.next))
    }

    #[inline(always)]
    fn finish(&mut self) {
        self.next += 1;
        self.cpu.spend(1);
    }
}
