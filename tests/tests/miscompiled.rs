//! Programs that a release compiled wrongly.

use ws_runtime::whitespace;
use ws_tests::{Table, both, table};

#[test]
fn a_wrapped_value_reaches_no_checked_operation() {
    let program = whitespace!(include_str!("../data/wrong/wrapped_then_checked.wsa"));
    assert_eq!(program.run_str("A").unwrap(), "64");

    let variants = both!(
        "ichr 0 get 0 add 4611686018427387903 dup mul mul 18446744073709551617 mod 1024 pnum exit"
    );
    assert_eq!(variants.map(|program| program.run_str("B").unwrap()), ["129"; 2]);
}

#[test]
fn a_paused_run_goes_on_in_its_own_part() {
    static PROGRAMS: Table = table!("many_points");
    for program in PROGRAMS[0].1 {
        for case in (0..1050).step_by(61).chain([853, 854]) {
            let expected = format!("{case} {}7", ["A", "B"][case % 2]);
            assert_eq!(program.run_str(&format!("{}\n", case * 100)).unwrap(), expected);
        }
    }
}
