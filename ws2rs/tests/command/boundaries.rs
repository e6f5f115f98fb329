//! The language server shares a crate with the command, so Cargo cannot hold it to its one door.

use std::fs;

#[test]
fn the_language_server_uses_only_ws_tools() {
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/lsp")).unwrap() {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let words = text.split(|sign: char| !sign.is_alphanumeric() && sign != '_');
        for name in words.filter(|word| word.starts_with("ws_")) {
            assert_eq!(name, "ws_tools", "in {}", path.display());
        }
    }
}
