//! Breakpoints and watched cells.

use std::collections::BTreeMap;

use ws_engine::{BigInt, Stepper};

use super::command::Mistake;
use super::expression::Condition;
use crate::source_map::SourceMap;

pub struct Point {
    pub target: Target,
    /// For a watched cell, it is asked after the write.
    pub condition: Option<Condition>,
    pub is_temporary: bool,
    pub is_enabled: bool,
}

pub enum Target {
    /// Their indices, in order.
    Instructions(Vec<usize>),
    Cell {
        address: BigInt,
        name: String,
    },
}

/// A write of a watched cell that is about to happen.
pub struct Write {
    pub address: BigInt,
    pub name: String,
    pub old: BigInt,
}

#[derive(Default)]
pub struct Points {
    by_number: BTreeMap<usize, Point>,
    last_number: usize,
}

impl Points {
    pub fn add(&mut self, point: Point) -> usize {
        self.last_number += 1;
        self.by_number.insert(self.last_number, point);
        self.last_number
    }

    pub fn get(&mut self, number: usize) -> Result<&mut Point, Mistake> {
        let missing = || format!("there is no stop {number}; `info breakpoints` lists them");
        self.by_number.get_mut(&number).ok_or_else(missing)
    }

    /// The numbers, if each is a stop's, or for none, those of all stops.
    pub fn chosen(&mut self, numbers: Vec<usize>) -> Result<Vec<usize>, Mistake> {
        numbers.iter().try_for_each(|&number| self.get(number).map(drop))?;
        Ok(if numbers.is_empty() { self.by_number.keys().copied().collect() } else { numbers })
    }

    pub fn remove(&mut self, is_unwanted: impl Fn(usize, &Point) -> bool) {
        self.by_number.retain(|&number, point| !is_unwanted(number, point));
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, &Point)> {
        self.by_number.iter().map(|(&number, point)| (number, point))
    }

    /// For each instruction, whether a run might have to stop there.
    pub fn marks(&self, code: &SourceMap) -> Vec<bool> {
        let is_watching = self.iter().any(|(_, point)| matches!(point.target, Target::Cell { .. }));
        let instructions = code.instructions().iter();
        let mut marks: Vec<bool> = instructions.map(|one| is_watching && one.writes()).collect();
        for (_, point) in self.iter() {
            if let Target::Instructions(indices) = &point.target {
                indices.iter().for_each(|&index| marks[index] = true);
            }
        }
        marks
    }

    pub fn breakpoint_at(&self, run: &Stepper) -> Option<usize> {
        self.first_that_holds(run, |target| {
            matches!(target, Target::Instructions(indices) if indices.binary_search(&run.index()).is_ok())
        })
    }

    pub fn coming_write(&self, run: &Stepper) -> Option<Write> {
        let address = run.written_address()?;
        let name = self.iter().find_map(|(_, point)| point.target.name_of(&address))?.to_owned();
        Some(Write { old: run.cell(&address), name, address })
    }

    /// Once the write has happened.
    pub fn watchpoint_of(&self, write: &Write, run: &Stepper) -> Option<usize> {
        self.first_that_holds(run, |target| target.name_of(&write.address).is_some())
    }

    fn first_that_holds(&self, run: &Stepper, is_met: impl Fn(&Target) -> bool) -> Option<usize> {
        let holds = |point: &Point| point.condition.iter().all(|condition| condition.holds(run));
        let (number, _) = self
            .iter()
            .find(|(_, point)| point.is_enabled && is_met(&point.target) && holds(point))?;
        Some(number)
    }
}

impl Target {
    /// What it calls a cell, if it watches that.
    fn name_of(&self, cell: &BigInt) -> Option<&str> {
        match self {
            Self::Cell { address, name } if address == cell => Some(name),
            _ => None,
        }
    }
}
