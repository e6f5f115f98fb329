//! Other people's Cargo, rustup and file system.

use std::env;

use crate::sandbox::{Sandbox, assert_fails, ended, success};

const ONE: (&str, &str) = ("a.wsa", "push 1\npnum\nexit");
const COMPILE: &str = "run --engine compile a.wsa";

/// One test for them all, as each builds the runtime anew.
#[test]
fn the_first_build_ignores_its_surroundings() {
    let config = r#"
        [patch.crates-io]
        unrelated = { path = "unrelated" }
        [profile.release]
        panic = "unwind"
        lto = true
        [build]
        rustc-wrapper = "no-such-wrapper"
        rustflags = ["--no-such-flag"]
        [source.crates-io]
        replace-with = "vendored"
        [source.vendored]
        directory = "vendor"
        [unstable]
        no-embed-metadata = true
    "#;
    let sandbox = Sandbox::new(&[
        ONE,
        ("Cargo.toml", "[workspace]"),
        (".cargo/config.toml", config),
        ("unrelated/Cargo.toml", "[package]\nname = 'unrelated'\nversion = '1.0.0'\n[workspace]"),
        ("unrelated/src/lib.rs", ""),
        ("vendor/.keep", ""),
    ]);
    let mut command = sandbox.command(COMPILE);
    command.env("CARGO_TARGET_DIR", sandbox.path("elsewhere")).env("RUSTC_WRAPPER", "missing");
    command.envs([("RUSTC_BOOTSTRAP", "1"), ("CARGO_UNSTABLE_NO_EMBED_METADATA", "true")]);
    assert_eq!(ended(command.output().unwrap()), success("1"));
    assert!(!sandbox.path("elsewhere").exists());
    assert_eq!(sandbox.shell("ls cache/*/runtime-*/libws_runtime*.rmeta | wc -l").1.trim(), "1");
}

#[test]
fn the_toolchain_is_that_of_the_working_directory() {
    if env::var_os("RUSTUP_TOOLCHAIN").is_none() {
        return eprintln!("skipped: this Rust does not come from rustup");
    }
    let absent = "[toolchain]\npath = '/no/such/toolchain'";
    let sandbox = Sandbox::warm(&[ONE]);
    let run = || ended(sandbox.command(COMPILE).env_remove("RUSTUP_TOOLCHAIN").output().unwrap());
    sandbox.write("cache/rust-toolchain.toml", absent);
    assert_eq!(run(), success("1"));
    sandbox.write("rust-toolchain.toml", absent);
    assert_fails(run(), 1, "/no/such/toolchain");
}

#[test]
fn a_rustc_that_cannot_run_is_passed_over() {
    let sandbox = Sandbox::warm(&[ONE, ("bin/rustc", ""), ("bin/cargo", "")]);
    let script = format!("PATH=\"$PWD/bin:$PATH\" \"$WS2RS\" {COMPILE}");
    assert_eq!(sandbox.shell(&script), success("1"));
}

#[test]
fn an_executable_that_may_not_run_gets_a_hint_about_the_cache() {
    // To the command, an interpreter that may not run looks just as a `noexec` mount does.
    let sandbox = Sandbox::warm(&[ONE]);
    let refused = "echo '#!/etc/passwd' > program; chmod +x program";
    let output = sandbox.with_broken_rustc(COMPILE, refused).output().unwrap();
    assert_fails(ended(output), 1, "set `WS2RS_CACHE`");
}

#[test]
fn a_missing_toolchain_or_network_is_explained() {
    let sandbox = Sandbox::new(&[ONE]);
    let without_rust = sandbox.command(COMPILE).env("PATH", "").env_remove("RUSTC").output();
    assert_fails(ended(without_rust.unwrap()), 1, "install Rust from https://rustup.rs");

    let mut offline = sandbox.command(COMPILE);
    offline.env("CARGO_HOME", sandbox.path("cargo")).env("CARGO_NET_OFFLINE", "true");
    assert_fails(ended(offline.output().unwrap()), 1, "offline");
}
