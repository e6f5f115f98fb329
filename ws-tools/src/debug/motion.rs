//! Moves a run, in either direction, to its goal or to a stop on the way.

use ws_engine::{BigInt, Stops};

use super::command::{Direction, Stride};
use super::points::{Points, Write};
use super::timeline::{Obstacle, Timeline};
use crate::Terminal;

pub enum Arrival {
    Goal,
    Breakpoint(usize),
    /// Just after the write, or, going back, just before it.
    Watchpoint {
        number: usize,
        write: Write,
        new: BigInt,
    },
    Start,
    Obstacle(Obstacle),
}

pub struct Motion<'a, T> {
    pub timeline: &'a mut Timeline,
    pub terminal: &'a mut T,
    pub points: &'a Points,
    pub marked: Vec<bool>,
}

impl<T: Terminal> Motion<'_, T> {
    pub fn go(
        &mut self,
        direction: Direction,
        stride: Stride,
        count: u64,
    ) -> Result<Arrival, T::Error> {
        let (distance, rounds) =
            if stride == Stride::Step { (count, 1) } else { (u64::MAX, count) };
        let mut arrival = Arrival::Goal;
        for _ in 0..rounds {
            let (step, depth) = (self.steps(), self.timeline.run().depth());
            let depth_below = match stride {
                Stride::OverCalls => depth + 1,
                Stride::OutOfCall => depth,
                Stride::Step | Stride::Continue => 0,
            };
            arrival = match direction {
                Direction::Forward => self.forward(step.saturating_add(distance), depth_below)?,
                Direction::Back => self.back(step.checked_sub(distance), depth_below)?,
            };
            match (&arrival, stride) {
                (Arrival::Goal, _) => {}
                (Arrival::Breakpoint(_) | Arrival::Watchpoint { .. }, Stride::Continue) => {}
                _ => break,
            }
        }
        Ok(arrival)
    }

    /// Steps over calls until the next instruction is a goal, or this call has returned.
    pub fn until(&mut self, is_goal: impl Fn(usize) -> bool) -> Result<Arrival, T::Error> {
        let depth = self.timeline.run().depth();
        loop {
            let arrival = self.go(Direction::Forward, Stride::OverCalls, 1)?;
            let run = self.timeline.run();
            if !matches!(arrival, Arrival::Goal) || run.depth() < depth || is_goal(run.index()) {
                return Ok(arrival);
            }
        }
    }

    fn steps(&self) -> u64 {
        self.timeline.run().steps()
    }

    pub fn forward(&mut self, last_step: u64, depth_below: usize) -> Result<Arrival, T::Error> {
        loop {
            if let Some(arrival) = self.advance(last_step, depth_below)? {
                return Ok(arrival);
            }
            if let Some(arrival) = self.reason_to_stand(depth_below) {
                return Ok(arrival);
            }
            if self.steps() >= last_step {
                return Ok(Arrival::Goal);
            }
        }
    }

    /// Searches one stretch between snapshots after another, for the last reason to stop.
    fn back(&mut self, goal: Option<u64>, depth_below: usize) -> Result<Arrival, T::Error> {
        let first_step = goal.unwrap_or(0);
        let mut end = self.steps();
        let (step, arrival) = loop {
            if end == first_step {
                break (first_step, if goal.is_some() { Arrival::Goal } else { Arrival::Start });
            }
            let start = self.timeline.snapshot_up_to(end - 1).max(first_step);
            if let Some(obstacle) = self.timeline.seek(start, self.terminal)? {
                return Ok(Arrival::Obstacle(obstacle));
            }
            match self.last_stop_before(end, depth_below)? {
                Some((_, arrival @ Arrival::Obstacle(_))) => return Ok(arrival),
                Some(stop) => break stop,
                None => end = start,
            }
        };
        Ok(self.timeline.seek(step, self.terminal)?.map_or(arrival, Arrival::Obstacle))
    }

    pub fn last_stop_before(
        &mut self,
        end: u64,
        depth_below: usize,
    ) -> Result<Option<(u64, Arrival)>, T::Error> {
        let mut last = None;
        while self.steps() < end {
            let step = self.steps();
            let standing = self.reason_to_stand(depth_below);
            let arrival = match self.advance(end, depth_below)? {
                Some(Arrival::Obstacle(Obstacle::Ended)) | None => standing,
                Some(obstacle @ Arrival::Obstacle(_)) => return Ok(Some((step, obstacle))),
                watchpoint => watchpoint,
            };
            last = arrival.map(|arrival| (step, arrival)).or(last);
        }
        Ok(last)
    }

    fn reason_to_stand(&self, depth_below: usize) -> Option<Arrival> {
        let run = self.timeline.run();
        let goal = (run.depth() < depth_below).then_some(Arrival::Goal);
        self.points.breakpoint_at(run).map(Arrival::Breakpoint).or(goal)
    }

    /// Runs to where there may be a reason to stop. A watched write is a step by itself.
    fn advance(&mut self, last_step: u64, depth_below: usize) -> Result<Option<Arrival>, T::Error> {
        let write = self.points.coming_write(self.timeline.run());
        let last_step = if write.is_some() { self.steps() + 1 } else { last_step };
        let stops = Stops { marked: &self.marked, depth_below, last_step };
        if let Some(obstacle) = self.timeline.advance(stops, self.terminal)? {
            return Ok(Some(Arrival::Obstacle(obstacle)));
        }
        let run = self.timeline.run();
        Ok(write.and_then(|write| {
            let number = self.points.watchpoint_of(&write, run)?;
            Some(Arrival::Watchpoint { number, new: run.cell(&write.address), write })
        }))
    }
}
