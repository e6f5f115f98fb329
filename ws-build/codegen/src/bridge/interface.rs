//! Reads the `extern` blocks.

use std::ops::Range;

use super::tokens::{self, Kind, Token};
use ws_syntax::Diagnostic;
use ws_syntax::Source;
use ws_syntax::Syntax;
use ws_syntax::text::shortened;

const PRIMITIVES: [&str; 14] = [
    "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize", "bool",
    "char",
];
/// The runtime takes tuples up to this length.
const MOST_VALUES: usize = 12;
/// The methods that every generated `Instance` has itself.
const RESERVED: [&str; 4] = ["new", "limits", "streams", "into_host"];

#[derive(Default)]
pub struct Interface {
    pub exports: Vec<Function>,
    pub imports: Vec<Function>,
    /// Whether there is an `extern "Rust"`, if only an empty one.
    pub has_host: bool,
}

pub struct Function {
    /// Its doc comments and other attributes, as they are written.
    pub attributes: Vec<String>,
    pub visibility: Option<String>,
    pub name: String,
    pub span: Range<usize>,
    pub label: String,
    pub parameters: Vec<(String, Type)>,
    pub results: Vec<Type>,
    /// Whether the results are written as a tuple.
    pub gives_tuple: bool,
}

#[derive(Clone, Copy)]
pub enum Type {
    Primitive(&'static str),
    BigInt,
}

struct Parser<'a> {
    source: &'a Source,
    /// The next one last.
    tokens: Vec<Token<'a>>,
    /// That of the token before.
    last_span: Range<usize>,
    errors: Vec<Diagnostic>,
}

/// An error after which nothing more can be read.
type Parsed<T = ()> = Result<T, Diagnostic>;

impl Interface {
    /// The blocks may stand alone, or in a `mod`.
    pub fn parse(source: &Source) -> Result<Self, Vec<Diagnostic>> {
        let tokens = tokens::split(source.text()).into_iter().rev().collect();
        let mut parser = Parser { source, tokens, last_span: 0..0, errors: Vec::new() };
        let mut interface = Self::default();
        let fatal = parser.items(&mut interface, None).err();
        parser.errors.extend(fatal);
        if parser.errors.is_empty() { Ok(interface) } else { Err(parser.errors) }
    }
}

impl<'a> Parser<'a> {
    /// Reads up to `closing`, or else to the end.
    fn items(&mut self, interface: &mut Interface, closing: Option<&str>) -> Parsed {
        while !closing.map_or(self.tokens.is_empty(), |closing| self.eat(closing)) {
            self.attributes()?;
            self.visibility()?;
            if closing.is_none() && self.eat("mod") {
                self.word("the module's name")?;
                self.expect("{")?;
                self.items(interface, Some("}"))?;
            } else if self.eat("use") {
                // A type is known by its name, so it needs no import.
                while self.next("`;`")?.text != ";" {}
            } else if self.eat("extern") {
                self.block(interface)?;
            } else {
                return Err(self.unexpected("`extern \"Whitespace\"` or `extern \"Rust\"`"));
            }
        }
        Ok(())
    }

    fn block(&mut self, interface: &mut Interface) -> Parsed {
        let is_export = self.eat("\"Whitespace\"");
        if !is_export && !self.eat("\"Rust\"") {
            return Err(self.unexpected("`\"Whitespace\"` or `\"Rust\"`"));
        }
        interface.has_host |= !is_export;
        let functions = if is_export { &mut interface.exports } else { &mut interface.imports };
        self.expect("{")?;
        while !self.eat("}") {
            let function = self.function()?;
            let name = identifier(&function.name);
            if is_export && RESERVED.contains(&name) {
                let error = self.error(
                    &function.span,
                    format!("every `Instance` has a method `{name}` of its own"),
                );
                self.errors.push(
                    error.help(format!("give this one another name, and `#[label = \"{name}\"]`")),
                );
            } else if functions.iter().any(|earlier| identifier(&earlier.name) == name) {
                self.errors.push(self.error(&function.span, format!("`{name}` is declared twice")));
            }
            functions.push(function);
        }
        Ok(())
    }

    fn function(&mut self) -> Parsed<Function> {
        let ((attributes, label), visibility) = (self.attributes()?, self.visibility()?);
        self.expect("fn")?;
        let Token { text: name, span, .. } = self.word("the function's name")?;
        self.expect("(")?;
        let parameters = self.list(Self::parameter)?;
        let has_results = self.eat("->");
        let gives_tuple = !has_results || self.eat("(");
        let results = match (has_results, gives_tuple) {
            (false, _) => Vec::new(),
            (true, true) => self.list(Self::crossing_type)?,
            (true, false) => vec![self.crossing_type()?],
        };
        self.expect(";")?;
        if parameters.len().max(results.len()) > MOST_VALUES {
            let error =
                self.error(&span, format!("at most {MOST_VALUES} values can cross each way"));
            self.errors.push(error.help("pass the rest in the heap"));
        }
        let label = label.unwrap_or_else(|| identifier(name).to_owned());
        let name = name.to_owned();
        Ok(Function { attributes, visibility, name, span, label, parameters, results, gives_tuple })
    }

    /// Reads up to a `)`.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(")") {
            items.push(item(self)?);
            if !self.eat(",") {
                return self.expect(")").map(|()| items);
            }
        }
        Ok(items)
    }

    fn parameter(&mut self) -> Parsed<(String, Type)> {
        if self.peek(0) == Some("self") || self.peek(0) == Some("&") {
            return Err(self
                .unexpected("a parameter")
                .help("leave `self` out: each function gets `&mut self`"));
        }
        let name = self.word("a parameter's name")?.text.to_owned();
        self.expect(":")?;
        Ok((name, self.crossing_type()?))
    }

    fn crossing_type(&mut self) -> Parsed<Type> {
        let (mut words, mut depth) = (Vec::new(), 0_usize);
        let start = self.tokens.last().map_or(self.last_span.start, |first| first.span.start);
        while words.is_empty()
            || depth > 0
            || !matches!(self.peek(0), Some("," | ")" | ";" | "{" | "}"))
        {
            let token = self.next("a type")?;
            match token.text {
                "(" | "[" | "<" => depth += 1,
                ")" | "]" | ">" => depth = depth.saturating_sub(1),
                _ => {}
            }
            words.push(token);
        }
        let is_path = words.iter().all(|word| word.kind == Kind::Word || word.text == "::")
            && !words.windows(2).any(|pair| pair[0].kind == pair[1].kind);
        let name = words.last().filter(|_| is_path).map(|last| last.text);
        if let Some(primitive) = PRIMITIVES.into_iter().find(|&primitive| Some(primitive) == name) {
            return Ok(Type::Primitive(primitive));
        }
        if name != Some("BigInt") {
            let help = match words.iter().find(|word| word.kind == Kind::Word).map(|word| word.text)
            {
                Some("Result") => "leave `Result` out: each function gets one",
                _ if words
                    .iter()
                    .any(|word| matches!(word.text, "str" | "String" | "Vec" | "[")) =>
                {
                    "put it in the heap with `heap().write` or `write_str`, and pass its address"
                }
                _ => {
                    "use an integer type, `bool`, `char` or `BigInt`, and a tuple for several results"
                }
            };
            let error = self.error(
                &(start..self.last_span.end),
                "this type cannot cross the bridge".to_owned(),
            );
            self.errors.push(error.help(help));
        }
        Ok(Type::BigInt)
    }

    /// Also gives the label that `#[label = "…"]` names.
    fn attributes(&mut self) -> Parsed<(Vec<String>, Option<String>)> {
        let (mut attributes, mut label) = (Vec::new(), None);
        loop {
            if let Some(comment) = self.tokens.pop_if(|token| token.kind == Kind::Documentation) {
                attributes.push(comment.text.to_owned());
                continue;
            }
            if !self.eat("#") {
                return Ok((attributes, label));
            }
            self.eat("!");
            let (start, name) = (self.last_span.start, self.peek(1));
            let inside = self.group("[", "]")?;
            let span = start..self.last_span.end;
            match (name, &inside[..]) {
                (Some("label"), [_, _, value])
                    if value.text.starts_with('"') && !value.text.contains('\\') =>
                {
                    label = Some(value.text.trim_matches('"').to_owned());
                }
                (Some("label"), _) => {
                    self.errors.push(self.error(&span, "expected `#[label = \"NAME\"]`".to_owned()))
                }
                (Some("cfg"), _) => {
                    let error = self.error(&span, "`cfg` cannot stand inside a bridge".to_owned());
                    self.errors.push(error.help("put it on the whole module"));
                }
                _ => attributes.push(self.source.text()[span].to_owned()),
            }
        }
    }

    fn visibility(&mut self) -> Parsed<Option<String>> {
        if !self.eat("pub") {
            return Ok(None);
        }
        let start = self.last_span.start;
        if self.peek(0) == Some("(") {
            self.group("(", ")")?;
        }
        Ok(Some(self.source.text()[start..self.last_span.end].to_owned()))
    }

    /// The tokens between a pair of brackets.
    fn group(&mut self, opening: &str, closing: &str) -> Parsed<Vec<Token<'a>>> {
        self.expect(opening)?;
        let (mut inside, mut depth) = (Vec::new(), 0_usize);
        while depth > 0 || !self.eat(closing) {
            let token = self.next(&format!("`{closing}`"))?;
            depth = depth + usize::from(token.text == opening) - usize::from(token.text == closing);
            inside.push(token);
        }
        Ok(inside)
    }

    fn peek(&self, skipped: usize) -> Option<&'a str> {
        self.tokens.iter().nth_back(skipped).map(|token| token.text)
    }

    fn next(&mut self, wanted: &str) -> Parsed<Token<'a>> {
        let token = self.tokens.pop().ok_or_else(|| self.unexpected(wanted))?;
        self.last_span = token.span.clone();
        Ok(token)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.peek(0) == Some(text) && self.next(text).is_ok()
    }

    fn expect(&mut self, text: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn word(&mut self, wanted: &str) -> Parsed<Token<'a>> {
        match self.tokens.last() {
            Some(token) if token.kind == Kind::Word => self.next(wanted),
            _ => Err(self.unexpected(wanted)),
        }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        match self.tokens.last() {
            Some(token) => self.error(
                &token.span,
                format!("expected {wanted}, found `{}`", shortened(token.text)),
            ),
            None => self.error(&self.last_span, format!("expected {wanted} after this")),
        }
    }

    fn error(&self, span: &Range<usize>, message: String) -> Diagnostic {
        Diagnostic::error("bridge", message).at(self.source, Syntax::Asm, span.clone())
    }
}

/// To Rust, `r#name` and `name` are one name.
pub fn identifier(written: &str) -> &str {
    written.trim_start_matches("r#")
}
