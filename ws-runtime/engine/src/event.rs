//! What a run tells its host.

/// Why the engine or the interpreter has come back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event {
    /// The slice of fuel is used up, or the output is full.
    Yielded,
    NeedsInput,
    /// The program calls its host.
    NeedsHost,
    Finished,
}
