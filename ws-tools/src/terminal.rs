//! The client's side of a run.

/// Where a program's input comes from and its output goes, and how a person stops it.
pub trait Terminal {
    /// Why the terminal can no longer be used.
    type Error;

    /// Whether the run has been asked to stop, since the last time.
    fn take_interrupt(&mut self) -> bool;

    /// More for the program: no bytes at the end of its input, and nothing to stop it instead.
    fn read_input(&mut self) -> Result<Option<Vec<u8>>, Self::Error>;

    /// Shows the program's output.
    fn write(&mut self, bytes: &[u8]) -> Result<(), Self::Error>;

    /// Whether a new run can be given other input.
    fn asks_for_input(&self) -> bool {
        false
    }

    /// Asks for the host's answer to a call, after saying what was wrong with the last try.
    fn ask(&mut self, _prompt: &str, _mistake: Option<&str>) -> Result<Response, Self::Error> {
        Ok(Response::Nobody)
    }

    /// Shows a call to the host that needs no answer.
    fn tell(&mut self, _call: &str) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// What comes of asking.
pub enum Response {
    /// What was typed.
    Line(String),
    /// The run is to stop instead.
    Interrupted,
    /// There is nobody to ask.
    Nobody,
}
