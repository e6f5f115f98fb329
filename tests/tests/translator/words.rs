//! The names that published assemblers give to instructions, and words that are none.

use ws_build::Syntax;
use ws_syntax::Options;

use crate::{convert, report, source};

/// Each word with its instruction. They were counted from the catalogue wspace/corpus, by Thalia
/// Archibald, at d5909f6.
fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = include_str!("../../data/reading/mnemonics.tsv").lines().skip(1);
    rows.map(|row| row.rsplit_once('\t').unwrap().0.split_once('\t').unwrap())
}

fn raw(assembly: &str) -> String {
    let outcome = ws_syntax::convert(&source("p.wsa", assembly), &Options::default(), Syntax::Ws);
    assert!(outcome.diagnostics.is_empty(), "{assembly}: {:?}", outcome.diagnostics);
    outcome.value.unwrap()
}

#[test]
fn each_word_of_the_catalogue_is_its_instruction() {
    for (word, instruction) in catalogue() {
        let operand = match instruction {
            "push" | "copy" => "1",
            "label" => "b",
            "call" | "jmp" | "jz" | "jn" => "a",
            _ => "",
        };
        let program = |name: &str| raw(&format!("a: {name} {operand}"));
        assert_eq!([word, &word.to_uppercase()].map(program), [instruction; 2].map(program));
    }
}

#[test]
fn an_authors_own_name_wins_over_such_a_word() {
    for (word, _) in catalogue() {
        for (text, meant) in [
            ("macro NAME: push 7 $$ NAME", "push 7"),
            ("macro NAME [push $number] NAME 7", "push 7"),
            ("valueinteger NAME 7 add NAME push\nNAME push (1 +\nNAME)", "add 7 push 7 push 8"),
            ("reserve NAME 2 get NAME", "get 0"),
        ] {
            assert_eq!(raw(&text.replace("NAME", word)), raw(meant), "{word}: {text}");
        }
        let listing = convert(format!("jmp\n{word}\n{word}: exit"), Syntax::Asm, Syntax::Asm);
        assert_eq!(listing, format!("    jmp {word}\n\n{word}:\n    exit\n"));
    }
}

#[test]
fn a_comment_may_spell_its_instruction_out() {
    assert_eq!(raw("div;divide\nexit;halt"), raw("div exit"));
    assert!(report("p.wsa", "push 1;putn", &Options::default()).contains("it is a comment"));
}

#[test]
fn each_unknown_word_gets_the_nearest_that_fits() {
    let lines = [
        include_str!("../../data/authors/typos.wsa").trim_end(),
        "pussh 'a' pussh \"ab\" pushss \"ab\" pussh\n1",
        "jmpp end prnit cal end jzz end prtx",
        "jgz end",
        "frobnicate the thing, and swpa",
        "inc r1 pnumm",
        "inclde \"std/text\" resrve A 1",
        "macro print: pnum $$ valueinteger N 1 prnt pussh N",
        "pussh (1 + 2) pnumm",
        "loop",
    ];
    let mut all = String::new();
    for line in lines {
        all += &format!("{line:?}\n");
        let source = source("p.wsa", format!("{line}\nend: exit"));
        for error in ws_syntax::check(&source, &Options::default()).diagnostics {
            let (message, help, fix) =
                (error.message(), error.helps().concat(), error.suggestion());
            all += &format!("    {message}: {help} {fix:?}\n");
        }
    }
    insta::assert_snapshot!(all);
}
