//! The debugger: carries out commands, moves a run forwards and back, and says where it stands.

mod command;
mod expression;
mod motion;
mod names;
mod points;
mod session;
mod show;
mod snapshot;
mod timeline;

pub use command::names as commands;
pub use session::{Reply, Session};
pub use snapshot::{Cell, Snapshot};
