//! Tells a row of constants that is a text from one that is only numbers.

const LINE_FEED: i64 = b'\n' as i64;
/// A text that is no longer than this stays whole, whatever lines it has.
const LONG_TEXT: usize = 50;
/// A longer line is cut.
pub const LONGEST_TEXT: usize = 400;

/// The character that a reader would rather see than this number.
pub fn character(code: i64) -> Option<char> {
    let character = char::from(u8::try_from(code).ok()?);
    matches!(character, ' '..='~' | '\n' | '\r' | '\t').then_some(character)
}

/// The text that a row reads as, if it is characters and zeros, with some letters or a 0 at one end.
pub fn text(codes: &[i64]) -> Option<String> {
    let decoded = |&code: &i64| {
        let any = char::from_u32(code.try_into().ok()?)?;
        (code == 0 || character(code).is_some() || any.is_alphabetic()).then_some(any)
    };
    let text: String = codes.iter().map(decoded).collect::<Option<_>>()?;
    let letters = text.bytes().filter(u8::is_ascii_alphabetic).count();
    let (zeros, others) =
        (text.matches('\0').count(), text.chars().filter(|&one| one != '\0').count());
    let is_ended = zeros == 1 && (text.starts_with('\0') || text.ends_with('\0'));
    let is_mostly_ascii = 2 * text.chars().filter(|one| !one.is_ascii()).count() < others;
    let is_wordy =
        if is_ended { others >= 2 } else { others >= zeros.max(3) && 3 * letters >= others };
    (is_wordy && is_mostly_ascii).then_some(text)
}

/// A row cut into its texts, each with the 0 that ends it, and the numbers between them.
pub fn pieces(codes: &[i64]) -> Vec<&[i64]> {
    let (mut pieces, mut numbers_from, mut at) = (Vec::new(), 0, 0);
    for line in codes.split_inclusive(|&code| code == 0).flat_map(lines) {
        if text(line).is_some() {
            pieces.extend((numbers_from < at).then(|| &codes[numbers_from..at]));
            pieces.push(line);
            numbers_from = at + line.len();
        }
        at += line.len();
    }
    pieces.extend((numbers_from < at).then(|| &codes[numbers_from..]));
    pieces
}

/// A long row is cut after each line feed that has text on both sides.
fn lines(row: &[i64]) -> Vec<&[i64]> {
    let (mut lines, mut start) = (Vec::new(), 0);
    let visible = (0..row.len()).filter(|&index| !matches!(row[index], 0 | LINE_FEED | 13));
    for index in visible.skip(1) {
        let starts_line = row[index - 1] == LINE_FEED && row.len() > LONG_TEXT;
        if starts_line || index - start >= LONGEST_TEXT {
            lines.push(&row[std::mem::replace(&mut start, index)..index]);
        }
    }
    lines.push(&row[start..]);
    lines
}
