//! The `#[bridge]` attribute: a module's `extern` blocks to the translator, and its items back.

use std::path::Path;

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, Result};
use ws_codegen::translate_bridge;
use ws_syntax::{Diagnostic, Source};

use crate::arguments::Arguments;
use crate::expand::{self, Loaded};

/// What the translator's diagnostics call the blocks.
const NAME: &str = "<bridge>";

/// The blocks as text. Each token starts a line, so a line tells where in the Rust a fault is.
#[derive(Default)]
struct Lines {
    text: String,
    spans: Vec<Span>,
}

pub fn expand(arguments: Arguments, item: TokenStream) -> Result<TokenStream> {
    let (header, body) = split_module(item)?;
    let mut lines = Lines::default();
    lines.add(body);
    let declarations = Source::of_text(Path::new(NAME), lines.text, false);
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

    let outcome = translate_bridge(&source, &declarations, &arguments.options, runtime.as_deref());
    let error = |diagnostic: &Diagnostic| {
        let lines_of = diagnostic.span().filter(|_| diagnostic.file() == Some(NAME));
        let span_of = |line: usize| lines.spans.get(line - 1).copied().unwrap_or(arguments.span);
        match lines_of.map(|span| [span.start.line, span.end.line].map(span_of)) {
            Some([first, last]) => error_between(first, last, &diagnostic.without_source()),
            None => Error::new(arguments.span, diagnostic.without_severity()),
        }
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

fn error_between(first: Span, last: Span, message: &str) -> Error {
    let ends = [first, last].map(|span| proc_macro2::Ident::new("_", span));
    Error::new_spanned(quote!(#(#ends)*), message)
}

impl Lines {
    fn add(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => {
                    let (opening, closing) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => ("", ""),
                    };
                    self.line(opening, group.span_open());
                    self.add(group.stream());
                    self.line(closing, group.span_close());
                }
                TokenTree::Punct(sign) if sign.spacing() == Spacing::Joint => {
                    self.text.push(sign.as_char())
                }
                token => self.line(&token.to_string(), token.span()),
            }
        }
    }

    fn line(&mut self, text: &str, span: Span) {
        self.text.extend([text, "\n"]);
        self.spans.extend(text.split('\n').map(|_| span));
    }
}
