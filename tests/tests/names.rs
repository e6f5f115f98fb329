//! The table of the names in errors of loaded programs. Filling it needs a process of its own.

use std::sync::Arc;

use ws_engine::{Halt, Stepper, Stops};
use ws_runtime::{Error, Limits};
use ws_syntax::{Options, Source};

/// The error of a program whose file and label have this number.
fn failure(number: usize) -> Error {
    let text = format!("call sub{number} exit\nsub{number}: pop ret");
    let source = Source::of_text(format!("file{number}.wsa").as_ref(), text, false);
    let listing = ws_syntax::check(&source, &Options::default()).value.unwrap().listing();
    let stops = Stops { marked: &[], depth_below: 0, last_step: u64::MAX };
    match Stepper::new(Arc::new(listing), Limits::default()).run(stops) {
        Halt::Failed(error) => error,
        _ => panic!("it must fail"),
    }
}

#[test]
fn loading_and_failing_in_a_loop_keeps_a_bounded_number_of_names() {
    let names = |error: &Error| (error.position().unwrap().file, error.trace()[0].label);
    assert_eq!(names(&failure(0)), ("file0.wsa", "sub0"));

    let kept = allocation_counter::measure(|| (1..10_000).for_each(|number| _ = failure(number)));
    assert!(kept.bytes_current < 128 << 10, "{} bytes are kept", kept.bytes_current);

    assert_eq!(names(&failure(0)), ("file0.wsa", "sub0"));
    let late = failure(10_000);
    assert_eq!(names(&late), ("<unknown>", "<unknown>"));
    let whole = "stack underflow\n  at file10000.wsa:2:11: `pop`\n  in `sub10000`, called at file10000.wsa:1:1";
    assert_eq!(late.to_string(), whole);
}
