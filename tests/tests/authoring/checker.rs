//! The stack checker.

use fastrand::Rng;
use ws_syntax::{Import, Options};
use ws_tests::support::corpus;

use crate::{report, source};

/// Lines of subroutines that keep their declarations, with branches, loops and calls.
struct Writer {
    dice: Rng,
    lines: Vec<String>,
    effects: Vec<(usize, usize)>,
    labels: usize,
}

impl Writer {
    fn program(seed: u64) -> Vec<String> {
        let mut dice = Rng::with_seed(seed);
        let effects = (0..dice.usize(1..5)).map(|_| (dice.usize(..4), dice.usize(..4))).collect();
        let mut writer = Self { dice, lines: Vec::new(), effects, labels: 0 };
        for (number, (arguments, results)) in writer.effects.clone().into_iter().enumerate() {
            let picture = format!("( {}-- {})", "a ".repeat(arguments), "b ".repeat(results));
            writer.lines.push(format!("f{number}: ; {picture}"));
            writer.block(arguments, results, 3);
            writer.lines.push("ret".into());
        }
        writer.lines
    }

    fn block(&mut self, mut depth: usize, goal: usize, nesting: u32) {
        for _ in 0..self.dice.usize(..5) {
            let callee = self.dice.usize(..self.effects.len());
            self.labels += 1;
            let label = self.labels;
            let (line, taken, left) = match self.dice.u32(..9) {
                0 if nesting > 0 => {
                    let joined = self.dice.usize(..4);
                    self.lines.push(format!("get 0 jz .else{label}"));
                    self.block(depth, joined, nesting - 1);
                    self.lines.push(format!("jmp .end{label} .else{label}:"));
                    self.block(depth, joined, nesting - 1);
                    (format!(".end{label}:"), depth, joined)
                }
                1 if nesting > 0 => {
                    self.lines.push(format!(".loop{label}:"));
                    self.block(depth, depth, nesting - 1);
                    (format!("get 0 jn .loop{label}"), 0, 0)
                }
                2 => (format!("call f{callee}"), self.effects[callee].0, self.effects[callee].1),
                3 => ("add".into(), 2, 1),
                4 => ("copy 2".into(), 3, 4),
                5 => ("slide 1".into(), 2, 1),
                6 => ("swap".into(), 2, 2),
                7 => ("set".into(), 2, 0),
                _ => ("get 1".into(), 0, 1),
            };
            if taken <= depth {
                self.lines.push(line);
                depth = depth - taken + left;
            }
        }
        self.lines.extend((goal..depth).map(|_| "pop".to_owned()));
        self.lines.extend((depth..goal).map(|_| "get 2".to_owned()));
    }
}

#[test]
fn right_subroutines_pass_and_one_more_push_or_pop_is_found() {
    for seed in 0..2000 {
        let mut lines = Writer::program(seed);
        let whole = |lines: &[String]| format!("exit\n{}", lines.join("\n"));
        assert_eq!(report(&whole(&lines)), "", "seed {seed}");

        let mut dice = Rng::with_seed(seed);
        let places: Vec<usize> = (1..lines.len()).filter(|&at| lines[at - 1] != "ret").collect();
        let slip = if dice.bool() { "push 1" } else { "pop" };
        lines.insert(places[dice.usize(..places.len())], slip.into());
        let diagnostics =
            ws_syntax::check(&source("a.wsa", whole(&lines)), &Options::default()).diagnostics;
        assert!(
            diagnostics.iter().any(|one| one.code() == "stack-effect"),
            "seed {seed}:\n{}",
            whole(&lines)
        );
    }
}

#[test]
fn a_slip_shows_its_paths() {
    let imbalance = include_str!("../../data/authors/imbalance.wsa");
    assert_eq!(report(imbalance), "");
    let slips = [
        &imbalance.replace("f: dup", "; ( n -- n )\nf: dup"),
        "exit\nf: ; ( a -- a )\n  dup jz .skip\n  push 1\n.skip: ret",
        "exit\nf: ; ( a -- b )\n  add ret",
        "exit\npile: ; ( n -- n )\n  dup dup jn pile\n  ret",
    ];
    insta::assert_snapshot!(slips.map(report).concat());
    assert_eq!(report(&slips[3].replace(')', ") trusted")), "");
    assert_eq!(report(&slips[3].replace("-- n", "-- ..")), "");
}

#[test]
fn checking_goes_on_past_a_text_that_is_printed_at_once() {
    let slips = |body: &str| {
        report(&format!("exit\nf: ; ( n -- n )\n{body}\ninclude std/text"))
            .matches("warning")
            .count()
    };
    let long = format!("call g ret g: pushs \"{}\" call print ret", "a".repeat(5000));
    let right = [
        "pushs \"ab\" call print ret",
        "pushs \"\" call print ret",
        "pushs \"a\\0b\" call print pop pop ret",
        "pushs \"ab\" jmp print",
        "call g ret g: pushs \"ab\" jmp print",
        "pushs \"ab\" call say ret say: dup jz said pchr jmp say said: pop ret",
        &long,
    ];
    for body in right {
        assert_eq!((slips(body), slips(&format!("dup {body}"))), (0, 1), "{body}");
    }
    // A program's own `print` may do anything.
    assert_eq!(slips("pushs \"ab\" call print pop ret print: dup jz d pchr jmp print d: ret"), 0);
}

#[test]
fn a_declared_subroutine_is_checked_wherever_it_stands() {
    let text = include_str!("../../data/authors/library_unchecked.wsa");
    insta::assert_snapshot!(report(text));
    let imports = vec![Import { name: "tabel".into(), arguments: 1, results: 2 }];
    let hosted = Options { imports, ..Options::default() };
    let found = ws_syntax::check(&source("a.wsa", text), &hosted).diagnostics;
    assert_eq!(Vec::from_iter(found.iter().map(|one| one.code())), ["stack-effect"; 2]);
    assert!(report("exit\nf: ; ( -- )\ncall g ret g: jmp lost").contains("label `lost`"));
    assert_eq!(report("exit\nf: call lost ret"), "");
}

#[test]
fn a_listing_says_where_checking_ends_and_why() {
    let text = "exit
        a: ; ( n -- )
           dup jz .text dup jn lost dup jz open call outer ret
        .text: call print ret
        outer: call uneven ret
        uneven: dup jz .done push 1
        .done: ret
        falls: ; ( -- )
           push 1
        open: ; ( .. -- )
           ret
        believed: ; ( -- ) trusted
           ret
        include std/text";
    let listing = ws_tools::annotate(&source("a.wsa", text), &Options::default()).value.unwrap();
    assert!(!report(&listing).contains("declares"), "{listing}");
    insta::assert_snapshot!(listing);
}

#[test]
fn the_inferred_effects_of_the_corpus_pass_as_declarations() {
    let Some(programs) = corpus::programs_for("annotating the corpus") else { return };
    let mut declared = 0;
    for program in programs {
        let annotated =
            ws_tools::annotate(&source("a.ws", program.file("ws")), &Options::default())
                .value
                .unwrap();
        declared +=
            annotated.lines().filter(|line| line.contains("-- ") && !line.contains("..")).count();
        let diagnostics =
            ws_syntax::check(&source("a.wsa", annotated), &Options::default()).diagnostics;
        let slip = diagnostics.iter().find(|one| one.code() == "stack-effect");
        assert_eq!(slip.map(|slip| slip.render(false)), None, "{}", program.name);
    }
    assert!(declared > 0);
}

#[test]
fn an_annotated_listing_shows_its_texts() {
    let text = "push 'o' pchr push 'k' pchr push '\"' pchr push 10 pchr
                push 7 dup push 'h' set add 1 dup push 'i' set add 1 push 0 set
                push 1 set 20 push 2 set 21 push 3 set 22 pushs \"no\" exit";
    let listing = ws_tools::annotate(&source("a.wsa", text), &Options::default()).value.unwrap();
    let comments: Vec<_> = listing.lines().filter_map(|line| line.strip_prefix("    ; ")).collect();
    let expected =
        [r#"Prints "ok\"\n"."#, r#"Stores "hi\0" at 7."#, r#"Pushes "no\0", its start on top."#];
    assert_eq!(comments, expected);
}

#[test]
fn a_listing_is_annotated() {
    let text = "push 1 call twice call show exit twice: dup add ret show: call twice pnum ret";
    insta::assert_snapshot!(
        ws_tools::annotate(&source("a.wsa", text), &Options::default()).value.unwrap()
    );
}
