//! Which notation a text is in, when nothing but the text can tell.
//!
//! Any text is a raw program, so that is the answer unless what can be seen of it says otherwise.
//! A damaged one is thus still raw, and gets the explanation of its damage.

use super::Reach;
use super::damage::looks_broken;
use super::pasted::is_whole;
use crate::options::Syntax;
use crate::source;
use crate::syntax::{self, Likeness};

/// A text in another notation is not a working raw program of this length by chance.
const BEYOND_CHANCE: usize = 8;
/// With more blanks than this for each other character, those are a raw program's comments.
const MOST_BLANKS: usize = 8;
const SIGNS: [Syntax; 3] = [Syntax::Brackets, Syntax::Glyphs, Syntax::Escapes];

/// The notation of a text, even if it has a mistake. It is never the Hodin dialect.
pub fn notation_of(text: &str) -> Syntax {
    of_decoded(&source::decoded(text))
}

/// The same for a text whose line ends are line feeds.
pub(super) fn of_decoded(text: &str) -> Syntax {
    let visible = text.chars().filter(|character| !character.is_whitespace()).count();
    if visible == 0 || works_raw(text) {
        return Syntax::Ws;
    }
    let has_words = text.len() <= visible * (1 + MOST_BLANKS);
    let assembly = if has_words { syntax::likeness_to_assembly(text) } else { Likeness::Unlike };
    let signs = SIGNS.map(|syntax| (syntax, syntax::characters_in_signs(text, syntax)));
    let with_signs = |is_enough: &dyn Fn(Syntax, usize) -> bool| {
        let found =
            signs.into_iter().find(|&(syntax, count)| count > 0 && is_enough(syntax, count));
        found.map(|(syntax, _)| syntax)
    };
    let reads_whole = |syntax| syntax::read(text, syntax).is_some_and(|parsed| is_whole(&parsed));
    // The comments of one notation often show the program in another, so the surest sign counts.
    (assembly == Likeness::Flawless)
        .then_some(Syntax::Asm)
        .or_else(|| with_signs(&|_, count| count * 2 > visible))
        .or_else(|| (has_words && syntax::is_like_letters(text)).then_some(Syntax::Letters))
        .or_else(|| with_signs(&|syntax, _| reads_whole(syntax)))
        .or_else(|| reads_whole(Syntax::Letters).then_some(Syntax::Letters))
        .or_else(|| (assembly == Likeness::WithSlips).then_some(Syntax::Asm))
        .or_else(|| with_signs(&|_, count| count >= 3 && count * 5 > visible))
        .unwrap_or(Syntax::Ws)
}

fn works_raw(text: &str) -> bool {
    syntax::read(text, Syntax::Ws).is_some_and(|raw| {
        let reach = Reach::new(&raw, &[]);
        !looks_broken(&raw, &reach)
            && (raw.instructions.len() >= BEYOND_CHANCE || !reach.reaches_ending())
    })
}
