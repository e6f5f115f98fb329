//! The text of Rust: [`structured`] from a layout, or [`plain`] from the instructions. It only prints.
//!
//! Generated code names nothing but `ws_runtime::__private::v2` and its own items, and stands in
//! a module of its own, so nothing that a user has defined can change it. It gives rustc nothing
//! to warn of, and so needs no `allow` but for clippy.

mod cell_names;
mod constants;
mod fallback;
mod file;
mod module;
pub mod names;
mod plain;
mod sites;
mod structured;
mod text;

pub use file::{Main, Rust};
#[cfg(feature = "bridge")]
pub use names::Namespace;
pub use plain::plain;
pub use structured::structured;

use ws_syntax::Unit;

/// What is being translated.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub unit: &'a Unit<'a>,
    /// The path of `ws-runtime` where the code will stand, if not `::ws_runtime`.
    pub runtime: Option<&'a str>,
}
