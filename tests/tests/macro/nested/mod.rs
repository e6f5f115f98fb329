pub static SEVEN: ws_runtime::Program = ws_macro::whitespace!(include_str!("seven.wsa"));

/// As with `include_str!`, the path starts at the file that calls this.
macro_rules! outer_seven {
    () => {
        ws_macro::whitespace!(include_str!("../macro/seven.wsa"))
    };
}

pub(crate) use outer_seven;
