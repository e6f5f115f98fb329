//! `ws2rs profile`: a run on the standard streams, and its report in each form.

use std::process::ExitCode;

use inferno::flamegraph;
use serde_json::{Value, json};
use ws_syntax::{Diagnostic, Source};
use ws_tools::profile::{Ending, Profile};

use crate::cli::{Format, Profiling};
use crate::output::Output;
use crate::report::Result;
use crate::streams::Streams;
use crate::{files, hosting};

pub fn profile(request: Profiling) -> Result<ExitCode> {
    let (program, host) =
        hosting::load(&request.file, request.translation.into(), &request.hosting)?;
    let open = |path| {
        Output::new(Some(path), &request.file)?
            .sparing(&request.hosting.bridge)?
            .sparing(program.sources().filter_map(Source::path))
    };
    let report_file = request.output.as_deref().map(open).transpose()?;
    let picture_file = request.flamegraph.as_deref().map(open).transpose()?;

    let mut streams = Streams::new(program, !files::is_standard_stream(&request.file));
    let profile =
        ws_tools::profile::profile_with(program, request.limits.into(), host, &mut streams)?;

    let mut notes = String::new();
    if let (Ending::Failed(error), Format::Human) = (&profile.ending, request.format) {
        notes += &format!("error: {error}\n\n");
    }
    let report = match request.format {
        Format::Human => profile.to_string(),
        Format::Json => format!("{}\n", json(&profile)),
    };
    match report_file {
        Some(file) => file.write(&report)?,
        None => notes += &report,
    }
    streams.note(&notes);
    if let Some(file) = picture_file {
        file.write(picture(&profile, program.source.name())?)?;
    }
    Ok(streams.finish(&profile.ending))
}

fn json(profile: &Profile) -> Value {
    let (ending, error) = match &profile.ending {
        Ending::Finished => ("finished", None),
        Ending::Failed(error) => ("failed", Some(error.to_string())),
        Ending::Interrupted => ("interrupted", None),
    };
    let subroutines = profile.subroutines.iter().map(|one| {
        json!({ "name": one.name, "calls": one.calls, "own": one.share.own, "total": one.share.total })
    });
    let lines = profile.lines.iter().map(|line| {
        json!({ "file": line.file, "line": line.number, "own": line.share.own, "total": line.share.total })
    });
    json!({
        "ending": ending,
        "error": error,
        "instructions": profile.instructions,
        "deepest_stack": profile.deepest_stack,
        "deepest_calls": profile.deepest_calls,
        "cells": profile.cells,
        "more_cells": profile.has_more_cells,
        "subroutines": subroutines.collect::<Value>(),
        "lines": lines.collect::<Value>(),
    })
}

fn picture(profile: &Profile, title: &str) -> Result<String> {
    // A label may spell anything, and in this format `;` parts the frames.
    let frame = |name: &String| name.replace(';', "\u{ff1b}").replace(' ', "\u{a0}");
    let folded = |(chain, count): &&(Vec<String>, u64)| {
        format!("{} {count}", chain.iter().map(frame).collect::<Vec<String>>().join(";"))
    };
    // Inferno joins only neighbours, and would sort `draw2` between `draw` and `draw;line`. For a
    // flame chart it keeps the order that it is given, from the last line to the first.
    let mut stacks: Vec<_> = profile.stacks.iter().collect();
    stacks.sort_unstable();
    let lines: Vec<String> = stacks.iter().rev().map(folded).collect();
    if lines.is_empty() {
        return Ok("<svg xmlns=\"http://www.w3.org/2000/svg\"><text y=\"20\">No instruction ran.</text></svg>\n".to_owned());
    }
    let mut options = flamegraph::Options::default();
    (options.title, options.count_name) = (title.to_owned(), "instructions".to_owned());
    (options.deterministic, options.flame_chart) = (true, true);
    let mut svg = Vec::new();
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg).map_err(
        |cause| Diagnostic::error("io", format!("cannot draw the flame graph: {cause}")),
    )?;
    Ok(String::from_utf8_lossy(&svg).into_owned())
}
