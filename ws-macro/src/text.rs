//! Strings made with `concat!`, `env!` and `stringify!`. A macro's arguments are not expanded for it.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Error, Lit, LitStr, Result, Token};

pub struct Text {
    pub value: String,
    /// That of its last literal.
    pub span: Span,
    /// The environment variables that went into it.
    pub variables: Vec<String>,
}

impl Text {
    fn new(value: String, span: Span) -> Self {
        Self { value, span, variables: Vec::new() }
    }

    /// An argument of `concat!`, which may be a literal of almost any kind.
    fn parse_piece(input: ParseStream) -> Result<Self> {
        if !input.peek(Lit) {
            return input.parse();
        }
        let literal: Lit = input.parse()?;
        let value = match &literal {
            Lit::Str(text) => text.value(),
            Lit::Char(character) => character.value().to_string(),
            Lit::Int(number) => number.base10_digits().to_owned(),
            Lit::Float(number) => {
                number.to_string().trim_end_matches(number.suffix()).replace('_', "")
            }
            Lit::Bool(truth) => truth.value.to_string(),
            _ => return Err(Error::new(literal.span(), "`concat!` cannot take this literal")),
        };
        Ok(Self::new(value, literal.span()))
    }
}

impl Parse for Text {
    fn parse(input: ParseStream) -> Result<Self> {
        if input.peek(LitStr) {
            let literal: LitStr = input.parse()?;
            return Ok(Self::new(literal.value(), literal.span()));
        }
        let expected = input.error("expected a string, `concat!` or `env!`");
        let Ok(call) = input.parse::<MacroCall>() else { return Err(expected) };
        let mut text = Self::new(String::new(), call.name.span());
        if call.name == "concat" {
            for piece in call.list(Self::parse_piece)? {
                text.value.push_str(&piece.value);
                text.variables.extend(piece.variables);
                text.span = piece.span;
            }
        } else if call.name == "stringify" {
            text.value = call.arguments.to_string();
        } else if call.name == "env" {
            let Some(name) = call.list(Self::parse)?.into_iter().next() else {
                return Err(expected);
            };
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
        let [text] = self.list(Text::parse)?.try_into().map_err(|_| wrong())?;
        Ok(text)
    }

    fn list(&self, item: fn(ParseStream) -> Result<Text>) -> Result<Vec<Text>> {
        let list =
            |input: ParseStream| Punctuated::<Text, Token![,]>::parse_terminated_with(input, item);
        Ok(list.parse2(self.arguments.clone())?.into_iter().collect())
    }
}
