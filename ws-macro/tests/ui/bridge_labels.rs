#[ws_runtime::bridge("exit \n divide: div ret \n total: call roll ret \n own: ret", syntax = "asm")]
mod dice {
    extern "Whitespace" {
        fn devide(a: i64, b: i64) -> i64;
    }
    extern "Rust" {
        fn rol(sides: i64) -> i64;
        fn own();
    }
}

fn main() {}
