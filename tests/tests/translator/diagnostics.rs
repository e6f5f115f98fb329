use ws_build::{Io, Syntax};
use ws_syntax::Options;
use ws_tests::support::from_letters;

use crate::{convert, report, written_in};

fn on_assembly(text: &str) -> String {
    report("p.wsa", text, &Options::default())
}

#[test]
fn every_undefined_label_is_reported_with_a_near_one() {
    let assembly =
        on_assembly("push 0\njz finsh\ncall @SST\njmp elsewhere\n@ST: ret\nfinish: exit");
    let cut_short = report(
        "p.ws",
        &from_letters("LSLTL TLL LSSTL LLL".replace(' ', "").as_str()),
        &Options::default(),
    );
    insta::assert_snapshot!(assembly + &cut_short);
}

#[test]
fn warnings() {
    let programs = [
        "a: push 1\na: pnum\nexit",
        "push 1\npnum",
        "push 1\nadd\nexit",
        "push 1\npush 0\ndiv\nexit",
    ];
    insta::assert_snapshot!(programs.map(on_assembly).concat());
}

#[test]
fn a_fault_that_is_not_certain_gets_no_warning() {
    assert_eq!(on_assembly("push 0\nget\njz a\npush 1\na: pnum\nexit"), "");
    assert_eq!(on_assembly("exit\npop\njmp nowhere"), "");
}

#[test]
fn a_long_line_is_cut_and_keeps_its_column() {
    let text = format!("{}\t\n\n{}", "x".repeat(5000), "y".repeat(5000));
    insta::assert_snapshot!(report("p.ws", &text, &Options::default()));
}

#[test]
fn an_unknown_export_lists_the_labels() {
    let options = Options { exports: vec!["gdc".into()], ..Options::default() };
    insta::assert_snapshot!(report("p.wsa", "exit\ngcd: ret\n@ST: ret", &options));
}

#[test]
fn the_dialect_refuses_what_makes_no_sense_for_it() {
    let exports = Options { exports: vec!["a".into()], ..written_in(Syntax::Hodin) };
    let utf8 = Options { io: Some(Io::Utf8), ..written_in(Syntax::Hodin) };
    insta::assert_snapshot!(
        [exports, utf8].map(|options| report("p.ws", "   ", &options)).concat()
    );
}

#[test]
fn a_users_text_is_escaped() {
    let text = report("a\n\u{1b}[2J\u{202e}.wsa", "push \u{1b}[31m\u{202e}\n", &Options::default());
    insta::assert_snapshot!(text);
}

#[test]
fn a_listing_has_names_and_characters() {
    let program =
        "start: push 72\npchr\npush 10\npchr\npush 72\ncall @S\n@SS: jmp start\n@: @S: ret";
    let program = program.replace("@: @S", "@:\n@S");
    let listings = [Syntax::Asm, Syntax::Letters, Syntax::Brackets];
    insta::assert_snapshot!(listings.map(|to| convert(&program, Syntax::Asm, to)).join("\n"));
}
