#[ws_runtime::bridge("exit \n f: ret", syntax = "asm")]
mod types {
    extern "Whitespace" {
        fn f(ratio: f64, name: &str) -> Result<i64, String>;
        fn f(a: u8, b: u8, c: u8, d: u8, e: u8, f: u8, g: u8, h: u8, i: u8, j: u8, k: u8, l: u8, m: u8);
        #[cfg(all())]
        #[label(f)]
        fn r#new();
    }
}

#[ws_runtime::bridge("exit", syntax = "asm")]
mod language {
    extern "C" {}
}

#[ws_runtime::bridge("exit", syntax = "asm")]
mod receiver {
    extern "Rust" {
        fn roll(&mut self) -> i64;
    }
}

#[ws_runtime::bridge("exit", syntax = "asm")]
struct NotAModule;

fn main() {}
