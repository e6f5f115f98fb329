//! Words to statements: each name with its operand, with macros replaced and files included.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::files::Files;
use super::mnemonics::{self, KAIROS, Mnemonic, Takes};
use super::quoted;
use super::words::{self, Kind, Word};
use crate::syntax::{Mistake, Opcode, OriginId};

/// A file with more mistakes than this is not assembly, and the rest would only waste time.
const MOST_MISTAKES: usize = 1000;

pub struct Statement {
    pub mnemonic: Mnemonic,
    /// For `name:`, both are that word.
    pub name: Word,
    pub operand: Option<Word>,
    /// The name that stood for the operand, if that is a constant.
    pub constant: Option<Box<Word>>,
    /// Where it ends in the text of its name.
    pub end: usize,
    /// The stretch of code in which a local label is looked for.
    pub block: usize,
}

pub struct Expanded<'a> {
    pub files: Files<'a>,
    pub statements: Vec<Statement>,
    pub mistakes: Vec<Mistake>,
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
}

pub struct Expander<'a> {
    pub(super) files: Files<'a>,
    pub(super) macros: HashMap<String, Rc<Macro>>,
    /// The words to come, the next one last.
    pub(super) pending: Vec<Word>,
    pub(super) uses: usize,
    current: Section,
    includers: Vec<Section>,
    /// The code that goes after the program, by file.
    appendices: BTreeMap<usize, Vec<Statement>>,
    blocks: usize,
    mistakes: Vec<Mistake>,
    sound: usize,
    /// For each file, the signs of a dialect that looks like ours.
    signs: Vec<KairosSigns>,
}

#[derive(Default)]
struct KairosSigns {
    has_label: bool,
    has_habit: bool,
    copy: Option<Word>,
}

pub fn statements(files: Files) -> Expanded {
    let mut expander = Expander {
        files,
        macros: HashMap::new(),
        pending: Vec::new(),
        uses: 0,
        current: Section::default(),
        includers: Vec::new(),
        appendices: BTreeMap::new(),
        blocks: 0,
        mistakes: Vec::new(),
        sound: usize::MAX,
        signs: Vec::new(),
    };
    expander.read(0, 0);
    if let Err(fatal) = expander.run() {
        expander.note(fatal);
    }
    let Expander { files, current, appendices, mut mistakes, sound, signs, .. } = expander;
    let kairos = signs
        .into_iter()
        .find_map(|signs| signs.copy.filter(|_| signs.has_label && signs.has_habit));
    if let Some(copy) = kairos {
        mistakes = vec![copy.mistake(KAIROS.0.to_owned(), KAIROS.1)];
    }
    let statements =
        current.statements.into_iter().chain(appendices.into_values().flatten()).collect();
    Expanded { files, statements, mistakes, sound }
}

impl Expander<'_> {
    /// Puts the words of a file before those that are pending.
    fn read(&mut self, file: usize, origin: OriginId) {
        let found = words::split(self.files.whole(file), file, origin);
        self.signs.push(KairosSigns { has_habit: found.has_slashes, ..KairosSigns::default() });
        self.pending.extend(found.words.into_iter().rev());
        self.mistakes.extend(found.mistake);
    }

    /// The next word of the current file.
    pub(super) fn next_word(&mut self) -> Option<Word> {
        self.pending.pop_if(|word| word.kind != Kind::EndOfFile)
    }

    fn note(&mut self, mistake: Mistake) {
        self.sound = self.sound.min(if self.includers.is_empty() {
            self.current.statements.len()
        } else {
            0
        });
        self.mistakes.push(mistake);
    }

    /// An error is one after which nothing can be read.
    fn run(&mut self) -> Result<(), Mistake> {
        while let Some(word) = self.pending.pop()
            && self.mistakes.len() < MOST_MISTAKES
        {
            if word.kind == Kind::EndOfFile {
                self.close();
            } else if word.defines {
                self.add(Mnemonic::Plain(Opcode::Label), word.clone(), Some(word));
            } else if word.kind != Kind::Plain || !self.expand(&word)? {
                self.directive_or_instruction(word)?;
            }
        }
        Ok(())
    }

    fn directive_or_instruction(&mut self, word: Word) -> Result<(), Mistake> {
        let text = self.files.text(&word);
        if let Some(mnemonic) = Mnemonic::named(text) {
            let signs = &mut self.signs[word.file];
            signs.has_label |= text.eq_ignore_ascii_case("label");
            signs.has_habit |=
                text.eq_ignore_ascii_case("jzero") || text.eq_ignore_ascii_case("jneg");
            if mnemonic == Mnemonic::Plain(Opcode::Copy) {
                signs.copy.get_or_insert_with(|| word.clone());
            }
            return self.instruction(mnemonic, word);
        }
        let shown = self.files.shown(&word);
        let (message, help) = match (shown.to_ascii_lowercase().as_str(), mnemonics::refusal(text))
        {
            ("macro", _) => return self.define_macro(&word),
            ("valueinteger", _) => return self.define_constant(&word),
            ("include", _) => return self.include(&word),
            _ if self.macros.contains_key(text) => (
                format!("the words after the macro `{shown}` do not fit it"),
                "give it one for each `$number`, `$string` and `$label`".to_owned(),
            ),
            (_, Some((message, help))) => {
                return Err(word.mistake(format!("`{shown}`: {message}"), help));
            }
            _ => {
                let hint = mnemonics::intended(text).map(|name| format!("did you mean `{name}`?"));
                (
                    format!("unknown instruction `{shown}`"),
                    hint.unwrap_or_else(|| {
                        "a label ends with `:`, and a comment starts with `;`".to_owned()
                    }),
                )
            }
        };
        self.note(word.mistake(message, &help));
        // The rest of the line is likely to be its operands.
        while self.pending.pop_if(|next| !next.starts_line).is_some() {}
        Ok(())
    }

    fn instruction(&mut self, mnemonic: Mnemonic, name: Word) -> Result<(), Mistake> {
        let next = self.pending.last().filter(|next| next.kind != Kind::EndOfFile && !next.defines);
        let operand = match (mnemonic.takes(), next) {
            (Takes::MaybeNumber, Some(next)) if !next.starts_line => self.as_number(next),
            (Takes::Nothing | Takes::MaybeNumber, _) => None,
            (Takes::Value, Some(next)) => self.as_number(next).or_else(|| Some(next.clone())),
            (Takes::Label, Some(next)) => Some(next.clone()),
            (takes, None) => {
                let (shown, (kind, example)) = (
                    self.files.shown(&name),
                    if takes == Takes::Label { ("a label", "done") } else { ("a value", "2") },
                );
                self.note(name.mistake(
                    format!("`{shown}` needs {kind}"),
                    &format!("write it like `{shown} {example}`"),
                ));
                return Ok(());
            }
        };
        let written = self.pending.pop_if(|_| operand.is_some());
        let is_constant =
            |written: &Word| operand.as_ref().is_some_and(|value| value.span != written.span);
        let constant = written.clone().filter(is_constant).map(Box::new);
        if let (Some(value), Some(_)) = (&operand, &constant) {
            self.files.spend(&name, value.span.len(), 0)?;
        }
        let end = written
            .filter(|written| written.origin == name.origin)
            .map_or(0, |written| written.span.end);
        self.add(mnemonic, name, operand);
        if let Some(last) = self.current.statements.last_mut() {
            (last.end, last.constant) = (last.end.max(end), constant);
        }
        Ok(())
    }

    fn add(&mut self, mnemonic: Mnemonic, name: Word, operand: Option<Word>) {
        let is_global =
            |label: &Word| label.kind == Kind::Plain && !self.files.text(label).starts_with('.');
        if mnemonic == Mnemonic::Plain(Opcode::Label) && operand.as_ref().is_some_and(is_global) {
            self.blocks += 1;
            self.current.block = self.blocks;
        }
        let end = name.span.end + usize::from(name.defines);
        self.current.statements.push(Statement {
            mnemonic,
            name,
            operand,
            constant: None,
            end,
            block: self.current.block,
        });
    }

    fn include(&mut self, keyword: &Word) -> Result<(), Mistake> {
        let name = self.next_word().and_then(|name| match (name.kind, self.files.text(&name)) {
            (Kind::Plain, text) => Some(text.to_owned()),
            (_, text) => quoted::characters(text).map(String::from_iter),
        });
        let name = name.ok_or_else(|| {
            keyword.mistake(
                "`include` needs a file's name".into(),
                "write it like `include \"lib/print.wsa\"`",
            )
        })?;
        let Some(file) = self.files.open(keyword, &name)? else { return Ok(()) };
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
        let closed = std::mem::replace(&mut self.current, self.includers.pop().unwrap_or_default());
        match closed.statements.first().map(|first| first.mnemonic) {
            Some(Mnemonic::Plain(Opcode::Label | Opcode::Exit)) => {
                _ = self.appendices.insert(closed.file, closed.statements)
            }
            _ => self.current.statements.extend(closed.statements),
        }
    }
}
