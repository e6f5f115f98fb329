//! Expressions, `reserve`, and reading on after a mistake.

use std::env;

use fastrand::Rng;
use ws_build::Syntax;
use ws_syntax::{Options, convert};
use ws_tools::Analysis;

use crate::{output, report, source};

const CALCULATOR: &str = include_str!("../../../examples/programs/calculator.wsa");

#[test]
fn expressions_are_exact_and_cells_are_counted_off() {
    let names = "macro A: 3 $$ reserve X 2 reserve Y (A * 10) reserve Z 1";
    let cases = [
        ("(A + 2 * A)", "9"),
        ("(-7 / 2)", "-4"),
        ("(7 % -2)", "-1"),
        ("((A-1)*'0')", "96"),
        ("(X + Y + Z)", "34"),
        ("(0xffffffffffffffff * 2)", "36893488147419103230"),
    ];
    for (expression, value) in cases {
        assert_eq!(output(&format!("{names} push {expression} pnum exit"), ""), value);
    }
    assert_eq!(output("macro (A): 5 $$ macro reserve: pnum $$ push (A) reserve exit", ""), "5");
}

#[test]
fn a_long_row_of_constants_may_each_build_on_the_last() {
    let row: String =
        (2..=200).map(|n| format!("macro F{n}: (F{} + F{}) $$\n", n - 1, n - 2)).collect();
    let program = format!("macro F0: 0 $$ macro F1: 1 $$ {row} push F200 pnum exit");
    assert_eq!(output(&program, ""), "280571172992510140037611932413038677189525");

    let varying =
        "valueinteger A 1 macro B: (A * 2) $$ push B pnum valueinteger A 4 push B pnum exit";
    assert_eq!(output(varying, ""), "28");
}

#[test]
fn a_long_constant_has_its_value_at_each_use() {
    let (one, other) = ("7".repeat(150), "8".repeat(150));
    let text =
        format!("macro A: {one} $$ macro B: push {other} pnum $$ push A pnum B push A pnum B exit");
    assert_eq!(output(&text, ""), (one + &other).repeat(2));
}

#[test]
fn each_mistake_is_reported_once() {
    let mistakes =
        "psuh 1\npush (1 / 0)\npush (2 +\ncall shwo\njnz show\nreserve X -1\nexit\nshow: pnum ret";
    let faults = [
        include_str!("../../data/authors/local_leak.wsa"),
        include_str!("../../data/authors/redef.wsa"),
        include_str!("../../data/authors/typo.wsa"),
        include_str!("../../data/authors/spare_number.wsa"),
        include_str!("../../data/reading/two-meanings.wsa"),
        include_str!("../../data/reading/goto-dialect.wsa"),
    ];
    insta::assert_snapshot!(report(mistakes) + &faults.map(report).concat());
}

#[test]
fn a_label_that_no_run_needs_is_missed_by_an_editor_and_by_convert() {
    let options = Options::default();
    let library =
        Analysis::new(&source("a.wsa", include_str!("../../data/authors/libtypo.wsa")), &options);
    let [only] = &library.diagnostics[..] else { panic!("{:?}", library.diagnostics) };
    assert_eq!((only.code(), only.suggestion()), ("undefined-label", Some("first")));
    let dead = convert(
        &source("a.wsa", include_str!("../../data/authors/dead.wsa")),
        &options,
        Syntax::Ws,
    );
    assert!(dead.value.is_some() && dead.diagnostics[0].message().contains("nowhere"));
}

#[test]
fn what_is_too_deep_or_too_large_is_refused_at_a_limit() {
    let squares: String =
        (0..40).map(|at| format!("macro A{}: (A{at} * A{at}) $$\n", at + 1)).collect();
    let doubles: String =
        (0..40).map(|at| format!("macro M{}: M{at} M{at} $$\n", at + 1)).collect();
    let cases = [
        (format!("push {}1{}", "(".repeat(100_000), ")".repeat(100_000)), "64"),
        (format!("macro A: {} $$ push (A * A * A)", "9".repeat(9000)), "65536"),
        (format!("macro A0: 99 $$\n{squares} push A40"), "65536"),
        (format!("macro M0: dup $$\n{doubles} M40"), "2097152"),
        (format!("push \"{}\"", "a".repeat(5 << 20)), "4194304"),
    ];
    for (text, limit) in cases {
        let said = report(&text);
        assert!(said.lines().next().unwrap().contains(limit), "{said}");
    }
}

#[test]
fn the_calculator_calculates() {
    let input =
        "x = 2^127 - 1\nsqrt(x)\n-2^2 + 5!\n7/0\nmax(1,2\nfactor 360\nbase 16\ngcd(it, 58)\n";
    let expected = "13043817825332782212\n116\ncolumn 4: division by zero\n\
                    column 8: a `,` or a `)` is missing\n2 2 2 3 3 5\n3a\n";
    assert_eq!(output(CALCULATOR, input), expected);
}

/// `WS_MUTANTS` sets the count.
#[test]
fn mutated_assembly_gets_an_answer_to_every_question() {
    let pieces = "( ) (( - -- * / % + $$ $1 $number $label : . .x a.x \" ' \\ ; \n é 😀 0 -1 0x 99999999999999999999 \
                  macro reserve include std/text trusted .. [ ] {- -} /* push call ret A (A*A) \r \t";
    let pieces: Vec<&str> = pieces
        .split(' ')
        .chain([" ", " ", "; ( a -- )\n", "; [a b]\n", "copy a ", "macro A: "])
        .collect();
    let lines: Vec<&str> = CALCULATOR.lines().collect();
    for seed in 0..env::var("WS_MUTANTS").map_or(1000, |count| count.parse().unwrap()) {
        let mut dice = Rng::with_seed(seed);
        let first = dice.usize(..lines.len());
        let mut text = lines[first..]
            .iter()
            .take(dice.usize(1..25))
            .flat_map(|line| [line, "\n"])
            .collect::<String>();
        for _ in 0..dice.usize(1..8) {
            let boundary = |at: usize| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap();
            let start = boundary(dice.usize(..=text.len()));
            let end = boundary(start + dice.usize(..4));
            text.replace_range(start..end, pieces[dice.usize(..pieces.len())]);
        }
        let (source, options) = (source("a.wsa", &text), Options::default());
        let analysis = Analysis::new(&source, &options);
        assert!(ws_tools::annotate(&source, &options).value.is_some(), "seed {seed}");
        let is_text = |spot: &ws_tools::outline::Spot| {
            spot.file > 0 || source.text().get(spot.span.clone()).is_some()
        };
        assert!(analysis.mentions().all(|(_, spot)| is_text(spot)), "seed {seed}");
        assert!(
            analysis.instructions.iter().all(|item| is_text(&item.spot) && is_text(&item.written)),
            "seed {seed}"
        );
        (0..analysis.instructions.len()).for_each(|index| _ = analysis.stack.after(index));
        let is_sound = !report(&text).lines().any(|line| line.starts_with("error"));
        let minified = ws_tools::minify(&source, &options, &Syntax::Ws.into()).value;
        assert!(!is_sound || minified.is_some(), "seed {seed}");
    }
}

#[test]
fn a_misspelled_macro_is_one_mistake() {
    let report = report("marco N: 5 $$\npush N pnum exit");
    assert!(report.contains("did you mean `macro`?"), "{report}");
    assert_eq!(report.matches("error").count(), 1, "{report}");
}

#[test]
fn a_slip_about_a_subroutine_gets_a_hint_at_it() {
    let hints = [
        ("read_integer pnum exit include std/text", "write `call read_integer`"),
        ("push 1 show\nexit\nshow: pnum ret", "write `call show`"),
        ("pushs \"a\" call prnt exit include std/text", "did you mean `print`, of `std/text`?"),
        ("call prnt exit\nprnz: ret", "did you mean `prnz`?"),
        ("print 5", "write `pnum`"),
        ("a: push 1 jmpnz a", "write `jumpnp` for not zero"),
    ];
    for (text, hint) in hints {
        assert!(report(text).contains(hint), "{}", report(text));
    }
}

#[test]
fn a_conversion_shows_a_slip_of_the_stack_and_lists_up_to_a_mistake() {
    let miscounted = source("a.wsa", "exit\nf: ; ( a b -- d )\npush 0 ; [a b]\ncopy a slide 3 ret");
    let said = convert(&miscounted, &Options::default(), Syntax::Ws).diagnostics;
    assert_eq!(said[0].message(), "`f` has 3 items here, and names 2");

    let misspelled = source("a.wsa", "push 1\npsuh 2\npushs \"a\" call print\ninclude std/text");
    let listed = ws_tools::annotate(&misspelled, &Options::default());
    assert_eq!(listed.value.unwrap(), "    push 1\n");
    assert!(listed.diagnostics[0].is_error());
}
