use crate::sandbox::{DOUBLE, Sandbox, assert_fails, finish, success};

#[test]
fn help_version_and_completions() {
    let sandbox = Sandbox::new(&[]);
    assert_eq!(
        sandbox.run("--version", ""),
        success(concat!("ws2rs ", env!("CARGO_PKG_VERSION"), "\n"))
    );
    assert!(sandbox.run("completions bash", "").1.contains("--integer-bits"));
    insta::assert_snapshot!(sandbox.run("--help", "").1);
}

#[test]
fn wrong_usage_is_status_2_and_any_other_failure_is_1() {
    let sandbox = Sandbox::new(&[("a.wsa", DOUBLE)]);
    for (arguments, status, words) in [
        ("", 2, "Usage"),
        ("a.wsa --frobnicate", 2, "--frobnicate"),
        ("a.wsa --from-line 0", 2, "from 1"),
        ("a.wsa --syntax basic", 2, "possible values"),
        ("a.wsa --fuel 5", 2, "need `--main`"),
        ("run a.wsa --memory lots", 2, "--memory"),
        ("convert a.wsa", 2, "--to"),
        ("build -", 2, "-o EXE"),
        ("gone.ws", 1, "cannot read `gone.ws`"),
        ("run .", 1, "cannot read `.`"),
        ("a.wsa -o no/such/folder.rs", 1, "cannot write"),
        ("a.wsa --export gcd", 1, "no such label"),
        ("a.wsa --max-source 10", 1, "limit of 10 bytes"),
        ("check /dev/zero --max-source 1MiB", 1, "limit of 1 MiB"),
    ] {
        assert_fails(sandbox.run(arguments, ""), status, words);
    }
}

#[test]
fn the_input_is_never_overwritten() {
    let sandbox = Sandbox::new(&[("a", DOUBLE)]);
    std::os::unix::fs::symlink("a", sandbox.path("link")).unwrap();
    for arguments in
        ["a -o a", "a -o link", "build a", "convert a --to ws -o ./a", "graph link -o a"]
    {
        assert_fails(
            sandbox.run(&format!("{arguments} --syntax asm"), ""),
            1,
            "will not overwrite",
        );
        assert_eq!(sandbox.read("a"), DOUBLE);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = Sandbox::new(&[]);
    for command in ["-", "convert - --to ws", "graph -"] {
        let mut child = sandbox.start(&format!("{command} --syntax asm"));
        drop(child.stdout.take());
        assert_eq!(finish(child, DOUBLE), success(""), "{command}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn colour_needs_a_terminal_and_honours_no_color() {
    let sandbox = Sandbox::new(&[("a.wsa", "jmp nowhere")]);
    let on_a_terminal = |no_color: &str| {
        let mut script = std::process::Command::new("script");
        script.args(["-qc", "\"$WS2RS\" check a.wsa", "/dev/null"]).current_dir(sandbox.path(""));
        script.envs([
            ("WS2RS", env!("CARGO_BIN_EXE_ws2rs")),
            ("TERM", "xterm"),
            ("NO_COLOR", no_color),
        ]);
        let shown =
            String::from_utf8(script.output().expect("`script` from util-linux").stdout).unwrap();
        assert!(shown.contains("undefined label"), "{shown}");
        shown.contains('\u{1b}')
    };
    assert!(on_a_terminal("") && !on_a_terminal("1"));
    assert!(!sandbox.run("check a.wsa", "").2.contains('\u{1b}'));
}
