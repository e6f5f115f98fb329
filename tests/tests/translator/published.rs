//! Raw programs in the forms that people publish them in.

use ws_build::{Build, Syntax};
use ws_runtime::{ErrorKind, Loader};
use ws_syntax::{Options, Spelling, Target};
use ws_tests::support::{assemble, generator};
use ws_tests::translate;

use crate::{convert, instructions, report, source, written_in};

const APPENDED: &str = include_str!("../../data/reading/appended.lua");

fn raw(assembly: &str) -> String {
    convert(assembly, Syntax::Asm, Syntax::Ws)
}

fn check(text: &str) -> String {
    report("p", text, &Options::default())
}

fn from_line(from_line: usize) -> Options {
    Options { from_line, ..Options::default() }
}

#[test]
fn messages() {
    let without_its_end = raw("call a exit a: push 1 pnum ret");
    let texts = [
        APPENDED,
        include_str!("../../data/reading/letters-real-lf.st"),
        include_str!("../../data/reading/signs-exit-0.txt"),
        include_str!("../../data/reading/bits-not-program.txt"),
        without_its_end.strip_suffix('\n').unwrap(),
    ];
    let lines = [0, 39].map(|line| report("p", APPENDED, &from_line(line)));
    insta::assert_snapshot!(texts.map(check).concat() + &lines.concat());
}

#[test]
fn the_line_of_an_appended_program_is_named() {
    let starts_with_a_jump = raw("jmp a exit a: push 1 pnum exit");
    for (before, program, after, line) in [
        ("#!/bin/sh\n", raw("push 1 pnum exit"), "", 2),
        ("x = 1\n\n\n", raw("push 1 pnum exit"), "", 4),
        ("int main() {\n\treturn 0;\n}\n/*\n", starts_with_a_jump, "*/\n", 5),
    ] {
        let text = format!("{before}{program}{after}");
        assert!(check(&text).contains(&format!("`--from-line {line}`")), "{}", check(&text));
        assert_eq!(report("p", &text, &from_line(line)), "");
    }
    assert!(!check(&APPENDED.replace("\t\n  ", "\t\n\n")).contains("from-line"));
}

#[test]
fn positions_stay_those_of_the_file() {
    for syntax in crate::properties::NOTATIONS {
        let program = convert("push 1 push 0 div exit", Syntax::Asm, syntax);
        let text = format!("é\t\"[Tab] →\\t\nT\n{program}");
        let line_of_the_fault = |text: &str, line| {
            let error = Loader::new().syntax(syntax).from_line(line).load_str(text).unwrap();
            let error = error.run_str("").unwrap_err();
            assert_eq!(error.kind(), ErrorKind::DivisionByZero);
            error.position().unwrap().line
        };
        assert_eq!(line_of_the_fault(&text, 3), line_of_the_fault(&program, 1) + 2, "{syntax:?}");
    }
    let second_line = |syntax| Options { from_line: 2, ..written_in(syntax) };
    let spelled = Options { spelling: Some("0,1,2".parse().unwrap()), ..from_line(2) };
    for (text, options) in [
        ("x\n SSSTX", second_line(Syntax::Letters)),
        (" x\nabcde       ", second_line(Syntax::Hodin)),
        ("1\n00012122", spelled),
        ("\u{a0}\nabcde\u{a0}\n\n\n", from_line(2)),
    ] {
        assert!(report("p", text, &options).contains("p:2:6"), "{}", report("p", text, &options));
    }
}

#[test]
fn a_build_script_reads_from_a_line() {
    assert!(translate("a.ws", APPENDED, &Build::new()).is_err());
    assert!(translate("a.ws", APPENDED, Build::new().from_line(6)).is_ok());
}

#[test]
fn a_spelling_is_found_whichever_blanks_it_replaces() {
    let program = raw("push 72 pchr push 105 pchr exit");
    for (signs, between, flag) in [
        (["S", "T", "LF"], "", "S,T,LF"),
        (["Space", "Tab", "Enter"], "", "Space,Tab,Enter"),
        (["zero", "one", "\n"], " ", r"zero,one,\n"),
        (["_", "\t", "\n"], "", r"_,\t,\n"),
        ([" ", "\u{2003}", "\n"], "", r" ,\u{2003},\n"),
        ([" ", ">", "$"], "", " ,>,$"),
        (["'", "b", "c"], "", r"\u{27},b,c"),
    ] {
        let sign = |blank| signs[" \t\n".find(blank).unwrap()];
        let text = program.chars().map(sign).collect::<Vec<_>>().join(between);
        let said = check(&text);
        assert!(said.starts_with("error") && said.contains(&format!("'{flag}'")), "{said}");
        let options = Options { spelling: Some(flag.parse().unwrap()), ..Options::default() };
        assert_eq!(
            ws_syntax::convert(&source("p", text), &options, Syntax::Ws).value.unwrap(),
            program
        );
    }
}

#[test]
fn signs_that_only_annotate_are_no_spelling() {
    // It ends by an error, as golfed programs do.
    let annotated =
        raw("push 1 pnum pop").replace(' ', "a ").replace('\t', "b\t").replace('\n', "c\n");
    assert!(!check(&annotated).contains("error"), "{}", check(&annotated));
    // Without its tabs, this one happens to be a sound program.
    let marked = raw("push 5 push 9 pchr set pchr ichr add dup set push 142 pchr push 149 pchr")
        .replace(' ', ". ")
        .replace('\n', "$\n");
    assert!(!check(&marked).contains("other signs"), "{}", check(&marked));
}

#[test]
fn a_spelling_in_which_one_text_starts_another_is_written_and_read_back() {
    let program = assemble(&generator::program(0));
    for texts in ["ba,bah,moo", "a,aa,b", "ab,a,b", " ,  ,!"] {
        let spelling: Spelling = texts.parse().unwrap();
        let target = Target::Spelling(spelling.clone());
        let text = ws_syntax::convert(&source("p", &program), &Options::default(), target).value;
        let options = Options { spelling: Some(spelling), ..Options::default() };
        let back = ws_syntax::convert(&source("p", text.unwrap()), &options, Syntax::Ws).value;
        assert!(instructions(&back.unwrap()) == instructions(&program), "{texts}");
    }
}

#[test]
fn two_kinds_of_blank_are_no_program() {
    for bits in ["\u{200b}\u{200c}\u{200c}", " \t\t", "\t \t", " \u{a0} "] {
        let said = check(&(bits.repeat(20) + "\n"));
        assert!(said.contains("two kinds of blank"), "{said}");
    }
}

#[test]
fn only_a_likely_last_line_feed_is_missed() {
    let is_missed =
        |assembly| check(raw(assembly).strip_suffix('\n').unwrap()).contains("an editor may");
    assert!(is_missed("a: push 1 pnum jmp a"));
    assert!(!is_missed("a: push 1 pnum jmp b") && !is_missed("push 1 pnum push 2"));
}
