//! Calls subroutines from Rust, under limits, and goes on after one of them fails.
//!
//! ```text
//! cargo run -p embedding
//! ```

#![forbid(unsafe_code)]

use std::io;

use ws_runtime::{Error, Limits, Program, whitespace};

static MATH: Program = whitespace!(include_str!("math.wsa"), exports = ["gcd", "power", "tally"]);

fn report() -> Result<Vec<String>, Error> {
    let limits = Limits::default().fuel(100_000).memory(1 << 20).integer_bits(4096);
    let mut machine = MATH.machine(io::empty(), io::sink()).limits(limits);
    let mut lines: Vec<String> = Vec::new();

    let calls = [("gcd", [12, 18]), ("power", [2, 100]), ("power", [10, 9999]), ("power", [1, -1])];
    for (name, arguments) in calls {
        lines.push(match machine.call(name, arguments) {
            Ok(stack) => format!("{name}{arguments:?} = {}", stack[0]),
            Err(error) => format!("{name}{arguments:?} failed: {error}"),
        });
    }

    // The heap lasts from call to call. So does the lack of fuel, until it is refilled.
    machine.set_fuel(1000);
    machine.set(0, 40)?;
    machine.call("tally", [2])?;
    lines.push(format!("cell 0 holds {}", machine.get(0)));
    Ok(lines)
}

fn main() -> Result<(), Error> {
    println!("{}", report()?.join("\n"));
    Ok(())
}

#[test]
fn two_calls_succeed_and_two_meet_a_limit() {
    let lines = report().unwrap();
    assert_eq!(lines[..2], ["gcd[12, 18] = 6", "power[2, 100] = 1267650600228229401496703205376"]);
    assert!(lines[2].contains("integer too large") && lines[3].contains("out of fuel"));
    assert_eq!(lines[4], "cell 0 holds 42");
}
