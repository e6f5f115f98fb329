//! `workloads/collatz.wsa` in plain Rust.

#![forbid(unsafe_code)]

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let limit: i64 = std::io::read_to_string(std::io::stdin())?.trim().parse()?;
    let (mut best_start, mut best_length): (i64, i64) = (0, 0);
    for start in 1..limit {
        let (mut n, mut length): (i64, i64) = (start, 1);
        while n != 1 {
            n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
            length += 1;
        }
        if length > best_length {
            (best_start, best_length) = (start, length);
        }
    }
    println!("{best_start} {best_length}");
    Ok(())
}
