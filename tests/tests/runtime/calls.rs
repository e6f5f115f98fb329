use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{io, thread};

use ws_runtime::{BigInt, CancelHandle, Error, ErrorKind, Limits, Machine, Program, Status};
use ws_tests::both;

static LIBRARY: [Program; 2] = both!(
    "push 1 \n push 1 \n set \n exit
    divide: push 9 \n copy 2 \n set \n div \n ret
    stop: push 5 \n call halt \n push 6 \n ret
    halt: exit
    @ST: push 3 \n ret
    last: push 4",
    exports = ["divide", "stop", "@ST", "last"],
);

fn numbers<const N: usize>(values: [i64; N]) -> Vec<BigInt> {
    values.map(BigInt::from).into()
}

#[test]
fn a_call_ends_at_its_ret_at_exit_or_at_the_end() {
    for program in LIBRARY {
        let mut machine = program.machine(io::empty(), io::sink());
        assert_eq!(machine.call("divide", [1, -7, 2]).unwrap(), numbers([1, -4]));
        assert_eq!(machine.call("stop", [1]).unwrap(), numbers([1, 5]));
        assert_eq!(machine.call("@ST", [0; 0]).unwrap(), numbers([3]));
        assert_eq!(machine.call("last", [1, 2]).unwrap(), numbers([1, 2, 4]));
        assert_eq!(machine.get(1), BigInt::ZERO, "code before the label ran");
    }
}

#[test]
fn a_machine_keeps_its_heap_through_errors() {
    for program in LIBRARY {
        let mut machine = program.machine(io::empty(), io::sink());
        let big: BigInt = BigInt::from(7) << 100;
        machine.set(big.clone(), -&big).unwrap();
        let mut kind =
            |name, arguments: &[i32]| machine.call(name, arguments.to_vec()).unwrap_err().kind();
        assert_eq!(kind("divide", &[8, 0]), ErrorKind::DivisionByZero);
        assert_eq!(kind("divide", &[1]), ErrorKind::StackUnderflow);
        assert_eq!(kind("halt", &[]), ErrorKind::UnknownExport);
        assert_eq!((machine.get(9), machine.get(big.clone())), (8.into(), -big));
        assert_eq!(machine.call("divide", [9, 3]).unwrap(), numbers([3]));
    }
}

#[test]
fn fuel_lasts_from_call_to_call_and_can_be_refilled() {
    let mut machine = LIBRARY[0].machine(io::empty(), io::sink());
    machine.set_fuel(100);
    let calls = (0..100).take_while(|_| machine.call("divide", [9, 3]).is_ok()).count();
    assert!((10..=20).contains(&calls), "{calls}");
    assert_eq!(machine.call("divide", [9, 3]).unwrap_err().kind(), ErrorKind::OutOfFuel);
    machine.set_fuel(100);
    assert_eq!(machine.call("divide", [9, 3]).unwrap(), numbers([3]));
}

#[test]
fn many_threads_run_one_program() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Program, Error, CancelHandle, Machine<io::Empty, io::Sink>)>();

    let runs = [1, 2, 3, 4, 5, 6, 7, 8].map(|n| {
        thread::spawn(move || LIBRARY[0].machine(io::empty(), io::sink()).call("divide", [840, n]))
    });
    let quotients = runs.map(|run| run.join().unwrap().unwrap().remove(0));
    assert_eq!(quotients[..], numbers([840, 420, 280, 210, 168, 140, 120, 105]));
}

#[test]
fn arguments_meet_the_limits_that_their_call_starts_with() {
    let (tight, usual) = (Limits::default().memory(1000).integer_bits(100), Limits::default());
    let large = vec![BigInt::from(1) << 200];
    let many = Vec::from_iter((0..1000).map(BigInt::from));
    for (arguments, kind) in [(large, ErrorKind::IntegerTooLarge), (many, ErrorKind::OutOfMemory)] {
        let outcome = |before: Limits, after: Limits| {
            let run = LIBRARY[0].start().limits(before).call("last", arguments.clone());
            run.limits(after).resume(1000).map_err(|error| error.kind())
        };
        assert_eq!(
            [outcome(tight, usual), outcome(usual, tight)],
            [Ok(Status::Finished), Err(kind)]
        );

        // An iterator that panics leaves the limits as they were, and no call.
        let mut run = LIBRARY[0].start().limits(tight);
        let panics = (0..3).inspect(|&index| assert!(index < 2, "it panics, as it should"));
        assert!(catch_unwind(AssertUnwindSafe(|| run.begin("last", panics))).is_err());
        assert_eq!((run.resume(9).unwrap(), run.results().unwrap()), (Status::Finished, vec![]));
        assert_eq!(run.call("last", arguments).resume(9).unwrap_err().kind(), kind);
    }
    let endless = LIBRARY[0].start().limits(tight).call("last", 0_u64..).resume(9);
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::OutOfMemory);
}
