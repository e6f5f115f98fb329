extern "Whitespace" {
    /// The quotient and the remainder.
    fn divide(a: i64, b: i64) -> (i64, i64);
    pub(crate) fn total(throws: u32) -> ws_runtime::BigInt;
}
extern "Rust" {
    fn roll(sides: i64) -> i64;
    fn note(_: char);
}
