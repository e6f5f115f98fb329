//! One small program for each rule of the language and of the notations.

use ws_build::Build;
use ws_syntax::Options;
use ws_tests::support::cases;
use ws_tests::{Table, interpreted, on_a_small_stack, run_both_ways, table, translate};

static COMPILED: Table = table!("cases");

#[test]
fn each_case_prints_and_ends_as_it_should() {
    let cases: Vec<_> = cases::all().into_iter().filter(cases::Case::compiles).collect();
    assert_eq!((cases.len(), COMPILED.len()), (116, 116));
    on_a_small_stack(move || {
        for (case, (name, [optimised, plain])) in cases.iter().zip(COMPILED) {
            let programs =
                [*optimised, *plain, interpreted(name, case.source(), &case.translation())];
            let [optimised, plain, interpreted] =
                programs.map(|program| run_both_ways(program, case.stdin.as_bytes()));
            assert_eq!([&optimised, &interpreted], [&plain; 2], "{name}");
            assert_eq!(
                (&plain.output[..], &plain.ending),
                (case.stdout.as_bytes(), &case.ending),
                "{name}"
            );
        }
    });
}

#[test]
fn each_faulty_case_is_refused() {
    let cases: Vec<_> = cases::all().into_iter().filter(|case| !case.compiles()).collect();
    assert_eq!(cases.len(), 13);
    let mut messages = String::new();
    for case in cases {
        let mut build = Build::new();
        build.syntax(case.syntax.as_deref().unwrap_or("ws").parse().unwrap());
        build.lenient(case.options.contains_key("lenient"));
        let [optimised, plain] = [true, false].map(|optimize| {
            translate(&case.name, case.source(), build.optimize(optimize)).unwrap_err()
        });
        assert_eq!(optimised, plain);
        messages += &format!("{plain}\n\n");
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn each_assembly_case_prints_and_ends_as_it_should() {
    static ASSEMBLED: Table = table!("assembly");
    let cases: Vec<_> = cases::assembly().into_iter().filter(cases::Case::compiles).collect();
    assert_eq!((cases.len(), ASSEMBLED.len()), (33, 33));
    for (case, (name, programs)) in cases.iter().zip(ASSEMBLED) {
        for run in programs.map(|program| run_both_ways(program, case.stdin.as_bytes())) {
            let expected = (case.stdout.as_bytes(), &case.ending);
            assert_eq!((&run.output[..], &run.ending), expected, "{name}");
        }
    }
}

#[test]
fn the_strict_heap_refuses_what_the_reference_interpreter_does() {
    macro_rules! case {
        ($text:literal, $output:literal, $column:expr) => {
            let options = Options { strict_heap: true, ..Options::default() };
            let [optimised, plain] = ws_tests::both!($text, strict_heap = true);
            for program in [optimised, plain, interpreted("a.wsa", $text, &options)] {
                let run = run_both_ways(program, b"5\n");
                let at = $column.map(|column| (1, column));
                assert_eq!((&run.output[..], run.failed_at), (&$output[..], at), $text);
                assert_eq!(run.ending, if at.is_some() { "InvalidAddress" } else { "ok" });
            }
            assert_eq!(run_both_ways(ws_tests::both!($text)[0], b"5\n").ending, "ok");
        };
    }
    case!("push 0 get", b"", Some(8));
    case!("push -1 push 1 set", b"", Some(16));
    case!("push -1 inum", b"", Some(9));
    case!("push 3 push 0 set push 2 get pnum push 4 get", b"0", Some(42));
    case!("push 9 inum push 9 get get pnum", b"0", None::<usize>);
    case!("push 0 inum push 0 get get", b"", Some(24));
    case!("push 0 inum push 0 get dup set push 5 get pnum push 6 get pop", b"5", Some(55));
}
