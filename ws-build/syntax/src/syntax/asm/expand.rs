//! Words to statements: each name with its operand, with macros replaced and files included.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use num_bigint::BigInt;

use super::files::Files;
use super::mnemonics::{Mnemonic, Takes};
use super::namings::Comment;
use super::statement::Statement;
use super::words::{self, Kind, MOST_MISTAKES, Word};
use super::{link, quoted};
use crate::syntax::items::Naming;
use crate::syntax::{Excused, Mistake, Opcode, OriginId};

pub struct Expanded<'a> {
    pub files: Files<'a>,
    pub statements: Vec<Statement>,
    pub mistakes: Vec<Mistake>,
    pub doubts: Vec<Mistake>,
    pub excused: Excused,
    /// The one mistake is that the text is in another dialect.
    pub is_foreign: bool,
    /// How many statements came before the first mistake.
    pub sound: usize,
}

/// A file that is being read.
#[derive(Default)]
struct Section {
    file: usize,
    statements: Vec<Statement>,
    block: usize,
}

pub struct Macro {
    pub body: Vec<Word>,
    /// The places in the body that take the words after a use.
    pub parameters: Vec<usize>,
    /// The comments that name the stack, each with how many words of the body are before it.
    pub namings: Vec<(usize, Comment)>,
    /// Among the definitions.
    pub index: usize,
    pub is_used: Cell<bool>,
}

pub struct Expander<'a> {
    pub(super) files: Files<'a>,
    pub(super) macros: HashMap<String, Rc<Macro>>,
    /// The value of each constant that is an expression and has been used, by its index. So a long
    /// row of them, each made from the last, does not nest.
    pub(super) evaluated: HashMap<usize, Word>,
    /// The words to come, the next one last.
    pub(super) pending: Vec<Word>,
    /// The same for the comments that name the stack, each with how many words come after it.
    pub(super) comments: Vec<(usize, Comment)>,
    /// Those that stand under a `jmp` or a `ret`, and wait for a label.
    pub(super) headings: Vec<Naming>,
    /// A definition or an `include` has been read since the last statement.
    pub(super) follows_directive: bool,
    pub(super) uses: usize,
    current: Section,
    includers: Vec<Section>,
    /// The code that goes after the program, by file.
    appendices: BTreeMap<usize, Vec<Statement>>,
    /// The routines of `std/` that have been included.
    library: Vec<Statement>,
    blocks: usize,
    /// How many cells have been reserved.
    pub(super) reserved: BigInt,
    pub(super) expression_level: usize,
    pub(super) mistakes: Vec<Mistake>,
    pub(super) doubts: Vec<Mistake>,
    sound: usize,
    /// The words that were passed over after a mistake.
    pub(super) excused: HashSet<String>,
    /// Some text could not be read, so any name may be defined there.
    pub(super) has_gap: bool,
    /// For each file, and the first word that may show another dialect.
    pub(super) signs: Vec<KairosSigns>,
    pub(super) foreign: Option<Mistake>,
}

pub fn statements(files: Files) -> Expanded {
    let mut expander = Expander {
        files,
        macros: HashMap::new(),
        evaluated: HashMap::new(),
        pending: Vec::new(),
        comments: Vec::new(),
        headings: Vec::new(),
        follows_directive: false,
        uses: 0,
        current: Section::default(),
        includers: Vec::new(),
        appendices: BTreeMap::new(),
        library: Vec::new(),
        blocks: 0,
        reserved: BigInt::ZERO,
        expression_level: 0,
        mistakes: Vec::new(),
        doubts: Vec::new(),
        sound: usize::MAX,
        excused: HashSet::new(),
        has_gap: false,
        signs: Vec::new(),
        foreign: None,
    };
    expander.read(0, 0);
    expander.run();
    let verdict = expander.verdict(expander.current.statements.len());
    let Expander { files, current, appendices, library, mistakes, doubts, sound, .. } = expander;
    let mut statements = current.statements;
    statements.extend(appendices.into_values().flatten());
    link::link(&mut statements, library, &files);
    let is_foreign = verdict.is_some();
    let excused =
        Excused { names: expander.excused, is_everything: expander.has_gap || is_foreign };
    let mistakes = verdict.map_or(mistakes, |verdict| vec![verdict]);
    Expanded { files, statements, mistakes, doubts, excused, is_foreign, sound }
}

impl Expander<'_> {
    /// Puts the words of a file before those that are pending.
    fn read(&mut self, file: usize, origin: OriginId) {
        let found = words::split(self.files.whole(file), file, origin);
        self.files.declarations.push(found.declarations);
        self.has_gap |= found.is_cut_short;
        self.signs.push(KairosSigns { has_habit: found.has_slashes, ..KairosSigns::default() });
        self.pending.extend(found.words.into_iter().rev());
        let namings = found.namings.into_iter().rev();
        self.comments.extend(namings.map(|(before, one)| (self.pending.len() - before, one)));
        self.mistakes.extend(found.mistakes);
    }

    pub(super) fn last_statement(&mut self) -> Option<&mut Statement> {
        self.current.statements.last_mut()
    }

    /// The next word of the current file.
    pub(super) fn next_word(&mut self) -> Option<Word> {
        self.pending.pop_if(|word| word.kind != Kind::EndOfFile)
    }

    pub(super) fn note(&mut self, mistake: Mistake) {
        self.stop_being_sound();
        self.mistakes.push(mistake);
    }

    fn stop_being_sound(&mut self) {
        let before = if self.includers.is_empty() { self.current.statements.len() } else { 0 };
        self.sound = self.sound.min(before);
    }

    fn run(&mut self) {
        while !self.files.is_exhausted && self.mistakes.len() < MOST_MISTAKES {
            self.attach_namings();
            let Some(word) = self.pending.pop() else { return };
            let known = self.mistakes.len();
            if let Err(mistake) = self.take(word) {
                self.note(mistake);
            }
            // A limit that was met in only trying out a value counts when it is met again.
            if self.files.is_exhausted && self.mistakes.len() == known {
                self.files.is_exhausted = false;
            }
        }
        self.has_gap = true;
        while !self.includers.is_empty() {
            self.close();
        }
    }

    fn take(&mut self, word: Word) -> Result<(), Mistake> {
        match word.kind {
            Kind::EndOfFile => self.close(),
            Kind::Broken => self.stop_being_sound(),
            _ if word.defines => self.add(Mnemonic::Plain(Opcode::Label), word.clone(), Some(word)),
            _ if self.expand(&word)? => {}
            _ => self.directive_or_instruction(word)?,
        }
        Ok(())
    }

    fn directive_or_instruction(&mut self, word: Word) -> Result<(), Mistake> {
        let text = self.files.text(&word);
        if let Some(mnemonic) = Mnemonic::named(text).filter(|_| word.kind == Kind::Plain) {
            let signs = &mut self.signs[word.file];
            signs.has_label |= text.eq_ignore_ascii_case("label");
            signs.has_habit |=
                text.eq_ignore_ascii_case("jzero") || text.eq_ignore_ascii_case("jneg");
            if mnemonic == Mnemonic::Plain(Opcode::Copy) {
                signs.copy.get_or_insert_with(|| word.clone());
            }
            return self.instruction(mnemonic, word);
        }
        self.follows_directive = true;
        match self.files.shown(&word).to_ascii_lowercase().as_str() {
            "macro" => self.define_macro(&word),
            "valueinteger" => self.define_constant(&word),
            "reserve" if self.find_macro(&word).is_none() => self.reserve(&word),
            "include" => self.include(&word).inspect_err(|_| self.has_gap = true),
            _ if self.is_misspelled_macro(&word) => {
                let message = format!("unknown instruction `{}`", self.files.shown(&word));
                self.note(word.mistake(message, "").suggesting("macro".to_owned()));
                self.define_macro(&word)
            }
            _ => {
                self.unknown_instruction(&word);
                Ok(())
            }
        }
    }

    fn instruction(&mut self, mnemonic: Mnemonic, name: Word) -> Result<(), Mistake> {
        let takes_number = match mnemonic.takes() {
            Takes::MaybeNumber => self.pending.last().is_some_and(|next| !next.starts_line),
            takes => takes == Takes::Value,
        };
        if takes_number {
            self.fold_expression(0)?;
        }
        let next = self
            .pending
            .last()
            .filter(|next| next.kind != Kind::EndOfFile && !next.defines)
            .cloned();
        let number = match next.as_ref().filter(|_| takes_number).map(|next| self.as_number(next)) {
            Some(Err(mistake)) => return Err(mistake).inspect_err(|_| _ = self.pending.pop()),
            number => number.and_then(Result::ok).flatten(),
        };
        let is_number = number.is_some();
        let operand = match (mnemonic.takes(), next) {
            (Takes::Nothing | Takes::MaybeNumber, _) => number,
            // It has been reported.
            (_, Some(next)) if next.kind == Kind::Broken => return Ok(()),
            (Takes::Value, Some(next))
                if !is_number
                    && next.kind == Kind::Plain
                    && mnemonic.is_numeric()
                    // The operand of a `copy` may be the name of an item.
                    && (mnemonic != Mnemonic::Plain(Opcode::Copy) || self.starts_statement(&next)) =>
            {
                let is_missing = self.starts_statement(&next);
                self.pending.pop_if(|_| !is_missing);
                if !self.has_gap {
                    self.note(if is_missing {
                        self.lacks_operand(&name, Takes::Value)
                    } else {
                        self.not_a_number(&next)
                    });
                }
                return Ok(());
            }
            (_, Some(next)) => number.or(Some(next)),
            (takes, None) => return Err(self.lacks_operand(&name, takes)),
        };
        let written = self.pending.pop_if(|_| operand.is_some());
        let is_constant = |written: &Word| {
            is_number && written.kind == Kind::Plain && !self.files.is_integer(written)
        };
        let constant = written.clone().filter(is_constant).map(Box::new);
        if let (Some(value), Some(_)) = (&operand, &constant) {
            self.files.spend(&name, value.span.len(), 0)?;
        }
        let end = written
            .filter(|written| written.origin == name.origin)
            .map_or(0, |written| written.span.end);
        self.add(mnemonic, name, operand);
        if let Some(last) = self.last_statement() {
            (last.end, last.constant) = (last.end.max(end), constant);
        }
        Ok(())
    }

    fn starts_statement(&self, word: &Word) -> bool {
        word.starts_line && Mnemonic::named(self.files.text(word)).is_some()
    }

    fn lacks_operand(&self, name: &Word, takes: Takes) -> Mistake {
        let (kind, example) =
            if takes == Takes::Label { ("a label", "done") } else { ("a value", "2") };
        let shown = self.files.shown(name);
        name.mistake(
            format!("`{shown}` needs {kind}"),
            &format!("write it like `{shown} {example}`"),
        )
    }

    fn add(&mut self, mnemonic: Mnemonic, name: Word, operand: Option<Word>) {
        let is_global =
            |label: &Word| label.kind == Kind::Plain && !self.files.text(label).starts_with('.');
        if mnemonic == Mnemonic::Plain(Opcode::Label) && operand.as_ref().is_some_and(is_global) {
            self.blocks += 1;
            self.current.block = self.blocks;
        }
        let end = name.span.end + usize::from(name.defines);
        let namings = self.take_headings(mnemonic, &name);
        self.current.statements.push(Statement {
            mnemonic,
            name,
            operand,
            constant: None,
            end,
            block: self.current.block,
            namings,
        });
        self.follows_directive = false;
    }

    fn include(&mut self, keyword: &Word) -> Result<(), Mistake> {
        let word = self.next_word();
        let name = word.as_ref().and_then(|name| match (name.kind, self.files.text(name)) {
            (Kind::Plain, text) => Some(text.to_owned()),
            (Kind::Broken | Kind::Value(_), _) => None,
            (_, text) => quoted::characters(text).map(String::from_iter),
        });
        let name = name.ok_or_else(|| {
            keyword.mistake(
                "`include` needs a file's name".into(),
                "write it like `include \"lib/print.wsa\"`",
            )
        })?;
        let (file, is_new) = self.files.open(keyword, &name)?;
        self.files.names.includes.extend(word.map(|word| (word.file, word.span, file)));
        if !is_new {
            return Ok(());
        }
        let origin = self.files.descend(keyword, file, true)?;
        self.blocks += 1;
        let section = Section { file, statements: Vec::new(), block: self.blocks };
        self.includers.push(std::mem::replace(&mut self.current, section));
        self.pending.push(Word { kind: Kind::EndOfFile, starts_line: true, ..keyword.clone() });
        self.read(file, origin);
        Ok(())
    }

    /// Subroutines go after the program, and code that sets something up stays in its place.
    fn close(&mut self) {
        self.follows_directive = true;
        let closed = std::mem::replace(&mut self.current, self.includers.pop().unwrap_or_default());
        match closed.statements.first().map(|first| first.mnemonic) {
            _ if self.files.is_library(closed.file) => self.library.extend(closed.statements),
            Some(Mnemonic::Plain(Opcode::Label | Opcode::Exit)) => {
                _ = self.appendices.insert(closed.file, closed.statements)
            }
            _ => self.current.statements.extend(closed.statements),
        }
    }
}

/// The signs of a dialect that looks like ours, in one file.
#[derive(Default)]
pub struct KairosSigns {
    pub has_label: bool,
    pub has_habit: bool,
    pub copy: Option<Word>,
}
