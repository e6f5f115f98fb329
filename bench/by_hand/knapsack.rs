//! `workloads/knapsack.wsa` in plain Rust.

#![forbid(unsafe_code)]

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let input = std::io::read_to_string(std::io::stdin())?;
    let numbers: Vec<usize> = input.lines().map(str::parse).collect::<Result<_, _>>()?;
    let [items, capacity] = numbers[..] else { return Err("expected two numbers".into()) };
    let mut best: Vec<i64> = vec![0; capacity + 1];
    for item in 0..items {
        let (weight, value): (usize, i64) = (item * 37 % 101 + 1, item as i64 * 91 % 997 + 1);
        for room in (weight..=capacity).rev() {
            let candidate = best[room - weight] + value;
            if best[room] < candidate {
                best[room] = candidate;
            }
        }
    }
    println!("{}", best[capacity]);
    Ok(())
}
