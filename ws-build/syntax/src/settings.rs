//! The options that say how a program is read, as pairs of texts. A bridge's Rust keeps them, to
//! load other programs in the same way. So a name and its values stay as they are released.

use crate::{Eof, Io, Options, Spelling, Syntax, Unit};

impl Unit<'_> {
    /// Those that are not the default, and the notation that it turned out to be in.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let Options { syntax, spelling, include, io, eof, max_source, .. } = self.options;
        let name = |syntax: Syntax| format!("{syntax:?}").to_lowercase();
        let mut settings = Vec::from_iter(syntax.map(|syntax| ("syntax", name(syntax))));
        if syntax.is_none() && spelling.is_none() {
            settings.extend(self.parsed.as_ref().map(|parsed| ("found", name(parsed.syntax))));
        }
        let texts = spelling.iter().flat_map(Spelling::texts);
        settings.extend(texts.map(|text| ("spelling", text.to_owned())));
        settings.extend(include.iter().map(|folder| ("include", folder.display().to_string())));
        settings.extend(io.map(|io| match io {
            Io::Utf8 => ("io", "utf8".to_owned()),
            Io::Bytes => ("io", "bytes".to_owned()),
            Io::LowBytes => ("io", "low-bytes".to_owned()),
        }));
        settings.extend(eof.map(|eof| match eof {
            Eof::Store(value) => ("eof", value.to_string()),
            Eof::Keep => ("eof", "keep".to_owned()),
        }));
        if *max_source != Options::default().max_source {
            settings.push(("max_source", max_source.to_string()));
        }
        if self.options.from_line != 1 {
            settings.push(("from_line", self.options.from_line.to_string()));
        }
        let flags = [
            ("lenient", self.options.lenient),
            ("explicit_end", !self.options.implicit_end),
            ("strict_heap", self.options.strict_heap),
            ("deny_warnings", self.options.deny_warnings),
        ];
        settings.extend(flags.iter().filter(|flag| flag.1).map(|flag| (flag.0, String::new())));
        settings
    }
}

impl Options {
    /// The options that [`Unit::settings`] came from. A text has no extension to tell its notation,
    /// so it is in the one that was found. It may be a stranger's, so it gets no folders to include from.
    pub fn from_settings(settings: &[(&str, &str)], is_for_text: bool) -> Self {
        let all = |name| settings.iter().filter(move |it| it.0 == name).map(|it| it.1);
        let one = |name| all(name).next();
        let syntax = one("syntax").or(one("found").filter(|_| is_for_text));
        let spelling = <[&str; 3]>::try_from(Vec::from_iter(all("spelling"))).ok();
        let default = Self::default();
        Self {
            syntax: syntax.and_then(|name| name.parse().ok()),
            spelling: spelling.and_then(|texts| Spelling::new(texts).ok()),
            from_line: one("from_line").and_then(|it| it.parse().ok()).unwrap_or(default.from_line),
            include: all("include").filter(|_| !is_for_text).map(Into::into).collect(),
            io: one("io").and_then(|name| name.parse().ok()),
            eof: one("eof").and_then(|value| value.parse().ok()),
            max_source: one("max_source")
                .and_then(|it| it.parse().ok())
                .unwrap_or(default.max_source),
            lenient: one("lenient").is_some(),
            implicit_end: one("explicit_end").is_none(),
            strict_heap: one("strict_heap").is_some(),
            deny_warnings: one("deny_warnings").is_some(),
            ..default
        }
    }
}
