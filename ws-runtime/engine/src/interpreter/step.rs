//! One step of the interpreter.

use super::{Command, Instruction, Interpreter, Target};
use crate::error::{Attempt, ErrorKind};
use crate::event::Event;
use crate::integer::{Operator, small};
use crate::state::{Reading, State, instructions};

impl Interpreter {
    /// Runs the next instruction, unless it gives an event instead.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        code: &[Instruction],
        state: &mut State,
    ) -> Attempt<Option<Event>> {
        let (mut next, mut has_input) = (self.next + 1, true);
        let go =
            |target: Target| target.map(|index| index as usize).ok_or(ErrorKind::UndefinedLabel);
        match code[self.next] {
            Instruction::Push(value) => instructions::push(state, small(value))?,
            Instruction::PushLarge(index) => {
                instructions::push(state, self.literals[index as usize])?
            }
            Instruction::Dup => instructions::copy(state, 0)?,
            Instruction::Copy(depth) => instructions::copy(state, depth)?,
            Instruction::Swap => instructions::swap(state)?,
            Instruction::Pop => _ = instructions::pop(state)?,
            Instruction::Slide(count) => instructions::slide(state, count)?,
            Instruction::Add => instructions::compute(state, Operator::Add)?,
            Instruction::Sub => instructions::compute(state, Operator::Sub)?,
            Instruction::Mul => instructions::compute(state, Operator::Mul)?,
            Instruction::Div => instructions::compute(state, Operator::Div)?,
            Instruction::Mod => instructions::compute(state, Operator::Mod)?,
            Instruction::Set => instructions::set(state)?,
            Instruction::Get => instructions::get(state)?,
            Instruction::Label => {}
            Instruction::Call(target) => {
                let callee = go(target)?;
                state.push_return(core::mem::replace(&mut next, callee) as u32)?;
            }
            Instruction::Jump(target) => next = go(target)?,
            Instruction::JumpIfZero(target) => {
                next = if instructions::peek(state, 0)? == 0 { go(target)? } else { next };
                state.sp -= 1;
            }
            Instruction::JumpIfNegative(target) => {
                next = if instructions::peek(state, 0)? < 0 { go(target)? } else { next };
                state.sp -= 1;
            }
            Instruction::Return => match state.returns.pop() {
                Some(after) => next = after as usize,
                None if state.is_call => return Ok(Some(Event::Finished)),
                None => return Err(ErrorKind::ReturnWithoutCall.into()),
            },
            Instruction::Exit | Instruction::End => return Ok(Some(Event::Finished)),
            Instruction::PrintChar => instructions::print_char(state)?,
            Instruction::PrintNumber => instructions::print_number(state)?,
            Instruction::ReadChar => has_input = instructions::read(state, Reading::Character)?,
            Instruction::ReadNumber => has_input = instructions::read(state, Reading::Number)?,
            Instruction::CallHost { .. } => return Ok(Some(Event::NeedsHost)),
            Instruction::Fail(failure) => return Err(failure.into()),
            Instruction::Tape(command) => {
                let is_zero = state.tape_get(state.pointer) == 0;
                match command {
                    Command::Right => instructions::right(state)?,
                    Command::Left => instructions::left(state)?,
                    Command::Add(amount) => instructions::add_to_byte(state, amount)?,
                    Command::Print => instructions::print_byte(state)?,
                    Command::Read => has_input = instructions::read_byte(state)?,
                    Command::JumpIfZero(target) if is_zero => next = target as usize,
                    Command::JumpUnlessZero(target) if !is_zero => next = target as usize,
                    Command::JumpIfZero(_) | Command::JumpUnlessZero(_) => {}
                }
            }
        }
        if !has_input {
            return Ok(Some(Event::NeedsInput));
        }
        self.next = next;
        state.fuel.spend(1);
        Ok(None)
    }
}
