//! Defining a macro, and putting its body in the place of a use.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use num_bigint::BigInt;

use super::expand::{Expander, Macro};
use super::namings::Comment;
use super::words::{Kind, Word};
use super::{expression, names, number};
use crate::syntax::names::MacroDefinition;
use crate::syntax::{Mistake, Named};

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
            self.has_gap = true;
            return Err(malformed("this macro has no body"));
        }
        let (mut body, mut namings, mut depth) = (Vec::new(), Vec::new(), 0_usize);
        loop {
            namings.extend(std::iter::from_fn(|| self.due_comment()).map(|one| (body.len(), one)));
            let Some(word) = self.next_word() else {
                self.has_gap = true;
                return Err(malformed("unclosed macro"));
            };
            match self.files.text(&word) {
                "$$" if name.defines => break,
                "]" if depth == 0 && !name.defines => break,
                "]" => depth = depth.saturating_sub(1),
                "[" => depth += 1,
                _ => {}
            }
            // A parameter may touch the signs of an expression.
            let text = self.files.text(&word);
            if text.contains("$number") {
                body.extend(expression::pieces(&word, text))
            } else {
                body.push(word)
            }
        }
        // A comment beside the name describes the macro, and not the stack of whatever uses it.
        namings.retain(|(words_before, comment)| *words_before > 0 || comment.is_alone);
        self.define(&name, body, namings, false);
        Ok(())
    }

    /// `valueinteger NAME N`.
    pub(super) fn define_constant(&mut self, keyword: &Word) -> Result<(), Mistake> {
        let (name, value) = self.name_and_number(keyword, "valueinteger WIDTH 80")?;
        self.define(&name, vec![value], Vec::new(), true);
        Ok(())
    }

    /// `reserve NAME COUNT`.
    pub(super) fn reserve(&mut self, keyword: &Word) -> Result<(), Mistake> {
        let (name, word) = self.name_and_number(keyword, "reserve TABLE 256")?;
        let count = self.files.number(&word).unwrap_or_default();
        let first = Word { kind: self.files.value(self.reserved.clone()), ..name.clone() };
        self.define(&name, vec![first], Vec::new(), false);
        if count < BigInt::ZERO {
            return Err(
                word.mistake("a count of cells cannot be negative".into(), "reserve 0 or more")
            );
        }
        self.files.spend(keyword, 0, (self.reserved.bits() / 64) as usize)?;
        self.reserved += &count;
        self.files
            .names
            .macros
            .last_mut()
            .into_iter()
            .for_each(|last| last.cells = Some(count.clone()));
        Ok(())
    }

    fn name_and_number(&mut self, keyword: &Word, example: &str) -> Result<(Word, Word), Mistake> {
        let message = format!("`{}` needs a name and a number", self.files.shown(keyword));
        let malformed = keyword.mistake(message, &format!("write it like `{example}`"));
        let Some(name) = self.next_word() else { return Err(malformed) };
        self.fold_expression(0)?;
        let next = self.pending.last().cloned();
        let number = next.as_ref().map(|next| self.as_number(next)).transpose()?.flatten();
        let operand = self.pending.pop_if(|next| number.is_some() || !next.starts_line);
        if let Some(number) = number {
            return Ok((name, number));
        }
        // It still counts as defined, so that its uses are no mistakes too.
        self.note(operand.as_ref().map_or(malformed, |word| self.not_a_number(word)));
        let stand_in = Word { kind: self.files.value(BigInt::ZERO), ..name.clone() };
        Ok((name, stand_in))
    }

    /// `may_vary` if the directive is known to be used as a variable is.
    fn define(
        &mut self,
        name: &Word,
        body: Vec<Word>,
        namings: Vec<(usize, Comment)>,
        may_vary: bool,
    ) {
        let is_parameter = |&index: &usize| {
            matches!(self.files.text(&body[index]), "$number" | "$string" | "$label")
        };
        let parameters = (0..body.len()).filter(is_parameter).collect();
        let (text, index) = (self.files.text(name).to_owned(), self.files.names.macros.len());
        let value = self.value_now(&body);
        if let Some(earlier) =
            self.macros.get(&text).filter(|earlier| !(may_vary && earlier.is_used.get()))
            && let (Some(old), Some(new)) = (&self.files.names.macros[earlier.index].value, &value)
            && old != new
        {
            let [old, new] = [old, new].map(|value| crate::text::shortened(&number::format(value)));
            let message = format!(
                "the constant `{}` changes its value from {old} to {new}",
                self.files.shown(name)
            );
            self.doubts.push(name.mistake(
                message,
                "the code above keeps the old value; give this one another name",
            ));
        }
        // A name in an expression means what it does at each use.
        if self.macros.contains_key(&text) || text.starts_with('(') {
            self.evaluated = HashMap::new();
        }
        self.files.mention(name, Named::Macro(index), true);
        self.files.names.macros.push(MacroDefinition { name: text.clone(), value, cells: None });
        self.macros.insert(
            text,
            Rc::new(Macro { body, parameters, namings, index, is_used: Cell::new(false) }),
        );
    }

    /// The number that a body stands for at this point, if any.
    fn value_now(&mut self, body: &[Word]) -> Option<BigInt> {
        /// Reading a longer one would be slow, and nothing needs it yet.
        const LONGEST: usize = 1000;
        let number = self.body_as_number(body).ok()??;
        (number.span.len() <= LONGEST).then(|| self.files.number(&number))?
    }

    /// A program's macros mean nothing in the library.
    pub(super) fn find_macro(&self, word: &Word) -> Option<&Rc<Macro>> {
        self.macros
            .get(self.files.text(word))
            .filter(|_| word.kind == Kind::Plain && !self.files.is_library(word.file))
    }

    fn use_macro(&mut self, word: &Word, found: &Macro) {
        found.is_used.set(true);
        self.files.mention(word, Named::Macro(found.index), false);
    }

    /// The word itself if it is a number, or the number of the constant that it names.
    pub(super) fn as_number(&mut self, word: &Word) -> Result<Option<Word>, Mistake> {
        let mut word = word.clone();
        for _ in 0..MOST_ALIASES {
            let text = self.files.text(&word);
            let is_number = match word.kind {
                Kind::Value(_) => true,
                Kind::Quoted => number::character(text).is_some(),
                Kind::Plain => self.files.is_integer(&word),
                _ => false,
            };
            if word.defines || is_number {
                return Ok(Some(word).filter(|word| !word.defines));
            }
            let Some(found) = self.find_macro(&word).cloned() else { break };
            self.use_macro(&word, &found);
            match &found.body[..] {
                [only] if !self.starts_expression(only) => word = only.clone(),
                _ if found.parameters.is_empty() => return self.evaluated_once(&word, &found),
                _ => break,
            }
        }
        Ok(None)
    }

    fn evaluated_once(&mut self, name: &Word, found: &Macro) -> Result<Option<Word>, Mistake> {
        if let Some(number) = self.evaluated.get(&found.index).cloned() {
            let bits = self.files.number(&number).map_or(0, |value| value.bits());
            self.files.spend(name, 0, bits as usize / 64)?;
            return Ok(Some(number));
        }
        let number = self.body_as_number(&found.body)?;
        self.evaluated.extend(number.clone().map(|number| (found.index, number)));
        Ok(number)
    }

    fn body_as_number(&mut self, body: &[Word]) -> Result<Option<Word>, Mistake> {
        match body {
            [first, ..]
                if self.starts_expression(first)
                    && self.expression_length(body.iter()) == body.len() =>
            {
                self.evaluate(body).map(Some)
            }
            [only] => self.as_number(only),
            _ => Ok(None),
        }
    }

    /// Replaces a use of a macro, and says whether the word is one whose operands fit.
    pub(super) fn expand(&mut self, name: &Word) -> Result<bool, Mistake> {
        let Some(found) = self.find_macro(name).cloned() else { return Ok(false) };
        let mut operands = Vec::new();
        while let Some(&place) = found.parameters.get(operands.len())
            && let Some(operand) = self.operand(&found.body[place], operands.len())?
        {
            operands.push(operand);
        }
        // Looking counts too, or a long list of parameters that never fits could take any time.
        self.files.spend(name, 0, operands.len())?;
        if operands.len() < found.parameters.len() {
            return Ok(false);
        }
        self.pending.truncate(self.pending.len() - operands.len());
        // A comment among the operands names no place in the code.
        while self.comments.pop_if(|(under, _)| *under > self.pending.len()).is_some() {}
        self.uses += 1;
        self.use_macro(name, &found);

        let (mut words, mut origin) = (Vec::new(), None);
        let mut namings = found.namings.iter().rev().peekable();
        for (index, word) in found.body.iter().enumerate().rev() {
            while let Some((_, comment)) = namings.next_if(|(before, _)| *before > index) {
                self.expand_comment(name, comment, words.len())?;
            }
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
        namings.try_for_each(|(_, comment)| self.expand_comment(name, comment, words.len()))?;
        self.pending.append(&mut words);
        Ok(true)
    }

    /// So many words of the macro's body come after the comment.
    fn expand_comment(
        &mut self,
        name: &Word,
        comment: &Comment,
        after: usize,
    ) -> Result<(), Mistake> {
        self.files.spend(name, 0, 1 + comment.naming.row.names.len())?;
        let mut comment = comment.clone();
        comment.naming.origin = self.files.descend(name, comment.file, false)?;
        self.comments.push((self.pending.len() + after, comment));
        Ok(())
    }

    /// The word to come after this many, if it fits the parameter.
    fn operand(&mut self, parameter: &Word, skipped: usize) -> Result<Option<Word>, Mistake> {
        if self.files.text(parameter) == "$number" {
            self.fold_expression(skipped)?;
        }
        let Some(word) =
            self.pending.iter().nth_back(skipped).filter(|word| !word.defines).cloned()
        else {
            return Ok(None);
        };
        Ok(match (self.files.text(parameter), word.kind) {
            (_, Kind::Broken) => Some(word),
            ("$number", _) => self.as_number(&word)?,
            ("$string", Kind::Quoted | Kind::String) => Some(Word { kind: Kind::String, ..word }),
            ("$label", _) if names::is_label(&word, &self.files) => Some(word),
            _ => None,
        })
    }
}
