//! A run that can return to any earlier step, by replaying from a snapshot.
//!
//! A run depends on its input alone, so the input is kept, and output is shown only the first time.

use ws_engine::{Error, Halt, Stepper, Stops};

use crate::Terminal;

/// Replaying this many steps is too quick to notice.
const LEAST_SPACING: u64 = 4_000_000;
/// A large state is copied less often, so that copying stays a small part of running.
const BYTES_PER_STEP: u64 = 4;
const MOST_SNAPSHOTS: usize = 64;
const MOST_SNAPSHOT_BYTES: u64 = 256 << 20;

#[derive(Clone)]
struct Moment {
    run: Stepper,
    chunks_fed: usize,
    bytes_printed: u64,
}

pub struct Timeline {
    now: Moment,
    /// Why the next instruction cannot be run.
    failure: Option<Error>,
    /// In order, from the start, which is never dropped.
    snapshots: Vec<Moment>,
    chunks: Vec<Vec<u8>>,
    bytes_shown: u64,
}

/// Why a run cannot be taken further.
#[derive(Clone, Copy)]
pub enum Obstacle {
    Ended,
    Failed,
    Interrupted,
}

impl Timeline {
    pub fn new(run: Stepper) -> Self {
        let now = Moment { run, chunks_fed: 0, bytes_printed: 0 };
        let snapshots = vec![now.clone()];
        Self { now, failure: None, snapshots, chunks: Vec::new(), bytes_shown: 0 }
    }

    pub fn run(&self) -> &Stepper {
        &self.now.run
    }

    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    /// Begins a new run, which prints everything again.
    pub fn restart(&mut self, keeps_input: bool) {
        let chunks = if keeps_input { std::mem::take(&mut self.chunks) } else { Vec::new() };
        *self = Self { chunks, ..Self::new(self.snapshots[0].run.clone()) };
    }

    /// Takes one step or more, and none past a stop.
    pub fn advance<T: Terminal>(
        &mut self,
        stops: Stops,
        terminal: &mut T,
    ) -> Result<Option<Obstacle>, T::Error> {
        while self.failure.is_none() {
            if terminal.take_interrupt() {
                return Ok(Some(Obstacle::Interrupted));
            }
            let halt = self.now.run.run(stops);
            self.show_new_output(terminal)?;
            match halt {
                Halt::Paused => {
                    self.remember();
                    return Ok(None);
                }
                Halt::Finished => return Ok(Some(Obstacle::Ended)),
                Halt::Failed(error) => self.failure = Some(error),
                Halt::NeedsInput => {
                    if self.now.chunks_fed == self.chunks.len() {
                        let Some(chunk) = terminal.read_input()? else {
                            return Ok(Some(Obstacle::Interrupted));
                        };
                        self.chunks.push(chunk);
                    }
                    self.failure = self.now.run.feed(&self.chunks[self.now.chunks_fed]).err();
                    self.now.chunks_fed += 1;
                }
            }
        }
        Ok(Some(Obstacle::Failed))
    }

    /// Goes to a step that has been reached before.
    pub fn seek<T: Terminal>(
        &mut self,
        step: u64,
        terminal: &mut T,
    ) -> Result<Option<Obstacle>, T::Error> {
        self.now = self.snapshots[self.latest_up_to(step)].clone();
        self.failure = None;
        let stops = Stops { marked: &[], depth_below: 0, last_step: step };
        while self.run().steps() < step {
            if let Some(obstacle) = self.advance(stops, terminal)? {
                return Ok(Some(obstacle));
            }
        }
        Ok(None)
    }

    /// The step of the last snapshot that is not after this one.
    pub fn snapshot_up_to(&self, step: u64) -> u64 {
        self.snapshots[self.latest_up_to(step)].run.steps()
    }

    fn latest_up_to(&self, step: u64) -> usize {
        self.snapshots.partition_point(|moment| moment.run.steps() <= step) - 1
    }

    fn show_new_output<T: Terminal>(&mut self, terminal: &mut T) -> Result<(), T::Error> {
        let mut written = Ok(());
        let Moment { run, bytes_printed, .. } = &mut self.now;
        run.take_output(|bytes| {
            let seen = (self.bytes_shown - *bytes_printed).min(bytes.len() as u64);
            *bytes_printed += bytes.len() as u64;
            self.bytes_shown = self.bytes_shown.max(*bytes_printed);
            written = terminal.write(&bytes[seen as usize..]);
        });
        written
    }

    fn remember(&mut self) {
        let (step, bytes) = (self.run().steps(), self.run().bytes());
        let latest = self.latest_up_to(step);
        let spacing = LEAST_SPACING.max(bytes / BYTES_PER_STEP);
        if step - self.snapshots[latest].run.steps() < spacing || bytes > MOST_SNAPSHOT_BYTES {
            return;
        }
        while self.snapshots.len() > 1 && !self.has_room_for(bytes) {
            self.snapshots.remove(self.least_missed());
        }
        self.snapshots.insert(self.latest_up_to(step) + 1, self.now.clone());
    }

    fn has_room_for(&self, bytes: u64) -> bool {
        let kept: u64 = self.snapshots.iter().map(|moment| moment.run.bytes()).sum();
        self.snapshots.len() < MOST_SNAPSHOTS && kept + bytes <= MOST_SNAPSHOT_BYTES
    }

    /// The snapshot that leaves the smallest gap for its distance from now. So going back takes
    /// time in proportion to how far it goes.
    fn least_missed(&self) -> usize {
        let now = self.run().steps();
        let step = |index: usize| self.snapshots.get(index).map(|moment| moment.run.steps());
        let loss = |index: usize| {
            let [before, own, after] =
                [index - 1, index, index + 1].map(|at| step(at).unwrap_or(now));
            after.abs_diff(before) as f64 / (now.abs_diff(own) + 1) as f64
        };
        (1..self.snapshots.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b))).unwrap_or(1)
    }
}
