//! What each operation can do besides giving its results. No pass keeps a list of its own.

use super::{Mode, Op};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Effects {
    pub reads: Cells,
    pub writes: Cells,
    /// On the stack in memory.
    pub stack: Access,
    /// On the input, the output, the tape, or what the strict heap remembers.
    pub world: Access,
    /// It can end the run with an error, after which the host sees the heap. Running out of memory
    /// for a cell or an item does not count, as limits need not be exact.
    pub may_fail: bool,
    /// The run can come back to its host here, and go on in the interpreter. So it has items.
    pub may_pause: bool,
    /// It can free large integers, and so must be told of those that are live.
    pub may_collect: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cells {
    None,
    /// The one whose address is the first argument, plus any offset.
    Addressed,
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    None,
    Read,
    Write,
}

const PURE: Effects = Effects {
    reads: Cells::None,
    writes: Cells::None,
    stack: Access::None,
    world: Access::None,
    may_fail: false,
    may_pause: false,
    may_collect: false,
};

/// A callee can do anything, and so can a host. It sees the stack if the interpreter takes over.
const PAUSE: Effects = Effects {
    reads: Cells::Any,
    writes: Cells::Any,
    stack: Access::Write,
    world: Access::Write,
    may_fail: true,
    may_pause: true,
    may_collect: true,
};

impl Op {
    #[inline]
    pub fn effects(&self) -> Effects {
        let output = Effects { world: Access::Write, may_fail: true, ..PURE };
        match self {
            Self::Arithmetic(_, Mode::Checked) | Self::Box => {
                Effects { may_fail: true, may_collect: true, ..PURE }
            }
            Self::Copy
            | Self::Narrow
            | Self::Wrap
            | Self::Unbox
            | Self::Double(_)
            | Self::Select(_)
            | Self::Arithmetic(..) => PURE,

            Self::Get { .. } | Self::TryGet(_) => Effects { reads: Cells::Addressed, ..PURE },
            // `Addressed` would say that the cell is sure to be overwritten.
            Self::TrySet(_) => Effects { writes: Cells::Any, ..PURE },
            Self::Set { .. } => Effects { writes: Cells::Addressed, may_collect: true, ..PURE },
            Self::SetAll(_) => Effects { writes: Cells::Any, may_collect: true, ..PURE },

            Self::Require(_) => Effects { stack: Access::Read, may_fail: true, ..PURE },
            Self::Peek(_) => Effects { stack: Access::Read, ..PURE },
            Self::Pop | Self::Discard(_) | Self::Clamp(_) => {
                Effects { stack: Access::Write, ..PURE }
            }
            Self::Push | Self::PushAll(_) => {
                Effects { stack: Access::Write, may_collect: true, ..PURE }
            }

            Self::CheckAddress { .. } | Self::PrintChar | Self::PrintText(_) => output,
            Self::StoreInput => {
                Effects { reads: Cells::Any, writes: Cells::Any, may_collect: true, ..output }
            }
            Self::PrintNumber => Effects { may_collect: true, ..output },
            Self::ReadChar
            | Self::ReadNumber
            | Self::CallHost { .. }
            | Self::Call { .. }
            | Self::Poll { .. } => PAUSE,
            // It has no items, as the interpreter never takes over there.
            Self::Breath => Effects { reads: Cells::Any, writes: Cells::Any, ..PURE },

            Self::TapeGet => Effects { world: Access::Read, ..PURE },
            Self::TapeLeft => Effects { world: Access::Read, may_fail: true, ..PURE },
            Self::TapeAdd | Self::TapeClear | Self::MayEnd => {
                Effects { world: Access::Write, ..PURE }
            }
        }
    }

    pub fn may_pause(&self) -> bool {
        self.effects().may_pause
    }
}

impl Effects {
    /// Whether it leaves the machine as it was, unless it fails.
    pub fn only_reads(self) -> bool {
        self.writes == Cells::None && self.stack != Access::Write && self.world != Access::Write
    }
}
