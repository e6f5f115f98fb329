//! Arguments to the translator, and its tokens back.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result};
use ws_codegen::{Rust, translate};
use ws_syntax::{Diagnostic, Source};

use crate::arguments::{Arguments, Given};
use crate::locate::{Location, locate};

pub const WHICH_FILE: &str = "`whitespace!` cannot tell which file this relative path means here; \
                          start it with `concat!(env!(\"CARGO_MANIFEST_DIR\"), ...)`";

/// A program's text.
pub struct Loaded {
    pub source: Source,
    /// Items that make Cargo rebuild when its file or a variable changes.
    pub watches: TokenStream,
}

pub fn expand(arguments: Arguments) -> Result<TokenStream> {
    let Some(Loaded { source, watches }) = load(&arguments)? else {
        return Ok(placeholder(arguments));
    };
    let runtime = arguments.runtime.map(|path| path.to_string());
    let outcome = translate(&source, &arguments.options, runtime.as_deref());
    errors(&outcome.diagnostics, |error| Error::new(arguments.span, error.without_severity()))?;
    let expression: TokenStream =
        outcome.value.map(Rust::into_expression).unwrap_or_default().parse()?;
    let included = watch_files(&outcome.included);
    Ok(quote!({ #watches #included #expression }))
}

/// Gives `None` if it cannot tell which file is meant.
pub fn load(
    &Arguments { ref program, span, ref options, .. }: &Arguments,
) -> Result<Option<Loaded>> {
    let error = |diagnostic: Diagnostic| Error::new(span, diagnostic.without_severity());
    let inline = |bytes: &[u8]| Source::read(Path::new("<inline>"), bytes, options.max_source);
    let mut proof = None;
    let (source, file, variables) = match program {
        Given::Bytes(bytes) => (inline(bytes), None, &[][..]),
        Given::Text(text) => (inline(text.value.as_bytes()), None, &text.variables[..]),
        Given::File { path, .. } => {
            let file = match locate(Path::new(&path.value), span) {
                Location::Sole(file) => file,
                Location::Likely { file, caller } => {
                    proof = Some(same_file_proof(&path.value, &file, &caller));
                    file
                }
                Location::Unknown => return Ok(None),
            };
            (Source::open_in_package(&file, options.max_source), Some(file), &path.variables[..])
        }
    };
    let source = source.map_err(|unreadable| error(unreadable.into()))?;
    if matches!(program, Given::File { must_be_utf8: true, .. }) && !source.was_utf8() {
        let message = format!("`{}` is not UTF-8; use `include_bytes!`", source.portable_name());
        return Err(Error::new(span, message));
    }

    let file = watch_files(file.as_slice());
    let watches =
        quote!(#file #(const _: &::core::primitive::str = ::core::env!(#variables);)* #proof);
    Ok(Some(Loaded { source, watches }))
}

pub fn watch_files(files: &[PathBuf]) -> TokenStream {
    let files = files.iter().filter_map(|file| file.to_str());
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*)
}

/// Fails with all the errors among the diagnostics, if there are any.
pub fn errors(diagnostics: &[Diagnostic], error: impl Fn(&Diagnostic) -> Error) -> Result<()> {
    combined(diagnostics.iter().filter(|one| one.is_error()).map(error)).map_or(Ok(()), Err)
}

pub fn combined(errors: impl Iterator<Item = Error>) -> Option<Error> {
    errors.reduce(|mut all, next| {
        all.combine(next);
        all
    })
}

/// Stops the build unless `include_bytes!(written)` gives what `file` holds.
fn same_file_proof(written: &str, file: &Path, caller: &str) -> TokenStream {
    let file = file.to_string_lossy();
    quote! {
        const _: () = {
            use ::core::primitive::{bool, u8};
            const fn same(mut left: &[u8], mut right: &[u8]) -> bool {
                while let ([first, left_rest @ ..], [other, right_rest @ ..]) = (left, right) {
                    if *first != *other {
                        return false;
                    }
                    (left, right) = (left_rest, right_rest);
                }
                left.is_empty() && right.is_empty()
            }
            ::core::assert!(
                same(::core::file!().as_bytes(), #caller.as_bytes())
                    || same(::core::include_bytes!(#written), ::core::include_bytes!(#file)),
                #WHICH_FILE
            );
        };
    }
}

/// An editor sees a `Program`. A compiler evaluates the constant, and stops.
fn placeholder(Arguments { program, runtime, .. }: Arguments) -> TokenStream {
    let written = if let Given::File { path, .. } = program { path.value } else { String::new() };
    let runtime = runtime.unwrap_or_else(|| quote!(::ws_runtime));
    quote!({
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#written);
        const PROGRAM: #runtime::Program = ::core::panic!(#WHICH_FILE);
        PROGRAM
    })
}
