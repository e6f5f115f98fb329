//! What pausing costs, and what a unit of fuel can buy.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::lab::{Lab, RELEASE};
use crate::measure::best_of;
use crate::report::{seconds, table, times};
use crate::workloads;

/// A `main` for `PROGRAM`, which resumes it 100,000 units at a time.
const IN_SLICES: &str = "
use std::io::{Read, Write};
use ws_runtime::Status;

fn main() {
    let (mut run, mut buffer) = (PROGRAM.start(), [0; 1 << 16]);
    loop {
        let status = run.resume(100_000).unwrap();
        std::io::stdout().write_all(&run.take_output()).unwrap();
        match status {
            Status::Finished => break,
            Status::NeedsInput => match std::io::stdin().read(&mut buffer).unwrap() {
                0 => run.close_input(),
                length => run.feed(&buffer[..length]),
            },
            _ => {}
        }
    }
}";

/// A `main` for `PROGRAM`, which burns as much fuel as its argument says.
const BURNING: &str = "
fn main() {
    let fuel = std::env::args().nth(1).unwrap().parse().unwrap();
    let limits = ws_runtime::Limits::default().fuel(fuel).memory(128 << 20);
    let mut machine = PROGRAM.machine(std::io::stdin().lock(), std::io::stdout()).limits(limits);
    assert_eq!(machine.run().unwrap_err().kind(), ws_runtime::ErrorKind::OutOfFuel);
}";

pub fn slices(lab: &Lab) -> Result<String> {
    let mut rows = Vec::new();
    for name in ["collatz", "fib", "sudoku", "prefix_sums"] {
        let Some(workload) = workloads::named(name, lab) else { continue };
        eprintln!("Measuring {name} in slices");
        let whole = lab.ours(&workload.program, "", RELEASE)?.command;
        let sliced = lab.with_main(IN_SLICES, &workload.program, "", RELEASE)?.command;
        let samples = lab.race(&workload, &[&sliced, &whole])?;
        rows.push([workload.name, seconds(samples[0]), times(samples[0], samples[1])]);
    }
    Ok(table("In slices of 100,000 units", ["Workload", "Time", "Over no pause"], rows))
}

pub fn fuel(lab: &Lab) -> Result<String> {
    let written = |name: &str, text: String| {
        fs::write(lab.folder.join(name), text).map(|()| lab.folder.join(name))
    };
    let strides = written("strides", format!("   x       x{}   x        ", " x".repeat(5000)))?;
    let cases = [
        ("Collecting near the memory limit", lab.workload("collector_thrash.wsa"), "", 200_000_000),
        ("Reading and writing in turn", lab.workload("io_per_fuel.wsa"), "eof = -1", 0),
        ("A Hodin tape that grows by long strides", strides, r#"syntax = "hodin""#, 0),
    ];
    let mut rows = Vec::new();
    for (name, program, options, warm_up) in cases {
        const UNITS: u64 = 10_000_000;
        eprintln!("Measuring fuel: {name}");
        let built = lab.with_main(BURNING, &program, options, RELEASE)?.command;
        let burn = |units: u64| {
            best_of(3, || lab.time(Command::new(built.get_program()).arg(units.to_string())))
        };
        let measured = UNITS.max(warm_up);
        let extra_seconds = burn(warm_up + measured)?.seconds - burn(warm_up)?.seconds;
        rows.push([name.into(), format!("{:.1} ns", extra_seconds * 1e9 / measured as f64)]);
    }
    Ok(table("The dearest fuel", ["Work", "A unit"], rows))
}
