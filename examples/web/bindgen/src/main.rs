//! Does what `wasm-bindgen --target web MODULE --out-dir FOLDER` does, at the right version.

#![forbid(unsafe_code)]

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: bindgen MODULE FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.typescript(true).remove_name_section(true).omit_default_module_path(false);
    bindgen.input_path(module).web(true)?.generate(folder)?;
    Ok(())
}
