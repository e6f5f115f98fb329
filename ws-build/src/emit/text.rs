//! Lines of Rust, indented by their braces.

/// Deeper code is not indented further, or blanks would make up most of a large file.
const MOST_INDENT: usize = 16;

#[derive(Default)]
pub struct Text(Vec<String>);

/// A line that is filled in later, or else left out.
pub struct Gap(usize);

impl Text {
    pub fn line(&mut self, line: impl Into<String>) {
        self.0.push(line.into());
    }

    /// An empty line.
    pub fn pause(&mut self) {
        self.line(" ");
    }

    pub fn gap(&mut self) -> Gap {
        self.0.push(String::new());
        Gap(self.0.len() - 1)
    }

    pub fn fill(&mut self, gap: Gap, line: String) {
        self.0[gap.0] = line;
    }

    pub fn finish(self, mut depth: usize) -> String {
        let mut text = String::new();
        for line in self.0.iter().filter(|line| !line.is_empty()) {
            depth -= usize::from(line.starts_with(['}', ']']));
            if line != " " {
                (0..depth.min(MOST_INDENT)).for_each(|_| text.push_str("    "));
                text.push_str(line);
            }
            text.push('\n');
            depth += usize::from(line.ends_with(['{', '[']));
        }
        text
    }
}

/// The items with commas between them.
pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A string literal with real line breaks, so that a person can look things up in it.
pub fn long_string(text: &str) -> String {
    if text.is_empty() {
        return "\"\"".to_owned();
    }
    format!("\"\\\n{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('\t', r"\t"))
}
