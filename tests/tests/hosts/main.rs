//! Seeded hosts do all that a host can, in any order, and each run stays what a plain model says:
//! optimised, not optimised, and loaded into the interpreter.
//!
//! `WS_HOSTS` says how many, and `WS_FIRST_SEED` where they start.

mod model;
mod referee;
mod returns;

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::{env, thread};

use fastrand::Rng;
use model::Code;
use referee::{PLENTY, Referee};
use ws_runtime::{BigInt, Loader, Run, Status};
use ws_tests::support::guest::{self, CELLS, EXPORTS};
use ws_tests::support::{assemble, generator};
use ws_tests::{Table, table};

static GUESTS: Table = table!("guests");
const ENGINES: [&str; 3] = ["optimised", "not optimised", "loaded"];

/// How often each outcome of `resume` was seen.
type Tally = BTreeMap<String, u64>;

struct Host<'a> {
    dice: Rng,
    referee: Referee<'a>,
    has_exports: bool,
    /// What it is typing, and has not fed yet.
    typed: Vec<u8>,
}

impl Host<'_> {
    fn play(&mut self, tally: &mut Tally) {
        for _ in 0..self.dice.usize(20..120) {
            if self.dice.usize(..5) < 2 {
                self.meddle();
                self.referee.check();
                continue;
            }
            let longest = [1, 1, 10, 10, 100, 1000, PLENTY][self.dice.usize(..7)];
            let outcome = self.referee.resume(self.dice.u64(..=longest));
            *tally.entry(format!("{outcome:?}")).or_default() += 1;
            match outcome {
                // It may leave the run waiting, or abandon it.
                _ if self.dice.usize(..4) == 0 => {}
                Ok(Status::NeedsInput) => self.feed(),
                Ok(Status::NeedsHost) => match self.dice.usize(..30) {
                    0 => self.referee.refuse(),
                    1 => self.answer(1),
                    _ => self.answer(0),
                },
                _ if self.referee.has_ended() && !self.has_exports => return,
                _ if self.referee.has_ended() => {
                    self.referee.set_fuel(PLENTY);
                    self.begin();
                }
                _ => {}
            }
        }
    }

    fn meddle(&mut self) {
        let address = self.dice.usize(..CELLS as usize);
        match self.dice.usize(..100) {
            0..25 => self.referee.add_to_cell(address, self.dice.i64(0..3)),
            25..29 => {
                let text = &"aé€z"[..[0, 1, 3, 6, 7][self.dice.usize(..5)]];
                self.referee.write_text(address.min(1), text);
            }
            29..45 => {
                let values = self.values(1..=CELLS as usize - address);
                self.referee.write(address, &values);
            }
            45..50 => {
                let values = self.values(0..=3);
                self.referee.write_in_vain(address, &values);
            }
            50..65 => self.feed(),
            65..75 => self.referee.switch_to_twin(),
            75..83 if self.has_exports => self.begin(),
            83..90 => self.referee.set_fuel(self.dice.u64(..300)),
            90..92 => self.referee.cancel(),
            92 => self.referee.refuse(),
            96 => self.referee.flood(),
            97 => self.referee.begin(None, &[]),
            98 if self.dice.bool() => self.referee.close_input(),
            _ => self.answer(0),
        }
    }

    /// A piece of the input, which may end inside a line or a character.
    fn feed(&mut self) {
        if self.typed.is_empty() {
            let long = "7".repeat(self.dice.usize(20..90)) + "\n";
            let texts = ["12\n", "+7\n8\n", "345", "0\n", "é", "\n", "6789\n", &long];
            self.typed = texts[self.dice.usize(..texts.len())].into();
        }
        if self.referee.takes_input() {
            let length = self.dice.usize(1..=2 * self.typed.len()).min(self.typed.len());
            self.referee.feed(self.typed.drain(..length).as_slice());
        }
    }

    fn begin(&mut self) {
        let arguments = self.values(0..=3);
        self.referee.begin(Some(EXPORTS[self.dice.usize(..2)]), &arguments);
    }

    fn answer(&mut self, surplus: usize) {
        self.referee.answer(|| value(&mut self.dice), surplus);
    }

    fn values(&mut self, count: std::ops::RangeInclusive<usize>) -> Vec<BigInt> {
        (0..self.dice.usize(count)).map(|_| value(&mut self.dice)).collect()
    }
}

fn value(dice: &mut Rng) -> BigInt {
    match dice.usize(..10) {
        0 => generator::edge_value(dice),
        1 => BigInt::from(dice.i64(..)) << 200,
        _ => dice.i64(0..20).into(),
    }
}

/// A program's model, and a run of it on each engine.
fn runs(guest: u64) -> (Code, [Run; 3]) {
    let imports = generator::IMPORTS
        .map(|(label, arguments, results)| (&*format!("@{label}").leak(), arguments, results));
    let loader = Loader::new().exports(EXPORTS.map(|label| format!("@{label}"))).imports(imports);
    let source = assemble(&guest::program(guest));
    let [optimised, plain] = GUESTS[guest as usize].1.map(|program| program.start());
    (Code::new(&source), [optimised, plain, loader.load_str(&source).unwrap().start()])
}

#[test]
fn any_host_finds_a_run_at_one_place() {
    let setting = |name, usual| env::var(name).map_or(usual, |text| text.parse().unwrap());
    let (first, count): (u64, u64) = (setting("WS_FIRST_SEED", 0), setting("WS_HOSTS", 600));
    let search = |half: u64| {
        let (guests, mut tally) =
            (Vec::from_iter((0..GUESTS.len() as u64).map(runs)), Tally::new());
        for seed in (first + half..first + count).step_by(2) {
            let guest = seed / 2 % guests.len() as u64;
            let (code, runs) = &guests[guest as usize];
            for (run, engine) in runs.iter().zip(ENGINES) {
                let mut host = Host {
                    dice: Rng::with_seed(seed),
                    referee: Referee::new(run.clone(), code),
                    has_exports: !guest::is_bounded(guest),
                    typed: Vec::new(),
                };
                let played = panic::catch_unwind(AssertUnwindSafe(|| host.play(&mut tally)));
                assert!(played.is_ok(), "host {seed} with guest {guest}, {engine}");
            }
        }
        tally
    };
    let [tally, _] = thread::scope(|scope| {
        [0, 1].map(|half| scope.spawn(move || search(half))).map(|half| half.join().unwrap())
    });
    let statuses = ["Paused", "NeedsInput", "NeedsHost", "Finished"].map(|it| format!("Ok({it})"));
    let kinds = ["OutOfFuel", "OutOfMemory", "Cancelled", "Host", "WrongCount", "InvalidNumber"];
    for outcome in statuses.into_iter().chain(kinds.map(|kind| format!("Err({kind})"))) {
        assert!(
            tally.get(&outcome).unwrap_or(&0) >= &(count / 100),
            "{outcome} is rare: {tally:?}"
        );
    }
}
