//! A move that is made a little at a time, for a client that cannot interrupt one.

use std::convert::Infallible;
use std::ops::RangeInclusive;

use super::Session;
use super::motion::Arrival;
use super::timeline::Obstacle;
use crate::Terminal;

/// Going back searches so many steps at a time.
const SEARCHED: u64 = 1_000_000;

/// Where to go, unless a breakpoint comes first.
#[derive(Clone, Copy)]
pub enum Move {
    /// One instruction on.
    Step,
    /// The same, but a call runs to its end.
    Over {
        /// The instructions that follow run too, up to the one with this index.
        last: usize,
    },
    /// To after this call.
    Out,
    /// To the end.
    Continue,
    /// One instruction back.
    Back,
    /// To the start.
    RunBack,
}

/// A move that is under way. Until it is over, the run may stand anywhere.
pub struct Travel(Leg);

enum Leg {
    Forward { last_step: u64, depth_below: usize, passed: Option<RangeInclusive<usize>> },
    Seek(u64),
    Search(Search),
}

/// Replays the steps from `start` to `end`, and then those before them. No stop lies after `end`.
struct Search {
    start: u64,
    end: u64,
    last_stop: Option<u64>,
}

impl Session {
    /// Begins a move from where the run stands.
    pub fn set_out(&self, wanted: Move) -> Travel {
        let run = self.timeline.run();
        let (step, depth) = (run.steps(), run.depth());
        let forward =
            |last_step, depth_below, passed| Leg::Forward { last_step, depth_below, passed };
        Travel(match wanted {
            Move::Step => forward(step + 1, 0, None),
            Move::Over { last } => forward(u64::MAX, depth + 1, Some(run.index() + 1..=last)),
            Move::Out => forward(u64::MAX, depth, None),
            Move::Continue => forward(u64::MAX, 0, None),
            Move::Back => Leg::Seek(step.saturating_sub(1)),
            Move::RunBack => Leg::Search(Search { start: step, end: step, last_stop: None }),
        })
    }

    /// Goes on until the terminal interrupts or has no input, or searches a little further back.
    /// Gives whether the move is over.
    pub fn travel<T: Terminal>(
        &mut self,
        travel: &mut Travel,
        terminal: &mut T,
    ) -> Result<bool, T::Error> {
        match &mut travel.0 {
            Leg::Forward { last_step, depth_below, passed } => {
                let mut motion = self.motion(terminal);
                loop {
                    let arrival = motion.forward(*last_step, *depth_below)?;
                    let index = motion.timeline.run().index();
                    let is_passed = passed.as_ref().is_some_and(|range| range.contains(&index));
                    if !(is_passed && matches!(arrival, Arrival::Goal)) {
                        return Ok(!matches!(arrival, Arrival::Obstacle(Obstacle::Interrupted)));
                    }
                }
            }
            Leg::Seek(step) => {
                self.seek(*step);
                Ok(true)
            }
            Leg::Search(search) => Ok(self.search(search)),
        }
    }

    /// Ends a move early. Going back, the run then stands at the earliest step that was searched.
    pub fn break_off(&mut self, travel: Travel) {
        if let Leg::Search(search) = travel.0 {
            self.seek(search.end);
        }
    }

    fn search(&mut self, search: &mut Search) -> bool {
        let step = self.timeline.run().steps();
        if step < search.end {
            let until = search.end.min(step + SEARCHED);
            let Ok(stop) = self.motion(&mut Replay).last_stop_before(until, 0);
            search.last_stop = stop.as_ref().map(|&(step, _)| step).or(search.last_stop);
            return matches!(stop, Some((_, Arrival::Obstacle(_))));
        }
        let has_none_left = search.start == 0 || self.points.iter().next().is_none();
        if let Some(goal) = search.last_stop.or(has_none_left.then_some(0)) {
            self.seek(goal);
            return true;
        }
        (search.start, search.end) = (self.timeline.snapshot_up_to(search.start - 1), search.start);
        self.seek(search.start);
        false
    }

    fn seek(&mut self, step: u64) {
        let Ok(_) = self.timeline.seek(step, &mut Replay);
    }
}

/// Steps that have been taken before need no input, and their output has been shown.
struct Replay;

impl Terminal for Replay {
    type Error = Infallible;

    fn take_interrupt(&mut self) -> bool {
        false
    }

    fn read_input(&mut self) -> Result<Option<Vec<u8>>, Infallible> {
        Ok(None)
    }

    fn write(&mut self, _: &[u8]) -> Result<(), Infallible> {
        Ok(())
    }
}
