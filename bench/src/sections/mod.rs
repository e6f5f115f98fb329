//! The tables of the benchmark.

mod authoring;
mod bridge;
mod building;
mod clean;
mod command;
mod embedding;
mod heap;
mod ports;

use anyhow::Result;

use crate::lab::Lab;
use crate::{kinds, published, report, speed};

/// Measures, and gives Markdown.
type Section = fn(&Lab) -> Result<String>;

pub const SECTIONS: &[(&str, Section)] = &[
    ("setting", report::setting),
    ("heavy", published::beside_c),
    ("kinds", kinds::beside_c),
    ("workloads", speed::all),
    ("compiled", building::compiler_output),
    ("provable", building::less_provable),
    ("compiling", building::awkward_shapes),
    ("translating", building::translating),
    ("builds", building::other_builds),
    ("clean", clean::debug_build),
    ("growth", heap::growth),
    ("far_array", heap::far_array),
    ("slices", embedding::slices),
    ("calls", bridge::calls),
    ("fuel", embedding::fuel),
    ("starting", command::starting),
    ("busy", command::busy),
    ("changing", command::changing),
    ("debugging", command::debugging),
    ("ports", ports::speed),
    ("port_lines", ports::length),
    ("tools", authoring::tools),
    ("playground", authoring::playground),
];
