//! Constant expressions, such as `(WIDTH * 2 + 'a')`.

use num_bigint::BigInt;
use num_integer::Integer;

use super::expand::Expander;
use super::mnemonics::Mnemonic;
use super::words::{Kind, Word};
use crate::syntax::Mistake;

/// Parentheses, signs and constants that stand for expressions nest at most this deep, together.
const MOST_LEVELS: usize = 64;
/// No value on the way is longer.
const MOST_BITS: u64 = 1 << 16;
const SIGNS: [char; 7] = ['(', ')', '+', '-', '*', '/', '%'];

struct Parser<'a, 'b> {
    expander: &'a mut Expander<'b>,
    /// The next one last.
    tokens: Vec<Word>,
    /// What is blamed for a token that is missing.
    whole: Word,
}

/// A word cut at its signs, which it may have anywhere as words are split without regard to them.
pub(super) fn pieces(word: &Word, text: &str) -> Vec<Word> {
    if word.kind != Kind::Plain {
        return vec![word.clone()];
    }
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let end = start + text[start..].find(SIGNS).unwrap_or(text.len() - start).max(1);
        let span = word.span.start + start..word.span.start + end;
        pieces.push(Word { span, starts_line: word.starts_line && start == 0, ..word.clone() });
        start = end;
    }
    pieces
}

impl Expander<'_> {
    /// A macro whose name has parentheses wins.
    pub(super) fn starts_expression(&self, word: &Word) -> bool {
        let text = self.files.text(word);
        word.kind == Kind::Plain
            && !word.defines
            && text.starts_with('(')
            && self.find_macro(word).is_none()
    }

    /// If an expression starts after this many of the words to come, makes one word of its value.
    pub(super) fn fold_expression(&mut self, skipped: usize) -> Result<(), Mistake> {
        let end = self.pending.len().saturating_sub(skipped);
        if !self.pending[..end].last().is_some_and(|first| self.starts_expression(first)) {
            return Ok(());
        }
        let length = self.expression_length(self.pending[..end].iter().rev());
        let words: Vec<Word> = self.pending.drain(end - length..end).rev().collect();
        let folded = self.evaluate(&words);
        // With some value in its place, no further mistake follows from a wrong one.
        let stand_in = || Word { kind: self.files.value(BigInt::ZERO), ..words[0].clone() };
        let word = folded.as_ref().ok().cloned().unwrap_or_else(stand_in);
        self.pending.insert(end - length, word);
        if let Err(mistake) = folded {
            self.note(mistake);
        }
        Ok(())
    }

    /// Up to the parenthesis that closes the first, or else to what is plainly something else.
    pub(super) fn expression_length<'w>(&self, words: impl Iterator<Item = &'w Word>) -> usize {
        let (mut length, mut depth) = (0, 0_isize);
        for word in words {
            let text = self.files.text(word);
            let is_statement = word.starts_line
                && Mnemonic::named(text).is_some()
                && self.find_macro(word).is_none();
            if word.kind == Kind::EndOfFile || word.defines || is_statement {
                break;
            }
            if word.kind == Kind::Plain {
                depth += text.matches('(').count() as isize - text.matches(')').count() as isize;
            }
            length += 1;
            if depth <= 0 {
                break;
            }
        }
        length
    }

    /// Gives a word that holds the value. There is one word at least.
    pub(super) fn evaluate(&mut self, words: &[Word]) -> Result<Word, Mistake> {
        let (first, last) = (&words[0], &words[words.len() - 1]);
        let end = if last.origin == first.origin {
            last.span.end.max(first.span.end)
        } else {
            first.span.end
        };
        let whole = Word { span: first.span.start..end, ..first.clone() };
        let mut tokens = Vec::new();
        for word in words {
            self.files.spend(
                first,
                0,
                word.span.len().min(self.files.text(word).matches(SIGNS).count() * 2 + 1),
            )?;
            tokens.extend(pieces(word, self.files.text(word)));
        }
        tokens.reverse();
        let mut parser = Parser { expander: self, tokens, whole };
        let value = parser.factor()?;
        if let Some(extra) = parser.tokens.pop() {
            return Err(parser.unexpected(&extra, "the expression has ended before this"));
        }
        Ok(Word { kind: parser.expander.files.value(value), ..parser.whole })
    }
}

impl Parser<'_, '_> {
    fn sum(&mut self) -> Result<BigInt, Mistake> {
        let mut value = self.product()?;
        while let Some((sign, word)) = self.sign(&['+', '-']) {
            let right = self.product()?;
            value = self.checked(if sign == '+' { value + right } else { value - right }, &word)?;
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<BigInt, Mistake> {
        let mut value = self.factor()?;
        while let Some((sign, word)) = self.sign(&['*', '/', '%']) {
            let right = self.factor()?;
            let result = match sign {
                '*' => value * right,
                _ if right == BigInt::ZERO => {
                    return Err(word
                        .mistake("this expression divides by zero".into(), "its right side is 0"));
                }
                '/' => value.div_floor(&right),
                _ => value.mod_floor(&right),
            };
            value = self.checked(result, &word)?;
        }
        Ok(value)
    }

    fn factor(&mut self) -> Result<BigInt, Mistake> {
        if self.expander.expression_level == MOST_LEVELS {
            let message =
                format!("this expression is nested too deep: more than {MOST_LEVELS} levels");
            return Err(self.whole.mistake(message, "does a constant use itself?"));
        }
        self.expander.expression_level += 1;
        let value = self.nested_factor();
        self.expander.expression_level -= 1;
        value
    }

    fn nested_factor(&mut self) -> Result<BigInt, Mistake> {
        if let Some((sign, _)) = self.sign(&['-', '+']) {
            return self.factor().map(|value| if sign == '-' { -value } else { value });
        }
        if self.sign(&['(']).is_some() {
            let value = self.sum()?;
            return match (self.sign(&[')']), self.tokens.last()) {
                (Some(_), _) => Ok(value),
                (None, Some(next)) => {
                    Err(self.unexpected(next, "write one of `+ - * / %` here, or `)`"))
                }
                (None, None) => Err(self.unclosed()),
            };
        }
        let word = self.tokens.pop().ok_or_else(|| self.unclosed())?;
        let Some(number) = self.expander.as_number(&word)? else {
            return Err(self.expander.not_a_number(&word));
        };
        // Even in binary, a digit is a bit; and reading a longer number would be slow.
        if number.kind == Kind::Plain && number.span.len() as u64 > 2 * MOST_BITS {
            return Err(too_large(&word));
        }
        let value = self.expander.files.number(&number).unwrap_or_default();
        self.checked(value, &word)
    }

    fn sign(&mut self, wanted: &[char]) -> Option<(char, Word)> {
        let next = self.tokens.last().filter(|next| next.kind == Kind::Plain)?;
        let sign =
            self.expander.files.text(next).chars().next().filter(|sign| wanted.contains(sign))?;
        Some((sign, self.tokens.pop()?))
    }

    /// Work on a long number counts toward the limit on what macros may make.
    fn checked(&mut self, value: BigInt, word: &Word) -> Result<BigInt, Mistake> {
        if value.bits() > MOST_BITS {
            return Err(too_large(word));
        }
        self.expander.files.spend(word, 0, value.bits() as usize / 64)?;
        Ok(value)
    }

    fn unexpected(&self, word: &Word, help: &str) -> Mistake {
        word.mistake(
            format!("unexpected `{}` in an expression", self.expander.files.shown(word)),
            help,
        )
    }

    fn unclosed(&self) -> Mistake {
        self.whole.mistake(
            "unclosed expression".into(),
            "`--`, `//` and `/*` start a comment, so put a blank inside them",
        )
    }
}

fn too_large(word: &Word) -> Mistake {
    let message = format!("a value in this expression has more than {MOST_BITS} bits");
    word.mistake(message, "compute it when the program runs")
}
