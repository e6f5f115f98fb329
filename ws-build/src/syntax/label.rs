//! Labels, and the names that they spell.

use std::collections::HashMap;
use std::rc::Rc;

use crate::report::shortened;

/// A string of S and T. It is not a number: `S`, `SS` and the empty label are three.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Label(Rc<str>);

/// An index into [`Labels`].
pub type LabelId = usize;

/// Each label of a program, once.
#[derive(Default)]
pub struct Labels {
    labels: Vec<Label>,
    ids: HashMap<Label, LabelId>,
}

impl Labels {
    pub fn intern(&mut self, label: Label) -> LabelId {
        *self.ids.entry(label).or_insert_with_key(|label| {
            self.labels.push(label.clone());
            self.labels.len() - 1
        })
    }

    pub fn find(&self, label: &Label) -> Option<LabelId> {
        self.ids.get(label).copied()
    }

    pub fn get(&self, id: LabelId) -> &Label {
        &self.labels[id]
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }
}

impl Label {
    pub fn from_letters(letters: &str) -> Self {
        Self(letters.into())
    }

    /// The label for `@` and its letters, or else for the 8-bit ASCII of `text`.
    pub fn spelled(text: &str) -> Self {
        if let Some(letters) = raw_letters(text) {
            return Self::from_letters(&letters.to_ascii_uppercase());
        }
        let bits = text.bytes().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        Self::from_letters(&bits.map(|bit| if bit == 0 { 'S' } else { 'T' }).collect::<String>())
    }

    /// Whether assembly can write a label as `text`.
    pub fn is_spelling(text: &str) -> bool {
        is_name(text) || raw_letters(text).is_some()
    }

    pub fn letters(&self) -> &str {
        &self.0
    }

    /// The name that assembly knows it by, if it has one.
    pub fn name(&self) -> Option<String> {
        self.text().filter(|text| is_name(text))
    }

    /// How assembly writes it.
    pub fn spelling(&self) -> String {
        self.name().unwrap_or_else(|| format!("@{}", self.0))
    }

    /// A short form for messages.
    pub fn words(&self) -> String {
        match self.text() {
            // One character is more likely a number that happens to have eight digits.
            Some(text) if !is_name(&text) && text.len() > 1 => format!("\"{}\"", shortened(&text)),
            _ => shortened(&self.spelling()),
        }
    }

    /// The printable ASCII that it spells.
    fn text(&self) -> Option<String> {
        let (bytes, []) = self.0.as_bytes().as_chunks::<8>() else { return None };
        let character = |bits: &[u8; 8]| {
            let byte = bits.iter().fold(0, |high, &bit| high << 1 | u8::from(bit == b'T'));
            (b' '..=b'~').contains(&byte).then_some(char::from(byte))
        };
        bytes.iter().map(character).collect()
    }
}

fn raw_letters(text: &str) -> Option<&str> {
    text.strip_prefix('@').filter(|letters| letters.bytes().all(|letter| b"STst".contains(&letter)))
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.')
}
