//! A method for each instruction, for code that was generated without the optimiser.
//!
//! A release build inlines every method, and none passes `self` on. So the place is a constant
//! there, and the machine's address stays in a register, which is worth a factor of three.

use super::careful::Careful;
use super::{Cpu, Operand, Point, Reason, Request, Step, Stop, Word};
use crate::error::ErrorKind;
use crate::integer::Operator::{Add, Div, Mod, Mul, Sub};
use crate::state::{Reading, instructions, quick};

/// The machine, and the place that it has reached in the program.
///
/// A method moves on to the next instruction, runs it and pays a unit of fuel. The table of sites
/// has a line for each instruction, so an index into the program is a site.
pub struct Plain<'a> {
    cpu: &'a mut Cpu,
    /// The state that is running, and the index of the next instruction.
    pc: Point,
    next: u32,
}

/// Each has its quick way, if any, and then the method of [`Careful`] that does the whole of it.
macro_rules! instructions {
    ($state:ident: $(
        $(#[$doc:meta])*
        $visibility:vis fn $name:ident($($parameter:ident: $type:ty),*) -> $result:ty =
            $([$quick:expr])? $step:ident($work:expr);
    )*) => {$(
        $(#[$doc])*
        #[cfg_attr(not(debug_assertions), inline(always))]
        $visibility fn $name(&mut self, $($parameter: $type),*) -> Step<$result> {
            #[cold]
            #[inline(never)]
            fn whole(cpu: &mut Cpu, site: u32, pc: Point, $($parameter: $type),*) -> Step<$result> {
                Careful { cpu, site, pc }.$step(|$state| $work)
            }
            let site = self.next;
            self.next += 1;
            $(if !self.cpu.care.is_needed() {
                let $state = &mut self.cpu.state;
                if let Some(result) = $quick {
                    self.cpu.spend(1);
                    return Ok(result);
                }
            })?
            whole(self.cpu, site, self.pc, $($parameter),*)
        }
    )*};
}

impl<'a> Plain<'a> {
    /// Lends the machine to one generated function.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(cpu: &'a mut Cpu) -> Self {
        Self { cpu, pc: 0, next: 0 }
    }

    /// The same, and each instruction is printed to standard error with the top of the stack.
    #[cfg(feature = "std")]
    pub fn traced(cpu: &'a mut Cpu) -> Self {
        cpu.care.trace_with(Cpu::trace);
        Self::new(cpu)
    }

    /// The same for the Hodin dialect, with the current cell.
    #[cfg(feature = "std")]
    pub fn traced_on_tape(cpu: &'a mut Cpu) -> Self {
        cpu.care
            .trace_with(|cpu, site| cpu.tape_trace(super::small(cpu.state.pointer as i64), site));
        Self::new(cpu)
    }

    /// Stops, to go on at the state `pc`, if the slice of fuel is used up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn poll(&mut self, pc: Point) -> Step {
        if self.cpu.state.fuel.counter < 0 && !self.cpu.care.is_passing_over() {
            return Err(self.cpu.unwind(pc, &[]));
        }
        self.pc = pc;
        Ok(())
    }

    /// Says that the next instruction has this index.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&mut self, index: u32) {
        self.next = index;
    }

    /// The `label` that has this index.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn label(&mut self, index: u32) {
        self.next = index + 1;
        self.cpu.spend((!self.cpu.care.is_passing_over()).into());
    }

    /// Goes on at a state that another function has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn go_to(&mut self, pc: Point) -> Step {
        Err(self.cpu.leave(pc, &[]))
    }

    /// `push`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: impl Operand) -> Step {
        self.push_word(value.word())
    }

    /// `dup`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn dup(&mut self) -> Step {
        self.copy(0)
    }

    instructions! { state:
        fn push_word(value: Word) -> () =
            [quick::push(state, value)] step(instructions::push(state, value));
        /// `copy`.
        pub fn copy(depth: i64) -> () =
            [quick::copy(state, depth)] step(instructions::copy(state, depth));
        /// `swap`.
        pub fn swap() -> () = [quick::swap(state)] step(instructions::swap(state));
        /// `pop`.
        pub fn pop() -> () = [quick::pop(state).map(drop)] step(instructions::pop(state).map(drop));
        /// `slide`.
        pub fn slide(count: i64) -> () =
            [quick::slide(state, count)] step(instructions::slide(state, count));

        /// `add`.
        pub fn add() -> () = [quick::compute(state, Add)] long_step(instructions::compute(state, Add));
        /// `sub`.
        pub fn sub() -> () = [quick::compute(state, Sub)] long_step(instructions::compute(state, Sub));
        /// `mul`.
        pub fn mul() -> () = [quick::compute(state, Mul)] long_step(instructions::compute(state, Mul));
        /// `div`.
        pub fn div() -> () = [quick::compute(state, Div)] long_step(instructions::compute(state, Div));
        /// `mod`.
        pub fn modulo() -> () =
            [quick::compute(state, Mod)] long_step(instructions::compute(state, Mod));

        /// `set`.
        pub fn set() -> () = [quick::set(state)] step(instructions::set(state));
        /// `get`.
        pub fn get() -> () = [quick::get(state)] step(instructions::get(state));

        /// `jz`. It says whether to jump.
        pub fn jz() -> bool =
            [quick::pop(state).map(|top| top == 0)] step(Ok(instructions::pop(state)? == 0));
        /// `jn`. It says whether to jump.
        pub fn jn() -> bool =
            [quick::pop(state).map(|top| top < 0)] step(Ok(instructions::pop(state)? < 0));
        fn open_call(after: Point) -> () = [quick::call(state, after)] step(state.push_return(after));
        fn close_call(may_end: bool) -> Option<Point> =
            [state.returns.pop().map(Some)] step(match state.returns.pop() {
                None if !may_end => Err(ErrorKind::ReturnWithoutCall.into()),
                after => Ok(after),
            });
        fn hold(count: usize) -> () = step(instructions::hold(state, count));

        /// `pchr`.
        pub fn pchr() -> () = step(instructions::print_char(state));
        /// `pnum`.
        pub fn pnum() -> () = long_step(instructions::print_number(state));
        /// `ichr`, which starts a state.
        pub fn ichr() -> () = read(instructions::read(state, Reading::Character));
        /// `inum`, which starts a state.
        pub fn inum() -> () = read(instructions::read(state, Reading::Number));

        /// The Hodin dialect's `>`.
        pub fn right() -> () = [instructions::right(state).ok()] step(instructions::right(state));
        /// Its `<`.
        pub fn left() -> () = [instructions::left(state).ok()] step(instructions::left(state));
        /// Its `+`.
        pub fn increment() -> () =
            [quick::add_to_byte(state, 1)] step(instructions::add_to_byte(state, 1));
        /// Its `-`.
        pub fn decrement() -> () =
            [quick::add_to_byte(state, u8::MAX)] step(instructions::add_to_byte(state, u8::MAX));
        /// Its `.`.
        pub fn print_byte() -> () = step(instructions::print_byte(state));
        /// Its `,`, which starts a state.
        pub fn read_byte() -> () = read(instructions::read_byte(state));
        /// Its `[` or `]`. It says whether the current cell is 0.
        pub fn is_zero() -> bool =
            [Some(state.tape_get(state.pointer) == 0)] step(Ok(state.tape_get(state.pointer) == 0));
    }

    instructions! { _state:
        fn pass() -> () = [Some(())] step(Ok(()));
        /// A `jmp` or a `call` to a label that is not defined.
        pub fn jump_nowhere() -> () = step(Err(ErrorKind::UndefinedLabel.into()));
    }

    /// `jmp`. It gives the next state.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn jmp(&mut self, target: Point) -> Step<Point> {
        self.pass()?;
        Ok(target)
    }

    /// `call`. It gives the next state.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call(&mut self, target: Point, after: Point) -> Step<Point> {
        self.open_call(after)?;
        Ok(target)
    }

    /// `ret`. It gives the next state.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ret(&mut self) -> Step<Point> {
        match self.close_call(self.cpu.state.is_call)? {
            Some(after) => Ok(after),
            None => Err(self.end_at(self.next - 1)),
        }
    }

    /// A `call` of the host, after which the run goes on at the state `after`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call_host(&mut self, import: u32, after: Point) -> Step {
        self.hold(self.cpu.imports[import as usize].1)?;
        self.cpu.reason = Reason::Host(Request { import, uses_stack: true });
        Err(self.cpu.unwind(after, &[]))
    }

    /// `exit`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn exit(&mut self) -> Step {
        self.pass()?;
        Err(self.end_at(self.next - 1))
    }

    /// The end of the program.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&mut self) -> Step {
        Err(self.end_at(self.next))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_at(&mut self, site: u32) -> Stop {
        self.cpu.may_end_at(site);
        self.cpu.exit()
    }

    /// What stands at the end of the program is an error.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fail(&mut self, kind: ErrorKind) -> Step {
        Err(self.cpu.fail(kind, self.next))
    }

    /// The `jz` or `jn` that has just run jumps to a label that is not defined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn branch_nowhere(&mut self) -> Step {
        Err(self.cpu.fail(ErrorKind::UndefinedLabel, self.next - 1))
    }
}
