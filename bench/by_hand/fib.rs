//! `workloads/fib.wsa` in plain Rust.

#![forbid(unsafe_code)]

fn fib(n: i64) -> i64 {
    if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("{}", fib(std::io::read_to_string(std::io::stdin())?.trim().parse()?));
    Ok(())
}
