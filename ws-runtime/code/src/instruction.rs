//! The instructions: their one list, and what each does to the stack.

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::Command;

/// The index of a label, unless it is not defined.
pub type Target = Option<u32>;

/// What is written after an opcode.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum OperandKind {
    None,
    Number,
    Label,
}

/// An error that needs no value to happen. Each has the name of its `ErrorKind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`ErrorKind` describes each")]
pub enum Failure {
    MissingEnd,
    Malformed,
    UndefinedLabel,
    ReturnWithoutCall,
}

/// What a row of the table below can take its operand from.
struct Operands {
    number: i64,
    target: Target,
}

macro_rules! instructions {
    ($($variant:ident $(($field:ident: $type:ty))?
        $name:literal $code:literal $operand:ident $pops:literal $pushes:literal;)*) => {
        /// One of the 24 instructions of Whitespace 0.3, without its operand.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode {
            $(#[doc = concat!("`", $name, "`")] $variant),*
        }

        /// An instruction that is ready to run.
        ///
        /// The number of a `Push` fits a word, and the count of a `Copy` or a `Slide` is in
        /// `0..=`[`BOTTOMLESS`](crate::sizes::BOTTOMLESS).
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Instruction {
            $(#[doc = concat!("`", $name, "`")] $variant $(($type))?,)*
            /// `push`, with an index into the literals.
            PushLarge(u32),
            /// `call`, of a label that the host answers for.
            CallHost {
                /// An index into the imports.
                import: u32,
                /// How many items it takes.
                arguments: u8,
                /// How many it leaves.
                results: u8,
            },
            /// An instruction of the Hodin dialect.
            Tape(Command),
            /// The ending of a program that may run off its end.
            End,
            /// The ending of one that may not, or that cannot be read any further.
            Fail(Failure),
        }

        impl Opcode {
            /// Each of them.
            pub const ALL: [Self; 24] = [$(Self::$variant),*];

            /// Its name in assembly.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// Its letters: S for a space, T for a tab and L for a line feed.
            pub fn code(self) -> &'static str {
                match self { $(Self::$variant => $code),* }
            }

            /// The one that has these letters.
            pub fn from_code(letters: &[u8]) -> Option<Self> {
                match str::from_utf8(letters) { $(Ok($code) => Some(Self::$variant),)* _ => None }
            }

            /// What is written after it.
            pub fn operand(self) -> OperandKind {
                match self { $(Self::$variant => OperandKind::$operand),* }
            }

            /// The instruction, with whichever of the two operands it takes.
            pub fn with(self, number: i64, target: Target) -> Instruction {
                let operands = Operands { number, target };
                match self { $(Self::$variant => Instruction::$variant $((operands.$field))?),* }
            }
        }

        impl Instruction {
            /// How Whitespace writes it, unless it is of the dialect or an ending.
            pub fn opcode(self) -> Option<Opcode> {
                match self {
                    $(Self::$variant { .. } => Some(Opcode::$variant),)*
                    Self::PushLarge(_) => Some(Opcode::Push),
                    Self::CallHost { .. } => Some(Opcode::Call),
                    Self::Tape(_) | Self::End | Self::Fail(_) => None,
                }
            }

            /// How many items it takes and leaves, if a count is 0.
            fn pops_and_pushes(self) -> (i64, i64) {
                match self {
                    $(Self::$variant { .. } => ($pops, $pushes),)*
                    Self::PushLarge(_) => (0, 1),
                    Self::CallHost { arguments, results, .. } => (arguments.into(), results.into()),
                    Self::Tape(_) | Self::End | Self::Fail(_) => (0, 0),
                }
            }
        }
    };
}

instructions! {
    Push(number: i64)              "push"  "SS"   Number 0 1;
    Dup                            "dup"   "SLS"  None   1 2;
    Copy(number: i64)              "copy"  "STS"  Number 1 2;
    Swap                           "swap"  "SLT"  None   2 2;
    Pop                            "pop"   "SLL"  None   1 0;
    Slide(number: i64)             "slide" "STL"  Number 1 1;
    Add                            "add"   "TSSS" None   2 1;
    Sub                            "sub"   "TSST" None   2 1;
    Mul                            "mul"   "TSSL" None   2 1;
    Div                            "div"   "TSTS" None   2 1;
    Mod                            "mod"   "TSTT" None   2 1;
    Set                            "set"   "TTS"  None   2 0;
    Get                            "get"   "TTT"  None   1 1;
    Label                          "label" "LSS"  Label  0 0;
    Call(target: Target)           "call"  "LST"  Label  0 0;
    Jump(target: Target)           "jmp"   "LSL"  Label  0 0;
    JumpIfZero(target: Target)     "jz"    "LTS"  Label  1 0;
    JumpIfNegative(target: Target) "jn"    "LTT"  Label  1 0;
    Return                         "ret"   "LTL"  None   0 0;
    Exit                           "exit"  "LLL"  None   0 0;
    PrintChar                      "pchr"  "TLSS" None   1 0;
    PrintNumber                    "pnum"  "TLST" None   1 0;
    ReadChar                       "ichr"  "TLTS" None   1 0;
    ReadNumber                     "inum"  "TLTT" None   1 0;
}

impl Opcode {
    /// Whether the next instruction can run after this one, at once or on a return.
    pub fn continues(self) -> bool {
        !matches!(self, Self::Jump | Self::Return | Self::Exit)
    }
}

impl Instruction {
    /// The push of any number. One that does not fit a word, with its tag, joins the literals.
    pub fn push(number: &BigInt, literals: &mut Vec<BigInt>) -> Self {
        if let Some(small) = i64::try_from(number).ok().filter(|it| it.checked_mul(2).is_some()) {
            return Self::Push(small);
        }
        literals.push(number.clone());
        Self::PushLarge(literals.len() as u32 - 1)
    }

    /// Where it leads, if it is a jump, a branch or a call within the program.
    pub fn target(self) -> Option<Target> {
        match self {
            Self::Call(to) | Self::Jump(to) | Self::JumpIfZero(to) | Self::JumpIfNegative(to) => {
                Some(to)
            }
            Self::Tape(Command::JumpIfZero(to) | Command::JumpUnlessZero(to)) => Some(Some(to)),
            _ => None,
        }
    }

    /// How far under the top a `copy` or a `slide` reaches; 0 for the rest.
    pub fn count(self) -> i64 {
        if let Self::Copy(count) | Self::Slide(count) = self { count } else { 0 }
    }

    /// With fewer items than this, it underflows.
    pub fn needs(self) -> i64 {
        if let Self::Slide(_) = self { 1 } else { self.reach() }
    }

    /// How many items from the top it may see or change.
    pub fn reach(self) -> i64 {
        self.pops_and_pushes().0 + self.count()
    }

    /// What it adds to the depth of the stack. A `slide` takes less from a shallow one.
    pub fn growth(self) -> i64 {
        let (pops, pushes) = self.pops_and_pushes();
        if let Self::Slide(count) = self { -count } else { pushes - pops }
    }

    /// The depth after it has run without an underflow, on a stack of at least `depth`.
    pub fn depth_after(self, depth: i64) -> i64 {
        let top_stays = i64::from(matches!(self, Self::Slide(_)));
        (depth.max(self.needs()) + self.growth()).max(top_stays)
    }

    /// Whether it writes a cell, of the heap or of the tape.
    pub fn writes(self) -> bool {
        self.address_depth().is_some()
            || matches!(self, Self::Tape(Command::Add(_) | Command::Read))
    }

    /// How many items lie above the address that it writes.
    #[inline]
    pub fn address_depth(self) -> Option<usize> {
        match self {
            Self::Set => Some(1),
            Self::ReadChar | Self::ReadNumber => Some(0),
            _ => None,
        }
    }
}
