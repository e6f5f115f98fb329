//! Stands in for a program's host: makes its calls in turn, and answers those of the program.

use std::collections::BTreeMap;

use ws_engine::{BigInt, Error, ErrorKind, Stepper};

use crate::terminal::{Response, Terminal};

/// What to call, and what the items of each call mean. Calls count from 0.
pub trait Host {
    /// Starts a call and gives the index of its label, unless there are not so many.
    fn start(&self, call: usize, run: &mut Stepper) -> Result<Option<usize>, Error>;

    /// The results of a call that is about to end, as a line, unless it has none.
    fn results(&self, call: usize, run: &mut Stepper) -> Result<Option<String>, Error>;

    /// Reads the arguments of the import that the next instruction calls.
    fn question(&self, import: usize, run: &mut Stepper) -> Result<Question, Error>;

    /// The items that were given beforehand for an import's call of this number.
    fn given(&self, import: usize, turn: usize) -> Option<Vec<BigInt>>;

    /// The items that a typed answer stands for, or what is wrong with it.
    fn read_answer(&self, import: usize, text: &str) -> Result<Vec<BigInt>, String>;
}

/// A call from the program to its host.
pub struct Question {
    /// The function's name.
    pub name: String,
    /// That with its arguments, as in Rust.
    pub call: String,
    /// The type of its answer, if it needs one.
    pub wanted: Option<String>,
    /// How many cells its texts and slices have.
    pub cells: u64,
}

/// A host, with what the terminal has said and been told, which a replay does not repeat.
#[derive(Default)]
pub struct StandIn {
    host: Option<Box<dyn Host>>,
    /// By the import and its turn.
    typed: BTreeMap<(usize, usize), Vec<BigInt>>,
    calls_seen: u64,
}

/// How far one run has come with its host.
#[derive(Clone, Default)]
pub struct Progress {
    call: usize,
    /// How often each import has been answered, and all of them.
    turns: BTreeMap<usize, usize>,
    calls_answered: u64,
    is_mid_line: bool,
}

/// What has come of a run's wait for its host.
pub enum Served {
    /// The next step has its answer.
    Answered,
    /// A call has ended, and this is to be printed.
    Returned(String),
    Failed(Error),
    Interrupted,
}

impl Progress {
    /// Follows the program's output, so that a result can start a line.
    pub fn note_output(&mut self, bytes: &[u8]) {
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
    }
}

impl StandIn {
    pub fn new(host: Option<Box<dyn Host>>) -> Self {
        Self { host, ..Self::default() }
    }

    /// For a new run, which asks and tells everything again.
    pub fn forget(&mut self) {
        self.typed.clear();
        self.calls_seen = 0;
    }

    /// Starts the call that is due and gives the index of its label, if one is left.
    pub fn start(&self, run: &mut Stepper, progress: &Progress) -> Result<Option<usize>, Error> {
        self.host.as_ref().map_or(Ok(None), |host| host.start(progress.call, run))
    }

    /// Answers the call that a run waits at, or takes the results that it is about to return.
    pub fn serve<T: Terminal>(
        &mut self,
        run: &mut Stepper,
        progress: &mut Progress,
        terminal: &mut T,
    ) -> Result<Served, T::Error> {
        let Some(host) = self.host.as_deref() else {
            return Ok(Served::Failed(run.error(ErrorKind::Host)));
        };
        let Some(import) = run.awaited_import() else {
            return Ok(end_call(host, run, progress).map_or_else(Served::Failed, Served::Returned));
        };
        let question = match host.question(import, run) {
            Ok(question) => question,
            Err(error) => return Ok(Served::Failed(error)),
        };
        let turn = progress.turns.entry(import).or_default();
        let known = host.given(import, *turn).or_else(|| self.typed.get(&(import, *turn)).cloned());
        let items = match (&question.wanted, known) {
            (None, _) if progress.calls_answered < self.calls_seen => Vec::new(),
            (None, _) => terminal.tell(&question.call).map(|()| Vec::new())?,
            (Some(_), Some(items)) => items,
            (Some(wanted), None) => {
                let (prompt, mut mistake) = (format!("{} -> {wanted}? ", question.call), None);
                let items = loop {
                    match terminal.ask(&prompt, mistake.as_deref())? {
                        Response::Line(line) => match host.read_answer(import, &line) {
                            Ok(items) => break items,
                            Err(problem) => mistake = Some(problem),
                        },
                        Response::Interrupted => return Ok(Served::Interrupted),
                        Response::Nobody => return Ok(Served::Failed(unanswered(&question, run))),
                    }
                };
                self.typed.insert((import, *turn), items.clone());
                items
            }
        };
        *turn += 1;
        progress.calls_answered += 1;
        self.calls_seen = self.calls_seen.max(progress.calls_answered);
        run.answer(items, question.cells);
        Ok(Served::Answered)
    }
}

fn end_call(host: &dyn Host, run: &mut Stepper, progress: &mut Progress) -> Result<String, Error> {
    let results = host.results(progress.call, run)?;
    run.end_call();
    progress.call += 1;
    let Some(line) = results else { return Ok(String::new()) };
    let start = if std::mem::take(&mut progress.is_mid_line) { "\n" } else { "" };
    Ok(format!("{start}{line}\n"))
}

fn unanswered(Question { name, call, .. }: &Question, run: &Stepper) -> Error {
    let remedy = format!("give one for each call with `--answer {name}=VALUE,...`");
    let message = format!("`{call}` has no answer, and there is no terminal to ask at; {remedy}");
    run.error_saying(ErrorKind::Host, message)
}
