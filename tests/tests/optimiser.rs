//! After each pass, the optimiser's form is sound and does what the plain interpreter does.
//!
//! `WS_PROGRAMS` sets how many programs are tried, and `WS_FIRST_SEED` the first.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, panic, thread};

use ws_build::__private::{self as translator, Ending, Evaluation, Form, Options, Source};
use ws_build::Syntax;
use ws_tests::support::{Host, Op, Run, assemble, generator, hodin, parse, shrink};

fn lowered(source: &str, options: &Options) -> Option<Form> {
    let source = Source::read(Path::new("generated"), source.as_bytes(), u64::MAX).unwrap();
    translator::check(&source, options).value.map(|program| Form::of(&program))
}

fn seen(evaluation: &Evaluation, place: impl Fn(usize) -> (usize, usize)) -> Run {
    let (ending, failed_at) = match &evaluation.ending {
        Ending::Finished => ("ok".to_owned(), None),
        Ending::Failed(kind, index) => (kind.clone(), Some(place(*index))),
        Ending::Unsound(claim) => (claim.clone(), None),
    };
    Run { output: evaluation.output.clone(), ending, failed_at }
}

/// Runs the passes, and `check` on each form. Gives those that changed it.
fn through_the_passes(
    mut form: Form,
    order: &[&'static str],
    check: impl Fn(&Form) -> Result<(), String>,
) -> Result<Vec<&'static str>, String> {
    let verdict = |name: &str, form: &Form| {
        form.verify()
            .and_then(|()| check(form))
            .map_err(|fault| format!("after {name}: {fault}\n{form}"))
    };
    verdict("lowering", &form)?;
    let mut effective = Vec::new();
    for &name in order {
        if form.apply(name) {
            verdict(name, &form)?;
            effective.push(name);
        }
    }
    verdict("every pass", &form).map(|()| effective)
}

/// Mostly the optimiser's own order; but a pass must be right wherever it stands.
fn order(seed: u64) -> Vec<&'static str> {
    let mut order: Vec<_> = Form::order().collect();
    if seed % 7 == 6 {
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
    }
    order
}

fn try_program(ops: &[Op], seed: u64) -> Result<Vec<&'static str>, String> {
    let (source, input) = (assemble(ops), generator::input(seed));
    let exports =
        Vec::from_iter(generator::has_export(seed).then(|| format!("@{}", generator::EXPORT)));
    let arguments: Vec<_> = input.lines().flat_map(str::parse).take(seed as usize % 5).collect();
    let is_call = !exports.is_empty() && seed.is_multiple_of(2);
    let Some(form) = lowered(&source, &Options { exports, ..Options::default() }) else {
        return Ok(Vec::new());
    };
    let host = Host {
        input: &input,
        call: is_call.then_some((generator::EXPORT, &arguments)),
        ..Host::default()
    };
    let Some(expected) = host.interpret(&source) else { return Ok(Vec::new()) };
    let places = parse(&source);
    let check = |form: &Form| {
        let evaluation = form.evaluate(input.as_bytes(), is_call.then_some((0, &arguments)));
        let run = seen(&evaluation, |index| places[index].1);
        let shows_stack = is_call && run.ending == "ok";
        match () {
            () if run != expected.run => Err(format!("{run:?}, not {:?}", expected.run)),
            () if evaluation.heap != expected.heap => {
                Err(format!("the heap is {:?}, not {:?}", evaluation.heap, expected.heap))
            }
            () if shows_stack && evaluation.stack != expected.stack => {
                Err("the results differ".to_owned())
            }
            () => Ok(()),
        }
    };
    panic::catch_unwind(panic::AssertUnwindSafe(|| through_the_passes(form, &order(seed), check)))
        .unwrap_or_else(|_| Err("a panic".into()))
}

#[test]
fn each_pass_keeps_what_generated_programs_do() {
    let setting =
        |name, default| env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let (count, first) = (setting("WS_PROGRAMS", 20_000), setting("WS_FIRST_SEED", 0));
    let next = AtomicU64::new(first);
    let work = || {
        let mut tally: BTreeMap<&str, u64> = BTreeMap::new();
        while let seed = next.fetch_add(1, Ordering::Relaxed)
            && seed < first + count
        {
            let ops = generator::program(seed);
            let Ok(effective) = try_program(&ops, seed) else {
                next.store(first + count, Ordering::Relaxed);
                let small = shrink(ops, |ops| try_program(ops, seed).is_err());
                panic!(
                    "seed {seed}, shrunk to {small:?}\n{}",
                    try_program(&small, seed).unwrap_err()
                );
            };
            effective.into_iter().for_each(|name| *tally.entry(name).or_default() += 1);
        }
        tally
    };
    let tallies = thread::scope(|scope| {
        [scope.spawn(work), scope.spawn(work)].map(|worker| worker.join().unwrap())
    });
    for name in Form::order() {
        let uses: u64 = tallies.iter().filter_map(|tally| tally.get(name)).sum();
        assert!(uses >= count / 500, "{name} changed only {uses} programs: {tallies:?}");
    }
}

#[test]
fn each_pass_keeps_what_programs_of_the_dialect_do() {
    let options = Options { syntax: Some(Syntax::Hodin), ..Options::default() };
    for seed in 0..1500 {
        let (signs, input) = (hodin::program(seed), b"\x03\x01\xfe");
        let Some(expected) = hodin::interpret(&signs, input) else { continue };
        let check = |form: &Form| {
            let run = seen(&form.evaluate(input, None), |index| (index + 1, 1));
            if run == expected { Ok(()) } else { Err(format!("{run:?}, not {expected:?}")) }
        };
        let form = lowered(&hodin::source(&signs), &options).unwrap();
        through_the_passes(form, &order(seed), check)
            .unwrap_or_else(|fault| panic!("{signs}\n{fault}"));
    }
}

#[test]
fn a_failure_is_shrunk() {
    let divides = |ops: &[Op]| ops.contains(&Op::Div) && ops.contains(&Op::Get);
    assert_eq!(
        shrink(generator::program(1).into_iter().chain([Op::Div]).collect(), divides).len(),
        2
    );
}

#[test]
fn a_loop_keeps_the_block_after_a_call_that_never_returns() {
    let programs = ws_tests::both!(
        "push 3 inum 0 get 0 jz dead
        top: dup pnum sub 1 dup jz end
             push -1 jn again
        dead: call end
        again: jmp top
        end: exit"
    );
    assert_eq!(programs.map(|program| program.run_str("1\n").unwrap()), ["321"; 2]);
}
