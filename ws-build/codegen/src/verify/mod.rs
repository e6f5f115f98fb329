//! The invariants of the IR and of the layout, each stated once. Every translation checks both, so
//! a mistake of the compiler's is an error and not a wrong result.

mod ir;
mod layout;

pub use ir::module;
pub use layout::layout;

/// What is wrong, if anything.
pub type Verdict = Result<(), String>;

fn ensure(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}
