use std::io;

use num_integer::Integer;
use proptest::prelude::*;
use ws_runtime::{BigInt, ErrorKind, Limits, Program};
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

/// In loops, as only inline code lets an operand die.
static CHAINS: [Program; 2] = both!(
    "exit
    chain: ; a b c rounds: a becomes c - (a * b + c) * 3 - a, and its first product is kept in cell 0
        dup \n jz done \n push 1 \n swap \n set
        push 0 \n copy 3 \n copy 3 \n mul \n set
        dup \n copy 3 \n copy 3 \n mul \n copy 2 \n add \n push 3 \n mul \n sub \n copy 3 \n sub
        copy 2 \n copy 2 \n push 1 \n get \n push 1 \n sub \n jmp chain
    digits: ; a b rounds: pushes a mod b, and goes on with a div b
        dup \n jz done \n push 1 \n swap \n set
        copy 1 \n copy 1 \n mod \n copy 2 \n copy 2 \n div \n copy 3 \n copy 3 \n mod \n swap
        copy 3 \n push 1 \n get \n push 1 \n sub \n jmp digits
    low: copy 1 \n mul \n add \n push -5 \n add \n push 0x100000000 \n mod
    done: ret",
    exports = ["chain", "digits", "low"],
);

proptest! {
    #![proptest_config(seeded(600))]

    /// Every earlier value stays on the stack, so one that was changed in place would show.
    #[test]
    fn operands_that_die_and_operands_that_are_shared_agree_with_bigint(
        a in near_a_boundary(),
        b in near_a_boundary(),
        c in near_a_boundary(),
        rounds in prop::sample::select(&[1, 3, 40]),
        limit in prop::sample::select(&[1_u64 << 20, 1 << 30]),
        program in prop::sample::select(&CHAINS),
    ) {
        let mut machine = program.machine(io::empty(), io::sink()).limits(Limits::default().memory(limit));
        let (mut expected, mut last, mut product) = (vec![a.clone(), b.clone(), c.clone()], a.clone(), BigInt::ZERO);
        for _ in 0..rounds {
            product = &last * &b;
            last = &c - (&product + &c) * 3 - &last;
            expected.extend([last.clone(), b.clone(), c.clone()]);
        }
        expected.push(BigInt::ZERO);
        prop_assert_eq!(machine.call("chain", [a.clone(), b.clone(), c, rounds.into()]).unwrap(), expected);
        prop_assert_eq!(machine.get(0), product);

        let low = (&a + &a * &b - 5_u8).mod_floor(&(1_i64 << 32).into());
        prop_assert_eq!(machine.call("low", [a, b.clone()]).unwrap(), [low]);

        prop_assume!(b != BigInt::ZERO);
        let mut expected = vec![last.clone(), b.clone()];
        let arguments = [last.clone(), b.clone(), rounds.into()];
        for _ in 0..rounds {
            let (quotient, remainder) = last.div_mod_floor(&b);
            expected.extend([remainder.clone(), remainder, quotient.clone(), b.clone()]);
            last = quotient;
        }
        expected.push(BigInt::ZERO);
        prop_assert_eq!(machine.call("digits", arguments).unwrap(), expected);
    }
}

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
