//! Descriptors that the command is started with.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use crate::sandbox::{Sandbox, wait_until};

#[test]
fn help_and_usage_wait_for_a_full_stream_that_does_not_block() {
    let sandbox = Sandbox::new(&[("a.wsa", "exit")]);
    let start = |arguments| {
        let (ours, mut theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        while theirs.write(&[0; 512]).is_ok() {}
        let (stdout, stderr) = (OwnedFd::from(theirs.try_clone().unwrap()), OwnedFd::from(theirs));
        (arguments, ours, sandbox.command(arguments).stdout(stdout).stderr(stderr).spawn().unwrap())
    };
    let started = ["--help", "run -h", "--version", "--frobnicate", "a.wsa --fuel 5"].map(start);
    // On a slow machine this is too short to find the fault, but never fails a sound command.
    thread::sleep(Duration::from_millis(300));
    for (arguments, mut ours, mut child) in started {
        let mut shown = String::new();
        ours.read_to_string(&mut shown).unwrap();
        let (status, stdout, stderr) = sandbox.run(arguments, "");
        assert_eq!(shown.trim_start_matches('\0'), stdout + &stderr);
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn the_build_that_outlives_a_run_keeps_none_of_its_descriptors() {
    let sandbox =
        Sandbox::new(&[("a.wsa", "push 30000000 a: sub 1 dup jz b jmp a b: ichr 0 exit")]);
    // Asked to compile a part of the runtime, it says what it has been given, and fails.
    let rustc = "#!/bin/sh\n\
        case \"$*\" in *--emit=*) ;; *) exec rustc \"$@\";; esac\n\
        if [ -e /dev/fd/77 ]; then echo open; else echo closed; fi >> \"$WS2RS_CACHE/../lock\"\n\
        exit 1\n";
    sandbox.write_executable("telling", rustc);
    sandbox.write("lock", "");
    let mut run = sandbox.script("RUSTC=\"$PWD/telling\" exec \"$WS2RS\" run a.wsa 77<lock");
    let mut run = run.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| !sandbox.read("lock").is_empty() && sandbox.entries("draft-").is_empty());
    run.kill().and_then(|()| run.wait()).unwrap();
    assert_eq!(sandbox.read("lock").lines().next(), Some("closed"));
}
