use std::io;

use ws_runtime::{BigInt, Limits, Program, whitespace};
use ws_tests::both;

/// Keeps large integers deep in the stack, at its top, in each part of the heap and as an address,
/// while a loop makes garbage. Then it returns them all.
static KEEPER: [Program; 2] = both!(
    "exit
    keep: ; big rounds
        push 0 \n swap \n set
        push 3 \n copy 1 \n push 1 \n add \n set
        push 5000 \n copy 1 \n push 2 \n add \n set
        push -5000 \n copy 1 \n push 3 \n add \n set
        dup \n push 4 \n add \n copy 1 \n push 5 \n add \n set
        dup \n push 6 \n add
        push 0 \n dup \n dup \n dup \n dup \n dup \n dup \n dup \n dup
        copy 10 \n push 7 \n add
        push 0
    churn: ; ... big+7 sum
        copy 1 \n dup \n mul \n push 0 \n get \n add \n add
        push 0 \n push 0 \n get \n push 1 \n sub \n set
        push 0 \n get \n jz done
        jmp churn
    done:
        push 3 \n get \n push 5000 \n get \n push -5000 \n get
        copy 15 \n push 4 \n add \n get
        ret",
    exports = ["keep"],
);

#[test]
fn live_integers_survive_many_collections() {
    const ROUNDS: i64 = 50_000;
    for big in [BigInt::from(1) << 62_u8, BigInt::from(-3) << 200_u8] {
        let mut expected = vec![big.clone(), &big + 6];
        expected.extend(vec![BigInt::ZERO; 9]);
        let square = (&big + 7_u8).pow(2);
        expected.extend([&big + 7, square * ROUNDS + ROUNDS * (ROUNDS + 1) / 2]);
        expected.extend([1, 2, 3, 5].map(|offset| &big + offset));
        for program in KEEPER {
            // The garbage is many times this limit.
            let limits = Limits::default().memory(256 << 10);
            let mut machine = program.machine(io::empty(), io::sink()).limits(limits);
            assert_eq!(machine.call("keep", [big.clone(), ROUNDS.into()]).unwrap(), expected);
        }
    }
}

#[test]
fn ten_times_the_steps_take_no_more_memory() {
    // With more than two words, each step leaves garbage.
    let generator = whitespace!(
        "inum 0 get 0 push 1
        step: mul 6364136223846793005 add 1 mod 0x100000000000000000000000000000000
        swap sub 1 swap copy 1 jz done jmp step
        done: exit",
        syntax = "asm"
    );
    let [few, many] = ["50000", "500000"].map(|steps| {
        let mut machine = generator.machine(steps.as_bytes(), io::sink());
        machine.run().unwrap();
        machine.peak_memory()
    });
    assert!(0 < many && many <= few, "{few} bytes, then {many}");
}
