//! Programs whose blanks have been replaced by signs of their author's choice.

use super::Checker;
use super::damage::{NO_BREAK_SPACE, looks_broken};
use super::pasted::{is_sound, is_whole};
use crate::options::Syntax;
use crate::report::{Diagnostic, Severity};
use crate::spelling::Spelling;
use crate::syntax::{self, Parsed};

const BLANKS: [&str; 3] = [" ", "\t", "\n"];
const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

impl Checker<'_> {
    /// Names the spelling, if the text has only a few signs. `fails` if it is refused anyway.
    pub(super) fn other_spelling(&self, fails: bool) -> Option<Diagnostic> {
        let (text, is_raw) = (self.text(), self.parsed.syntax == Syntax::Ws);
        let is_misread = match self.parsed.syntax {
            Syntax::Ws => fails || looks_broken(self.parsed, self.reach),
            syntax => fails && syntax == Syntax::Letters,
        };
        if !is_misread {
            return None;
        }
        let characters = kinds(text.matches(|character: char| !character.is_ascii_whitespace()));
        let words = kinds(text.split_ascii_whitespace());
        let mut sets = vec![characters.clone(), words.clone()];
        sets.extend(characters.is_none().then(|| joined_words(text)));
        sets.dedup();
        let candidates = || sets.iter().flatten().flat_map(|set| spellings(set, text));
        // Signs that only annotate the blanks may also make another program, by chance.
        let annotates =
            |spelling| syntax::read_spelled(&spelling, text).is_same_program(self.parsed);
        if !fails && candidates().any(annotates) {
            return None;
        }
        let best = best_reading(candidates(), text);
        // A notation that has a name is better known by it.
        if best.is_some() && self.in_other_notation().is_some_and(|named| is_whole(&named)) {
            return None;
        }
        let (spelling, severity) = match best {
            // The signs only annotate the blanks.
            Some((_, meant)) if meant.is_same_program(self.parsed) => return None,
            Some((spelling, _)) => {
                (spelling, if fails { Severity::Error } else { self.strictness() })
            }
            // No-break spaces only look like signs, and so do the comments of code that has tabs.
            None if fails && is_raw && !text.contains([NO_BREAK_SPACE, '\t']) => {
                let three = [characters, words].into_iter().flatten().find(|set| set.len() == 3);
                let three = three.filter(|_| self.in_other_notation().is_none())?;
                (Spelling::new(three.try_into().ok()?).ok()?, Severity::Error)
            }
            None => return None,
        };
        // It is shown in a shell's quotes.
        let flag = spelling.to_string().replace('\'', r"\u{27}");
        let message = format!("this file is written with other signs: pass `--spelling '{flag}'`");
        let help = format!(
            "they are those for space, tab and line feed; in the macro, that is `spelling = {:?}`",
            spelling.texts()
        );
        Some(Diagnostic::new(severity, "other-spelling", message).in_file(self.source).help(help))
    }
}

/// The first spelling in which the program works, or else the first in which it is whole.
fn best_reading(
    spellings: impl Iterator<Item = Spelling>,
    text: &str,
) -> Option<(Spelling, Parsed)> {
    let mut whole = None;
    for spelling in spellings {
        let parsed = syntax::read_spelled(&spelling, text);
        if is_sound(&parsed) {
            return Some((spelling, parsed));
        }
        // Real blanks make a program that is whole too often by chance.
        let is_all_signs = !spelling.texts().iter().any(|sign| BLANKS.contains(sign));
        if whole.is_none() && is_all_signs && is_whole(&parsed) {
            whole = Some((spelling, parsed));
        }
    }
    whole
}

/// Each way to take the signs for blanks. Where there are under three, a blank stands for itself.
fn spellings<'a>(signs: &'a [&str], text: &'a str) -> impl Iterator<Item = Spelling> {
    let is_possible = |texts: &[&str; 3]| match *signs {
        [] => false,
        // Beside the blank that it would stand for, a single sign is a comment.
        [sign] => {
            texts.iter().zip(BLANKS).any(|(&one, blank)| one == sign && !text.contains(blank))
        }
        _ => true,
    };
    // Those have an explanation of their own.
    let is_damage = signs.len() < 3 && signs.iter().any(|sign| sign.contains(NO_BREAK_SPACE));
    let mut all = Vec::from(ORDERS.map(|order| {
        std::array::from_fn(|role| signs.get(order[role]).copied().unwrap_or(BLANKS[role]))
    }));
    all.retain(|texts| !is_damage && is_possible(texts));
    all.dedup();
    all.into_iter().flat_map(Spelling::new)
}

/// The pieces that there are, if they are short and at most three.
fn kinds<'a>(pieces: impl Iterator<Item = &'a str>) -> Option<Vec<&'a str>> {
    const LONGEST: usize = 32;
    let mut kinds = Vec::new();
    for piece in pieces {
        if !kinds.contains(&piece) {
            (kinds.len() < 3 && piece.len() <= LONGEST).then(|| kinds.push(piece))?;
        }
    }
    Some(kinds)
}

/// The shortest three words, such as `S`, `T` and `LF`, that make up a text with nothing between them.
fn joined_words(text: &str) -> Option<Vec<&str>> {
    /// Only so much is looked at, as each choice of words takes a pass.
    const MOST_BYTES: usize = 16 << 10;
    const LONGEST: usize = 8;
    let mut found: Option<Vec<&str>> = None;
    let mut pending = vec![(Vec::new(), text)];
    while let Some((words, mut rest)) = pending.pop() {
        let is_done = |rest: &str| rest.is_empty() || text.len() - rest.len() > MOST_BYTES;
        rest = rest.trim_ascii_start();
        while !is_done(rest)
            && let Some(after) = words.iter().find_map(|word: &&str| rest.strip_prefix(word))
        {
            rest = after.trim_ascii_start();
        }
        if words.len() < 3 {
            let next = rest.char_indices().take_while(|(_, one)| !one.is_ascii_whitespace());
            let longer = next.take(LONGEST).map(|(at, last)| &rest[..at + last.len_utf8()]);
            pending.extend(longer.map(|word| ([&words[..], &[word]].concat(), rest)));
        } else if is_done(rest)
            && found.as_ref().is_none_or(|best| words.concat().len() < best.concat().len())
        {
            found = Some(words);
        }
    }
    found
}
