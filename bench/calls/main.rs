//! Prints the nanoseconds that a call of an addition takes each way, here and in Wasmi, and the
//! same for a call with a slice and for loading a program.
//!
//! The benchmark builds this by itself, so that nobody else need compile Wasmi.

#![forbid(unsafe_code)]

use std::hint::black_box;
use std::time::Instant;

use ws_runtime::{HostError, Script};

const CALLS: i64 = 2_000_000;

#[ws_runtime::bridge(
    "exit
    plus:   add ret
    repeat: push 0 swap
    .next:  dup jz .done swap copy 1 call host_plus swap sub 1 jmp .next
    .done:  pop ret
    reserve ROW 1000
    same:   ret
    double: dup
    .next:  sub 1 dup jn .done copy 2 copy 1 add dup get mul 2 set jmp .next
    .done:  pop ret",
    syntax = "asm"
)]
mod ours {
    extern "Whitespace" {
        fn plus(a: i64, b: i64) -> i64;
        fn repeat(count: i64) -> i64;
        fn same(#[at(ROW)] row: &[i64]) -> Vec<i64>;
        fn double(#[at(ROW)] row: &[i64]) -> Vec<i64>;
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
        (local.get $sum))
    (memory (export "memory") 1)
    (func (export "same") (param i32 i32))
    (func (export "double") (param $at i32) (param $count i32)
        (block $done (loop $next
            (br_if $done (i32.eqz (local.get $count)))
            (i64.store (local.get $at) (i64.shl (i64.load (local.get $at)) (i64.const 1)))
            (local.set $at (i32.add (local.get $at) (i32.const 8)))
            (local.set $count (i32.sub (local.get $count) (i32.const 1)))
            (br $next)))))"#;

const CALCULATOR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../examples/programs/calculator.wsa");

/// A module in text, with about as many instructions as the calculator and its library have.
fn module_of_like_size() -> String {
    let body = "local.get 0 i64.const 3 i64.add local.tee 0 i64.eqz if i64.const 1 return end\n".repeat(3);
    format!("(module {})", format!("(func (param i64) (result i64) {body} local.get 0)\n").repeat(40))
}

struct Adder;

impl ours::Host for Adder {
    fn host_plus(&mut self, a: i64, b: i64) -> Result<i64, HostError> {
        Ok(a + b)
    }
}

/// Each contender does its work `count` times, and must come to `sum`. They take turns.
fn race(name: &str, (count, sum): (i64, i64), mut contenders: [&mut dyn FnMut() -> i64; 2]) {
    let mut best: [f64; 2] = [f64::MAX; 2];
    for _ in 0..7 {
        for (contender, best) in contenders.iter_mut().zip(&mut best) {
            let start = Instant::now();
            assert_eq!(contender(), sum);
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / count as f64);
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
    let sums = (CALLS, CALLS * (CALLS + 1) / 2);
    race("Rust calls the program", sums, [&mut our_sum, &mut their_sum]);
    race("The program calls Rust", sums, [&mut || ours.repeat(CALLS).unwrap(), &mut || repeat.call(&mut store, CALLS).unwrap()]);

    let (row, rounds): (Vec<i64>, i64) = ((1..=1000).collect(), 5000);
    let memory = theirs.get_memory(&store, "memory").expect("it is exported");
    for (name, export, factor) in [("1,000 values each way", "same", 1), ("The same, and each is doubled", "double", 2)] {
        let function = theirs.get_typed_func::<(i32, i32), ()>(&store, export)?;
        let mut our_call = || if factor == 1 { ours.same(black_box(&row)) } else { ours.double(black_box(&row)) }.unwrap();
        let mut their_call = || -> Vec<i64> {
            let cells = memory.data_mut(&mut store).chunks_exact_mut(8);
            cells.zip(black_box(&row)).for_each(|(cell, value)| cell.copy_from_slice(&value.to_le_bytes()));
            function.call(&mut store, (0, 1000)).unwrap();
            memory.data(&store)[..8000].chunks_exact(8).map(|cell| i64::from_le_bytes(cell.try_into().unwrap())).collect()
        };
        let last_values = |call: &mut dyn FnMut() -> Vec<i64>| (0..rounds).map(|_| black_box(call())[999]).sum();
        race(name, (rounds, rounds * 1000 * factor), [&mut || last_values(&mut our_call), &mut || last_values(&mut their_call)]);
    }

    let text = module_of_like_size();
    let mut our_loads = || (0..20).map(|_| black_box(Script::load(CALCULATOR).unwrap().start())).count() as i64;
    let mut their_loads = || (0..20).map(|_| black_box(wasmi::Module::new(&engine, &text).unwrap())).count() as i64;
    race("Loading the calculator, or a text of like size", (20, 20), [&mut our_loads, &mut their_loads]);
    Ok(())
}
