extern "Whitespace" {
    fn square(n: i64) -> i128;
    #[label = "next"]
    fn draw() -> u64;
}
extern "Rust" {
    fn times(a: ws_runtime::BigInt, b: ws_runtime::BigInt) -> ws_runtime::BigInt;
}
