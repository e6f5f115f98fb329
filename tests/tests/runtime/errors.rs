use std::io;

use ws_runtime::{ErrorKind, Limits, Program, whitespace};
use ws_tests::both;

#[test]
fn an_error_tells_what_where_and_through_which_calls() {
    let programs = both!(
        "push 1\npnum\ncall outer\nexit\nouter:\n call inner\n pop\n ret\ninner:\n push -5\n pchr\n ret"
    );
    for error in programs.map(|program| program.run_str("").unwrap_err()) {
        assert_eq!(error.kind(), ErrorKind::InvalidCharacter);
        assert_eq!(error.position().unwrap().to_string(), "<inline>:11:2");
        assert_eq!((error.instruction(), error.value()), (Some("pchr"), Some("-5")));
        let trace = error.trace().iter().map(|call| (call.label, call.position.line));
        assert_eq!(trace.collect::<Vec<_>>(), [("inner", 6), ("outer", 3)]);
        assert_eq!(error.output(), b"1");
    }
}

#[test]
fn messages() {
    let read = both!("push 0 \n inum \n push 0 \n ichr")[0];
    let runs: [(Program, &[u8]); 15] = [
        (both!("push 1 \n copy 3")[0], b""),
        (both!("push 1 \n push 0 \n mod")[0], b""),
        (both!("ret")[0], b""),
        (both!("push 256 \n pchr", io = "bytes")[0], b""),
        (read, b"1\n\xff"),
        (read, b"\x1b[31m twelve\n"),
        (read, b""),
        (both!("push 1", implicit_end = false)[0], b""),
        (both!("jmp nowhere", lenient = true)[0], b""),
        (whitespace!("SSSL TLL", syntax = "letters", lenient = true), b""),
        (whitespace!("  ", syntax = "hodin"), b""),
        (both!("a: jmp a")[0], b""),
        // Where a recursion runs out depends on the size of native frames, so these are two cases.
        (both!("a: push 1 \n jmp a")[1], b""),
        (both!("push 20 \n a: sub 1 \n dup \n jz b \n call a \n b: div")[1], b""),
        (both!("push 3 \n a: dup \n mul \n jmp a")[0], b""),
    ];
    let limits = Limits::default().fuel(10_000).memory(1 << 10).integer_bits(100);
    let mut errors = Vec::from(runs.map(|(program, input)| {
        program.machine(input, io::sink()).limits(limits).run().unwrap_err()
    }));
    errors.push(read.machine(io::empty(), io::sink()).call("a\nb", [0; 0]).unwrap_err());
    let messages: Vec<String> = errors.iter().map(|error| format!("{error:?}")).collect();
    insta::assert_snapshot!(messages.join("\n\n"));
}
