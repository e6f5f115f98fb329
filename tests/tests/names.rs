//! The table of the names in errors of loaded programs. Filling it needs a process of its own.

use ws_runtime::{Error, Loader, Syntax};

/// The error of a program whose label has this number.
fn failure(number: usize) -> Error {
    let text = format!("call sub{number} exit\nsub{number}: pop ret");
    Loader::new().syntax(Syntax::Asm).load_str(&text).unwrap().run_str("").unwrap_err()
}

#[test]
fn loading_and_failing_in_a_loop_keeps_a_bounded_number_of_names() {
    let names = |error: &Error| (error.position().unwrap().file, error.trace()[0].label);
    assert_eq!(names(&failure(0)), ("<text>", "sub0"));

    let kept = allocation_counter::measure(|| (1..10_000).for_each(|number| _ = failure(number)));
    assert!(kept.bytes_current < 128 << 10, "{} bytes are kept", kept.bytes_current);

    assert_eq!(names(&failure(0)), ("<text>", "sub0"));
    let late = failure(10_000);
    assert_eq!(names(&late), ("<text>", "<unknown>"));
    let whole = "stack underflow\n  at <text>:2:11: `pop`\n  in `sub10000`, called at <text>:1:1";
    assert_eq!(late.to_string(), whole);
}
