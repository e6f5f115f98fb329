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
    let cases = CASES.iter().filter(|case| !case.passes()).map(|case| case.name);
    let bridge = (!ws_portable::bridge_works()).then_some("the bridge");
    cases.chain(bridge).map(str::to_owned).collect()
}
