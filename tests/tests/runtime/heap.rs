use std::collections::BTreeMap;
use std::io;

use proptest::prelude::*;
use ws_runtime::{BigInt, Limits, Program};
use ws_tests::{both, seeded};

static CELLS: [Program; 2] = both!(
    "exit
    load: get \n ret
    fixed: push 5 \n get \n push -3 \n get \n ret
    fill: ; address step count: each cell gets its count
        dup \n jz filled
        copy 2 \n copy 1 \n set
        copy 2 \n copy 2 \n add \n copy 2 \n copy 2 \n push 1 \n sub \n jmp fill
    filled: ret",
    exports = ["load", "fixed", "fill"],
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
