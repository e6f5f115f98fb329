//! What each label's name refers to.

use std::collections::{HashMap, HashSet};

use super::expand::Statement;
use super::files::Files;
use super::mnemonics::{Mnemonic, Takes};
use super::words::{Kind, Word};
use crate::syntax::{Label, LabelId, Labels, Mistake, Opcode};

pub struct Names<'a> {
    files: &'a Files<'a>,
    pub labels: Labels,
    /// Every label that the text spells, which one that is made up must differ from.
    written: HashSet<Label>,
    defined: HashSet<Label>,
    /// For each name with a leading dot, the blocks that define it.
    locals: HashMap<&'a str, HashSet<usize>>,
    /// The block that each other name starts.
    blocks: HashMap<&'a str, usize>,
    /// By name, and by block or by use of a macro.
    made_up: HashMap<(&'a str, usize), LabelId>,
    count: usize,
}

pub fn is_label(word: &Word, files: &Files) -> bool {
    matches!(word.kind, Kind::Private(_))
        || (word.kind == Kind::Plain && Label::is_spelling(files.text(word)))
}

impl<'a> Names<'a> {
    pub fn new(files: &'a Files, statements: &[Statement]) -> Self {
        let (written, defined, locals, blocks, made_up) = Default::default();
        let mut names = Self {
            files,
            labels: Labels::default(),
            written,
            defined,
            locals,
            blocks,
            made_up,
            count: 0,
        };
        for statement in
            statements.iter().filter(|statement| statement.mnemonic.takes() == Takes::Label)
        {
            let Some(word) = statement.operand.as_ref().filter(|word| word.kind == Kind::Plain)
            else {
                continue;
            };
            let (name, label) = (files.text(word), Label::spelled(files.text(word)));
            if statement.mnemonic == Mnemonic::Plain(Opcode::Label) {
                names.defined.insert(label.clone());
                if name.starts_with('.') {
                    names.locals.entry(name).or_default().insert(statement.block);
                } else {
                    names.blocks.entry(name).or_insert(statement.block);
                }
            }
            names.written.insert(label);
        }
        names
    }

    pub fn resolve(&mut self, word: &Word, block: usize) -> Result<LabelId, Mistake> {
        let (name, shown) = (self.files.text(word), || self.files.shown(word));
        if let Kind::Private(usage) = word.kind {
            return Ok(self.scoped(name, usage));
        }
        if !is_label(word, self.files) {
            let help = "a name has letters, digits, `_`, `.`, `+` and `-`; write any other label like `@SST`";
            return Err(word.mistake(format!("`{}` is not a label", shown()), help));
        }
        let (name, block) = self.qualified(name).unwrap_or((name, block));
        match self.locals.get(name).filter(|blocks| blocks.len() > 1) {
            None => Ok(self.labels.intern(Label::written(name))),
            Some(blocks) if blocks.contains(&block) => Ok(self.scoped(name, block)),
            Some(_) => {
                let message = format!(
                    "`{}` is ambiguous: several blocks define it, and this one does not",
                    shown()
                );
                Err(word.mistake(
                    message,
                    &format!("put its block's label before it, like `main{}`", shown()),
                ))
            }
        }
    }

    /// `main.x` as the `.x` of the block that `main` starts, unless it is a label by itself.
    fn qualified(&self, name: &'a str) -> Option<(&'a str, usize)> {
        /// Each try hashes the name again.
        const MOST_DOTS: usize = 8;
        let split = |(dot, _): (usize, &str)| {
            let (&block, local) = (self.blocks.get(&name[..dot])?, &name[dot..]);
            self.locals.get(local)?.contains(&block).then_some((local, block))
        };
        name.rmatch_indices('.')
            .take(MOST_DOTS)
            .find_map(split)
            .filter(|_| !self.defined.contains(&Label::spelled(name)))
    }

    fn scoped(&mut self, name: &'a str, scope: usize) -> LabelId {
        if let Some(&label) = self.made_up.get(&(name, scope)) {
            return label;
        }
        let label = self.fresh(name);
        self.made_up.insert((name, scope), label);
        label
    }

    /// A label that no other has, which messages call `name`.
    pub fn fresh(&mut self, name: &str) -> LabelId {
        let stem: String = name.chars().filter(char::is_ascii_alphanumeric).take(24).collect();
        loop {
            self.count += 1;
            let label = Label::spelled(&format!(".{stem}_{}", self.count));
            if !self.written.contains(&label) {
                return self.labels.intern(label.shown_as(name));
            }
        }
    }
}
