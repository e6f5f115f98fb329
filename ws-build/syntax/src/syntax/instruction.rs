//! The 24 instructions of Whitespace 0.3.

use std::ops::Range;

use num_bigint::{BigInt, Sign};

use super::{LabelId, Labels, OriginId};

pub struct Instruction {
    pub opcode: Opcode,
    pub operand: Operand,
    /// Its bytes in the file of its origin.
    pub span: Range<usize>,
    pub origin: OriginId,
}

pub enum Operand {
    None,
    Number(BigInt),
    Label(LabelId),
    /// What a `call` has in the place of a label that the host answers for.
    Import {
        label: LabelId,
        index: u32,
        arguments: u8,
        results: u8,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperandKind {
    None,
    Number,
    Label,
}

macro_rules! opcodes {
    ($($variant:ident $name:literal $code:literal $operand:ident $pops:literal $pushes:literal;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Opcode { $($variant),* }

        impl Opcode {
            pub const ALL: [Self; 24] = [$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// Its letters: S for a space, T for a tab and L for a line feed.
            pub fn code(self) -> &'static str {
                match self { $(Self::$variant => $code),* }
            }

            pub fn from_code(letters: &[u8]) -> Option<Self> {
                match str::from_utf8(letters) { $(Ok($code) => Some(Self::$variant),)* _ => None }
            }

            pub fn operand(self) -> OperandKind {
                match self { $(Self::$variant => OperandKind::$operand),* }
            }

            /// How many items it takes and leaves, if a count is 0.
            fn pops_and_pushes(self) -> (i64, i64) {
                match self { $(Self::$variant => ($pops, $pushes)),* }
            }
        }
    };
}

opcodes! {
    Push           "push"  "SS"   Number 0 1;
    Dup            "dup"   "SLS"  None   1 2;
    Copy           "copy"  "STS"  Number 1 2;
    Swap           "swap"  "SLT"  None   2 2;
    Pop            "pop"   "SLL"  None   1 0;
    Slide          "slide" "STL"  Number 1 1;
    Add            "add"   "TSSS" None   2 1;
    Sub            "sub"   "TSST" None   2 1;
    Mul            "mul"   "TSSL" None   2 1;
    Div            "div"   "TSTS" None   2 1;
    Mod            "mod"   "TSTT" None   2 1;
    Set            "set"   "TTS"  None   2 0;
    Get            "get"   "TTT"  None   1 1;
    Label          "label" "LSS"  Label  0 0;
    Call           "call"  "LST"  Label  0 0;
    Jump           "jmp"   "LSL"  Label  0 0;
    JumpIfZero     "jz"    "LTS"  Label  1 0;
    JumpIfNegative "jn"    "LTT"  Label  1 0;
    Return         "ret"   "LTL"  None   0 0;
    Exit           "exit"  "LLL"  None   0 0;
    PrintChar      "pchr"  "TLSS" None   1 0;
    PrintNumber    "pnum"  "TLST" None   1 0;
    ReadChar       "ichr"  "TLTS" None   1 0;
    ReadNumber     "inum"  "TLTT" None   1 0;
}

impl Opcode {
    /// Whether the next instruction can run after this one, at once or on a return.
    pub fn continues(self) -> bool {
        !matches!(self, Self::Jump | Self::Return | Self::Exit)
    }
}

/// Deeper than any stack can be, and small enough to compute with.
const BOTTOMLESS: i64 = 1 << 48;

impl Instruction {
    /// The label that it defines or goes to.
    pub fn label(&self) -> Option<LabelId> {
        match self.operand {
            Operand::Label(label) => Some(label),
            _ => None,
        }
    }

    /// The label that it goes to.
    pub fn target(&self) -> Option<LabelId> {
        self.label().filter(|_| self.opcode != Opcode::Label)
    }

    /// The index of the import that it calls.
    pub fn import(&self) -> Option<usize> {
        if let Operand::Import { index, .. } = self.operand { Some(index as usize) } else { None }
    }

    fn pops_and_pushes(&self) -> (i64, i64) {
        match self.operand {
            Operand::Import { arguments, results, .. } => (arguments.into(), results.into()),
            _ => self.opcode.pops_and_pushes(),
        }
    }

    pub fn number(&self) -> Option<&BigInt> {
        match &self.operand {
            Operand::Number(number) => Some(number),
            _ => None,
        }
    }

    /// How far under the top a `copy` or a `slide` reaches; 0 for the rest.
    pub fn count(&self) -> i64 {
        match (self.opcode, self.number()) {
            (Opcode::Slide, Some(count)) if count.sign() == Sign::Minus => 0,
            (Opcode::Copy | Opcode::Slide, Some(count)) => {
                let count = i64::try_from(count).ok();
                count.filter(|count| (0..BOTTOMLESS).contains(count)).unwrap_or(BOTTOMLESS)
            }
            _ => 0,
        }
    }

    /// With fewer items than this, it underflows.
    pub fn needs(&self) -> i64 {
        let (pops, _) = self.pops_and_pushes();
        if self.opcode == Opcode::Copy { pops + self.count() } else { pops }
    }

    /// How many items from the top it may see or change.
    pub fn reach(&self) -> i64 {
        self.pops_and_pushes().0 + self.count()
    }

    /// What it adds to the depth of the stack. A `slide` takes less from a shallow one.
    pub fn growth(&self) -> i64 {
        let (pops, pushes) = self.pops_and_pushes();
        if self.opcode == Opcode::Slide { -self.count() } else { pushes - pops }
    }

    /// The depth after it has run without an underflow, on a stack of at least `depth`.
    pub fn depth_after(&self, depth: i64) -> i64 {
        let top_stays = i64::from(self.opcode == Opcode::Slide);
        (depth.max(self.needs()) + self.growth()).max(top_stays)
    }

    /// A short form for messages.
    pub fn words(&self, labels: &Labels) -> String {
        const SHOWN_BITS: u64 = 160;
        let name = self.opcode.name();
        match &self.operand {
            Operand::None => name.to_owned(),
            Operand::Number(number) if number.bits() <= SHOWN_BITS => format!("{name} {number}"),
            Operand::Number(number) => format!("{name} <{} bits>", number.bits()),
            Operand::Label(label) | Operand::Import { label, .. } => {
                format!("{name} {}", labels.get(*label).words())
            }
        }
    }
}
