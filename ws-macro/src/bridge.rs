//! The `#[bridge]` attribute: a module's `extern` blocks to the translator, and its items back.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, Result};
use ws_codegen::bridge::{self, Interface};
use ws_syntax::Diagnostic;

use crate::arguments::Arguments;
use crate::expand::{self, Loaded};

pub fn expand(arguments: Arguments, item: TokenStream) -> Result<TokenStream> {
    let (header, body) = split_module(item)?;
    let interface = Interface::parse(body).map_err(|mistakes| {
        let errors = mistakes.iter().map(|(mistake, ends)| error_between(*ends, mistake));
        expand::combined(errors).unwrap_or_else(|| Error::new(arguments.span, "cannot read this"))
    })?;
    let Some(Loaded { source, watches }) = expand::load(&arguments)? else {
        return Err(Error::new(arguments.span, expand::WHICH_FILE));
    };
    // The path is written outside the module, and used inside it.
    let runtime = arguments.runtime.as_ref().map(|path| match path.to_string() {
        path if path.starts_with("self ") => path.replacen("self", "super", 1),
        path if path.starts_with("super ") => format!("super::{path}"),
        path => path,
    });
    let outer_names = runtime.is_some().then(|| {
        quote!(
            #[allow(unused_imports)]
            use super::*;
        )
    });

    let outcome = bridge::translate(&source, &interface, &arguments.options, runtime.as_deref());
    let error = |diagnostic: &Diagnostic| match interface.blame(diagnostic) {
        Some(span) => error_between([span; 2], diagnostic),
        None => Error::new(arguments.span, diagnostic.without_severity()),
    };
    expand::errors(&outcome.diagnostics, error)?;
    let items: TokenStream = outcome.value.unwrap_or_default().parse()?;
    let included = expand::watch_files(&outcome.included);
    Ok(quote!(#header { #outer_names #watches #included #items }))
}

/// The attributes, the visibility and the name of a module, and what is inside it.
fn split_module(item: TokenStream) -> Result<(TokenStream, TokenStream)> {
    let mut tokens: Vec<TokenTree> = item.into_iter().collect();
    match &tokens[..] {
        [.., TokenTree::Ident(keyword), _, TokenTree::Group(body)] if keyword == "mod" => {
            let body = body.stream();
            tokens.pop();
            Ok((tokens.into_iter().collect(), body))
        }
        _ => Err(Error::new(
            Span::call_site(),
            "`#[bridge]` belongs on a `mod` with `extern` blocks inside it",
        )),
    }
}

fn error_between(ends: [Span; 2], diagnostic: &Diagnostic) -> Error {
    let ends = ends.map(|span| proc_macro2::Ident::new("_", span));
    Error::new_spanned(quote!(#(#ends)*), diagnostic.without_source())
}
