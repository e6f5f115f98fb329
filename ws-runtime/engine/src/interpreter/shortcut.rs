//! The usual case of an instruction, or of a few that often come in a row.

use alloc::sync::Arc;

use ws_code::{Code, Instruction, Target};

use crate::integer::{Word, small};

/// No shortcut stands for more instructions than this, with the label that it jumps to.
pub(super) const LONGEST: i64 = 5;

/// The index of the instruction after a label.
type Landing = u32;

/// What can be done from one index on. Every index has its own, so a run can stop anywhere.
#[derive(Clone, Copy)]
pub(super) enum Shortcut {
    /// Only a full step will do.
    None,
    Label,
    Push(Word),
    Copy(u16),
    Swap,
    Pop,
    Slide(u16),
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Get,
    Set,
    PrintChar,
    Call(Landing),
    Return,
    Jump(Landing),
    JumpIfZero(Landing),
    JumpIfNegative(Landing),
    /// `push`, and then `add` or `sub`.
    AddConstant(Word),
    MulConstant(Word),
    DivConstant(Word),
    ModConstant(Word),
    /// `push` `div`, for a power of two.
    ShiftRight(u32),
    /// `push` `mod`, for a power of two.
    LowBits(u32),
    /// `push` `get`.
    Load(Word),
    /// `push` `swap` `set`.
    Store(Word),
    /// `push` `add` `get`.
    LoadAtOffset(Word),
    /// `push` `push`.
    PushTwo(i32, i32),
    /// `push` `push` `get`.
    PushAndLoad(i32, Word),
    /// `push` `get` `get`.
    LoadThrough(Word),
    /// `push` `get` `add`.
    AddCell(Word),
    /// `push` `get` `set`.
    SetToCell(Word),
    /// `swap` `set`.
    SetSwapped,
    /// `copy` `copy`. The second depth counts from the top as it was before the first.
    CopyTwo(u16, u16),
    /// `copy` `get`.
    LoadAtItem(u16),
    /// `sub` `jz`.
    JumpIfEqual(Landing),
    /// `sub` `jn`.
    JumpIfLess(Landing),
    /// `push` `sub` `jz`.
    JumpIfEqualTo(Word, Landing),
    /// `push` `sub` `jn`.
    JumpIfLessThan(Word, Landing),
    /// `dup` `jz`.
    KeepAndJumpIfZero(Landing),
    /// `dup` `jn`.
    KeepAndJumpIfNegative(Landing),
    /// `dup` `push` `sub` `jz`.
    KeepAndJumpIfEqualTo(Word, Landing),
    /// `dup` `push` `sub` `jn`.
    KeepAndJumpIfLessThan(Word, Landing),
}

/// One for each instruction.
pub(super) fn find(code: &Code) -> Arc<[Shortcut]> {
    (0..code.instructions.len()).map(|index| at(code, index).unwrap_or(Shortcut::None)).collect()
}

fn at(code: &Code, index: usize) -> Option<Shortcut> {
    use Instruction as I;
    use Shortcut as S;

    let row = [0, 1, 2, 3].map(|ahead| match code.instructions.get(index + ahead) {
        Some(I::Dup) => I::Copy(0),
        other => other.copied().unwrap_or(I::End),
    });
    let landing = |target: Target| landing(code, target);
    let has_plain_heap = !code.has_strict_heap;
    let is_power = |value: i64| value > 0 && value.count_ones() == 1;
    Some(match row {
        [I::Copy(0), I::Push(value), I::Sub, I::JumpIfZero(to)] => {
            S::KeepAndJumpIfEqualTo(small(value), landing(to)?)
        }
        [I::Copy(0), I::Push(value), I::Sub, I::JumpIfNegative(to)] => {
            S::KeepAndJumpIfLessThan(small(value), landing(to)?)
        }
        [I::Copy(0), I::JumpIfZero(to), ..] => S::KeepAndJumpIfZero(landing(to)?),
        [I::Copy(0), I::JumpIfNegative(to), ..] => S::KeepAndJumpIfNegative(landing(to)?),
        [I::Copy(depth), I::Get, ..] if has_plain_heap => S::LoadAtItem(depth.try_into().ok()?),
        [I::Copy(first), I::Copy(second), ..] => {
            let second = if second == 0 { first } else { second - 1 };
            S::CopyTwo(first.try_into().ok()?, second.try_into().ok()?)
        }
        [I::Copy(depth), ..] => S::Copy(depth.try_into().ok()?),

        [I::Push(value), I::Sub, I::JumpIfZero(to), _] => {
            S::JumpIfEqualTo(small(value), landing(to)?)
        }
        [I::Push(value), I::Sub, I::JumpIfNegative(to), _] => {
            S::JumpIfLessThan(small(value), landing(to)?)
        }
        [I::Push(value), I::Add, I::Get, _] if has_plain_heap => S::LoadAtOffset(small(value)),
        [I::Push(value), I::Swap, I::Set, _] if has_plain_heap => S::Store(small(value)),
        [I::Push(value), I::Get, I::Get, _] if has_plain_heap => S::LoadThrough(small(value)),
        [I::Push(value), I::Get, I::Add, _] if has_plain_heap => S::AddCell(small(value)),
        [I::Push(value), I::Get, I::Set, _] if has_plain_heap => S::SetToCell(small(value)),
        [I::Push(value), I::Get, ..] if has_plain_heap => S::Load(small(value)),
        [I::Push(value), I::Add, ..] => S::AddConstant(small(value)),
        [I::Push(value), I::Sub, ..] => S::AddConstant(Word::fitting(-value)?),
        [I::Push(value), I::Mul, ..] => S::MulConstant(small(value)),
        [I::Push(value), I::Div, ..] if is_power(value) => S::ShiftRight(value.ilog2()),
        [I::Push(value), I::Mod, ..] if is_power(value) => S::LowBits(value.ilog2()),
        [I::Push(value), I::Div, ..] => S::DivConstant(small(value)),
        [I::Push(value), I::Mod, ..] => S::ModConstant(small(value)),
        // Before any other instruction, the second push has a better shortcut of its own.
        [I::Push(first), I::Push(second), I::Push(_) | I::Copy(_) | I::Set | I::Call(_), _] => {
            match (first.try_into(), second.try_into()) {
                (Ok(first), Ok(second)) => S::PushTwo(first, second),
                _ => S::Push(small(first)),
            }
        }
        [I::Push(first), I::Push(address), I::Get, _] if has_plain_heap => {
            let fused = |first: i32| S::PushAndLoad(first, small(address));
            first.try_into().map_or(S::Push(small(first)), fused)
        }
        [I::Push(value), ..] => S::Push(small(value)),

        [I::Sub, I::JumpIfZero(to), ..] => S::JumpIfEqual(landing(to)?),
        [I::Sub, I::JumpIfNegative(to), ..] => S::JumpIfLess(landing(to)?),
        [I::Swap, I::Set, ..] if has_plain_heap => S::SetSwapped,
        [I::Label, ..] => S::Label,
        [I::Swap, ..] => S::Swap,
        [I::Pop, ..] => S::Pop,
        [I::Slide(count), ..] => S::Slide(count.try_into().ok()?),
        [I::Add, ..] => S::Add,
        [I::Sub, ..] => S::Sub,
        [I::Mul, ..] => S::Mul,
        [I::Div, ..] => S::Div,
        [I::Mod, ..] => S::Mod,
        [I::Get, ..] if has_plain_heap => S::Get,
        [I::Set, ..] if has_plain_heap => S::Set,
        [I::PrintChar, ..] => S::PrintChar,
        [I::Call(to), ..] => S::Call(landing(to)?),
        [I::Return, ..] => S::Return,
        [I::Jump(to), ..] => S::Jump(landing(to)?),
        [I::JumpIfZero(to), ..] => S::JumpIfZero(landing(to)?),
        [I::JumpIfNegative(to), ..] => S::JumpIfNegative(landing(to)?),
        _ => return None,
    })
}

fn landing(code: &Code, target: Target) -> Option<Landing> {
    let label = target?;
    matches!(code.instructions.get(label as usize)?, Instruction::Label).then_some(label + 1)
}
