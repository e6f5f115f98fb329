use std::error::Error as _;
use std::io;
use std::panic::{self, AssertUnwindSafe};

use ws_runtime::{BigInt, ErrorKind, HostError, Limits, bridge};

use crate::{Loaded, dice};

fn game() -> dice::Instance<Loaded> {
    dice::Instance::new(Loaded::default())
}

#[test]
fn values_of_each_type_cross_both_ways() {
    let mut game = game();
    assert_eq!(game.divide(-7, 2).unwrap(), (-4, 1));
    assert_eq!(game.divide(i64::MIN, 1).unwrap(), (i64::MIN, 0));
    assert_eq!(game.convert(true, '€', u128::MAX).unwrap(), (1, 0x20ac, u128::MAX.into()));
    assert_eq!(game.back(0, 65).unwrap(), (false, 'A'));
    assert_eq!(game.square(BigInt::from(1) << 200).unwrap(), BigInt::from(1) << 400);
    assert_eq!(game.total(5).unwrap(), 30.into());
    assert_eq!(game.into_host().throws, 5);
}

#[test]
fn a_value_that_does_not_fit_is_an_error() {
    let mut game = game();
    let errors = [
        game.to_byte(256).unwrap_err(),
        game.to_byte(-1 << 100).unwrap_err(),
        game.back(2, 65).unwrap_err(),
        game.back(1, 0xd800).unwrap_err(),
        game.divide(i64::MIN, -1).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::OutOfRange), "{errors:?}");
    assert_eq!(
        errors[0].to_string(),
        "256 does not fit `u8`\n  at tests/bridge/dice.wsa:8:9: `ret`"
    );
    assert_eq!(game.to_byte(255).unwrap(), 255);
}

#[test]
fn a_wrong_count_names_both_counts() {
    let mut game = game();
    assert_eq!(game.pile(1).unwrap(), (1, 0));
    let error = game.pile(2).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongCount);
    assert_eq!(
        error.to_string(),
        "\"pile\" left 3 items on the stack, and is declared to leave 2\n  at tests/bridge/dice.wsa:12:9: `ret`"
    );
}

#[test]
fn a_hosts_error_or_panic_leaves_the_instance_usable() {
    let mut game = game();
    game.heap().write(500, [7]).unwrap();
    game.host_mut().fails = true;
    let error = game.down(3).unwrap_err();
    assert_eq!((error.kind(), error.instruction()), (ErrorKind::Host, Some("call roll")));
    assert!(error.source().unwrap().is::<std::fmt::Error>());

    *game.host_mut() = Loaded { panics: true, ..Loaded::default() };
    assert!(panic::catch_unwind(AssertUnwindSafe(|| game.down(3))).is_err());
    game.host_mut().panics = false;
    assert_eq!(game.total(2).unwrap(), 12.into());
    assert_eq!(game.sum(499, 3).unwrap(), 7);
}

#[test]
fn the_host_is_called_from_deep_recursion_with_large_integers_alive() {
    const DEPTH: u32 = 50_000;
    let expected = (BigInt::from(1) << 88) * DEPTH + (1..=u64::from(DEPTH)).sum::<u64>();
    ws_tests::on_a_small_stack(move || assert_eq!(game().down(DEPTH).unwrap(), expected));
}

#[test]
fn host_calls_cost_fuel_and_obey_cancelling() {
    let mut game = game().limits(Limits::default().fuel(1000));
    assert_eq!(game.total(u32::MAX).unwrap_err().kind(), ErrorKind::OutOfFuel);
    assert!((10..=1000 / 16).contains(&game.host().throws), "{}", game.host().throws);

    struct Impatient(Option<ws_runtime::CancelHandle>, usize);
    impl dice::Host for Impatient {
        fn roll(&mut self, _: i64) -> Result<i64, HostError> {
            self.0.iter().for_each(ws_runtime::CancelHandle::cancel);
            self.1 += 1;
            Ok(1)
        }

        fn note(&mut self, _: char) -> Result<(), HostError> {
            Ok(())
        }
    }
    let mut game = dice::Instance::new(Impatient(None, 0));
    game.host_mut().0 = Some(game.cancel_handle());
    assert_eq!(game.total(100).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!((game.host().1, game.divide(4, 2).unwrap()), (1, (2, 0)));
}

#[test]
fn output_is_collected_until_there_are_streams() {
    let mut game = game();
    game.greet().unwrap();
    game.run().unwrap();
    assert_eq!((game.take_output(), &game.host().notes[..]), (b"hi\n2".to_vec(), "!"));
    assert_eq!(game.echo().unwrap_err().kind(), ErrorKind::EndOfInput);

    game.run().unwrap();
    let mut written = Vec::new();
    let mut game = game.streams(&b"41\nrest"[..], &mut written);
    assert_eq!((game.echo().unwrap(), *game.reader_mut()), (41, &b"rest"[..]));
    game.greet().unwrap();
    assert_eq!(written, b"2hi\n");
}

#[test]
fn collected_output_meets_the_memory_limit() {
    let mut game = game().limits(Limits::default().memory(1 << 16));
    let error = (0..100_000).find_map(|_| game.greet().err());
    assert_eq!(error.map(|error| error.kind()), Some(ErrorKind::OutOfMemory));
    assert!(game.take_output().starts_with(b"hi\nhi\n"));
    game.greet().unwrap();
}

#[test]
fn a_call_allocates_nothing() {
    let mut game = game();
    let mut calls = || {
        assert_eq!(
            (game.divide(7, 2).unwrap(), game.greet().is_ok(), game.take_output().len()),
            ((3, 1), true, 3)
        )
    };
    calls();
    let mut calls = || {
        assert_eq!(
            (game.divide(7, 2).unwrap(), game.down(0).is_ok(), game.total(9).is_ok()),
            ((3, 1), true, true)
        )
    };
    calls();
    assert_eq!(allocation_counter::measure(calls).count_total, 0);
}

#[bridge("exit \n limits: push 3 ret \n run: push 4 ret", syntax = "asm", optimize = false, crate = self::renamed)]
pub mod alone {
    extern "Whitespace" {
        #[label = "limits"]
        fn own_limits() -> (u8,);
        fn run() -> u8;
    }
}

use ws_runtime as renamed;

#[test]
fn a_bridge_needs_no_host() {
    let mut instance = alone::Instance::new();
    assert_eq!((instance.own_limits().unwrap(), instance.run().unwrap()), ((3,), 4));
}

#[test]
fn a_machine_says_that_it_has_no_host() -> io::Result<()> {
    let error = dice::PROGRAM.run_str("").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Host);
    assert!(
        error.to_string().starts_with("the program needs a host to answer \"roll\""),
        "{error}"
    );
    alone::PROGRAM.run_stdio()?;
    Ok(())
}

mod built {
    ws_runtime::include_bridge!("dice");
}

impl built::Host for Loaded {
    fn roll(&mut self, sides: i64) -> Result<i64, HostError> {
        Ok(sides / 2)
    }

    fn note(&mut self, _: char) -> Result<(), HostError> {
        Ok(())
    }
}

#[test]
fn a_build_script_gets_the_same_module() {
    let mut game = built::Instance::new(Loaded::default());
    assert_eq!((game.divide(-7, 2).unwrap(), game.total(4).unwrap()), ((-4, 1), 12.into()));
}
