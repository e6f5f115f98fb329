//! Instructions as strings of the letters S, T and L, which several notations spell differently.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::{BigInt, BigUint, Sign};
use ws_code::OperandKind;

use super::{
    Ending, Excused, Label, Labels, NameIndex, Opcode, Operand, Origins, Parsed, Style, Written,
};
use crate::options::Syntax;

/// `b'S'`, `b'T'` or `b'L'`, and the bytes that stand for it.
pub type Letter = (u8, Range<usize>);

/// Reads instructions until the letters end or make no sense.
pub fn decode(syntax: Syntax, letters: impl Iterator<Item = Letter>) -> Parsed {
    let mut decoder = Decoder { letters, span: 0..0, labels: Labels::default(), read: Vec::new() };
    let mut instructions: Vec<Written> = Vec::new();
    let ending = loop {
        match decoder.instruction() {
            Ok(instruction) => instructions.push(instruction),
            Err(ending) => break ending,
        }
    };
    let ending_span = match (&ending, instructions.last()) {
        (Ending::Clean, Some(last)) => last.span.clone(),
        _ => decoder.span,
    };
    let labels = decoder.labels;
    Parsed {
        syntax,
        sound: instructions.len(),
        instructions,
        labels,
        ending,
        ending_span,
        mistakes: Vec::new(),
        doubts: Vec::new(),
        origins: Origins::default(),
        constants: Vec::new(),
        declarations: BTreeMap::new(),
        near_misses: Vec::new(),
        items: Default::default(),
        excused: Excused::default(),
        names: NameIndex::default(),
    }
}

struct Decoder<I> {
    letters: I,
    /// The bytes of the current instruction so far.
    span: Range<usize>,
    labels: Labels,
    /// The letters of the current opcode or operand.
    read: Vec<u8>,
}

impl<I: Iterator<Item = Letter>> Decoder<I> {
    fn instruction(&mut self) -> Result<Written, Ending> {
        let opcode = self.opcode()?;
        let operand = match opcode.operand() {
            OperandKind::None => Operand::None,
            OperandKind::Number => Operand::Number(number(self.operand(opcode)?)),
            OperandKind::Label => {
                let label = Label::from_letters(&String::from_utf8_lossy(self.operand(opcode)?));
                Operand::Label(self.labels.intern(label))
            }
        };
        Ok(Written { opcode, operand, span: self.span.clone(), origin: 0 })
    }

    fn opcode(&mut self) -> Result<Opcode, Ending> {
        self.read.clear();
        for (letter, span) in self.letters.by_ref() {
            self.span = if self.read.is_empty() { span } else { self.span.start..span.end };
            self.read.push(letter);
            if let Some(opcode) = Opcode::from_code(&self.read) {
                return Ok(opcode);
            }
            let leads_to = |opcode: &Opcode| opcode.code().as_bytes().starts_with(&self.read);
            // Any two letters start an instruction.
            if self.read.len() > 2 && !Opcode::ALL.iter().any(leads_to) {
                return Err(Ending::UnknownOpcode(String::from_utf8_lossy(&self.read).into()));
            }
        }
        // Editors add and remove final line feeds.
        let spare_line_feeds = self.read.iter().all(|&letter| letter == b'L');
        Err(if spare_line_feeds { Ending::Clean } else { Ending::CutOff(None) })
    }

    fn operand(&mut self, opcode: Opcode) -> Result<&[u8], Ending> {
        self.read.clear();
        for (letter, span) in self.letters.by_ref() {
            self.span.end = span.end;
            if letter == b'L' {
                return Ok(&self.read);
            }
            self.read.push(letter);
        }
        Err(Ending::CutOff(Some(opcode)))
    }
}

fn number(letters: &[u8]) -> BigInt {
    let Some((&sign, digits)) = letters.split_first() else { return BigInt::ZERO };
    let limb = |bits: &[u8]| bits.iter().fold(0, |high, &bit| high << 1 | u32::from(bit == b'T'));
    let magnitude = BigUint::new(digits.rchunks(32).map(limb).collect());
    BigInt::from_biguint(if sign == b'T' { Sign::Minus } else { Sign::Plus }, magnitude)
}

/// Writes each instruction with `[S, T, L]` for its letters, and `separator` after it.
pub fn encode(parsed: &Parsed, [s, t, l]: [&str; 3], separator: &str, style: Style) -> String {
    let mut text = String::new();
    let mut add = |code: &str, operand: &str| {
        text.extend(code.bytes().chain(operand.bytes()).map(|letter| match letter {
            b'S' | b'0' => s,
            b'T' | b'1' => t,
            _ => l,
        }));
        text.push_str(separator);
    };
    for instruction in &parsed.instructions {
        let operand = match &instruction.operand {
            Operand::None => String::new(),
            // The reference interpreter needs the sign, though no digit.
            Operand::Number(number) if style != Style::Usual && *number == BigInt::ZERO => {
                "SL".to_owned()
            }
            Operand::Number(number) => {
                let sign = if number.sign() == Sign::Minus { 'T' } else { 'S' };
                format!("{sign}{:b}L", number.magnitude())
            }
            Operand::Label(label) | Operand::Import { label, .. } => {
                format!("{}L", parsed.labels.get(*label).letters())
            }
        };
        add(instruction.opcode.code(), &operand);
    }
    if style == (Style::Terse { is_cut_short: true }) {
        add("S", "");
    }
    text
}
