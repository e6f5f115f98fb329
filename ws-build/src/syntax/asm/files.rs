//! The files of a program, where each piece of text came from, and the limits on both.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::words::Word;
use crate::source::Source;
use crate::syntax::{Mistake, Origin, OriginId, Origins};
use crate::text::shortened;

const EXTENSIONS: [&str; 3] = ["wsa", "wsasm", "asm"];
const MOST_LEVELS: u8 = 64;
/// Macros may make one word for this many bytes of the limit, or else this many words. A word
/// takes far more memory than its text.
const BYTES_PER_WORD: u64 = 32;
const LEAST_WORDS: u64 = 1 << 20;

pub struct Files<'a> {
    /// File 0. The others are in `origins`.
    text: &'a str,
    home: Option<&'a Source>,
    pub origins: Origins,
    levels: Vec<u8>,
    /// The real path of each file that has been read.
    seen: HashSet<PathBuf>,
    bytes_left: u64,
    words_left: u64,
}

impl<'a> Files<'a> {
    pub fn new(text: &'a str, home: Option<&'a Source>, limit: u64) -> Self {
        let seen = home.and_then(|home| fs::canonicalize(home.path()?).ok()).into_iter().collect();
        let (bytes_left, words_left) =
            (limit.saturating_sub(text.len() as u64), LEAST_WORDS.max(limit / BYTES_PER_WORD));
        Self {
            text,
            home,
            origins: Origins::default(),
            levels: vec![0],
            seen,
            bytes_left,
            words_left,
        }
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
            let message =
                format!("macros and includes are nested too deep: more than {MOST_LEVELS} levels");
            return Err(user.mistake(message, "does a macro use itself?"));
        }
        self.levels.push(level);
        self.origins.all.push(Origin {
            file,
            is_include,
            user: user.span.clone(),
            outer: user.origin,
        });
        Ok(self.origins.all.len() as OriginId)
    }

    /// Counts text that `user` brings in toward the limit.
    pub fn spend(&mut self, user: &Word, bytes: usize, words: usize) -> Result<(), Mistake> {
        let left = self
            .bytes_left
            .checked_sub(bytes as u64)
            .zip(self.words_left.checked_sub(words as u64));
        (self.bytes_left, self.words_left) = left.ok_or_else(|| too_much(user))?;
        Ok(())
    }

    /// Reads the file that an `include` names, and gives its number, unless it has been read.
    pub fn open(&mut self, include: &Word, name: &str) -> Result<Option<usize>, Mistake> {
        let includer =
            include.file.checked_sub(1).map_or(self.home, |index| self.origins.files.get(index));
        let Some((includer, own_path)) = includer.and_then(|source| Some((source, source.path()?)))
        else {
            return Err(include.mistake(
                "a text that is in no file cannot `include`".into(),
                "put the program in a file",
            ));
        };
        let name = if Path::new(name).extension().is_some() {
            PathBuf::from(name)
        } else {
            PathBuf::from(format!("{name}.wsa"))
        };
        let shown = shortened(&name.to_string_lossy());
        let refusal = |problem: &str, help| {
            include.mistake(format!("cannot include `{shown}`: {problem}"), help)
        };
        let wrong_extension = || {
            refusal(
                "it has the wrong extension",
                "only `.wsa`, `.wsasm` and `.asm` files can be included",
            )
        };
        if !is_assembly(&name) {
            return Err(wrong_extension());
        }
        let (folder, itself) =
            (own_path.parent().unwrap_or(Path::new("")), fs::canonicalize(own_path).ok());
        let find = |relative: PathBuf| {
            let real = fs::canonicalize(folder.join(&relative))
                .ok()
                .filter(|real| Some(real) != itself.as_ref())?;
            Some((relative, real))
        };
        let Some((relative, real)) =
            find(name.clone()).or_else(|| find(Path::new("..").join(&name)))
        else {
            return Err(refusal(
                "there is no such file",
                "it is looked for beside this file, and then one folder up",
            ));
        };
        if !real.is_file() {
            return Err(refusal("it is not a regular file", "name a file of assembly"));
        }
        if self.seen.contains(&real) {
            return Ok(None);
        }
        if !is_assembly(&real) {
            return Err(wrong_extension());
        }
        let source =
            includer.open_beside(&relative, self.bytes_left).map_err(|error| {
                match error.cause {
                    Some(cause) => refusal(&cause.to_string(), "check its permissions"),
                    None => too_much(include),
                }
            })?;
        self.spend(include, source.text().len(), 0)?;
        self.seen.insert(real);
        self.origins.files.push(source);
        Ok(Some(self.origins.files.len()))
    }
}

fn is_assembly(path: &Path) -> bool {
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
