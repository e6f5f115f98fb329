//! The Rust compiler that `rustc` in the working directory would be, and its Cargo.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use ws_syntax::Diagnostic;

use super::cache::Cache;
use super::entry::{digest, is_executable};
use super::leash;
use super::tool::{self, on_path, with_suffix};
use crate::report::{Failure, Result};

pub struct Toolchain {
    rustc: PathBuf,
    /// The compiler's home, if `rustc` in the cache's folder could lead to another.
    pinned_sysroot: Option<PathBuf>,
    /// What `rustc -vV` prints.
    pub version: String,
    /// The entries of the cache that remember it.
    pub entries: [String; 2],
}

pub fn has_toolchain() -> bool {
    named_rustc().is_ok() && on_path("cargo".into()).is_ok()
}

impl Toolchain {
    /// Starting rustc takes longer than a cached run may, so its answers are cached too, for as
    /// long as the files and settings that choose a compiler stay the same.
    pub fn find(cache: &Cache) -> Result<Self> {
        Self::resolve(cache, |rustc, name, question| {
            // In the foreground rustup may install a toolchain first, and says how that goes.
            let errors = if leash::is_on() { Stdio::piped() } else { Stdio::inherit() };
            let answer = tool::output_with(Command::new(rustc).arg(question), errors)
                .map_err(silent_rustc)?;
            let draft = cache.draft()?;
            cache.guard(fs::write(draft.path().join("answer"), &answer))?;
            cache.publish(draft, name, &cache.lock_for_publishing()?)?;
            Ok(answer)
        })
    }

    /// The same, if the cache has all the answers.
    pub fn recall(cache: &Cache) -> Option<Self> {
        Self::resolve(cache, |_, _, _| Err(Failure::Reported)).ok()
    }

    /// `ask` is given the compiler, the name of the entry for the answer, and the question.
    fn resolve(cache: &Cache, ask: impl Fn(&Path, &str, &str) -> Result<String>) -> Result<Self> {
        let rustc = named_rustc()?;
        let answer = |name: &str, question: &str| {
            let remembered = fs::read_to_string(cache.path(name).join("answer")).ok();
            remembered.filter(|_| cache.has(name)).map_or_else(|| ask(&rustc, name, question), Ok)
        };
        let choice = rustup_choice(&rustc, &env::current_dir().unwrap_or_default());
        let sysroot_entry = format!("sysroot-{choice}");
        let sysroot = PathBuf::from(answer(&sysroot_entry, "--print=sysroot")?.trim());
        // Under rustup, an update changes the compiler in the sysroot but not the one on the path.
        let installed = stamp(&with_suffix(sysroot.join("bin/rustc")));
        let version_entry = format!("version-{}", digest([&choice, &installed]));
        let version = answer(&version_entry, "-vV")?;

        let store = fs::canonicalize(cache.store()).unwrap_or_default();
        let pinned_sysroot = (rustup_choice(&rustc, &store) != choice).then_some(sysroot);
        Ok(Self { rustc, pinned_sysroot, version, entries: [sysroot_entry, version_entry] })
    }

    pub fn host(&self) -> &str {
        self.version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap_or_default()
    }

    /// Cargo in `folder`, on this compiler.
    pub fn cargo(&self, folder: &Path) -> Result<Command> {
        let path = self.pinned("cargo").map_or_else(|| on_path("cargo".into()), Ok)?;
        let mut cargo = self.command(&path, folder);
        cargo.env("RUSTC", self.compiler());
        let variable =
            format!("CARGO_TARGET_{}_LINKER", self.host().to_uppercase().replace(['-', '.'], "_"));
        cargo.envs(self.linker().map(|linker| (variable, linker)));
        Ok(cargo)
    }

    /// Compiles `main.rs` in `folder`. The paths are relative, as rustc takes only UTF-8.
    pub fn compile(&self, folder: &Path, linking: &[String], executable: &str) -> Result {
        let mut rustc = self.command(&self.compiler(), folder);
        rustc
            .args(["main.rs", "--edition=2024", "--cap-lints=allow", "-o", executable])
            .args(["-Copt-level=3", "-Cpanic=abort", "-Cstrip=symbols"])
            // A second round of optimisation, across the parts, would take as long again and gain little.
            .arg("-Clto=off")
            .args(linking)
            .args(
                self.linker().map(|linker| {
                    OsString::from_iter(["-Clinker=".into(), linker.into_os_string()])
                }),
            );
        let failure = |complaint| tool::failure("rustc could not compile the program", complaint);
        tool::output(&mut rustc).map_err(failure)?;
        Ok(())
    }

    /// The one that Cargo would use in the working directory, if that is not rustc's own choice.
    fn linker(&self) -> Option<PathBuf> {
        cargo_config2::Config::load().ok()?.linker(self.host()).ok()?
    }

    /// One that `RUSTC` names may be a wrapper, which must not be passed over.
    fn compiler(&self) -> PathBuf {
        let pinned = self.pinned("rustc").filter(|_| chosen_rustc().is_none());
        pinned.unwrap_or_else(|| self.rustc.clone())
    }

    fn pinned(&self, tool: &str) -> Option<PathBuf> {
        let path = with_suffix(self.pinned_sysroot.as_ref()?.join("bin").join(tool));
        is_executable(&path).then_some(path)
    }

    fn command(&self, tool: &Path, folder: &Path) -> Command {
        let mut command = Command::new(tool);
        // What a killed linker leaves behind goes with the folder.
        command.current_dir(folder).env("TMPDIR", folder);
        if let Some(sysroot) = &self.pinned_sysroot
            && (self.pinned("cargo").is_some() || chosen_rustc().is_some())
        {
            command.env("RUSTUP_TOOLCHAIN", sysroot);
        }
        command
    }
}

fn silent_rustc(complaint: String) -> Diagnostic {
    let is_missing = leash::is_on() && complaint.contains("not installed");
    let error = tool::failure("rustc does not run", complaint);
    let remedy = "nothing is installed in the background; run `rustup toolchain install`";
    if is_missing { error.help(remedy) } else { error }
}

fn chosen_rustc() -> Option<OsString> {
    env::var_os("RUSTC").filter(|path| !path.is_empty())
}

fn named_rustc() -> std::result::Result<PathBuf, Diagnostic> {
    on_path(chosen_rustc().map_or_else(|| "rustc".into(), PathBuf::from))
}

/// A digest of all that rustup looks at to choose a compiler in `folder`.
fn rustup_choice(rustc: &Path, folder: &Path) -> String {
    let home = env::var_os("RUSTUP_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(dirs::home_dir()?.join(".rustup"))).unwrap_or_default();
    let settings = fs::read_to_string(home.join("settings.toml")).unwrap_or_default();
    let mut facts = vec![stamp(rustc), format!("{:?}", env::var_os("RUSTUP_TOOLCHAIN"))];
    for folder in folder.ancestors() {
        let name = folder.display();
        if [format!("{name}\" ="), format!("{name}' =")].iter().any(|key| settings.contains(key)) {
            facts.push(name.to_string());
        }
        for file in ["rust-toolchain", "rust-toolchain.toml"].map(|file| folder.join(file)) {
            facts.extend(fs::read_to_string(&file).map(|text| format!("{file:?} {text}")));
        }
    }
    digest(facts.iter().chain([&settings]))
}

/// Text that changes when the file does.
pub fn stamp(path: &Path) -> String {
    let file = fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()));
    format!("{path:?} {file:?}")
}
