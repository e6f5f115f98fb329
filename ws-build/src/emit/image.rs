//! A program's functions and tables, put together as one expression.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Sites;
use crate::source::Source;

/// What becomes the runtime's `Image`, which describes each field.
#[derive(Default)]
pub struct Image {
    pub is_bytes: bool,
    pub eof: Option<i64>,
    pub fixed_cells: i64,
    pub entry: usize,
    pub exports: Vec<(String, usize)>,
    pub parts: Vec<TokenStream>,
    pub literals: Vec<String>,
    pub calls: Vec<(usize, usize)>,
    pub sites: Sites,
    pub states: Sites,
}

/// A translated program.
pub struct Rust {
    import: TokenStream,
    /// The items of each part's module.
    pub(super) parts: Vec<TokenStream>,
    image: TokenStream,
}

/// How many types the runtime's `lanes` has.
const LANES: usize = 16;

impl Image {
    pub fn add_part(&mut self, constants: TokenStream, body: TokenStream) {
        let signature = quote!(fn run(m: &mut Cpu, io: &mut Io<'_>) -> Step);
        let function = match lane(self.parts.len()) {
            None => quote!(pub(super) #signature { #body }),
            Some(lane) => quote! {
                pub(super) trait Run { #signature; }
                impl Run for #lane { #signature { #body } }
            },
        };
        self.parts.push(quote!(use super::v1::*; #constants #function));
    }

    pub fn finish(self, source: &Source, runtime: Option<TokenStream>) -> Rust {
        let Self { is_bytes, parts, literals, mut calls, .. } = self;
        let file = source.portable_name();
        let eof = match self.eof.map(Literal::i64_unsuffixed) {
            Some(value) => quote!(::core::option::Option::Some(#value)),
            None => quote!(::core::option::Option::None),
        };
        let (fixed_cells, entry) = (Literal::i64_unsuffixed(self.fixed_cells), number(self.entry));
        let exports = self.exports.iter().map(|(name, state)| (name, number(*state)));
        let exports = exports.map(|(name, state)| quote!((#name, #state)));
        let functions = (0..parts.len()).map(|index| match (part_name(index), lane(index)) {
            (name, None) => quote!(#name::run),
            (name, Some(lane)) => quote!(<v1::#lane as #name::Run>::run),
        });
        calls.sort_unstable();
        let calls = calls.iter().map(|&(state, site)| (number(state), number(site)));
        let calls = calls.map(|(state, site)| quote!((#state, #site)));
        let (sites, states) = (self.sites.literal(), self.states.literal());
        let image = quote!(v1::Image {
            file: #file,
            bytes: #is_bytes,
            eof: #eof,
            fixed_cells: #fixed_cells,
            entry: #entry,
            exports: &[#(#exports),*],
            parts: &[#(#functions),*],
            literals: &[#(#literals),*],
            calls: &[#(#calls),*],
            sites: #sites,
            states: #states,
        });
        Rust { import: import(runtime), parts, image }
    }
}

impl Rust {
    /// A block expression of type `Program`.
    pub fn into_expression(self) -> TokenStream {
        let Self { import, parts, image } = self;
        let names = (0..parts.len()).map(part_name);
        quote!({
            #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            mod program {
                #import
                #(mod #names { #parts })*
                pub(super) static IMAGE: v1::Image = #image;
            }
            program::IMAGE.program()
        })
    }
}

/// The type that a part is a method of, so that rustc compiles it beside the first.
fn lane(part: usize) -> Option<TokenStream> {
    let name = format_ident!("l{}", part.checked_sub(1)? % LANES);
    Some(quote!(lanes::#name::Lane))
}

/// Brings the runtime's interface in as `v1`.
fn import(runtime: Option<TokenStream>) -> TokenStream {
    let Some(path) = runtime else {
        return quote!(
            use ::ws_runtime::__private::v1;
        );
    };
    let mut rest = path.clone().into_iter();
    let path = match rest.next().map(|first| first.to_string()).as_deref() {
        Some("self") => quote!(super::super #(#rest)*),
        Some("super") => quote!(super::super::#path),
        _ => path,
    };
    // The path may start with a name of the user's, so this module alone sees those.
    quote! {
        mod anchor {
            use super::super::*;
            pub(super) use #path::__private::v1 as __v1;
        }
        use self::anchor::__v1 as v1;
    }
}

pub(super) fn part_name(index: usize) -> Ident {
    format_ident!("part_{index}")
}

/// A literal that takes its type from where it stands.
pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
