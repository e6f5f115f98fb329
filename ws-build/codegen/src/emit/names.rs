//! The names in generated code. A label or a constant lends one only its letters and digits.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::Deref;

use ws_syntax::Unit;
use ws_syntax::syntax::LabelId;

const MOST_CHARACTERS: usize = 24;
/// A label that spells no name is called by up to this many of its letters.
const MOST_LETTERS: usize = 12;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";
/// The methods that Rust's prelude gives every type, and so every lane, and the names that generated
/// code uses itself.
const RESERVED: &str = "from into try_from try_into \
    anchor compact cpu key_from lanes m pc small word BLUEPRINT START";

/// What an item of the module is called. Only a [`Namespace`] makes one, so no two are the same.
#[derive(Clone)]
pub struct Name(String);

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

/// Hands out names that differ.
pub struct Namespace {
    /// Those that it never hands out, besides Rust's keywords.
    reserved: &'static str,
    taken: HashSet<String>,
    /// For each name that was wanted twice, the last number that it got.
    numbers: HashMap<String, usize>,
}

impl Default for Namespace {
    fn default() -> Self {
        Self::reserving(RESERVED)
    }
}

/// Whether a name is a keyword of Rust, or is among the `reserved` words.
pub fn is_reserved(name: &str, reserved: &str) -> bool {
    [KEYWORDS, reserved].into_iter().flat_map(str::split_ascii_whitespace).any(|word| word == name)
}

impl Namespace {
    pub fn reserving(reserved: &'static str) -> Self {
        Self { reserved, taken: HashSet::new(), numbers: HashMap::new() }
    }

    /// `wanted`, or that with a number if it is taken.
    pub fn claim(&mut self, wanted: &str) -> Name {
        if is_reserved(wanted, self.reserved) {
            return self.claim(&format!("{wanted}_"));
        }
        if self.taken.insert(wanted.to_owned()) {
            return Name(wanted.to_owned());
        }
        let number = self.numbers.entry(wanted.to_owned()).or_insert(1);
        loop {
            *number += 1;
            let name = format!("{}_{number}", wanted.trim_end_matches('_'));
            if self.taken.insert(name.clone()) {
                return Name(name);
            }
        }
    }

    /// The same in capitals, for a constant.
    pub fn claim_constant(&mut self, wanted: &str) -> Name {
        self.claim(&wanted.to_ascii_uppercase())
    }

    pub fn has(&self, name: &str) -> bool {
        self.taken.contains(name)
    }
}

/// A text in snake case, if it has a letter to start with.
pub fn snake_case(text: &str) -> Option<String> {
    let text = text.trim_start_matches(|first: char| !first.is_ascii_alphabetic());
    let mut name = String::new();
    let mut earlier = '_';
    for character in text.chars().take(MOST_CHARACTERS) {
        let starts_word = !earlier.is_ascii_alphanumeric()
            || (earlier.is_ascii_lowercase() && character.is_ascii_uppercase());
        if character.is_ascii_alphanumeric() {
            name.extend((starts_word && !name.is_empty()).then_some('_'));
            name.push(character.to_ascii_lowercase());
        }
        earlier = character;
    }
    (!name.is_empty()).then_some(name)
}

/// A label in snake case: its name, or else its letters as a listing shows them.
pub fn of_label(unit: &Unit, label: Option<LabelId>) -> Option<String> {
    let label = unit.label(label)?;
    let lettered = || {
        let letters = label.letters();
        (1..=MOST_LETTERS)
            .contains(&letters.len())
            .then(|| format!("label_{}", letters.to_ascii_lowercase()))
    };
    label.written_name().and_then(|name| snake_case(&name)).or_else(lettered)
}

/// The short name of that index: `a` to `z`, then `a2` and so on. The machine has `m`.
pub fn short(index: usize) -> String {
    const LETTERS: &[u8] = b"abcdefghijknpqrstuvwxyz";
    let letter = char::from(LETTERS[index % LETTERS.len()]);
    match index / LETTERS.len() {
        0 => letter.into(),
        round => format!("{letter}{}", round + 1),
    }
}
