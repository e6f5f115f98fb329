//! What each pass makes of the smallest program that needs it.

use ws_build::{Build, Syntax};
use ws_tests::translate;

/// The arms of `match pc`, for assembly with commas between its lines.
fn arms(assembly: &str) -> String {
    let rust = translate("p.wsa", assembly.replace(',', "\n"), &Build::new()).unwrap();
    let lines = rust.lines().skip_while(|line| !line.contains("match pc")).skip(1);
    let lines = lines.take_while(|line| !line.contains("_ => return"));
    lines.map(|line| format!("{}\n", &line[24..])).collect()
}

macro_rules! passes {
    ($($name:ident: $assembly:literal;)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(stringify!($name), arms($assembly), $assembly);
        }
    )*};
}

passes! {
    thread_jumps_and_merge: "push 1, jmp a, b: jmp c, a: jmp b, c: pnum, exit";
    inline: "push 0, get, call twice, call twice, pnum, exit, twice: dup, add, ret";
    tail_calls: "call a, exit, a: push 1, pnum, push 2, pnum, push 3, pnum, call b, ret,
        b: push 0, get, jz done, push 4, pnum, push 5, pnum, done: ret";
    recursion: "push 0, get, call down, pnum, exit,
        down: dup, jz done, dup, push 1, sub, call down, slide 1, done: ret";
    recursion_that_sees_what_it_would_drop: "push 9, push 0, get, call down, pnum, exit,
        down: copy 1, pnum, dup, jz done, dup, push 1, sub, call down, slide 1, done: ret";
    base_cases_and_direct_returns: "push 0, get, call sum, pnum, exit,
        sum: dup, jz done, dup, push 1, sub, call sum, add, done: ret";
    depth: "push 0, get, jz a, push 1, a: push 2, swap, pnum, pnum, exit";
    windows: "push 0, get, push 1, get, a: swap, copy 1, add, dup, jn a, pnum, pnum, exit";
    fold: "push 6, push 7, mul, push 0, get, add, push 2, sub, push 1, mul, pnum, exit";
    forward_cells: "push 1, push 0, get, set, push 1, get, pnum, push 0, get, dup, set, push 1, get, pnum, exit";
    fuse_tests: "push 0, get, push 1, get, sub, jn a, push 1, pnum, a: exit";
    strength: "push 0, get, dup, push 8, div, pnum, dup, push 8, mod, pnum, push 10, div, pnum, exit";
    dead_code: "push 0, get, dup, dup, mul, pop, push 1, get, div, pop, exit";
    carry_cells: "a: push 1, push 1, get, push 0, get, add, set, push 1, get, jn a, exit";
    carry_cells_past_a_computed_write: "a: push 0, get, push 7, set, push 1, get, jn a, exit";
    dead_slots: "push 0, get, push 1, get, a: dup, pnum, dup, jn a, slide 1, pnum, exit";
    ranges: "push 0, ichr, push 0, get, dup, mul, push 1, get, push 9, mod, add, pnum, exit";
    guards: "push 0, get, a: push 3, mul, push 1, sub, dup, pnum, dup, jn a, exit";
    selects: "push 0, ichr, push 0, get, dup, push 2, mod, jz even, push 5, add, jmp done,
        even: push 2, div, done: pnum, exit";
    tables: "push 'H', pchr, push 'e', pchr, push 'y', pchr, push '\"', pchr,
        push 1, push 2, push 3, push 4, push 5, push 6, push 7, push 8, push 9, push 10, a: pnum, jmp a";
    an_irreducible_loop: "push 0, get, jz pong, ping: push 1, pnum, pong: push 2, pnum, jmp ping";
}

const FACTORIAL: &[u8] = include_bytes!("../../../examples/factorial/src/factorial.ws");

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
fn the_hodin_dialect() {
    let source = ws_tests::support::hodin::source(",>+++[-]<[->++<]>[.<]");
    insta::assert_snapshot!(translate("p.ws", source, Build::new().syntax(Syntax::Hodin)).unwrap());
}
