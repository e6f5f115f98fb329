//! Lines of Rust, indented and kept within a width.

const WIDTH: usize = 120;
const INDENT: usize = 4;
/// Deeper code is not indented further, or blanks would make up most of a large file.
const MOST_DEPTH: usize = 16;

pub struct Text {
    text: String,
    depth: usize,
}

impl Text {
    /// For the items of the program's module.
    pub fn new() -> Self {
        Self { text: String::new(), depth: 2 }
    }

    /// One that is too long goes on in further lines, a step further in.
    pub fn line(&mut self, line: impl AsRef<str>) {
        let (mut rest, mut indent) = (line.as_ref(), self.indent());
        while indent + rest.len() > WIDTH
            && let Some(cut) = best_break(rest, WIDTH - indent)
        {
            self.write(indent, &rest[..cut]);
            (rest, indent) = (rest[cut..].trim_start(), self.indent() + INDENT);
        }
        self.write(indent, rest);
    }

    /// A line that may hold a string of several lines, and is written as it is.
    pub fn verbatim(&mut self, line: impl AsRef<str>) {
        self.write(self.indent(), line.as_ref());
    }

    pub fn blank_line(&mut self) {
        self.text.push('\n');
    }

    /// A line after which the code stands deeper, until [`Self::close`].
    pub fn open(&mut self, line: impl AsRef<str>) {
        self.line(line);
        self.depth += 1;
    }

    pub fn close(&mut self, line: impl AsRef<str>) {
        self.depth -= 1;
        self.line(line);
    }

    /// A line that closes one block and opens the next, such as `} else {`.
    pub fn reopen(&mut self, line: impl AsRef<str>) {
        self.close(line);
        self.depth += 1;
    }

    /// Ends what [`Self::open`] began, with no line.
    pub fn outdent(&mut self) {
        self.depth -= 1;
    }

    pub fn append(&mut self, other: Self) {
        self.text.push_str(&other.text);
    }

    pub fn finish(self) -> String {
        self.text
    }

    /// A literal for these bytes that leaves room for `around` characters on its first and last line.
    pub fn byte_string(&self, bytes: &[u8], around: usize) -> String {
        let (indent, mut literal, mut column) = (self.indent() + INDENT, "b\"".to_owned(), 0);
        for &byte in bytes {
            let mut escaped =
                if byte == b'\'' { "'".to_owned() } else { byte.escape_ascii().to_string() };
            if column + escaped.len() > WIDTH - indent - around {
                literal += &format!("\\\n{:indent$}", "");
                column = 0;
                // Rust would skip a blank at the start of a line.
                escaped = escaped.replace(' ', r"\x20");
            }
            column += escaped.len();
            literal += &escaped;
        }
        literal + "\""
    }

    fn indent(&self) -> usize {
        self.depth.min(MOST_DEPTH) * INDENT
    }

    fn write(&mut self, indent: usize, line: &str) {
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.text.push_str(line);
        self.text.push('\n');
    }
}

/// Where to end a line that has `room`: as late as can be, outside any string, and at a joint of
/// the code if one is near.
fn best_break(line: &str, room: usize) -> Option<usize> {
    let (mut joint, mut blank, mut method, mut argument) = (None, None, None, None);
    let (mut is_quoted, mut is_escaped) = (false, false);
    for (index, byte) in line.bytes().enumerate().take(room + 1) {
        is_quoted ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        argument =
            if byte == b'(' && !is_quoted && index < room { Some(index + 1) } else { argument };
        if is_quoted || !matches!(byte, b' ' | b'.') {
            continue;
        }
        let (before, after) = line.split_at(index);
        let starts_piece = [" && ", " || ", " | ", " |m|", ".or_unwind("]
            .iter()
            .any(|start| after.starts_with(start));
        if index > room / 3 && (starts_piece || before.ends_with(',')) {
            joint = Some(index);
        }
        blank = if byte == b' ' { Some(index) } else { blank };
        method = if byte == b'.' && before.ends_with(')') { Some(index) } else { method };
    }
    joint.or(blank).or(method).or(argument)
}

/// A string literal with real line breaks, so that a person can look things up in it.
pub fn long_string(text: &str) -> String {
    format!("\"\\\n{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\t', r"\t"))
}
