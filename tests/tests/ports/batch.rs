//! Builds many ports as the modules of one executable, under clippy and with warnings denied.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use tempfile::TempDir;

/// A folder with the crates that an exact port asks for, built as its first lines say.
static DEPENDENCIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let port = crate::port("a.wsa", "inum 0 exit", &Default::default(), Default::default());
    let asked_for = port.lines().skip_while(|line| !line.ends_with("```toml")).skip(1);
    let asked_for = asked_for.map_while(|line| line.strip_prefix("//! ").filter(|&it| it != "```"));
    let manifest = "[package]\nname = \"port\"\nedition = \"2021\"\n[workspace]\n".to_owned()
        + &asked_for.collect::<Vec<_>>().join("\n");

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ports");
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/lib.rs"), "").unwrap();
    let lock = Path::new(env!("CARGO_MANIFEST_DIR")).join("../Cargo.lock");
    fs::copy(lock, folder.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(&folder).args(["build", "--offline", "--release", "--target-dir=target"]);
    succeed(cargo.args(["-pnum-bigint", "-pnum-integer"]));
    folder.join("target/release")
});

pub struct Batch {
    folder: TempDir,
}

impl Batch {
    /// `flags` are for rustc, and name the edition.
    pub fn build(ports: &[&str], flags: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let files: Vec<PathBuf> =
            (0..ports.len()).map(|index| folder.path().join(format!("p{index}.rs"))).collect();
        let (mut modules, mut arms) = (String::new(), String::new());
        for (index, (port, file)) in ports.iter().zip(&files).enumerate() {
            assert!(!port.contains("allow("), "{port}");
            fs::write(file, format!("{port}\npub fn start_here() {{\n    main();\n}}\n")).unwrap();
            modules += &format!("pub mod p{index};\n");
            arms += &format!("p{index}::start_here,");
        }
        let main = folder.path().join("main.rs");
        let chosen = "std::env::args().nth(1).unwrap().parse::<usize>().unwrap()";
        fs::write(&main, format!("{modules}fn main() {{ [{arms}][{chosen}]() }}")).unwrap();

        for edition in ["2021", "2024"].into_iter().filter(|_| is_installed("rustfmt")) {
            let mut rustfmt = Command::new("rustfmt");
            succeed(
                rustfmt.current_dir(&folder).args(["--check", "--edition", edition]).args(&files),
            );
        }
        let mut rustc =
            Command::new(if is_installed("clippy-driver") { "clippy-driver" } else { "rustc" });
        rustc.current_dir(&folder).arg(main).args(["-Dwarnings", "-Funsafe_code"]).args(flags);
        if ports.iter().any(|port| port.contains("num_bigint")) {
            rustc.arg("-L").arg(DEPENDENCIES.join("deps"));
            for name in ["num_bigint", "num_integer"] {
                rustc.arg(format!("--extern={name}={}/lib{name}.rlib", DEPENDENCIES.display()));
            }
        }
        succeed(&mut rustc);
        Self { folder }
    }

    pub fn run(&self, index: usize, input: &[u8]) -> Output {
        self.command(index, input).output().unwrap()
    }

    pub fn command(&self, index: usize, input: &[u8]) -> Command {
        let typed = self.folder.path().join("input");
        fs::write(&typed, input).unwrap();
        let mut port = Command::new(self.folder.path().join("main"));
        port.arg(index.to_string()).stdin(File::open(typed).unwrap());
        port
    }
}

fn is_installed(tool: &str) -> bool {
    let is_there =
        Command::new(tool).arg("--version").output().is_ok_and(|ran| ran.status.success());
    if !is_there {
        // Written directly, as the test harness would hide `eprintln!`.
        let _ = writeln!(io::stderr(), "SKIPPED {tool} on ports: it is not installed");
    }
    is_there
}

fn succeed(command: &mut Command) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{}", String::from_utf8_lossy(&[stdout, stderr].concat()));
}
