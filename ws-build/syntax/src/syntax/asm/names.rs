//! What each label's name refers to.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::files::Files;
use super::mnemonics::{Mnemonic, Takes};
use super::statement::Statement;
use super::words::{Kind, Word};
use crate::syntax::names::NameMention;
use crate::syntax::{Label, LabelId, Labels, Mistake, Named, Opcode};
use crate::text::shortened;

pub struct Names<'a> {
    files: &'a Files<'a>,
    pub labels: Labels,
    /// Every name that the text has, with whether it defines it, and its label once that is needed.
    written: HashMap<&'a str, (bool, Option<LabelId>)>,
    /// The labels that it writes as letters, with whether it defines them.
    lettered: HashMap<Label, bool>,
    /// For each name with a leading dot, the blocks that define it.
    locals: HashMap<&'a str, HashSet<usize>>,
    /// The block that each other name starts.
    blocks: HashMap<&'a str, usize>,
    /// By name, and by block or by use of a macro.
    made_up: HashMap<(&'a str, usize), LabelId>,
    count: usize,
    /// The blocks that a `call` leads to, each with its name.
    subroutines: HashMap<usize, &'a str>,
    /// The name that starts each block.
    starts: HashMap<usize, &'a str>,
    pub doubts: Vec<Mistake>,
    pub mentions: Vec<NameMention>,
}

pub fn is_label(word: &Word, files: &Files) -> bool {
    matches!(word.kind, Kind::Private(_))
        || (word.kind == Kind::Plain && Label::is_spelling(files.text(word)))
}

impl<'a> Names<'a> {
    pub fn new(files: &'a Files, statements: &[Statement]) -> Self {
        let (written, lettered, locals, blocks, made_up, subroutines, starts) = Default::default();
        let (labels, doubts, mentions) = Default::default();
        let mut names = Self {
            files,
            labels,
            written,
            lettered,
            locals,
            blocks,
            made_up,
            count: 0,
            subroutines,
            starts,
            doubts,
            mentions,
        };
        let mut called = HashSet::new();
        for statement in
            statements.iter().filter(|statement| statement.mnemonic.takes() == Takes::Label)
        {
            let is_own = |word: &&Word| word.kind == Kind::Plain && !files.is_library(word.file);
            let Some(name) = statement.operand.as_ref().filter(is_own).map(|word| files.text(word))
            else {
                continue;
            };
            let defines = statement.mnemonic == Mnemonic::Plain(Opcode::Label);
            if defines && name.starts_with('.') {
                names.locals.entry(name).or_default().insert(statement.block);
            } else if defines {
                names.blocks.entry(name).or_insert(statement.block);
                names.starts.insert(statement.block, name);
            }
            called.extend((statement.mnemonic == Mnemonic::Plain(Opcode::Call)).then_some(name));
            names.written.entry(name).or_default().0 |= defines;
            if name.starts_with('@') {
                *names.lettered.entry(Label::spelled(name)).or_default() |= defines;
            }
        }
        names.subroutines =
            called.into_iter().filter_map(|name| Some((*names.blocks.get(name)?, name))).collect();
        names
    }

    /// `opcode` is that of the instruction which has the word, or of a jump for a short form.
    pub fn resolve(
        &mut self,
        word: &Word,
        block: usize,
        opcode: Opcode,
    ) -> Result<LabelId, Mistake> {
        let (name, shown) = (self.files.text(word), || self.files.shown(word));
        if let Kind::Private(usage) = word.kind {
            return Ok(self.scoped(name, usage));
        }
        if !is_label(word, self.files) {
            let help = "a name has letters, digits, `_`, `.`, `+` and `-`; write any other label like `@SST`";
            return Err(word.mistake(format!("`{}` is not a label", shown()), help));
        }
        if self.files.is_library(word.file) {
            return Ok(self.in_library(word, block, opcode));
        }
        let qualified = self.qualified(name);
        let (local, block) = qualified.unwrap_or((name, block));
        let label = match self.locals.get(local).filter(|blocks| blocks.len() > 1) {
            None => self.global(local),
            Some(blocks) if blocks.contains(&block) => self.scoped(local, block),
            Some(_) => {
                let message = format!(
                    "`{}` is ambiguous: several blocks define it, and this one does not",
                    shown()
                );
                return Err(word.mistake(
                    message,
                    &format!("put its block's label before it, like `main{}`", shown()),
                ));
            }
        };
        let split = word.span.end - local.len();
        if qualified.is_some() {
            let outer = self.global(&name[..name.len() - local.len()]);
            self.mention(word.file, word.span.start..split, outer, false);
        } else if opcode != Opcode::Label && name.starts_with('.') {
            self.doubts.extend(self.doubt(word, block, opcode));
        }
        self.mention(word.file, split..word.span.end, label, opcode == Opcode::Label);
        Ok(label)
    }

    /// The library keeps its own labels, also where the program or its host has the same name.
    fn in_library(&mut self, word: &Word, block: usize, opcode: Opcode) -> LabelId {
        let name = self.files.text(word);
        let label = match name {
            _ if name.starts_with('.') => self.scoped(name, block),
            _ if self.is_defined(name) || self.files.is_import(name) => {
                self.scoped(name, usize::MAX)
            }
            _ => self.global(name),
        };
        self.mention(word.file, word.span.clone(), label, opcode == Opcode::Label);
        label
    }

    /// What may be wrong with a jump to a label that has a dot, and that this block does not define.
    fn doubt(&self, word: &Word, block: usize, opcode: Opcode) -> Option<Mistake> {
        let (name, shown) = (self.files.text(word), self.files.shown(word));
        let &home =
            self.locals.get(name).filter(|blocks| !blocks.contains(&block))?.iter().next()?;
        let rival = self
            .starts
            .get(&block)
            .map(|start| format!("{start}{name}"))
            .filter(|rival| self.is_defined(rival));
        if let Some(rival) = rival.as_deref().map(shortened) {
            let message = format!("`{shown}` has two meanings: Whitelips would go to `{rival}`");
            return Some(word.mistake(
                message,
                &format!(
                    "here it is the `{shown}` of another block; write the one that you mean in full"
                ),
            ));
        }
        let other = self
            .subroutines
            .get(&home)
            .filter(|_| opcode != Opcode::Call && self.subroutines.contains_key(&block))?;
        let other = shortened(other);
        let help =
            format!("define a `{shown}` here too, or write `{other}{shown}` if that is meant");
        Some(word.mistake(format!("`{shown}` is in another subroutine, `{other}`"), &help))
    }

    fn mention(&mut self, file: usize, span: Range<usize>, label: LabelId, defines: bool) {
        let mention = NameMention { file, span, named: Named::Label(label), defines };
        self.mentions.extend(self.files.options.is_editing.then_some(mention));
    }

    fn global(&mut self, name: &'a str) -> LabelId {
        *self
            .written
            .entry(name)
            .or_default()
            .1
            .get_or_insert_with(|| self.labels.intern(Label::written(name)))
    }

    fn is_defined(&self, name: &str) -> bool {
        self.written.get(name).is_some_and(|&(is_defined, _)| is_defined)
            || (!self.lettered.is_empty()
                && self.lettered.get(&Label::spelled(name)) == Some(&true))
    }

    /// `main.x` as the `.x` of the block that `main` starts, unless it is a label by itself.
    fn qualified(&self, name: &'a str) -> Option<(&'a str, usize)> {
        /// Each try hashes the name again.
        const MOST_DOTS: usize = 8;
        let split = |(dot, _): (usize, &str)| {
            let (&block, local) = (self.blocks.get(&name[..dot])?, &name[dot..]);
            self.locals.get(local)?.contains(&block).then_some((local, block))
        };
        name.rmatch_indices('.').take(MOST_DOTS).find_map(split).filter(|_| !self.is_defined(name))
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
            let text = format!(".{stem}_{}", self.count);
            let label = Label::spelled(&text);
            if !self.written.contains_key(&text[..]) && !self.lettered.contains_key(&label) {
                return self.labels.intern(label.shown_as(name));
            }
        }
    }
}
