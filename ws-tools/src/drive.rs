//! Takes a run to its end at the interpreter's full speed, with its input, output and host.

use std::sync::Arc;

use ws_engine::{Error, Halt, Limits, Observer, Stepper};
use ws_syntax::Unit;

use crate::Terminal;
use crate::host::{Host, Progress, Served, StandIn};

/// How a run ended.
pub enum Ending {
    /// By `exit`, at the end of the program, or with the host's last call.
    Finished,
    /// By an error.
    Failed(Error),
    /// By the terminal.
    Interrupted,
}

/// An observer that is told of the host's calls too.
pub trait Follower: Observer {
    /// The host has called the label with this index.
    fn entered(&mut self, _label: usize) {}

    /// The instruction before `end` has ended that call.
    fn left(&mut self, _end: usize) {}
}

impl Follower for () {}

/// Makes a host's calls, or if it has none, runs the program from its start.
pub fn run<T: Terminal>(
    unit: &Unit,
    limits: Limits,
    host: Option<Box<dyn Host>>,
    terminal: &mut T,
) -> Result<Ending, T::Error> {
    let mut run = Stepper::new(Arc::new(unit.listing()), limits);
    drive(&mut run, StandIn::new(host), &mut (), &mut { usize::MAX }, terminal)
}

/// `deepest` follows the greatest height of the stack.
pub fn drive<T: Terminal>(
    run: &mut Stepper,
    mut stand_in: StandIn,
    follower: &mut impl Follower,
    deepest: &mut usize,
    terminal: &mut T,
) -> Result<Ending, T::Error> {
    let (mut progress, mut is_call_due) = (Progress::default(), true);
    loop {
        if std::mem::take(&mut is_call_due) {
            match stand_in.start(run, &progress) {
                Ok(Some(label)) => follower.entered(label),
                Ok(None) if run.has_ended() => return Ok(Ending::Finished),
                Ok(None) => {}
                Err(error) => return Ok(Ending::Failed(error)),
            }
            *deepest = run.height().max(*deepest);
        }
        let halt = run.observe(follower, deepest);
        let mut written = Ok(());
        run.take_output(|bytes| {
            progress.note_output(bytes);
            written = terminal.write(bytes);
        });
        written?;
        match halt {
            Halt::Finished => return Ok(Ending::Finished),
            Halt::Failed(error) => return Ok(Ending::Failed(error)),
            _ if terminal.take_interrupt() => return Ok(Ending::Interrupted),
            Halt::Paused => {}
            Halt::NeedsInput => match terminal.read_input()?.map(|bytes| run.feed(&bytes)) {
                None => return Ok(Ending::Interrupted),
                Some(Err(error)) => return Ok(Ending::Failed(error)),
                Some(Ok(())) => {}
            },
            Halt::NeedsHost => match stand_in.serve(run, &mut progress, terminal)? {
                Served::Answered => {}
                Served::Returned(results) => {
                    follower.left(run.index() + 1);
                    terminal.write(results.as_bytes())?;
                    is_call_due = true;
                }
                Served::Failed(error) => return Ok(Ending::Failed(error)),
                Served::Interrupted => return Ok(Ending::Interrupted),
            },
        }
    }
}
