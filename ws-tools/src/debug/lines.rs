//! What `list` shows: assembly as it is written, and any other notation as its instructions.

use std::ops::Range;
use std::path::Path;

use ws_syntax::text::printable;
use ws_syntax::{Source, Unit};

use crate::Analysis;
use crate::outline::Item;
use crate::source_map::SourceMap;

/// How many lines are shown on each side of a place.
const CONTEXT: usize = 5;
const LONGEST_LINE: usize = 200;
const TAB_WIDTH: usize = 8;

/// Both count from 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Line {
    file: usize,
    number: usize,
}

struct File {
    name: String,
    lines: Vec<String>,
}

/// Both lists are empty unless the program is assembly.
#[derive(Default)]
pub struct Lines {
    files: Vec<File>,
    /// For each instruction, its line, or that of the outermost use of a macro that made it.
    written: Vec<Line>,
}

impl Lines {
    pub fn new(unit: &Unit, analysis: &Analysis) -> Self {
        let sources: Vec<&Source> = [unit.source].into_iter().chain(&analysis.included).collect();
        let file = |source: &&Source| File {
            name: source.portable_name().to_owned(),
            lines: source.text().lines().map(shown).collect(),
        };
        let line = |Item { written, .. }: &Item| Line {
            file: written.file,
            number: sources[written.file].position(written.span.start).line - 1,
        };
        Self {
            files: sources.iter().map(file).collect(),
            written: analysis.instructions.iter().map(line).collect(),
        }
    }

    /// That of an instruction. The ending has that of the last.
    pub fn of(&self, index: usize) -> Line {
        let written = self.written.get(index).or(self.written.last());
        written.copied().unwrap_or(Line { file: 0, number: index })
    }

    /// The one that `LINE` or `FILE:LINE` names in assembly, whether or not it has code.
    pub fn find(&self, place: &str) -> Option<Line> {
        let (name, number) = place.rsplit_once(':').unwrap_or((&self.files.first()?.name, place));
        let file = self.files.iter().position(|file| Path::new(&file.name).ends_with(name))?;
        let number = number.parse::<usize>().ok()?.checked_sub(1)?;
        (number < self.files[file].lines.len()).then_some(Line { file, number })
    }

    /// The lines around one, and the line after them. `next` is the next instruction to run.
    pub fn around(&self, centre: Line, code: &SourceMap, next: usize) -> (String, Line) {
        let numbers = centre.number.saturating_sub(CONTEXT)..centre.number + CONTEXT + 1;
        self.list(centre.file, numbers, code, next)
    }

    /// The same from a line on. There is no text past the end of its file.
    pub fn starting(&self, first: Line, code: &SourceMap, next: usize) -> (String, Line) {
        self.list(first.file, first.number..first.number + 2 * CONTEXT + 1, code, next)
    }

    fn list(
        &self,
        file: usize,
        numbers: Range<usize>,
        code: &SourceMap,
        next: usize,
    ) -> (String, Line) {
        let row = |number: usize| {
            let (place, text) = match self.files.get(file) {
                Some(File { name, lines }) => {
                    (format!("{name}:{}", number + 1), lines.get(number)?.clone())
                }
                None if number < code.length() => {
                    let indent = if code.label(number).is_some() { "" } else { "  " };
                    (code.position(number), format!("{indent}{}", code.words(number)))
                }
                None => return None,
            };
            let marker = if self.of(next) == (Line { file, number }) { "=>" } else { "" };
            Some(format!("{marker:<3}{place:<20} {text}").trim_end().to_owned())
        };
        let after = Line { file, number: numbers.end };
        (super::show::lines(numbers.map_while(row)), after)
    }
}

/// A line as a terminal can take it.
fn shown(line: &str) -> String {
    let mut text = String::new();
    for (index, piece) in line.split('\t').take(LONGEST_LINE).enumerate() {
        if index > 0 {
            text += &" ".repeat(TAB_WIDTH - text.chars().count() % TAB_WIDTH);
        }
        text.extend(piece.chars().take(LONGEST_LINE + 1));
        if let Some((end, _)) = text.char_indices().nth(LONGEST_LINE) {
            return printable(&text[..end]) + "...";
        }
    }
    printable(text)
}
