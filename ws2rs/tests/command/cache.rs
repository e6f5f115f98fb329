use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Command;
use std::{fs, io};

use crate::sandbox::{DOUBLE, Sandbox, assert_fails, ended, finish, success};

#[test]
fn a_program_is_built_again_only_when_its_key_changes() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE), ("b.wsa", DOUBLE)]);
    assert_eq!(sandbox.run("run a.wsa", "1"), success("2"));
    let inode = || sandbox.entries("program-")[0].join("program").metadata().unwrap().ino();
    let first = inode();
    assert_eq!((sandbox.run("run a.wsa", "2"), inode()), (success("4"), first));

    assert_fails(sandbox.run("run b.wsa", ""), 1, "b.wsa:2:1");
    assert_eq!(sandbox.run("run a.wsa --eof 3", ""), success("6"));
    sandbox.write("a.wsa", &DOUBLE.replace("push 2", "push 3"));
    assert_eq!(sandbox.run("run a.wsa", "2"), success("6"));
    assert_eq!(sandbox.entries("program-").len(), 4);
}

#[test]
fn eight_runs_at_once_each_get_their_own_program() {
    let sandbox = Sandbox::new(&[]);
    let factors = [2, 3, 4, 5, 2, 3, 2, 2];
    for factor in factors {
        sandbox.write(&format!("{factor}.wsa"), &DOUBLE.replace('2', &factor.to_string()));
    }
    let runs = factors.map(|factor| sandbox.start(&format!("run {factor}.wsa")));
    assert_eq!(
        runs.map(|run| finish(run, "1")),
        factors.map(|factor| success(&factor.to_string()))
    );
    assert_eq!(sandbox.entries("runtime-").len(), 1);
}

/// A `rustc` that writes half an executable, and then runs `last`.
fn broken_rustc(sandbox: &Sandbox, arguments: &str, last: &str) -> Command {
    let script = format!(
        "#!/bin/sh\n[ \"$1\" = main.rs ] || exec rustc \"$@\"\necho half > program\n{last}\n"
    );
    // Written by a child, or another test's fork could hold it open and make it busy.
    let mut writer = Command::new("sh");
    writer.args(["-c", "printf %s \"$1\" > \"$0\""]).arg(sandbox.path("broken")).arg(script);
    assert!(writer.status().unwrap().success());
    fs::set_permissions(sandbox.path("broken"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = sandbox.command(arguments);
    command.env("RUSTC", sandbox.path("broken"));
    command
}

#[test]
fn a_killed_or_failed_build_leaves_nothing_that_is_trusted() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE)]);
    let killed = broken_rustc(&sandbox, "run a.wsa", "kill -9 $PPID").output().unwrap();
    assert_eq!((killed.status.code(), sandbox.entries("draft-").len()), (None, 1));

    let full = broken_rustc(&sandbox, "run a.wsa", "echo No space left >&2; exit 1").output();
    assert_fails(ended(full.unwrap()), 1, "No space left");
    assert!(sandbox.entries("program-").is_empty());

    assert_eq!(sandbox.run("run a.wsa", "4"), success("8"));
    assert!(sandbox.entries("draft-").is_empty());
}

#[test]
fn a_damaged_entry_is_built_again() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE)]);
    let damages: [fn(&std::path::Path) -> io::Result<()>; 4] = [
        |file| fs::write(file, "#!/bin/sh\necho wrong"),
        |file| fs::remove_file(file),
        |file| fs::set_permissions(file, PermissionsExt::from_mode(0o644)),
        |file| fs::write(file.with_file_name("checksums"), ""),
    ];
    assert_eq!(sandbox.run("run a.wsa", "4"), success("8"));
    for damage in damages {
        damage(&sandbox.entries("program-")[0].join("program")).unwrap();
        assert_eq!(sandbox.run("run a.wsa", "4"), success("8"));
    }
}

#[test]
fn the_cache_is_bounded_and_clean_empties_it() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE)]);
    for eof in 1..=3 {
        let mut run = sandbox.command(&format!("run a.wsa --eof {eof}"));
        let output = run.env("WS2RS_CACHE_LIMIT", "1KB").output().unwrap();
        assert_eq!(ended(output), success(&(2 * eof).to_string()));
    }
    assert_eq!(sandbox.entries("program-").len(), 1);

    sandbox.write("cache/not ours", "kept");
    assert_eq!(sandbox.run("clean", ""), success(""));
    assert_eq!((sandbox.entries("").len(), sandbox.read("cache/not ours")), (0, "kept".into()));
}
