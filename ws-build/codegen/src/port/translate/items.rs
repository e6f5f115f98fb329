//! What stands around the functions: the heading, the constants, the types and `main`.

use std::collections::HashMap;

use ws_syntax::text::printable;

use super::function::is_bundled;
use super::{Loan, Translator, literals};
use crate::port::Integers;
use crate::port::footprint::{Footprint, Resources};
use crate::port::rust::{Expr, Function, Printer, Stmt, flat};
use crate::port::support::{DEPENDENCIES, Keys};

/// The types of `mod support`, as rustfmt sorts them.
const TYPES: [&str; 5] = ["Heap", "Int", "Io", "Stack", "Tape"];

/// rustfmt gives a longer call a block, and its arguments lines of their own.
const MOST_IN_A_CLOSURE: usize = 65;

impl Translator<'_> {
    fn has_exports(&self) -> bool {
        self.draft.module.roots.len() > 1
    }

    /// Of the start and all exports.
    fn whole_footprint(&self) -> Footprint {
        let roots = self.draft.module.roots.iter();
        roots.fold(Footprint::default(), |all, &root| all | self.footprints.of_function[root])
    }

    pub(super) fn heading(&self, has_dependencies: bool, file: &mut Printer) {
        let name = printable(self.unit.source.portable_name()).replace('`', "'");
        file.line(&format!("//! Ported from `{name}`."));
        if has_dependencies {
            ["//!", "//! ```toml", "//! [dependencies]"]
                .into_iter()
                .for_each(|line| file.line(line));
            DEPENDENCIES.into_iter().for_each(|line| file.line(&format!("//! {line}")));
            file.line("//! ```");
        } else {
            // rustc's own default is edition 2015.
            file.line("//!");
            file.line("//! Build it with `rustc -O --edition 2021 FILE`.");
        }
        file.line("");
        let comments = literals::comment(&self.remarks.heading, false);
        comments.iter().for_each(|line| file.line(line));
        if !comments.is_empty() {
            file.line("");
        }
        let is_used = |name: &&str| self.used.contains(name);
        let types: Vec<&str> = TYPES.into_iter().filter(is_used).collect();
        let functions: Vec<&str> = ["int", "large"].into_iter().filter(is_used).collect();
        // One list of both would be sorted differently in each edition.
        let lists = if self.has_exports() {
            vec![("pub use", types), ("use", functions)]
        } else {
            vec![("use", if types.is_empty() && functions.is_empty() { types } else { vec!["*"] })]
        };
        for (keyword, names) in lists {
            match names[..] {
                [] => continue,
                [only] => file.line(&format!("{keyword} support::{only};")),
                _ => file.line(&format!("{keyword} support::{{{}}};", names.join(", "))),
            }
            file.line("");
        }
    }

    pub(super) fn declarations(&mut self, code: &mut Printer) {
        let constants = &self.draft.module.context.constants;
        let mut named: Vec<_> = self.constants.iter().collect();
        // Each is defined before its first use, so this is the order of their definitions.
        let mut places = HashMap::new();
        let words = self
            .unit
            .sources()
            .flat_map(|source| source.text().split(|c: char| !c.is_alphanumeric() && c != '_'));
        words.enumerate().for_each(|(place, word)| _ = places.entry(word).or_insert(place));
        named.sort_by_key(|(index, _)| places.get(self.constant_names.get(index)?));
        for &(&index, name) in &named {
            let number = constants.large(index);
            let (ty, value) = match i64::try_from(number) {
                Ok(number) => ("i64", literals::number(number)),
                Err(_) => ("&str", format!("\"{number}\"")),
            };
            code.constant(format!("const {name}: {ty}"), Expr::Atom(value));
        }
        if !named.is_empty() {
            code.line("");
        }
        if self.used.contains("Cells") {
            self.cells(code);
        }
        if self.whole_footprint().touches.meets(Resources::HOST) {
            self.host(code);
        }
    }

    fn cells(&mut self, code: &mut Printer) {
        self.used.insert("Int");
        let public = if self.has_exports() { "pub " } else { "" };
        code.line("/// The cells of the heap that outlast a call.");
        code.line("#[derive(Default)]");
        code.nested(&format!("{public}struct Cells {{"), "}", |code| {
            self.names
                .fields
                .values()
                .for_each(|field| code.line(&format!("{public}{field}: Int,")));
        });
        code.line("");
    }

    fn host(&mut self, code: &mut Printer) {
        let mut methods = Vec::new();
        for (index, import) in self.unit.options.imports.iter().enumerate() {
            self.used.extend((import.arguments > 0).then_some("Int"));
            let params: Vec<String> = if is_bundled(1, import.arguments) {
                vec![format!("arguments: [Int; {}]", import.arguments)]
            } else {
                ('a'..).take(import.arguments).map(|name| format!("{name}: Int")).collect()
            };
            let name = self.names.imports[index].clone();
            let message = literals::string(&format!("no host answers `{name}`"));
            methods.push(Function {
                comments: Vec::new(),
                head: format!("fn {name}"),
                params: ["&mut self".to_owned()].into_iter().chain(params).collect(),
                result: self.result_type(import.results),
                body: vec![Stmt::Yield(Expr::call("support::fail", [Expr::Atom(message)]))],
            });
        }
        code.line("/// What the program asks of its host.");
        code.nested("pub trait Host {", "}", |code| {
            methods.iter().for_each(|method| code.signature(method, ";"));
        });
        code.line("");
        if !self.footprints.of_function[self.draft.module.roots[0]].touches.meets(Resources::HOST) {
            return;
        }
        code.line("/// The host that `main` has, until you give it one of your own.");
        code.line("struct NoHost;");
        code.line("");
        code.nested("impl Host for NoHost {", "}", |code| {
            for (index, method) in methods.iter_mut().enumerate() {
                method.params[1..].iter_mut().for_each(|param| param.insert(0, '_'));
                (index > 0).then(|| code.line(""));
                code.function(method);
            }
        });
        code.line("");
    }

    pub(super) fn main(&mut self, code: &mut Printer) {
        let loans = self.loans(self.footprints.of_function[self.draft.module.roots[0]]);
        let argument = |((name, ty), is_changed): (Loan, bool)| match name {
            "io" => Expr::atom(name),
            "host" => Expr::atom("NoHost").prefixed("&mut "),
            _ => Expr::call(&format!("{ty}::default"), []).prefixed(if is_changed {
                "&mut "
            } else {
                "&"
            }),
        };
        let io = if loans.iter().any(|&((name, _), _)| name == "io") { "io" } else { "_" };
        let call = Expr::Call("run".to_owned(), loans.into_iter().map(argument).collect());
        code.nested("fn main() {", "}", |code| match &flat(&call)[..] {
            "run(io)" => code.line("support::main(run);"),
            short if short.len() <= MOST_IN_A_CLOSURE => {
                code.line(&format!("support::main(|{io}| {short});"))
            }
            _ => code.nested(&format!("support::main(|{io}| {{"), "});", |code| {
                code.statement(&Stmt::Do(call))
            }),
        });
        code.line("");
    }

    /// The names that the code has used, and the options.
    pub(super) fn support_keys(&self) -> Keys {
        let conventions = self.draft.module.context.conventions;
        let flags = [
            ("big", self.integers == Integers::Big),
            ("bytes", conventions.bytes),
            ("low_bytes", conventions.prints_low_bytes),
            ("eof", conventions.eof.is_some()),
            ("recursion", self.footprints.has_recursion),
            ("own_streams", self.has_exports() && self.used.contains("Io")),
        ];
        let flags = flags.into_iter().filter_map(|(key, holds)| holds.then_some(key));
        Keys { words: self.used.iter().copied().chain(flags).collect(), eof: conventions.eof }
    }
}
