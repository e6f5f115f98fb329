//! What an instruction of the IR does.

use std::rc::Rc;

use super::FunctionId;

/// An operation. Each comment gives its arguments and results.
///
/// A run can pause at a call, a poll or a read, where the host may change any cell. The *items*
/// of these are the part of the program's stack that the function holds as values there.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// value → value
    Copy,
    /// value → the same value, with the claim that it fits a word. It is the only way from the types
    /// `Any` and `Double` to `Small`, and the evaluator checks it.
    Narrow,
    /// value → its low bits. It is the only way from the type `Any` to `Wrapped`.
    Wrap,
    /// value → the same value in two words, or `-2^127` if it needs more. It is the only way from
    /// the type `Any` to `Double`.
    Unbox,
    /// value → the same value. It is the IR's only way from the type `Double` to `Any`.
    Box,
    /// → a constant of two words
    Double(i128),
    /// left, right → value
    Arithmetic(Operator, Mode),
    /// left, right, taken, otherwise → value
    Select(Test),

    /// base → the cell at `base + offset`
    Get {
        offset: i32,
    },
    /// base, value →
    Set {
        offset: i32,
    },
    /// Addresses and values.
    SetAll(Rc<[(i64, i64)]>),
    /// base → the cell, or else some integer of more than two words. It finds only a cell that is
    /// at hand.
    TryGet(Attempt),
    /// base, value → 1 if the cell was at hand and has been written, and else 0
    TrySet(Attempt),
    /// address →. Fails if the strict heap refuses the access.
    CheckAddress {
        is_write: bool,
    },

    /// Fails unless the stack in memory has this many items. A value may stand for an item that is
    /// not there; memory then has fewer than none, and this comes before the first use of it.
    Require(i64),
    /// → the item that has this many above it in memory
    Peek(i64),
    /// → items, deepest first
    Pop,
    /// items →
    Push,
    PushAll(Rc<[i64]>),
    Discard(i64),
    /// Raises the number of items to this, after a `slide` that may have passed the bottom.
    Clamp(i64),

    /// value →
    PrintChar,
    /// value →
    PrintNumber,
    PrintText(Rc<[u8]>),
    /// items → value
    ReadChar,
    /// items → value
    ReadNumber,

    /// address, value →. Stores what was just read, unless that met the end of the input.
    StoreInput,

    /// arguments, items → results
    CallHost {
        import: usize,
        arguments: usize,
    },
    /// arguments, items → results
    Call {
        function: FunctionId,
        arguments: usize,
    },
    /// items →. Checks the limits. One at the entry checks the depth of the native stack too.
    Poll {
        is_entry: bool,
    },
    /// Pauses if work on large integers has overrun the slice. The host may then change any cell.
    Breath,
    /// Notes its site, as that of the `ret` or the `exit` which may end a call from the host.
    MayEnd,

    /// pointer → byte
    TapeGet,
    /// pointer, amount →
    TapeAdd,
    /// pointer →
    TapeClear,
    /// pointer, steps → pointer. The steps are consecutive instructions.
    TapeLeft,
}

/// An access to the cell at `base + offset`, which may always be refused.
#[derive(Clone, Debug, PartialEq)]
pub struct Attempt {
    pub offset: i32,
    /// The fixed cells for which it must be refused, as a variable stands for each.
    pub spared: Rc<[i64]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

/// What is known of the operands and the result of arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Nothing.
    Checked,
    /// They fit a word, and a divisor is positive.
    Small,
    /// The same, and a dividend is not negative.
    Natural,
    /// A sum, a difference or a product of which only the low 62 bits count.
    Wrapping,
    /// The remainder of a wrapped value by a constant power of two.
    Mask,
    /// They have two words, and a divisor is positive. The result wraps around, as an `i128` does.
    Double,
    /// A division of that kind, which takes the bits of its dividend for a natural number.
    Unsigned,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    pub relation: Relation,
    /// The words alone settle it, with no look at a large integer. One operand at least is small,
    /// or has two words.
    pub is_direct: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Less,
    /// The left is in `-2^right..2^right`.
    Within,
    /// The left is in `0..2^right`.
    WithinUnsigned,
    /// Their sum, difference or product fits a word, as they do.
    Fits(Operator),
    /// The run's limit on the length of an integer is two words at least.
    AllowsDoubles,
    /// The stack in memory has as many items as the left says.
    HasItems,
    /// The slice has fuel for the round that ends here. The first edge pays for it, and so stands
    /// for a poll. Layout gives the amount, as the left.
    HasFuel,
}

impl Op {
    pub fn callee(&self) -> Option<FunctionId> {
        if let Self::Call { function, .. } = *self { Some(function) } else { None }
    }

    /// Where its items start among its arguments, if it may pause.
    pub fn first_item(&self) -> usize {
        if let Self::Call { arguments, .. } | Self::CallHost { arguments, .. } = *self {
            arguments
        } else {
            0
        }
    }
}

impl Operator {
    pub fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Mod)
    }
}

impl Relation {
    /// Whether it is about the machine, and not about its operands.
    pub fn asks_machine(self) -> bool {
        matches!(self, Self::AllowsDoubles | Self::HasItems | Self::HasFuel)
    }
}

impl Test {
    pub fn direct(relation: Relation) -> Self {
        Self { relation, is_direct: true }
    }
}
