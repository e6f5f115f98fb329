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
}

impl Image {
    /// Each part has a module of its own, because rustc compiles modules in parallel.
    pub fn add_part(&mut self, constants: TokenStream, body: TokenStream) {
        let name = part_name(self.parts.len());
        self.parts.push(quote! {
            mod #name {
                use super::v1::*;
                #constants
                pub(super) fn run(m: &mut Cpu, io: &mut Io<'_>) -> Step { #body }
            }
        });
    }

    pub fn into_expression(self, source: &Source, runtime: Option<TokenStream>) -> TokenStream {
        let Self { is_bytes, parts, literals, mut calls, .. } = self;
        let import = import(runtime);
        let file = source.portable_name();
        let eof = match self.eof.map(Literal::i64_unsuffixed) {
            Some(value) => quote!(::core::option::Option::Some(#value)),
            None => quote!(::core::option::Option::None),
        };
        let (fixed_cells, entry) = (Literal::i64_unsuffixed(self.fixed_cells), number(self.entry));
        let exports = self.exports.iter().map(|(name, state)| (name, number(*state)));
        let exports = exports.map(|(name, state)| quote!((#name, #state)));
        let names = (0..parts.len()).map(part_name);
        calls.sort_unstable();
        let calls = calls.iter().map(|&(state, site)| (number(state), number(site)));
        let calls = calls.map(|(state, site)| quote!((#state, #site)));
        let sites = self.sites.literal();
        quote!({
            #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            mod program {
                #import
                #(#parts)*
                pub(super) static IMAGE: v1::Image = v1::Image {
                    file: #file,
                    bytes: #is_bytes,
                    eof: #eof,
                    fixed_cells: #fixed_cells,
                    entry: #entry,
                    exports: &[#(#exports),*],
                    parts: &[#(#names::run),*],
                    literals: &[#(#literals),*],
                    calls: &[#(#calls),*],
                    sites: #sites,
                };
            }
            program::IMAGE.program()
        })
    }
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
