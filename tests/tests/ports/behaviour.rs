//! A port prints what its program does, and fails where that does.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use num_bigint::BigInt;
use num_integer::Integer;
use ws_codegen::Integers::{self, Big, I64};
use ws_syntax::{Eof, Io, Options, Source, Syntax};
use ws_tests::support::{Host, assemble, cases, corpus, extremes, generator, hodin, hostile};

use crate::batch::Batch;
use crate::{port, port_of};

const OLD: &[&str] = &["--edition=2021"];
const NEW: &[&str] = &["--edition=2024"];

/// A port, and what it must do.
#[derive(Default)]
struct Trial {
    name: String,
    port: String,
    input: Vec<u8>,
    /// Without one it is only built.
    output: Option<Vec<u8>>,
    fails: bool,
    /// Its integers have 64 bits, and some value needs more.
    may_overflow: bool,
}

/// Gives how many ran to the end of their program, and how many overflowed before.
fn check(trials: &[Trial], flags: &[&str]) -> (usize, usize) {
    let batch = Batch::build(&Vec::from_iter(trials.iter().map(|trial| &trial.port[..])), flags);
    let (mut whole, mut overflowed) = (0, 0);
    for (index, Trial { name, input, output, fails, may_overflow, .. }) in trials.iter().enumerate()
    {
        let Some(expected) = output else { continue };
        let ran = batch.run(index, input);
        let message = String::from_utf8_lossy(&ran.stderr);
        if *may_overflow && message.starts_with("error: overflow") {
            assert!(expected.starts_with(&ran.stdout) && !ran.status.success(), "{name}");
            overflowed += 1;
            continue;
        }
        assert_eq!(
            ran.stdout.escape_ascii().to_string(),
            expected.escape_ascii().to_string(),
            "{name}"
        );
        assert_eq!(ran.status.code(), Some((*fails).into()), "{name}: {message}");
        assert_eq!(message.starts_with("error: "), *fails, "{name}: {message}");
        whole += 1;
    }
    (whole, overflowed)
}

fn assembly(
    text: &str,
    options: &Options,
    integers: Integers,
    input: &str,
    output: &[u8],
) -> Trial {
    Trial {
        name: text.chars().take(200).collect(),
        port: port("a.wsa", text, options, integers),
        input: input.into(),
        output: Some(output.into()),
        ..Trial::default()
    }
}

fn conformance(integers: Integers, flags: &[&str]) -> (usize, usize) {
    let trial = |case: cases::Case| Trial {
        port: port("case.ws", case.source(), &case.translation(), integers),
        fails: case.ending != "ok",
        may_overflow: integers == I64,
        name: case.name,
        input: case.stdin.into(),
        output: Some(case.stdout.into()),
    };
    check(&Vec::from_iter(cases::all().into_iter().filter(cases::Case::compiles).map(trial)), flags)
}

#[test]
fn the_conformance_cases_hold() {
    assert_eq!(conformance(Big, OLD).1, 0);
}

#[test]
fn they_hold_with_64_bits_unless_they_overflow() {
    let (whole, overflowed) = conformance(I64, NEW);
    assert!(overflowed > 0 && whole > 5 * overflowed, "{whole} and {overflowed}");
}

fn published(path: &Path, fails: bool, integers: Integers) -> Trial {
    let [input, output] =
        ["in", "out"].map(|kind| fs::read(path.with_extension(kind)).unwrap_or_default());
    Trial {
        name: path.display().to_string(),
        port: port_of(&Source::open(path, u64::MAX).ok().unwrap(), &Options::default(), integers),
        input,
        output: Some(output),
        fails,
        may_overflow: integers == I64,
    }
}

#[test]
fn the_corpus_gives_its_output() {
    let Some(programs) = corpus::programs_for("porting the corpus") else { return };
    let trial = |one: &corpus::Published| published(&one.path, one.ending != "ok", Big);
    check(&Vec::from_iter(programs.iter().map(trial)), NEW);
}

#[test]
#[ignore = "it takes minutes"]
fn the_heavy_programs_give_their_output() {
    let folder = corpus::folder().expect("WS_CORPUS is not set").join("heavy");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "ws")).collect();
    for integers in [Big, I64] {
        let trials = Vec::from_iter(paths.iter().map(|path| published(path, false, integers)));
        assert!(check(&trials, &["--edition=2024", "-Copt-level=1"]).0 > 0);
    }
}

/// With 64 bits, the numbers in the input are brought to the edges of those.
fn generated(seed: u64, integers: Integers) -> Trial {
    let (text, mut input) = (assemble(&generator::program(seed)), generator::input(seed));
    if integers == I64 {
        let nearest = |line: &str| match line.trim().parse::<BigInt>() {
            Ok(number) => format!("{}\n", number.clamp(i64::MIN.into(), i64::MAX.into())),
            Err(_) => line.to_owned(),
        };
        input = input.split_inclusive('\n').map(nearest).collect();
    }
    let export = generator::has_export(seed).then(|| format!("@{}", generator::EXPORT));
    let options =
        Options { exports: export.into_iter().collect(), lenient: true, ..Options::default() };
    let expected = Host { input: &input, ..Host::default() }.interpret(&text);
    Trial {
        name: format!("seed {seed}"),
        port: port("a.ws", &text, &options, integers),
        fails: expected.as_ref().is_some_and(|outcome| outcome.run.ending != "ok"),
        may_overflow: integers == I64
            && expected.as_ref().is_some_and(|outcome| outcome.exceeds_i64),
        output: expected.map(|outcome| outcome.run.output),
        input: input.into(),
    }
}

/// `WS_PORTS` programs from `WS_FIRST_SEED` on, of which each kind of integer gets half.
fn search(integers: Integers, flags: &[&str]) {
    let setting = |name, usual| std::env::var(name).map_or(usual, |value| value.parse().unwrap());
    let (first, count): (u64, u64) = (setting("WS_FIRST_SEED", 0), setting("WS_PORTS", 20));
    let (middle, end) = (first + count / 2, first + count);
    let seeds = Vec::from_iter(if integers == Big { first..middle } else { middle..end });
    let (mut whole, mut overflowed) = (0, 0);
    for seeds in seeds.chunks(100) {
        let counts =
            check(&Vec::from_iter(seeds.iter().map(|&seed| generated(seed, integers))), flags);
        (whole, overflowed) = (whole + counts.0, overflowed + counts.1);
    }
    println!(
        "{integers:?}: of {}, {whole} ran to their end and {overflowed} overflowed",
        seeds.len()
    );
    assert!(whole > seeds.len() / 10);
}

#[test]
fn generated_programs_do_the_same() {
    search(Big, NEW);
}

#[test]
fn generated_programs_do_the_same_with_64_bits() {
    search(I64, OLD);
}

#[test]
fn so_do_those_of_the_hodin_dialect() {
    let options = Options { syntax: Some(Syntax::Hodin), ..Options::default() };
    let trial = |seed| {
        let signs = hodin::program(seed);
        let expected = hodin::interpret(&signs, b"ab\n");
        Trial {
            port: port("a.ws", hodin::source(&signs), &options, Big),
            input: b"ab\n".into(),
            fails: expected.as_ref().is_some_and(|run| run.ending != "ok"),
            output: expected.map(|run| run.output),
            name: signs,
            may_overflow: false,
        }
    };
    assert!(check(&Vec::from_iter((0..20).map(trial)), NEW).0 > 10);
}

#[test]
fn arithmetic_is_exact_at_the_edges_of_64_bits() {
    let edges = [i64::MIN, i64::MIN + 1, -7, -2, -1, 0, 1, 2, 7, i64::MAX];
    let operators = ["add", "sub", "mul", "div", "mod"];
    let texts = operators.map(|operator| format!("inum 0 inum 1 get 0 get 1 {operator} pnum exit"));
    let ports = [Big, I64]
        .map(|kind| texts.each_ref().map(|text| port("a.wsa", text, &Options::default(), kind)));
    // An optimised build must check too.
    let batch = Batch::build(
        &Vec::from_iter(ports.iter().flatten().map(String::as_str)),
        &["--edition=2021", "-O"],
    );
    for (left, right) in edges.into_iter().flat_map(|left| edges.map(|right| (left, right))) {
        let (a, b) = (i128::from(left), i128::from(right));
        let remainder = (b != 0).then(|| (a % b + b) % b);
        let quotient = remainder.map(|remainder| (a - remainder) / b);
        for (index, exact) in
            [Some(a + b), Some(a - b), Some(a * b), quotient, remainder].into_iter().enumerate()
        {
            let narrow = exact.filter(|&exact| i64::try_from(exact).is_ok());
            for (port, expected) in [(index, exact), (operators.len() + index, narrow)] {
                let ran = batch.run(port, format!("{left}\n{right}\n").as_bytes());
                let printed = String::from_utf8(ran.stdout).unwrap().parse().ok();
                assert_eq!(
                    (printed, ran.status.success()),
                    (expected, expected.is_some()),
                    "{left} {} {right}",
                    operators[index]
                );
            }
        }
    }
}

#[test]
fn long_integers_divide_exactly_where_their_leading_bits_mislead() {
    let text = "next: inum 0 inum 1 get 0 get 1 div pnum push 10 pchr
                get 0 get 1 mod pnum push 10 pchr jmp next";
    let (power, mut input, mut output) =
        (BigInt::from(1) << 3000_u32, String::new(), String::new());
    for magnitude in [&power - 1, power.clone(), &power + 1, BigInt::from(3).pow(1900)] {
        for divisor in [-&magnitude, magnitude] {
            for (factor, offset) in
                [0, 1, -1, 9, i64::MIN].into_iter().flat_map(|it| [(it, -1), (it, 0), (it, 1)])
            {
                let dividend: BigInt = &divisor * factor + offset;
                let (quotient, remainder) = dividend.div_mod_floor(&divisor);
                input += &format!("{dividend}\n{divisor}\n");
                output += &format!("{quotient}\n{remainder}\n");
            }
        }
    }
    let trial = assembly(text, &Options::default(), Big, &input, output.as_bytes());
    check(&[Trial { fails: true, ..trial }], NEW);
}

#[test]
fn programs_of_awkward_shapes_do_the_same() {
    let usual = Options::default();
    let deep = "inum 0 get 0 call f pnum exit f: dup jz end sub 1 call f add 1 end: ret";
    // Two subroutines that jump to each other, and are too long to be copied into each other.
    let padding = "dup pop ".repeat(1100);
    let circle = format!(
        "inum 0 get 0 call even get 0 call odd exit
         even: {padding} dup jz yes sub 1 jmp odd
         odd: {padding} dup jz no sub 1 jmp even
         yes: pop push 'y' pchr ret no: pop push 'n' pchr ret"
    );
    let rounds = "dup get 1 add set 1 push 3 $1: sub 1 get 2 add 1 set 2 dup jz $2 jmp $1 $2: add";
    let long = format!(
        "macro round: {rounds} $$ inum 0 get 0 get pop get 0 {} pnum get 1 pnum get 2 pnum exit",
        "round ".repeat(300)
    );
    let cycle = "push 3 call f f: dup pnum sub 1 dup jz end call f end: exit";
    let never_zero = "macro NONE: 0 $$ inum 0 push 1 pnum get 0 div NONE pop push 2 pnum exit";
    let late_underflow = "inum 0 get 0 jz go push 5 go: call f exit f: push 1 pnum pnum ret";
    // The inner loop can leave for the next round of the outer one, which needs the item again.
    let still_needed = "inum 0 get 0 push 2
         outer: dup jz end sub 1 copy 1 add 1 pnum push 2
         inner: sub 1 dup jn fresh get 0 jn inner get 0 sub 7 jz next jmp inner
         next: pop jmp outer
         fresh: slide 2 push 1 jmp outer
         end: exit";
    let mut trials = vec![
        assembly(deep, &usual, Big, "1000000", b"1000000"),
        assembly(deep, &usual, I64, "1000000", b"1000000"),
        assembly(&circle, &usual, I64, "3000001", b"ny"),
        assembly(&long, &usual, Big, "2", b"2600900"),
        assembly(still_needed, &usual, Big, "7", b"88"),
        assembly(cycle, &usual, Big, "", b"321"),
        Trial { fails: true, ..assembly(never_zero, &usual, Big, "4", b"1") },
        Trial { fails: true, ..assembly(late_underflow, &usual, Big, "0", b"1") },
    ];
    assert!(trials[2].port.contains("loop {"));
    assert!(trials[3].port.contains("fn part("));
    for (_, text, output) in extremes::programs(100).into_iter().filter(|one| one.0 != "squarings")
    {
        trials.push(assembly(&text, &usual, Big, "", output.as_bytes()));
    }
    check(&trials, NEW);
}

#[test]
fn the_options_work_together() {
    let keep = Options { eof: Some(Eof::Keep), ..Options::default() };
    let strict = Options { strict_heap: true, ..keep.clone() };
    let low =
        Options { io: Some(Io::LowBytes), eof: Some(Eof::Store(i64::MIN)), ..Options::default() };
    let kept = "push 7 set 1 ichr 1 inum 1 get 1 pnum ichr 5 get 5 pnum exit";
    let bytes = "push -1 pchr push 456 pchr push 10 pchr inum 0 get 0 dup pnum add 65 pchr exit";
    let trials = [
        assembly(kept, &keep, Big, "", b"70"),
        assembly(kept, &strict, Big, "a12\nb", b"1298"),
        Trial { fails: true, ..assembly(kept, &strict, I64, "a", b"97") },
        assembly(bytes, &low, I64, "", b"\xff\xc8\n-9223372036854775808A"),
    ];
    check(&trials, OLD);
}

#[test]
fn labels_comments_texts_and_file_names_stay_text() {
    let usual = Options::default();
    let named = |name: &str| Trial {
        name: name.into(),
        port: port(&format!("{name}.ws"), hostile::program(name), &usual, I64),
        output: Some("1".into()),
        fails: true,
        ..Trial::default()
    };
    let mut trials = Vec::from(hostile::NAMES.map(named));
    let text = hostile::NAMES.join("{n}\\") + "\u{e9}\u{1f600}\t*/\r\n\"";
    let codes = || text.chars().map(u32::from);
    let printed: String = codes().map(|code| format!("push {code} pchr ")).collect();
    let stored: String =
        (0..).zip(codes()).map(|(at, code)| format!("push {code} set {at} ")).collect();
    let pushed: String = codes().rev().map(|code| format!("push {code} ")).collect();
    let comments = "; */ } \" fn main() { \u{202e} \r ```\n;- a\n;\t[^1] <b>";
    let program = format!(
        "{comments}\n\n{printed}{stored}push 0 call print_text push 0 {pushed}call print call fn exit
         {comments}\nfn: ; ( -- )\npush 1 call self ret
         ; 1. a list\n; goes on\nself: ; ( {{x}} -- )\npnum ret\ninclude \"std/text\""
    );
    trials.push(assembly(&program, &usual, Big, "", (text.repeat(3) + "1").as_bytes()));
    check(&trials, NEW);
}

#[test]
fn a_constant_beyond_64_bits_fails_after_all_that_comes_before_it() {
    let endings = [
        ("push 1 pnum push HUGE pnum", "1", "overflow"),
        ("call show push HUGE swap sub pnum", "1", "overflow"),
        ("call show push HUGE swap sub jn end push 2 pnum", "1", "overflow"),
        ("call show get HUGE add set HUGE", "1", "overflow"),
        ("push 7 get 0 div push HUGE swap sub pnum", "", "division by zero"),
        ("push 7 get 0 div push HUGE set", "", "division by zero"),
    ];
    let ports = endings.map(|(code, ..)| {
        let text = format!(
            "macro HUGE: 99999999999999999999 $$ inum 0 {code} end: get 0 get pnum exit
             show: push 1 pnum inum 1 get 1 ret"
        );
        port("a.wsa", text, &Options::default(), I64)
    });
    let batch = Batch::build(&ports.each_ref().map(String::as_str), NEW);
    for (index, (code, output, message)) in endings.into_iter().enumerate() {
        let ran = batch.run(index, b"0\n5\n");
        assert_eq!(String::from_utf8_lossy(&ran.stdout), output, "{code}");
        assert!(String::from_utf8_lossy(&ran.stderr).contains(message), "{code}");
    }
}

#[test]
fn a_message_follows_an_unfinished_line_and_quotes_the_input_as_it_is() {
    let text = "inum 0 push 'x' pchr push 700 get 0 div pnum push -1 get 0 mul pchr exit";
    let batch = Batch::build(&[&port("a.wsa", text, &Options::default(), I64)], NEW);
    for (input, expected) in [
        ("0", "xerror: division by zero\n"),
        ("0XaF", "x4error: -175 is not a character\n"),
        ("0O10", "x87error: -8 is not a character\n"),
        ("9X", "error: \"9X\" is not a number\n"),
    ] {
        let both = tempfile::NamedTempFile::new().unwrap();
        let stream = || both.as_file().try_clone().unwrap();
        batch.command(0, input.as_bytes()).stdout(stream()).stderr(stream()).status().unwrap();
        assert_eq!(fs::read_to_string(&both).unwrap(), expected);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let endless = port("a.wsa", "again: push 1 pnum jmp again", &Options::default(), I64);
    let batch = Batch::build(&[&endless], NEW);
    let mut child =
        batch.command(0, b"").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let ran = child.wait_with_output().unwrap();
    assert_eq!((ran.status.code(), &*String::from_utf8_lossy(&ran.stderr)), (Some(0), ""));
}

#[test]
fn the_command_in_its_first_lines_builds_a_port_with_64_bits() {
    let ported = port("a.wsa", "inum 0 get 0 pnum exit", &Options::default(), I64);
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.rs"), &ported).unwrap();
    let command = ported.split('`').find_map(|quoted| quoted.strip_prefix("rustc ")).unwrap();
    let mut rustc = Command::new("rustc");
    rustc.current_dir(&folder).args(command.replace("FILE", "a.rs").split(' '));
    assert!(rustc.status().unwrap().success());
}

#[test]
fn an_arm_of_a_match_may_only_drop_a_value() {
    let arms = [
        ("ichr 9", "=> {\nio.read_char();"),
        ("call noisy pop", "=> {\nnoisy(io);"),
        ("pop", "=> {\nstack.pop();"),
        ("push 7 get 1 div pop", "=> {\nlet _ = 7 /"),
    ];
    let trials = arms.map(|(arm, shown)| {
        let text = format!(
            "inum 0 inum 1 get 1 jz on push 8 push 9
             on: get 0 jz a get 0 sub 1 jz b get 0 sub 2 jz c get 0 sub 3 jz d get 0 sub 4 jz e jmp end
             a: push 1 pnum jmp end
             b: {arm} jmp end
             c: push 3 pnum jmp end
             d: push 4 pnum jmp end
             e: call noisy pnum
             end: pnum exit
             noisy: inum 2 get 2 ret"
        );
        let output = if arm == "pop" { b"8" } else { b"9" };
        let trial = assembly(&text, &Options::default(), I64, "1\n2\n3\n", output);
        let lines: Vec<&str> = trial.port.lines().map(str::trim).collect();
        assert!(lines.join("\n").contains(shown), "{}", trial.port);
        trial
    });
    check(&trials, NEW);
}
