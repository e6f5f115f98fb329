//! The macro's arguments.

use std::env;
use std::path::PathBuf;

use proc_macro2::{Ident, Span, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, LitBool, LitByteStr, LitInt, LitStr, Result, Token, bracketed, parenthesized};
use ws_syntax::{Eof, Import, Options, Spelling};

use crate::text::{MacroCall, Text};

const OPTIONS: &str = "`syntax`, `spelling`, `include`, `io`, `eof`, `lenient`, `implicit_end`, `optimize`, `exports`, `imports`, \
                       `strict_heap`, `max_source` and `crate`";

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
        let mut arguments = Self { program, span, options: Options::default(), runtime: None };
        let mut given: Vec<Ident> = Vec::new();
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.is_empty() {
                break;
            }
            let expected =
                |error: Error| Error::new(error.span(), "expected an option, like `eof = -1`");
            let name = Ident::parse_any(input).map_err(expected)?;
            if given.contains(&name) {
                return Err(Error::new(name.span(), format!("`{name}` is given twice")));
            }
            arguments.option(&name, input)?;
            given.push(name);
        }
        Ok(arguments)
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

impl Arguments {
    fn option(&mut self, name: &Ident, input: ParseStream) -> Result<()> {
        let options = &mut self.options;
        let value = || input.parse::<Token![=]>().map(|_| input);
        match name.to_string().as_str() {
            "syntax" => options.syntax = Some(choice(value()?)?),
            "spelling" => options.spelling = Some(spelling(value()?)?),
            "include" => options.include = list(value()?, folder)?,
            "io" => options.io = Some(choice(value()?)?),
            "eof" => options.eof = Some(eof(value()?)?),
            "lenient" => options.lenient = value()?.parse::<LitBool>()?.value,
            "implicit_end" => options.implicit_end = value()?.parse::<LitBool>()?.value,
            "optimize" => options.optimize = value()?.parse::<LitBool>()?.value,
            "strict_heap" => options.strict_heap = value()?.parse::<LitBool>()?.value,
            "exports" => options.exports = list(value()?, string)?,
            "imports" => options.imports = list(value()?, import)?,
            "max_source" => options.max_source = value()?.parse::<LitInt>()?.base10_parse()?,
            "crate" => self.runtime = Some(path(value()?)?),
            _ => {
                let message = format!("unknown option `{name}`; the options are {OPTIONS}");
                return Err(Error::new(name.span(), message));
            }
        }
        Ok(())
    }
}

fn choice<T: std::str::FromStr<Err = String>>(input: ParseStream) -> Result<T> {
    let name: LitStr = input.parse()?;
    name.value().parse().map_err(|expected| Error::new(name.span(), expected))
}

fn eof(input: ParseStream) -> Result<Eof> {
    if input.peek(LitStr) {
        choice(input)
    } else {
        input.parse::<LitInt>()?.base10_parse().map(Eof::Store)
    }
}

fn list<T>(input: ParseStream, item: fn(ParseStream) -> Result<T>) -> Result<Vec<T>> {
    let list;
    bracketed!(list in input);
    Ok(list.parse_terminated(item, Token![,])?.into_iter().collect())
}

fn string(input: ParseStream) -> Result<String> {
    Ok(input.parse::<LitStr>()?.value())
}

/// A relative one starts at the package's root.
fn folder(input: ParseStream) -> Result<PathBuf> {
    Ok(PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(string(input)?))
}

fn spelling(input: ParseStream) -> Result<Spelling> {
    let span = input.span();
    let spelling = match &list(input, string)?[..] {
        [space, tab, line_feed] => Spelling::new([space, tab, line_feed]),
        _ => Err("expected three texts, for space, tab and line feed".to_owned()),
    };
    spelling.map_err(|problem| Error::new(span, problem))
}

/// `("roll", 1, 1)`.
fn import(input: ParseStream) -> Result<Import> {
    let fields;
    parenthesized!(fields in input);
    let count = || {
        fields.parse::<Token![,]>()?;
        fields.parse::<LitInt>()?.base10_parse()
    };
    Ok(Import { name: string(&fields)?.into(), arguments: count()?, results: count()? })
}

fn path(input: ParseStream) -> Result<TokenStream> {
    let mut path = input.parse::<Option<Token![::]>>()?.into_token_stream();
    loop {
        Ident::parse_any(input)?.to_tokens(&mut path);
        let Some(separator) = input.parse::<Option<Token![::]>>()? else { return Ok(path) };
        separator.to_tokens(&mut path);
    }
}
