#[ws_runtime::bridge("exit \n f: ret", syntax = "asm")]
mod declarations {
    extern "Whitespace" {
        static RATIO: BigInt;
        static lower: u8;
        static TWICE: u8;
        static TWICE: u8;
        fn a(#[at(A)] count: u8, text: String, #[at] rest: &[f32]) -> &str;
        fn b(#[at(A)] one: &str, #[at(A)] other: &[u8], heap: Heap<'_>);
        #[at(A)]
        fn c();
    }
    extern "Rust" {
        fn d(#[at(A)] text: &str, heap: Heap<'_>) -> String;
    }
}

#[ws_runtime::bridge("valueinteger WIDTH 300 reserve CART 4 exit f: pop pop pop ret", syntax = "asm")]
mod names {
    extern "Whitespace" {
        static WIDHT: u16;
        fn f(#[at(WIDTH)] text: &str, #[at(CAR)] row: &[u8]);
    }
}

#[ws_runtime::bridge("valueinteger WIDTH 300 exit", syntax = "asm")]
mod range {
    extern "Whitespace" {
        static WIDTH: u8;
    }
}

#[ws_runtime::bridge("exit\n; ( -- a )\ng: ret\nf: call g pop ret", syntax = "asm", deny_warnings = true)]
mod warned {
    extern "Whitespace" {
        fn f();
    }
}

fn main() {}
