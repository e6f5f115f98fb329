//! What the manual promises of compiled code: its stack, its fuel and its slices.

use std::{io, thread};

use ws_runtime::{BigInt, ErrorKind, Limits, Program, Run, Status, whitespace};
use ws_tests::{Table, both, interpreted, table};

const PLENTY: u64 = 1 << 50;

/// The tests are a debug build. A thread's own start takes a few KiB, and an overflow aborts.
#[test]
fn a_run_fits_64_kib_of_stack() {
    static FRAMES: Table = table!("frames");
    let large = whitespace!(include_str!("../data/limits/large_frames.wsa"));
    let work = move || {
        assert_eq!(large.run_str("").unwrap(), "");
        for (name, programs) in FRAMES {
            assert_eq!(programs.map(|program| program.run_str("0\n").unwrap()), ["0"; 2], "{name}");
        }
    };
    thread::Builder::new().stack_size(68 << 10).spawn(work).unwrap().join().unwrap();
}

fn fuel_used(program: Program) -> u64 {
    let mut machine =
        program.machine(io::empty(), io::sink()).limits(Limits::default().fuel(PLENTY));
    machine.run().unwrap();
    PLENTY - machine.fuel().unwrap()
}

macro_rules! compiled_and_text {
    ($($text:expr),* $(,)?) => { [$((whitespace!($text, syntax = "asm"), $text)),*] };
}

#[test]
fn compiled_code_needs_at_most_three_times_the_interpreters_fuel() {
    let search = whitespace!(include_str!("../data/limits/switch_fuel.wsa"));
    let others = compiled_and_text![
        // A long loop that is left at once, a chain of reads, and a way that is long and not taken.
        "push 9999 a: get 0 jz b c: get 1 get 1 add get 1 add get 1 add get 1 add get 1 add get 1 add
         get 1 add get 1 add get 1 add get 1 add get 1 add get 1 add pnum get 0 jz b jmp c
         b: sub 1 dup jz e jmp a e: exit",
        "push 9999 a: get 0 get get get get get get get get get get get get get get get get get get
         get get get get get get get get get get get get get get jn e sub 1 dup jz e jmp a e: exit",
        "push 9999 a: get 0 jz b dup dup swap swap swap swap swap swap swap swap swap swap swap swap
         swap swap swap swap swap swap swap swap swap swap swap swap swap swap swap swap swap swap
         swap swap swap swap swap swap swap swap swap swap swap swap swap swap swap swap pop pop
         b: sub 1 dup jz e jmp a e: exit",
    ];
    for (program, text) in
        [(search, include_str!("../data/limits/switch_fuel.wsa"))].into_iter().chain(others)
    {
        let (compiled, plain) =
            (fuel_used(program), fuel_used(interpreted("p.wsa", text, &Default::default())));
        assert!(compiled <= 3 * plain + 100, "{compiled} for {plain}: {text:.80}");
    }
}

/// Cell 0 is large. What the program makes of it is short, and that is all that it goes on with.
#[test]
fn a_short_result_is_not_computed_again_from_long_operands() {
    let remainders = whitespace!(include_str!("../data/limits/fuel_remainder.wsa"));
    assert!(fuel_used(remainders) <= 4_500_000);
    for (program, text) in compiled_and_text![
        "get 0 mod 1000 push 999 a: copy 1 add 1 mod 1000 pnum sub 1 dup jz e jmp a e: exit",
        // The sums would pass a word if they had the modulus added.
        "get 1 add 9999 a: dup sub 1 mod 4611686018427387903 jz e
         dup sub 2 mod 4611686018427387903 jz e sub 1 dup sub 9 jz e jmp a e: exit",
    ] {
        let [compiled, plain] =
            [program, interpreted("p.wsa", text, &Default::default())].map(|program| {
                let mut run = started(program);
                while run.resume(1 << 30).unwrap() != Status::Finished {}
                PLENTY - run.fuel().unwrap()
            });
        assert!(compiled <= 3 * plain / 2, "{compiled} for {plain}: {text}");
    }
}

#[test]
fn the_way_out_of_calls_meets_the_limit() {
    // Each return takes 1,000 units, and prints a dot. All of the frames fit the native stack.
    let recursion = both!(
        "macro A: dup pop dup pop dup pop dup pop dup pop $$ macro B: A A A A A A A A A A $$
         push 40 call f exit f: dup jz e sub 1 call f B B B B B B B B B B push 46 pchr e: ret"
    );
    let chain = whitespace!(
        "macro A: dup pop dup pop dup pop dup pop dup pop $$ macro B: A A A A A A A A A A $$
         macro C: B B B B B B B B B B push 46 pchr ret $$ push 0 call a exit
         a: call b C b: call c C c: call d C d: call e C e: call f C f: call g C g: call h C
         h: call i C i: call j C j: call k C k: call l C l: call m C m: call n C n: call o C o: C",
        syntax = "asm"
    );
    let dots = |program: Program, fuel: u64| {
        let mut machine = program.machine(io::empty(), Vec::new());
        machine.set_fuel(fuel);
        assert_eq!(machine.run().unwrap_err().kind(), ErrorKind::OutOfFuel);
        machine.into_io().1.len()
    };
    for program in recursion.into_iter().chain([chain]) {
        let count = dots(program, 3000);
        assert!((1..=6).contains(&count), "{count}");
    }
    // The way down takes about 600,000 units, and each dot 2,000.
    let count = dots(whitespace!(include_str!("../data/limits/unwind_fuel.wsa")), 1_000_000);
    assert!((150..250).contains(&count), "{count}");
}

#[test]
fn the_way_out_of_calls_comes_in_slices() {
    let counting =
        both!("push 30000 call f exit f: dup jz r sub 1 call f push 0 push 0 get add 1 set r: ret");
    // The way that is not taken is long, so the subroutine could pay for more than it does.
    let with_credit = both!(
        "macro A: dup pop dup pop dup pop dup pop dup pop dup pop dup pop dup pop $$
         push 30000 call f exit
         f: A A A A dup jz r get 1 jz g A A A A dup pnum
         g: sub 1 call f push 0 push 0 get add 1 set ret r: ret"
    );
    // The second call is never made, and the payment has waited for it.
    let with_two_calls = both!(
        "push 30000 call f exit
         f: dup jz r sub 1 call f get 0 add 1 dup set 0 jn again ret
         again: get 1 call f pop r: ret"
    );
    for program in counting.into_iter().chain(with_credit).chain(with_two_calls) {
        let (mut run, mut returns) = (program.start(), BigInt::ZERO);
        while returns < 30_000.into() {
            run.resume(1000).unwrap();
            let before = std::mem::replace(&mut returns, run.get(0));
            assert!(&returns - &before < 400.into(), "from {before} to {returns}");
        }
    }
}

fn large() -> BigInt {
    (BigInt::from(1) << 50_000) / 7
}

fn started(program: Program) -> Run {
    let mut run = program.start().limits(Limits::default().fuel(PLENTY));
    run.set(0, large()).unwrap();
    run
}

/// The most fuel that one short slice took.
fn longest_slice(program: Program) -> u64 {
    let (mut run, mut longest) = (started(program), 0);
    loop {
        let (before, status) = (run.fuel().unwrap(), run.resume(1000).unwrap());
        longest = longest.max(before - run.fuel().unwrap());
        run.take_output();
        if status == Status::Finished {
            return longest;
        }
    }
}

#[test]
fn a_slice_is_overrun_by_one_slow_operation_at_most() {
    let [one_print, one_product] =
        [both!("get 0 pnum exit")[0], both!("get 0 dup mul set 1 exit")[0]].map(longest_slice);
    assert!(
        longest_slice(whitespace!(include_str!("../data/limits/long_slice.wsa")))
            <= one_print + 2000
    );
    let in_a_row = both!(
        "get 0 dup dup mul set 1 dup dup add 1 mul set 2 dup dup add 2 mul set 3 dup add 3 mul set 4 exit"
    );
    let in_a_loop = both!(
        "push 4 a: get 0 dup mul set 1 get 0 dup add 1 mul set 2 sub 1 dup jz e jmp a e: exit"
    );
    let in_calls = both!(
        "call f call f call f exit
         f: get 0 get 1 add dup mul set 2 push 1 get 1 add 1 set push 3 get 3 add 1 set ret"
    );
    let in_returns = both!(
        "push 9 call f exit f: dup jz e sub 1 call f get 0 copy 1 add dup mul set 1 add 1 e: ret"
    );
    for (index, program) in
        [in_a_row, in_a_loop, in_calls, in_returns].into_iter().flatten().enumerate()
    {
        let longest = longest_slice(program);
        assert!(
            longest <= one_product * 11 / 10,
            "{index}: {longest}, where one takes {one_product}"
        );
    }
}

#[test]
fn a_slice_is_overrun_by_one_long_read_at_most() {
    let programs = [
        whitespace!(include_str!("../data/limits/inum_slice.wsa")),
        whitespace!(include_str!("../data/limits/inum_slice.wsa"), optimize = false),
    ];
    for (program, filler) in programs.into_iter().flat_map(|one| [(one, "7"), (one, " ")]) {
        let (mut run, mut dots) = (program.start(), Vec::new());
        run.feed((filler.repeat(15_000) + "1\n").repeat(40).as_bytes());
        while run.resume(1000).unwrap() == Status::Paused {
            dots.push(run.take_output().len());
        }
        assert!(dots.len() >= 39 && dots.iter().all(|&count| count <= 1), "{dots:?}");
    }
}

#[test]
fn reading_and_writing_back_changes_nothing() {
    let programs = [
        whitespace!(include_str!("../data/host/lost_update.wsa")),
        whitespace!(include_str!("../data/host/lost_update.wsa"), optimize = false),
    ];
    // Every pause is after a large operation, so none comes between a `get` and its `set`.
    for (program, added) in programs.into_iter().flat_map(|one| [(one, 0), (one, 1000)]) {
        let (mut run, mut count) = (program.start(), 200);
        run.feed(("7".repeat(3000) + "\n").as_bytes());
        while run.resume(1000).unwrap() == Status::Paused {
            run.set(0, run.get(0) + added).unwrap();
            count += added;
        }
        assert_eq!(run.take_output(), count.to_string().as_bytes());
    }
}

#[test]
fn the_next_read_of_a_cell_sees_what_was_written_between_slow_operations() {
    let in_a_row = both!(
        "push 5 push '0' set get 0 dup mul set 1 get 5 pchr get 0 dup add 1 mul set 1 get 5 pchr
         get 0 dup add 2 mul set 1 get 5 pchr get 0 dup add 3 mul set 1 get 5 pchr exit"
    );
    let in_a_loop = both!(
        "push 5 push '0' set
         a: get 0 dup mul set 1 get 5 pchr get 0 dup add 1 mul set 1 get 5 pchr
            get 6 add 1 dup set 6 sub 2 jn a exit"
    );
    for (program, pauses) in [in_a_row, in_a_loop]
        .concat()
        .into_iter()
        .flat_map(|one| [1, 2, 3].map(|pauses| (one, pauses)))
    {
        let mut run = started(program);
        (0..pauses).for_each(|_| assert_eq!(run.resume(1000).unwrap(), Status::Paused));
        let before = run.take_output().len();
        run.set(5, u32::from('1')).unwrap();
        assert_eq!(run.take_output(), b"", "the write has run the program");
        assert_eq!(run.resume(PLENTY).unwrap(), Status::Finished);
        assert_eq!(run.take_output(), b"1".repeat(4 - before));
    }
}

#[test]
fn fuel_that_ends_on_a_short_way_back_stops_the_run_at_one_place() {
    let programs = both!(
        "push 50000 call f exit
         f: dup jz bottom sub 1 call f push '.' pchr ret
         bottom: ichr 9 ret"
    );
    for program in programs {
        let dots = [1, 100, PLENTY].map(|slice| {
            let mut run = program.start();
            while run.resume(slice).unwrap() == Status::Paused {}
            run.feed(b"x");
            run.set_fuel(1000);
            let error = std::iter::repeat_with(|| run.resume(slice).err()).flatten().next();
            assert_eq!(error.unwrap().kind(), ws_runtime::ErrorKind::OutOfFuel);
            run.take_output().len()
        });
        assert!(dots == [dots[0]; 3] && (100..5000).contains(&dots[0]), "{dots:?}");
    }
}

#[test]
fn so_does_fuel_that_each_frame_still_owes() {
    let [with_two_calls, _] = both!(
        "macro A: dup pop dup pop dup pop dup pop dup pop $$
         get 0 call f exit
         f: A dup jz bottom A A sub 1 call f push '.' pchr get 1 jn again ret
         again: get 2 call f pop ret
         bottom: push '!' pchr ret"
    );
    let [with_a_long_way_down, _] = both!(
        "macro A: dup pop dup pop dup pop dup pop dup pop $$
         get 0 call f exit
         f: A dup jz bottom A A A A A sub 1 call f push '.' pchr get 1 jn again ret
         again: get 2 call f pop ret
         bottom: push '!' pchr ret"
    );
    let [with_one_call, _] = both!(
        "macro A: dup pop dup pop $$
         get 0 call f exit
         f: A A dup jz bottom A A A A A sub 1 call f push '.' pchr A A A ret
         bottom: push '!' pchr ret"
    );
    let printed = |program: Program, depth: u64, fuel: u64, slice: u64| {
        let mut run = program.start().limits(Limits::default().fuel(fuel));
        run.set(0, depth).unwrap();
        while run.resume(slice).is_ok_and(|status| status == Status::Paused) {}
        run.take_output().len() as u64
    };
    // How many frames are on the native stack at the bottom depends on the depth and on the slices.
    for depth in (3000..3400).step_by(25) {
        for program in [with_two_calls, with_a_long_way_down, with_one_call] {
            let reaches_bottom = |&fuel: &u64| printed(program, depth, fuel, PLENTY) > 0;
            let [mut short, mut enough] = [0, 1 << 20];
            while enough - short > 1 {
                let middle = (short + enough) / 2;
                *(if reaches_bottom(&middle) { &mut enough } else { &mut short }) = middle;
            }
            let counts = [1, 100, PLENTY].map(|slice| printed(program, depth, enough, slice));
            assert!(counts == [counts[0]; 3] && counts[0] < 1000, "{depth}: {counts:?}");
        }
    }
}

#[test]
fn a_recursion_that_runs_away_pays_on_its_way_down() {
    let programs = both!(
        "macro A: dup pop dup pop dup pop dup pop dup pop $$
         push 0 call f exit
         f: dup pop dup pop dup jn out A A A A A push '.' pchr add 1 call g dup jn f_again ret
         f_again: sub 1 call g add 1 ret
         g: dup pop dup pop dup jn out A A A A A push '.' pchr add 1 call f dup jn g_again ret
         g_again: sub 1 call f add 1 ret
         out: ret"
    );
    let [levels, plain_levels] = programs.map(|program| {
        let mut run = program.start().limits(Limits::default().fuel(100_000));
        while run.resume(PLENTY).is_ok_and(|status| status == Status::Paused) {}
        run.take_output().len()
    });
    assert!(levels <= 3 * plain_levels, "{levels}, against {plain_levels}");
}

#[test]
fn small_cells_do_not_hide_a_large_integer_on_the_stack() {
    let [program, _] = both!(
        "macro TEN: mul 7 div 5 mul 7 div 5 mul 7 div 5 mul 7 div 5 mul 7 div 5 $$
         macro FIFTY: TEN TEN TEN TEN TEN $$
         get 0 get get get get get get get get get get get get get add 1
         push 2000 a: swap mul 1000000 swap sub 1 dup jz e jmp a
         e: pop FIFTY FIFTY FIFTY FIFTY mod 2 set 1 exit"
    );
    let mut run = program.start().limits(Limits::default().fuel(PLENTY));
    let (mut status, mut longest) = (Status::Paused, 0);
    while status == Status::Paused {
        let before = run.fuel().unwrap();
        status = run.resume(1000).unwrap();
        longest = longest.max(before - run.fuel().unwrap());
    }
    // Each operation takes at most some 2,000 units.
    assert!(longest < 33 * 2000, "{longest}");
}
