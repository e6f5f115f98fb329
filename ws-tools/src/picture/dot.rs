//! Boxes and arrows in Graphviz's language.

use std::fmt;

/// A taller box could not be read, and Graphviz refuses very long strings.
const MOST_LINES: usize = 100;

#[derive(Default)]
pub struct Picture {
    pub groups: Vec<Group>,
    pub arrows: Vec<Arrow>,
}

pub struct Group {
    pub name: String,
    /// Each box's number and lines.
    pub boxes: Vec<(usize, Vec<String>)>,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub stroke: Stroke,
}

pub enum Stroke {
    Plain,
    /// Taken when the value is as this word says.
    Branch(&'static str),
    Otherwise,
    Call,
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph program {{")?;
        writeln!(f, "    graph [fontname=monospace, labeljust=l, style=rounded, color=gray];")?;
        writeln!(f, "    node [fontname=monospace, shape=box];")?;
        writeln!(f, "    edge [fontname=monospace];")?;
        for (index, group) in self.groups.iter().enumerate() {
            writeln!(f, "    subgraph cluster_{index} {{")?;
            writeln!(f, "        label=\"{}\";", escaped(&group.name))?;
            for (number, lines) in &group.boxes {
                writeln!(f, "        b{number} [label=\"{}\"];", left_aligned(lines))?;
            }
            writeln!(f, "    }}")?;
        }
        for Arrow { from, to, stroke } in &self.arrows {
            let style = match stroke {
                Stroke::Plain => String::new(),
                Stroke::Branch(when) => format!(" [label=\"{when}\", color=darkgreen]"),
                Stroke::Otherwise => " [label=\"else\", color=firebrick]".to_owned(),
                Stroke::Call => " [label=\"call\", color=blue, style=dashed]".to_owned(),
            };
            writeln!(f, "    b{from} -> b{to}{style};")?;
        }
        writeln!(f, "}}")
    }
}

fn left_aligned(lines: &[String]) -> String {
    let join =
        |lines: &[String]| lines.iter().map(|line| escaped(line) + r"\l").collect::<String>();
    match lines.len().checked_sub(MOST_LINES) {
        Some(hidden @ 2..) => {
            let (first, last) = (&lines[..MOST_LINES / 2], &lines[MOST_LINES / 2 + hidden..]);
            format!(r"{}  ... {hidden} more\l{}", join(first), join(last))
        }
        _ => join(lines),
    }
}

/// Graphviz reads backslash escapes and HTML entities in a string.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
