//! Reads the `extern` blocks.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser as _};
use syn::{LitStr, Result, Token, braced, bracketed, parenthesized, token};
use ws_syntax::Diagnostic;
use ws_syntax::text::printable;

use super::interface::{Constant, Function, Head, Interface, Parameter, Scalar, Type};
use super::types::{Position, Written};
use crate::emit::Namespace;

/// The runtime takes tuples up to this length.
const MOST_ITEMS: usize = 12;
/// The methods that every generated `Instance` has itself.
const RESERVED: [&str; 4] = ["new", "limits", "streams", "into_host"];

/// An error in the declarations, from one token to another.
pub type Mistake = (Diagnostic, [Span; 2]);

#[derive(Default)]
struct Parser {
    interface: Interface,
    /// Those after which more can be read.
    mistakes: Vec<Mistake>,
}

/// What stands before an item or a parameter.
#[derive(Default)]
struct Attributes {
    label: Option<String>,
    buffer: Option<(String, Span)>,
    /// The others, as Rust.
    kept: Vec<String>,
}

impl Interface {
    /// Reads what stands inside a bridge's module.
    pub fn parse(tokens: TokenStream) -> std::result::Result<Self, Vec<Mistake>> {
        let mut parser = Parser::default();
        let fatal = (|input: ParseStream| parser.items(input)).parse2(tokens).err();
        parser.mistakes.extend(fatal.map(mistake_of));
        if parser.mistakes.is_empty() { Ok(parser.interface) } else { Err(parser.mistakes) }
    }
}

pub(super) fn mistake_of(error: syn::Error) -> Mistake {
    (Diagnostic::error("bridge", error.to_string()), [error.span(); 2])
}

impl Parser {
    fn items(&mut self, input: ParseStream) -> Result<()> {
        while !input.is_empty() {
            self.attributes(input)?;
            visibility(input)?;
            if input.peek(Token![use]) {
                // A type is known by its name, so it needs no import.
                while input.parse::<Option<Token![;]>>()?.is_none() {
                    input.parse::<TokenTree>()?;
                }
            } else if input.parse::<Option<Token![extern]>>()?.is_some() {
                self.block(input)?;
            } else if !input.is_empty() {
                return Err(input.error(r#"expected `extern "Whitespace"` or `extern "Rust"`"#));
            }
        }
        Ok(())
    }

    fn block(&mut self, input: ParseStream) -> Result<()> {
        let wrong_language = input.error(r#"expected `"Whitespace"` or `"Rust"`"#);
        let is_export = match input.parse::<LitStr>().map(|language| language.value()).as_deref() {
            Ok("Whitespace") => true,
            Ok("Rust") => false,
            _ => return Err(wrong_language),
        };
        self.interface.has_host |= !is_export;
        let items;
        braced!(items in input);
        while !items.is_empty() {
            let (attributes, visibility) = (self.attributes(&items)?, visibility(&items)?);
            if let Some((_, span)) = attributes.buffer {
                self.refuse(
                    span,
                    "`#[at]` belongs on a parameter",
                    "put it before a text or a slice",
                );
            }
            let is_static = is_export && items.parse::<Option<Token![static]>>()?.is_some();
            if !is_static {
                items.parse::<Token![fn]>()?;
            }
            let name: Ident = items.parse()?;
            let label = attributes.label.unwrap_or_else(|| name.unraw().to_string());
            let (name, span) = (name.to_string(), name.span());
            let head = Head { attributes: attributes.kept, visibility, name, span, label };
            if is_static {
                self.constant(head, &items)?;
            } else {
                self.function(head, is_export, &items)?;
            }
            items.parse::<Token![;]>()?;
        }
        Ok(())
    }

    fn constant(&mut self, head: Head, input: ParseStream) -> Result<()> {
        input.parse::<Token![:]>()?;
        let ty = match self.crossing(&input.parse()?, Position::Static) {
            Type::Scalar(scalar) => scalar,
            _ => Scalar::BIG,
        };
        let Head { name, span, label, .. } = &head;
        // A constant would take over each parameter and variable of its name.
        if name.contains(char::is_lowercase) || name == "PROGRAM" || name.starts_with("__") {
            let help = format!("give it another name, in capitals, and `#[label = {label:?}]`");
            self.refuse(*span, &format!("a `static` cannot be named `{name}`"), &help);
        } else if self.interface.constants.iter().any(|earlier| earlier.head.name == *name) {
            self.twice(name, *span);
        }
        self.interface.constants.push(Constant { head, ty });
        Ok(())
    }

    fn function(&mut self, head: Head, is_export: bool, input: ParseStream) -> Result<()> {
        let (parameters, results) = (Vec::new(), Vec::new());
        let mut function = Function { head, heap: None, parameters, results, gives_tuple: true };
        for_each_listed(input, |list| self.parameter(&mut function, is_export, list))?;
        name_parameters(&mut function);
        if input.parse::<Option<Token![->]>>()?.is_some() {
            let position = if is_export { Position::ExportResult } else { Position::ImportResult };
            let mut result = |input: ParseStream| {
                function.results.push(self.crossing(&input.parse()?, position));
                Ok(())
            };
            let gives_tuple = input.peek(token::Paren);
            if gives_tuple {
                for_each_listed(input, result)?
            } else {
                result(input)?
            }
            function.gives_tuple = gives_tuple;
        }

        let (name, span, (taken, left)) =
            (function.head.identifier(), &function.head.span, function.items());
        let Interface { exports, imports, .. } = &self.interface;
        let earlier = if is_export { exports } else { imports };
        if is_export && RESERVED.contains(&name) {
            let help = format!("give this one another name, and `#[label = \"{name}\"]`");
            self.refuse(
                *span,
                &format!("every `Instance` has a method `{name}` of its own"),
                &help,
            );
        } else if earlier.iter().any(|earlier| earlier.head.identifier() == name) {
            self.twice(name, *span);
        }
        if taken.max(left) > MOST_ITEMS {
            let message = format!("at most {MOST_ITEMS} values can cross each way");
            self.refuse(*span, &message, "pass the rest in a slice, which counts as two");
        }
        let Interface { exports, imports, .. } = &mut self.interface;
        if is_export { exports } else { imports }.push(function);
        Ok(())
    }

    fn parameter(&mut self, of: &mut Function, is_export: bool, input: ParseStream) -> Result<()> {
        let buffer = self.attributes(input)?.buffer;
        if input.peek(Token![self]) || input.peek(Token![&]) {
            return Err(input.error("leave `self` out: each function gets `&mut self`"));
        }
        let name = match input.parse::<Option<Token![_]>>()? {
            Some(_) => "_".to_owned(),
            None => input.parse::<Ident>()?.to_string(),
        };
        input.parse::<Token![:]>()?;
        let written: Written = input.parse()?;
        let is_first = of.heap.is_none() && of.parameters.is_empty();
        if written.is_heap() && is_first && !is_export && buffer.is_none() {
            of.heap = Some(name);
            return Ok(());
        }
        let earlier_mistakes = self.mistakes.len();
        let ty = self.crossing(&written, Position::Parameter);
        let is_taken = |name: &String| {
            of.parameters.iter().flat_map(|other| &other.buffer).any(|other| other.0 == *name)
        };
        match (&buffer, is_export && !matches!(ty, Type::Scalar(_))) {
            _ if self.mistakes.len() > earlier_mistakes => {}
            (None, true) => {
                let error =
                    Diagnostic::error("bridge", format!("`{name}` needs cells to be copied into"));
                let help = "write `#[at(NAME)]` before it, and `reserve NAME 100` in the program";
                self.mistakes.push((error.help(help), written.ends));
            }
            (Some((_, span)), false) => {
                let message = "`#[at]` is only for a text or a slice that the program is given";
                self.refuse(*span, message, "leave it out");
            }
            (Some((name, span)), true) if is_taken(name) => {
                let message = format!("two arguments would be copied into `{name}`");
                self.refuse(*span, &message, "reserve cells for each");
            }
            _ => {}
        }
        of.parameters.push(Parameter { name, ty, buffer });
        Ok(())
    }

    /// Anything stands in for a type that is refused.
    fn crossing(&mut self, written: &Written, position: Position) -> Type {
        written.at(position).unwrap_or_else(|help| {
            let error = Diagnostic::error("bridge", "this type cannot cross the bridge");
            self.mistakes.push((error.help(help), written.ends));
            Type::Scalar(Scalar::BIG)
        })
    }

    fn attributes(&mut self, input: ParseStream) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        while let Some(pound) = input.parse::<Option<Token![#]>>()? {
            let is_inner = input.parse::<Option<Token![!]>>()?.is_some();
            let inside;
            let ends = [pound.span, bracketed!(inside in input).span.close()];
            let name = Ident::parse_any(&inside.fork()).ok().map(|name| name.to_string());
            let tokens: TokenStream = inside.parse()?;
            let mut refuse = |error: Diagnostic| self.mistakes.push((error, ends));
            let error = |message: &str| Diagnostic::error("bridge", message);
            match (name.as_deref(), assigned_text.parse2(tokens.clone())) {
                (Some("label"), Ok(label)) => attributes.label = Some(label),
                (Some("label"), _) => refuse(error("expected `#[label = \"NAME\"]`")),
                (Some("at"), _) => match buffer_name.parse2(tokens) {
                    Ok(buffer) => attributes.buffer = Some(buffer),
                    Err(_) => refuse(error("expected `#[at(NAME)]`")),
                },
                (Some("cfg"), _) => refuse(
                    error("`cfg` cannot stand inside a bridge").help("put it on the whole module"),
                ),
                _ if is_inner => {}
                (Some("doc"), Ok(line)) if printable(&line) == line && !line.starts_with('/') => {
                    attributes.kept.push(format!("///{line}"))
                }
                _ => attributes.kept.push(format!("#[{tokens}]")),
            }
        }
        Ok(attributes)
    }

    fn twice(&mut self, name: &str, span: Span) {
        let error = Diagnostic::error("bridge", format!("`{name}` is declared twice"));
        self.mistakes.push((error, [span; 2]));
    }

    fn refuse(&mut self, span: Span, message: &str, help: &str) {
        self.mistakes.push((Diagnostic::error("bridge", message).help(help), [span; 2]));
    }
}

/// Gives each `_` a name that no other parameter has.
fn name_parameters(function: &mut Function) {
    let parameters = function.parameters.iter_mut().map(|parameter| &mut parameter.name);
    let mut all: Vec<&mut String> = function.heap.iter_mut().chain(parameters).collect();
    let mut names = Namespace::default();
    for name in &all {
        names.claim(name.trim_start_matches("r#"));
    }
    for (index, name) in all.iter_mut().enumerate().filter(|(_, name)| **name == "_") {
        **name = names.claim(&format!("argument_{index}")).to_string();
    }
}

/// Reads each item of a list in parentheses.
fn for_each_listed(
    input: ParseStream,
    mut item: impl FnMut(ParseStream) -> Result<()>,
) -> Result<()> {
    let list;
    parenthesized!(list in input);
    while !list.is_empty() {
        item(&list)?;
        if !list.is_empty() {
            list.parse::<Token![,]>()?;
        }
    }
    Ok(())
}

/// The text in `name = "text"`.
fn assigned_text(input: ParseStream) -> Result<String> {
    input.parse::<Ident>()?;
    input.parse::<Token![=]>()?;
    Ok(input.parse::<LitStr>()?.value())
}

/// The name in `at(NAME)`.
fn buffer_name(input: ParseStream) -> Result<(String, Span)> {
    input.parse::<Ident>()?;
    let inside;
    parenthesized!(inside in input);
    Ident::parse_any(&inside).map(|name| (name.unraw().to_string(), name.span()))
}

fn visibility(input: ParseStream) -> Result<Option<String>> {
    // A macro's `$vis` that is empty leaves a group with nothing in it.
    _ = input.step(|cursor| match cursor.token_tree() {
        Some((TokenTree::Group(group), rest)) if group.to_string().is_empty() => Ok(((), rest)),
        _ => Err(cursor.error("")),
    });
    if input.parse::<Option<Token![pub]>>()?.is_none() {
        return Ok(None);
    }
    let scope = input.peek(token::Paren).then(|| input.parse::<TokenTree>()).transpose()?;
    Ok(Some(format!("pub{}", scope.map(|scope| scope.to_string()).unwrap_or_default())))
}
