//! Which types can cross, and where. A type is known by the last name of its path.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Lifetime, Result, Token, bracketed, token};

use super::interface::{Scalar, Type};

const SCALARS: [&str; 15] = [
    "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize", "bool",
    "char", "BigInt",
];

/// Where a type stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Parameter,
    ExportResult,
    ImportResult,
    Static,
}

/// Any type.
pub struct Written {
    shape: Shape,
    /// Its first and its last token.
    pub ends: [Span; 2],
}

#[derive(Clone, Copy)]
enum Shape {
    Scalar(Scalar),
    Borrowed(Type),
    Owned(Type),
    Heap,
    Result,
    Other,
}

impl Parse for Written {
    fn parse(input: ParseStream) -> Result<Self> {
        let (mut tokens, mut depth) = (Vec::new(), 0_usize);
        let is_over = || input.peek(Token![,]) || input.peek(Token![;]) || input.peek(token::Brace);
        while !input.is_empty() && (depth > 0 || !is_over()) {
            let token: TokenTree = input.parse()?;
            match &token {
                TokenTree::Punct(sign) if sign.as_char() == '<' => depth += 1,
                TokenTree::Punct(sign) if sign.as_char() == '>' => depth = depth.saturating_sub(1),
                _ => {}
            }
            tokens.push(token);
        }
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
            return Err(input.error("expected a type"));
        };
        let ends = [first.span(), last.span()];
        Ok(Self {
            shape: shape.parse2(TokenStream::from_iter(tokens)).unwrap_or(Shape::Other),
            ends,
        })
    }
}

impl Written {
    pub fn is_heap(&self) -> bool {
        matches!(self.shape, Shape::Heap)
    }

    /// The error says what to write instead.
    pub fn at(&self, position: Position) -> std::result::Result<Type, &'static str> {
        Err(match (self.shape, position) {
            (Shape::Scalar(scalar), _) if scalar != Scalar::BIG || position != Position::Static => {
                return Ok(Type::Scalar(scalar));
            }
            (Shape::Borrowed(ty), Position::Parameter)
            | (Shape::Owned(ty), Position::ExportResult) => return Ok(ty),
            (_, Position::Static) => "a `static` has an integer type, or is a `bool` or a `char`",
            (Shape::Result, _) => "leave `Result` out: each function gets one",
            (Shape::Heap, _) => "`Heap` can only be the first parameter in `extern \"Rust\"`",
            (Shape::Owned(_), Position::Parameter) => "write `&str` or `&[T]`",
            (Shape::Borrowed(_), Position::ExportResult) => "write `String` or `Vec<T>`",
            (Shape::Owned(_) | Shape::Borrowed(_), _) => {
                "the program owns all memory: take `heap: Heap<'_>` first, and an address to write to"
            }
            (_, Position::Parameter) => {
                "use an integer type, `bool`, `char` or `BigInt`, a `&[T]` of one, or `&str`"
            }
            _ => "use an integer type, `bool`, `char` or `BigInt`, and a tuple for several results",
        })
    }
}

fn shape(input: ParseStream) -> Result<Shape> {
    if input.parse::<Option<Token![&]>>()?.is_some() {
        input.parse::<Option<Lifetime>>()?;
        if !input.peek(token::Bracket) {
            let is_text = last_name(input)? == "str";
            return Ok(if is_text { Shape::Borrowed(Type::Text) } else { Shape::Other });
        }
        let element;
        bracketed!(element in input);
        return Ok(slice_of(&element)?.map_or(Shape::Other, Shape::Borrowed));
    }
    let name = last_name(input)?;
    Ok(match &*name {
        "String" => Shape::Owned(Type::Text),
        "Vec" => {
            input.parse::<Token![<]>()?;
            let slice = slice_of(input)?;
            input.parse::<Token![>]>()?;
            slice.map_or(Shape::Other, Shape::Owned)
        }
        "Heap" | "Result" => {
            input.parse::<TokenStream>()?;
            if name == "Heap" { Shape::Heap } else { Shape::Result }
        }
        _ => scalar(&name).map_or(Shape::Other, Shape::Scalar),
    })
}

fn slice_of(element: ParseStream) -> Result<Option<Type>> {
    Ok(scalar(&last_name(element)?).map(Type::Slice))
}

fn scalar(name: &str) -> Option<Scalar> {
    SCALARS.into_iter().find(|&known| known == name).map(Scalar)
}

fn last_name(input: ParseStream) -> Result<String> {
    input.parse::<Option<Token![::]>>()?;
    loop {
        let name = Ident::parse_any(input)?;
        if input.parse::<Option<Token![::]>>()?.is_none() {
            return Ok(name.to_string());
        }
    }
}
