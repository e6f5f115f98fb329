//! `workloads/sieve.wsa` in plain Rust, with a cell of the same width.

#![forbid(unsafe_code)]

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let input = std::io::read_to_string(std::io::stdin())?;
    let numbers: Vec<usize> = input.lines().map(str::parse).collect::<Result<_, _>>()?;
    let [limit, rounds] = numbers[..] else { return Err("expected two numbers".into()) };
    let mut is_composite: Vec<i64> = vec![0; limit];
    let mut count: i64 = 0;
    for _ in 0..rounds {
        is_composite.fill(0);
        count = 0;
        for candidate in 2..limit {
            if is_composite[candidate] == 0 {
                count += 1;
                for multiple in (candidate * candidate..limit).step_by(candidate) {
                    is_composite[multiple] = 1;
                }
            }
        }
    }
    println!("{count}");
    Ok(())
}
