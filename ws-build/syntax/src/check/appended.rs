//! Programs that follow other text in their file.

use super::Checker;
use super::pasted::is_sound;
use crate::options::{Options, Syntax};
use crate::report::Diagnostic;
use crate::source::Source;
use crate::syntax;

impl Checker<'_> {
    /// Names the line on which a working program starts, if it comes after text that can be seen.
    pub(super) fn appended_program(&self) -> Option<Diagnostic> {
        let text = self.text();
        let blanks = longest_blank_lines(text)?;
        let first = text.len() - text[blanks..].trim_start_matches('\n').len();
        // An empty line before the first blank may be the start of a label, a call or a jump.
        let start =
            [first, first - 1].into_iter().filter(|&start| start >= blanks).find(|&start| {
                syntax::read(&text[start..], Syntax::Ws).is_some_and(|rest| is_sound(&rest))
            })?;
        let line = self.source.position(self.start() + start).line;
        let message = format!("a whole program starts at line {line}, after other text");
        let help = format!(
            "pass `--from-line {line}`; in the macro and the build script, that is `from_line = {line}`"
        );
        Some(Diagnostic::warning("appended", message).in_file(self.source).help(help))
    }
}

/// The error, if `from_line` names no line of the file.
pub(super) fn missing_line(source: &Source, options: &Options) -> Option<Diagnostic> {
    let line = options.from_line;
    let reason = match line {
        0 => "lines count from 1".to_owned(),
        1 => return None,
        _ if source.line_start(line) < source.text().len() => return None,
        _ => format!("the file ends at line {}", source.text().lines().count().max(1)),
    };
    Some(
        Diagnostic::error("usage", format!("cannot read from line {line}: {reason}"))
            .in_file(source),
    )
}

/// Where the longest stretch of blank lines starts that follows a line with something to see.
fn longest_blank_lines(text: &str) -> Option<usize> {
    let (mut end, mut start, mut longest) = (0, None, (0, None));
    for line in text.split_inclusive('\n') {
        end += line.len();
        if !line.trim_ascii().is_empty() {
            start = Some(end);
        } else if let Some(from) = start {
            longest = longest.max((end - from, start));
        }
    }
    longest.1
}
