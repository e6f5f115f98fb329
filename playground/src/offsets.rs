//! From bytes of a source's text to UTF-16 offsets in the editor's.

pub struct Offsets(Vec<u32>);

impl Offsets {
    /// The source has lost the byte order mark, and has one byte for each `\r\n`.
    pub fn new(edited: &str) -> Self {
        let (mut offsets, mut units) = (Vec::with_capacity(edited.len() + 1), 0);
        for (at, character) in edited.char_indices() {
            let is_lost = (at == 0 && character == '\u{feff}')
                || (character == '\n' && edited[..at].ends_with('\r'));
            if !is_lost {
                offsets.extend(std::iter::repeat_n(units, character.len_utf8()));
            }
            units += character.len_utf16() as u32;
        }
        offsets.push(units);
        Self(offsets)
    }

    pub fn of(&self, byte: usize) -> u32 {
        self.0[byte.min(self.0.len() - 1)]
    }
}
