//! `-o` behaves as a shell's `>` does.

use crate::sandbox::{DOUBLE, Sandbox, assert_fails, success};

const WRITE: &str = "\"$WS2RS\" convert a.wsa --to letters -o";

fn sandbox() -> (Sandbox, String) {
    let sandbox = Sandbox::new(&[("a.wsa", DOUBLE), ("old", "old\n")]);
    let letters = sandbox.run("convert a.wsa --to letters", "").1;
    (sandbox, letters)
}

#[test]
fn a_descriptor_that_appends_keeps_what_was_there() {
    for target in ["/dev/stdout >>old", "/dev/stderr 2>>old", "/dev/fd/5 5>>old"] {
        let (sandbox, letters) = sandbox();
        assert_eq!(sandbox.shell(&format!("{WRITE} {target}")), success(""));
        assert_eq!(sandbox.read("old"), format!("old\n{letters}"));
    }
}

#[test]
fn the_mode_and_the_links_stay() {
    let (sandbox, letters) = sandbox();
    let script = format!(
        "chmod 640 old; ln old hard; ln -s new dangling; {WRITE} old; {WRITE} dangling; \
         test -L dangling && ls -l old | cut -c1-10"
    );
    assert_eq!(sandbox.shell(&script), success("-rw-r-----\n"));
    assert_eq!([sandbox.read("hard"), sandbox.read("new")], [letters.clone(), letters]);
}

#[test]
fn a_file_that_is_read_only_or_cannot_grow_stays_whole() {
    let (sandbox, _) = sandbox();
    sandbox.write("a.wsa", &DOUBLE.repeat(100));
    for obstacle in ["trap '' XFSZ; ulimit -f 1;", "chmod a-w old; $ORDINARY"] {
        assert_fails(sandbox.shell(&format!("{obstacle} {WRITE} old")), 1, "cannot write `old`");
        assert_eq!(sandbox.read("old"), "old\n");
    }
}

#[test]
fn an_included_file_is_never_overwritten() {
    let sandbox = Sandbox::new(&[("a.wsa", "include \"b.wsa\""), ("b.wsa", DOUBLE)]);
    for command in ["", "build", "graph", "convert --to ws"] {
        let ended = sandbox.run(&format!("{command} a.wsa -o b.wsa"), "");
        assert_fails(ended, 1, "will not overwrite");
        assert_eq!(sandbox.read("b.wsa"), DOUBLE);
    }
}

#[test]
fn a_program_from_a_pipe_has_no_name_to_give_its_executable() {
    let (sandbox, _) = sandbox();
    assert_fails(sandbox.shell("\"$WS2RS\" build --syntax asm <(cat a.wsa)"), 2, "-o EXE");
}

#[test]
fn errors_mean_failure_though_nobody_reads_them() {
    let sandbox = Sandbox::new(&[]);
    let mut child = sandbox.start("check --format json --syntax asm -");
    drop(child.stdout.take());
    assert_eq!(crate::sandbox::finish(child, "jmp nowhere").0, 1);
}
