//! Builds a package with Cargo, at locked versions, whatever the user has set up for other builds.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use ws_syntax::Diagnostic;

use super::cache::Cache;
use super::tool;
use super::toolchain::Toolchain;
use crate::report::Result;

/// These come after what a profile in Cargo's config asks for, and so overrule it.
pub const FLAGS: &str = "-Copt-level=3 -Cdebuginfo=0 -Cdebug-assertions=off -Coverflow-checks=off \
                         -Ccodegen-units=16 -Cpanic=abort";

/// How much of Cargo's config is heard. It may name the only registry within reach, so it is
/// given up only if it stands in the way, as a vendored source or a patch can.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Config {
    All,
    HomeOnly,
    None,
}

struct Package<'a> {
    folder: &'a Path,
    lock_file: &'a str,
    toolchain: &'a Toolchain,
}

/// Gives the paths of the libraries and their metadata.
pub fn build(folder: &Path, lock_file: &str, toolchain: &Toolchain) -> Result<Vec<PathBuf>> {
    let package = Package { folder, lock_file, toolchain };
    let mut cargo = package.cargo(package.fetch()?, "build")?;
    cargo.args(["--offline", "--profile=ws2rs", "--message-format=json-render-diagnostics"]);
    let messages = tool::output(&mut cargo).map_err(|complaint| {
        Cache::explain_refusal(tool::failure("Cargo could not compile the runtime", complaint))
    })?;

    let messages: Vec<Value> = messages.lines().flat_map(serde_json::from_str).collect();
    let files = messages.iter().filter_map(|message| message["filenames"].as_array()).flatten();
    let is_library = |file: &&str| file.ends_with(".rlib") || file.ends_with(".rmeta");
    Ok(files.filter_map(Value::as_str).filter(is_library).map(PathBuf::from).collect())
}

impl Package<'_> {
    /// Gets the dependencies, from this machine if it can, and says which config found them.
    fn fetch(&self) -> Result<Config> {
        const CONFIGS: [Config; 3] = [Config::All, Config::HomeOnly, Config::None];
        for config in CONFIGS {
            if self.try_fetch(self.cargo(config, "fetch")?.arg("--offline")).is_ok() {
                return Ok(config);
            }
        }
        let mut complaints = Vec::new();
        for config in CONFIGS {
            match self.try_fetch(&mut self.cargo(config, "fetch")?) {
                Ok(()) => return Ok(config),
                Err(complaint) => complaints.push(complaint),
            }
            if complaints.last().is_some_and(|complaint| is_about_the_network(complaint)) {
                break;
            }
        }
        Err(fetch_failure(complaints.swap_remove(0)).into())
    }

    /// `--locked` would forbid even a note of an unused patch, so the versions are checked here.
    fn try_fetch(&self, cargo: &mut Command) -> std::result::Result<(), String> {
        let path = self.folder.join("Cargo.lock");
        fs::write(&path, self.lock_file).map_err(|cause| cause.to_string())?;
        tool::output(cargo)?;
        let resolved = fs::read_to_string(path).map_err(|cause| cause.to_string())?;
        let mut checksums = self.lock_file.lines().filter(|line| line.starts_with("checksum"));
        if checksums.all(|checksum| resolved.contains(checksum)) {
            Ok(())
        } else {
            Err("Cargo's config replaces the versions that the runtime is tested with".to_owned())
        }
    }

    fn cargo(&self, config: Config, subcommand: &str) -> Result<Command> {
        let mut cargo = self.toolchain.cargo(self.folder)?;
        let inherited = env::vars_os().map(|(name, _)| name);
        for name in inherited.filter(|name| name.as_encoded_bytes().starts_with(b"CARGO_PROFILE_"))
        {
            cargo.env_remove(name);
        }
        let target = self.folder.join("target");
        cargo
            .args([subcommand, "--target", self.toolchain.host(), "--manifest-path"])
            .arg(self.folder.join("Cargo.toml"))
            .envs([("RUSTC_WRAPPER", ""), ("RUSTC_WORKSPACE_WRAPPER", "")])
            .envs([("CARGO_INCREMENTAL", "0"), ("CARGO_TERM_COLOR", "never")])
            .env("CARGO_ENCODED_RUSTFLAGS", FLAGS.replace(' ', "\x1f"))
            .env("CARGO_TARGET_DIR", &target)
            .env(
                "CARGO_BUILD_BUILD_DIR",
                if config == Config::All { "target".into() } else { target },
            );
        if config != Config::All {
            cargo.current_dir(self.folder.ancestors().last().unwrap_or(self.folder));
        }
        if config == Config::None {
            cargo.env("CARGO_HOME", self.bare_home());
        }
        Ok(cargo)
    }

    /// A home for Cargo with no config, but with what the user's has downloaded.
    fn bare_home(&self) -> PathBuf {
        let home = self.folder.join("home");
        #[cfg(unix)]
        if let Some(own) = env::var_os("CARGO_HOME")
            .map(PathBuf::from)
            .or_else(|| Some(dirs::home_dir()?.join(".cargo")))
            && let Ok(registry) = fs::canonicalize(own.join("registry"))
        {
            // Without it, Cargo only downloads again.
            let _ = fs::create_dir_all(&home)
                .and_then(|()| std::os::unix::fs::symlink(registry, home.join("registry")));
        }
        home
    }
}

fn is_about_the_network(complaint: &str) -> bool {
    let complaint = complaint.to_ascii_lowercase();
    let signs = ["resolve host", "resolve proxy", "failed to connect", "timeout was reached"];
    signs.iter().any(|sign| complaint.contains(sign))
}

fn fetch_failure(complaint: String) -> Diagnostic {
    let is_kept_offline = complaint.contains("offline") && !complaint.contains("directory source");
    let message = if is_kept_offline || is_about_the_network(&complaint) {
        "cannot download the runtime's dependencies; \
         the first build needs the network, and Cargo is offline"
    } else {
        "Cargo cannot get the runtime's dependencies"
    };
    tool::failure(message, complaint)
}
