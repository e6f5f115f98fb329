//! The files of a program, where each piece of text came from, and the limits on both.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use num_bigint::BigInt;

use super::declarations::Declarations;
use super::words::{Kind, Word};
use super::{library, number};
use crate::options::Options;
use crate::source::Source;
use crate::syntax::names::NameMention;
use crate::syntax::{Expansion, Label, Mistake, NameIndex, Named, OriginId, Origins};
use crate::text::{nearest, shortened};

const EXTENSIONS: [&str; 3] = ["wsa", "wsasm", "asm"];
const MOST_LEVELS: u8 = 64;
/// Macros may make one word for this many bytes of the limit, or else this many words. A word
/// takes far more memory than its text.
const BYTES_PER_WORD: u64 = 32;
const LEAST_WORDS: u64 = 1 << 20;
/// A longer number is read only once, however often a macro repeats it.
const LONG_NUMBER: usize = 100;

/// A file, and some bytes of it.
type Place = (usize, Range<usize>);

pub struct Files<'a> {
    /// File 0. The others are in `origins`.
    text: &'a str,
    home: Option<&'a Source>,
    pub origins: Origins,
    levels: Vec<u8>,
    /// The number of each file that has been read, by its real path or its name in the library.
    seen: HashMap<PathBuf, usize>,
    pub options: &'a Options,
    /// For each file.
    pub declarations: Vec<Declarations>,
    values: Vec<BigInt>,
    long_numbers: RefCell<HashMap<Place, Option<BigInt>>>,
    pub names: NameIndex,
    bytes_left: u64,
    words_left: u64,
    /// A limit has been met, so nothing more can be read.
    pub is_exhausted: bool,
}

/// Where an `include` has found its file.
enum Found {
    File { path: PathBuf, name: PathBuf, real: PathBuf },
    Library(&'static str, &'static str),
}

impl<'a> Files<'a> {
    pub fn new(text: &'a str, home: Option<&'a Source>, options: &'a Options) -> Self {
        let own_path = home.and_then(|home| options.file_system.real_path(home.path()?));
        Self {
            text,
            home,
            origins: Origins::default(),
            levels: vec![0],
            seen: own_path.map(|path| (path, 0)).into_iter().collect(),
            options,
            declarations: Vec::new(),
            values: Vec::new(),
            long_numbers: RefCell::default(),
            names: NameIndex::default(),
            bytes_left: options.max_source.saturating_sub(text.len() as u64),
            words_left: most_words(options),
            is_exhausted: false,
        }
    }

    /// Whether a file is one of `std/`. Any other that is included has a path.
    pub fn is_library(&self, file: usize) -> bool {
        file.checked_sub(1).is_some_and(|index| self.origins.files[index].path().is_none())
    }

    /// The kind of a word that stands for this value.
    pub fn value(&mut self, value: BigInt) -> Kind {
        self.values.push(value);
        Kind::Value(self.values.len() - 1)
    }

    pub fn number(&self, word: &Word) -> Option<BigInt> {
        match word.kind {
            Kind::Value(index) => Some(self.values[index].clone()),
            _ if word.span.len() > LONG_NUMBER => self.long_number(word, Option::clone),
            _ => number::parse(self.text(word)),
        }
    }

    /// Whether a word that is not in quotes is written as a number.
    pub fn is_integer(&self, word: &Word) -> bool {
        if word.span.len() > LONG_NUMBER {
            self.long_number(word, Option::is_some)
        } else {
            number::is_integer(self.text(word))
        }
    }

    fn long_number<T>(&self, word: &Word, look: fn(&Option<BigInt>) -> T) -> T {
        let mut known = self.long_numbers.borrow_mut();
        let entry = known.entry((word.file, word.span.clone()));
        look(entry.or_insert_with(|| number::parse(self.text(word))))
    }

    /// Whether the host answers for a label of this name.
    pub fn is_import(&self, name: &str) -> bool {
        let is_it = |import: &str| {
            import == name
                || (import.starts_with('@') && Label::spelled(import) == Label::spelled(name))
        };
        self.options.imports.iter().any(|import| is_it(&import.name))
    }

    pub fn not_a_number(&self, word: &Word) -> Mistake {
        let help = r"write one like `-12`, `0xff`, `'A'` or `'\n'`";
        word.mistake(format!("`{}` is not a number", self.shown(word)), help)
    }

    pub fn mention(&mut self, word: &Word, named: Named, defines: bool) {
        let mention = || NameMention { file: word.file, span: word.span.clone(), named, defines };
        self.names.mentions.extend(self.options.is_editing.then(mention));
    }

    pub fn whole(&self, file: usize) -> &str {
        file.checked_sub(1).map_or(self.text, |index| self.origins.files[index].text())
    }

    pub fn text(&self, word: &Word) -> &str {
        &self.whole(word.file)[word.span.clone()]
    }

    pub fn shown(&self, word: &Word) -> String {
        shortened(self.text(word))
    }

    /// The origin of text in `file` that the word `user` brings in.
    pub fn descend(
        &mut self,
        user: &Word,
        file: usize,
        is_include: bool,
    ) -> Result<OriginId, Mistake> {
        let level = self.levels[user.origin as usize] + 1;
        if level > MOST_LEVELS {
            self.is_exhausted = true;
            let message =
                format!("macros and includes are nested too deep: more than {MOST_LEVELS} levels");
            return Err(user.mistake(message, "does a macro use itself?"));
        }
        self.levels.push(level);
        self.origins.all.push(Expansion {
            file,
            is_include,
            user: user.span.clone(),
            outer: user.origin,
        });
        Ok(self.origins.all.len() as OriginId)
    }

    /// Counts text that `user` brings in toward the limit.
    pub fn spend(&mut self, user: &Word, bytes: usize, words: usize) -> Result<(), Mistake> {
        let left =
            (self.bytes_left.checked_sub(bytes as u64), self.words_left.checked_sub(words as u64));
        if let (Some(bytes), Some(words)) = left {
            (self.bytes_left, self.words_left) = (bytes, words);
            return Ok(());
        }
        self.is_exhausted = true;
        let most = most_words(self.options);
        let message = format!("macros and expressions may make at most {most} words");
        let help = format!(
            "that is one for every {BYTES_PER_WORD} bytes of `max_source` or `--max-source`"
        );
        Err(if left.0.is_none() { too_much(user) } else { user.mistake(message, &help) })
    }

    /// Reads the file that an `include` names. Gives its number, and whether it is new.
    pub fn open(&mut self, include: &Word, name: &str) -> Result<(usize, bool), Mistake> {
        let has_extension = Path::new(name).extension().is_some();
        let name = if has_extension { name.to_owned() } else { format!("{name}.wsa") };
        let refusal = |problem: &str, help: &str| {
            include.mistake(format!("cannot include `{}`: {problem}", shortened(&name)), help)
        };
        let wrong_extension = || {
            refusal(
                "it has the wrong extension",
                "only `.wsa`, `.wsasm` and `.asm` files can be included",
            )
        };
        if !is_assembly(Path::new(&name)) {
            return Err(wrong_extension());
        }
        let found = self.find(include.file, &name).ok_or_else(|| {
            let in_library = library::FILES.iter().map(|file| file.0);
            match self.source(include.file).and_then(Source::path) {
                _ if name.starts_with("std/") => {
                    let near = nearest(&name, in_library.clone())
                        .map(|near| format!("did you mean `{near}`?"));
                    let all = || format!("the library has {}", crate::text::listed(in_library));
                    refusal("there is no such file", &near.unwrap_or_else(all))
                }
                Some(_) => refusal(
                    "there is no such file",
                    "it is looked for beside this file, and then one folder up",
                ),
                None if !self.options.include.is_empty() => {
                    refusal("there is no such file", "it is looked for in the `include` folders")
                }
                None => include.mistake(
                    "a text that is in no file cannot `include`".into(),
                    "put the program in a file",
                ),
            }
        })?;
        let key = match &found {
            Found::File { real, .. } => real.clone(),
            Found::Library(name, _) => name.into(),
        };
        if let Some(&file) = self.seen.get(&key) {
            return Ok((file, false));
        }
        let file_system = &self.options.file_system;
        let source = match found {
            Found::Library(name, text) => Source::of_text(name.as_ref(), text.to_owned(), false),
            Found::File { real, .. } if !file_system.is_regular(&real) => {
                return Err(refusal("it is not a regular file", "name a file of assembly"));
            }
            Found::File { real, .. } if !is_assembly(&real) => return Err(wrong_extension()),
            Found::File { path, name, .. } => {
                let source =
                    file_system.open(&path, &name, self.bytes_left).map_err(|error| match error
                        .cause
                    {
                        Some(cause) => refusal(&cause.to_string(), "check its permissions"),
                        None => too_much(include),
                    })?;
                self.spend(include, source.text().len(), 0)?;
                source
            }
        };
        self.origins.files.push(source);
        self.seen.insert(key, self.origins.files.len());
        Ok((self.origins.files.len(), true))
    }

    fn source(&self, file: usize) -> Option<&Source> {
        file.checked_sub(1).map_or(self.home, |index| self.origins.files.get(index))
    }

    /// Looks beside the includer, one folder up, in each `include` folder, and then in the library.
    fn find(&mut self, includer: usize, name: &str) -> Option<Found> {
        let (source, file_system) = (self.source(includer), &self.options.file_system);
        let itself = source.and_then(|source| file_system.real_path(source.path()?));
        let near = [PathBuf::from(name), Path::new("..").join(name)];
        let near = near.into_iter().filter_map(|relative| source?.beside(&relative));
        let folders = self.options.include.iter().filter(|_| !self.is_library(includer));
        let places: Vec<(PathBuf, PathBuf)> =
            near.chain(folders.map(|folder| (folder.join(name), folder.join(name)))).collect();
        for (path, name) in places {
            match file_system.real_path(&path) {
                Some(real) if Some(&real) != itself.as_ref() => {
                    return Some(Found::File { path, name, real });
                }
                Some(_) => {}
                None => self.origins.missed.push(path),
            }
        }
        library::FILES
            .iter()
            .find(|file| file.0 == name)
            .map(|&(name, text)| Found::Library(name, text))
    }
}

fn most_words(options: &Options) -> u64 {
    LEAST_WORDS.max(options.max_source / BYTES_PER_WORD)
}

/// Whether a file has one of the extensions of assembly.
pub fn is_assembly(path: &Path) -> bool {
    path.extension()
        .is_some_and(|found| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

fn too_much(user: &Word) -> Mistake {
    let message = "with its includes and its macros, the program is past the source limit";
    user.mistake(message.to_owned(), "raise it with `max_source` or `--max-source`")
}

impl Word {
    pub fn mistake(&self, message: String, help: &str) -> Mistake {
        Mistake::new(self.span.clone(), self.origin, message, help)
    }
}
