use std::io::{self, BufReader};
use std::process::Command;
use std::{env, thread};

use ws_runtime::{ErrorKind, Limits, Program};
use ws_tests::both;

/// Each prints `7`, and then wants more for ever.
static RUNAWAYS: [(&str, [Program; 2], ErrorKind); 8] = [
    ("pushing", both!("push 7 \n pnum \n a: push 1 \n jmp a"), ErrorKind::OutOfMemory),
    ("recursion", both!("push 7 \n pnum \n a: call a \n pop \n ret"), ErrorKind::OutOfMemory),
    (
        "dense writes",
        both!("push 7 \n pnum \n push 0 \n a: dup \n dup \n set \n push 1 \n add \n jmp a"),
        ErrorKind::OutOfMemory,
    ),
    (
        "scattered writes",
        both!("push 7 \n pnum \n push 0 \n a: dup \n dup \n set \n push 99991 \n add \n jmp a"),
        ErrorKind::OutOfMemory,
    ),
    (
        "squaring",
        both!("push 7 \n pnum \n push 2 \n a: dup \n mul \n jmp a"),
        ErrorKind::IntegerTooLarge,
    ),
    (
        "large integers",
        both!(
            "push 7 \n pnum \n push 0x10000000000000000000000000000000000000000
            a: dup \n push 1 \n add \n jmp a"
        ),
        ErrorKind::OutOfMemory,
    ),
    ("input line", both!("push 7 \n pnum \n push 0 \n inum"), ErrorKind::IntegerTooLarge),
    (
        "output",
        both!("push 7 \n pnum \n a: push 123456789012345678 \n pnum \n jmp a"),
        ErrorKind::OutOfMemory,
    ),
];

/// Runs `body` in a copy of this process that has only `mebibytes` of address space.
fn confined(mebibytes: u64, body: fn()) {
    if !cfg!(target_os = "linux") || env::var_os("WS_TEST_IS_CONFINED").is_some() {
        return body();
    }
    let script = format!("ulimit -v {} && exec \"$@\"", mebibytes << 10);
    let copy = Command::new("sh")
        .args(["-c", &script, "sh"])
        .arg(env::current_exe().unwrap())
        .args(["--exact", thread::current().name().unwrap()])
        .env("WS_TEST_IS_CONFINED", "yes")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&copy.stdout);
    assert!(copy.status.success() && report.contains(" 1 passed"), "{}\n{report}", copy.status);
}

fn run_away(name: &str, program: Program, limits: Limits) -> ws_runtime::Error {
    let mut machine = program.machine(BufReader::new(io::repeat(b'1')), Vec::new()).limits(limits);
    if name == "output" {
        let error = machine.run_str("").unwrap_err();
        assert!(error.output().starts_with(b"7123456789012345678123"));
        return error;
    }
    let error = machine.run().unwrap_err();
    assert_eq!(machine.into_io().1, b"7", "{name}");
    error
}

#[test]
fn each_runaway_ends_in_its_own_error() {
    confined(512, || {
        for (name, [optimised, plain], kind) in RUNAWAYS {
            for (program, bytes) in [(optimised, 64 << 20), (plain, 4 << 20)] {
                let limits = Limits::default().memory(bytes).integer_bits(bytes / 2);
                let error = run_away(name, program, limits);
                assert_eq!(error.kind(), kind, "{name}");
                assert!(error.to_string().contains("the limit is"), "{name}: {error}");
            }
        }
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_refused_allocation_is_an_error() {
    confined(200, || {
        for (name, [program, _], _) in &RUNAWAYS[..4] {
            let error = run_away(name, *program, Limits::default());
            assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{name}");
            assert!(error.to_string().contains("the system refused"), "{name}: {error}");
        }
    });
}

#[test]
fn ten_million_calls_need_no_native_stack() {
    let [program, _] = both!(
        "push 10000000 \n call down \n pnum \n exit
        down: dup \n jz bottom \n push 1 \n sub \n call down \n push 2 \n add \n bottom: ret"
    );
    let small = thread::Builder::new().stack_size(256 << 10);
    let run = small.spawn(move || program.run_str("")).unwrap();
    assert_eq!(run.join().unwrap().unwrap(), "20000000");
}

#[test]
fn recursion_through_the_largest_frames_fits_64_kib() {
    static DEEP: ws_tests::Table = ws_tests::table!("deep");
    for &program in DEEP.iter().flat_map(|(_, programs)| programs) {
        // The rest is for the thread's own data, and for the runtime below and above the frames.
        let small = thread::Builder::new().stack_size((64 + 24) << 10);
        assert_eq!(
            small.spawn(move || program.run_str("0")).unwrap().join().unwrap().unwrap(),
            "0"
        );
    }
}

#[test]
fn the_tape_and_the_results_of_a_call_count_too() {
    let limits = Limits::default().memory(1 << 20);
    // `+[>+]`
    let tape = ws_runtime::whitespace!("   .       . .   .        ", syntax = "hodin");
    let error = tape.machine(io::empty(), io::sink()).limits(limits).run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfMemory);

    let [copies, _] = both!(
        "exit \n copies: copy 1 \n swap \n push -1 \n add \n dup \n jz done \n jmp copies \n done: ret",
        exports = ["copies"],
    );
    let mut machine = copies.machine(io::empty(), io::sink()).limits(limits);
    let mut copy =
        |count: i32| machine.call("copies", [ws_runtime::BigInt::from(1) << 80_000, count.into()]);
    assert_eq!(copy(10).unwrap().len(), 12);
    assert_eq!(copy(1000).unwrap_err().kind(), ErrorKind::OutOfMemory);
}
