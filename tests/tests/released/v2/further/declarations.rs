extern "Whitespace" {
    static MOST: usize;
    fn tail(#[at(ROW)] row: &[u32]) -> Vec<u32>;
    fn greet(#[at(NAME)] name: &str) -> String;
    fn total(#[at(ROW)] row: &[i64]) -> i64;
    fn spread(count: u8) -> (u8, u8);
}
extern "Rust" {
    fn log(text: &str);
    fn rename(heap: Heap<'_>, address: u32);
    fn sum(row: &[i64]) -> i64;
}
