//! What is measured besides the speed of a release build.

mod building;
mod command;
mod embedding;
mod heap;

use anyhow::Result;

use crate::lab::Lab;

/// Measures, and gives Markdown.
type Section = fn(&Lab) -> Result<String>;

pub const SECTIONS: [(&str, Section); 11] = [
    ("compiled", building::compiler_output),
    ("compiling", building::awkward_shapes),
    ("translating", building::translating),
    ("builds", building::other_builds),
    ("growth", heap::growth),
    ("far_array", heap::far_array),
    ("slices", embedding::slices),
    ("fuel", embedding::fuel),
    ("starting", command::starting),
    ("changing", command::changing),
    ("debugging", command::debugging),
];
