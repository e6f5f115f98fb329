use std::io;

use num_integer::Integer;
use proptest::prelude::*;
use ws_runtime::{BigInt, ErrorKind, Program};
use ws_tests::{both, seeded};

static OPERATIONS: [Program; 2] = both!(
    "exit
    add: add \n ret
    sub: sub \n ret
    mul: mul \n ret
    div: div \n ret
    mod: mod \n ret
    sign: sub \n dup \n jz zero \n jn negative \n push 1 \n ret
    less: sub \n jn negative \n push 0 \n zero: ret
    same: sub \n jz negative \n push 0 \n ret
    negative: push -1 \n ret
    constants:
        dup \n push 8 \n div \n copy 1 \n push 8 \n mod
        copy 2 \n push 7 \n div \n copy 3 \n push 7 \n mod
        copy 4 \n push -7 \n div \n copy 5 \n push -7 \n mod \n ret
    echo: push 0 \n inum \n push 0 \n get \n dup \n pnum \n ret",
    exports = ["add", "sub", "mul", "div", "mod", "sign", "less", "same", "constants", "echo"],
);

fn near_a_boundary() -> impl Strategy<Value = BigInt> {
    let powers =
        prop::sample::select(&[0, 1, 31, 32, 61, 62, 63, 64, 126, 127, 128, 129, 192, 700]);
    let offsets = prop_oneof![4 => -2..=2_i64, 1 => any::<i64>()];
    (powers, offsets, prop::sample::select(&[1, -1]))
        .prop_map(|(power, offset, sign)| ((BigInt::from(1) << power) + offset) * sign)
}

fn call(program: Program, name: &str, arguments: &[&BigInt]) -> Result<Vec<BigInt>, ErrorKind> {
    let arguments = arguments.iter().copied().cloned();
    program.machine(io::empty(), io::sink()).call(name, arguments).map_err(|error| error.kind())
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn operators_agree_with_bigint(a in near_a_boundary(), b in near_a_boundary()) {
        let divides = b != BigInt::ZERO;
        let expected = [
            ("add", Some(&a + &b)),
            ("sub", Some(&a - &b)),
            ("mul", Some(&a * &b)),
            ("div", divides.then(|| a.div_floor(&b))),
            ("mod", divides.then(|| a.mod_floor(&b))),
            ("sign", Some((a.cmp(&b) as i8).into())),
            ("less", Some(-BigInt::from(a < b))),
            ("same", Some(-BigInt::from(a == b))),
        ];
        for (name, value) in expected {
            let expected = value.map(|value| vec![value]).ok_or(ErrorKind::DivisionByZero);
            for program in OPERATIONS {
                prop_assert_eq!(&call(program, name, &[&a, &b]), &expected, "{}", name);
            }
        }
    }

    #[test]
    fn division_by_a_constant_agrees_with_bigint(a in near_a_boundary()) {
        let mut expected = vec![a.clone()];
        for divisor in [8, 7, -7].map(BigInt::from) {
            expected.extend([a.div_floor(&divisor), a.mod_floor(&divisor)]);
        }
        for program in OPERATIONS {
            prop_assert_eq!(&call(program, "constants", &[&a]).unwrap(), &expected);
        }
    }

    #[test]
    fn numbers_are_read_and_printed_exactly(a in near_a_boundary()) {
        for line in [format!("{a}\n"), format!(" {a:+} \r\n"), format!("{a:#X}"), format!("{a:#o}")] {
            let mut machine = OPERATIONS[0].machine(line.as_bytes(), Vec::new());
            prop_assert_eq!(machine.call("echo", [0; 0]).unwrap(), [a.clone()]);
            prop_assert_eq!(machine.into_io().1, a.to_string().into_bytes());
        }
    }
}

#[test]
fn a_number_of_many_digits_is_read_and_printed_exactly() {
    let digits = format!("-{}", "1234500000".repeat(10_000));
    let mut machine = OPERATIONS[0].machine(digits.as_bytes(), Vec::new());
    assert!(machine.call("echo", [0; 0]).unwrap() == [digits.parse().unwrap()]);
    assert!(machine.into_io().1 == digits.as_bytes());
}
