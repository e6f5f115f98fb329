//! Which instruction a word that is none was meant to be.

use super::mnemonics::{self, Mnemonic, Takes};
use crate::syntax::Opcode;

pub const DIRECTIVES: [&str; 4] = ["macro", "include", "reserve", "valueinteger"];
/// No name is near a longer word, and comparing takes time for each letter.
const LONGEST: usize = 24;

/// What stands after the word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follower {
    Nothing,
    Number,
    /// A number that may be several words long.
    Expression,
    Character,
    Text,
    /// A label, or the next instruction.
    Name,
}

/// A name that is as near as any.
#[derive(Clone, Copy)]
pub struct Guess {
    pub name: &'static str,
    /// `None` for a directive.
    meaning: Option<Mnemonic>,
    /// The letters to add, drop, change or swap.
    pub distance: usize,
}

/// The nearest names that can stand before `follower`, one for each meaning.
pub fn nearest(word: &str, follower: Follower) -> Vec<Guess> {
    let word: String = word.chars().take(LONGEST).map(|one| one.to_ascii_lowercase()).collect();
    let guesses = names().map(|(name, meaning)| Guess {
        name,
        meaning,
        distance: strsim::osa_distance(name, &word),
    });
    let mut nearest: Vec<Guess> = Vec::new();
    // Some programs number their labels, but a number is far more often a value.
    let rank = |guess: &Guess| {
        let is_jump = guess.meaning.is_some_and(|meaning| meaning.takes() == Takes::Label);
        (guess.distance, is_jump && follower == Follower::Number)
    };
    for guess in guesses.filter(|guess| guess.fits(follower)) {
        nearest.retain(|earlier| rank(earlier) <= rank(&guess));
        let is_as_good =
            |earlier: &Guess| rank(earlier) == rank(&guess) && earlier.meaning != guess.meaning;
        if nearest.iter().all(is_as_good) {
            nearest.push(guess);
        }
    }
    nearest
}

/// Whether a word is a slip of one letter for some name.
pub fn is_typo(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    names().any(|(name, meaning)| {
        name.len().abs_diff(word.len()) <= 1
            && strsim::osa_distance(name, &word) == 1
            && Guess { name, meaning, distance: 1 }.is_slip_for(&word)
    })
}

fn names() -> impl Iterator<Item = (&'static str, Option<Mnemonic>)> {
    let instructions = mnemonics::names().map(|(name, meaning)| (name, Some(meaning)));
    instructions.chain(DIRECTIVES.map(|name| (name, None)))
}

impl Guess {
    fn fits(self, follower: Follower) -> bool {
        let Some(meaning) = self.meaning else {
            return follower == Follower::Name
                || (follower == Follower::Text && self.name == "include");
        };
        let takes = meaning.takes();
        let takes_number =
            matches!(takes, Takes::Value | Takes::MaybeNumber) && meaning.is_numeric();
        match follower {
            Follower::Nothing => matches!(takes, Takes::Nothing | Takes::MaybeNumber),
            Follower::Number => takes_number || takes == Takes::Label,
            Follower::Expression | Follower::Character => takes_number,
            Follower::Text => !meaning.is_numeric() || meaning == Mnemonic::Plain(Opcode::Push),
            Follower::Name => takes != Takes::Value || meaning == Mnemonic::Plain(Opcode::Copy),
        }
    }

    /// How many words its operand has if that starts with `follower`, where this is known.
    pub fn operand_words(self, follower: Follower) -> Option<usize> {
        let needs_operand = matches!(self.meaning?.takes(), Takes::Value | Takes::Label);
        match follower {
            Follower::Nothing => Some(0),
            Follower::Name => Some(needs_operand.into()),
            Follower::Expression => None,
            Follower::Number | Follower::Character | Follower::Text => Some(1),
        }
    }

    /// Whether the fingers explain `word`. Short names and conditions of different meanings are
    /// often one letter apart, as `jz` and `jgz` are, so those must have the very same letters.
    pub fn is_slip_for(self, word: &str) -> bool {
        let has_letters_of = |one: &str, other: &str| {
            other.bytes().all(|letter| one.bytes().any(|own| own.eq_ignore_ascii_case(&letter)))
        };
        // A letter after `jump` is most likely a condition too.
        let is_plain_jump = self.meaning == Some(Mnemonic::Plain(Opcode::Jump))
            && !word.to_ascii_lowercase().starts_with(self.name);
        let is_condition = self.name.starts_with('j') && !is_plain_jump;
        let is_delicate = is_condition || word.len().max(self.name.len()) <= 3;
        self.distance <= if word.len() < 7 { 1 } else { 2 }
            && (!is_delicate
                || (has_letters_of(word, self.name) && has_letters_of(self.name, word)))
    }
}
