//! The listing that generated Rust carries as text, which a host's write makes the runtime read.

use ws_runtime::__private::v2::Blueprint;
use ws_runtime::{Error, ErrorKind, Status};

/// What a program prints that has no code but these lines, each without its position.
fn printed(lines: &[&str]) -> Result<Vec<u8>, Error> {
    let listing: String = lines.iter().map(|line| format!("1:1 {line}\n")).collect();
    let blueprint = Blueprint::new("stored.wsa").fallback((0, 0), listing.leak(), "");
    let mut run = Box::leak(Box::new(blueprint)).program().start();
    run.set(0, 1)?;
    assert_eq!(run.resume(1000)?, Status::Finished);
    Ok(run.take_output())
}

const END: &str = "end of program\texit";

#[test]
fn a_sound_listing_runs() {
    let lines = ["push <65 bits>\t0x10000000000000000", "jmp a\t3", "call host", "label a"];
    let output = printed(&[&lines[..], &["copy 0\t0", "pnum", END]].concat());
    assert_eq!(output.unwrap(), b"18446744073709551616");
}

#[test]
fn a_bad_operand_is_refused_before_anything_runs() {
    let damaged = [
        "push x",
        "copy 1\tx",
        "copy 1\t-1",
        "slide x",
        "jmp a\tx",
        "jz a\t3",
        "[\tx",
        "add\t1",
        "nop",
    ];
    for line in damaged {
        let error = printed(&["exit", line, END]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Malformed, "{line}");
    }
    assert_eq!(printed(&["push 1"]).unwrap_err().kind(), ErrorKind::Malformed);
}
