//! Generated programs with host calls do what the plain interpreter does, across pauses and clones.

use ws_runtime::{BigInt, Limits, Run, Status};
use ws_tests::support::{Host, assemble, generator};
use ws_tests::{Table, observed, table};

static COMPILED: Table = table!("hosted");

fn answer(run: &mut Run) {
    let call = run.host_call().unwrap();
    let import = generator::IMPORTS.iter().find(|import| import.0 == &call.name()[1..]).unwrap();
    let total = call.arguments::<Vec<BigInt>>().unwrap().iter().sum::<BigInt>() + run.get(0);
    run.set(0, total.clone()).unwrap();
    run.host_call().unwrap().answer(Vec::from_iter((1..=import.2).map(|step| &total + step)));
}

#[test]
fn runs_with_a_host_agree_with_the_interpreter() {
    let (mut answered, mut failed) = (0, 0);
    for (seed, (name, programs)) in (0..).zip(COMPILED) {
        let source = assemble(&generator::with_host_calls(generator::program(seed), seed));
        for case in (0..6).map(|index| seed * 6 + index) {
            let (input, mut dice) = (generator::input(case), fastrand::Rng::with_seed(case));
            let failing_call = (case % 3 == 0).then(|| dice.usize(..12));
            let host = Host { input: &input, failing_call, ..Host::default() };
            let Some(expected) = host.interpret(&source) else { continue };
            for program in programs {
                let mut run = program.start().limits(Limits::default().fuel(1 << 32));
                run.feed(input.as_bytes());
                run.close_input();
                let mut calls = 0..;
                let failure = loop {
                    match run.resume(1 << dice.u32(..12)) {
                        Ok(Status::Finished) => break None,
                        Ok(Status::NeedsHost) if calls.next() == failing_call => {
                            run.host_call().unwrap().fail("it fails on purpose");
                            failed += 1;
                        }
                        Ok(Status::NeedsHost) => {
                            answer(&mut run);
                            answered += 1;
                        }
                        Ok(_) => {}
                        Err(error) => break Some(error),
                    }
                    if dice.u8(..16) == 0 {
                        let twin = run.clone();
                        std::mem::replace(&mut run, twin).cancel_handle().cancel();
                    }
                };
                assert_eq!(
                    observed(run.take_output(), failure.as_ref()),
                    expected.run,
                    "{name}, case {case}"
                );
                for (address, value) in &expected.heap {
                    assert_eq!(&run.get(address.clone()), value, "{name}, case {case}");
                }
            }
        }
    }
    assert!(answered > 5000 && failed > 50, "{answered} calls were answered, and {failed} failed");
}
