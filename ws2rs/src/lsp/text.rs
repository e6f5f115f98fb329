//! Bytes of a source's text, and the protocol's lines and UTF-16 columns.

use std::ops::Range;

use lsp_types::{Position, TextDocumentContentChangeEvent};

/// A column is counted on from a checkpoint, as a line may be megabytes long.
const CHECKPOINT_BYTES: usize = 32;

/// A text whose `\r\n` have become `\n`. That moves no line and no column.
pub struct Text {
    pub content: String,
    /// A lone `\r` ends a line for an editor, though not for the translator.
    line_starts: Vec<usize>,
    /// How many units of UTF-16 stand before each checkpoint.
    checkpoints: Vec<usize>,
    /// The editor's text has a byte order mark, which takes the first column.
    has_mark: bool,
}

impl Text {
    pub fn new(content: &str, has_mark: bool) -> Self {
        let ends = content.match_indices(['\n', '\r']).map(|(end, _)| end + 1);
        let sums = content.as_bytes().chunks_exact(CHECKPOINT_BYTES).scan(0, |sum, chunk| {
            *sum += units(chunk);
            Some(*sum)
        });
        Self {
            content: content.to_owned(),
            line_starts: [0].into_iter().chain(ends).collect(),
            checkpoints: [0].into_iter().chain(sums).collect(),
            has_mark,
        }
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// Without its line end. Past the last line, it is empty.
    pub fn line(&self, line: usize) -> Range<usize> {
        let start = self.line_starts.get(line).copied().unwrap_or(self.content.len());
        start..self.line_starts.get(line + 1).map_or(self.content.len(), |next| next - 1)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let before = self.units_before(offset) - self.units_before(self.line_starts[line]);
        let column = before + usize::from(line == 0 && self.has_mark);
        Position::new(line as u32, column as u32)
    }

    fn units_before(&self, offset: usize) -> usize {
        let offset = offset.min(self.content.len());
        let checkpoint = offset / CHECKPOINT_BYTES;
        self.checkpoints[checkpoint]
            + units(&self.content.as_bytes()[checkpoint * CHECKPOINT_BYTES..offset])
    }

    pub fn range(&self, span: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// A column past the end of its line stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line as usize);
        let mut column = usize::from(position.line == 0 && self.has_mark);
        let found = self.content[line.clone()].char_indices().find(|(_, character)| {
            column += character.len_utf16();
            column > position.character as usize
        });
        found.map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn span(&self, range: lsp_types::Range) -> Range<usize> {
        self.offset(range.start)..self.offset(range.end)
    }
}

/// The length in UTF-16 of the characters that start in these bytes.
fn units(bytes: &[u8]) -> usize {
    let length = |byte: &u8| match byte {
        0x80..=0xBF => 0,
        0xF0.. => 2,
        _ => 1,
    };
    bytes.iter().map(length).sum()
}

/// The editor's text after a change. We ask for whole texts, but a client may send a part.
pub fn edited(mut text: String, change: TextDocumentContentChangeEvent) -> String {
    let Some(range) = change.range else { return change.text };
    // The same offsets, with one character for each line end.
    let lines = Text::new(&text.replace("\r\n", "\0\n"), false);
    let offset = |position: Position| {
        let offset = lines.offset(position);
        offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
    };
    let (start, end) = (offset(range.start), offset(range.end));
    text.replace_range(start..end.max(start), &change.text);
    text
}
