//! The debugger: carries out commands, moves a run forwards and back, and says where it stands.

mod command;
mod expression;
mod lines;
mod motion;
mod names;
mod overview;
mod points;
mod session;
mod show;
mod timeline;
mod travel;

pub use command::names as commands;
pub use overview::{Cell, Overview};
pub use session::{Reply, Session};
pub use travel::{Move, Travel};
