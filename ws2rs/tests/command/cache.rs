use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::{fs, io};

use crate::sandbox::{DOUBLE, Sandbox, assert_fails, ended, finish, success};

#[test]
fn a_program_is_built_again_only_when_its_key_changes() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE), ("b.wsa", DOUBLE)]);
    assert_eq!(sandbox.run("run --engine compile a.wsa", "1"), success("2"));
    let inode = || sandbox.entries("program-")[0].join("program").metadata().unwrap().ino();
    let first = inode();
    assert_eq!((sandbox.run("run --engine compile a.wsa", "2"), inode()), (success("4"), first));

    assert_fails(sandbox.run("run --engine compile b.wsa", ""), 1, "b.wsa:2:1");
    assert_eq!(sandbox.run("run --engine compile a.wsa --eof 3", ""), success("6"));
    sandbox.write("a.wsa", &DOUBLE.replace("push 2", "push 3"));
    assert_eq!(sandbox.run("run --engine compile a.wsa", "2"), success("6"));
    assert_eq!(sandbox.entries("program-").len(), 4);
}

#[test]
fn eight_runs_at_once_each_get_their_own_program() {
    let sandbox = Sandbox::new(&[]);
    let factors = [2, 3, 4, 5, 2, 3, 2, 2];
    for factor in factors {
        sandbox.write(&format!("{factor}.wsa"), &DOUBLE.replace('2', &factor.to_string()));
    }
    let runs = factors.map(|factor| sandbox.start(&format!("run --engine compile {factor}.wsa")));
    for (run, factor) in runs.into_iter().zip(factors) {
        let (status, output, said) = finish(run, "1");
        assert_eq!((status, output), (0, factor.to_string()));
        assert!(said.lines().all(|line| line.starts_with("Waiting for the lock")), "{said}");
    }
    assert_eq!(sandbox.entries("runtime-").len(), 1);
}

#[test]
fn a_killed_or_failed_build_leaves_nothing_that_is_trusted() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE)]);
    let killed =
        sandbox.with_broken_rustc("run --engine compile a.wsa", "kill -9 $PPID").output().unwrap();
    assert_eq!((killed.status.code(), sandbox.entries("draft-").len()), (None, 1));

    let full = sandbox
        .with_broken_rustc("run --engine compile a.wsa", "echo No space left >&2; exit 1")
        .output();
    assert_fails(ended(full.unwrap()), 1, "No space left");
    assert!(sandbox.entries("program-").is_empty());

    assert_eq!(sandbox.run("run --engine compile a.wsa", "4"), success("8"));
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
    assert_eq!(sandbox.run("run --engine compile a.wsa", "4"), success("8"));
    for damage in damages {
        damage(&sandbox.entries("program-")[0].join("program")).unwrap();
        assert_eq!(sandbox.run("run --engine compile a.wsa", "4"), success("8"));
    }
}

#[test]
fn the_cache_is_bounded_and_clean_empties_it() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE)]);
    for eof in 1..=3 {
        let mut run = sandbox.command(&format!("run --engine compile a.wsa --eof {eof}"));
        let output = run.env("WS2RS_CACHE_LIMIT", "1KB").output().unwrap();
        assert_eq!(ended(output), success(&(2 * eof).to_string()));
    }
    assert_eq!(sandbox.entries("program-").len(), 1);

    sandbox.write("cache/not ours", "kept");
    assert_eq!(sandbox.run("clean", ""), success(""));
    assert_eq!((sandbox.entries("").len(), sandbox.read("cache/not ours")), (0, "kept".into()));
}

#[test]
fn the_key_covers_included_files() {
    let sandbox = Sandbox::warm(&[("a.wsa", "include \"b.wsa\"\npnum\nexit"), ("b.wsa", "push 1")]);
    assert_eq!(sandbox.run("run --engine compile a.wsa", ""), success("1"));
    sandbox.write("b.wsa", "push 2");
    assert_eq!(sandbox.run("run a.wsa", ""), success("2"));
    assert_eq!(sandbox.run("run --engine compile a.wsa", ""), success("2"));
}

#[test]
fn a_warm_cache_may_be_read_only() {
    let sandbox = Sandbox::warm(&[("a.wsa", DOUBLE)]);
    assert_eq!(sandbox.run("run --engine compile a.wsa", "4"), success("8"));
    let again = "chmod -R a-w cache; echo 5 | $ORDINARY \"$WS2RS\" run --engine compile a.wsa; chmod -R u+w cache";
    assert_eq!(sandbox.shell(again), success("10"));
}
