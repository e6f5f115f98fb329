//! A folder to run the command in, with a cache of its own.

use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;

use tempfile::TempDir;

pub const DOUBLE: &str = "push 0\ninum\npush 0\nget\npush 2\nmul\npnum\nexit\n";

pub struct Sandbox(TempDir);

/// The exit status, standard output and standard error.
pub type Ended = (i32, String, String);

/// A cache with the runtime in it, so that each test need not build that again.
static WARM: LazyLock<PathBuf> = LazyLock::new(|| {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("warm-cache");
    let sandbox = Sandbox::new(&[("warm.wsa", "exit")]);
    let output = sandbox
        .command("run --engine compile warm.wsa")
        .env("WS2RS_CACHE", &cache)
        .output()
        .unwrap();
    assert_eq!(ended(output), success(""));
    cache
});

impl Sandbox {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::Builder::new().prefix("it's a \"test\" ").tempdir().unwrap();
        let sandbox = Self(folder);
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn warm(files: &[(&str, &str)]) -> Self {
        let sandbox = Self::new(files);
        for runtime in entries(&WARM, "runtime-") {
            let copy = sandbox.path("cache/store-v1").join(runtime.file_name().unwrap());
            fs::create_dir_all(&copy).unwrap();
            for file in fs::read_dir(runtime).unwrap().flatten() {
                fs::copy(file.path(), copy.join(file.file_name())).unwrap();
            }
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn entries(&self, prefix: &str) -> Vec<PathBuf> {
        entries(&self.path("cache"), prefix)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ws2rs"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env("WS2RS_CACHE", self.path("cache")).env_remove("WS2RS_CACHE_LIMIT");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// A script that finds the command in `$WS2RS`. `$ORDINARY` runs a command without root's
    /// right to write everything.
    pub fn script(&self, script: &str) -> Command {
        let is_root = self.0.path().metadata().unwrap().uid() == 0;
        let ordinary = if is_root { "setpriv --bounding-set=-dac_override" } else { "" };
        let mut bash = Command::new("bash");
        bash.args(["-c", script]).current_dir(&self.0).stdin(Stdio::null());
        bash.envs([("WS2RS", env!("CARGO_BIN_EXE_ws2rs")), ("ORDINARY", ordinary)]);
        bash.env("WS2RS_CACHE", self.path("cache"));
        bash
    }

    pub fn shell(&self, script: &str) -> Ended {
        ended(self.script(script).output().unwrap())
    }

    /// Written by a child, or another test's fork could hold it open and make it busy.
    pub fn write_executable(&self, name: &str, text: &str) {
        let mut writer = self.script("printf %s \"$1\" > \"$0\"; chmod +x \"$0\"");
        assert!(writer.args([name, text]).status().unwrap().success());
    }

    /// The command, with a `rustc` that writes half an executable, and then runs `last`.
    pub fn with_broken_rustc(&self, arguments: &str, last: &str) -> Command {
        let start = "#!/bin/sh\n[ \"$1\" = main.rs ] || exec rustc \"$@\"\necho half > program";
        self.write_executable("broken", &format!("{start}\n{last}\n"));
        let mut command = self.command(arguments);
        command.env("RUSTC", self.path("broken"));
        command
    }

    pub fn start(&self, arguments: &str) -> Child {
        self.command(arguments).stdin(Stdio::piped()).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str, input: &str) -> Ended {
        finish(self.start(arguments), input)
    }
}

fn entries(cache: &Path, prefix: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(cache.join("store-v1")).into_iter().flatten().flatten();
    all.filter(|one| one.file_name().to_string_lossy().starts_with(prefix))
        .map(|one| one.path())
        .collect()
}

pub fn finish(mut child: Child, input: &str) -> Ended {
    // A command that fails early does not read.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    ended(child.wait_with_output().unwrap())
}

pub fn ended(output: Output) -> Ended {
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

pub fn success(output: &str) -> Ended {
    (0, output.into(), String::new())
}

#[track_caller]
pub fn assert_fails(ended: Ended, status: i32, words: &str) {
    assert!(ended.0 == status && ended.2.contains(words), "{ended:?}");
}

/// The limit only keeps a broken test from hanging.
#[track_caller]
pub fn wait_until(mut is_so: impl FnMut() -> bool) {
    for _ in 0..30_000 {
        if is_so() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never happened");
}
