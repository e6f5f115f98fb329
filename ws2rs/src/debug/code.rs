//! The program's instructions, and the names that people give to places in it.

use std::ops::Index;
use std::path::Path;

use ws_runtime::__private::Listed;

use super::command::{Mistake, nearest};

/// Never empty: the last entry is the program's ending.
pub struct Code {
    instructions: Vec<Listed>,
    main_file: &'static str,
}

impl Index<usize> for Code {
    type Output = Listed;

    fn index(&self, index: usize) -> &Listed {
        &self.instructions[index]
    }
}

impl Code {
    pub fn new(instructions: Vec<Listed>, main_file: &'static str) -> Self {
        Self { instructions, main_file }
    }

    pub fn instructions(&self) -> &[Listed] {
        &self.instructions
    }

    pub fn labels(&self) -> impl Iterator<Item = &'static str> {
        self.instructions.iter().filter_map(label)
    }

    /// The instructions before which a run arrives at this place: one at least, and no label.
    pub fn find(&self, place: &str) -> Result<Vec<usize>, Mistake> {
        let name = place.strip_prefix("label ").map(str::trim);
        let (file, line) = place.rsplit_once(':').unwrap_or((self.main_file, place));
        let mut found = match (name, line.parse()) {
            (None, Ok(line)) => self.find_line(file, line)?,
            _ => self.find_label(name.unwrap_or(place))?,
        };
        for index in &mut found {
            *index += self.instructions[*index..].iter().map_while(label).count();
        }
        found.dedup();
        Ok(found)
    }

    fn find_label(&self, name: &str) -> Result<Vec<usize>, Mistake> {
        let found = self.indices(|index| label(&self[index]) == Some(name));
        match (found.is_empty(), nearest(name, self.labels())) {
            (false, _) => Ok(found),
            (true, Some(near)) => {
                Err(format!("there is no label `{name}`; did you mean `{near}`?"))
            }
            (true, None) => Err(format!("there is no label `{name}`; `list` shows the code")),
        }
    }

    /// A line without code stands for the next with some. A macro's line has code in each use.
    fn find_line(&self, file: &str, wanted: usize) -> Result<Vec<usize>, Mistake> {
        let lines = |index: usize| {
            let in_file = lines(&self[index]).filter(|(path, _)| Path::new(path).ends_with(file));
            in_file.map(|(_, line)| line)
        };
        let line =
            (0..self.instructions.len()).flat_map(lines).filter(|&line| line >= wanted).min();
        let line =
            line.ok_or_else(|| format!("there is no code in `{file}` from line {wanted} on"))?;
        let is_on_line = |index: usize| lines(index).any(|other| other == line);
        Ok(self.indices(|index| is_on_line(index) && !index.checked_sub(1).is_some_and(is_on_line)))
    }

    fn indices(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.instructions.len()).filter(|&index| is_wanted(index)).collect()
    }
}

pub fn label(listed: &Listed) -> Option<&'static str> {
    listed.label
}

/// Where an instruction is written, and each line whose macro or `include` brought it in.
fn lines(listed: &Listed) -> impl Iterator<Item = (&'static str, usize)> {
    listed.uses.iter().copied().chain([(listed.position.file, listed.position.line)])
}
