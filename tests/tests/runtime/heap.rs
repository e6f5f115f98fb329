use std::collections::BTreeMap;
use std::io;

use proptest::prelude::*;
use ws_runtime::{BigInt, ErrorKind, Limits, Program};
use ws_tests::{both, seeded};

static CELLS: [Program; 2] = both!(
    "exit
    load: get \n ret
    fixed: push 5 \n get \n push -3 \n get \n ret
    fill: ; address step count: each cell gets its count
        dup \n jz filled
        copy 2 \n copy 1 \n set
        copy 2 \n copy 2 \n add \n copy 2 \n copy 2 \n push 1 \n sub \n jmp fill
    filled: ret
    sum: ; one other rounds: reads the two cells in turn, which keeps both places busy
        push 0 \n swap
    summing: dup \n jz summed
        swap \n copy 3 \n get \n add \n copy 2 \n get \n add \n swap \n push 1 \n sub \n jmp summing
    summed: pop \n slide 2 \n ret
    churn: ; large rounds: makes garbage
        dup \n jz filled \n swap \n push 1 \n add \n swap \n push 1 \n sub \n jmp churn",
    exports = ["load", "fixed", "fill", "sum", "churn"],
);

fn address() -> impl Strategy<Value = BigInt> {
    let far = (prop::sample::select(&[16, 20, 40, 62, 64, 200]), -9..9, any::<bool>());
    prop_oneof![
        (-80..300).prop_map(BigInt::from),
        (0..200_000).prop_map(BigInt::from),
        far.prop_map(|(power, offset, negate)| {
            (BigInt::from(if negate { -1 } else { 1 }) << power) + offset
        }),
    ]
}

/// Some are long enough to move cells from the map to the vector.
fn run_of_cells() -> impl Strategy<Value = (BigInt, i64, i64)> {
    let step = prop::sample::select(&[1, -1, 3, 9, -20, 1000, 1 << 40]);
    (address(), step, prop_oneof![6 => 1..4_i64, 1 => 5000..12_000_i64])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_heap_agrees_with_a_map(
        runs in prop::collection::vec(run_of_cells(), 1..14),
        probes in prop::collection::vec(address(), 40),
        program in prop::sample::select(&CELLS),
    ) {
        let mut machine = program.machine(io::empty(), io::sink());
        let mut map = BTreeMap::new();
        for ((first, step, count), probe) in runs.into_iter().zip(&probes) {
            map.extend((0..count).map(|index| (&first + index * step, (count - index).into())));
            machine.call("fill", [first, step.into(), count.into()]).unwrap();
            machine.set(probe.clone(), probe * 3).unwrap();
            map.insert(probe.clone(), probe * 3);
        }
        let expected = |address: &BigInt| map.get(address).cloned().unwrap_or_default();
        for address in map.keys() {
            prop_assert_eq!(machine.get(address.clone()), expected(address), "at {}", address);
        }
        for address in probes.iter().chain(map.keys().step_by(50)) {
            prop_assert_eq!(machine.call("load", [address.clone()]).unwrap(), [expected(address)]);
        }
        let fixed = [5, -3].map(|address| expected(&address.into()));
        prop_assert_eq!(machine.call("fixed", [0; 0]).unwrap(), fixed);
    }
}

#[derive(Clone, Debug)]
enum Work {
    Fill(BigInt, i64, i64),
    Alternate(usize, usize),
    SetLarge(BigInt),
    Collect,
    /// Takes most of the memory for a moment.
    Squeeze,
}

fn work() -> impl Strategy<Value = Work> {
    let start = prop_oneof![address(), (-3_000_000..20_000_000).prop_map(BigInt::from)];
    let step = prop::sample::select(&[1, -1, 7, 100, -100, 1000, -4096]);
    prop_oneof![
        5 => (start, step, prop_oneof![1..4_i64, 200..2000_i64]).prop_map(|(a, b, c)| Work::Fill(a, b, c)),
        4 => any::<(usize, usize)>().prop_map(|(one, other)| Work::Alternate(one, other)),
        2 => address().prop_map(Work::SetLarge),
        1 => Just(Work::Collect),
        1 => Just(Work::Squeeze),
    ]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_heap_that_is_flattened_and_taken_apart_agrees_with_a_map(
        works in prop::collection::vec(work(), 4..16),
        limit in prop::sample::select(&[3_u64 << 20, 24 << 20, 2 << 30]),
        program in prop::sample::select(&CELLS),
    ) {
        let mut machine = program.machine(io::empty(), io::sink()).limits(Limits::default().memory(limit));
        let mut map = BTreeMap::from([(BigInt::ZERO, BigInt::ZERO)]);
        for work in works {
            match work {
                Work::Fill(first, step, count) => {
                    map.extend((0..count).map(|index| (&first + index * step, (count - index).into())));
                    machine.call("fill", [first, step.into(), count.into()]).unwrap();
                }
                Work::Alternate(one, other) => {
                    let [one, other] = [one, other].map(|at| map.iter().nth(at % map.len()).unwrap());
                    let sum = machine.call("sum", [one.0.clone(), other.0.clone(), 20_000.into()]);
                    prop_assert_eq!(sum.unwrap(), [(one.1 + other.1) * 20_000]);
                }
                Work::SetLarge(address) => {
                    let value: BigInt = (&address << 200_u8) + (BigInt::from(1) << 70_u8);
                    machine.set(address.clone(), value.clone()).unwrap();
                    map.insert(address, value);
                }
                Work::Collect => _ = machine.call("churn", [BigInt::from(1) << 4000_u16, 1000.into()]).unwrap(),
                Work::Squeeze if limit < 1 << 30 => {
                    let error = machine.call("churn", (0..limit / 8).map(|_| 0)).unwrap_err();
                    prop_assert_eq!(error.kind(), ErrorKind::OutOfMemory);
                }
                Work::Squeeze => {}
            }
        }
        prop_assert!(machine.peak_memory() <= limit + limit / 16);
        for (address, value) in &map {
            prop_assert_eq!(&machine.get(address.clone()), value, "at {}", address);
            let next: BigInt = address + 1;
            prop_assert_eq!(machine.get(next.clone()), map.get(&next).cloned().unwrap_or_default());
        }
    }
}

#[test]
fn two_busy_places_become_one_vector_that_gives_way_to_the_program() {
    const LIMIT: u64 = 8 << 20;
    let limits = Limits::default().memory(LIMIT);
    let mut machine = CELLS[0].machine(io::empty(), io::sink()).limits(limits);
    machine.set(1000, 1).unwrap();
    machine.set(80_000, 2).unwrap();
    assert!(machine.peak_memory() < 1 << 16);
    assert_eq!(machine.call("sum", [1000, 80_000, 50_000]).unwrap(), [150_000.into()]);
    assert!(machine.peak_memory() > 80_000 * 8);
    // This fits only once the vector is gone.
    let cells = (LIMIT - (1 << 18)) as i64 / 8;
    (0..cells).for_each(|index| machine.set((1 << 40) + index, cells).unwrap());
    assert_eq!(
        [1000, 80_000, 1 << 40].map(|address: i64| machine.get(address)),
        [1, 2, cells].map(BigInt::from)
    );
}

#[test]
fn one_far_cell_costs_a_few_bytes() {
    for address in [40_u8, 200].map(|power| BigInt::from(1) << power) {
        let limits = Limits::default().memory(1024);
        let mut machine = CELLS[0].machine(io::empty(), io::sink()).limits(limits);
        machine.set(address.clone(), 7).unwrap();
        assert_eq!(machine.call("load", [address]).unwrap(), [7.into()]);
    }
}

#[test]
fn a_far_cell_can_be_rewritten_when_no_new_one_fits() {
    let limits = Limits::default().memory(4096);
    let mut machine = CELLS[0].machine(io::empty(), io::sink()).limits(limits);
    let addresses = (1..=1000_i64).map(|index| index << 40);
    let written: Vec<_> =
        addresses.take_while(|&address| machine.set(address, 1).is_ok()).collect();
    assert!((1..1000).contains(&written.len()), "{} cells fit", written.len());
    for address in written {
        machine.set(address, 2).unwrap();
        assert_eq!(machine.get(address), 2.into());
    }
}
