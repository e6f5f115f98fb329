//! `workloads/matmul.wsa` in plain Rust.

#![forbid(unsafe_code)]

const MODULUS: i64 = 1_000_000_007;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n: usize = std::io::read_to_string(std::io::stdin())?.trim().parse()?;
    let cells: Vec<i64> = (0..2 * (n * n) as i64).map(|i| (i * i + 7) % MODULUS).collect();
    let (a, b) = cells.split_at(n * n);
    let mut checksum: i64 = 0;
    for i in 0..n {
        for j in 0..n {
            let mut sum: i64 = 0;
            for k in 0..n {
                sum = (a[i * n + k] * b[k * n + j] + sum) % MODULUS;
            }
            checksum = (checksum * 31 + sum) % MODULUS;
        }
    }
    println!("{checksum}");
    Ok(())
}
