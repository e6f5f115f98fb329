//! Prints the nanoseconds that a call of an addition takes each way, here and in Wasmi.
//!
//! The benchmark builds this by itself, so that nobody else need compile Wasmi.

#![forbid(unsafe_code)]

use std::hint::black_box;
use std::time::Instant;

use ws_runtime::HostError;

const CALLS: i64 = 2_000_000;

#[ws_runtime::bridge(
    "exit
    plus:   add ret
    repeat: push 0 swap
    .next:  dup jz .done swap copy 1 call host_plus swap sub 1 jmp .next
    .done:  pop ret",
    syntax = "asm"
)]
mod ours {
    extern "Whitespace" {
        fn plus(a: i64, b: i64) -> i64;
        fn repeat(count: i64) -> i64;
    }
    extern "Rust" {
        fn host_plus(a: i64, b: i64) -> i64;
    }
}

const THEIRS: &str = r#"(module
    (import "host" "plus" (func $host_plus (param i64 i64) (result i64)))
    (func (export "plus") (param i64 i64) (result i64) (i64.add (local.get 0) (local.get 1)))
    (func (export "repeat") (param $count i64) (result i64) (local $sum i64)
        (block $done (loop $next
            (br_if $done (i64.eqz (local.get $count)))
            (local.set $sum (call $host_plus (local.get $sum) (local.get $count)))
            (local.set $count (i64.sub (local.get $count) (i64.const 1)))
            (br $next)))
        (local.get $sum)))"#;

struct Adder;

impl ours::Host for Adder {
    fn host_plus(&mut self, a: i64, b: i64) -> Result<i64, HostError> {
        Ok(a + b)
    }
}

/// Each contender must add up the numbers to `CALLS`. They take turns.
fn race(name: &str, mut contenders: [&mut dyn FnMut() -> i64; 2]) {
    let mut best: [f64; 2] = [f64::MAX; 2];
    for _ in 0..7 {
        for (contender, best) in contenders.iter_mut().zip(&mut best) {
            let start = Instant::now();
            assert_eq!(contender(), CALLS * (CALLS + 1) / 2);
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / CALLS as f64);
        }
    }
    println!("{name}\t{}\t{}", best[0], best[1]);
}

fn main() -> Result<(), wasmi::Error> {
    let mut ours = ours::Instance::new(Adder);
    let engine = wasmi::Engine::default();
    let (mut store, mut linker) = (wasmi::Store::new(&engine, ()), wasmi::Linker::new(&engine));
    linker.func_wrap("host", "plus", |a: i64, b: i64| a + b)?;
    let theirs = linker.instantiate_and_start(&mut store, &wasmi::Module::new(&engine, THEIRS)?)?;
    let plus = theirs.get_typed_func::<(i64, i64), i64>(&store, "plus")?;
    let repeat = theirs.get_typed_func::<i64, i64>(&store, "repeat")?;

    let mut our_sum = || (1..=CALLS).fold(0, |sum, next| ours.plus(sum, black_box(next)).unwrap());
    let mut their_sum = || (1..=CALLS).fold(0, |sum, next| plus.call(&mut store, (sum, black_box(next))).unwrap());
    race("Rust calls the program", [&mut our_sum, &mut their_sum]);
    race("The program calls Rust", [&mut || ours.repeat(CALLS).unwrap(), &mut || repeat.call(&mut store, CALLS).unwrap()]);
    Ok(())
}
