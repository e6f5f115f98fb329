use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ws_runtime::{BigInt, ErrorKind, Limits};

use crate::{Loaded, dice};

#[test]
fn slices_and_texts_go_in_and_come_out() {
    let mut game = dice::Instance::new(Loaded::default());
    let numbers: Vec<u64> = vec![3, 1, 2];
    game.heap().write(100, &numbers).unwrap();
    assert_eq!(game.sum(100, 3).unwrap(), 6);
    let cells: Vec<i64> = game.heap().read(99, 5).unwrap();
    assert_eq!(cells, [0, 3, 1, 2, 0]);

    // The cells cross from small addresses to large ones.
    for first in [BigInt::from(-2), BigInt::from((1_i64 << 62) - 2), (BigInt::from(1) << 128) - 2] {
        game.heap().write_str(first.clone(), "a€\u{10ffff}z").unwrap();
        assert_eq!(game.heap().read_str(first).unwrap(), "a€\u{10ffff}z");
    }
    game.heap().write(7, [-1]).unwrap();
    assert_eq!(game.heap().read_str(7).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(game.heap().read::<u8>(7, 1).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(game.heap().read::<u8>(7, usize::MAX).unwrap_err().kind(), ErrorKind::OutOfMemory);
}

#[test]
fn a_write_that_would_pass_a_limit_changes_nothing() {
    let limits = Limits::default().memory(1 << 16).integer_bits(5000);
    let mut machine = dice::PROGRAM.machine(io::empty(), io::sink()).limits(limits);
    machine.heap().write(1000, [5, 0, 6]).unwrap();
    machine.heap().write(1 << 20, 1..=4000).unwrap();
    let large = |bits: u32| BigInt::from(1) << bits;
    let errors = [
        machine.heap().write(999, (0..6000).map(|index| index % 3)),
        machine.heap().write(999, 1_u64..),
        machine.heap().write(999, vec![large(4000); 200]),
    ];
    assert_eq!(errors.map(|error| error.unwrap_err().kind()), [ErrorKind::OutOfMemory; 3]);
    let error = machine.heap().write(1000, [large(1), large(6000)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::IntegerTooLarge);

    let cells: Vec<u8> = machine.heap().read(999, 6000).unwrap();
    assert_eq!((&cells[..4], cells[4..].iter().max()), (&[0, 5, 0, 6][..], Some(&0)));
    machine.heap().write(999, 1..1000).unwrap();
}

#[test]
fn a_write_whose_iterator_panics_changes_nothing() {
    let mut game = dice::Instance::new(Loaded::default());
    game.heap().write(100, [0, 5, 0, 6, 7]).unwrap();
    let values = (1..9).inspect(|&value| assert!(value < 6, "the iterator panics, as it should"));
    assert!(catch_unwind(AssertUnwindSafe(|| game.heap().write(100, values))).is_err());
    assert_eq!(game.heap().read::<u8>(100, 6).unwrap(), [0, 5, 0, 6, 7, 0]);

    game.heap().write(100, [1, 0, 2, 3, 0, 4]).unwrap();
    assert_eq!(game.heap().read::<u8>(100, 6).unwrap(), [1, 0, 2, 3, 0, 4]);
}
