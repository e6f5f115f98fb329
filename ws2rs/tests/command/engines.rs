//! `run` starts in the interpreter, and an executable takes over.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

use crate::sandbox::{Sandbox, ended, finish, success, wait_until};

/// Reads a number, and echoes that many characters. Then it divides by zero, inside a call.
pub const ECHO: &str = "\
    push '>'\npchr\npush 0\ninum\n\
    more: push 1\nichr\npush 1\nget\npchr\n\
    push 0\npush 0\nget\npush 1\nsub\nset\npush 0\nget\njz done\njmp more\n\
    done: push 1\npush 0\nget\ndiv\nexit\n";
pub const ECHO_ERROR: &str = "error: division by zero\n  at echo.wsa:23:1: `div`\n";
const ENDLESS: &str = "a: jmp a";

#[test]
fn nobody_can_tell_where_the_engine_changed() {
    let input = "5\né€\n😀z and the rest";
    let sandbox = Sandbox::warm(&[("echo.wsa", ECHO), ("input", input)]);
    let expected = (1, ">é€\n😀z".to_owned(), ECHO_ERROR.to_owned());
    assert_eq!(sandbox.run("run --engine interpret echo.wsa", input), expected);
    for pause in 0..100 {
        let command = || {
            let mut command = sandbox.command("run echo.wsa");
            command.env("__WS2RS_CHANGE_AT", pause.to_string());
            command
        };
        // A byte at a time, so that some changes come inside a character.
        let mut child = command().stdin(Stdio::piped()).spawn().unwrap();
        for byte in input.bytes() {
            let _ = child.stdin.as_mut().unwrap().write_all(&[byte]);
            std::thread::sleep(std::time::Duration::from_micros(500));
        }
        assert_eq!(finish(child, ""), expected, "pipes, at {pause}");

        let mut on_files = command();
        on_files.stdin(fs::File::open(sandbox.path("input")).unwrap());
        on_files.stdout(fs::File::create(sandbox.path("output")).unwrap());
        let (status, _, error) = ended(on_files.output().unwrap());
        assert_eq!((status, sandbox.read("output"), error), expected, "files, at {pause}");
    }
    assert_eq!((sandbox.entries("program-").len(), sandbox.entries("draft-").len()), (1, 0));
}

#[test]
fn a_forced_change_does_run_the_executable() {
    let sandbox = Sandbox::warm(&[("echo.wsa", ECHO)]);
    let impostor = "printf '#!/bin/sh\\necho changed' > program; chmod +x program";
    let mut command = sandbox.with_broken_rustc("run echo.wsa", impostor);
    assert_eq!(
        ended(command.env("__WS2RS_CHANGE_AT", "0").output().unwrap()),
        success("changed\n")
    );
}

#[test]
fn a_short_run_builds_nothing_and_needs_no_rust() {
    let sandbox = Sandbox::new(&[("a.wsa", "push 7\npnum\nexit")]);
    assert_eq!(ended(sandbox.command("run a.wsa").env("PATH", "").output().unwrap()), success("7"));
    assert!(!sandbox.path("cache").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_run_becomes_the_executable() {
    let sandbox = Sandbox::warm(&[("a.wsa", ENDLESS)]);
    let mut child = sandbox.start("run a.wsa");
    let executable = format!("/proc/{}/exe", child.id());
    wait_until(|| fs::read_link(&executable).unwrap().ends_with("program"));
    wait_until(|| sandbox.entries("draft-").is_empty());
    child.kill().unwrap();
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
}

#[test]
fn a_build_ends_with_its_run_and_leaves_nothing() {
    // `run` handles no signal, so TERM stands for INT, which a shell's background jobs ignore.
    for signal in ["TERM", "KILL"] {
        let sandbox = Sandbox::warm(&[("a.wsa", ENDLESS)]);
        let slow = "sleep 600 & echo $! > \"$WS2RS_CACHE/../sleeper\"; wait";
        let child = sandbox.with_broken_rustc("run a.wsa", slow).spawn().unwrap();
        let sleeper = || fs::read_to_string(sandbox.path("sleeper")).unwrap_or_default();
        wait_until(|| sleeper().ends_with('\n'));
        assert_eq!(sandbox.shell(&format!("kill -{signal} {}", child.id())), success(""));
        assert_eq!(child.wait_with_output().unwrap().stderr, b"");
        assert_eq!(sandbox.entries("draft-").len() + sandbox.entries("program-").len(), 0);
        let state = || sandbox.shell(&format!("ps -o state= -p {}", sleeper())).1;
        wait_until(|| matches!(state().trim(), "" | "Z"));
    }
}

#[test]
fn the_runtime_is_built_once_and_after_its_runs_have_gone() {
    // It computes long enough to be worth building, and then leaves the cores to the build.
    let program = "push 30000000 a: sub 1 dup jz b jmp a b: ichr 0 exit";
    let sandbox = Sandbox::new(&[("a.wsa", program)]);
    // Cargo cannot compile the runtime until the gate opens.
    let gate = "#!/bin/sh\n\
        case \"$*\" in *'--crate-name ws_runtime'*)\n\
        nice >> \"$WS2RS_CACHE/../builds\"\n\
        until [ -e \"$WS2RS_CACHE/../open\" ] || [ ! -d \"$WS2RS_CACHE\" ]; do sleep 0.05; done\n\
        esac\nexec rustc \"$@\"\n";
    sandbox.write_executable("gated", gate);
    let start = || {
        sandbox
            .command("run a.wsa")
            .env("RUSTC", sandbox.path("gated"))
            .stdin(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let runs = [(); 3].map(|()| start());
    wait_until(|| sandbox.path("builds").exists());
    for mut run in runs {
        run.kill().unwrap();
        // This returns only if nothing holds the run's streams.
        assert_eq!(run.wait_with_output().unwrap().stderr, b"");
    }
    assert_eq!(sandbox.entries("runtime-").len(), 0);
    sandbox.write("open", "");
    wait_until(|| sandbox.entries("runtime-").len() == 1 && sandbox.entries("draft-").is_empty());
    assert_eq!(sandbox.entries("program-").len(), 0);

    let mut later = start();
    wait_until(|| sandbox.entries("program-").len() == 1);
    later.kill().unwrap();
    later.wait().unwrap();
    let niceness: i32 = sandbox.read("builds").trim().parse().expect("one build");
    assert!(niceness >= 10);
}

#[test]
fn a_program_from_a_stream_or_with_includes_is_built_too() {
    let sandbox = Sandbox::warm(&[("own/a.wsa", "include \"b.wsa\""), ("own/b.wsa", ENDLESS)]);
    for (built, (arguments, input)) in
        (1..).zip([("run own/a.wsa", ""), ("run - --syntax asm", ENDLESS)])
    {
        let mut child = sandbox.start(arguments);
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        wait_until(|| sandbox.entries("program-").len() == built);
        child.kill().unwrap();
        assert_eq!(child.wait_with_output().unwrap().stderr, b"");
    }
}

#[test]
fn a_build_of_other_text_than_the_run_has_is_refused() {
    let waits = "push '>' pchr push 0 ichr include \"b.wsa\"";
    let sandbox = Sandbox::warm(&[("a.wsa", waits), ("b.wsa", ENDLESS)]);
    let mut child = sandbox.start("run a.wsa");
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    sandbox.write("b.wsa", "exit");
    child.stdin.take().unwrap().write_all(b"x").unwrap();
    warning(child, "a file has changed since the run began");
    assert_eq!(sandbox.entries("program-").len(), 0);
}

/// All that an endless run says, once it has said `last`.
fn warning(mut child: Child, last: &str) -> String {
    let (mut errors, mut text) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    while !text.contains(last) {
        assert_ne!(errors.read_line(&mut text).unwrap(), 0, "{text}");
    }
    std::thread::sleep(std::time::Duration::from_millis(200));
    assert!(child.try_wait().unwrap().is_none());
    child.kill().unwrap();
    child.wait().unwrap();
    errors.read_to_string(&mut text).unwrap();
    text
}

#[test]
fn a_build_that_fails_or_cannot_start_costs_one_warning() {
    let sandbox = Sandbox::warm(&[("a.wsa", ENDLESS)]);
    let failing = sandbox.with_broken_rustc("run a.wsa", "echo No space left >&2; exit 1").spawn();
    let without_rust = sandbox.command("run a.wsa").env("PATH", "").env_remove("RUSTC").spawn();
    let warnings =
        [warning(failing.unwrap(), "No space"), warning(without_rust.unwrap(), "rustup")];
    insta::assert_snapshot!(warnings.concat());
}

#[test]
fn fuel_ends_at_the_same_point_whatever_is_cached() {
    let sandbox = Sandbox::warm(&[("a.wsa", "push 0\na: dup\npnum\npush 1\nadd\njmp a")]);
    let before = sandbox.run("run a.wsa --fuel 5000", "");
    assert_eq!(sandbox.run("run a.wsa --fuel 5000 --engine compile", "").0, 1);
    assert_eq!(sandbox.run("run a.wsa --fuel 5000", ""), before);
}

#[test]
fn each_engine_mentions_bytes_once_if_the_output_looks_binary() {
    let sandbox = Sandbox::warm(&[
        ("gzip.ws", include_str!("../../../tests/data/reading/binary-output.ws")),
        ("euro.wsa", "push 0xe2 pchr push 0x82 pchr push 0xac pchr exit"),
        ("text.wsa", "push 27 pchr push 'é' pchr push 9 pchr exit"),
        ("wide.wsa", "push 0 pchr push 'é' pchr push '€' pchr exit"),
        ("low.wsa", "push 0 pchr exit"),
    ]);
    let mentions = |command: &mut std::process::Command| {
        let output = command.output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap().matches("--io bytes").count()
    };
    assert_eq!(mentions(sandbox.command("run gzip.ws").env("__WS2RS_CHANGE_AT", "20")), 1);
    for (arguments, count) in [
        ("run gzip.ws", 1),
        ("run gzip.ws --engine compile", 1),
        ("run gzip.ws --engine interpret", 1),
        ("profile gzip.ws", 1),
        ("run gzip.ws --io bytes", 0),
        ("run gzip.ws --io utf8", 0),
        ("run euro.wsa", 1),
        ("run text.wsa", 0),
        ("run wide.wsa", 0),
        ("run low.wsa", 0),
    ] {
        assert_eq!(mentions(&mut sandbox.command(arguments)), count, "{arguments}");
    }
    assert_eq!(sandbox.shell("\"$WS2RS\" build gzip.ws && ./gzip > out"), success(""));
}
