//! The Rust that people read, and check in.

use ws_build::{Build, Syntax};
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
