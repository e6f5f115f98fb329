//! The declarations in a file: `extern` blocks alone, or any Rust with one `#[bridge]` module.

use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::Token;
use syn::parse::{ParseStream, Parser};
use ws_syntax::{Diagnostic, Options, Outcome, Source, Syntax};

use super::interface::Interface;
use super::parse::{Mistake, mistake_of};
use crate::settings::Settings;

/// The parser recurses, and no Rust that a person writes has more brackets open.
const MOST_NESTING: usize = 128;

/// A bridge that was read from a file.
pub struct Declarations<'a> {
    /// What it declares.
    pub interface: Interface,
    /// Those that were given, with those of its attribute on top.
    pub options: Options,
    source: &'a Source,
}

/// A `#[bridge]` module: the arguments of the attribute, and what is inside.
type Module = (TokenStream, TokenStream);

impl<'a> Declarations<'a> {
    /// Reads them.
    pub fn read(source: &'a Source, options: &Options) -> Result<Self, Vec<Diagnostic>> {
        let located = |mistakes: Vec<Mistake>| {
            mistakes.into_iter().map(|(error, ends)| between(error, source, ends)).collect()
        };
        let read = || {
            let (arguments, items) =
                find(source.text()).map_err(|error| vec![mistake_of(error)])?;
            let settings = |input: ParseStream| {
                // The program is given by other means.
                while !input.is_empty() && !input.peek(Token![,]) {
                    input.parse::<TokenTree>()?;
                }
                Settings::parse(input, options.clone(), &package_root(source))
            };
            let settings = settings.parse2(arguments).map_err(|error| vec![mistake_of(error)])?;
            Ok(Self { interface: Interface::parse(items)?, options: settings.options, source })
        };
        read().map_err(located)
    }

    /// Moves each error that a declaration has caused to that declaration.
    pub fn locate<T>(&self, outcome: Outcome<T>) -> Outcome<T> {
        let locate = |diagnostic: Diagnostic| match self.interface.blame(&diagnostic) {
            Some(span) => between(diagnostic, self.source, [span; 2]),
            None => diagnostic,
        };
        Outcome { diagnostics: outcome.diagnostics.into_iter().map(locate).collect(), ..outcome }
    }
}

/// Translates a program, with the items of the bridge in `declarations`.
pub fn translate_bridge(
    source: &Source,
    declarations: &Source,
    options: &Options,
) -> Outcome<String> {
    match Declarations::read(declarations, options) {
        Ok(read) => read.locate(super::translate(source, &read.interface, &read.options, None)),
        Err(diagnostics) => Outcome { diagnostics, ..Outcome::nothing() },
    }
}

fn between(diagnostic: Diagnostic, source: &Source, [first, last]: [Span; 2]) -> Diagnostic {
    // What is missing at the end has a span of no length, at the start.
    let end = source.text().trim_end().len();
    let bytes = first.byte_range().start..last.byte_range().end;
    diagnostic.at(source, Syntax::Asm, if bytes == (0..0) { end..end } else { bytes })
}

fn find(text: &str) -> syn::Result<Module> {
    let tokens: TokenStream = text.parse().map_err(|error: proc_macro2::LexError| {
        syn::Error::new(error.span(), "this is not Rust, or is not closed")
    })?;
    let (mut marked, mut pending) = (Vec::new(), vec![(tokens.clone(), 0)]);
    while let Some((tokens, depth)) = pending.pop() {
        let mut arguments = None;
        let tokens = Vec::from_iter(tokens);
        for (index, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            if depth == MOST_NESTING {
                return Err(syn::Error::new(group.span_open(), "this is nested too deep"));
            }
            pending.push((group.stream(), depth + 1));
            if group.delimiter() == Delimiter::Bracket {
                arguments = arguments.or_else(|| bridge_arguments(group.stream()));
            } else if is_module(&tokens[..=index]) {
                marked.extend(
                    arguments.take().map(|given| (group.span_open(), (given, group.stream()))),
                );
            }
        }
    }
    match &marked[..] {
        [] => Ok((TokenStream::new(), without_modules(tokens))),
        [(_, module)] => Ok(module.clone()),
        [_, (second, _), ..] => {
            Err(syn::Error::new(*second, "a second `#[bridge]`; give each a file of its own"))
        }
    }
}

/// Those in `bridge(…)`, whatever path leads to it.
fn bridge_arguments(attribute: TokenStream) -> Option<TokenStream> {
    match &Vec::from_iter(attribute)[..] {
        [.., TokenTree::Ident(name), TokenTree::Group(arguments)] if name == "bridge" => {
            Some(arguments.stream())
        }
        _ => None,
    }
}

/// Whether the tokens end with `mod name { … }`.
fn is_module(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., TokenTree::Ident(keyword), TokenTree::Ident(_), TokenTree::Group(_)] if keyword == "mod")
}

/// Blocks may stand in a plain `mod` too.
fn without_modules(tokens: TokenStream) -> TokenStream {
    let mut items = Vec::new();
    for token in tokens {
        items.push(token.clone());
        if let TokenTree::Group(body) = token
            && is_module(&items)
        {
            items.truncate(items.len() - 3);
            // Its `pub` has nothing left to stand before.
            if let [.., TokenTree::Ident(_), TokenTree::Group(_)] = &items[..] {
                items.pop();
            }
            items.pop_if(|last| matches!(last, TokenTree::Ident(word) if word == "pub"));
            items.extend(body.stream());
        }
    }
    items.into_iter().collect()
}

/// Where the macro would start a relative folder.
fn package_root(source: &Source) -> PathBuf {
    let folders = source.path().into_iter().flat_map(Path::ancestors).skip(1);
    { folders }
        .find(|folder| folder.join("Cargo.toml").is_file())
        .unwrap_or(Path::new(""))
        .to_owned()
}
