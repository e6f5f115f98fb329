//! Labels, and the names that they spell.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::id;
use crate::id::IdVec;
use crate::text::shortened;

/// A string of S and T. It is not a number: `S`, `SS` and the empty label are three.
#[derive(Clone)]
pub struct Label {
    letters: Arc<str>,
    /// What its assembly calls it, where the letters would not tell.
    alias: Option<Arc<str>>,
    /// Another label has the whole of the name that this one would have lost.
    has_namesake: bool,
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.letters == other.letters
    }
}

impl Eq for Label {}

impl Hash for Label {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.letters.hash(state);
    }
}

id!(
/// A label among [`Labels`].
LabelId, "l"
);

/// Each label of a program, once.
#[derive(Default)]
pub struct Labels {
    labels: IdVec<LabelId, Label>,
    ids: HashMap<Label, LabelId>,
}

impl Labels {
    /// The id of a label, which is added if it is new.
    pub fn intern(&mut self, label: Label) -> LabelId {
        if let Some(id) = self.find(&label) {
            return id;
        }
        let id = self.labels.push(label.clone());
        self.ids.insert(label.clone(), id);
        let namesakes =
            label.name().or_else(|| label.lost_name()).map(|name| Label::spelled(&name));
        if let Some(whole) = namesakes.filter(|whole| self.ids.contains_key(whole))
            && let Some(short) = self.find(&whole.without_leading_zeros())
        {
            self.labels[short].has_namesake = true;
        }
        id
    }

    /// The label that a user means by a name, or by `@` and its letters.
    pub fn named(&self, name: &str) -> Option<LabelId> {
        let whole = Label::spelled(name);
        let is_called_so = |&id: &LabelId| self.labels[id].lost_name().as_deref() == Some(name);
        self.find(&whole).or_else(|| self.find(&whole.without_leading_zeros()).filter(is_called_so))
    }

    /// The id of a label, if the program has it.
    pub fn find(&self, label: &Label) -> Option<LabelId> {
        self.ids.get(label).copied()
    }

    /// The label of an id.
    pub fn get(&self, id: LabelId) -> &Label {
        &self.labels[id]
    }

    /// A table with `value` for each label.
    pub fn table<T: Clone>(&self, value: T) -> IdVec<LabelId, T> {
        self.labels.table(value)
    }
}

impl Label {
    /// The label of these letters, each S or T.
    pub fn from_letters(letters: &str) -> Self {
        Self { letters: letters.into(), alias: None, has_namesake: false }
    }

    /// The label for `@` and its letters, or else for the 8-bit ASCII of `text`.
    pub fn spelled(text: &str) -> Self {
        if let Some(letters) = raw_letters(text) {
            return Self::from_letters(&letters.to_ascii_uppercase());
        }
        let bits = text.bytes().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        Self::from_letters(&bits.map(|bit| if bit == 0 { 'S' } else { 'T' }).collect::<String>())
    }

    /// The label that assembly writes as `text`.
    pub fn written(text: &str) -> Self {
        let label = Self::spelled(text);
        if is_name(text) || raw_letters(text).is_some() { label } else { label.shown_as(text) }
    }

    pub(crate) fn shown_as(self, alias: &str) -> Self {
        Self { alias: Some(alias.into()), ..self }
    }

    /// Whether assembly can write a label as `text`.
    pub fn is_spelling(text: &str) -> bool {
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"_.+-".contains(&byte);
        (!text.is_empty() && text.bytes().all(is_allowed)) || raw_letters(text).is_some()
    }

    /// Each S or T.
    pub fn letters(&self) -> &str {
        &self.letters
    }

    /// The name that assembly knows it by, if it has one.
    pub fn name(&self) -> Option<String> {
        self.text().filter(|text| is_name(text))
    }

    /// The name that it spells once its leading zeros are put back. Many assemblers drop them.
    pub fn lost_name(&self) -> Option<String> {
        // Fewer characters are more likely a number.
        const LEAST_CHARACTERS: usize = 3;
        if self.has_namesake || !self.letters.starts_with('T') {
            return None;
        }
        let zeros = self.letters.len().next_multiple_of(8) - self.letters.len();
        let whole = Self::from_letters(&("S".repeat(zeros) + &self.letters));
        whole.name().filter(|name| name.len() >= LEAST_CHARACTERS)
    }

    fn without_leading_zeros(&self) -> Self {
        Self::from_letters(self.letters.trim_start_matches('S'))
    }

    /// What its author called it, if that is known.
    pub fn written_name(&self) -> Option<String> {
        self.alias
            .as_deref()
            .map(str::to_owned)
            .or_else(|| self.text().filter(|text| text.len() > 1))
            .or_else(|| self.name())
            .or_else(|| self.lost_name())
    }

    /// How assembly writes it.
    pub fn spelling(&self) -> String {
        self.name().unwrap_or_else(|| format!("@{}", self.letters))
    }

    /// A short form for messages.
    pub fn words(&self) -> String {
        if let Some(alias) = &self.alias {
            return shortened(alias);
        }
        match self.text() {
            // One character is more likely a number that happens to have eight digits.
            Some(text) if !is_name(&text) && text.len() > 1 => format!("\"{}\"", shortened(&text)),
            _ => shortened(&self.lost_name().unwrap_or_else(|| self.spelling())),
        }
    }

    /// The printable ASCII that it spells.
    fn text(&self) -> Option<String> {
        let (bytes, []) = self.letters.as_bytes().as_chunks::<8>() else { return None };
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
