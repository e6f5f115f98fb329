//! Typed calls in both directions, the heap as a host sees it, and runs that are cloned.

mod data;
mod differential;
mod heap;
mod instance;
mod loading;
mod runs;

use ws_runtime::{HostError, bridge};

#[bridge(include_str!("dice.wsa"))]
mod dice {
    use ws_runtime::BigInt;

    extern "Whitespace" {
        /// The quotient and the remainder.
        fn divide(a: i64, b: i64) -> (i64, i64);
        pub(crate) fn total(throws: u32) -> BigInt;
        #[label = "same"]
        fn to_byte(value: i128) -> u8;
        #[label = "same"]
        fn convert(truth: bool, letter: char, large: u128) -> (u8, u32, BigInt);
        #[label = "same"]
        fn back(argument_1: u8, _: u32) -> (bool, char);
        #[label = "math.square"]
        fn square(value: BigInt) -> BigInt;
        fn pile(count: u8) -> (u8, u8);
        fn greet();
        fn echo() -> i64;
        fn sum(address: i64, count: usize) -> i64;
        fn down(depth: u32) -> BigInt;
    }
    extern "Rust" {
        fn roll(sides: i64) -> i64;
        fn note(_: char);
    }
}

/// It always throws the highest number.
#[derive(Default)]
struct Loaded {
    throws: usize,
    notes: String,
    fails: bool,
    panics: bool,
}

impl dice::Host for Loaded {
    fn roll(&mut self, sides: i64) -> Result<i64, HostError> {
        assert!(!self.panics, "the host panics, as it should");
        self.throws += 1;
        if self.fails { Err(std::fmt::Error.into()) } else { Ok(sides) }
    }

    fn note(&mut self, letter: char) -> Result<(), HostError> {
        self.notes.push(letter);
        Ok(())
    }
}
