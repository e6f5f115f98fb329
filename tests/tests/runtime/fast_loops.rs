//! What a fast copy of a loop must leave as it is, where the evaluators cannot see the runtime.

use std::io;

use ws_runtime::{ErrorKind, Limits, Status};
use ws_tests::both;

#[test]
fn a_cell_that_is_not_at_hand_reads_as_zero_where_all_cells_have_bounds() {
    let programs = both!(
        "ichr 0 push 0
        again: dup mul 1000003 add 5000 get jz zero push 'X' pchr exit
        zero: add 1 mod 1000 dup get 0 sub jn again
        push 'k' pchr
        push 1 get 0 get 2 add mod 100 set push 2 get 1 get 3 add mod 100 set
        push 3 get 2 get 4 add mod 100 set push 4 get 3 get 5 add mod 100 set
        push 5 get 4 get 6 add mod 100 set exit"
    );
    assert_eq!(programs.map(|program| program.run_str("a").unwrap()), ["k"; 2]);
}

#[test]
fn cells_that_are_filled_with_one_long_value_share_it() {
    let programs = both!(
        "inum 0 get 0
        fill: dup add 1000 push 18446744073709551616 set
              dup add 200000 copy 1 mod 9 jz nine push 18446744073709551615 jmp both
        nine: push 7
        both: set sub 1 dup jn done jmp fill
        done: get 1000 get 200001 sub pnum exit"
    );
    for program in programs {
        let (limits, mut output) = (Limits::default().memory(4 << 20), Vec::new());
        program.machine(&b"60000\n"[..], &mut output).limits(limits).run().unwrap();
        assert_eq!(output, b"1");
    }
}

#[test]
fn a_limit_of_less_than_two_words_stops_the_first_product() {
    let programs = both!(
        "inum 0 push 3 get 0
        step: swap mul 6364136223846793005
              add 1 mod 18446744073709551616 swap sub 1 dup jn done jmp step
        done: exit"
    );
    for program in programs {
        let limits = Limits::default().integer_bits(64);
        let error = program.machine(&b"9000\n"[..], io::sink()).limits(limits).run().unwrap_err();
        assert_eq!((error.kind(), error.position().unwrap().line), (ErrorKind::IntegerTooLarge, 2));
    }
}

#[test]
fn a_host_reads_and_writes_a_cell_of_two_words_between_any_slices() {
    let programs = both!(
        "step: get 0 mul 6364136223846793005 add 1442695040888963407 mod 18446744073709551616 set 0
        get 1 add 1 dup set 1 sub 500 jn step exit"
    );
    let after = |mut state: u64, steps: u64| {
        for _ in 0..steps {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        }
        state
    };
    let mut run = programs[0].start();
    let (mut state, mut steps) = (0, 0);
    while run.resume(300).unwrap() == Status::Paused {
        let now = u64::try_from(run.get(1)).unwrap();
        assert_eq!(run.get(0), after(state, now - steps).into());
        (state, steps) = (u64::MAX - now, now);
        run.set(0, state).unwrap();
    }
    assert!(steps > 400);
    assert_eq!(run.get(0), after(state, 500 - steps).into());
}

#[test]
fn a_row_of_squares_is_translated_at_once() {
    let programs = both!(
        "inum 0 get 0 again: dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul
        dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul
        dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul dup mul
        mod 18446744073709551616 dup sub 1 jz done jmp again
        done: pnum exit"
    );
    assert_eq!(programs.map(|program| program.run_str("-1\n").unwrap()), ["1"; 2]);
}

#[test]
fn a_counter_is_exact_beyond_the_edge_of_a_strip_and_of_a_word() {
    let programs = both!(
        "inum 0 inum 1 get 1
        step: get 0 add 16777216 set 0 sub 1 dup jz done jmp step
        done: get 0 pnum exit"
    );
    for edge in [-(1_i128 << 58), 1 << 58, 1 << 59, 1 << 62] {
        for rounds in [2, 40, 100_000] {
            let start = edge - (rounds << 23);
            let input = format!("{start}\n{rounds}\n");
            let end = (start + (rounds << 24)).to_string();
            assert_eq!(programs.map(|program| program.run_str(&input).unwrap()), [&*end; 2]);
        }
    }
}

#[test]
fn a_rotation_is_exact_for_any_modulus_that_it_reads() {
    let programs = both!(
        "inum 0 push 11400714819323198485 get 0 mod push 1000
        step: swap mul 2 dup get 0 sub jn kept get 0 sub add 1
        kept: swap sub 1 dup jz done jmp step
        done: pop pnum exit"
    );
    for bits in [8, 62, 63, 64, 65, 66, 120] {
        let modulus = 1_u128 << bits;
        let rotate = |value: u128, _| value * 2 % modulus + value * 2 / modulus;
        let end = (0..1000).fold(11400714819323198485 % modulus, rotate).to_string();
        let input = format!("{modulus}\n");
        assert_eq!(programs.map(|program| program.run_str(&input).unwrap()), [&*end; 2]);
    }
}

#[test]
fn a_step_that_a_strip_could_take_out_of_a_word_is_checked() {
    let programs = both!(
        "inum 0 push 100000
        step: get 0 add 1125899906842624 set 0 sub 1 dup jz done jmp step
        done: get 0 pnum exit"
    );
    let end = (100_000_i128 << 50).to_string();
    assert_eq!(programs.map(|program| program.run_str("0\n").unwrap()), [&*end; 2]);
}
