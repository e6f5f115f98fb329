//! The tools on a program with a bridge.

use serde_json::Value;

use crate::sandbox::{Ended, Sandbox, assert_fails, finish, success};

pub const RUST: &str = r#"fn main() {}

#[ws_runtime::bridge(include_str!("shop.wsa"), eof = 7)]
mod shop {
    extern "Whitespace" {
        fn roll_twice(sides: u8) -> u8;
        fn quote(#[at(CART)] skus: &[i32], #[at(COUPON)] coupon: &str) -> u32;
        fn echo(#[at(CART)] skus: &[i32], #[at(COUPON)] coupon: &str) -> (Vec<i32>, String);
        fn view(address: i64, length: i64) -> Vec<u8>;
        fn count() -> u32;
        fn relay() -> (bool, char);
        fn read() -> u32;
        fn leave();
    }
    extern "Rust" {
        fn roll(sides: u8) -> u8;
        fn log(text: &str);
        fn weigh(skus: &[i32]) -> u32;
        fn pair() -> (bool, char);
    }
}
"#;

pub const SHOP: &str = "reserve CART 3
reserve COUPON 4
reserve COUNT 1
        push 20 call roll_twice pnum exit
roll_twice:
        dup call roll
        swap call roll
        add ret
quote:  call log call weigh ret
echo:   ret
view:   ret
count:  push COUNT push COUNT get push 1 add set
        push '+' pchr push COUNT get ret
relay:  call pair ret
read:   push COUNT ichr push COUNT get ret
leave:  call stop ret
stop:   exit
";

pub fn shop() -> Sandbox {
    Sandbox::new(&[("shop.wsa", SHOP), ("shop.rs", RUST)])
}

fn tool(command: &str, calls: &[&str], input: &str) -> Ended {
    let sandbox = shop();
    let mut command = sandbox.command(&format!("{command} shop.wsa --bridge shop.rs"));
    command.args(calls.iter().flat_map(|call| ["--call", call]));
    finish(command.stdin(std::process::Stdio::piped()).spawn().unwrap(), input)
}

#[test]
fn calls_share_a_heap_and_each_result_has_a_line() {
    let calls = ["count()", "leave()", "roll_twice(6)", "count()", "read()", "read()"];
    let ended = tool("run --answer roll=4 --answer roll=0x2", &calls, "A");
    assert_eq!(ended, success("+\n1\n6\n+\n2\n65\n7\n"));
    assert_eq!(tool("run --answer roll=4,2", &[], ""), success("6"));
}

#[test]
fn values_are_read_and_written_as_in_rust() {
    let calls = [r#"echo(&[-1, 1_000, 3i32,], "é\u{1b}\"")"#, r#"echo([], "")"#, "relay()"];
    let results = "([-1, 1000, 3], \"é\\u{1b}\\\"\")\n([], \"\")\n(true, '\\n')\n";
    assert_eq!(tool(r"run --answer pair=(true,'\n')", &calls, ""), success(results));
    let ended = tool("run --answer weigh=9", &[r#"quote([1, 2], "a\tb")"#], "");
    assert_eq!(ended, (0, "9\n".into(), "log(\"a\\tb\")\n".into()));
}

#[test]
fn a_wrong_call_or_answer_is_refused_before_anything_runs() {
    let deep = format!("roll_twice({}{})", "[".repeat(30_000), "]".repeat(30_000));
    for (call, words) in [
        ("roll_twice", "expected a call, like"),
        ("roll_twice(6", "is not closed"),
        ("roll_twise(6)", "did you mean `roll_twice`?"),
        ("roll_twice()", "takes 1 argument, and is given 0"),
        ("roll_twice(256)", "for `sides`, 256 does not fit `u8`"),
        ("roll_twice(true)", "expected a value of `u8`, and found `true`"),
        (&deep, "and found `[...]`"),
        ("echo([1, 2, 3, 4], \"\")", "takes 4 cells, and the program reserves 3 as `CART`"),
        ("echo([], \"four\")", "takes 5 cells with its 0"),
        ("echo([], \"\\0\")", "cannot hold a 0"),
        ("echo(\"\x1b\", \"\")", "found `\"\\u{1b}\"`"),
    ] {
        let ended = tool("run", &["count()", call], "");
        assert!(ended.1.is_empty() && !ended.2.contains('\x1b'), "{ended:?}");
        assert_fails(ended, 1, words);
    }
    for (answer, words) in [
        ("roll", "like `roll=4,2`"),
        ("dice=1", "`extern \"Rust\"` has no function `dice`"),
        ("roll=4,-2", "-2 does not fit `u8`"),
        ("log=1", "needs no answer"),
        ("pair=true", "expected a tuple `(bool, char)`"),
    ] {
        assert_fails(tool(&format!("run --answer {answer}"), &[], ""), 1, words);
    }
    assert_fails(shop().run("run shop.wsa --call count()", ""), 2, "--bridge");
    assert_fails(tool("run --engine compile", &[], ""), 2, "interpreter");
}

#[test]
fn a_call_fails_where_it_would_in_rust() {
    let ended = tool("run --answer roll=4", &["count()", "roll_twice(6)"], "2\n");
    assert!(ended.1 == "+\n1\n" && ended.2.contains("shop.wsa:7:14"), "{ended:?}");
    assert_fails(ended, 1, "`--answer roll=VALUE,...`");
    assert_fails(tool("run --answer roll=200,56", &["roll_twice(6)"], ""), 1, "256 does not fit");
    assert_fails(tool("run", &["view(0, -1)"], ""), 1, "-1 does not fit `usize`");
    assert_fails(tool("run", &["view(0, 1_000_000_000_000)"], ""), 1, "out of memory");

    let rust = r#"extern "Whitespace" { fn pile(n: u8); } extern "Rust" { fn tick() ; }"#;
    let program = "exit pile: dup jz .end dup push 1 sub jmp pile .end: ret";
    let forever = "again: call tick jmp again pile: pop ret";
    let sandbox = Sandbox::new(&[("a.rs", rust), ("a.wsa", program), ("b.wsa", forever)]);
    let ended = sandbox.run("run a.wsa --bridge a.rs --call pile(2)", "");
    assert_fails(ended, 1, "left 3 items on the stack, and is declared to leave 0");
    assert_fails(sandbox.run("run b.wsa --bridge a.rs --fuel 100", ""), 1, "out of fuel");
}

#[test]
fn check_holds_a_program_against_its_bridge() {
    let sandbox = shop();
    assert_eq!(sandbox.run("check shop.wsa --bridge shop.rs --deny-warnings", ""), success(""));
    sandbox.write("b.wsa", &SHOP.replace("add ret", "ret"));
    let ended = sandbox.run("check shop.wsa b.wsa --bridge shop.rs", "");
    assert!(ended.2.contains("shop.rs:6:12"), "{ended:?}");
    assert_fails(ended, 1, "`roll_twice` is declared with 1 argument and 1 result");

    sandbox.write("b.rs", "extern \"Rust\" { fn f(x: f32); }");
    for rust in ["b.rs", "missing.rs"] {
        let ended = sandbox.run(&format!("check shop.wsa --bridge {rust} --format json"), "");
        let error: Value = serde_json::from_str(&ended.1).unwrap();
        assert!(ended.0 == 1 && error["rendered"].as_str().unwrap().contains(rust), "{ended:?}");
    }
}

#[test]
fn check_can_deny_warnings() {
    let sandbox = Sandbox::new(&[("a.wsa", "call f exit\nf: ; ( -- )\npush 1 ret")]);
    assert_fails(sandbox.run("check a.wsa", ""), 0, "warning");
    assert_fails(sandbox.run("check a.wsa --deny-warnings", ""), 1, "error");
}

#[test]
fn the_profile_counts_each_call_under_its_export() {
    let calls = ["leave()", "roll_twice(6)", "leave()", "roll_twice(6)"];
    let (status, results, report) = tool("profile --format json --answer roll=1,2,3,4", &calls, "");
    assert_eq!((status, &results[..]), (0, "3\n7\n"), "{report}");
    let report: Value = serde_json::from_str(&report).unwrap();
    let counts =
        |one: &Value| format!("{} {} {} {}", one["name"], one["calls"], one["own"], one["total"]);
    assert_eq!(
        Vec::from_iter(report["subroutines"].as_array().unwrap().iter().map(counts)),
        ["\"roll_twice\" 2 12 12", "\"stop\" 2 2 2", "\"leave\" 2 2 4", "\"(start)\" 0 0 16"]
    );
    assert_fails(tool("profile -o shop.rs", &[], ""), 1, "shop.rs");
}

#[test]
fn the_debugger_replays_calls_and_answers_and_shows_nothing_twice() {
    let calls = ["roll_twice(6)", "quote([5], \"hi\")", "roll_twice(8)"];
    let commands = "step 2\nreverse-step\nstep\nstep 4\nx/s COUPON\ncontinue\nreverse-continue\n\
                    continue\nreverse-step\nrun\n";
    let (status, shown, errors) =
        tool("debug --answer roll=4,2,1 --answer weigh=9", &calls, commands);
    assert_eq!((status, &errors[..]), (0, ""));
    insta::assert_snapshot!(shown);
}

#[test]
fn a_wild_length_meets_the_limits_before_it_is_read() {
    for (limit, message) in [("--fuel 1000", "out of fuel"), ("--memory 1MB", "out of memory")] {
        let (status, _, errors) = tool(&format!("run {limit}"), &["view(0, 60000000)"], "");
        assert!(status == 1 && errors.contains(message), "{errors}");
    }
}
