//! The program's instructions, and the names that people give to places in it.

use std::collections::BTreeMap;
use std::ops::Index;
use std::path::Path;

use ws_runtime::__private::{Instruction, Listing, Use};
use ws_runtime::Position;
use ws_syntax::text::nearest;

/// An instruction of the program, or its ending.
pub struct Listed {
    pub position: Position,
    /// As assembly.
    pub words: &'static str,
    /// Each use of a macro and each `include` that led there, innermost first.
    pub provenance: Vec<&'static str>,
    uses: Vec<Use>,
    /// The file and the line of the outermost use of a macro, or else its own.
    pub written: (&'static str, usize),
    /// The label that it defines, as messages show it.
    pub label: Option<&'static str>,
    /// The index of the label that it calls.
    pub callee: Option<usize>,
    /// Whether it writes a cell.
    pub writes: bool,
}

impl Listed {
    fn new(listing: &Listing, index: usize) -> Option<Self> {
        let (position, words, provenance) = listing.describe(index)?;
        let line = &listing.lines[index];
        let index_of = |origin: u32| (origin as usize).checked_sub(1);
        let origins =
            std::iter::successors(index_of(line.origin), |&at| index_of(listing.origins[at].2));
        let uses: Vec<Use> = origins.map(|at| listing.uses[at]).collect();
        let outermost_macro = uses.iter().take_while(|one| !one.is_include).last();
        Some(Self {
            position,
            words,
            written: outermost_macro
                .map_or((position.file, position.line), |one| (one.file, one.line)),
            provenance,
            uses,
            label: words
                .strip_prefix("label ")
                .filter(|_| matches!(line.instruction, Instruction::Label)),
            callee: if let Instruction::Call(Some(target)) = line.instruction {
                Some(target as usize)
            } else {
                None
            },
            writes: line.instruction.writes(),
        })
    }

    /// Where it is written, and each line whose macro or `include` brought it in.
    fn lines(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.uses
            .iter()
            .map(|one| (one.file, one.line))
            .chain([(self.position.file, self.position.line)])
    }
}

/// Never empty: the last entry is the program's ending.
pub struct Code {
    instructions: Vec<Listed>,
    /// Each label by its index. A local one has the label that it stands under before it: `a.x`.
    full_names: BTreeMap<usize, String>,
    main_file: &'static str,
}

impl Index<usize> for Code {
    type Output = Listed;

    fn index(&self, index: usize) -> &Listed {
        &self.instructions[index]
    }
}

impl Code {
    pub fn new(listing: &Listing) -> Self {
        let instructions: Vec<Listed> =
            (0..).map_while(|index| Listed::new(listing, index)).collect();
        let (mut full_names, mut scope) = (BTreeMap::new(), "");
        for (index, label) in
            instructions.iter().enumerate().filter_map(|(index, one)| Some((index, one.label?)))
        {
            let is_local = label.starts_with('.');
            scope = if is_local { scope } else { label };
            full_names
                .insert(index, if is_local { format!("{scope}{label}") } else { label.to_owned() });
        }
        Self { instructions, full_names, main_file: listing.file }
    }

    pub fn instructions(&self) -> &[Listed] {
        &self.instructions
    }

    pub fn labels(&self) -> impl Iterator<Item = String> {
        self.full_names.values().cloned()
    }

    pub fn full_name(&self, label: usize) -> String {
        self.full_names.get(&label).cloned().unwrap_or_default()
    }

    /// Neither a label nor the ending is.
    pub fn is_counted(&self, index: usize) -> bool {
        self[index].label.is_none() && index + 1 < self.instructions.len()
    }

    pub fn past_labels(&self, index: usize) -> usize {
        index + self.instructions[index..].iter().map_while(|listed| listed.label).count()
    }

    /// The instructions before which a run arrives at this place: one at least, and no label.
    pub fn find(&self, place: &str) -> Result<Vec<usize>, String> {
        let name = place.strip_prefix("label ").map(str::trim);
        let (file, line) = place.rsplit_once(':').unwrap_or((self.main_file, place));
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
        let is_named =
            |&(&index, full): &(&usize, &String)| full == name || self[index].label == Some(name);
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
            let in_file = self[index].lines().filter(|(path, _)| Path::new(path).ends_with(file));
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
