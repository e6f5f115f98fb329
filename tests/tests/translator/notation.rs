//! Which notation a text is taken for, when it has no name.

use ws_build::Syntax::{self, Asm, Brackets, Escapes, Glyphs, Letters, Ws};
use ws_tests::support::{assemble, cases, corpus, generator};
use ws_tools::notation_of;

use crate::convert;
use crate::damage::stripped;
use crate::properties::NOTATIONS;

#[test]
fn the_corpus_is_raw_even_when_it_is_damaged() {
    for published in corpus::programs_for("the corpus's notation").into_iter().flatten() {
        let text = String::from_utf8_lossy(&published.file("ws")).into_owned();
        let forms = [stripped(&text), text.replace('\t', "    "), text.replace('\t', " "), text];
        assert_eq!(forms.map(|form| notation_of(&form)), [Ws; 4], "{}", published.name);
    }
}

#[test]
fn what_convert_writes_is_recognised() {
    let short = ["exit", "push 1", "a:", "push 1 pnum exit", "call a exit a: ret"];
    let short = short.map(|text| convert(text, Asm, Ws));
    let generated = (0..10).map(|seed| assemble(&generator::program(seed)));
    for program in generated.chain(short) {
        for notation in NOTATIONS {
            let text = convert(&program, Ws, notation);
            assert_eq!(notation_of(&text), notation, "{text}");
            let saved_on_windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            assert_eq!(notation_of(&saved_on_windows), notation, "{text}");
        }
    }
}

#[test]
fn each_case_that_compiles_is_in_its_notation() {
    let mut missed = Vec::new();
    for case in cases::all().into_iter().filter(cases::Case::compiles) {
        let syntax: Syntax = case.syntax.as_deref().map_or(Ws, |name| name.parse().unwrap());
        if syntax != Syntax::Hodin && notation_of(&case.source()) != syntax {
            missed.push(case.name);
        }
    }
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn a_text_with_one_character_wrong_keeps_its_notation() {
    for notation in [Asm, Letters, Brackets, Glyphs, Escapes] {
        let text = convert("push 42 pnum exit", Asm, notation);
        for (at, old) in text.char_indices() {
            for new in ["", "x", "\"", "\n"] {
                let typed = format!("{}{new}{}", &text[..at], &text[at + old.len_utf8()..]);
                assert_eq!(notation_of(&typed), notation, "{typed}");
            }
        }
    }
}

#[test]
fn odd_texts() {
    for (text, notation) in [
        ("", Ws),
        ("Say hello, and then stop there for good.\n", Ws),
        ("https://example.org/hello.ws\n", Ws),
        ("push   \t\npnum\t\n \texit\n\n\n", Ws),
        ("S S S T\tL\nT\tL\nS T\tL\nL\nL\n", Ws),
        ("psuh 1", Asm),
        ("pussh 1 pnum exit", Asm),
        ("\tpush 1\n\tprnit\n", Asm),
        ("/* a comment\npush 1 pnum exit", Asm),
        ("macro two: push 2\ntwo pnum exit", Asm),
        ("include lib\ngreet\nwave\nbow\n", Asm),
        ("push 1 ; [Space][Space][Space][Tab][LF]\n", Asm),
        ("pushs \"\\t\\n\\t\\n\"", Asm),
        ("SSSTL push 1\nTLST\nLLL", Letters),
        ("SSSTL ; push 1\nTLSX ; pnum\nLLL ; exit", Letters),
        (include_str!("../../data/reading/annotated-tabs-expanded.ws"), Letters),
        ("[S][S][S][T][L] [T][L][S][T] [L][L][L]", Brackets),
        ("push 1 [Space][Space][Space][Tab][LF]\npnum [Tab][LF][Space][Tab]", Brackets),
    ] {
        assert_eq!(notation_of(text), notation, "{text}");
    }
}
