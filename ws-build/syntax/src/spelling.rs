//! Any three texts in the place of space, tab and line feed. All else is a comment.

use std::fmt;
use std::str::FromStr;

use crate::text::{escape, printable, shortened};

/// The texts for S, T and L. None is empty, and no two are the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling([String; 3]);

impl Spelling {
    /// The error says what is wrong with them.
    pub fn new(texts: [&str; 3]) -> Result<Self, String> {
        if texts.contains(&"") {
            return Err("a spelling cannot be empty".to_owned());
        }
        match (0..3).find(|&one| texts[one] == texts[(one + 1) % 3]) {
            Some(one) => Err(format!("the spelling `{}` is given twice", shortened(texts[one]))),
            None => Ok(Self(texts.map(str::to_owned))),
        }
    }

    /// The texts as they are written. Where one starts another, the longest counts, so each is then
    /// followed by a comment that keeps it from joining the next.
    pub(crate) fn written(&self) -> [String; 3] {
        let texts = self.texts();
        let starts_another =
            |short: &&str| texts.iter().any(|long| long != short && long.starts_with(short));
        let is_unused = |comment: &char| !texts.iter().any(|text| text.contains(*comment));
        let comment =
            texts.iter().any(starts_another).then(|| (' '..=char::MAX).find(is_unused)).flatten();
        texts.map(|text| text.chars().chain(comment).collect())
    }

    pub(crate) fn texts(&self) -> [&str; 3] {
        self.0.each_ref().map(String::as_str)
    }
}

/// Parses `A,B,C`. A text may have escapes such as `\u{200b}`, and `\,` for a comma.
impl FromStr for Spelling {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let (mut texts, mut rest) = (vec![String::new()], list);
        while let Some(first) = rest.chars().next() {
            let escaped = match rest.strip_prefix('\\') {
                Some(after) if after.starts_with(',') => Some((',', 1)),
                after => after.and_then(escape),
            };
            let (character, length) =
                escaped.map_or((first, first.len_utf8()), |(one, length)| (one, 1 + length));
            match texts.last_mut() {
                Some(text) if first != ',' => text.push(character),
                _ => texts.push(String::new()),
            }
            rest = &rest[length..];
        }
        match &texts[..] {
            [space, tab, line_feed] => Self::new([space, tab, line_feed]),
            _ => Err("expected three texts, for space, tab and line feed, like `0,1,2`".to_owned()),
        }
    }
}

/// As it is parsed, and safe to print.
impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escaped =
            self.0.each_ref().map(|text| printable(text.replace('\\', r"\\").replace(',', r"\,")));
        f.write_str(&escaped.join(","))
    }
}
