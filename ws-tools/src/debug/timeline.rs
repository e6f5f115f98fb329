//! A run that can return to any earlier step, by replaying from a snapshot.
//!
//! A run depends on its input and its host's answers alone, so those are kept, and output is shown
//! only the first time.
//!
//! There are at most 64 snapshots, which take at most 256 MiB together. A run whose data is larger
//! than that replays from its start.

use ws_engine::{Error, Halt, Stepper, Stops};

use crate::Terminal;
use crate::host::{Progress, Served, StandIn};

/// Replaying this many steps is too quick to notice.
const LEAST_SPACING: u64 = 4_000_000;
/// A large state is copied less often, so that copying stays a small part of running.
const BYTES_PER_STEP: u64 = 4;
const MOST_SNAPSHOTS: usize = 64;
const MOST_SNAPSHOT_BYTES: u64 = 256 << 20;

#[derive(Clone)]
struct Moment {
    run: Stepper,
    progress: Progress,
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
    stand_in: StandIn,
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
    /// The run stands at its start, or at that of the host's first call.
    pub fn new(run: Stepper, stand_in: StandIn) -> Self {
        let now = Moment { run, progress: Progress::default(), chunks_fed: 0, bytes_printed: 0 };
        let snapshots = vec![now.clone()];
        Self { now, failure: None, snapshots, chunks: Vec::new(), stand_in, bytes_shown: 0 }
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
        let mut stand_in = std::mem::take(&mut self.stand_in);
        stand_in.forget();
        *self = Self { chunks, ..Self::new(self.snapshots[0].run.clone(), stand_in) };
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
                Halt::NeedsHost => {
                    let Moment { run, progress, .. } = &mut self.now;
                    match self.stand_in.serve(run, progress, terminal)? {
                        Served::Answered => {}
                        Served::Returned(results) => return self.next_call(&results, terminal),
                        Served::Failed(error) => self.failure = Some(error),
                        Served::Interrupted => return Ok(Some(Obstacle::Interrupted)),
                    }
                }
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

    /// Shows the results of the host's call that has just ended, and starts its next.
    fn next_call<T: Terminal>(
        &mut self,
        results: &str,
        terminal: &mut T,
    ) -> Result<Option<Obstacle>, T::Error> {
        let Moment { run, progress, bytes_printed, .. } = &mut self.now;
        terminal.write(unseen(results.as_bytes(), bytes_printed, &mut self.bytes_shown))?;
        match self.stand_in.start(run, progress) {
            Ok(None) => return Ok(Some(Obstacle::Ended)),
            Ok(Some(_)) => {}
            // This step was taken, so the failure belongs to the next.
            Err(error) => self.failure = Some(error),
        }
        Ok(None)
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
        let Moment { run, progress, bytes_printed, .. } = &mut self.now;
        run.take_output(|bytes| {
            progress.note_output(bytes);
            written = terminal.write(unseen(bytes, bytes_printed, &mut self.bytes_shown));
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

/// Counts output that a run has printed, and gives the part that no earlier pass has shown.
fn unseen<'a>(bytes: &'a [u8], printed: &mut u64, shown: &mut u64) -> &'a [u8] {
    let seen = (*shown - *printed).min(bytes.len() as u64);
    *printed += bytes.len() as u64;
    *shown = (*shown).max(*printed);
    &bytes[seen as usize..]
}
