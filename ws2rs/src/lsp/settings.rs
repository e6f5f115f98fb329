//! The client's settings, as options. One that is missing or wrong has its default.

use std::path::{Path, PathBuf};

use serde_json::Value;
use ws_tools::Options;

/// The file with the declarations of a bridge. A relative one starts at `root`.
pub fn bridge(settings: &Value, root: Option<&Path>) -> Option<PathBuf> {
    let file = ours(settings)["bridge"].as_str().filter(|file| !file.is_empty())?;
    Some(root.unwrap_or(Path::new("")).join(file))
}

/// They may stand by themselves or under `ws2rs`.
fn ours(settings: &Value) -> &Value {
    settings.get("ws2rs").unwrap_or(settings)
}

/// A relative folder starts at `root`.
pub fn options(settings: &Value, root: Option<&Path>) -> Options {
    let settings = ours(settings);
    let list = |key: &str| settings[key].as_array().into_iter().flatten().filter_map(Value::as_str);
    let defaults = Options::default();
    Options {
        syntax: settings["syntax"].as_str().and_then(|name| name.parse().ok()),
        spelling: settings["spelling"].as_str().and_then(|texts| texts.parse().ok()),
        include: list("include").map(|folder| root.unwrap_or(Path::new("")).join(folder)).collect(),
        lenient: settings["lenient"].as_bool().unwrap_or(defaults.lenient),
        implicit_end: settings["implicitEnd"].as_bool().unwrap_or(defaults.implicit_end),
        exports: list("exports").map(str::to_owned).collect(),
        imports: list("imports").filter_map(|import| import.parse().ok()).collect(),
        ..defaults
    }
}
