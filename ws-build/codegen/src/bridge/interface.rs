//! What a bridge's `extern` blocks declare. This file is only data.

use proc_macro2::Span;
use ws_syntax::{Contract, Diagnostic, Import, Signature};

/// The declarations of a bridge.
#[derive(Default)]
pub struct Interface {
    /// The functions of `extern "Whitespace"`.
    pub exports: Vec<Function>,
    /// Those of `extern "Rust"`.
    pub imports: Vec<Function>,
    /// Each `static`.
    pub constants: Vec<Constant>,
    /// Whether there is an `extern "Rust"`, if only an empty one.
    pub has_host: bool,
}

/// What a function and a `static` both have.
pub struct Head {
    /// Its doc comments and other attributes, as Rust.
    pub attributes: Vec<String>,
    /// As Rust.
    pub visibility: Option<String>,
    /// Its name in Rust.
    pub name: String,
    /// That of its name.
    pub span: Span,
    /// Its name in the program.
    pub label: String,
}

/// A function of either side.
pub struct Function {
    /// Its names.
    pub head: Head,
    /// The name of a first parameter of the type `Heap`, which is no item.
    pub heap: Option<String>,
    /// The others.
    pub parameters: Vec<Parameter>,
    /// The first is deepest on the stack.
    pub results: Vec<Type>,
    /// Whether the results are written as a tuple.
    pub gives_tuple: bool,
}

/// A parameter of a function.
pub struct Parameter {
    /// Its name, never `_`.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// What its `#[at]` names.
    pub buffer: Option<(String, Span)>,
}

/// A `static`.
pub struct Constant {
    /// Its names.
    pub head: Head,
    /// Its type.
    pub ty: Scalar,
}

/// A type that can cross. As a parameter it is borrowed, and as a result it is owned.
#[derive(Clone, Copy)]
pub enum Type {
    /// One item.
    Scalar(Scalar),
    /// The address of a character in each cell, and then a 0.
    Text,
    /// The address of a value in each cell, and above it their number.
    Slice(Scalar),
}

/// The name of one of Rust's integers, or `bool`, `char` or `BigInt`.
#[derive(Clone, Copy, PartialEq)]
pub struct Scalar(pub &'static str);

impl Head {
    /// Its name without `r#`, which makes no difference to Rust.
    pub fn identifier(&self) -> &str {
        self.name.trim_start_matches("r#")
    }
}

impl Scalar {
    pub(super) const BIG: Self = Self("BigInt");

    /// Whether it has this value. The narrowest target decides for `usize` only when Rust is built.
    pub fn holds(self, value: &num_bigint::BigInt) -> bool {
        let bits = |width: &str| width.parse().unwrap_or(64);
        match self.0.split_at(1) {
            ("i", width) => value.max(&(-value - 1)).bits() < bits(width),
            ("u", width) => value.sign() != num_bigint::Sign::Minus && value.bits() <= bits(width),
            ("b", _) => u8::try_from(value).is_ok_and(|value| value <= 1),
            ("c", _) => u32::try_from(value).ok().and_then(char::from_u32).is_some(),
            _ => true,
        }
    }
}

impl Type {
    /// How many items of the stack it takes.
    pub fn items(self) -> usize {
        if matches!(self, Self::Slice(_)) { 2 } else { 1 }
    }
}

impl Function {
    /// How many items it takes, and how many it leaves.
    pub fn items(&self) -> (usize, usize) {
        let taken = self.parameters.iter().map(|parameter| parameter.ty.items());
        (taken.sum(), self.results.iter().map(|result| result.items()).sum())
    }
}

impl Interface {
    /// What a program must keep to.
    pub fn contract(&self) -> Contract<'_> {
        let mut contract = Contract::default();
        for function @ Function { head: Head { name, label, .. }, .. } in &self.exports {
            let (arguments, results) = function.items();
            contract.exports.push(Signature { name, label, arguments, results });
        }
        for function in &self.imports {
            let (name, (arguments, results)) = (function.head.label.clone(), function.items());
            contract.imports.push(Import { name: name.into(), arguments, results });
        }
        contract.constants = self.constants.iter().map(|constant| &*constant.head.label).collect();
        for (name, _) in self.buffers() {
            if !contract.buffers.contains(&&**name) {
                contract.buffers.push(name);
            }
        }
        contract
    }

    fn buffers(&self) -> impl Iterator<Item = &(String, Span)> {
        let parameters = self.exports.iter().flat_map(|function| &function.parameters);
        parameters.filter_map(|parameter| parameter.buffer.as_ref())
    }

    /// The declaration that has caused an error, if one has.
    pub fn blame(&self, diagnostic: &Diagnostic) -> Option<Span> {
        let name = diagnostic.name()?;
        let span_of = |head: &Head| (head.label == *name).then_some(head.span);
        match diagnostic.code() {
            "buffer" => self.buffers().find(|buffer| buffer.0 == *name).map(|buffer| buffer.1),
            "constant" => self.constants.iter().rev().find_map(|constant| span_of(&constant.head)),
            _ => self.exports.iter().chain(&self.imports).rev().find_map(|it| span_of(&it.head)),
        }
    }
}
