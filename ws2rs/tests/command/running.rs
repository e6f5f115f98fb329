use std::io::Read;
use std::process::{Command, Stdio};

use crate::sandbox::{DOUBLE, Sandbox, assert_fails, finish, success};

const RUNS: [&str; 3] = ["run", "run --engine interpret", "run --engine compile"];

#[test]
fn run_passes_the_streams_and_the_status_through() {
    let sandbox = Sandbox::warm(&[
        ("double.wsa", DOUBLE),
        ("fail.wsa", "push 1\npnum\npush 0\nget\npush 0\nget\ndiv\nexit"),
    ]);
    let complaint = "error: division by zero\n  at fail.wsa:7:1: `div`\n";
    for run in RUNS {
        assert_eq!(sandbox.run(&format!("{run} double.wsa"), "21\r\n"), success("42"));
        assert_eq!(sandbox.run(&format!("{run} fail.wsa"), ""), (1, "1".into(), complaint.into()));
    }
}

#[test]
fn a_program_from_standard_input_gets_no_input() {
    let sandbox = Sandbox::warm(&[]);
    for run in RUNS {
        assert_eq!(sandbox.run(&format!("{run} - --syntax asm --eof -4"), DOUBLE), success("-8"));
        assert_fails(sandbox.run(&format!("{run} - --syntax asm"), DOUBLE), 1, "end of input");
    }
}

#[test]
fn options_and_limits_reach_the_program() {
    let sandbox = Sandbox::warm(&[
        ("high.wsa", "push 256\npchr"),
        ("stray.wsa", "jmp nowhere"),
        ("grow.wsa", "push 3\na: dup\ndup\nmul\njmp a"),
        ("unset.wsa", "push 0\nget\npnum\nexit"),
        ("hodin.ws", "      x   x     "),
    ]);
    for (arguments, words) in [
        ("high.wsa --io bytes", "not a byte"),
        ("high.wsa --no-implicit-end --no-optimize", "ran off its end"),
        ("stray.wsa --lenient", "error: undefined label\n  at stray.wsa:1:1"),
        ("unset.wsa --strict-heap", "unset.wsa:2:1"),
        ("grow.wsa --fuel 1000", "the limit is 1000 units"),
        ("grow.wsa --memory 64KiB", "the limit is 64 KiB"),
        ("grow.wsa --integer-bits 500", "the limit is 500 bits"),
    ] {
        for run in RUNS {
            assert_fails(sandbox.run(&format!("{run} {arguments}"), ""), 1, words);
        }
    }
    for run in RUNS {
        assert_eq!(sandbox.run(&format!("{run} hodin.ws --syntax hodin"), "a"), success("b"));
    }
}

#[test]
fn build_makes_an_executable_that_needs_nothing_else() {
    let sandbox = Sandbox::warm(&[("double.wsa", DOUBLE)]);
    assert_eq!(sandbox.run("build double.wsa", ""), success(""));
    assert_eq!(sandbox.run("build double.wsa -o other --eof 5", ""), success(""));
    assert_eq!(sandbox.run("clean", ""), success(""));
    let start = |name| {
        let mut command = Command::new(sandbox.path(name));
        command.env_clear().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
    };
    assert_eq!(finish(start("double"), "4"), success("8"));
    assert_eq!(finish(start("other"), ""), success("10"));
}

#[test]
fn a_prompt_shows_before_the_wait_and_a_closed_pipe_ends_quietly() {
    let sandbox =
        Sandbox::warm(&[("yes.wsa", "push '?'\npchr\npush 0\nichr\na: push 'y'\npchr\njmp a")]);
    for run in RUNS {
        let mut child = sandbox.start(&format!("{run} yes.wsa"));
        let mut prompt = [0];
        child.stdout.take().unwrap().read_exact(&mut prompt).unwrap();
        assert_eq!(&prompt, b"?");
        assert_eq!(finish(child, "\n"), success(""));
    }
}

#[test]
fn trace_shows_each_instruction_on_standard_error() {
    let sandbox = Sandbox::warm(&[("double.wsa", DOUBLE)]);
    let (status, output, trace) = sandbox.run("run --trace double.wsa", "21");
    assert_eq!((status, &output[..]), (0, "42"));
    insta::assert_snapshot!(trace);
    assert!(!sandbox.run("double.wsa", "").1.contains("trace"));
}

#[test]
fn a_traced_executable_writes_the_same_lines_as_the_interpreter() {
    let calls = "push 3\ncall down\npush 0\nget\ndiv\nexit\ndown: dup\njz end\npush 1\nsub\ncall down\nend: ret";
    let sandbox = Sandbox::warm(&[("calls.wsa", calls), ("hodin.ws", "      x   x     ")]);
    for program in ["calls.wsa", "hodin.ws --syntax hodin"] {
        assert_eq!(sandbox.run(&format!("build --trace {program} -o traced"), "").0, 0);
        let compiled = sandbox.shell("printf a | ./traced");
        assert!(compiled.2.lines().count() >= 3);
        assert_eq!(sandbox.run(&format!("run --trace {program}"), "a").2, compiled.2);
    }
}
