//! How much a text looks like assembly. Only its words count, so no file or macro need be read.

use std::collections::HashSet;

use super::guess;
use super::mnemonics::{Mnemonic, Takes};
use super::words::{self, Kind, Word};

/// This many words tell as much as all.
const MOST_WORDS: usize = 2000;

/// How much a text looks like assembly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    /// Few of its words are known, if any.
    Unlike,
    /// Most are.
    WithSlips,
    /// All are.
    Flawless,
}

/// The words that stand in an instruction's place.
#[derive(Default)]
struct Tally {
    known: usize,
    labels: usize,
    typos: usize,
    unknown: usize,
    /// Any unknown word may be a macro of that file.
    has_include: bool,
}

pub fn likeness(text: &str) -> Likeness {
    let Tally { known, labels, typos, unknown, has_include } = tally(text);
    if known + labels > 0 && typos + unknown == 0 {
        Likeness::Flawless
    } else if has_include
        || (known > 0 && (unknown <= known || unknown * 2 <= known + labels + typos))
        || (typos > 0 && unknown == 0)
    {
        Likeness::WithSlips
    } else {
        Likeness::Unlike
    }
}

fn tally(mut text: &str) -> Tally {
    let mut found = words::split(text, 0, 0);
    // A comment that is never closed is one mistake, and must not hide all the rest.
    if let Some(opening) = found.mistakes.last().filter(|_| found.words.is_empty()) {
        text = &text[opening.span.end..];
        found = words::split(text, 0, 0);
    }
    let (mut tally, mut macros) = (Tally::default(), HashSet::new());
    let mut words = found.words.iter().take(MOST_WORDS).peekable();
    let spelled = |word: &Word| &text[word.span.clone()];
    while let Some(word) = words.next() {
        let name = spelled(word);
        let is = |directive: &str| name.eq_ignore_ascii_case(directive);
        if word.defines {
            // It is not the `http:` of an address.
            tally.labels += usize::from(!text[word.span.end..].starts_with("://"));
        } else if word.kind != Kind::Plain || !name.starts_with(char::is_alphabetic) {
            // A value, a sign or a parameter tells nothing.
        } else if is("macro") || is("valueinteger") || is("reserve") {
            tally.known += 1;
            macros.extend(words.next().map(spelled));
        } else if is("include") {
            let file = words.next();
            let ends_line = words.peek().is_none_or(|next| next.starts_line);
            tally.known += 1;
            tally.has_include |= word.starts_line && file.is_some() && ends_line;
        } else if let Some(mnemonic) = Mnemonic::named(name) {
            tally.known += 1;
            words.next_if(|_| matches!(mnemonic.takes(), Takes::Value | Takes::Label));
        } else if !macros.contains(name) {
            *(if guess::is_typo(name) { &mut tally.typos } else { &mut tally.unknown }) += 1;
            // One word after it may be its label.
            let is_unknown = |next: &Word| Mnemonic::named(spelled(next)).is_none();
            words.next_if(|next| !next.starts_line && is_unknown(next));
        }
    }
    tally
}
