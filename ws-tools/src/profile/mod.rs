//! The profiler: runs a program in the interpreter, and counts every instruction.

mod cells;
mod counter;
mod text;
mod tree;

use std::sync::Arc;

use cells::Cells;
use counter::Counter;
use ws_engine::{Limits, Stepper};
use ws_syntax::Unit;

use crate::Terminal;
pub use crate::drive::Ending;
use crate::drive::drive;
use crate::host::{Host, StandIn};
use crate::source_map::SourceMap;

/// Where the instructions of one run went. A label is not an instruction here.
pub struct Profile {
    /// How the run ended.
    pub ending: Ending,
    /// How many instructions ran to their end.
    pub instructions: u64,
    /// The most items that the stack held.
    pub deepest_stack: usize,
    /// The most calls that were open.
    pub deepest_calls: usize,
    /// How many different cells were written.
    pub cells: u64,
    /// More were, but to tell them apart would have taken too much of the memory limit.
    pub has_more_cells: bool,
    /// Each that ran, by falling `own`.
    pub subroutines: Vec<Subroutine>,
    /// The same for lines. What a macro does belongs to the line that uses it.
    pub lines: Vec<Line>,
    /// Each chain of calls, outermost first, with the instructions of its last subroutine. A
    /// subroutine stands in a chain once, however it recurses.
    pub stacks: Vec<(Vec<String>, u64)>,
}

/// A count of instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Share {
    /// Those that stand there.
    pub own: u64,
    /// With those of its calls. None counts twice.
    pub total: u64,
}

/// All that runs between a call of a label and its `ret`, or else outside every call.
pub struct Subroutine {
    /// The label, or `(start)`.
    pub name: String,
    /// How often it was called.
    pub calls: u64,
    /// Its instructions.
    pub share: Share,
}

/// A line of the source. In a notation other than assembly, that is little more than a place.
pub struct Line {
    /// Its file.
    pub file: String,
    /// Its number, from 1.
    pub number: usize,
    /// Its first instructions, as assembly.
    pub words: String,
    /// Its instructions.
    pub share: Share,
}

/// Runs a program until it ends or is stopped.
pub fn profile<T: Terminal>(
    unit: &Unit,
    limits: Limits,
    terminal: &mut T,
) -> Result<Profile, T::Error> {
    profile_with(unit, limits, None, terminal)
}

/// The same with a host, whose calls are counted together.
pub fn profile_with<T: Terminal>(
    unit: &Unit,
    limits: Limits,
    host: Option<Box<dyn Host>>,
    terminal: &mut T,
) -> Result<Profile, T::Error> {
    let listing = Arc::new(unit.listing());
    let code = SourceMap::new(Arc::clone(&listing));
    let mut run = Stepper::new(listing, limits);
    let cells = Cells::new(run.memory_limit());
    let (mut counter, mut deepest_stack) = (Counter::new(&code, run.index(), cells), 0);
    let ending = drive(&mut run, StandIn::new(host), &mut counter, &mut deepest_stack, terminal)?;
    let end = run.index() + usize::from(run.has_ended());
    Ok(counter.finish(end, ending, deepest_stack))
}
