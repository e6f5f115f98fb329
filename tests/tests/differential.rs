//! Generated programs do exactly what a plain interpreter does, optimised and not.

use std::collections::BTreeMap;
use std::io;

use ws_runtime::{BigInt, Limits};
use ws_tests::support::{assemble, generator, interpret, interpret_call};
use ws_tests::{Table, observed, table};

static COMPILED: Table = table!("generated");
const INPUTS: u64 = 12;

#[test]
fn runs_agree_with_the_interpreter() {
    let mut endings = BTreeMap::new();
    for (seed, (name, programs)) in (0..).zip(COMPILED) {
        let source = assemble(&generator::program(seed));
        for input in (0..INPUTS).map(|index| generator::input(seed * INPUTS + index)) {
            let Some(expected) = interpret(&source, &input) else { continue };
            for program in programs {
                let mut output = Vec::new();
                // Fuel turns a wrong endless loop into a failure.
                let machine = program.machine(input.as_bytes(), &mut output);
                let failure = machine.limits(Limits::default().fuel(1 << 32)).run().err();
                assert_eq!(observed(output, failure.as_ref()), expected, "{name} on {input:?}");
            }
            *endings.entry(expected.ending).or_insert(0) += 1;
        }
    }
    // The interpreter gives up on a run that is too long; that must stay the exception.
    assert!(endings.values().sum::<u64>() > generator::PROGRAMS * INPUTS * 4 / 5, "{endings:?}");
    for kind in ["ok", "StackUnderflow", "DivisionByZero", "ReturnWithoutCall", "InvalidCharacter"]
    {
        assert!(endings.get(kind) >= Some(&10), "{kind} is rare: {endings:?}");
    }
}

#[test]
fn calls_from_rust_agree_with_the_interpreter() {
    let mut returned = 0;
    for (seed, (name, programs)) in (0..).zip(COMPILED).step_by(3) {
        let source = assemble(&generator::program(seed));
        let numbers: Vec<BigInt> = generator::input(seed).lines().flat_map(str::parse).collect();
        for arguments in (0..=4).map(|count| &numbers[..count]) {
            let Some((expected, stack)) = interpret_call(&source, generator::EXPORT, arguments)
            else {
                continue;
            };
            for program in programs {
                let mut machine = program.machine(io::empty(), Vec::new());
                let result = machine.call(&format!("@{}", generator::EXPORT), arguments.to_vec());
                let run = observed(machine.into_io().1, result.as_ref().err());
                assert_eq!(run, expected, "{name} on {arguments:?}");
                if let Ok(results) = result {
                    assert_eq!(results, stack, "{name} on {arguments:?}");
                    returned += 1;
                }
            }
        }
    }
    assert!(returned > 400, "only {returned} calls returned");
}
