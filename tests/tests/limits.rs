//! The limits hold as the manual states them. Memory is measured by a counting allocator.

use std::io::{self, BufReader, Read, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};

use proptest::prelude::*;
use ws_runtime::{BigInt, CancelHandle, ErrorKind, Limits, Machine, Program, whitespace};
use ws_tests::{both, seeded};

#[allow(dead_code, reason = "its `main` is only compiled")]
#[path = "released/v1/tour.rs"]
mod version_1;

const NONE: [i32; 0] = [];

static TOOLS: [Program; 2] = both!(
    "push 0 \n ichr \n push 0 \n get \n pchr \n exit
    same: ret
    echo: push 0 \n ichr \n push 0 \n get \n ret
    number: push 0 \n inum \n push 0 \n get \n ret
    fail: push 1 \n push 2 \n push 3 \n pop \n pop \n push 0 \n div \n ret
    loud: push 0 \n ichr \n shout: push 65 \n pchr \n jmp shout
    add: add \n pop \n ret
    sub: sub \n pop \n ret
    mul: mul \n pop \n ret
    div: div \n push 0 \n swap \n set \n ret
    mod: mod \n push 0 \n swap \n set \n ret
    print: pop \n pnum \n ret
    ; value count: piles up that many neighbours of the value, and drops all but the last
    pile: dup \n jz piled \n copy 1 \n push 1 \n add \n swap \n push 1 \n sub \n jmp pile
    piled: pop \n slide 1000000000 \n push 9 \n swap \n set \n ret
    ; address step value count: writes neighbours of the value, or zeros, to that many cells
    fill: dup \n jz filled \n copy 3 \n copy 2 \n dup \n jz zero \n copy 2 \n add \n zero: set
        copy 3 \n copy 3 \n add \n copy 3 \n copy 3 \n copy 3 \n push 1 \n sub \n call fill \n slide 4 \n ret
    filled: slide 3 \n ret
    ; value depth: recurses with a neighbour of the value in each frame
    deep: dup \n jz filled_2 \n copy 1 \n push 1 \n add \n swap \n push 1 \n sub \n call deep \n swap \n sub \n ret
    filled_2: pop \n ret
    ; left right: piles up their differences for ever
    hoard: copy 1 \n copy 1 \n sub \n copy 2 \n copy 2 \n jmp hoard
    ; left right: the same with products, whose carries make them grow
    grow: copy 1 \n copy 1 \n mul \n copy 2 \n copy 2 \n jmp grow",
    exports = ["same", "echo", "number", "fail", "loud", "add", "sub", "mul", "div", "mod", "print", "pile", "fill", "deep", "hoard", "grow"],
);

fn within(program: Program, bytes: u64) -> Machine<io::Empty, io::Sink> {
    program.machine(io::empty(), io::sink()).limits(Limits::default().memory(bytes))
}

fn ones(bits: u64) -> BigInt {
    (BigInt::from(1) << bits) - 1
}

#[test]
fn garbage_is_no_reason_to_fail() {
    let dropped = whitespace!(include_str!("../data/limits/dead_integers_oom.wsa"));
    assert_eq!(within(dropped, 64 << 20).run_str("").unwrap(), "AB");
    let straight = [
        whitespace!(include_str!("../data/limits/straight_line_garbage.wsa")),
        whitespace!(include_str!("../data/limits/straight_line_garbage.wsa"), optimize = false),
    ];
    assert_eq!(straight.map(|program| within(program, 12 << 20).run_str("").unwrap()), ["144"; 2]);
}

/// Cell 0 is large, and the programs keep only short results of it.
#[test]
fn the_optimiser_keeps_no_long_integer_that_the_program_has_dropped() {
    let remainders = whitespace!(include_str!("../data/limits/garbage_remainder.wsa"));
    within(remainders, 1 << 20).run().unwrap();
    let differences = whitespace!(
        "macro A: get 0 add $number get 0 add $number sub $$ macro B: jz $1 push 1 pnum $1: $$
         A 1 2 A 3 4 A 5 6 A 7 8 A 9 10 A 11 12 A 13 14 A 15 16 B B B B B B B B exit",
        syntax = "asm"
    );
    let low_bits = whitespace!(
        "macro A: get 0 div $number mod 256 $$ macro B: pnum pnum pnum pnum $$
         A 3 A 5 A 7 A 9 A 11 A 13 A 15 A 17 A 19 A 21 A 23 A 25 A 27 A 29 A 31 A 33 B B B B exit",
        syntax = "asm"
    );
    let repeated = whitespace!(
        "macro A: dup div $number mod 7 pnum $$
         macro B: A 2 A 3 A 4 A 5 A 6 A 7 A 8 A 9 A 10 A 11 A 12 A 13 A 14 A 15 A 16 $$
         macro C: dup div $number mod 5 pnum $$
         macro D: C 2 C 3 C 4 C 5 C 6 C 7 C 8 C 9 C 10 C 11 C 12 C 13 C 14 C 15 C 16 $$
         get 0 B D exit",
        syntax = "asm"
    );
    let outcomes = [differences, low_bits, repeated].map(|program| {
        let mut machine = within(program, 1 << 20);
        machine.set(0, ones(640_000)).unwrap();
        machine.run().map_err(|error| error.kind())
    });
    assert_eq!(outcomes, [Ok(()); 3]);
}

static WINDOWS: [Program; 2] = both!(
    "exit
    ; step width address count: writes each count, and clears the cell that is `width` behind it
    slide_on: dup jz done copy 1 copy 1 set copy 1 copy 3 sub push 0 set
        swap copy 3 add swap sub 1 jmp slide_on
    ; period address count: clears those cells, but one in each period
    weed: dup jz done dup copy 3 mod jz kept copy 1 push 0 set
    kept: swap add 1 swap sub 1 jmp weed
    pile: dup jz done dup sub 1 jmp pile
    done: slide 1000000000 ret",
    exports = ["slide_on", "weed", "pile"],
);

#[test]
fn a_queue_can_move_on_for_ever() {
    const LIMIT: u64 = 128 << 10;
    const COUNT: i64 = 40_000;
    for (step, live) in
        [(1, 100), (1, 3000), (-1, 100), (5, 500), (-3, 500), (40, 500), (1 << 30, 500)]
    {
        for program in WINDOWS {
            // The cell that stays keeps its end of a region in use.
            let (mut machine, first) = (within(program, LIMIT), 1_000_000);
            machine.set(first - i64::signum(step), 9).unwrap();
            let start = first + step * live;
            let outcome = machine.call("slide_on", [step, step * live, start, COUNT]);
            assert!(outcome.is_ok() && machine.peak_memory() <= LIMIT * 17 / 16, "{step}, {live}");
            assert_eq!(machine.get(first - i64::signum(step)), 9.into());
            for count in 1..2 * live {
                let expected = if count <= live { count } else { 0 };
                assert_eq!(machine.get(start + step * (COUNT - count)), expected.into());
            }
        }
    }
}

#[test]
fn a_queue_does_not_take_all_that_the_limit_allows() {
    let mut machine = within(WINDOWS[0], 2 << 30);
    machine.set(999, 9).unwrap();
    machine.call("slide_on", [7, 70, 1000, 1_300_000]).unwrap();
    assert!(machine.peak_memory() < 40 << 20, "{}", machine.peak_memory());
}

#[test]
fn cells_that_are_cleared_here_and_there_give_their_memory_back() {
    const CELLS: i64 = 60_000;
    // The cells fill nearly all of the limit, and then so many of them are weeded.
    for (period, weeded) in [(25, CELLS), (1000, CELLS), (CELLS, CELLS * 3 / 4)] {
        let mut machine = within(WINDOWS[0], 512 << 10);
        machine.heap().write(1000, 1..=CELLS).unwrap();
        machine.call("weed", [period, 1001, weeded - 2]).unwrap();
        machine.call("pile", [CELLS / 3]).unwrap();
        for index in 0..CELLS {
            let is_kept = index == 0 || index > weeded - 2 || (weeded - 1 - index) % period == 0;
            assert_eq!(machine.get(1000 + index), if is_kept { index + 1 } else { 0 }.into());
        }
    }
}

#[test]
fn a_cleared_machine_has_its_memory_back() {
    let big: BigInt = BigInt::from(1) << 7_200_000;
    for (program, export) in [(TOOLS[0], "same"), (version_1::PROGRAM, "@SST")] {
        let mut machine = within(program, 4 << 20);
        (0..4).for_each(|cell| machine.set(cell, big.clone()).unwrap());
        (0..4).for_each(|cell| machine.set(cell, 0).unwrap());
        for _ in 0..3 {
            machine.set(0, big.clone()).unwrap();
            assert_eq!(
                machine.call(export, [1.into(), 2.into(), big.clone()]).unwrap().last(),
                Some(&big)
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// Each phase has under half of the limit alive, and leaves next to nothing.
    #[test]
    fn live_data_of_half_the_limit_always_fits(
        phases in prop::collection::vec((0..4_u8, prop::sample::select(&[8_u64, 70, 300, 20_000]), prop::sample::select(&[1_i64, -1, 3, 1 << 30])), 3..9),
        program in prop::sample::select(&TOOLS),
    ) {
        const LIMIT: u64 = 1 << 20;
        let mut machine = within(program, LIMIT);
        for (index, (kind, bits, step)) in phases.into_iter().enumerate() {
            let integer = if bits < 62 { 0 } else { 50 + if bits > 128 { 32 + bits * 9 / 64 } else { 0 } };
            let count = |bytes_each: u64| BigInt::from(LIMIT * 45 / 100 / (bytes_each + integer));
            let outcome = match kind {
                0 => machine.call("pile", [ones(bits), count(8)]),
                1 => machine.call("deep", [ones(bits), count(12)]),
                // A hashed cell takes up to 60 bytes while its table grows. Unoptimised, each cell has a frame too.
                _ => [ones(bits), 0.into()].into_iter().try_fold(Vec::new(), |_, value| {
                    machine.call("fill", [BigInt::from(index + 1) << 44, step.into(), value, count(100)])
                }),
            };
            prop_assert!(outcome.is_ok(), "phase {}: {:?}", index, outcome);
        }
    }

    #[test]
    fn the_allocator_never_sees_much_more_than_the_limit(
        operation in prop::sample::select(&["add", "sub", "mul", "div", "mod", "print", "hoard", "grow"]),
        longer in 100_000..700_000_u64,
        fraction in prop::sample::select(&[1, 1, 2, 3, 10, 100, 10_000]),
    ) {
        let operands = [ones(longer), ones(longer / fraction) - if operation == "hoard" { ones(200) } else { 2.into() }];
        // Under rising limits, until the first that lets the work be done: the tightest.
        let mut limit = longer / 4;
        while limit < 4 << 20 {
            let (mut machine, mut outcome) = (within(TOOLS[0], limit), Ok(()));
            let peak = allocation_counter::measure(|| {
                outcome = machine.call(operation, operands.iter().cloned()).map(drop).map_err(|error| error.kind());
            });
            // The host's copy of an argument, and the fixed buffers, are not the machine's.
            let allowed = limit * 5 / 4 + if outcome.is_ok() { 0 } else { longer / 4 } + (48 << 10);
            prop_assert!(peak.bytes_max <= allowed, "{} bytes under a limit of {}", peak.bytes_max, limit);
            if outcome.is_ok() {
                break;
            }
            prop_assert_eq!(outcome, Err(ErrorKind::OutOfMemory));
            limit += if matches!(operation, "hoard" | "grow") { 3 << 20 } else { limit / 16 };
        }
    }
}

#[test]
fn a_long_address_is_not_copied_past_the_limit() {
    const LIMIT: u64 = 1 << 20;
    let programs = [
        both!("get 0 add 1 get pnum exit"),
        both!("get 0 add 1 push 7 set exit"),
        both!("get 0 push 7 set exit", strict_heap = true),
    ];
    for (index, program) in programs.into_iter().flatten().enumerate() {
        let mut machine = within(program, LIMIT);
        machine.set(0, ones(5 * LIMIT)).unwrap();
        let added = allocation_counter::measure(|| _ = machine.run()).bytes_max;
        assert!(added <= LIMIT / 2, "{index}: {added}");
    }
}

#[test]
fn a_short_result_does_not_keep_the_room_of_a_long_one() {
    let mut machine =
        within(whitespace!(include_str!("../data/limits/rss_twice_limit.wsa")), 8 << 20);
    let peak = allocation_counter::measure(|| {
        assert_eq!(machine.run().unwrap_err().kind(), ErrorKind::OutOfMemory)
    });
    assert!(peak.bytes_max <= 10 << 20, "{}", peak.bytes_max);
}

#[test]
fn the_interpreter_takes_over_within_the_limit() {
    const LIMIT: u64 = 2_000_000;
    let program = whitespace!(include_str!("../data/limits/handover_memory.wsa"));
    let mut run = program.start().limits(Limits::default().memory(LIMIT));
    while run.peak_memory() < LIMIT * 19 / 20 {
        run.resume(1000).unwrap();
    }
    let added = allocation_counter::measure(|| run.set(500, 1000).unwrap()).bytes_max;
    assert!(added <= LIMIT / 4, "{added}");
    assert_eq!(run.resume(u64::MAX).unwrap_err().kind(), ErrorKind::OutOfMemory);
}

#[test]
fn a_long_write_by_the_host_stays_within_the_limit() {
    const LIMIT: u64 = 2_000_000;
    let peak = allocation_counter::measure(|| {
        let mut machine = within(TOOLS[0], LIMIT);
        machine.heap().write(1000, 1..=240_000).unwrap();
        // The new values would have to wait beside the old ones, but zeros need not.
        let refused = machine.heap().write(1000, 2..=240_001).unwrap_err();
        assert_eq!((refused.kind(), machine.get(1000)), (ErrorKind::OutOfMemory, 1.into()));
        machine.heap().write(1000, std::iter::repeat_n(0, 240_000)).unwrap();
        assert_eq!(machine.get(200_000), BigInt::ZERO);
    });
    // This allocator counts a vector twice while it grows.
    assert!(peak.bytes_max <= LIMIT * 2, "{}", peak.bytes_max);
}

#[test]
fn slow_work_costs_fuel() {
    const FUEL: u64 = 1_000_000;
    // Each round flushes, and asks the reader again.
    let chatter = whitespace!(include_str!("../../bench/workloads/io_per_fuel.wsa"), eof = -1);
    let mut machine = chatter.machine(io::empty(), Vec::new()).limits(Limits::default().fuel(FUEL));
    assert_eq!(machine.run().unwrap_err().kind(), ErrorKind::OutOfFuel);
    assert!(machine.into_io().1.len() as u64 <= FUEL / 100);

    // `+[>>>>>>>>>>>>>>>>+]`, as a run of moves is one addition.
    let strides =
        whitespace!("   .       . . . . . . . . . . . . . . . . .   .        ", syntax = "hodin");
    let mut machine = strides.machine(io::empty(), io::sink()).limits(Limits::default().fuel(FUEL));
    assert_eq!(machine.run().unwrap_err().kind(), ErrorKind::OutOfFuel);
    assert!(machine.peak_memory() <= 2 * FUEL, "{}", machine.peak_memory());
}

#[test]
fn a_collection_that_the_limit_forces_costs_fuel() {
    let [roomy, tight] = [64 << 20, 1700 << 10].map(|bytes| {
        let mut machine = within(TOOLS[0], bytes);
        (0..200_000).for_each(|cell| machine.set(cell, 1).unwrap());
        machine.set_fuel(1 << 40);
        (0..200).for_each(|_| _ = machine.call("add", [ones(80_000), ones(80_000)]).unwrap());
        (1 << 40) - machine.fuel().unwrap()
    });
    assert!(tight > roomy + 1_000_000, "{roomy}, then {tight}");
}

#[test]
fn a_failing_call_pays_its_fuel_and_leaves_the_heap_alone() {
    for program in TOOLS {
        let mut machine = within(program, 1 << 30);
        machine.set(0, ones(1 << 20)).unwrap();
        machine.set(0, 0).unwrap();
        machine.set_fuel(1000);
        // A scan of the heap would find that integer dead, and free it.
        let freed = allocation_counter::measure(|| _ = machine.call("fail", NONE).unwrap_err())
            .bytes_current;
        assert!(
            freed > -1000 && (988..=993).contains(&machine.fuel().unwrap()),
            "{freed}, {:?}",
            machine.fuel()
        );
    }
}

/// A watchdog that fires while the call waits for input.
struct Cancels(Arc<OnceLock<CancelHandle>>);

impl Read for Cancels {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.get().unwrap().cancel();
        (&b"x"[..]).read(buffer)
    }
}

#[test]
fn a_cancel_during_a_short_call_hits_that_call() {
    for program in TOOLS {
        let handle = Arc::new(OnceLock::new());
        let mut machine = program.machine(BufReader::new(Cancels(Arc::clone(&handle))), io::sink());
        handle.set(machine.cancel_handle()).unwrap();
        assert_eq!(machine.call("echo", NONE).unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(machine.call("same", [1]).unwrap(), [1.into()]);
    }
}

/// Gives its pieces, and `WouldBlock` for an empty one.
struct Stalls(std::vec::IntoIter<&'static [u8]>);

impl Read for Stalls {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.next() {
            Some([]) => Err(io::ErrorKind::WouldBlock.into()),
            piece => piece.unwrap_or_default().read(buffer),
        }
    }
}

#[test]
fn a_read_that_was_interrupted_loses_nothing() {
    for program in TOOLS {
        let pieces: Vec<&[u8]> = vec![b"12", b"", b"34\n\xe2\x82", b"", b"\xac"];
        let mut machine = program.machine(BufReader::new(Stalls(pieces.into_iter())), io::sink());
        for (export, value) in [("number", 1234), ("echo", 0x20ac)] {
            assert_eq!(machine.call(export, NONE).unwrap_err().kind(), ErrorKind::Io);
            assert_eq!(machine.run_str("z").unwrap(), "z");
            assert_eq!(machine.call(export, NONE).unwrap(), [value.into()]);
        }
    }
}

struct Panics;

impl Write for Panics {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        panic!("the writer panics, as it should");
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_caught_panic_leaves_no_stale_input() {
    for program in TOOLS {
        let mut machine = program.machine(&b"abc"[..], Panics);
        assert!(panic::catch_unwind(AssertUnwindSafe(|| machine.call("loud", NONE))).is_err());
        assert_eq!(machine.run_str("z").unwrap(), "z");
        assert_eq!(machine.call("echo", NONE).unwrap(), [b'b'.into()]);
    }
}
