//! What each pass makes of the smallest program that needs it, and what it must leave alone.

use ws_codegen::Ir;
use ws_syntax::Options;

use crate::source;

/// The IR before and after the last of `passes`, for assembly with commas between its lines.
fn before_and_after(passes: &[&str], assembly: &str) -> String {
    let (source, options) = (source("p.wsa", assembly.replace(',', "\n")), Options::default());
    let mut ir = Ir::of(&ws_syntax::check(&source, &options).value.unwrap());
    let (last, earlier) = passes.split_last().unwrap();
    earlier.iter().for_each(|pass| _ = ir.apply(pass));
    let before = ir.to_string();
    let has_changed = ir.apply(last);
    ir.verify().unwrap();
    if has_changed {
        format!("{before}\n=> {last}\n\n{ir}")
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
            assert_eq!(Ir::order().find(|pass| !shown.contains(pass)), None);
        }
    };
}

passes! {
    tidy: tidy, "push 1, jmp a, b: jmp c, a: jmp b, c: pnum, exit";
    params: params, "push 7, push 0, get, a: push 1, add, dup, jn a, add, pnum, exit";
    dead_code: dead_code, "push 0, get, dup, dup, add, pop, push 1, get, div, pop, exit";
    fold: tidy fold, "push 6, push 7, mul, push 0, get, add, push 2, sub, push 1, mul, pnum, exit";
    fold_remainders: tidy fold, "get 0, add 1, mod 256, add 255, mod 256, add 257, mod 256, pnum, exit";
    fold_a_test: tidy fold, "push 0, get, push 1, get, sub, jn a, push 1, pnum, a: exit";
    value_numbering: tidy value_numbering, "push 0, get, dup, push 3, add, pnum, push 3, add, pnum, exit";
    jump_threading: tidy jump_threading, "push 0, get, jn a, push 0, jmp b, a: push 1, b: jz c, push 5, pnum, c: exit";
    switches: tidy fold switches, "push 0, get, dup, push 2, sub, jn low, dup, push 2, sub, jz c, dup, push 3, sub, jz d, exit,
        low: dup, jz a, push 1, pnum, exit, a: push 0, pnum, exit, c: push 2, pnum, exit, d: push 3, pnum, exit";
    breaths: tidy breaths, "push 0, get, dup, mul, push 1, add, dup, mul, push 2, add, pnum, exit";
    cell_forwarding: tidy cell_forwarding, "push 0, get, jz a, push 1, push 5, set, jmp b, a: push 1, push 6, set, b: push 1, get, pnum, exit";
    forward_past_a_neighbour: tidy cell_forwarding, "push 0, get, dup, push 1, add, push 5, set, dup, push 2, add, push 6, set, push 1, add, get, pnum, exit";
    dead_stores: tidy dead_stores, "push 1, push 5, set, push 2, push 6, set, push 1, push 7, set, exit";
    stack_forwarding: tidy inline stack_forwarding, "push 0, get, a: push 1, call drop, push 2, call drop, jmp a, drop: slide 9, ret";
    range_folding: tidy range_folding, "push 0, get, push 9, mod, dup, mul, push 100, mod, dup, jn a, pnum, a: exit";
    bounds: tidy bounds, "push 0, push 0, get, get, get, get, get, get, get, get, get, get, get, get, push 1, add, push 1000, mod, set, exit";
    inline: tidy inline, "push 0, get, call twice, call twice, pnum, exit, twice: dup, add, ret";
    prune: tidy inline prune, "call a, exit, a: push 1, pnum, ret";
    tail_calls: tidy tail_calls, "push 0, get, call down, pnum, exit,
        down: dup, jz done, dup, push 1, sub, call down, slide 1, done: ret";
    base_cases: tidy fold base_cases, "push 0, get, call f, pnum, exit,
        f: dup, jz done, push 1, sub, dup, call f, swap, call f, add, done: ret";
    fast_loops: tidy fold addresses fast_loops, "a: get 0 add 9 get 1 set get 0 add 1 dup set 0 jn a exit";
    fast_loop_in_two_words: tidy fold fast_loops, "a: get 0 mul 6364136223846793005 mod 18446744073709551616 dup set 0 jz b jmp a b: exit";
    fast_loop_that_multiplies: tidy fold fast_loops, "push 0x8000000000000000 a: mul 2 dup get 0 sub jn a exit";
    double_words: tidy double_words, "a: get 0 dup mul get 1 mod pnum jmp a";
    wrapping: tidy wrapping, "push 0, get, push 4294967296, mod, dup, mul, push 4294967296, mod, pnum, exit";
    if_conversion: tidy if_conversion, "push 0, get, push 99, mod, dup, push 2, mod, jz even, push 5, add, jmp done,
        even: push 2, div, done: pnum, exit";
    check_elimination: tidy check_elimination, "push 0, get, dup, jn a, dup, push 100, sub, jn b, a: exit, b: dup, mul, pnum, exit";
    addresses: tidy addresses, "push 0, get, push 100, add, get, pnum, exit";
    tables: tidy tables, "push 'H', pchr, push 'e', pchr, push 'y', pchr,
        push 1, push 2, push 3, push 4, push 5, push 6, push 7, push 8, push 9, push 10, a: pnum, jmp a";
}

/// Programs that come close to what a pass looks for, where a change would be wrong.
const NEAR_MISSES: &[(&[&str], &str)] = &[
    (&["tidy", "tidy"], "a: get 0 jn a exit"),
    (&["tidy", "params"], "push 1 get 0 jz a pop push 2 a: pnum exit"),
    (&["tidy", "dead_code"], "get 0 get 1 div pop exit"),
    (&["tidy", "dead_code"], "push 1 push 0 mod pop exit"),
    (&["tidy", "dead_code"], "get 0 dup mul pop exit"),
    (&["tidy", "fold"], "push 1 push 0 div pnum exit"),
    (&["tidy", "fold"], "push 0 get 0 div pnum exit"),
    (&["tidy", "fold"], "get 0 mod 6 mod 4 pnum exit"),
    (&["tidy", "fold"], "get 0 add 4611686018427387903 add 4611686018427387903 pnum exit"),
    (&["tidy", "value_numbering"], "get 0 get 1 copy 1 copy 1 sub pnum swap sub pnum exit"),
    (&["tidy", "value_numbering"], "get 0 dup jz a dup add 3 pnum a: add 3 pnum exit"),
    (&["tidy", "jump_threading"], "get 0 jn a get 1 jmp b a: get 2 b: jz c push 5 pnum c: exit"),
    (
        &["tidy", "fold", "switches"],
        "get 0 jz a get 1 jz b get 2 jz c get 3 jz d exit a: exit b: exit c: exit d: exit",
    ),
    (&["tidy", "cell_forwarding"], "push 1 push 5 set get 0 push 6 set get 1 pnum exit"),
    (&["tidy", "cell_forwarding"], "push 1 push 5 set ichr 2 get 1 pnum exit"),
    (&["tidy", "cell_forwarding"], "push 1 push 5 set call f get 1 pnum exit f: ret"),
    (&["tidy", "breaths", "cell_forwarding"], "get 0 dup mul dup mul get 0 add exit"),
    (&["tidy", "breaths"], "get 0 dup mul mod 1000 dup mul pnum exit"),
    (&["tidy", "cell_forwarding", "breaths"], "get 0 dup mul dup mul get 0 add set 1 exit"),
    (&["tidy", "dead_stores"], "push 1 push 5 set push 1 push 7 get 0 div set exit"),
    (&["tidy", "dead_stores"], "push 1 push 5 set get 0 get push 1 swap set exit"),
    (&["tidy", "dead_stores"], "push 1 push 5 set ichr 2 push 1 push 7 set exit"),
    (&["tidy", "dead_stores"], "push 1 push 5 set get 0 jz a push 1 push 7 set a: exit"),
    (&["tidy", "stack_forwarding"], "push 1 call f pnum exit f: slide 9 ret"),
    (&["tidy", "range_folding"], "get 0 mod 10 mod 9 pnum exit"),
    (&["tidy", "range_folding"], "get 0 mod -10 jn a push 1 pnum a: exit"),
    (&["tidy", "range_folding"], "push 0 get 0 mod 2 div pnum exit"),
    (&["tidy", "check_elimination"], "get 0 mod 4611686018427387904 add 1 pnum exit"),
    (&["tidy", "check_elimination"], "get 0 mod 2147483649 dup mul pnum exit"),
    (&["tidy", "check_elimination"], "get 0 mod 8 get 1 mod 8 div pnum exit"),
    (
        &["tidy", "bounds"],
        "push 0 push 0 get get get get get get get get get get get get add 1 set exit",
    ),
    (
        &["tidy", "bounds"],
        "inum 0 push 0 get get get get get get get get get get get get pnum exit",
    ),
    (&["tidy", "inline"], "get 0 call f pnum exit f: dup jz e sub 1 call f add 2 e: ret"),
    (&["tidy", "prune"], "call a exit a: call b ret b: ret"),
    (&["tidy", "tail_calls"], "get 0 call f pnum exit f: dup jz e sub 1 call f add 2 e: ret"),
    (&["tidy", "tail_calls"], "get 0 get 1 call f exit f: dup jz e sub 1 call f swap e: ret"),
    (
        &["tidy", "fold", "base_cases"],
        "get 0 call f exit f: dup pnum dup jz e sub 1 dup call f swap call f add e: ret",
    ),
    (&["tidy", "fast_loops"], "a: get 0 add 1 pnum ichr 1 jmp a"),
    (
        &["tidy", "fold", "fast_loops"],
        "get 0 a: add 0x100000000000000000000000000000000 dup jn a exit",
    ),
    (&["tidy", "double_words"], "a: get 0 dup mul mod 1000000007 pnum jmp a"),
    (&["tidy", "double_words"], "a: get 0 dup mul dup mul mod 18446744073709551557 pnum jmp a"),
    (&["tidy", "wrapping"], "get 0 dup mul mod 1000 pnum exit"),
    (&["tidy", "wrapping"], "get 0 dup mul mod -256 pnum exit"),
    (&["tidy", "if_conversion"], "get 0 dup mod 2 jz a add 5 jmp b a: div 2 b: pnum exit"),
    (&["tidy", "if_conversion"], "get 0 mod 99 dup mod 2 jz a dup pnum a: pnum exit"),
    (&["tidy", "addresses"], "get 0 add 2147483648 get pnum exit"),
    (&["tidy", "tables"], "push 'a' pchr push -1 pchr push 'b' pchr exit"),
];

#[test]
fn each_pass_leaves_its_near_misses_alone() {
    for (passes, assembly) in NEAR_MISSES {
        let shown = before_and_after(passes, assembly);
        assert!(shown.ends_with("changes nothing"), "{assembly}\n{shown}");
    }
    let is_tried = |pass: &&str| NEAR_MISSES.iter().any(|(passes, _)| passes.last() == Some(pass));
    assert_eq!(Ir::order().find(|pass| !is_tried(pass)), None);
}

#[test]
fn products_by_a_modulus_in_a_cell_keep_their_two_words() {
    for step in ["dup mul get 0 mod get 1 mul get 0 mod", "add 1 get 1 mul get 0 mod"] {
        let shown =
            before_and_after(&["tidy", "double_words"], &format!("a: get 1 {step} pnum jmp a"));
        assert!(shown.contains("mul.double"), "{shown}");
    }
}

#[test]
fn a_long_hash_is_all_in_two_words() {
    let step = "dup div 0x40000000 add mul 0x9e3779b97f4a7c15 mod 0x10000000000000000 ";
    let text = format!("a: get 0 {} pnum jmp a", step.repeat(60));
    let shown = before_and_after(&["tidy", "double_words"], &text);
    assert_eq!(shown.matches("mul.double").count(), 60);
}
