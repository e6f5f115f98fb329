//! The macro's arguments.

use std::env;
use std::path::PathBuf;

use proc_macro2::{Span, TokenStream};
use syn::parse::{Parse, ParseStream};
use syn::{LitByteStr, LitStr, Result};
use ws_codegen::Settings;
use ws_syntax::Options;

use crate::text::{MacroCall, Text};

pub struct Arguments {
    pub program: Given,
    /// Where to report the program's errors.
    pub span: Span,
    pub options: Options,
    pub runtime: Option<TokenStream>,
}

/// How the program is given.
pub enum Given {
    File { path: Text, must_be_utf8: bool },
    Text(Text),
    Bytes(Vec<u8>),
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let (program, span) = program(input)?;
        let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let Settings { options, runtime } = Settings::parse(input, Options::default(), &root)?;
        Ok(Self { program, span, options, runtime })
    }
}

fn program(input: ParseStream) -> Result<(Given, Span)> {
    if input.peek(LitByteStr) {
        let bytes: LitByteStr = input.parse()?;
        return Ok((Given::Bytes(bytes.value()), bytes.span()));
    }
    let name = input.fork().parse::<MacroCall>().ok().map(|call| call.name.to_string());
    match name.as_deref() {
        Some(name @ ("include_str" | "include_bytes")) => {
            let path = input.parse::<MacroCall>()?.only_text()?;
            let span = path.span;
            Ok((Given::File { path, must_be_utf8: name == "include_str" }, span))
        }
        Some("concat") => input.parse().map(inline),
        _ if input.peek(LitStr) => input.parse().map(inline),
        _ => Err(input.error(
            "expected `include_str!(\"program.ws\")`, `include_bytes!(\"program.ws\")` or a string",
        )),
    }
}

fn inline(text: Text) -> (Given, Span) {
    let span = text.span;
    (Given::Text(text), span)
}
