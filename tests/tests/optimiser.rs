//! After each pass the IR is sound and does what the plain interpreter does, and so does the layout
//! with seeded pauses, and often with a host that writes cells at one of them. Two programs in three have
//! their thresholds shrunk.
//!
//! `WS_PROGRAMS` sets how many programs are tried, and `WS_FIRST_SEED` the first. `WS_UNVERIFIED`
//! turns the verifiers off, to see what the evaluators find by themselves.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, panic, thread};

use num_bigint::Sign;
use ws_build::Syntax;
use ws_codegen::{Ending, Evaluation, Ir, Place, Tree};
use ws_runtime::BigInt;
use ws_syntax::{Eof, Options, Source, Tuning};
use ws_tests::support::{Host, Op, Outcome, Pause, Run, assemble, generator, hodin, parse, shrink};

/// A function may pay this much ahead.
const FUEL_AHEAD: u64 = 6500;
/// The most instructions between two checks of fuel.
const MOST_UNCHECKED: u64 = 12_000;
/// A host's write may keep a run from ending, so it is given up after this many more pauses.
const MOST_PAUSES: usize = 3000;
/// The reference tries a write at up to this many places that look the same.
const MOST_ALIKE: usize = 200;

/// Runs a layout with this host, and pauses wherever it can.
type Evaluate<'a> = &'a dyn Fn(&mut dyn FnMut(Place, &mut Evaluation) -> bool) -> Evaluation;
type Cells = Vec<(BigInt, BigInt)>;

struct Trial<'a> {
    seed: u64,
    input: &'a [u8],
    call: Option<(usize, &'a [BigInt])>,
    check: &'a dyn Fn(&Evaluation) -> Result<(), String>,
    /// Says whether a host has written to a run of the layout.
    check_writes: &'a dyn Fn(&Tree) -> Result<bool, String>,
}

fn lowered(source: &str, options: Options, seed: u64) -> Option<Ir> {
    let source = Source::read(Path::new("generated"), source.as_bytes(), u64::MAX).unwrap();
    let tuning = if seed % 3 == 1 { Tuning::Usual } else { Tuning::Shrunk(seed) };
    let options = Options { tuning, is_sealed: seed % 11 < 3, ..options };
    ws_syntax::check(&source, &options).value.map(|unit| Ir::of(&unit))
}

fn seen(evaluation: &Evaluation, place: impl Fn(usize) -> (usize, usize)) -> Run {
    let (ending, failed_at) = match &evaluation.ending {
        Ending::Finished => ("ok".to_owned(), None),
        Ending::Failed(kind, index) => (kind.clone(), Some(place(*index))),
        Ending::Unsound(claim) => (claim.clone(), None),
    };
    Run { output: evaluation.output.clone(), ending, failed_at }
}

impl Trial<'_> {
    /// Gives the passes that changed the IR, and what layout did that it seldom must.
    fn run(&self, mut ir: Ir) -> Result<Vec<&'static str>, String> {
        let verifies = env::var_os("WS_UNVERIFIED").is_none();
        let verdict = |name: &str, ir: &Ir| {
            let verified = if verifies { ir.verify() } else { Ok(()) };
            verified
                .and_then(|()| (self.check)(&ir.evaluate(self.input, self.call)))
                .map_err(|fault| format!("after {name}: {fault}\n{ir}"))
        };
        verdict("lowering", &ir)?;
        let mut effective = Vec::new();
        for name in self.order() {
            if ir.apply(name) {
                verdict(name, &ir)?;
                effective.push(name);
            }
        }
        verdict("every pass", &ir)?;

        let functions = ir.to_string().matches("function ").count();
        let tree = ir.arrange();
        let verified = if verifies { tree.verify() } else { Ok(()) };
        let evaluate = |pauses| {
            let seed = self.seed / 3 * 2 + pauses;
            (self.check)(&tree.evaluate(self.input, self.call, seed, &mut |_, _| true))
        };
        let has_written = verified
            .and_then(|()| (0..2).try_for_each(evaluate))
            .and_then(|()| Ok(self.seed % 8 < 3 && (self.check_writes)(&tree)?))
            .map_err(|fault| format!("in layout: {fault}\n{tree}"))?;
        let (parts, tables) = tree.parts_and_tables();
        effective.extend((parts > functions).then_some("a cut"));
        effective.extend((tables > 0).then_some("a table"));
        effective.extend(has_written.then_some("a write"));
        Ok(effective)
    }

    /// Mostly the optimiser's own order; but a pass must be right wherever it stands.
    fn order(&self) -> Vec<&'static str> {
        let mut order: Vec<_> = Ir::order().collect();
        if self.seed % 7 == 6 {
            fastrand::Rng::with_seed(self.seed).shuffle(&mut order);
        }
        order
    }
}

/// A few of the places at which the run pauses.
fn some_pauses(evaluate: Evaluate, seed: u64) -> Vec<Place> {
    let mut places = BTreeSet::new();
    evaluate(&mut |place, _| {
        places.insert(place);
        true
    });
    fastrand::Rng::with_seed(seed).choose_multiple(places, 3)
}

/// At the first pause at `place`, writes the cells that the next `get`s read.
fn with_write(
    evaluate: Evaluate,
    place: Place,
    undisturbed: &Outcome,
) -> Option<(Pause, Cells, Evaluation)> {
    let (mut written, mut later_pauses) = (None, 0);
    let evaluation = evaluate(&mut |here, Evaluation { heap, output, .. }| {
        later_pauses += usize::from(written.is_some());
        if here == place && written.is_none() {
            let addresses =
                undisturbed.reads.range(place.next..).take(3).map(|(_, address)| address);
            let cells = Vec::from_iter(addresses.map(|at| (at.clone(), other_value(heap, at))));
            let next = place.is_exact.then_some(place.next);
            let pause = Pause { next, printed: output.len(), heap: heap.clone(), passed: 0 };
            heap.extend(cells.iter().cloned());
            heap.retain(|_, value| *value != BigInt::ZERO);
            written = Some((pause, cells));
        }
        later_pauses <= MOST_PAUSES
    });
    let (pause, cells) = written.filter(|_| later_pauses <= MOST_PAUSES)?;
    Some((pause, cells, evaluation))
}

/// It lies between 0 and what some cell holds, and so within any bounds that a pass has proved.
fn other_value(heap: &BTreeMap<BigInt, BigInt>, address: &BigInt) -> BigInt {
    let sign = |value: &BigInt| BigInt::from(if value.sign() == Sign::Minus { -1 } else { 1 });
    match heap.get(address) {
        Some(value) => value - sign(value),
        None => heap.values().next().map(sign).unwrap_or_default(),
    }
}

fn try_program(ops: &[Op], seed: u64) -> Result<Vec<&'static str>, String> {
    let (source, input) = (assemble(ops), generator::input(seed));
    let exports =
        Vec::from_iter(generator::has_export(seed).then(|| format!("@{}", generator::EXPORT)));
    let arguments: Vec<_> = input.lines().flat_map(str::parse).take(seed as usize % 5).collect();
    let is_call = !exports.is_empty() && seed.is_multiple_of(2);
    let imports = generator::IMPORTS
        .map(|(label, takes, leaves)| format!("@{label}:{takes}:{leaves}").parse().unwrap());
    let keeps_cell = seed % 13 == 8;
    let options = Options {
        exports,
        imports: imports.into(),
        eof: keeps_cell.then_some(Eof::Keep),
        ..Options::default()
    };
    let Some(ir) = lowered(&source, options, seed) else {
        return Ok(Vec::new());
    };
    let host = Host {
        input: &input,
        keeps_cell,
        call: is_call.then_some((generator::EXPORT, &arguments)),
        ..Host::default()
    };
    let Some(expected) = host.interpret(&source) else { return Ok(Vec::new()) };
    let places = parse(&source);
    let compare = |evaluation: &Evaluation, expected: &Outcome| {
        let run = seen(evaluation, |index| places[index].1);
        let shows_stack = is_call && run.ending == "ok";
        // A function that never comes to its end has paid in vain for the way there.
        let is_cut_short = run.ending != "ok" || expected.open_calls > 0;
        let ahead = if is_cut_short { FUEL_AHEAD } else { 100 };
        match () {
            () if run != expected.run => Err(format!("{run:?}, not {:?}", expected.run)),
            () if evaluation.heap != expected.heap => {
                Err(format!("the heap is {:?}, not {:?}", evaluation.heap, expected.heap))
            }
            () if shows_stack && evaluation.stack != expected.stack => {
                Err("the results differ".to_owned())
            }
            () if evaluation.fuel > 3 * expected.steps + ahead => {
                Err(format!("{} units of fuel for {} steps", evaluation.fuel, expected.steps))
            }
            () if evaluation.most_unchecked > MOST_UNCHECKED => {
                Err(format!("{} instructions between two checks", evaluation.most_unchecked))
            }
            () => Ok(()),
        }
    };
    let call = is_call.then_some((0, &arguments[..]));
    let check_writes = |tree: &Tree| {
        let evaluate: Evaluate = &|host| tree.evaluate(input.as_bytes(), call, 0, host);
        let mut has_written = false;
        for place in some_pauses(evaluate, seed) {
            let Some((mut pause, cells, evaluation)) = with_write(evaluate, place, &expected)
            else {
                continue;
            };
            // A host cannot tell the rounds of a loop apart if they change only the stack.
            let mut fault = "the program never passes such a place".to_owned();
            while pause.passed < MOST_ALIKE
                && let Some(outcome) =
                    (Host { cells: &cells, at_pause: Some(&pause), ..host }).interpret(&source)
            {
                if !outcome.has_paused {
                    return Err(format!("with {cells:?} written at {pause:?}: {fault}"));
                }
                let Err(difference) = compare(&evaluation, &outcome) else {
                    has_written = true;
                    break;
                };
                (fault, pause.passed) = (difference, pause.passed + 1);
            }
        }
        Ok(has_written)
    };
    let trial = Trial {
        seed,
        input: input.as_bytes(),
        call,
        check: &|evaluation| compare(evaluation, &expected),
        check_writes: &check_writes,
    };
    panic::catch_unwind(panic::AssertUnwindSafe(|| trial.run(ir)))
        .unwrap_or_else(|_| Err("a panic".into()))
}

#[test]
fn each_stage_keeps_what_generated_programs_do() {
    let setting =
        |name, default| env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let (count, first) = (setting("WS_PROGRAMS", 1000), setting("WS_FIRST_SEED", 0));
    let next = AtomicU64::new(first);
    let work = || {
        let mut tally: BTreeMap<&str, u64> = BTreeMap::new();
        while let seed = next.fetch_add(1, Ordering::Relaxed)
            && seed < first + count
        {
            let ops = generator::program(seed);
            let ops = if seed % 9 == 5 { generator::with_host_calls(ops, seed) } else { ops };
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
        // The evaluator nests as deeply as compiled code does, in far larger frames.
        let spawn = |()| thread::Builder::new().stack_size(32 << 20).spawn_scoped(scope, work);
        [(); 2].map(spawn).map(|worker| worker.unwrap().join().unwrap())
    });
    for name in Ir::order().chain(["a cut", "a table", "a write"]) {
        let uses: u64 = tallies.iter().filter_map(|tally| tally.get(name)).sum();
        assert!(uses >= count / 500, "{name} changed only {uses} programs: {tallies:?}");
    }
}

#[test]
fn each_stage_keeps_what_programs_of_the_dialect_do() {
    let options = Options { syntax: Some(Syntax::Hodin), ..Options::default() };
    for seed in 0..1500 {
        let (signs, input) = (hodin::program(seed), b"\x03\x01\xfe");
        let Some(expected) = hodin::interpret(&signs, input) else { continue };
        let check = |evaluation: &Evaluation| {
            let run = seen(evaluation, |index| (index + 1, 1));
            if run == expected { Ok(()) } else { Err(format!("{run:?}, not {expected:?}")) }
        };
        let ir = lowered(&hodin::source(&signs), options.clone(), seed).unwrap();
        Trial { seed, input, call: None, check: &check, check_writes: &|_| Ok(false) }
            .run(ir)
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
