//! Strings made with `concat!` and `env!`. A macro's arguments are not expanded for it.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Error, LitStr, Result, Token};

pub struct Text {
    pub value: String,
    /// That of its last literal.
    pub span: Span,
    /// The environment variables that went into it.
    pub variables: Vec<String>,
}

impl Parse for Text {
    fn parse(input: ParseStream) -> Result<Self> {
        if input.peek(LitStr) {
            let literal: LitStr = input.parse()?;
            return Ok(Self {
                value: literal.value(),
                span: literal.span(),
                variables: Vec::new(),
            });
        }
        let expected = input.error("expected a string, `concat!` or `env!`");
        let Ok(call) = input.parse::<MacroCall>() else { return Err(expected) };
        let mut text = Self { value: String::new(), span: call.name.span(), variables: Vec::new() };
        if call.name == "concat" {
            for piece in call.texts()? {
                text.value.push_str(&piece.value);
                text.variables.extend(piece.variables);
                text.span = piece.span;
            }
        } else if call.name == "env" {
            let Some(name) = call.texts()?.into_iter().next() else { return Err(expected) };
            let unset = || format!("environment variable {:?} is not set", name.value);
            text.value = std::env::var(&name.value).map_err(|_| Error::new(name.span, unset()))?;
            text.variables.push(name.value);
        } else {
            return Err(expected);
        }
        Ok(text)
    }
}

/// A call such as `std::include_str!("p.ws")`.
pub struct MacroCall {
    /// The last segment of its path.
    pub name: Ident,
    arguments: TokenStream,
}

impl Parse for MacroCall {
    fn parse(input: ParseStream) -> Result<Self> {
        input.parse::<Option<Token![::]>>()?;
        let mut name = Ident::parse_any(input)?;
        while input.parse::<Option<Token![::]>>()?.is_some() {
            name = Ident::parse_any(input)?;
        }
        input.parse::<Token![!]>()?;
        let group =
            input.parse::<Group>().ok().filter(|group| group.delimiter() != Delimiter::None);
        let arguments = group.ok_or_else(|| input.error("expected parentheses"))?.stream();
        Ok(Self { name, arguments })
    }
}

impl MacroCall {
    pub fn only_text(&self) -> Result<Text> {
        let wrong = || Error::new(self.name.span(), format!("`{}!` takes one path", self.name));
        let [text] = self.texts()?.try_into().map_err(|_| wrong())?;
        Ok(text)
    }

    fn texts(&self) -> Result<Vec<Text>> {
        let texts =
            Punctuated::<Text, Token![,]>::parse_terminated.parse2(self.arguments.clone())?;
        Ok(texts.into_iter().collect())
    }
}
