//! One file, read with all that it includes.

use std::ops::Range;
use std::rc::Rc;

use lsp_types::{Location, Uri};
use ws_tools::outline::{self, Kind, Spot};
use ws_tools::{Analysis, SymbolId};

use super::text::Text;

/// A definition further along its line has no comments, or thousands could each search one line.
const FURTHEST_COMMENTED: usize = 200;

pub struct Project {
    pub analysis: Analysis,
    /// By the analysis's numbers.
    pub files: Vec<File>,
}

pub struct File {
    /// None if no editor could open it.
    pub uri: Option<Uri>,
    /// What diagnostics call it.
    pub name: String,
    pub is_library: bool,
    pub text: Text,
}

/// A document, as one file of a project.
pub struct View {
    pub project: Rc<Project>,
    pub file: usize,
}

impl View {
    pub fn text(&self) -> &Text {
        &self.project.files[self.file].text
    }

    pub fn analysis(&self) -> &Analysis {
        &self.project.analysis
    }
}

impl Project {
    pub fn file_at(&self, uri: &Uri) -> Option<usize> {
        self.files.iter().position(|file| file.uri.as_ref() == Some(uri))
    }

    pub fn words(&self, spot: &Spot) -> &str {
        &self.files[spot.file].text.content[spot.span.clone()]
    }

    pub fn location(&self, file: usize, span: &Range<usize>) -> Option<Location> {
        let File { uri, text, .. } = &self.files[file];
        Some(Location::new(uri.clone()?, text.range(span)))
    }

    /// A symbol's name in full.
    pub fn name(&self, symbol: SymbolId) -> &str {
        let definition = self.analysis.definition(symbol).filter(|_| self.analysis.is_assembly);
        definition.map_or(&self.analysis.symbol(symbol).name, |spot| self.words(spot))
    }

    /// Its effect or its value, as far as that is known.
    pub fn detail(&self, symbol: SymbolId) -> String {
        let declared = self.comments(symbol).into_iter().rev().find_map(outline::picture);
        match (&self.analysis.symbol(symbol).kind, declared) {
            (Kind::Label(_), Some((picture, _))) => format!("({picture})"),
            (Kind::Label(effect), None) => {
                effect.map(|effect| effect.to_string()).unwrap_or_default()
            }
            (Kind::Constant(value), _) => format!("= {value}"),
            (Kind::Cells(first, count), _) => format!("= {first}, reserving {count}"),
            (Kind::Macro, _) => String::new(),
        }
    }

    /// What its comments say, apart from the effect.
    pub fn documentation(&self, symbol: SymbolId) -> String {
        let prose = self
            .comments(symbol)
            .into_iter()
            .map(|line| outline::picture(line).map_or(line, |(_, rest)| rest));
        let lines = prose
            .map(|line| line.trim_start_matches([';', '#', '/', '-']).trim())
            .filter(|line| !line.is_empty());
        lines.collect::<Vec<&str>>().join("\n")
    }

    /// Those just above its definition, and the one on that line.
    fn comments(&self, symbol: SymbolId) -> Vec<&str> {
        let Some(spot) = self.analysis.definition(symbol).filter(|_| self.analysis.is_assembly)
        else {
            return Vec::new();
        };
        let text = &self.files[spot.file].text;
        let own = text.line_of(spot.span.start);
        if spot.span.start - text.line(own).start > FURTHEST_COMMENTED {
            return Vec::new();
        }
        let is_comment =
            |line: &&str| [";", "#", "--", "//"].iter().any(|sign| line.starts_with(sign));
        let above = (0..own).rev().map(|line| text.content[text.line(line)].trim());
        let mut comments: Vec<&str> = above.take_while(is_comment).collect();
        comments.reverse();
        let line = &text.content[text.line(own)];
        comments.extend(line.find(';').map(|start| &line[start..]));
        comments
    }
}
