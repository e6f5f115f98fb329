//! Reads values that are written as in Rust. The declared type leads, so nothing recurses.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::Lit;
use ws_codegen::bridge::{Function, Scalar, Type};
use ws_engine::BigInt;
use ws_syntax::text::{counted, listed, shortened};

/// The tokens of one value.
pub type Written = Vec<TokenTree>;

/// The function's name and each argument in `name(a, b)`.
pub fn call(text: &str) -> Result<(String, Vec<Written>), String> {
    match &Vec::from_iter(tokens(text)?)[..] {
        [TokenTree::Ident(name), TokenTree::Group(arguments)]
            if arguments.delimiter() == Delimiter::Parenthesis =>
        {
            Ok((name.to_string(), split(arguments.stream())))
        }
        _ => Err("expected a call, like `quote([1, 2], \"text\")`".to_owned()),
    }
}

/// The items of each answer in `a, b` to an import.
pub fn answers(text: &str, import: &Function) -> Result<Vec<Vec<BigInt>>, String> {
    split(tokens(text)?).iter().map(|written| answer(written, import)).collect()
}

fn answer(written: &[TokenTree], import: &Function) -> Result<Vec<BigInt>, String> {
    let parts = match written {
        _ if !import.gives_tuple => vec![written.to_vec()],
        [TokenTree::Group(tuple)] if tuple.delimiter() == Delimiter::Parenthesis => {
            split(tuple.stream())
        }
        _ => return Err(format!("expected a tuple `{}`", result_type(import))),
    };
    if parts.len() != import.results.len() {
        let given = counted(parts.len() as i64, "value");
        return Err(format!("expected `{}`, and found {given}", result_type(import)));
    }
    let values = parts.iter().zip(&import.results).map(|(part, &ty)| value(part, ty));
    Ok(values.collect::<Result<Vec<_>, _>>()?.concat())
}

/// The type of a function's results, as in Rust.
pub fn result_type(function: &Function) -> String {
    let name = |ty: &Type| match ty {
        Type::Scalar(Scalar(name)) => (*name).to_owned(),
        Type::Text => "String".to_owned(),
        Type::Slice(Scalar(name)) => format!("Vec<{name}>"),
    };
    as_results(function, function.results.iter().map(name).collect())
}

/// Writes one text for each result as a tuple, if the function gives one.
pub fn as_results(function: &Function, parts: Vec<String>) -> String {
    match &parts[..] {
        [one] if function.gives_tuple => format!("({one},)"),
        [one] => one.clone(),
        _ => format!("({})", listed(parts)),
    }
}

/// The integer of a scalar, those of a slice, or those of a text with its 0.
pub fn value(written: &[TokenTree], ty: Type) -> Result<Vec<BigInt>, String> {
    match (ty, written) {
        (Type::Scalar(ty), _) => Ok(vec![scalar(written, ty)?]),
        (Type::Text, _) => match literal(written) {
            Some(Lit::Str(text)) if text.value().contains('\0') => {
                Err("a text cannot hold a 0, which would end it early".to_owned())
            }
            Some(Lit::Str(text)) => {
                Ok(text.value().chars().chain(['\0']).map(|it| u32::from(it).into()).collect())
            }
            _ => Err(unexpected("a text in double quotes", written)),
        },
        (Type::Slice(element), [before @ .., TokenTree::Group(list)])
            if list.delimiter() == Delimiter::Bracket
                && (before.is_empty() || matches!(before, [sign] if is_sign(sign, '&'))) =>
        {
            split(list.stream()).iter().map(|one| scalar(one, element)).collect()
        }
        (Type::Slice(_), _) => Err(unexpected("a list like `[1, 2]`", written)),
    }
}

fn scalar(written: &[TokenTree], ty: Scalar) -> Result<BigInt, String> {
    let (sign, digits) = match written {
        [minus, rest @ ..] if is_sign(minus, '-') => (-1, rest),
        _ => (1, written),
    };
    let value = match (ty.0, literal(digits), sign) {
        ("bool", Some(Lit::Bool(truth)), 1) => Some(u8::from(truth.value).into()),
        ("char", Some(Lit::Char(character)), 1) => Some(u32::from(character.value()).into()),
        ("u8", Some(Lit::Byte(byte)), 1) => Some(byte.value().into()),
        ("bool" | "char", ..) => None,
        (name, Some(Lit::Int(number)), _) if ["", name].contains(&number.suffix()) => {
            number.base10_digits().parse::<BigInt>().ok().map(|number| number * sign)
        }
        _ => None,
    };
    match value {
        Some(value) if ty.holds(&value) => Ok(value),
        Some(value) => Err(format!("{} does not fit `{}`", shortened(&value.to_string()), ty.0)),
        None => Err(unexpected(&format!("a value of `{}`", ty.0), written)),
    }
}

fn literal(written: &[TokenTree]) -> Option<Lit> {
    match written {
        [token @ (TokenTree::Literal(_) | TokenTree::Ident(_))] => {
            syn::parse2(token.clone().into()).ok()
        }
        _ => None,
    }
}

fn unexpected(wanted: &str, written: &[TokenTree]) -> String {
    // Printing a group would recurse to its depth.
    let show = |token: &TokenTree| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => "[...]".to_owned(),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{...}".to_owned(),
        TokenTree::Group(_) => "(...)".to_owned(),
        other => other.to_string(),
    };
    match Vec::from_iter(written.iter().map(show)).join(" ") {
        found if found.is_empty() => format!("expected {wanted}"),
        found => format!("expected {wanted}, and found `{}`", shortened(&found)),
    }
}

fn tokens(text: &str) -> Result<TokenStream, String> {
    text.parse().map_err(|_| "this is not Rust, or a bracket or a quote is not closed".to_owned())
}

/// What stands between the commas. The last may have one after it.
fn split(tokens: TokenStream) -> Vec<Written> {
    let tokens = Vec::from_iter(tokens);
    let mut parts = Vec::from_iter(tokens.split(|token| is_sign(token, ',')).map(<[_]>::to_vec));
    parts.pop_if(|last| last.is_empty());
    parts
}

fn is_sign(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(sign) if sign.as_char() == wanted)
}
