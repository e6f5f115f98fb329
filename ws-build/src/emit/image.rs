//! What stands around the functions: the import before them, and the tables after them.

use super::text::{Text, listed, long_string};
use super::{Emitter, listing};
use crate::layout::POINTS_PER_PART;
use crate::options::Options;
use crate::source::Source;

/// Brings the runtime's interface in.
pub fn import(text: &mut Text, runtime: Option<&str>) {
    let Some(path) = runtime else { return text.line("use ::ws_runtime::__private::v2::*;") };
    let path = match path.split_once("::").map_or(path, |(first, _)| first).trim() {
        "self" => path.replacen("self", "super::super", 1),
        "super" => format!("super::super::{path}"),
        _ => path.to_owned(),
    };
    // The path may start with a name of the user's, so this module alone sees those.
    text.line(format!(
        "mod anchor {{ use super::super::*; pub(super) use {path}::__private::v2 as __v2; }}"
    ));
    text.line("use self::anchor::__v2::*;");
}

impl Emitter<'_> {
    pub(super) fn image(&mut self, text: &mut Text, source: &Source, options: &Options) {
        let (layout, context) = (self.layout, &self.layout.context);
        for (index, table) in layout.tables.iter().enumerate() {
            text.pause();
            text.line(format!("static TABLE_{index}: [u32; {}] = [", table.points.len()));
            table.points.chunks(12).for_each(|row| text.line(listed(row) + ","));
            text.line("];");
        }
        let starts =
            layout.roots[1..].iter().map(|&root| layout.first_parts[root] as u32 * POINTS_PER_PART);
        let exports = self
            .program
            .exports()
            .iter()
            .zip(starts)
            .map(|((name, _), start)| format!("({name:?}, {start})"));
        let literals = self
            .literals
            .items
            .iter()
            .map(|&index| format!("\"{:#x}\"", context.constants.large(index)));
        let eof = context.eof.map_or_else(|| "None".to_owned(), |value| format!("Some({value})"));
        text.pause();
        text.line("pub(super) static IMAGE: Image = Image {");
        text.line(format!("file: {:?},", source.portable_name()));
        text.line(format!("bytes: {},", context.is_bytes));
        text.line(format!("eof: {eof},"));
        text.line(format!(
            "fixed_cells: ({}, {}),",
            self.fixed_cells.origin, self.fixed_cells.count
        ));
        text.line(format!("exports: &[{}],", listed(exports)));
        text.line("parts: &[");
        for (part, name) in
            layout.parts.iter().zip(&self.names).take_while(|(part, _)| part.is_resumable)
        {
            text.line(format!(
                "&({} as fn{}),",
                name.path(),
                super::function::signature(part, |_| String::new())
            ));
        }
        text.line("],");
        text.line(format!("literals: &[{}],", listed(literals)));
        text.line(format!("sites: {},", long_string(&self.sites.table)));
        text.line(format!("points: {},", long_string(&self.sites.points())));
        if let Some((low, high)) = context.cell_bounds.filter(|_| layout.has_fallback) {
            text.line("fallback: Some(Fallback {");
            text.line(format!("bounds: ({low}, {high}),"));
            text.line(format!(
                "listing: {},",
                long_string(&listing::listing(&mut self.sites.places, options))
            ));
            text.line(format!("frames: {},", long_string(&self.sites.frames())));
            text.line("}),");
        } else {
            text.line("fallback: None,");
        }
        let origins = self.sites.places.origins();
        text.line(format!(
            "origins: &[{}],",
            listed(origins.iter().map(|origin| format!("{origin:?}")))
        ));
        text.line("};");
    }
}
