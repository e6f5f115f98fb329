//! The program's instructions, and the names that people give to places in it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use ws_code::{Instruction, Line, Listing};
use ws_syntax::syntax::Label;
use ws_syntax::text::nearest;

/// Answers by the index of an instruction. The last index is the program's ending.
pub struct SourceMap {
    listing: Arc<Listing>,
    /// Each label by its index. A local one has the label that it stands under before it: `a.x`.
    full_names: BTreeMap<usize, String>,
}

impl SourceMap {
    pub fn new(listing: Arc<Listing>) -> Self {
        let map = Self { listing, full_names: BTreeMap::new() };
        let (mut full_names, mut scope) = (BTreeMap::new(), "");
        for index in 0..map.length() {
            let Some(label) = map.label(index) else { continue };
            let is_local = label.starts_with('.');
            scope = if is_local { scope } else { label };
            full_names
                .insert(index, if is_local { format!("{scope}{label}") } else { label.to_owned() });
        }
        Self { full_names, ..map }
    }

    pub fn length(&self) -> usize {
        self.listing.lines.len()
    }

    pub fn instructions(&self) -> &[Instruction] {
        &self.listing.code.instructions
    }

    /// `file:line:column`.
    pub fn position(&self, index: usize) -> String {
        let Line { position: (line, column), origin, .. } = self.listing.lines[index];
        format!("{}:{line}:{column}", self.listing.file_of(origin))
    }

    /// As assembly.
    pub fn words(&self, index: usize) -> &str {
        &self.listing.lines[index].words
    }

    /// Each use of a macro and each `include` that led there, innermost first.
    pub fn provenance(&self, index: usize) -> impl Iterator<Item = &str> {
        self.listing.steps(self.listing.lines[index].origin).map(|step| &*step.how)
    }

    /// The file and the line of the outermost use of a macro, or else its own.
    pub fn written(&self, index: usize) -> (&str, usize) {
        let steps = self.listing.steps(self.listing.lines[index].origin);
        let macros = steps.take_while(|step| !step.is_include).count();
        self.lines(index).nth(macros).unwrap_or_default()
    }

    /// Where it is written, and then each line whose macro or `include` brought it in.
    fn lines(&self, index: usize) -> impl Iterator<Item = (&str, usize)> {
        let Line { position: (line, _), origin, .. } = self.listing.lines[index];
        let users = self.listing.steps(origin).map(|step| (step.outer, step.line));
        let all = std::iter::once((origin, line)).chain(users);
        all.map(|(origin, line)| (&**self.listing.file_of(origin), line as usize))
    }

    /// The label that it defines, as messages show it.
    pub fn label(&self, index: usize) -> Option<&str> {
        let is_label = self.instructions()[index] == Instruction::Label;
        self.words(index).strip_prefix("label ").filter(|_| is_label)
    }

    /// The index of the label that it calls.
    pub fn callee(&self, index: usize) -> Option<usize> {
        let Instruction::Call(target) = self.instructions()[index] else { return None };
        Some(target? as usize)
    }

    pub fn labels(&self) -> impl Iterator<Item = String> {
        self.full_names.values().cloned()
    }

    pub fn full_name(&self, label: usize) -> String {
        self.full_names.get(&label).cloned().unwrap_or_default()
    }

    /// Neither a label nor the ending is.
    pub fn is_counted(&self, index: usize) -> bool {
        self.label(index).is_none() && index + 1 < self.length()
    }

    pub fn past_labels(&self, index: usize) -> usize {
        index + (index..).map_while(|index| self.label(index)).count()
    }

    /// The instructions before which a run arrives at this place: one at least, and no label.
    pub fn find(&self, place: &str) -> Result<Vec<usize>, String> {
        let name = place.strip_prefix("label ").map(str::trim);
        let (file, line) = place.rsplit_once(':').unwrap_or((&self.listing.file, place));
        let mut found = match (name, line.parse()) {
            (None, Ok(line)) => self.find_line(file, line)?,
            _ => self.find_label(name.unwrap_or(place))?,
        };
        for index in &mut found {
            *index = self.past_labels(*index);
        }
        found.dedup();
        Ok(found)
    }

    fn find_label(&self, name: &str) -> Result<Vec<usize>, String> {
        // A label that is shown by its lost name is still found by its letters.
        let lost = Label::spelled(name).lost_name();
        let is_listed = self.full_names.values().any(|full| full == name);
        let name = lost.as_deref().filter(|_| !is_listed).unwrap_or(name);
        let is_named =
            |&(&index, full): &(&usize, &String)| full == name || self.label(index) == Some(name);
        let found: Vec<usize> =
            self.full_names.iter().filter(is_named).map(|(&index, _)| index).collect();
        match (found.is_empty(), nearest(name, self.full_names.values().map(String::as_str))) {
            (false, _) => Ok(found),
            (true, Some(near)) => {
                Err(format!("there is no label `{name}`; did you mean `{near}`?"))
            }
            (true, None) => Err(format!("there is no label `{name}`; `list` shows the code")),
        }
    }

    /// A line without code stands for the next with some. A macro's line has code in each use.
    fn find_line(&self, file: &str, wanted: usize) -> Result<Vec<usize>, String> {
        let lines = |index: usize| {
            let in_file = self.lines(index).filter(|(path, _)| Path::new(path).ends_with(file));
            in_file.map(|(_, line)| line)
        };
        let line = (0..self.length()).flat_map(lines).filter(|&line| line >= wanted).min();
        let line =
            line.ok_or_else(|| format!("there is no code in `{file}` from line {wanted} on"))?;
        let is_on_line = |index: usize| lines(index).any(|other| other == line);
        Ok(self.indices(|index| is_on_line(index) && !index.checked_sub(1).is_some_and(is_on_line)))
    }

    fn indices(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.length()).filter(|&index| is_wanted(index)).collect()
    }
}
