//! Texts, slices and constants cross, to a compiled program and to a loaded one alike.

use ws_runtime::{BigInt, ErrorKind, Heap, HostError, Limits, Status, bridge};

#[bridge(include_str!("shop.wsa"))]
pub mod shop {
    extern "Whitespace" {
        static MOST_LINES: usize;
        /// Where the price is kept.
        static TOTAL: u8;
        #[label = "separator"]
        static SEPARATOR: char;
        fn quote(#[at(CART)] skus: &[u32], #[at(COUPON)] coupon: &str) -> u64;
        fn receipt() -> String;
        #[label = "same"]
        fn echo(
            flag: bool,
            #[at(COUPON)] _: &str,
            #[at(CART)] _: &[BigInt],
        ) -> (u8, String, Vec<i128>);
        #[label = "same"]
        fn peek(address: i64, length: i64) -> Vec<u8>;
        #[label = "same"]
        fn text_at(address: i64) -> String;
        fn last() -> u64;
        fn scale(address: i64, length: i64) -> u32;
        fn pile(count: u8) -> u8;
        fn spin();
    }
    extern "Rust" {
        fn log(text: &str);
        fn weigh(skus: &[u32]) -> u32;
        fn fill(heap: Heap<'_>, address: u32, count: usize);
    }
}

#[derive(Clone, Default)]
pub struct Clerk {
    pub log: String,
}

impl shop::Host for Clerk {
    fn log(&mut self, text: &str) -> Result<(), HostError> {
        self.log += text;
        Ok(())
    }

    fn weigh(&mut self, skus: &[u32]) -> Result<u32, HostError> {
        Ok(skus.iter().try_fold(0, |sum: u32, &sku| sum.checked_add(sku)).ok_or("too heavy")?)
    }

    fn fill(&mut self, mut heap: Heap<'_>, address: u32, count: usize) -> Result<(), HostError> {
        Ok(heap.write_str(address, &"é".repeat(count))?)
    }
}

fn tills() -> [shop::Instance<Clerk>; 2] {
    let loaded = shop::Instance::load("tests/bridge/shop.wsa", Clerk::default()).unwrap();
    [shop::Instance::new(Clerk::default()), loaded]
}

#[test]
fn texts_and_slices_cross_both_ways() {
    assert_eq!((shop::MOST_LINES, shop::TOTAL, shop::SEPARATOR), (4, 0, ','));
    for mut till in tills() {
        // The second time, the cells are there already.
        assert_eq!(till.quote(&[1, 2, 3, 4], "A€ c5").unwrap(), 75);
        assert_eq!(till.quote(&[7], "").unwrap(), 7);
        assert_eq!(till.quote(&[], "B").unwrap(), 66);
        assert_eq!(till.host().log, "A€ c5B");
        assert_eq!(till.receipt().unwrap(), "ééé");
        let large = [i128::MIN, -1, i128::MAX];
        let echoed = till.echo(true, "\u{10ffff}", &large.map(BigInt::from)).unwrap();
        assert_eq!(echoed, (1, "\u{10ffff}".to_owned(), large.to_vec()));
    }
}

#[test]
fn an_argument_that_does_not_fit_writes_nothing() {
    for mut till in tills() {
        let refused =
            [till.quote(&[1; 5], "a"), till.quote(&[1], "sixsix"), till.quote(&[1], "a\0b")];
        let refused = refused.map(|refused| format!("{:?}", refused.unwrap_err()));
        assert_eq!(
            refused,
            [
                "OutOfRange: a slice takes 5 cells, and the program reserves 4 as \"CART\"",
                "OutOfRange: a text and its 0 take 7 cells, and the program reserves 6 as \"COUPON\"",
                "OutOfRange: the text for \"COUPON\" holds a 0, which would end it early",
            ]
        );
        assert_eq!(till.heap().cells().count(), 0);
    }
}

#[test]
fn a_wild_text_or_length_is_an_error() {
    for till in tills() {
        let mut till = till.limits(Limits::default().memory(1 << 16));
        till.heap().write(100, [300, -1]).unwrap();
        for (address, length, kind) in [
            (0, -1, ErrorKind::OutOfRange),
            (101, 1, ErrorKind::OutOfRange),
            (0, 1 << 14, ErrorKind::OutOfMemory),
            (0, i64::MAX, ErrorKind::OutOfMemory),
        ] {
            assert_eq!(till.peek(address, length).unwrap_err().kind(), kind);
            let error = till.scale(address, length).unwrap_err();
            assert_eq!((error.kind(), error.instruction()), (kind, Some("call weigh")));
        }
        assert_eq!(till.text_at(100).unwrap_err().kind(), ErrorKind::OutOfRange);
        assert_eq!(till.peek(i64::MAX, 2).unwrap(), [0, 0]);

        // A text with no end in sight, in a heap that leaves no room for its copy.
        till.heap().write(1000, std::iter::repeat_n('\u{10ffff}', 6000)).unwrap();
        assert_eq!(till.text_at(1000).unwrap_err().kind(), ErrorKind::OutOfMemory);
        assert_eq!(till.text_at(6990).unwrap().len(), 40);

        till.set_fuel(1000);
        assert_eq!(till.scale(9000, 2000).unwrap_err().kind(), ErrorKind::OutOfFuel);
    }
}

#[test]
fn a_wrong_count_says_where_the_subroutine_returned() {
    for mut till in tills() {
        for (count, place) in [(0, (23, "ret")), (1, (22, "ret")), (3, (24, "exit"))] {
            let error = till.pile(count).unwrap_err();
            let found = (error.position().unwrap().line, error.instruction().unwrap());
            assert_eq!((error.kind(), found), (ErrorKind::WrongCount, place));
        }
    }
}

#[test]
fn each_call_has_its_own_fuel() {
    for till in tills() {
        let mut till = till.limits(Limits::default().fuel_per_call(200));
        for _ in 0..50 {
            assert_eq!(till.quote(&[2], "").unwrap(), 2);
            assert!((100..200).contains(&till.fuel().unwrap()));
            let error = till.spin().unwrap_err().to_string();
            assert!(error.contains("200 units for a call"), "{error}");
        }
        // The limit for them all still holds.
        let mut till = till.limits(Limits::default().fuel_per_call(200).fuel(500));
        let left = [(); 4].map(|()| till.spin().map_or(till.fuel(), |()| None).unwrap());
        assert_eq!(left, [300, 100, 0, 0]);
    }
}

#[test]
fn a_heap_can_be_cloned_saved_and_carried_over() {
    let [mut till, mut reloaded] = tills();
    let far: BigInt = BigInt::from(1) << 100;
    till.quote(&[5], "").unwrap();
    till.heap().write(-&far, [far.clone()]).unwrap();
    till.heap().write(1 << 30, [0, -7]).unwrap();

    let mut twin = till.clone();
    till.quote(&[6], "").unwrap();
    assert_eq!((twin.last().unwrap(), till.last().unwrap()), (5, 6));

    let saved: Vec<(BigInt, BigInt)> = twin.heap().cells().collect();
    let near = [(0, 5), (1, 5), ((1 << 30) + 1, -7)].map(|(at, value)| (at.into(), value.into()));
    assert_eq!(saved, [&[(-&far, far)], &near[..]].concat());
    for (address, value) in saved {
        reloaded.heap().write(address, [value]).unwrap();
    }
    assert_eq!(reloaded.last().unwrap(), 5);
}

#[test]
fn a_run_lends_its_heap_to_a_call_that_waits() {
    let mut run = shop::PROGRAM.start().call("receipt", [0; 0]);
    assert_eq!(run.resume(1000).unwrap(), Status::NeedsHost);
    let mut call = run.host_call().unwrap();
    let (address, _): (u32, u32) = call.arguments().unwrap();
    call.heap().write_str(address, "paid").unwrap();
    call.answer(());
    assert_eq!(run.resume(1000).unwrap(), Status::Finished);
    assert_eq!(run.heap().read_str(address).unwrap(), "paid");
}

#[bridge("load: push 1 ret clone: push 2 ret", syntax = "asm")]
mod namesakes {
    extern "Whitespace" {
        fn load() -> u8;
        #[label = "load"]
        fn r#load_str() -> u8;
        fn clone() -> u8;
    }
}

#[test]
fn an_export_wins_over_a_method_of_its_name() {
    let mut instance = namesakes::Instance::new();
    let results = [instance.load(), instance.load_str(), instance.clone()];
    assert_eq!(results.map(Result::unwrap), [1, 1, 2]);
}

/// Each step is made on both, with arguments that fit, just do not, or point anywhere.
#[test]
fn seeded_hosts_find_the_compiled_and_the_loaded_program_alike() {
    let mut outcomes = std::collections::BTreeSet::new();
    for seed in 0..60 {
        let seen = tills().map(|till| {
            let (mut till, mut dice) =
                (till.limits(Limits::default().memory(1 << 16)), fastrand::Rng::with_seed(seed));
            let mut step = || {
                let text: String =
                    (0..dice.usize(..7)).map(|_| dice.char('\0'..'\u{200}')).collect();
                let row = Vec::from_iter((0..dice.usize(..6)).map(|_| dice.u32(..1 << 29)));
                let large = Vec::from_iter(row.iter().map(|&it| BigInt::from(it) << (it % 110)));
                let (address, length) =
                    (dice.i64(-3..24), dice.i64(-1..9) << (dice.u32(..8) / 7 * 30));
                let outcome = match dice.usize(..8) {
                    0 => till.quote(&row, &text).map(|price| format!("{price}")),
                    1 => till.echo(true, &text, &large).map(|echo| format!("{echo:?}")),
                    2 => till.receipt(),
                    3 => till.text_at(address),
                    4 => till.peek(address, length).map(|row| format!("{row:?}")),
                    5 => till.scale(address, length.min(4)).map(|weight| format!("{weight}")),
                    6 => till.heap().write(address, &row).map(|()| String::new()),
                    _ => {
                        till = till.clone();
                        Ok(till.host().log.clone())
                    }
                };
                let outcome =
                    outcome.map_err(|error| (error.kind(), error.instruction().map(str::to_owned)));
                outcomes.insert(format!("{:?}", outcome.as_ref().err()));
                (outcome, Vec::from_iter(till.heap().cells()))
            };
            Vec::from_iter((0..40).map(|_| step()))
        });
        assert_eq!(seen[0], seen[1], "host {seed}");
    }
    assert!(outcomes.len() >= 5, "{outcomes:?}");
}

macro_rules! relayed {
    ($(#[$attribute:meta])* $visibility:vis fn $name:ident() -> $result:ty;) => {
        #[bridge("other: push 3 ret", syntax = "asm")]
        mod relayed {
            extern "Whitespace" {
                $(#[$attribute])* $visibility fn $name() -> $result;
            }
        }
    };
}

relayed! {
    /// Its attributes, its visibility and its type each come in a group of their own.
    #[label = "other"]
    fn three() -> u8;
}

#[test]
fn a_bridge_can_come_from_a_macro() {
    assert_eq!(relayed::Instance::new().three().unwrap(), 3);
}
