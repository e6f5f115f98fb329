//! The cases, for JavaScript to run.

use wasm_bindgen::prelude::wasm_bindgen;
use ws_portable::CASES;

/// How many cases there are.
#[wasm_bindgen]
pub fn count() -> usize {
    CASES.len()
}

/// The names of those that fail.
#[wasm_bindgen]
pub fn failures() -> Vec<String> {
    CASES.iter().filter(|case| !case.passes()).map(|case| case.name.to_owned()).collect()
}
