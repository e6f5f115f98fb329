use ws_macro::whitespace;

fn main() {
    whitespace!();
    whitespace!(42);
    whitespace!(include_str!(PATH));
    whitespace!("exit" syntax = "asm");
    whitespace!("exit", syntax = "basic");
    whitespace!("exit", eof = "no");
    whitespace!("exit", lenient = true, lenient = false);
    whitespace!("exit", exports = "gcd");
}
