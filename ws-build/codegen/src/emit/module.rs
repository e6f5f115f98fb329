//! What stands around the functions: the import and the constants before them, and the description
//! of the program after them.

use super::constants::Constants;
use super::names::Name;
use super::sites::Sites;
use super::text::{Text, long_string};
use super::{Rust, Subject};
use ws_code::Conventions;
use ws_syntax::Unit;
use ws_syntax::text::listed;

/// A generated function.
pub struct Signature {
    pub name: Name,
    /// The types of its parameters and of its result, as `(…) -> …`.
    pub types: String,
    pub lane: Option<usize>,
    pub is_resumable: bool,
}

/// The module, as far as it has been written.
pub struct Module<'a> {
    pub subject: Subject<'a>,
    pub signatures: Vec<Signature>,
    pub constants: Constants,
    pub sites: Sites<'a>,
    /// Further methods of the blueprint, as `.name(arguments)`.
    pub settings: Vec<String>,
    /// The point at which each export starts.
    pub exports: Vec<usize>,
    pub conventions: Conventions,
}

impl Signature {
    pub fn path(&self) -> String {
        self.lane.map_or_else(|| self.name.to_string(), |lane| format!("Lane{lane}::{}", self.name))
    }
}

impl<'a> Module<'a> {
    pub fn new(subject: Subject<'a>, sites: Sites<'a>) -> Self {
        let constants = Constants::new(super::cell_names::find(subject.unit));
        Self {
            subject,
            signatures: Vec::new(),
            constants,
            sites,
            settings: Vec::new(),
            exports: Vec::new(),
            conventions: subject.unit.code.conventions,
        }
    }

    /// Has `write` write the function of each index, inside its lane if it has one.
    pub fn functions(&mut self, mut write: impl FnMut(&mut Self, &mut Text, usize)) -> Text {
        let (mut text, indices) = (Text::new(), Vec::from_iter(0..self.signatures.len()));
        let lanes: Vec<Option<usize>> =
            self.signatures.iter().map(|signature| signature.lane).collect();
        for group in indices.chunk_by(|&one, &next| lanes[one] == lanes[next]) {
            if let Some(lane) = lanes[group[0]] {
                text.blank_line();
                text.line(format!("type Lane{lane} = lanes::l{lane}::Lane;"));
                text.open(format!("trait Code{lane} {{"));
                for Signature { name, types, .. } in
                    group.iter().map(|&index| &self.signatures[index])
                {
                    let (params, result) = types.split_once(')').unwrap_or_default();
                    text.line(format!(
                        "fn {name}{}){result};",
                        params.replace('(', "(_: ").replace(", ", ", _: ")
                    ));
                }
                text.close("}");
                text.open(format!("impl Code{lane} for Lane{lane} {{"));
            }
            for &index in group {
                if lanes[index].is_none() || index != group[0] {
                    text.blank_line();
                }
                write(self, &mut text, index);
            }
            lanes[group[0]].into_iter().for_each(|_| text.close("}"));
        }
        text
    }

    pub fn finish(mut self, functions: Text) -> Rust {
        let mut text = Text::new();
        import(&mut text, self.subject.runtime);
        self.constants.declare(&mut text);
        text.append(functions);
        text.blank_line();
        self.blueprint(&mut text);
        let start = match self.subject.unit.options {
            options if options.trace => "v2::traced_main",
            // Such code is never stored, so it may go outside the versioned interface.
            options if options.is_sealed => "resuming_main",
            _ => "v2::main",
        };
        Rust { module: text.finish(), start }
    }

    fn blueprint(&mut self, text: &mut Text) {
        let Unit { code, source, .. } = self.subject.unit;
        text.open(format!(
            "pub(super) static BLUEPRINT: Blueprint = Blueprint::new({:?})",
            source.portable_name()
        ));
        let Conventions { bytes, prints_low_bytes, eof, keeps_cell } = self.conventions;
        bytes.then(|| text.line(".bytes(true)"));
        prints_low_bytes.then(|| text.line(".low_bytes()"));
        keeps_cell.then(|| text.line(".eof_keeps_cell()"));
        eof.into_iter().for_each(|value| text.line(format!(".eof({value})")));
        self.settings.iter().for_each(|setting| text.verbatim(setting));
        let mut list = |name: &str, items: Vec<String>| {
            (!items.is_empty()).then(|| text.line(format!(".{name}(&[{}])", listed(items))));
        };
        let exports = code.exports.iter().zip(&self.exports);
        list(
            "exports",
            exports.map(|(export, start)| format!("({:?}, {start})", export.name)).collect(),
        );
        let imports = code.imports.iter().map(|one| (&one.name, one.arguments, one.results));
        list("imports", imports.map(|import| format!("{import:?}")).collect());
        list("literals", self.constants.literals().collect());
        list(
            "origins",
            self.sites
                .locator
                .origins()
                .iter()
                .map(|origin| format!("{:?}", (&origin.file, &origin.how, origin.outer)))
                .collect(),
        );
        text.open(".parts(&[");
        for signature in self.signatures.iter().take_while(|signature| signature.is_resumable) {
            text.line(format!("&({} as fn{}),", signature.path(), signature.types));
        }
        text.close("])");
        text.verbatim(format!(".sites({})", long_string(&self.sites.table)));
        text.verbatim(format!(".points({});", long_string(&self.sites.points())));
        text.outdent();
    }
}

/// Brings the runtime's interface in.
fn import(text: &mut Text, runtime: Option<&str>) {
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
