//! A file that an editor has changed gets a hint at the cause, and a healthy one gets none.

use ws_build::Syntax;
use ws_syntax::Options;
use ws_tests::support::{assemble, corpus, generator};

use crate::{convert, instructions};

type Damage = fn(&str) -> String;

/// Each with the words that name its cause, and how many times in ten they must appear.
const DAMAGES: [(&str, usize, Damage); 7] = [
    ("tabs turned into spaces", 10, |text| text.replace('\t', "    ")),
    ("tabs turned into spaces", 10, |text| text.replace('\t', " ")),
    ("no-break spaces", 9, |text| text.replace(' ', "\u{a0}")),
    ("trailing blanks stripped", 9, stripped),
    ("--syntax asm", 9, |text| convert(text, Syntax::Ws, Syntax::Asm)),
    ("--syntax letters", 9, |text| convert(text, Syntax::Ws, Syntax::Letters)),
    ("--syntax brackets", 9, |text| convert(text, Syntax::Ws, Syntax::Brackets)),
];

/// As a web page keeps a run of spaces from collapsing.
const SOME_NO_BREAK_SPACES: (&str, usize, Damage) =
    ("no-break spaces", 9, |text| text.replace("  ", "\u{a0} "));

pub fn stripped(text: &str) -> String {
    text.split('\n').map(|line| line.trim_end_matches([' ', '\t'])).collect::<Vec<_>>().join("\n")
}

fn report(text: &str) -> String {
    crate::report("program.ws", text, &Options::default())
}

fn assert_healthy(name: &str, text: &str) {
    let report = report(text);
    assert!(!DAMAGES.iter().any(|(cause, ..)| report.contains(cause)), "{name}: {report}");
}

#[test]
fn damage_to_the_corpus_is_named() {
    let Some(programs) = corpus::programs_for("damaging the corpus") else { return };
    let texts = programs.iter().map(|one| String::from_utf8_lossy(&one.file("ws")).into_owned());
    let texts: Vec<_> = programs.iter().map(|one| &one.name).zip(texts).collect();
    texts.iter().for_each(|(name, text)| assert_healthy(name, text));

    for (cause, tenths, damage) in DAMAGES.into_iter().chain([SOME_NO_BREAK_SPACES]) {
        let (mut changed, mut missed) = (0, Vec::<&String>::new());
        for (name, text) in &texts {
            let damaged = damage(text);
            if instructions(&damaged) != instructions(text) {
                changed += 1;
                missed.extend((!report(&damaged).contains(cause)).then_some(*name));
            }
        }
        let named = changed - missed.len();
        assert!(named > 0 && named * 10 >= changed * tenths, "{cause}: of {changed}, {missed:?}");
    }
}

#[test]
fn generated_programs_get_no_hint() {
    (0..100).for_each(|seed| assert_healthy("generated", &assemble(&generator::program(seed))));
}

#[test]
fn messages() {
    let program = include_str!("../../../examples/factorial/src/factorial.ws");
    let reports = DAMAGES[1..]
        .iter()
        .map(|(cause, _, damage)| format!("# {cause}\n{}", report(&damage(program))));
    insta::assert_snapshot!(reports.collect::<String>());
}
