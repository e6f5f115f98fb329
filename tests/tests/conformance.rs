//! One small program for each rule of the language and of the notations.

use ws_build::Build;
use ws_tests::support::cases;
use ws_tests::{Table, interpreted, on_a_small_stack, run_both_ways, table, translate};

static COMPILED: Table = table!("cases");

#[test]
fn each_case_prints_and_ends_as_it_should() {
    let cases: Vec<_> = cases::all().into_iter().filter(cases::Case::compiles).collect();
    assert_eq!((cases.len(), COMPILED.len()), (112, 112));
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
