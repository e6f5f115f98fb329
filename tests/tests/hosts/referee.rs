//! Does what a host does to a run, and holds the run against the model after each step.
//!
//! A host cannot tell where a run has paused. So the referee keeps a model for each place that
//! fits all that it has seen, and a run is wrong once none is left.

use ws_runtime::{BigInt, Error, ErrorKind, Limits, Run, Status};
use ws_tests::support::generator::IMPORTS;

use crate::model::{Cells, Code, Input, Model, Stop};

pub const PLENTY: u64 = 1 << 40;
const MEMORY: usize = 64 << 10;
const INTEGER_BITS: u64 = 2000;
/// A slice or the fuel may be passed by this many instructions.
const OVERRUN: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Running,
    /// The index of the import.
    Asking(usize),
    Finished,
    Failed(ErrorKind),
}

pub struct Referee<'a> {
    run: Run,
    code: &'a Code,
    /// Earlier places come first.
    models: Vec<Model>,
    input: Input,
    phase: Phase,
    is_cancelled: bool,
    /// Input was refused after the end, which fails the next call.
    has_refused_input: bool,
}

impl<'a> Referee<'a> {
    pub fn new(run: Run, code: &'a Code) -> Self {
        let limits =
            Limits::default().fuel(PLENTY).memory(MEMORY as u64).integer_bits(INTEGER_BITS);
        Self {
            run: run.limits(limits),
            code,
            models: vec![Model::default()],
            input: Input::default(),
            phase: Phase::Running,
            is_cancelled: false,
            has_refused_input: false,
        }
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.phase, Phase::Finished | Phase::Failed(_))
    }

    pub fn resume(&mut self, slice: u64) -> Result<Status, ErrorKind> {
        let fuel = self.run.fuel().unwrap();
        let outcome = self.run.resume(slice);
        let seen = outcome.as_ref().copied().map_err(Error::kind);
        match self.phase {
            Phase::Finished => assert_eq!(seen, Ok(Status::Finished)),
            Phase::Failed(kind) => assert_eq!(seen, Err(kind)),
            Phase::Running | Phase::Asking(_) => {
                // Only a read that waits with no fuel left looks at nothing.
                assert!(!self.is_cancelled || seen == Err(ErrorKind::Cancelled) || fuel == 0);
                assert!(seen != Err(ErrorKind::Cancelled) || self.is_cancelled);
                assert!(seen != Err(ErrorKind::OutOfFuel) || self.run.fuel() < Some(1000));
                // Compiled code may do some instructions for nothing.
                self.follow(&outcome, 2 * slice.min(fuel) + OVERRUN);
            }
        }
        self.check();
        seen
    }

    /// Moves each model to every place, at most `most_steps` on, that explains the outcome.
    fn follow(&mut self, outcome: &Result<Status, Error>, most_steps: u64) {
        let (cells, output) = (self.cells(), self.run.take_output());
        let stop = self.stop(outcome);
        let fits = |model: &Model| model.output == output && model.cells == cells;
        let (mut starts, mut places) = (std::mem::take(&mut self.models), Vec::new());
        while !starts.is_empty() {
            let mut model = starts.remove(0);
            for _ in 0..=most_steps {
                // A later place on the same way needs no walk of its own.
                if starts.first() == Some(&model) {
                    starts.remove(0);
                }
                if stop.is_none() && fits(&model) {
                    places.push(model.clone());
                    if outcome.is_err() {
                        places.extend(model.without_line(self.code, &self.input));
                    }
                }
                match model.step(self.code, &self.input) {
                    Ok(()) if output.starts_with(&model.output) => continue,
                    Err(own) if Some(&own) == stop.as_ref() && fits(&model) => places.push(model),
                    _ => {}
                }
                break;
            }
        }
        let output = String::from_utf8_lossy(&output);
        assert!(!places.is_empty(), "no place fits {outcome:?}, {output:?} and {cells:?}");
        self.models = places;
        self.change_models(|model| model.output.clear());
        match (outcome, stop) {
            (Err(error), _) => self.fail(error.kind()),
            (_, Some(Stop::NeedsHost(label, _))) => {
                self.phase = Phase::Asking(IMPORTS.iter().position(|it| it.0 == label).unwrap());
            }
            (_, Some(Stop::Finished)) => {
                let results = self.run.results().unwrap();
                self.models.retain(|model| model.results() == results);
                assert!(!self.models.is_empty(), "the results are {results:?}");
                self.phase = Phase::Finished;
            }
            _ => assert_eq!(self.phase, Phase::Running),
        }
    }

    /// What the model must stop at, unless the outcome can come anywhere.
    fn stop(&mut self, outcome: &Result<Status, Error>) -> Option<Stop> {
        Some(match outcome {
            Ok(Status::NeedsInput) => Stop::NeedsInput,
            Ok(Status::NeedsHost) => {
                let call = self.run.host_call().unwrap();
                Stop::NeedsHost(call.name()[1..].into(), call.arguments().unwrap())
            }
            Ok(Status::Finished) => Stop::Finished,
            Ok(_) => return None,
            Err(error) if matches!(error.kind(), ErrorKind::OutOfFuel | ErrorKind::Cancelled) => {
                return None;
            }
            Err(error) => {
                let position = error.position().unwrap_or_else(|| panic!("{error}"));
                Stop::Failed(error.kind(), (position.line, position.column))
            }
        })
    }

    fn fail(&mut self, kind: ErrorKind) {
        self.phase = Phase::Failed(kind);
        self.is_cancelled &= kind == ErrorKind::UnknownExport;
        self.change_models(Model::end);
    }

    /// Nothing but `resume` runs the program.
    pub fn check(&mut self) {
        let cells = self.cells();
        assert!(self.models.iter().all(|model| model.cells == cells), "the cells are {cells:?}");
        assert_eq!(self.run.take_output(), b"");
        assert_eq!(self.run.host_call().is_some(), matches!(self.phase, Phase::Asking(_)));
        if self.phase != Phase::Finished {
            assert_eq!(self.run.results().unwrap(), []);
        }
    }

    fn cells(&mut self) -> Cells {
        let cells: Cells = std::array::from_fn(|address| self.run.get(address));
        assert_eq!(self.run.heap().read::<BigInt>(0, cells.len()).unwrap(), cells);
        cells
    }

    fn change_models(&mut self, change: impl Fn(&mut Model)) {
        for mut model in std::mem::take(&mut self.models) {
            change(&mut model);
            if !self.models.contains(&model) {
                self.models.push(model);
            }
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.run.feed(bytes);
        if !self.input.is_closed && !self.has_refused_input {
            self.input.bytes.extend(bytes);
        }
    }

    pub fn flood(&mut self) {
        self.run.feed(&[b'7'; 2 * MEMORY]);
        match self.has_ended() {
            _ if self.input.is_closed => {}
            true => self.has_refused_input = true,
            false => self.fail(ErrorKind::OutOfMemory),
        }
    }

    pub fn close_input(&mut self) {
        self.run.close_input();
        self.input.is_closed = true;
    }

    /// Whether a feed would be taken.
    pub fn takes_input(&self) -> bool {
        !self.has_refused_input
    }

    pub fn begin(&mut self, export: Option<&str>, arguments: &[BigInt]) {
        self.run.begin(&format!("@{}", export.unwrap_or("S")), arguments.to_vec());
        match export {
            _ if std::mem::take(&mut self.has_refused_input) => self.fail(ErrorKind::OutOfMemory),
            None => self.fail(ErrorKind::UnknownExport),
            Some(export) => {
                let code = self.code;
                self.change_models(|model| model.begin(code, export, arguments));
                self.phase = Phase::Running;
            }
        }
    }

    pub fn add_to_cell(&mut self, address: usize, amount: i64) {
        let value = self.run.get(address) + amount;
        self.run.set(address, value).unwrap();
        self.change_models(|model| model.cells[address] += amount);
    }

    pub fn write(&mut self, first: usize, values: &[BigInt]) {
        self.run.heap().write(first, values).unwrap();
        self.change_models(|model| model.cells[first..][..values.len()].clone_from_slice(values));
    }

    /// It goes through the call that waits, if one does.
    pub fn write_text(&mut self, first: usize, text: &str) {
        match self.run.host_call() {
            Some(mut call) => call.heap().write_str(first, text).unwrap(),
            None => self.run.heap().write_str(first, text).unwrap(),
        }
        assert_eq!(self.run.heap().read_str(first).unwrap(), text);
        let codes = Vec::from_iter(text.chars().map(u32::from).chain([0]).map(BigInt::from));
        self.change_models(|model| model.cells[first..][..codes.len()].clone_from_slice(&codes));
    }

    /// The last value is refused, so none is written.
    pub fn write_in_vain(&mut self, first: usize, values: &[BigInt]) {
        let too_large = BigInt::from(1) << INTEGER_BITS;
        let refused = self.run.heap().write(first, values.iter().chain([&too_large]));
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::IntegerTooLarge);
    }

    /// Answers the call that waits, if any, with `surplus` values too many.
    pub fn answer(&mut self, value: impl FnMut() -> BigInt, surplus: usize) {
        let Phase::Asking(import) = self.phase else { return };
        let (_, arguments, count) = IMPORTS[import];
        let results: Vec<BigInt> = std::iter::repeat_with(value).take(count + surplus).collect();
        self.run.host_call().unwrap().answer(results.clone());
        self.change_models(|model| model.answer(arguments, &results));
        self.phase = Phase::Running;
        if surplus > 0 {
            self.fail(ErrorKind::WrongCount);
        }
    }

    pub fn refuse(&mut self) {
        if let Some(call) = self.run.host_call() {
            call.fail("it fails on purpose");
            self.fail(ErrorKind::Host);
        }
    }

    pub fn set_fuel(&mut self, units: u64) {
        self.run.set_fuel(units);
        assert_eq!(self.run.fuel(), Some(units));
    }

    pub fn cancel(&mut self) {
        self.run.cancel_handle().cancel();
        self.is_cancelled = true;
    }

    /// Goes on with a twin, which nothing that is done to the original may reach.
    pub fn switch_to_twin(&mut self) {
        let twin = self.run.clone();
        let mut original = std::mem::replace(&mut self.run, twin);
        original.set(0, -1).unwrap();
        _ = original.resume(20);
        original.cancel_handle().cancel();
        self.is_cancelled = false;
    }
}
