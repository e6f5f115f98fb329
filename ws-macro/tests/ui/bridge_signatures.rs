#[ws_runtime::bridge("exit \n divide: div ret \n throw: call roll ret \n quit: pop exit", syntax = "asm")]
mod dice {
    extern "Whitespace" {
        fn divide(a: i64, b: i64) -> (i64, i64);
        fn throw() -> i64;
        fn quit();
    }
    extern "Rust" {
        fn roll(sides: i64) -> i64;
    }
}

fn main() {}
