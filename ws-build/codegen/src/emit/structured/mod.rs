//! Rust from a layout: a function for each part.

mod control;
mod expression;
mod function;
mod statement;
mod texts;

use super::module::{Module, Signature};
use super::sites::Sites;
use super::text::{Text, long_string};
use super::{Rust, Subject, fallback, names};
use crate::id::Id;
use crate::layout::{Layout, Part, PartId, Role};
use ws_code::sizes::POINTS_PER_PART;
use ws_syntax::text::listed;

pub fn structured(layout: &Layout, subject: Subject) -> Rust {
    let sites = Sites::new(subject.unit, &layout.context.inlined_calls);
    let mut module = Module::new(subject, sites);
    for (id, part) in layout.parts.enumerated() {
        let unnamed =
            || if part.function == layout.roots[0] { "start" } else { "subroutine" }.to_owned();
        let wanted = names::of_label(subject.unit, part.label).unwrap_or_else(unnamed);
        let wanted =
            if layout.first_parts[part.function] == id { wanted } else { wanted + "_part" };
        let (name, types) = (module.constants.names.claim(&wanted), types(part));
        module.signatures.push(Signature {
            name,
            types,
            lane: part.lane,
            is_resumable: part.is_resumable,
        });
    }
    let mut text = module
        .functions(|module, text, index| function::write(layout, PartId::new(index), module, text));
    tables(layout, &mut module, &mut text);
    describe(layout, &mut module);
    module.finish(text)
}

fn types(part: &Part) -> String {
    let params = (0..part.params.len()).map(|index| function::param_type(part, index));
    format!(
        "({}) -> {}",
        listed(std::iter::once("&mut Cpu").chain(params)),
        function::result_type(part)
    )
}

fn tables(layout: &Layout, module: &mut Module, text: &mut Text) {
    for (id, table) in layout.tables.enumerated().filter(|&(id, _)| layout.uses_table(id)) {
        text.blank_line();
        let name = module.constants.table(id.index());
        text.open(format!("static {name}: [Point; {}] = [", table.states.len()));
        for row in table.states.chunks(8) {
            text.line(
                listed(row.iter().map(|&state| function::point_name(layout, module, state))) + ",",
            );
        }
        text.close("];");
    }
}

/// Enters what the runtime must know of the layout.
fn describe(layout: &Layout, module: &mut Module) {
    for (id, point) in layout.points.enumerated() {
        if point.place.is_some() && !matches!(point.role, Role::State(_)) {
            let number = layout.number(id, POINTS_PER_PART);
            module.sites.add_point(number, point.site);
            if layout.has_fallback {
                module.sites.add_frame(
                    number,
                    point.site,
                    matches!(point.role, Role::Call(_)),
                    [point.saved, point.items],
                );
            }
        }
    }
    module.exports = layout.roots[1..]
        .iter()
        .map(|&root| layout.first_parts[root].index() * POINTS_PER_PART)
        .collect();
    let conventions = layout.context.conventions;
    module.conventions = conventions;
    // Only such a store leaves its check to the runtime.
    let checks_stores = conventions.keeps_cell && module.subject.unit.options.strict_heap;
    module.settings.extend(checks_stores.then(|| ".strict_heap()".to_owned()));
    let (origin, count) = (layout.fixed_cells.origin, layout.fixed_cells.count);
    module
        .settings
        .extend(((origin, count) != (0, 0)).then(|| format!(".fixed_cells({origin}, {count})")));
    if let Some(bounds) = layout.context.cell_bounds.filter(|_| layout.has_fallback) {
        let listing = long_string(&fallback::listing(&module.subject.unit.code, &mut module.sites));
        module.settings.push(format!(
            ".fallback({bounds:?}, {listing}, {})",
            long_string(&module.sites.frames())
        ));
    }
}
