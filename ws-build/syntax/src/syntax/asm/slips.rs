//! What to say of a word that is no instruction or no number, and whether the whole text is foreign.

use super::expand::Expander;
use super::guess::{self, DIRECTIVES, Follower, Guess};
use super::mnemonics::{self, Mnemonic, Refusal};
use super::words::{Kind, Word};
use super::{library, number};
use crate::syntax::Mistake;
use crate::text::{listed, nearest};

/// A text with a mistake for every so many statements is not just ours with some slips.
const STATEMENTS_PER_SLIP: usize = 3;

impl Expander<'_> {
    /// Notes a word that stands in an instruction's place, and passes over what belongs to it.
    pub(super) fn unknown_instruction(&mut self, word: &Word) {
        let (text, shown) = (self.files.text(word), self.files.shown(word));
        let refusal = mnemonics::refusal(text);
        let is_value = !matches!(word.kind, Kind::Plain | Kind::Private(_))
            || number::is_integer(text)
            || text.starts_with('(');
        let is_whole = is_value && !text.starts_with('(');
        let follower = self.follower();
        let guesses = if self.has_gap { Vec::new() } else { guess::nearest(text, follower) };
        let mistake = match refusal {
            _ if self.find_macro(word).is_some() => word.mistake(
                format!("the words after the macro `{shown}` do not fit it"),
                "give it one for each `$number`, `$string` and `$label`",
            ),
            Some(Refusal { message, help, is_certain: true, .. }) => {
                word.mistake(format!("`{shown}`: {message}"), help)
            }
            _ if is_value && !is_whole => {
                word.mistake("an expression is not an instruction".into(), "put `push` before it")
            }
            _ if is_value => {
                let mistake = word.mistake(format!("`{shown}` is not an instruction"), "");
                mistake.suggesting(format!("push {text}"))
            }
            _ if !self.has_gap && self.is_subroutine(text) => word.mistake(
                format!("unknown instruction `{shown}`"),
                &format!("to call the subroutine, write `call {shown}`"),
            ),
            _ => self.misspelled(word, &guesses),
        };
        if let Some(Refusal { message, help, is_dialect: true, .. }) = refusal {
            self.foreign.get_or_insert_with(|| word.mistake(format!("`{shown}`: {message}"), help));
        }
        let is_foreign = refusal.is_some_and(|refusal| refusal.is_dialect);
        let operands = if is_whole {
            0
        } else if is_value || is_foreign || self.find_macro(word).is_some() {
            self.rest_of_line().count()
        } else {
            let slip = guesses.iter().find(|guess| guess.is_slip_for(text));
            let known = slip.and_then(|slip| slip.operand_words(follower));
            known.unwrap_or_else(|| self.words_before_a_statement())
        };
        let skipped = self.pending.split_off(self.pending.len() - operands);
        let names = skipped.iter().chain([word]).map(|word| self.files.text(word).to_owned());
        self.excused.extend(names);
        // It may be a macro of the file that could not be read.
        if !self.has_gap {
            self.note(mistake);
        }
    }

    /// Whether a word is one letter from `macro`, and stands before a name as that does.
    pub(super) fn is_misspelled_macro(&self, word: &Word) -> bool {
        self.pending.last().is_some_and(|next| next.defines && !next.starts_line)
            && self.find_macro(word).is_none()
            && strsim::osa_distance(&self.files.shown(word).to_ascii_lowercase(), "macro") == 1
    }

    /// Whether the library has a routine of this name, or a later line of the file a label.
    fn is_subroutine(&self, name: &str) -> bool {
        library::routines().any(|(routine, _)| routine == name)
            || self.pending.iter().any(|later| later.defines && self.files.text(later) == name)
    }

    /// Offers the nearest name. Only one that is sure becomes an editor's fix.
    fn misspelled(&self, word: &Word, guesses: &[Guess]) -> Mistake {
        const MOST_OFFERED: usize = 3;
        let text = self.files.text(word);
        let message = format!("unknown instruction `{}`", self.files.shown(word));
        let slips: Vec<&Guess> = guesses.iter().filter(|guess| guess.is_slip_for(text)).collect();
        let own = self.similar_macro(text).filter(|name| {
            let distance = strsim::osa_distance(&name.to_lowercase(), &text.to_lowercase());
            slips.iter().all(|slip| distance <= slip.distance)
        });
        let quoted = |guess: &Guess| format!("`{}`", guess.name);
        let help = match (own, &slips[..]) {
            (Some(name), _) | (None, &[&Guess { name, .. }]) => {
                return word.mistake(message, "").suggesting(name.to_owned());
            }
            (None, [others @ .., last]) => {
                let others = listed(others.iter().take(MOST_OFFERED - 1).copied().map(quoted));
                format!("did you mean {others} or {}?", quoted(last))
            }
            (None, []) => format!(
                "the nearest word is {}; a label ends with `:`, and a comment starts with `;`",
                listed(guesses.iter().take(1).map(quoted))
            ),
        };
        word.mistake(message, &help)
    }

    fn rest_of_line(&self) -> impl Iterator<Item = &Word> {
        self.pending.iter().rev().take_while(|next| !next.starts_line && !next.defines)
    }

    fn follower(&self) -> Follower {
        let Some(next) = self.pending.last().filter(|next| !next.defines) else {
            return Follower::Nothing;
        };
        let text = self.files.text(next);
        let is_constant = |index: usize| self.files.names.macros[index].value.is_some();
        match next.kind {
            Kind::Value(_) => Follower::Number,
            Kind::Plain if number::is_integer(text) => Follower::Number,
            Kind::Plain if text.starts_with('(') => Follower::Expression,
            Kind::Plain if self.find_macro(next).is_some_and(|found| is_constant(found.index)) => {
                Follower::Number
            }
            Kind::Quoted if number::character(text).is_some() => Follower::Character,
            Kind::Quoted | Kind::String | Kind::Broken => Follower::Text,
            // Only a value, which starts no statement, is looked for on the next line.
            _ if next.starts_line => Follower::Nothing,
            _ => Follower::Name,
        }
    }

    /// How many words on the line come before one that seems to start a statement.
    fn words_before_a_statement(&self) -> usize {
        /// A longer row of unknown words is prose, and each takes time to compare.
        const MOST_COMPARED: usize = 16;
        let starts_statement = |next: &Word| {
            let text = self.files.text(next);
            match self.find_macro(next) {
                Some(found) => self.files.names.macros[found.index].value.is_none(),
                None => {
                    Mnemonic::named(text).is_some()
                        || DIRECTIVES.iter().any(|name| name.eq_ignore_ascii_case(text))
                        || guess::is_typo(text)
                }
            }
        };
        let next = self.rest_of_line().take(MOST_COMPARED).position(starts_statement);
        next.unwrap_or_else(|| self.rest_of_line().count())
    }

    pub(super) fn not_a_number(&self, word: &Word) -> Mistake {
        let mistake = self.files.not_a_number(word);
        let similar = self.similar_macro(self.files.text(word));
        similar.into_iter().fold(mistake, |mistake, name| mistake.suggesting(name.to_owned()))
    }

    fn similar_macro(&self, text: &str) -> Option<&str> {
        /// Each search looks at every macro.
        const MOST_SEARCHES: usize = 50;
        let names = self.macros.keys().map(String::as_str).filter(|name| *name != text);
        (self.mistakes.len() < MOST_SEARCHES).then(|| nearest(text, names))?
    }

    /// The one mistake that stands for all, if the text is in another dialect.
    pub(super) fn verdict(&mut self, statements: usize) -> Option<Mistake> {
        let mut signs = self.signs.iter().filter(|signs| signs.has_label && signs.has_habit);
        let (message, help) = mnemonics::KAIROS;
        let kairos =
            signs.find_map(|signs| Some(signs.copy.as_ref()?.mistake(message.to_owned(), help)));
        kairos.or(self
            .foreign
            .take()
            .filter(|_| self.mistakes.len() * STATEMENTS_PER_SLIP > statements))
    }
}
