//! Definitions, references, renaming and the outline.

use std::rc::Rc;

use lsp_types::{DocumentSymbol, Location, Position, SymbolKind, TextEdit, Uri, WorkspaceEdit};
use ws_tools::outline::{self, Kind, Spot};
use ws_tools::{SymbolId, printable};

use super::project::{Project, View};
use super::workspace::{Surroundings, Workspace};

/// One symbol, as each project that knows it has it.
type Meanings = Vec<(Rc<Project>, SymbolId)>;

pub fn definition(workspace: &Workspace, uri: &Uri, position: Position) -> Option<Location> {
    let view = workspace.view(uri)?;
    let offset = view.text().offset(position);
    if let Some(file) = view.analysis().include_at(view.file, offset) {
        return view.project.location(file, &(0..0));
    }
    let symbol = view.analysis().symbol_at(view.file, offset)?;
    let elsewhere = || {
        meanings(&workspace.surroundings(uri), uri, position)
            .iter()
            .find_map(|(project, symbol)| defined(project, *symbol))
    };
    defined(&view.project, symbol).or_else(elsewhere)
}

fn defined(project: &Project, symbol: SymbolId) -> Option<Location> {
    project.analysis.definition(symbol).and_then(|spot| project.location(spot.file, &spot.span))
}

/// Other programs may use a symbol through the file that defines it.
fn meanings(around: &Surroundings, uri: &Uri, position: Position) -> Meanings {
    let named_at = |uri: &Uri, position: Position| -> Meanings {
        let meaning = |project: Rc<Project>| {
            let file = project.file_at(uri)?;
            let symbol =
                project.analysis.symbol_at(file, project.files[file].text.offset(position))?;
            Some((project, symbol))
        };
        around.projects.iter().cloned().filter_map(meaning).collect()
    };
    let mut found = named_at(uri, position);
    let home = found.iter().find_map(|(project, symbol)| defined(project, *symbol));
    found.extend(
        home.filter(|home| home.uri != *uri)
            .into_iter()
            .flat_map(|home| named_at(&home.uri, home.range.start)),
    );
    found
}

fn mentions(
    project: &Project,
    symbol: SymbolId,
    with_definition: bool,
) -> impl Iterator<Item = &Spot> {
    project
        .analysis
        .definition(symbol)
        .filter(|_| with_definition)
        .into_iter()
        .chain(project.analysis.uses(symbol))
}

fn in_order(mut locations: Vec<Location>) -> Vec<Location> {
    locations.sort_by_cached_key(|location| (location.uri.to_string(), location.range.start));
    locations.dedup();
    locations
}

pub fn references(
    around: &Surroundings,
    uri: &Uri,
    position: Position,
    with_definition: bool,
) -> Vec<Location> {
    let meanings = meanings(around, uri, position);
    let locations = meanings.iter().flat_map(|(project, symbol)| {
        mentions(project, *symbol, with_definition)
            .filter_map(|spot| project.location(spot.file, &spot.span))
    });
    in_order(locations.collect())
}

pub fn rename(
    around: &Surroundings,
    uri: &Uri,
    position: Position,
    new_name: &str,
) -> Result<WorkspaceEdit, String> {
    let meanings = meanings(around, uri, position);
    let (first, symbol) = meanings.first().ok_or("there is no name here")?;
    let is_local = first.name(*symbol).starts_with('.');
    let new_name = if is_local && !new_name.starts_with('.') {
        format!(".{new_name}")
    } else {
        new_name.to_owned()
    };
    let mut locations = Vec::new();
    for (project, symbol) in &meanings {
        refuse_rename(project, *symbol, &new_name)?;
        locations.extend(
            mentions(project, *symbol, true)
                .filter_map(|spot| project.location(spot.file, &spot.span)),
        );
    }
    let locations = in_order(locations);
    let edits = |same: &[Location]| {
        (
            same[0].uri.clone(),
            same.iter().map(|one| TextEdit::new(one.range, new_name.clone())).collect(),
        )
    };
    Ok(WorkspaceEdit::new(
        locations.chunk_by(|one, other| one.uri == other.uri).map(edits).collect(),
    ))
}

fn refuse_rename(project: &Project, symbol: SymbolId, new_name: &str) -> Result<(), String> {
    let (analysis, shown) = (&project.analysis, printable(new_name));
    let stem = new_name.strip_prefix('.').filter(|_| project.name(symbol).starts_with('.'));
    let is_word = |text: &str| {
        !text.is_empty()
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
    };
    let is_name = stem.map_or_else(
        || {
            is_word(new_name)
                && !new_name.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        },
        is_word,
    );
    let is_rival = |other: SymbolId| {
        other != symbol
            && project.name(other) == new_name
            && (stem.is_none() || analysis.scope(other) == analysis.scope(symbol))
    };
    let is_label = matches!(analysis.symbol(symbol).kind, Kind::Label(_));
    if !analysis.is_assembly {
        Err("only assembly has names; `ws2rs convert --to asm` writes it".to_owned())
    } else if mentions(project, symbol, true).any(|spot| project.files[spot.file].is_library) {
        Err("this name belongs to `std/`".to_owned())
    } else if !is_name {
        Err(format!("`{shown}` cannot be a name here; use letters, digits and `_`"))
    } else if analysis.symbols().any(|(other, _)| is_rival(other))
        || (!is_label
            && outline::instructions().any(|(name, _)| name.eq_ignore_ascii_case(new_name)))
    {
        Err(format!("`{shown}` is taken"))
    } else {
        Ok(())
    }
}

/// A local label stands under its subroutine.
pub fn outline(view: &View) -> Vec<DocumentSymbol> {
    let is_here =
        |(id, _)| Some((id, view.analysis().definition(id).filter(|spot| spot.file == view.file)?));
    let mut defined: Vec<(SymbolId, &Spot)> =
        view.analysis().symbols().filter_map(is_here).collect();
    defined.sort_by_key(|(_, spot)| spot.span.start);
    let mut symbols: Vec<DocumentSymbol> = Vec::new();
    for (id, spot) in defined {
        let (name, range) = (view.project.name(id).to_owned(), view.text().range(&spot.span));
        let kind = match view.analysis().symbol(id).kind {
            Kind::Label(_) if name.starts_with('.') => SymbolKind::KEY,
            Kind::Label(_) => SymbolKind::FUNCTION,
            Kind::Constant(_) => SymbolKind::CONSTANT,
            Kind::Cells(..) => SymbolKind::VARIABLE,
            Kind::Macro => SymbolKind::OPERATOR,
        };
        let detail = Some(view.project.detail(id)).filter(|detail| !detail.is_empty());
        #[allow(deprecated, reason = "the protocol's old field must be given")]
        let symbol = DocumentSymbol {
            name,
            detail,
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range: range,
            children: None,
        };
        match symbols.last_mut() {
            Some(outer) if kind == SymbolKind::KEY && outer.kind == SymbolKind::FUNCTION => {
                outer.range.end = range.end;
                outer.children.get_or_insert_default().push(symbol);
            }
            _ => symbols.push(symbol),
        }
    }
    symbols
}
