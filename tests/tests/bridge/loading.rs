//! Programs that are read at run time.

use std::fs;

use ws_runtime::{BigInt, ErrorKind, Io, Loader, Script, Status, Syntax, bridge};

use crate::data::{Clerk, shop};

const SHOP: &str = include_str!("shop.wsa");

fn load(text: &str) -> Result<shop::Instance<Clerk>, String> {
    shop::Instance::load_str(text, Clerk::default()).map_err(|error| format!("{error:?}"))
}

#[test]
fn arguments_follow_the_loaded_program() {
    let moved = SHOP.replace("reserve COUPON 6", "reserve MORE 90 reserve COUPON 20");
    let mut till = load(&moved).unwrap();
    assert_eq!(till.quote(&[1], "A longer coupon").unwrap(), 66);
    assert_eq!(till.heap().read_str(95).unwrap(), "A longer coupon");
    assert_eq!(till.clone().quote(&[2], "A longer coupon").unwrap(), 67);
}

#[test]
fn a_program_that_breaks_the_declarations_is_refused() {
    let edits = [
        ("MOST_LINES 4", "MOST_LINES 5"),
        ("separator", "seperator"),
        ("reserve COUPON 6", "valueinteger COUPON 6"),
        ("last:    get TOTAL", "last:    get TOTAL dup"),
        ("last:", "lost:"),
        ("spin:", "reserve CART 9 spin:"),
        ("call fill", "call refill"),
        ("exit\n\n", "exit\nlog: pop ret\n"),
    ];
    let errors = edits.map(|(old, new)| load(&SHOP.replace(old, new)).unwrap_err());
    insta::assert_snapshot!(errors.join("\n\n"));
}

#[bridge("next: ichr 0 get 0 ret", syntax = "asm", io = "bytes", eof = -7, deny_warnings = true)]
mod reader {
    extern "Whitespace" {
        fn next() -> i64;
    }
}

#[bridge("Not a program.\nanswer: push 6 ret", syntax = "asm", from_line = 2)]
mod appended {
    extern "Whitespace" {
        fn answer() -> i64;
    }
}

#[test]
fn a_bridge_loads_from_its_own_line() {
    let mut loaded = appended::Instance::load_str("Nor this.\nanswer: push 7 ret").unwrap();
    assert_eq!([appended::Instance::new().answer().unwrap(), loaded.answer().unwrap()], [6, 7]);
}

#[test]
fn a_bridge_loads_with_its_own_options() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rules.txt");
    fs::write(&path, "exit next: ichr 0 get 0 mul 2 ret").unwrap();
    let mut loaded = reader::Instance::load(&path).unwrap().streams(&b"\xff"[..], Vec::new());
    assert_eq!([loaded.next().unwrap(), loaded.next().unwrap()], [510, -14]);

    let doubtful = "exit\n; ( -- a )\nf: ret\nnext: call f push 1 ret";
    let error = reader::Instance::load_str(doubtful).unwrap_err();
    assert!(error.to_string().contains("warnings are denied"), "{error}");
    let missing = reader::Instance::load(folder.path().join("none.wsa")).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Load);
}

#[test]
fn a_script_does_what_a_program_does() {
    let script = Script::load("../examples/factorial/src/factorial.ws").unwrap();
    assert!(script.clone().run_str("25\n").unwrap().contains("15511210043330985984000000"));

    let loader = Loader::new().syntax(Syntax::Asm).io(Io::LowBytes);
    let loader = loader.exports(["f"]).imports([("roll", 1, 1)]);
    let script = loader.load_str("push 321 pchr exit f: call roll add 1 ret").unwrap();
    assert_eq!(script.run_str("").unwrap(), "A");
    let mut run = script.start().call("f", [6]);
    drop(script);
    assert_eq!(run.resume(100).unwrap(), Status::NeedsHost);
    let call = run.host_call().unwrap();
    assert_eq!(call.name(), "roll");
    call.answer_with(|sides: u8| Ok(sides));
    assert_eq!(run.resume(100).unwrap(), Status::Finished);
    assert_eq!(run.results().unwrap(), [BigInt::from(7)]);
}

#[test]
fn a_text_includes_only_what_it_is_allowed_to() {
    let folder = tempfile::tempdir().unwrap();
    let (allowed, outside) = (folder.path().join("allowed"), folder.path().join("outside.wsa"));
    fs::create_dir(&allowed).unwrap();
    fs::write(allowed.join("inside.wsa"), "push 1 pnum").unwrap();
    fs::write(&outside, "push 2 pnum").unwrap();

    let plain = Loader::new().syntax(Syntax::Asm);
    let wider = plain.clone().include(&allowed);
    let loads =
        |loader: &Loader, name: &str| loader.load_str(&format!("exit include {name:?}")).is_ok();
    let names = ["std/text", "inside", "../outside", outside.to_str().unwrap()];
    assert_eq!(names.map(|name| loads(&plain, name)), [true, false, false, false]);
    assert_eq!(names.map(|name| loads(&wider, name)), [true, true, false, false]);

    for endless in ["macro a: a a $$ a", &"push 1 ".repeat(1000)] {
        let error = plain.clone().max_source(1000).load_str(endless).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Load);
    }
}
