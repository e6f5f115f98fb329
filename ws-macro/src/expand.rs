//! Arguments to the translator, and its tokens back.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result};
use ws_build::__private::{Diagnostic, Rust, Source, translate};

use crate::arguments::{Arguments, Program};
use crate::locate::locate;

pub fn expand(Arguments { program, span, options, runtime }: Arguments) -> Result<TokenStream> {
    let error = |diagnostic: Diagnostic| Error::new(span, diagnostic.without_severity());
    let inline = |bytes: &[u8]| Source::read(Path::new("<inline>"), bytes, options.max_source);
    let (source, file, variables) = match &program {
        Program::Bytes(bytes) => (inline(bytes), None, &[][..]),
        Program::Text(text) => (inline(text.value.as_bytes()), None, &text.variables[..]),
        Program::File { path, .. } => {
            let file = locate(Path::new(&path.value), span);
            (Source::open_in_package(&file, options.max_source), Some(file), &path.variables[..])
        }
    };
    let source = source.map_err(|unreadable| error(unreadable.into()))?;
    if matches!(program, Program::File { must_be_utf8: true, .. }) && !source.was_utf8() {
        let message = format!("`{}` is not UTF-8; use `include_bytes!`", source.portable_name());
        return Err(Error::new(span, message));
    }

    let outcome = translate(&source, &options, runtime.map(|path| path.to_string()).as_deref());
    let errors = outcome.diagnostics.into_iter().filter(Diagnostic::is_error).map(error);
    let combined = errors.reduce(|mut all, next| {
        all.combine(next);
        all
    });
    let expression = combined.map_or(Ok(outcome.value), Err)?.map(Rust::into_expression);
    let expression = expression.unwrap_or_default().parse::<TokenStream>()?;
    // These make Cargo rebuild when the file or a variable changes.
    let file = file.iter().chain(&outcome.included).filter_map(|file| file.to_str());
    Ok(quote!({
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#file);)*
        #(const _: &::core::primitive::str = ::core::env!(#variables);)*
        #expression
    }))
}
