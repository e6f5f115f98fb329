//! The debugger's commands and answers, and the program's input and output.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use ws_engine::Patient;
use ws_syntax::Diagnostic;
use ws_syntax::text::printable;
use ws_tools::{Response, Terminal, debug};

use crate::interrupt::Interrupt;
use crate::output::Output;
use crate::report::{Failure, Result};

const PROMPT: &str = "(ws2rs) ";
const INPUT_PROMPT: &str = "(input) ";
const CHUNK_BYTES: usize = 4096;
const LONGEST_COMMAND: u64 = 1 << 16;

pub struct Console {
    /// None if the commands are piped in.
    editor: Option<Editor<Words, DefaultHistory>>,
    input: Option<(File, PathBuf)>,
    has_explained_input: bool,
    is_mid_line: bool,
    interrupt: Interrupt,
    /// The lines of a paste that have not been asked for.
    pasted: VecDeque<String>,
}

impl Console {
    pub fn open(input: Option<&Path>, labels: Vec<String>) -> Result<Self> {
        let open = |path: &Path| match File::open(path) {
            Ok(file) => Ok((file, path.to_owned())),
            Err(cause) => Err(Diagnostic::io("read", path, &cause)),
        };
        let input = input.map(open).transpose()?;
        let editor = io::stdin().is_terminal().then(|| editor(labels)).transpose()?;
        Ok(Self {
            editor,
            input,
            has_explained_input: false,
            is_mid_line: false,
            interrupt: Interrupt::catch(),
            pasted: VecDeque::new(),
        })
    }

    pub fn greet(&mut self) -> Result {
        self.say(if self.editor.is_some() { "Type `help` for the commands." } else { "" })
    }

    /// Nothing at the end of the commands.
    pub fn read_command(&mut self) -> Result<Option<String>> {
        loop {
            match self.read_line(PROMPT)? {
                None => return self.read_piped_command(),
                Some(Ok(line)) => {
                    let _ = self.editor.as_mut().map(|editor| editor.add_history_entry(&line));
                    self.interrupt.take();
                    return Ok(Some(line));
                }
                Some(Err(ReadlineError::Interrupted)) => {}
                Some(Err(ReadlineError::Eof)) => return Ok(None),
                Some(Err(cause)) => return Err(unreadable(&io::Error::other(cause))),
            }
        }
    }

    /// One line from the terminal, if there is a terminal.
    fn read_line(&mut self, prompt: &str) -> Result<Option<rustyline::Result<String>>> {
        if let Some(line) = self.pasted.pop_front() {
            self.say(&format!("{prompt}{}", printable(&line)))?;
            return Ok(Some(Ok(line)));
        }
        let typed = self.editor.as_mut().map(|editor| editor.readline(prompt));
        Ok(typed.map(|text| {
            self.pasted = text?.lines().map(str::to_owned).collect();
            Ok(self.pasted.pop_front().unwrap_or_default())
        }))
    }

    /// Echoes it, so that the output reads like a session. Passes over gaps and comments.
    fn read_piped_command(&mut self) -> Result<Option<String>> {
        loop {
            let mut bytes = Vec::new();
            let read =
                Patient(io::stdin().lock()).take(LONGEST_COMMAND).read_until(b'\n', &mut bytes);
            match read.map_err(|cause| unreadable(&cause))? as u64 {
                0 => return Ok(None),
                LONGEST_COMMAND => return Err(unreadable(&io::Error::other("a line is too long"))),
                _ => {}
            }
            let line = String::from_utf8_lossy(&bytes).trim().replace('\t', " ");
            if !line.is_empty() && !line.starts_with('#') {
                self.say(&format!("{PROMPT}{}", printable(&line)))?;
                return Ok(Some(line));
            }
        }
    }

    /// Writes an answer, on lines of its own.
    pub fn say(&mut self, text: &str) -> Result {
        self.end_line()?;
        self.write(text.as_bytes())?;
        self.end_line()
    }

    /// Says why a command was not carried out.
    pub fn object(&mut self, mistake: &str) -> Result {
        self.end_line()?;
        // If standard error is gone, there is nobody to tell.
        let _ = writeln!(Patient(io::stderr()), "error: {}", printable(mistake));
        Ok(())
    }

    fn end_line(&mut self) -> Result {
        if self.is_mid_line { self.write(b"\n") } else { Ok(()) }
    }
}

impl Terminal for Console {
    type Error = Failure;

    fn asks_for_input(&self) -> bool {
        self.input.is_none()
    }

    fn take_interrupt(&mut self) -> bool {
        let is_interrupted = self.interrupt.take();
        if is_interrupted {
            self.pasted.clear();
            // The terminal has echoed `^C`.
            self.is_mid_line |= self.editor.is_some();
        }
        is_interrupted
    }

    fn read_input(&mut self) -> Result<Option<Vec<u8>>> {
        if let Some((file, path)) = &mut self.input {
            let mut chunk = vec![0; CHUNK_BYTES];
            let length =
                file.read(&mut chunk).map_err(|cause| Diagnostic::io("read", path, &cause))?;
            return Ok(Some(chunk[..length].to_vec()));
        }
        self.end_line()?;
        match self.read_line(INPUT_PROMPT)? {
            Some(Ok(line)) => return Ok(Some((line + "\n").into_bytes())),
            Some(Err(ReadlineError::Interrupted)) => return Ok(None),
            Some(Err(ReadlineError::Eof)) => {}
            Some(Err(cause)) => return Err(unreadable(&io::Error::other(cause))),
            None if std::mem::replace(&mut self.has_explained_input, true) => {}
            None => {
                self.say("The program reads, and has no input; `--input FILE` gives it some.")?
            }
        }
        Ok(Some(Vec::new()))
    }

    fn write(&mut self, bytes: &[u8]) -> Result {
        let Some(&last) = bytes.last() else { return Ok(()) };
        self.is_mid_line = last != b'\n';
        Output::STANDARD.write(bytes)
    }

    fn ask(&mut self, prompt: &str, mistake: Option<&str>) -> Result<Response> {
        mistake.map_or(Ok(()), |mistake| self.object(mistake))?;
        self.end_line()?;
        match self.read_line(prompt)? {
            Some(Ok(line)) => Ok(Response::Line(line)),
            Some(Err(ReadlineError::Interrupted | ReadlineError::Eof)) => Ok(Response::Interrupted),
            Some(Err(cause)) => Err(unreadable(&io::Error::other(cause))),
            None => Ok(Response::Nobody),
        }
    }

    fn tell(&mut self, call: &str) -> Result {
        self.say(call)
    }
}

fn unreadable(cause: &io::Error) -> Failure {
    Diagnostic::io("read", Path::new("<stdin>"), cause).into()
}

fn editor(labels: Vec<String>) -> Result<Editor<Words, DefaultHistory>> {
    let config = Config::builder().completion_type(CompletionType::List).build();
    let mut editor =
        Editor::with_config(config).map_err(|cause| unreadable(&io::Error::other(cause)))?;
    editor.set_helper(Some(Words { labels }));
    Ok(editor)
}

/// Completes the first word as a command, and any other as a label or a constant.
struct Words {
    labels: Vec<String>,
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].rfind(' ').map_or(0, |gap| gap + 1);
        let words: Vec<&str> = match line[..start].trim() {
            "" | "help" => debug::commands().collect(),
            _ => self.labels.iter().map(String::as_str).collect(),
        };
        let begun = words.into_iter().filter(|word| word.starts_with(&line[start..cursor]));
        Ok((start, begun.map(str::to_owned).collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}

impl rustyline::validate::Validator for Words {}

impl rustyline::Helper for Words {}
