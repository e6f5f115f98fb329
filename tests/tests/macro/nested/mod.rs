pub static SEVEN: ws_runtime::Program = ws_macro::whitespace!(include_str!("seven.wsa"));
