//! How ports read.

use std::fs;
use std::path::Path;

use ws_codegen::Integers::{self, Big, I64};
use ws_syntax::{Eof, Options, Syntax};
use ws_tests::support::{assemble, extremes, generator, hodin};

use crate::port;

fn own_code(port: &str) -> &str {
    port.split_once("\nmod support {\n").expect("`mod support`, at the start of a line").0
}

fn shown(text: &str, integers: Integers) -> String {
    let options = Options { eof: Some(Eof::Store(-1)), ..Options::default() };
    own_code(&port("a.wsa", text, &options, integers)).to_owned()
}

fn file(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
}

#[test]
fn the_readme_shows_a_true_port() {
    let text = file("examples/factorial/src/factorial.ws");
    let ported = port("factorial.ws", text, &Options::default(), Big);
    let factorial = ported.split("\n\n").find(|item| item.starts_with("fn factorial")).unwrap();
    let beside: Vec<String> = file("README.md").lines().map(str::to_owned).collect();
    for line in factorial.lines() {
        assert!(beside.iter().any(|shown| shown.ends_with(line)), "{line}");
    }
    insta::assert_snapshot!(own_code(&ported));
}

#[test]
fn a_port_has_only_the_support_that_it_uses() {
    insta::assert_snapshot!(port(
        "a.wsa",
        "push 'h' pchr push 'i' pchr exit",
        &Options::default(),
        Big
    ));
}

#[test]
fn the_calculator_keeps_its_names_and_comments() {
    insta::assert_snapshot!(shown(&file("examples/programs/calculator.wsa"), Big));
}

#[test]
fn rows_of_constants_are_texts_and_arrays() {
    let stored: String =
        "Name? \0".bytes().zip(10..).map(|(code, at)| format!("push {code} set {at} ")).collect();
    let text = stored
        + "push 2 set 50 push 3 set 51 push 5 set 52 push 7 set 53
           push 10 call print_text pushs \"{bye}\\n\" call print exit\ninclude \"std/text\"";
    insta::assert_snapshot!(shown(&text, I64));
}

#[test]
fn characters_are_written_as_such_and_cells_are_variables_or_fields() {
    insta::assert_snapshot!(shown(
        "reserve TOTAL 1 reserve KEY 1
         next:  ichr KEY get KEY jn done
                get KEY sub 43 jz plus get KEY sub 45 jz minus
                get KEY sub 46 jz show get KEY sub 10 jz show
                get KEY sub 48 call bump jmp next
         plus:  push 1 call bump jmp next
         minus: push -1 call bump jmp next
         show:  get TOTAL pnum jmp next
         done:  exit
         bump:  get TOTAL add set TOTAL ret",
        I64
    ));
}

#[test]
fn flow_that_does_not_nest_is_a_match_on_its_labels() {
    insta::assert_snapshot!(shown(
        "inum 0 get 0 dup mod 2 jz pong
         ping: push 'i' pchr sub 1 dup jn done
         pong: push 'o' pchr sub 1 dup jn done jmp ping
         done: exit",
        I64
    ));
}

#[test]
fn the_hodin_dialect_ports_too() {
    let options = Options { syntax: Some(Syntax::Hodin), ..Options::default() };
    insta::assert_snapshot!(own_code(&port("a.ws", hodin::source(",[>++<-.]>."), &options, Big)));
}

#[test]
fn the_workloads_need_neither_states_nor_a_stack() {
    for name in ["collatz", "fib", "knapsack", "matmul", "pidigits", "queens", "rot13", "sieve"] {
        let code = shown(&file(&format!("bench/workloads/{name}.wsa")), Big);
        assert!(!code.contains("match state") && !code.contains("Stack"), "{code}");
    }
    let many_items = format!(
        "inum 0 {} get 0 jz on push 1 pnum on: {} exit",
        "get 0 ".repeat(100),
        "pnum ".repeat(100)
    );
    assert!(!shown(&many_items, Big).contains("Stack"));
}

/// Without rustc, which lets it try many more than the tests of behaviour.
#[test]
fn large_and_generated_programs_port_to_a_text_of_their_size() {
    let generated = (0..300).map(|seed| ("a.ws", assemble(&generator::program(seed))));
    let large = extremes::programs(5000).into_iter().map(|(_, text, _)| ("a.wsa", text));
    for (name, text) in generated.chain(large).chain([("a.wsa", extremes::many_points(3000))]) {
        let ported = port(name, &text, &Options { lenient: true, ..Options::default() }, Big);
        assert!(
            own_code(&ported).len() < 1000 + 50 * text.len(),
            "{}",
            &text[..text.len().min(200)]
        );
    }
}
