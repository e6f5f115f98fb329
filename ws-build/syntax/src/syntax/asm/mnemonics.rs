//! The names of instructions, and what to say of a word that is none.

use std::collections::HashMap;
use std::sync::LazyLock;

use ws_code::OperandKind;

use crate::syntax::Opcode;

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mnemonic {
    Plain(Opcode),
    PushString,
    StoreString,
    Test,
    JumpIfPositive,
    JumpUnlessPositive,
    JumpUnlessNegative,
    JumpUnlessZero,
}

/// What follows a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    /// A number, if one is on the same line.
    MaybeNumber,
    Value,
    Label,
}

const OTHER_NAMES: [(Mnemonic, &str); 23] = [
    (Mnemonic::Plain(Opcode::Dup), "doub dupe duplicate"),
    (Mnemonic::Plain(Opcode::Pop), "drop discard"),
    (Mnemonic::Plain(Opcode::Sub), "subtract"),
    (Mnemonic::Plain(Opcode::Mul), "mult"),
    (Mnemonic::Plain(Opcode::Set), "store stor"),
    (Mnemonic::Plain(Opcode::Get), "retrieve retrive retr load fetch"),
    (Mnemonic::Plain(Opcode::Label), "mark"),
    (Mnemonic::Plain(Opcode::Jump), "jump"),
    (Mnemonic::Plain(Opcode::JumpIfZero), "jumpz jzero jumpzero"),
    (Mnemonic::Plain(Opcode::JumpIfNegative), "jumpn jneg"),
    (Mnemonic::Plain(Opcode::Return), "return"),
    (Mnemonic::Plain(Opcode::Exit), "end stop finish"),
    (
        Mnemonic::Plain(Opcode::PrintChar),
        "printc printchar putc putchar outc outchar outputchar ochr wchar",
    ),
    (
        Mnemonic::Plain(Opcode::PrintNumber),
        "printi printnumber puti putnum outn outputnum onum wnum",
    ),
    (Mnemonic::Plain(Opcode::ReadChar), "readc readchar rchar"),
    (Mnemonic::Plain(Opcode::ReadNumber), "readi readnum rnum geti inn"),
    (Mnemonic::PushString, "pushs"),
    (Mnemonic::StoreString, "storestr"),
    (Mnemonic::Test, "test"),
    (Mnemonic::JumpIfPositive, "jumpp"),
    (Mnemonic::JumpUnlessPositive, "jumpnz"),
    (Mnemonic::JumpUnlessNegative, "jumppz"),
    (Mnemonic::JumpUnlessZero, "jumpnp jumppn"),
];

/// Those that two or more published tools use, all with one meaning. They were counted from the
/// catalogue wspace/corpus, by Thalia Archibald, at d5909f6.
const CATALOGUE_NAMES: [(Opcode, &str); 19] = [
    (Opcode::Push, "s_push"),
    (Opcode::Dup, "s_dup"),
    (Opcode::Copy, "copyn"),
    (Opcode::Swap, "swp s_swap"),
    (Opcode::Add, "a_add"),
    (Opcode::Sub, "a_sub"),
    (Opcode::Mul, "multiply a_mul"),
    (Opcode::Div, "divide a_div"),
    (Opcode::Mod, "modulo a_mod"),
    (Opcode::Label, "f_mark lbl"),
    (Opcode::Call, "gosub f_call call_subroutine"),
    (Opcode::Jump, "goto"),
    (Opcode::JumpIfZero, "jez jmpz"),
    (Opcode::JumpIfNegative, "jumpneg jlz jumpnegative"),
    (Opcode::Exit, "halt endprog"),
    (Opcode::PrintChar, "writec writechar output_char prtc"),
    (Opcode::PrintNumber, "outnum printnum putn printn writen writeint output_number prtn"),
    (Opcode::ReadChar, "getc getchar read_char"),
    (Opcode::ReadNumber, "readn readnumber getnum read_number innum readint"),
];

pub const KAIROS: (&str, &str) = (
    "this is the Kairos dialect",
    "its `copy` counts from 1, so it would be misread; assemble it with Kairos",
);

/// What to say of a word that is known and refused.
#[derive(Clone, Copy)]
pub struct Refusal {
    pub message: &'static str,
    pub help: &'static str,
    /// It is a sign that the whole text is in another dialect.
    pub is_dialect: bool,
    /// The word alone is enough to say so. Otherwise it may be a slip in a text of ours.
    pub is_certain: bool,
}

const OTHER_LANGUAGE: Refusal = Refusal {
    message: "this is another language that compiles to Whitespace",
    help: "compile it with its own tool; here a value is pushed with `push`",
    is_dialect: true,
    is_certain: false,
};

const fn certain(message: &'static str, help: &'static str, is_dialect: bool) -> Refusal {
    Refusal { message, help, is_dialect, is_certain: true }
}

const REFUSED: [(&str, Refusal); 7] = [
    ("import dupl", certain(KAIROS.0, KAIROS.1, true)),
    ("rep rcl getn stack flow arith io heap", OTHER_LANGUAGE),
    (
        "@include @define @ifdef define option ifoption",
        certain(
            "this file needs a preprocessor",
            "run that first, or use `macro` and `include`",
            true,
        ),
    ),
    (
        "and or not dbg break debug_printstack debug_printheap",
        certain("this is a non-standard instruction", "Whitespace 0.3 has no code for it", false),
    ),
    (
        "inc",
        certain(
            "this is ambiguous",
            "write `ichr` to read a character, or `add 1` to add one",
            false,
        ),
    ),
    (
        "print",
        certain(
            "this is ambiguous",
            "write `pnum` for a number or `pchr` for a character; for a text, `std/text` has `call print`",
            false,
        ),
    ),
    (
        "jnz jmpnz",
        certain(
            "this is ambiguous",
            "write `jumpnp` for not zero, or `jumpnz` for zero or below",
            false,
        ),
    ),
];

/// Each name with its meaning, ours first.
pub fn names() -> impl Iterator<Item = (&'static str, Mnemonic)> {
    let own = Opcode::ALL.into_iter().map(|opcode| (opcode.name(), Mnemonic::Plain(opcode)));
    let catalogue = CATALOGUE_NAMES.map(|(opcode, names)| (Mnemonic::Plain(opcode), names));
    let others = OTHER_NAMES.into_iter().chain(catalogue);
    own.chain(
        others.flat_map(|(mnemonic, names)| names.split(' ').map(move |name| (name, mnemonic))),
    )
}

impl Mnemonic {
    pub fn named(word: &str) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<&str, Mnemonic>> = LazyLock::new(|| names().collect());
        const LONGEST: usize = 15;
        let word = Some(word).filter(|word| word.len() <= LONGEST)?;
        BY_NAME.get(word).or_else(|| BY_NAME.get(&word.to_ascii_lowercase()[..])).copied()
    }

    /// Whether a comment only spells it out, as in `div;divide`.
    pub fn is_spelled_out_by(self, word: &str) -> bool {
        CATALOGUE_NAMES.iter().any(|&(opcode, names)| {
            self == Self::Plain(opcode)
                && names.split(' ').any(|name| name.eq_ignore_ascii_case(word))
        })
    }

    /// Whether a value after it that is not in quotes must be a number.
    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::PushString | Self::StoreString)
    }

    pub fn takes(self) -> Takes {
        use Opcode::{Add, Div, Get, Mod, Mul, ReadChar, ReadNumber, Set, Sub};
        match self {
            Self::Plain(Add | Sub | Mul | Div | Mod | Get | Set | ReadChar | ReadNumber) => {
                Takes::MaybeNumber
            }
            Self::Plain(opcode) => match opcode.operand() {
                OperandKind::None => Takes::Nothing,
                OperandKind::Number => Takes::Value,
                OperandKind::Label => Takes::Label,
            },
            Self::PushString | Self::StoreString | Self::Test => Takes::Value,
            _ => Takes::Label,
        }
    }
}

pub fn refusal(word: &str) -> Option<Refusal> {
    let is_value = word.starts_with(['\'', '"', '^', '/']) || super::number::is_integer(word);
    let listed = REFUSED
        .iter()
        .find(|(words, _)| words.split(' ').any(|known| known.eq_ignore_ascii_case(word)));
    listed.map(|&(_, refusal)| refusal).or(is_value.then_some(OTHER_LANGUAGE))
}
