//! The guests are too shallow to show a run that ignores its host on the way out of calls.

use fastrand::Rng;
use ws_runtime::{ErrorKind, Limits, Status};
use ws_tests::both;

/// The frames that were on the native stack return with no check between them.
const MOST_UNCHECKED: u64 = 2000;

#[test]
fn any_host_can_stop_a_run_on_its_way_out_of_calls() {
    // Cell 0 has the depth, and cell 1 counts the returns.
    let programs = both!(
        "get 0 call down exit
        down: dup jz bottom sub 1 call down get 1 add 1 set 1
        bottom: ret"
    );
    for seed in 0..40 {
        let dice = &mut Rng::with_seed(seed);
        let (depth, program) = (dice.u64(1..20_000), programs[seed as usize % 2]);
        let mut run = program.start().limits(Limits::default().fuel(1 << 40));
        run.set(0, depth).unwrap();
        let (mut returns, mut last_allowed) = (0, depth);
        loop {
            let slice = dice.u64(1..3000);
            let outcome = run.resume(slice).map_err(|error| error.kind());
            let before = std::mem::replace(&mut returns, run.get(1).try_into().unwrap());
            let most = last_allowed.min(before + slice) + MOST_UNCHECKED;
            assert!(returns <= most, "host {seed}: from {before} to {returns} returns");
            match outcome {
                Ok(Status::Paused) if returns > 0 && last_allowed == depth && dice.u8(..8) == 0 => {
                    let fuel = dice.u64(..3000);
                    run.set_fuel(fuel);
                    last_allowed = returns + fuel;
                }
                Ok(Status::Paused) => {}
                Ok(_) => break assert_eq!(returns, depth),
                Err(kind) => break assert_eq!(kind, ErrorKind::OutOfFuel),
            }
        }
    }
}
