//! What each pass makes of the smallest program that needs it, on the optimiser's text form.

use ws_build::__private::{self as translator, Form, Options};

use crate::source;

/// The form before and after the last of `passes`, for assembly with commas between its lines.
fn before_and_after(passes: &[&str], assembly: &str) -> String {
    let (source, options) = (source("p.wsa", assembly.replace(',', "\n")), Options::default());
    let mut form = Form::of(&translator::check(&source, &options).value.unwrap());
    let (last, earlier) = passes.split_last().unwrap();
    earlier.iter().for_each(|pass| _ = form.apply(pass));
    let before = form.to_string();
    let has_changed = form.apply(last);
    form.verify().unwrap();
    if has_changed {
        format!("{before}\n=> {last}\n\n{form}")
    } else {
        format!("{before}\n=> {last} changes nothing")
    }
}

macro_rules! passes {
    ($($name:ident: $($pass:ident)+, $assembly:literal;)*) => {
        $(#[test]
        fn $name() {
            insta::assert_snapshot!(stringify!($name), before_and_after(&[$(stringify!($pass)),+], $assembly), $assembly);
        })*

        #[test]
        fn every_pass_is_shown() {
            let shown = [$(*[$(stringify!($pass)),+].last().unwrap()),*];
            assert_eq!(Form::order().find(|pass| !shown.contains(pass)), None);
        }
    };
}

passes! {
    tidy: tidy, "push 1, jmp a, b: jmp c, a: jmp b, c: pnum, exit";
    params: params, "push 7, push 0, get, a: push 1, add, dup, jn a, add, pnum, exit";
    dead_code: dead_code, "push 0, get, dup, dup, add, pop, push 1, get, div, pop, exit";
    fold: tidy fold, "push 6, push 7, mul, push 0, get, add, push 2, sub, push 1, mul, pnum, exit";
    fold_remainders: tidy fold, "push 0, get, push 255, add, push 256, mod, push 257, add, push 256, mod, pnum, exit";
    fold_a_test: tidy fold, "push 0, get, push 1, get, sub, jn a, push 1, pnum, a: exit";
    number: tidy number, "push 0, get, dup, push 3, add, pnum, push 3, add, pnum, exit";
    thread: tidy thread, "push 0, get, jn a, push 0, jmp b, a: push 1, b: jz c, push 5, pnum, c: exit";
    switches: tidy fold switches, "push 0, get, dup, push 2, sub, jn low, dup, push 2, sub, jz c, dup, push 3, sub, jz d, exit,
        low: dup, jz a, push 1, pnum, exit, a: push 0, pnum, exit, c: push 2, pnum, exit, d: push 3, pnum, exit";
    forward: tidy forward, "push 0, get, jz a, push 1, push 5, set, jmp b, a: push 1, push 6, set, b: push 1, get, pnum, exit";
    forward_past_a_neighbour: tidy forward, "push 0, get, dup, push 1, add, push 5, set, dup, push 2, add, push 6, set, push 1, add, get, pnum, exit";
    forward_not_past_a_computed_write: tidy forward, "push 1, push 5, set, push 0, get, push 6, set, push 1, get, pnum, exit";
    dead_stores: tidy dead_stores, "push 1, push 5, set, push 2, push 6, set, push 1, push 7, set, exit";
    dead_stores_not_before_a_failure: tidy dead_stores, "push 1, push 5, set, push 1, push 7, push 0, get, div, set, exit";
    items: tidy inline items, "push 0, get, a: push 1, call drop, push 2, call drop, jmp a, drop: slide 9, ret";
    ranges: tidy ranges, "push 0, get, push 9, mod, dup, mul, push 100, mod, dup, jn a, pnum, a: exit";
    bounds: tidy bounds, "push 0, push 0, get, get, get, get, get, get, get, get, get, get, get, get, push 1, add, push 1000, mod, set, exit";
    inline: tidy inline, "push 0, get, call twice, call twice, pnum, exit, twice: dup, add, ret";
    prune: tidy inline prune, "call a, exit, a: push 1, pnum, ret";
    tail_calls: tidy tail_calls, "push 0, get, call down, pnum, exit,
        down: dup, jz done, dup, push 1, sub, call down, slide 1, done: ret";
    base_cases: tidy fold base_cases, "push 0, get, call f, pnum, exit,
        f: dup, jz done, push 1, sub, dup, call f, swap, call f, add, done: ret";
    promote: tidy promote, "a: push 1, push 1, get, push 0, get, add, set, push 1, get, jn a, exit";
    guards: tidy fold guards, "push 0, get, a: push 3, mul, push 1, sub, dup, pnum, dup, jn a, exit";
    wrapping: tidy wrapping, "push 0, get, push 4294967296, mod, dup, mul, push 4294967296, mod, pnum, exit";
    selects: tidy ranges selects, "push 0, get, push 99, mod, dup, push 2, mod, jz even, push 5, add, jmp done,
        even: push 2, div, done: pnum, exit";
    addresses: tidy addresses, "push 0, get, push 100, add, get, pnum, exit";
    tables: tidy tables, "push 'H', pchr, push 'e', pchr, push 'y', pchr,
        push 1, push 2, push 3, push 4, push 5, push 6, push 7, push 8, push 9, push 10, a: pnum, jmp a";
}
