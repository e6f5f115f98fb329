//! `std/`, against Rust.

use std::env;
use std::process::Command;

use fastrand::Rng;
use num_integer::Integer;
use ws_build::Syntax;
use ws_runtime::BigInt;
use ws_syntax::{Import, Options, convert};

use crate::{output, report, source};

const INCLUDES: &str =
    "exit include std/math include std/bits include std/memory include std/random include std/text";

/// Pieces of a program, and the line that each prints.
#[derive(Default)]
struct Script(String, String);

impl Script {
    fn expect(&mut self, code: &str, line: impl ToString) {
        self.0 += &format!("{code} push 10 pchr\n");
        self.1 += &(line.to_string() + "\n");
    }

    fn value(&mut self, routine: &str, arguments: &[&BigInt], result: impl ToString) {
        let pushes: String = arguments.iter().map(|one| format!("push {one} ")).collect();
        self.expect(&format!("{pushes}call {routine} pnum"), result);
    }

    /// `code` runs with `before` in the cells from 100.
    fn row(&mut self, before: &[i64], code: &str, after: &[i64]) {
        let stores: String = before
            .iter()
            .zip(100..)
            .map(|(value, at)| format!("push {at} push {value} set "))
            .collect();
        let prints: String =
            (100..100 + after.len()).map(|at| format!("get {at} pnum push ',' pchr ")).collect();
        self.expect(
            &format!("{stores}{code} {prints}"),
            after.iter().map(|value| format!("{value},")).collect::<String>(),
        );
    }

    /// Also where division truncates, and under whitespacers if `WS_WSC` names it.
    fn check(&self) {
        let text = format!("{}{INCLUDES}", self.0);
        let listing =
            convert(&source("a.wsa", &text), &Options::default(), Syntax::Asm).value.unwrap();
        let swapped = |line: &str| match line.trim() {
            "div" => "call cut_div\n".to_owned(),
            "mod" => "copy 1 copy 1 call cut_div mul sub\n".to_owned(),
            _ => format!("{line}\n"),
        };
        let truncating = listing.lines().map(swapped).collect::<String>()
            + "cut_div: copy 1 copy 1 mul jn cut_up div ret cut_up: mul -1 div mul -1 ret";
        for program in [&text, &truncating] {
            let printed = output(program, "");
            let wrong = printed
                .lines()
                .zip(self.1.lines())
                .zip(self.0.lines())
                .find(|((one, other), _)| one != other);
            assert_eq!((wrong, printed.len()), (None, self.1.len()));
        }
        if let Some(wsc) = env::var_os("WS_WSC") {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(
                &file,
                convert(&source("a.wsa", &text), &Options::default(), Syntax::Ws).value.unwrap(),
            )
            .unwrap();
            assert!(
                Command::new(wsc).arg(file.path()).output().unwrap().stdout == self.1.as_bytes()
            );
        }
    }
}

fn number(dice: &mut Rng) -> BigInt {
    let bits = [1, 2, 4, 8, 63, 64, 127][dice.usize(..7)];
    BigInt::from(dice.i128(..) >> (127 - bits))
}

#[test]
fn arithmetic_and_bits() {
    let (mut dice, mut script) = (Rng::with_seed(1), Script::default());
    for _ in 0..150 {
        let (a, b, small) = (&number(&mut dice), &number(&mut dice), dice.u32(1..9));
        let (size, count) = (&BigInt::from(a.magnitude().clone()), &BigInt::from(small));
        script.value("abs", &[a], size);
        script.value("sign", &[a], a.cmp(&BigInt::ZERO) as i8);
        script.value("min", &[a, b], a.min(b));
        script.value("max", &[a, b], a.max(b));
        script.value("gcd", &[a, b], a.gcd(b));
        script.value("pow", &[a, &(count - 1)], a.pow(small - 1));
        script.value("sqrt", &[a], a.max(&BigInt::ZERO).sqrt());
        script.value("root", &[size, count], size.nth_root(small));
        script.value("bit_and", &[a, b], a & b);
        script.value("bit_or", &[a, b], a | b);
        script.value("bit_xor", &[a, b], a ^ b);
        script.value("bit_not", &[a], !a);
        script.value("shift_left", &[a, &(count - 1)], a << (small - 1));
        script.value("shift_right", &[a, &(count - 1)], a >> (small - 1));
        script.value("count_ones", &[a], a.magnitude().count_ones());
        if *b != BigInt::ZERO {
            script.value("floor_div", &[a, b], a.div_floor(b));
            script.value("floor_mod", &[a, b], a.mod_floor(b));
        }
    }
    script.check();
}

#[test]
fn rows_of_cells() {
    let (mut dice, mut script) = (Rng::with_seed(2), Script::default());
    for _ in 0..80 {
        let row: Vec<i64> = (0..dice.usize(..12)).map(|_| dice.i64(-5..6)).collect();
        let (length, wanted) = (row.len(), dice.i64(-6..7));
        let changed = |change: &dyn Fn(&mut Vec<i64>)| {
            let mut copy = row.clone();
            change(&mut copy);
            copy
        };
        let whole = format!("push 100 push {length}");
        script.row(&row, &format!("{whole} push {wanted} call fill"), &vec![wanted; length]);
        script.row(&row, &format!("{whole} call reverse"), &changed(&|row| row.reverse()));
        script.expect(
            &format!("{whole} push {wanted} call find pnum"),
            row.iter().rev().position(|&one| one == wanted).map_or(-1, |at| at as i64),
        );
        let sorted = changed(&|row| row.sort());
        script.row(&row, &format!("{whole} call sort"), &sorted);
        script.expect(
            &format!("{whole} push {wanted} call search pnum"),
            sorted.partition_point(|&one| one < wanted),
        );
        script.row(
            &row,
            &format!("push 0 push {wanted} set {whole} push 0 call shuffle {whole} call sort"),
            &sorted,
        );
        let count = dice.usize(..=length);
        let (from, to) = (dice.usize(..=length - count), dice.usize(..=length - count));
        let addresses = format!("push {} push {}", 100 + from, 100 + to);
        script.row(
            &row,
            &format!("{addresses} push {count} call copy_cells"),
            &changed(&|row| row.copy_within(from..from + count, to)),
        );
        if count > 0 {
            script.row(
                &row,
                &format!("{addresses} call exchange"),
                &changed(&|row| row.swap(from, to)),
            );
        }
    }
    script.check();
}

#[test]
fn texts_and_bases() {
    let (mut dice, mut script) = (Rng::with_seed(3), Script::default());
    for _ in 0..80 {
        let (value, base) = (number(&mut dice), dice.u32(2..=36));
        let (text, other) = (value.to_str_radix(base), number(&mut dice).to_string());
        script.expect(&format!("push {value} push {base} call print_in_base"), &text);
        script.expect(&format!("pushs \"{text}\" call print call newline"), format!("{text}\n"));
        script.expect(&format!("push 100 storestr \"{text}\" push 300 storestr \"{other}\" push 100 call print_text"), &text);
        script.expect("push 100 call text_length pnum", text.len());
        script.expect("push 100 push 300 call compare_texts pnum", text.cmp(&other) as i8);
        script.expect(&format!("push 100 push {base} call parse_in_base pnum"), value);
    }
    for character in (0..128_u8).map(char::from) {
        script.value(
            "digit_value",
            &[&u32::from(character).into()],
            character.to_digit(36).unwrap_or(36),
        );
    }
    script.check();
    let echo = "push 9 push 4 call read_line pnum push 9 call print_text ";
    assert_eq!(output(&(echo.repeat(4) + INCLUDES), "é\n\nab"), "1é02ab-1");
}

#[test]
fn integers_are_read_however_they_are_parted() {
    let read = "call read_integer pnum push ',' pchr ".repeat(7);
    let text = format!("push 53 set 0 {read} get 0 pnum {INCLUDES}");
    let input = " 12 -3\t+4\r\n\n007 x 123456789012345678901234567890";
    for eof in ["-1", "0", "keep"] {
        let options = Options { eof: eof.parse().ok(), strict_heap: true, ..Options::default() };
        let printed = ws_tests::interpreted("a.wsa", &text, &options).run_str(input).unwrap();
        assert_eq!(printed, "12,-3,4,7,0,123456789012345678901234567890,0,53", "{eof}");
    }
}

#[test]
fn an_import_wins_over_a_routine() {
    let imports = vec![Import { name: "abs".into(), arguments: 1, results: 1 }];
    let options = Options { imports, ..Options::default() };
    let text = source("a.wsa", format!("push 4 call abs push 6 call gcd pnum {INCLUDES}"));
    let outcome = ws_syntax::check(&text, &options);
    assert!(outcome.diagnostics.is_empty(), "{:?}", outcome.diagnostics);
    // Those of `gcd` still go to the library's own.
    let instructions = outcome.value.unwrap().code.instructions;
    let asks =
        instructions.iter().filter(|one| matches!(one, ws_code::Instruction::CallHost { .. }));
    assert_eq!(asks.count(), 1);
}

#[test]
fn random_numbers_fill_their_range_evenly() {
    let throws = output(
        &format!("push 6000 a: push 0 push 6 call random pnum sub 1 dup jz b jmp a b: {INCLUDES}"),
        "",
    );
    let counts = ['0', '1', '2', '3', '4', '5'].map(|face| throws.matches(face).count());
    assert!(
        throws.len() == 6000 && counts.iter().all(|count| (880..1120).contains(count)),
        "{counts:?}"
    );
}

#[test]
fn a_program_carries_only_what_it_uses_and_its_own_labels_win() {
    let listing = |code: &str| {
        convert(&source("a.wsa", format!("{code} {INCLUDES}")), &Options::default(), Syntax::Asm)
            .value
            .unwrap()
    };
    assert_eq!(listing("").trim(), "exit");
    assert!(listing("push 1 call abs").lines().count() < 20);
    assert_eq!(
        output(
            &format!(
                "push -4 call abs pnum push -4 push 6 call gcd pnum exit abs: pop push 7 ret {INCLUDES}"
            ),
            ""
        ),
        "72"
    );
    for file in ws_tools::outline::library() {
        assert!(!report(&format!("exit\n{}", file.text())).contains("warning"), "{}", file.name());
    }
}
