//! The names in generated code. A label lends one only its letters and digits.

use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use super::image::{number, part_name};
use crate::flow::BlockId;

const MOST_CHARACTERS: usize = 24;

pub fn slot(index: usize) -> Ident {
    format_ident!("s{index}")
}

pub fn temp(index: usize) -> Ident {
    format_ident!("t{index}")
}

impl Emitter<'_> {
    /// The constant for a state that has a name.
    pub(super) fn constant(&self, block: BlockId) -> Option<Ident> {
        Some(format_ident!("{}", self.name(block)?.to_ascii_uppercase()))
    }

    /// A state, as the part of the block `from` writes it.
    pub(super) fn state(&self, block: BlockId, from: BlockId) -> TokenStream {
        let part = self.layout.places[block].part;
        match self.constant(block) {
            Some(name) if part == self.layout.places[from].part => name.into_token_stream(),
            Some(name) => {
                let part = part_name(part);
                quote!(super::#part::#name)
            }
            None => number(self.layout.number(block)).into_token_stream(),
        }
    }

    /// The label of the loop that a block starts.
    pub(super) fn loop_label(&self, block: BlockId) -> TokenStream {
        let name = self.name(block);
        rust_label(&name.unwrap_or_else(|| format!("loop_{}", self.layout.number(block))))
    }

    /// The label of the braces that a follower stands after.
    pub(super) fn follower_label(&self, block: BlockId) -> TokenStream {
        let name = self.name(block).unwrap_or_else(|| self.layout.number(block).to_string());
        rust_label(&format!("to_{name}"))
    }

    /// The number at the end keeps it apart from every other name, and from the keywords.
    fn name(&self, block: BlockId) -> Option<String> {
        let name = self.listing.labels.get(self.layout.code.blocks[block].label?).name()?;
        let name = name.trim_start_matches(|first: char| !first.is_ascii_alphabetic());
        let name = name.get(..MOST_CHARACTERS).unwrap_or(name).replace('.', "_");
        let name = name.trim_end_matches('_').to_ascii_lowercase();
        (!name.is_empty()).then(|| format!("{name}_{}", self.layout.number(block)))
    }
}

fn rust_label(name: &str) -> TokenStream {
    let (apostrophe, name) = (Punct::new('\'', Spacing::Joint), format_ident!("{name}"));
    quote!(#apostrophe #name)
}
