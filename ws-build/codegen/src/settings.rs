//! The options of the macros, which a file with a `#[bridge]` has too.

use std::path::Path;

use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Error, LitBool, LitInt, LitStr, Result, Token, bracketed, parenthesized};
use ws_syntax::{Eof, Import, Options, Spelling};

const OPTIONS: &str = "`syntax`, `spelling`, `from_line`, `include`, `io`, `eof`, `lenient`, `implicit_end`, `optimize`, \
                       `exports`, `imports`, `strict_heap`, `deny_warnings`, `max_source` and `crate`";

/// What follows the program in a macro's arguments.
pub struct Settings {
    /// How to translate.
    pub options: Options,
    /// The path of `ws-runtime`, if one is given.
    pub runtime: Option<TokenStream>,
}

impl Settings {
    /// Reads each `, name = value` into `options`. A relative folder starts at `root`.
    pub fn parse(input: ParseStream, options: Options, root: &Path) -> Result<Self> {
        let mut settings = Self { options, runtime: None };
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
            settings.option(&name, input, root)?;
            given.push(name);
        }
        Ok(settings)
    }

    fn option(&mut self, name: &Ident, input: ParseStream, root: &Path) -> Result<()> {
        let options = &mut self.options;
        let value = || input.parse::<Token![=]>().map(|_| input);
        match name.to_string().as_str() {
            "syntax" => options.syntax = Some(choice(value()?)?),
            "spelling" => options.spelling = Some(spelling(value()?)?),
            "from_line" => options.from_line = value()?.parse::<LitInt>()?.base10_parse()?,
            "include" => {
                options.include.extend(list(value()?, string)?.iter().map(|it| root.join(it)))
            }
            "io" => options.io = Some(choice(value()?)?),
            "eof" => options.eof = Some(eof(value()?)?),
            "lenient" => options.lenient = value()?.parse::<LitBool>()?.value,
            "implicit_end" => options.implicit_end = value()?.parse::<LitBool>()?.value,
            "optimize" => options.optimize = value()?.parse::<LitBool>()?.value,
            "strict_heap" => options.strict_heap = value()?.parse::<LitBool>()?.value,
            "deny_warnings" => options.deny_warnings = value()?.parse::<LitBool>()?.value,
            "exports" => options.exports.extend(list(value()?, string)?),
            "imports" => options.imports.extend(list(value()?, import)?),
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
    let mut path = TokenStream::new();
    while !input.is_empty() && !input.peek(Token![,]) {
        path.extend([input.parse::<TokenTree>()?]);
    }
    let names = |input: ParseStream| {
        input.parse::<Option<Token![::]>>()?;
        Punctuated::<_, Token![::]>::parse_separated_nonempty_with(input, Ident::parse_any)
    };
    names.parse2(path.clone()).map(|_| path)
}
