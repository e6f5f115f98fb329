use std::io::Read;
use std::process::{Command, Stdio};

use crate::sandbox::{DOUBLE, Sandbox, assert_fails, ended, finish, success};

#[test]
fn run_passes_the_streams_and_the_status_through() {
    let sandbox = Sandbox::warm(&[
        ("double.wsa", DOUBLE),
        ("fail.wsa", "push 1\npnum\npush 0\nget\npush 0\nget\ndiv\nexit"),
    ]);
    assert_eq!(sandbox.run("run double.wsa", "21\r\n"), success("42"));
    let complaint = "error: division by zero\n  at fail.wsa:7:1: `div`\n";
    assert_eq!(sandbox.run("run fail.wsa", ""), (1, "1".into(), complaint.into()));
}

#[test]
fn a_program_from_standard_input_gets_no_input() {
    let sandbox = Sandbox::warm(&[]);
    assert_eq!(sandbox.run("run - --syntax asm --eof -4", DOUBLE), success("-8"));
    assert_fails(sandbox.run("run - --syntax asm", DOUBLE), 1, "end of input");
}

#[test]
fn options_and_limits_reach_the_program() {
    let sandbox = Sandbox::warm(&[
        ("high.wsa", "push 256\npchr"),
        ("stray.wsa", "jmp nowhere"),
        ("grow.wsa", "push 3\na: dup\ndup\nmul\njmp a"),
        ("hodin.ws", "      x   x     "),
    ]);
    for (arguments, words) in [
        ("high.wsa --io bytes", "not a byte"),
        ("high.wsa --no-implicit-end --no-optimize", "ran off its end"),
        ("stray.wsa --lenient", "error: undefined label\n  at stray.wsa:1:1"),
        ("grow.wsa --fuel 1000", "the limit is 1000 units"),
        ("grow.wsa --memory 64KiB", "the limit is 64 KiB"),
        ("grow.wsa --integer-bits 500", "the limit is 500 bits"),
    ] {
        assert_fails(sandbox.run(&format!("run {arguments}"), ""), 1, words);
    }
    assert_eq!(sandbox.run("run hodin.ws --syntax hodin", "a"), success("b"));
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
    let mut child = sandbox.start("run yes.wsa");
    let mut prompt = [0];
    child.stdout.take().unwrap().read_exact(&mut prompt).unwrap();
    assert_eq!(&prompt, b"?");
    assert_eq!(finish(child, "\n"), success(""));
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
fn the_first_build_ignores_its_surroundings() {
    let sandbox = Sandbox::new(&[("a.wsa", "push 1\npnum\nexit"), ("Cargo.toml", "[workspace]")]);
    let mut command = sandbox.command("run a.wsa");
    let output = command.env("CARGO_TARGET_DIR", sandbox.path("elsewhere")).output().unwrap();
    assert_eq!(ended(output), success("1"));
    assert!(!sandbox.path("elsewhere").exists());
}

#[test]
fn a_missing_toolchain_or_network_is_explained() {
    let sandbox = Sandbox::new(&[("a.wsa", "exit"), ("empty", "")]);
    let without_rust = sandbox.command("run a.wsa").env("PATH", "").env_remove("RUSTC").output();
    assert_fails(ended(without_rust.unwrap()), 1, "install Rust from https://rustup.rs");

    let mut offline = sandbox.command("run a.wsa");
    offline.env("CARGO_HOME", sandbox.path("cargo")).env("CARGO_NET_OFFLINE", "true");
    assert_fails(ended(offline.output().unwrap()), 1, "offline");
}
