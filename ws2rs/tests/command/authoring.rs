//! The commands for people who write programs, or read other people's.

use std::io::Read;
use std::process::Command;

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_fails, finish, success};

const MANUAL: &str = include_str!("../../../docs/writing.md");

/// A block of assembly becomes the file that its first line names, and each command is run.
#[test]
fn the_manual_on_writing_programs_is_true() {
    let (sandbox, mut commands) = (Sandbox::new(&[]), 0);
    for block in MANUAL.split("```").skip(1).step_by(2) {
        if let Some(program) = block.strip_prefix("asm\n") {
            sandbox.write(program[2..].split([':', '\n']).next().unwrap(), program);
        }
        for step in
            block.strip_prefix("console").into_iter().flat_map(|steps| steps.split("\n$ ").skip(1))
        {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let (_, printed, _) =
                sandbox.shell(&format!("{{ {}; }} 2>&1", command.replace("ws2rs", "\"$WS2RS\"")));
            assert_eq!(printed.trim_end(), shown.trim_end(), "{command}");
            commands += 1;
        }
    }
    assert!(commands > 5);
}

#[test]
fn a_profile_comes_after_an_error_too_and_a_label_stays_text() {
    let letters: String = "<a>;&"
        .bytes()
        .map(|byte| format!("{byte:08b}").replace('0', "S").replace('1', "T"))
        .collect();
    let sandbox = Sandbox::new(&[(
        "a.wsa",
        &format!("push 7 pnum call @{letters} exit @{letters}: push 1 get 0 div ret"),
    )]);
    let (status, output, report) =
        sandbox.run("profile a.wsa --format json --flamegraph a.svg", "");
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!(
        (status, &output[..], &report["ending"], &report["instructions"]),
        (1, "7", &"failed".into(), &6.into())
    );
    assert!(
        sandbox.read("a.svg").contains("3 instructions") && !sandbox.read("a.svg").contains("<a>")
    );
    assert_fails(sandbox.run("profile a.wsa -o a.wsa", ""), 1, "will not overwrite");

    sandbox.write("b.wsa", "pop");
    assert_fails(sandbox.run("profile b.wsa --flamegraph b.svg", ""), 1, "Instructions   0");
    assert!(sandbox.read("b.svg").contains("<svg"));
}

#[test]
fn a_flame_graph_has_one_box_for_a_subroutine_whose_name_starts_another() {
    let program = "call draw call draw2 exit draw: call line ret draw2: ret line: ret";
    let sandbox = Sandbox::new(&[("a.wsa", program)]);
    assert_eq!(sandbox.run("profile a.wsa --flamegraph a.svg", "").0, 0);
    let picture = sandbox.read("a.svg");
    assert_eq!(picture.matches("<title>draw (").count(), 1);
    assert!(picture.contains("<title>draw (3 instructions"));
}

#[test]
fn a_profile_comes_after_an_interrupt_also_in_a_read() {
    for rest in ["a: jmp a", "ichr 0 exit"] {
        let sandbox = Sandbox::new(&[("a.wsa", &format!("push 7 pnum {rest}"))]);
        let mut child = sandbox.start("profile a.wsa");
        let _open = child.stdin.take();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert!(
            Command::new("bash")
                .args(["-c", &format!("kill -INT {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let report = child.wait_with_output().unwrap().stderr;
        assert!(String::from_utf8(report).unwrap().contains("until interrupted"));
    }
}

#[test]
fn programs_are_read_as_they_are_published() {
    let sandbox = Sandbox::new(&[]);
    let cases: [(&str, &str, &str, &[u8]); 11] = [
        ("unused-undefined-call.ws", "--lenient", "", b"42"),
        ("negative-byte.wsa", "--io low-bytes", "", b"A\xffB"),
        ("eof-keeps-cell.wsa", "--eof keep", "ab", b"2"),
        ("digits.txt", "--spelling '0,1,2'", "", b"42!"),
        ("zero-width.ws", r"--spelling '\u{200b},\u{200c},\u{200d}'", "", b"42!"),
        ("annotated-tabs-expanded.ws", "--syntax letters", "", b"Good day"),
        ("appended.lua", "--from-line 6", "", b"under the code"),
        ("letters-real-lf.st", r"--spelling 'S,T,\n'", "", b"Hi"),
        ("letters-lf-lines.wss", "--spelling 'S,T,LF'", "", b"Yes"),
        ("signs-exit-0.txt", "--spelling '山,川,月'", "", b"Hello"),
        ("prefix-spelling.txt", "--spelling 'ba,bah,moo'", "", b"Hi"),
    ];
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/data/reading");
    for (file, flag, input, expected) in cases {
        let run = |flag: &str| {
            sandbox
                .script(&format!("printf '{input}' | \"$WS2RS\" run '{folder}/{file}' {flag}"))
                .output()
                .unwrap()
        };
        assert!(String::from_utf8_lossy(&run("").stderr).contains(&format!("`{flag}`")), "{file}");
        assert_eq!(run(flag).stdout.trim_ascii_end(), expected, "{file}");
    }
    let mut inn = sandbox.command("run");
    inn.arg(format!("{folder}/inn.wsa")).stdin(std::process::Stdio::piped());
    assert_eq!(finish(inn.spawn().unwrap(), "5\n"), success("5"));
    let mut other_names = sandbox.command("run");
    other_names.arg(format!("{folder}/mnemonics.wsa")).stdin(std::process::Stdio::piped());
    assert_eq!(finish(other_names.spawn().unwrap(), "21\n"), success("42\n"));
}

#[test]
fn any_spelling_is_written_and_read_back() {
    let sandbox = Sandbox::new(&[
        ("a.wsa", "push 7 call show exit include lib"),
        ("far/lib.wsa", "show: pnum ret"),
    ]);
    for flags in ["--spelling 草,泥,马", "--spelling=-x,y,z --to spelling --minify"] {
        assert_eq!(sandbox.run(&format!("convert a.wsa -I far -o b {flags}"), ""), success(""));
        assert_eq!(
            sandbox.run(&format!("run b {}", flags.split(" --to").next().unwrap()), ""),
            success("7")
        );
    }
    assert_fails(sandbox.run("run b --spelling a,a,c", ""), 2, "twice");
}
