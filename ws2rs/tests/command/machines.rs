//! Other people's linkers, locks, parents and streams.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::thread;
use std::time::Duration;

use crate::sandbox::{DOUBLE, Sandbox, assert_fails, ended, success};

const ONE: (&str, &str) = ("a.wsa", "push 1 pnum exit");

fn first_line(stream: impl Read) -> String {
    BufReader::new(stream).lines().next().unwrap().unwrap()
}

#[test]
fn rustup_installs_only_in_the_foreground_and_is_heard_there() {
    let sandbox = Sandbox::warm(&[ONE, ("endless.wsa", "a: jmp a")]);
    let rustup = "#!/bin/sh\nif [ \"$RUSTUP_AUTO_INSTALL\" = 0 ]; then echo 'toolchain is not installed' >&2; exit 1; fi\n\
                  [ -e \"$0.done\" ] || echo 'info: downloading' >&2; touch \"$0.done\"; exec rustc \"$@\"";
    sandbox.write_executable("rustup", rustup);
    let command = |arguments: &str| {
        let mut command = sandbox.command(arguments);
        command.env("RUSTC", sandbox.path("rustup")).env_remove("RUSTUP_AUTO_INSTALL");
        command
    };
    let mut run = command("run endless.wsa").spawn().unwrap();
    let said = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
    let warning: String = said.take_while(|line| !line.is_empty()).collect();
    run.kill().and_then(|()| run.wait()).unwrap();
    assert!(
        warning.contains("rustup toolchain install") && !sandbox.path("rustup.done").exists(),
        "{warning}"
    );
    assert_eq!(
        ended(command("run --engine compile a.wsa").output().unwrap()),
        (0, "1".into(), "info: downloading\n".into())
    );
}

#[test]
fn an_executable_is_a_new_file_even_when_children_are_ignored() {
    let sandbox = Sandbox::warm(&[ONE, ("a", "old")]);
    let (old, identity) =
        (File::open(sandbox.path("a")).unwrap(), fs::metadata(sandbox.path("a")).unwrap().ino());
    assert_eq!(sandbox.shell("(trap '' CHLD; exec \"$WS2RS\" build a.wsa) && ./a"), success("1"));
    assert_ne!(fs::metadata(sandbox.path("a")).unwrap().ino(), identity);
    assert_eq!(std::io::read_to_string(old).unwrap(), "old");
}

#[test]
fn the_linker_is_the_one_that_cargo_would_use() {
    let sandbox =
        Sandbox::warm(&[ONE, (".cargo/config.toml", "[target.'cfg(unix)']\nlinker = './my-gcc'")]);
    assert_fails(sandbox.run("build a.wsa", ""), 1, "install a C compiler");
    sandbox.write_executable("my-gcc", "#!/bin/sh\ntouch \"$0.ran\"; exec cc \"$@\"");
    assert_eq!(sandbox.run("run --engine compile a.wsa", ""), success("1"));
    assert!(sandbox.path("my-gcc.ran").exists());
    let variable = "CARGO_TARGET_$(rustc -vV | sed -n 's/host: //p' | tr a-z- A-Z_)_LINKER";
    assert_fails(
        sandbox.shell(&format!("env {variable}=other-gcc \"$WS2RS\" build a.wsa --fuel 9")),
        1,
        "`other-gcc` not found",
    );
}

#[test]
fn a_wait_for_the_cache_is_explained_and_auto_does_not_wait() {
    let sandbox = Sandbox::warm(&[ONE]);
    let lock = File::open(sandbox.path("cache")).unwrap();
    fs4::FileExt::lock(&lock).unwrap();
    assert_eq!(sandbox.run("run a.wsa", ""), success("1"));
    let mut build = sandbox.start("build a.wsa");
    assert!(first_line(build.stderr.as_mut().unwrap()).starts_with("Waiting for the lock"));
    drop(lock);
    assert!(build.wait().unwrap().success());
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    let long = "inum 0 a: push 'x' pchr get 0 sub 1 dup set 0 jz b jmp a b: exit";
    let sandbox = Sandbox::warm(&[("long.wsa", long)]);
    let listing = "dup\n".repeat(200_000);
    let cases = [
        ("run --engine interpret long.wsa", "900000\n", 900_000),
        ("run --engine compile long.wsa", "900000\n", 900_000),
        ("convert - --syntax asm --to ws", &listing[..], 600_000),
    ];
    sandbox.run("build long.wsa", "");
    for (arguments, input, length) in cases {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let (stdin, stdout) = (OwnedFd::from(theirs.try_clone().unwrap()), OwnedFd::from(theirs));
        let child = sandbox.command(arguments).stdin(stdin).stdout(stdout).spawn().unwrap();
        thread::sleep(Duration::from_millis(300));
        ours.write_all(input.as_bytes())
            .and_then(|()| ours.shutdown(std::net::Shutdown::Write))
            .unwrap();
        thread::sleep(Duration::from_millis(300));
        assert_eq!(ours.read_to_end(&mut Vec::new()).unwrap(), length, "{arguments}");
        assert_eq!(ended(child.wait_with_output().unwrap()), success(""));
    }
}

#[test]
fn an_endless_line_is_refused_once_it_cannot_be_a_number() {
    let sandbox = Sandbox::new(&[("a.wsa", DOUBLE)]);
    let run = "\"$WS2RS\" run --engine interpret --memory 1MiB --integer-bits 100000 a.wsa";
    assert_fails(
        sandbox.shell(&format!("{run} </dev/zero")),
        1,
        "expected a line with one integer",
    );
    assert_fails(sandbox.shell(&format!("tr '\\0' 7 </dev/zero | {run}")), 1, "100000 bits");
    for padding in [4094, 4095, 4096, 9000] {
        assert_eq!(
            sandbox.shell(&format!("printf '%{padding}s-0x15%{padding}s' '' '' | {run}")),
            success("-42")
        );
    }
}

#[test]
fn a_build_in_the_background_is_told_of_no_jobserver() {
    let sandbox = Sandbox::warm(&[("a.wsa", "a: jmp a")]);
    let tell = "echo \"[$MAKEFLAGS$MFLAGS$CARGO_MAKEFLAGS]\" > \"$WS2RS_CACHE/../seen\"; exit 1";
    let mut command = sandbox.with_broken_rustc("run a.wsa", tell);
    let variables = ["MAKEFLAGS", "MFLAGS", "CARGO_MAKEFLAGS"].map(|name| (name, "-j2"));
    let mut run = command.envs(variables).spawn().unwrap();
    let warning = first_line(run.stderr.as_mut().unwrap());
    run.kill().unwrap();
    run.wait().unwrap();
    assert!(warning.contains("slower interpreter"), "{warning}");
    assert_eq!(sandbox.read("seen"), "[]\n");
}
