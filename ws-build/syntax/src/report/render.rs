//! A diagnostic as rustc would print it.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Severity};

impl Diagnostic {
    /// The whole text, with or without terminal colours.
    pub fn render(&self, colour: bool) -> String {
        let details = &self.0;
        let level = match details.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(&details.message));
        if let (Some(file), Some(excerpt)) = (&details.file, &details.excerpt) {
            let label = (!details.label.is_empty()).then_some(&details.label);
            let mark = AnnotationKind::Primary.span(excerpt.mark.clone()).label(label);
            let snippet = Snippet::source(&excerpt.text).line_start(excerpt.span.start.line);
            group = group.element(snippet.path(file).annotation(mark));
        } else if let Some(file) = &details.file
            && !details.message.contains(&format!("`{file}`"))
        {
            group = group.element(Origin::path(file));
        }
        let notes = details.notes.iter().map(|note| Level::NOTE.message(note));
        let helps = details.helps.iter().map(|help| Level::HELP.message(help));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        self.with_true_column(renderer.render(&[group.elements(notes.chain(helps))]))
    }

    /// The renderer counts columns in the excerpt, whose first line may be cut.
    fn with_true_column(&self, text: String) -> String {
        let (Some(file), Some(excerpt)) = (&self.0.file, &self.0.excerpt) else { return text };
        let origin = |column: usize| format!("{file}:{}:{column}\n", excerpt.span.start.line);
        let shown = excerpt.text[..excerpt.mark.start].chars().count() + 1;
        text.replacen(&origin(shown), &origin(excerpt.span.start.column), 1)
    }

    /// The message, the notes and the remedies, for a place that shows the source by itself.
    pub fn without_source(&self) -> String {
        let notes = self.notes().iter().map(|note| format!("\nnote: {note}"));
        let helps = self.helps().iter().map(|help| format!("\nhelp: {help}"));
        std::iter::once(self.message().to_owned()).chain(notes).chain(helps).collect()
    }

    /// The plain text without its first word, for rustc and Cargo, which add their own.
    pub fn without_severity(&self) -> String {
        let text = self.render(false);
        text.split_once(": ").map_or(text.as_str(), |(_, rest)| rest).to_owned()
    }
}
