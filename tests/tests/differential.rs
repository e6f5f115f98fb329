//! Generated programs do exactly what a plain interpreter does: optimised and not, on a machine
//! and in slices, and whatever a host stores.

use std::collections::BTreeMap;
use std::io;

use ws_runtime::{BigInt, Limits, Status};
use ws_tests::support::{Host, assemble, generator};
use ws_tests::{Table, interpreted, observed, on_a_small_stack, run_in_slices, table};

static COMPILED: Table = table!("generated");
const PROGRAMS: u64 = COMPILED.len() as u64;
const INPUTS: u64 = 12;

/// Fuel turns a wrong endless loop into a failure.
fn limits() -> Limits {
    Limits::default().fuel(1 << 32)
}

/// Cells that a host stores before one run in three: large, negative, or unremarkable.
fn stored_cells(seed: u64) -> Vec<(BigInt, BigInt)> {
    let dice = &mut fastrand::Rng::with_seed(seed);
    let cell = |_| {
        let address = [0, -5, 1000, 8][dice.usize(..4)] + dice.i64(0..4);
        (
            address.into(),
            if dice.bool() { generator::edge_value(dice) } else { dice.i8(-1..4).into() },
        )
    };
    (0..if seed % 3 == 2 { 4 } else { 0 }).map(cell).collect()
}

#[test]
fn runs_and_their_heaps_agree_with_the_interpreter() {
    let mut endings = BTreeMap::new();
    for (seed, (name, programs)) in (0..).zip(COMPILED) {
        let source = assemble(&generator::program(seed));
        let all = [programs[0], programs[1], interpreted(name, &source, &Default::default())];
        for case in (0..INPUTS).map(|index| seed * INPUTS + index) {
            let (input, cells) = (generator::input(case), stored_cells(case));
            let Some(expected) =
                Host { input: &input, cells: &cells, ..Host::default() }.interpret(&source)
            else {
                continue;
            };
            let messages = all.map(|program| {
                let mut machine = program.machine(input.as_bytes(), Vec::new()).limits(limits());
                cells
                    .iter()
                    .cloned()
                    .for_each(|(address, value)| machine.set(address, value).unwrap());
                let failure = machine.run().err();
                assert_eq!(
                    observed(machine.writer_mut().clone(), failure.as_ref()),
                    expected.run,
                    "{name}, case {case}"
                );
                for address in expected.heap.keys().cloned().chain((-5..12).map(BigInt::from)) {
                    let value = expected.heap.get(&address).cloned().unwrap_or_default();
                    assert_eq!(
                        machine.get(address.clone()),
                        value,
                        "{name}, case {case}, at {address}"
                    );
                }
                failure.map(|error| {
                    error.to_string().replace(error.position().map_or("", |at| at.file), "FILE")
                })
            });
            // An optimised trace may leave calls out.
            assert_eq!(messages[1], messages[2], "{name}, case {case}");
            *endings.entry(expected.run.ending).or_insert(0) += 1;
        }
    }
    // The interpreter gives up on a run that is too long; that must stay the exception.
    assert!(endings.values().sum::<u64>() > PROGRAMS * INPUTS * 4 / 5, "{endings:?}");
    for kind in ["ok", "StackUnderflow", "DivisionByZero", "ReturnWithoutCall", "InvalidCharacter"]
    {
        assert!(endings.get(kind) >= Some(&(PROGRAMS / 30)), "{kind} is rare: {endings:?}");
    }
}

#[test]
fn pausing_changes_nothing_not_even_where_the_fuel_ends() {
    on_a_small_stack(|| {
        for (seed, (name, programs)) in (0..).zip(COMPILED) {
            let source = assemble(&generator::program(seed));
            for case in (0..4).map(|index| seed * 4 + index) {
                let input = generator::input(case);
                if ws_tests::support::interpret(&source, &input).is_none() {
                    continue;
                }
                let limits =
                    if case % 2 == 0 { limits() } else { Limits::default().fuel(case % 900) };
                for program in programs {
                    let mut machine = program.machine(input.as_bytes(), Vec::new()).limits(limits);
                    let failure = machine.run().err().map(|error| error.to_string());
                    let mut run = program.start().limits(limits);
                    let (output, error) = run_in_slices(&mut run, input.as_bytes(), case);
                    assert_eq!(
                        (error.map(|error| error.to_string()), run.fuel()),
                        (failure, machine.fuel()),
                        "{name}, case {case}"
                    );
                    assert_eq!(output, machine.into_io().1, "{name}, case {case}");
                }
            }
        }
    });
}

#[test]
fn a_paused_program_sees_what_its_host_stores() {
    let mut handed_over = 0;
    for (seed, (name, programs)) in (0..).zip(COMPILED) {
        let source = assemble(&generator::program(seed));
        for case in (0..4).map(|index| (seed * 4 + index) * 3 + 2) {
            let (input, cells) = (generator::input(case), stored_cells(case));
            let host = Host { input: &input, cells: &cells, at_read: Some(0), ..Host::default() };
            let Some(expected) = host.interpret(&source) else { continue };
            let mut run = programs[0].start().limits(limits());
            assert_eq!(run.resume(u64::MAX).unwrap(), Status::NeedsInput);
            cells.iter().cloned().for_each(|(address, value)| run.set(address, value).unwrap());
            let (output, error) = run_in_slices(&mut run, input.as_bytes(), case);
            assert_eq!(observed(output, error.as_ref()), expected.run, "{name}, case {case}");
            handed_over += u64::from(generator::is_register_machine(seed));
        }
    }
    assert!(handed_over > PROGRAMS / 3, "{handed_over}");
}

/// The cell is one that no program reads, so only the change of engine could make a difference.
#[test]
fn the_interpreter_can_take_over_at_any_pause() {
    for (seed, (name, programs)) in
        (0..).zip(COMPILED).filter(|&(seed, _)| generator::is_register_machine(seed))
    {
        let input = generator::input(seed);
        let Some(expected) =
            ws_tests::support::interpret(&assemble(&generator::program(seed)), &input)
        else {
            continue;
        };
        for pauses in 0..20 {
            let mut run = programs[0].start().limits(limits());
            run.feed(input.as_bytes());
            (0..pauses).for_each(|_| _ = run.resume(1));
            run.set(-1_i64 << 50, BigInt::from(-1) << 100).unwrap();
            let (output, error) = run_in_slices(&mut run, b"", seed);
            assert_eq!(observed(output, error.as_ref()), expected, "{name} after {pauses} pauses");
        }
    }
}

#[test]
fn calls_from_rust_agree_with_the_interpreter() {
    let (mut returned, export) = (0, format!("@{}", generator::EXPORT));
    for (seed, (name, programs)) in
        (0..).zip(COMPILED).filter(|&(seed, _)| generator::has_export(seed))
    {
        let source = assemble(&generator::program(seed));
        let numbers: Vec<BigInt> = generator::input(seed).lines().flat_map(str::parse).collect();
        for arguments in (0..=4).map(|count| &numbers[..count]) {
            let host = Host { call: Some((generator::EXPORT, arguments)), ..Host::default() };
            let Some(expected) = host.interpret(&source) else { continue };
            for program in programs {
                let mut machine = program.machine(io::empty(), Vec::new());
                let result = machine.call(&export, arguments.to_vec());
                assert_eq!(
                    observed(machine.into_io().1, result.as_ref().err()),
                    expected.run,
                    "{name} on {arguments:?}"
                );

                let mut run = program.start().call(&export, arguments.to_vec());
                let (output, error) = run_in_slices(&mut run, b"", seed);
                assert_eq!(
                    observed(output, error.as_ref()),
                    expected.run,
                    "{name} on {arguments:?}"
                );
                if let Ok(results) = result {
                    assert_eq!(
                        [&results, &run.results().unwrap()],
                        [&expected.stack; 2],
                        "{name} on {arguments:?}"
                    );
                    returned += 1;
                }
            }
        }
    }
    assert!(returned > PROGRAMS, "only {returned} calls returned");
}
