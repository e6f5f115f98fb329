//! The Rust that people read, and check in.

use ws_build::{Build, Syntax};
use ws_codegen::Ir;
use ws_syntax::check;
use ws_tests::support::{assemble, generator};
use ws_tests::translate;

const FACTORIAL: &[u8] = include_bytes!("../../../examples/factorial/src/factorial.ws");

fn of_assembly(assembly: &str) -> String {
    translate("p.wsa", assembly.replace(',', "\n"), &Build::new()).unwrap()
}

#[test]
fn a_whole_file() {
    insta::assert_snapshot!(translate("factorial.ws", FACTORIAL, &Build::new()).unwrap());
}

#[test]
fn a_stored_or_pushed_text_is_a_text() {
    let cell = |(code, address)| format!("push {code} set {address} ");
    let stored: String = "Enter \"n\":\0".bytes().chain([1, 2]).zip(5..).map(cell).collect();
    let rest = "push 5 call print_text push 1 pushs \"Good day\" call print pnum exit";
    let rust = of_assembly(&format!("{stored}{rest}\ninclude \"std/text\""));
    let calls = [r#"m.set_text(5, b"Enter \"n\":\x00", "#, "m.set_all(&[(16, 1), (17, 2)], "];
    for call in calls.into_iter().chain(["m.push_all(&[1], ", r#"m.push_text(b"Good day\x00", "#]) {
        assert!(rust.contains(call), "{call} in {rust}");
    }
}

#[test]
fn a_whole_file_without_the_optimiser() {
    insta::assert_snapshot!(
        translate("factorial.ws", FACTORIAL, Build::new().optimize(false)).unwrap()
    );
}

#[test]
fn a_subroutine_is_a_function_with_its_name() {
    insta::assert_snapshot!(of_assembly(
        "push 0, get, call Sum.To, pnum, exit, Sum.To: dup, jz loop, dup, pnum, dup, push 1, sub, call Sum.To, add, loop: ret"
    ));
}

#[test]
fn an_irreducible_loop_has_states() {
    insta::assert_snapshot!(of_assembly(
        "push 0, get, jz pong, ping: push 1, pnum, pong: push 2, pnum, jmp ping"
    ));
}

#[test]
fn the_hodin_dialect() {
    let source = ws_tests::support::hodin::source(",>+++[-]<[->++<]>[.<]");
    insta::assert_snapshot!(translate("p.ws", source, Build::new().syntax(Syntax::Hodin)).unwrap());
}

/// The functions of a generated file, as they would stand at the left margin.
fn functions(rust: &str) -> Vec<String> {
    let items =
        rust.split("\n\n").filter(|item| item.contains("fn ") && !item.contains("BLUEPRINT"));
    items.map(|item| item.lines().map(|line| format!("{}\n", &line[8..])).collect()).collect()
}

#[test]
fn the_readme_shows_the_factorial_and_that_is_short() {
    let functions = functions(&translate("factorial.ws", FACTORIAL, &Build::new()).unwrap());
    assert!(
        include_str!("../../../docs/architecture.md").contains(&functions[1]),
        "{}",
        functions[1]
    );
    assert!(functions.concat().lines().count() <= 40 && !functions.concat().contains(": {"));
}

#[test]
fn the_architecture_page_shows_each_stage_as_it_is() {
    let page = include_str!("../../../docs/architecture.md");
    let assembly = page.split("```asm\n").nth(1).unwrap().split("```").next().unwrap();
    let (source, options) = (crate::source("p.wsa", assembly), Default::default());
    let mut ir = Ir::of(&check(&source, &options).value.unwrap());
    let lowered = ir.to_string();
    Ir::order().for_each(|pass| _ = ir.apply(pass));
    let rust = functions(&translate("p.wsa", assembly, &Build::new()).unwrap()).concat();
    for stage in [lowered, ir.to_string(), ir.arrange().to_string(), rust] {
        assert!(page.contains(&format!("```text\n{stage}```")), "{stage}");
    }
}

#[test]
fn a_comment_changes_no_function() {
    let assembly = include_str!("../../../examples/mandelbrot/programs/mandelbrot.wsa");
    let commented = format!("; One more line.\n{}", assembly.replace('\n', "\n/* and more */ "));
    for optimize in [true, false] {
        let [before, after] = [assembly, &commented]
            .map(|text| translate("p.wsa", text, Build::new().optimize(optimize)).unwrap());
        assert!(before != after && functions(&before) == functions(&after));
    }
}

#[test]
fn cells_and_loops_have_the_names_that_the_source_gives_them() {
    insta::assert_snapshot!(of_assembly(
        "macro TOTAL [3] macro LIMIT [4] inum LIMIT push 0 next: dup get LIMIT sub jz done
         dup get TOTAL add set TOTAL add 1 jmp next done: get TOTAL pnum exit"
    ));
}

#[test]
fn a_fast_loop_stays_whole_however_deep_it_stands() {
    let branch = |at| format!("get 1 add {at} get jz s{at} get 1 add {at} push 7 set s{at}: ");
    let inner: String = (0..8).map(branch).collect();
    for depth in 8..24 {
        let heads: String = (0..depth).map(|at| format!("l{at}: push {at} pnum ")).collect();
        let ends: String = (0..depth).rev().map(|at| format!("get {} jn l{at} ", at + 2)).collect();
        let step = "get 1 add 1 dup set 1 sub 99 jn inner";
        let rust = of_assembly(&format!("inum 0 {heads} inner: {inner} {step} {ends} exit"));
        assert!(rust.contains("m.lend()"), "{depth}");
    }
}

#[test]
fn a_loop_that_reduces_by_a_variable_has_a_second_copy_for_a_long_modulus() {
    let copies = |modulus: &str| {
        let text = format!(
            "inum 0 inum 1 inum 2
             a: get 0 dup mul {modulus} mod set 0 get 2 sub 1 dup set 2 jz b jmp a
             b: get 0 pnum exit"
        );
        of_assembly(&text).matches("The usual rounds").count()
    };
    assert_eq!([copies("push 1000003"), copies("get 1")], [1, 2]);
}

#[test]
fn no_line_of_code_is_wider_than_120_characters() {
    let text =
        format!("pushs \"{}\" {} exit", "a \\\"quoted\\\"  text ".repeat(30), "pchr ".repeat(400));
    let generated = (0..300).map(|seed| ("p.ws", assemble(&generator::program(seed))));
    for (name, source) in generated.chain([("p.wsa", text)]) {
        let rust = translate(name, source, Build::new().lenient(true)).unwrap();
        let code = rust.split("static BLUEPRINT").next().unwrap();
        assert_eq!(code.lines().find(|line| line.len() > 120), None);
    }
}
