//! A laid-out program to the text of Rust.
//!
//! Generated code names nothing but `ws_runtime::__private::v2` and its own items, and stands in
//! a module of its own, so nothing that a user has defined can change it. It gives rustc nothing
//! to warn of, and so needs no `allow` but for clippy.

mod cells;
mod control;
mod file;
mod function;
mod image;
mod listing;
mod names;
mod places;
mod sites;
mod statement;
mod text;
mod variables;

pub use file::{Main, Rust};
pub use listing::{Interpreted, interpreted};

use crate::check::Program;
use crate::layout::Layout;
use crate::options::Options;
use crate::source::Source;
use cells::FixedCells;
use names::PartName;
use sites::Sites;
use text::Text;

struct Emitter<'a> {
    layout: &'a Layout,
    program: &'a Program,
    fixed_cells: FixedCells,
    /// For each part.
    names: Vec<PartName>,
    sites: Sites<'a>,
    /// The large constants that are used, in the order of their slots in the arena.
    literals: names::Numbering<usize>,
}

/// `runtime` is the path of `ws-runtime` where the code will stand, if not `::ws_runtime`.
pub fn rust(
    layout: &Layout,
    program: &Program,
    source: &Source,
    options: &Options,
    runtime: Option<&str>,
) -> Rust {
    let mut emitter = Emitter {
        layout,
        program,
        fixed_cells: FixedCells::choose(layout),
        names: names::of_parts(layout, program),
        sites: Sites::new(program, source, &layout.context),
        literals: names::Numbering::default(),
    };
    let mut text = Text::default();
    image::import(&mut text, runtime);
    emitter.functions(&mut text);
    emitter.image(&mut text, source, options);
    let start = match options {
        Options { trace: true, .. } => "v2::traced_main",
        // Such code is never stored, so it may go outside the versioned interface.
        Options { is_sealed: true, .. } => "resuming_main",
        _ => "v2::main",
    };
    Rust { module: text.finish(2), start }
}
