//! Defining a macro, and putting its body in the place of a use.

use std::rc::Rc;

use super::expand::{Expander, Macro};
use super::words::{Kind, Word};
use super::{names, number};
use crate::syntax::Mistake;

/// A constant may stand for another only so many times over.
const MOST_ALIASES: usize = 64;

impl Expander<'_> {
    /// `macro NAME: BODY $$`, or `macro NAME [BODY]`.
    pub(super) fn define_macro(&mut self, keyword: &Word) -> Result<(), Mistake> {
        let malformed = |problem: &str| {
            keyword
                .mistake(problem.to_owned(), "write `macro NAME: BODY $$` or `macro NAME [BODY]`")
        };
        let name = self
            .next_word()
            .filter(|name| name.kind == Kind::Plain)
            .ok_or_else(|| malformed("`macro` needs a name"))?;
        if !name.defines && self.next_word().is_none_or(|opening| self.files.text(&opening) != "[")
        {
            return Err(malformed("this macro has no body"));
        }
        let (mut body, mut depth) = (Vec::new(), 0_usize);
        loop {
            let word = self.next_word().ok_or_else(|| malformed("unclosed macro"))?;
            match self.files.text(&word) {
                "$$" if name.defines => break,
                "]" if depth == 0 && !name.defines => break,
                "]" => depth = depth.saturating_sub(1),
                "[" => depth += 1,
                _ => {}
            }
            body.push(word);
        }
        self.define(&name, body);
        Ok(())
    }

    /// `valueinteger NAME N`.
    pub(super) fn define_constant(&mut self, keyword: &Word) -> Result<(), Mistake> {
        let (name, value) =
            (self.next_word(), self.next_word().and_then(|value| self.as_number(&value)));
        let malformed = || {
            keyword.mistake(
                "`valueinteger` needs a name and a number".into(),
                "write it like `valueinteger WIDTH 80`",
            )
        };
        let (name, value) = name.zip(value).ok_or_else(malformed)?;
        self.define(&name, vec![value]);
        Ok(())
    }

    fn define(&mut self, name: &Word, body: Vec<Word>) {
        let is_parameter = |&index: &usize| {
            matches!(self.files.text(&body[index]), "$number" | "$string" | "$label")
        };
        let parameters = (0..body.len()).filter(is_parameter).collect();
        self.macros.insert(self.files.text(name).to_owned(), Rc::new(Macro { body, parameters }));
    }

    /// The word itself if it is a number, or the number of the constant that it names.
    pub(super) fn as_number(&self, word: &Word) -> Option<Word> {
        let mut word = word;
        for _ in 0..MOST_ALIASES {
            let text = self.files.text(word);
            match word.kind {
                _ if word.defines => return None,
                Kind::Quoted => return number::character(text).map(|_| word.clone()),
                Kind::Plain if number::is_integer(text) => return Some(word.clone()),
                Kind::Plain => match &self.macros.get(text)?.body[..] {
                    [only] => word = only,
                    _ => return None,
                },
                _ => return None,
            }
        }
        None
    }

    /// Replaces a use of a macro, and says whether the word is one whose operands fit.
    pub(super) fn expand(&mut self, name: &Word) -> Result<bool, Mistake> {
        let Some(found) = self.macros.get(self.files.text(name)).cloned() else { return Ok(false) };
        let operands = found.parameters.iter().zip(self.pending.iter().rev());
        let mut operands: Vec<Word> = operands
            .map_while(|(&place, word)| self.as_operand(&found.body[place], word))
            .collect();
        // Looking counts too, or a long list of parameters that never fits could take any time.
        self.files.spend(name, 0, operands.len())?;
        if operands.len() < found.parameters.len() {
            return Ok(false);
        }
        self.pending.truncate(self.pending.len() - operands.len());
        self.uses += 1;

        let (mut words, mut origin) = (Vec::new(), None);
        for (index, word) in found.body.iter().enumerate().rev() {
            if origin.is_none_or(|(file, _)| file != word.file) {
                origin = Some((word.file, self.files.descend(name, word.file, false)?));
            }
            let mut word = Word { origin: origin.map_or(0, |(_, id)| id), ..word.clone() };
            let text = self.files.text(&word);
            if let Some(operand) =
                operands.pop_if(|_| found.parameters.binary_search(&index).is_ok())
            {
                word = Word { starts_line: word.starts_line, defines: word.defines, ..operand };
            } else if text == "$redef" {
                let is_named = found
                    .body
                    .get(index + 1)
                    .is_some_and(|next| self.files.text(next) == self.files.text(name));
                if is_named {
                    continue;
                }
                word = Word { origin: self.files.descend(name, name.file, false)?, ..name.clone() };
            } else if word.kind == Kind::Plain
                && text.strip_prefix('$').is_some_and(|digits| digits.parse::<u64>().is_ok())
            {
                word.kind = Kind::Private(self.uses);
            }
            // A string makes several instructions of each character.
            let made = if matches!(word.kind, Kind::Quoted | Kind::String) {
                5 * word.span.len()
            } else {
                1
            };
            self.files.spend(name, word.span.len() + 1, made)?;
            words.push(word);
        }
        self.pending.append(&mut words);
        Ok(true)
    }

    fn as_operand(&self, parameter: &Word, word: &Word) -> Option<Word> {
        match (self.files.text(parameter), word.kind) {
            _ if word.defines => None,
            ("$number", _) => self.as_number(word),
            ("$string", Kind::Quoted | Kind::String) => {
                Some(Word { kind: Kind::String, ..word.clone() })
            }
            ("$label", _) if names::is_label(word, &self.files) => Some(word.clone()),
            _ => None,
        }
    }
}
