//! Assembles `mod support` from the templates in this folder, with only what a port uses.
//!
//! A template is Rust. A line `//? a|b !c` says that what follows is wanted if the key `a` or `b`
//! is there, and `c` is not. `//?` alone is always wanted. A template's first such line is for all of it.

use std::collections::BTreeSet;

use super::translate::number;

/// What a port with exact integers needs in its manifest.
pub const DEPENDENCIES: [&str; 2] = ["num-bigint = \"0.5\"", "num-integer = \"0.1\""];

const TEMPLATES: [&str; 8] = [
    include_str!("run.txt"),
    include_str!("io.txt"),
    include_str!("heap.txt"),
    include_str!("stack.txt"),
    include_str!("tape.txt"),
    include_str!("big.txt"),
    include_str!("i64.txt"),
    include_str!("operators.txt"),
];

/// Any of the keys on the left brings in the one on the right.
const IMPLIED: [(&str, &str); 9] = [
    ("read_char read_char_or", "next_char"),
    ("read_number read_number_or", "next_number"),
    ("next_char next_number", "reads"),
    ("reads write_char Heap Stack Tape int large", "Int"),
    ("large next_number", "parse"),
    ("Heap Tape write_char as_char", "clamped"),
    ("store_text", "store"),
    ("push_text push_all", "push"),
    ("write_char write_fmt", "write_bytes"),
];

pub struct Keys {
    /// The names that the code has used, and the options that are on.
    pub words: BTreeSet<&'static str>,
    /// What a read gives at the end of the input.
    pub eof: Option<i64>,
}

pub fn module(keys: &Keys) -> String {
    let mut words = keys.words.clone();
    for (reasons, implied) in IMPLIED {
        if reasons.split(' ').any(|reason| words.contains(reason)) {
            words.insert(implied);
        }
    }
    let has =
        |key: &str| key.strip_prefix('!').map_or(words.contains(key), |key| !words.contains(key));
    let holds = |condition: &str| condition.split_whitespace().all(|keys| keys.split('|').any(has));

    let mut lines: Vec<&str> = Vec::new();
    for template in TEMPLATES {
        let (mut is_all_wanted, mut is_wanted) = (None, true);
        for line in template.lines().chain(["//?", ""]) {
            match line.trim_start().strip_prefix("//?") {
                Some(condition) => {
                    is_wanted = *is_all_wanted.get_or_insert(holds(condition)) && holds(condition)
                }
                None if is_wanted => add(&mut lines, line),
                None => {}
            }
        }
    }
    add(&mut lines, "}");
    lines.pop();
    let indented =
        |line: &&str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    let text: String = lines.iter().map(indented).collect();
    format!("mod support {{\n{}}}\n", text.replace("$EOF", &number(keys.eof.unwrap_or_default())))
}

/// Where a part is left out, the blank lines around it go too.
fn add<'a>(lines: &mut Vec<&'a str>, line: &'a str) {
    if line.trim() == "}" {
        lines.pop_if(|last| last.is_empty());
    }
    if !line.is_empty() || lines.last().is_some_and(|last| !last.is_empty() && !last.ends_with('{'))
    {
        lines.push(line);
    }
}
