//! What to say of a word that is no instruction or no number, and whether the whole text is foreign.

use super::expand::Expander;
use super::mnemonics::{self, Refusal};
use super::number;
use super::words::{Kind, Word};
use crate::syntax::Mistake;
use crate::text::nearest;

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
            _ => {
                let intended = mnemonics::intended(text).or_else(|| self.similar_macro(text));
                let help = "a label ends with `:`, and a comment starts with `;`";
                let mistake = word.mistake(format!("unknown instruction `{shown}`"), help);
                intended
                    .into_iter()
                    .fold(mistake, |mistake, name| mistake.suggesting(name.to_owned()))
            }
        };
        if let Some(Refusal { message, help, is_dialect: true, .. }) = refusal {
            self.foreign.get_or_insert_with(|| word.mistake(format!("`{shown}`: {message}"), help));
        }
        let mut skipped = vec![word.clone()];
        // The rest of the line is likely to be its operands.
        let is_operand = |next: &mut Word| !next.starts_line && !next.defines && !is_whole;
        skipped.extend(std::iter::from_fn(|| self.pending.pop_if(is_operand)));
        self.excused.extend(skipped.iter().map(|word| self.files.text(word).to_owned()));
        // It may be a macro of the file that could not be read.
        if !self.has_gap {
            self.note(mistake);
        }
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
