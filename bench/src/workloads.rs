//! The programs, their inputs, and what they must print.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::lab::Lab;
use crate::workload::{Workload, sha256};

pub const NAMES: [&str; 16] = [
    "collatz",
    "sieve",
    "fib",
    "matmul",
    "queens",
    "knapsack",
    "sudoku",
    "wsinterws",
    "onebig",
    "prefix_sums",
    "rot13",
    "lcg64",
    "fermat",
    "split_heap",
    "sparse",
    "pidigits",
];

/// A workload at its full size, unless it needs the corpus and that is not there.
pub fn named(name: &str, lab: &Lab) -> Option<Workload> {
    let own = |input: &str, output: &str| own(name, input, output, lab);
    Some(match name {
        "collatz" => own("1000000\n", "837799 525\n"),
        "sieve" => sieve(2_000_000, lab),
        "fib" => own("39\n", "63245986\n"),
        "matmul" => own("400\n", "837840480\n"),
        "queens" => own("13\n", "73712\n"),
        "knapsack" => own("3000\n100000\n", "1360501\n"),
        "onebig" => own("30000000\n", &format!("{}\n59999997\n", 1_u128 << 100)),
        "prefix_sums" => prefix_sums(5_000_000, lab),
        "rot13" => own(
            &("The quick brown fox jumps over the lazy dog.\n".repeat(1_000_000) + "\0"),
            &"Tur dhvpx oebja sbk whzcf bire gur ynml qbt.\n".repeat(1_000_000),
        ),
        "lcg64" => own("30000000\n", "5881940606539444097\n"),
        "fermat" => own("100000\n", "2398\n"),
        "split_heap" => own("20000000\n", "202101\n"),
        "untuned/mixer" => assembly(own("10000000\n", "2495436888431687163\n")),
        "untuned/rotor" => assembly(own("1000000\n", "7369705019388299749\n")),
        "untuned/shellsort" => assembly(own("1000000\n", "159921557\n")),
        "untuned/maze" => assembly(own("200\n", "1907739888\n")),
        "untuned/registers" => assembly(own("10000000\n", "991448\n")),
        "sparse" => sparse(3_000_000, lab),
        "pidigits" => Workload {
            output_sha256: "31d4e1553b3ce0b6970d717b95e9adb6ad508b50fad2fbfbf6d483a7f091b545"
                .into(),
            ..own("4000\n", "")
        },
        _ => published(name, lab)?,
    })
}

fn published(name: &str, lab: &Lab) -> Option<Workload> {
    let program = lab.published(&format!("{name}.ws"), name)?;
    let beside = |file: &str| fs::read(program.with_file_name(file)).unwrap_or_default();
    let (input, output_sha256) = if name == "wsinterws" {
        let sha256 = "0259494719012dd0026d8b7a8991bf62383c66865b857cb9f21b0eb5e95da0ab";
        ([beside("big_quine.ws"), b"\n\n\nquit\n\n\n".into()].concat(), sha256.into())
    } else {
        (beside(&format!("{name}.in")), sha256(&beside(&format!("{name}.out"))))
    };
    Some(Workload { name: name.into(), program, input, output_sha256 })
}

pub fn sieve(limit: i64, lab: &Lab) -> Workload {
    let is_prime = |n: &i64| (2..=n.isqrt()).all(|divisor| n % divisor != 0);
    let primes = (2..limit).filter(is_prime).count();
    own("sieve", &format!("{limit}\n20\n"), &format!("{primes}\n"), lab)
}

pub fn prefix_sums(count: i64, lab: &Lab) -> Workload {
    let (mut input, mut output, mut total) = (format!("{count}\n"), String::new(), 0);
    for number in (0..count).map(|index| index * 2_654_435_761 % 2_000_003 - 1_000_001) {
        total += number;
        input += &format!("{number}\n");
        output += &format!("{total}\n");
    }
    own("prefix_sums", &input, &output, lab)
}

pub fn sparse(cells: i64, lab: &Lab) -> Workload {
    sum_up_to("sparse", cells, lab)
}

pub fn pile(items: i64, lab: &Lab) -> Workload {
    assembly(sum_up_to("pile", items, lab))
}

/// For a program that is kept only as assembly.
fn assembly(workload: Workload) -> Workload {
    Workload { program: workload.program.with_extension("wsa"), ..workload }
}

fn sum_up_to(name: &str, last: i64, lab: &Lab) -> Workload {
    own(name, &format!("{last}\n"), &format!("{}\n", last * (last + 1) / 2), lab)
}

/// `trees.py` with 60 or 500 functions linked in, on 50 or 200,000 keys.
pub fn trees(library: usize, keys: usize, lab: &Lab) -> Result<Workload> {
    let checksum = if library == 60 { 73283 } else { 30 };
    let (fold, median) = if keys == 50 { (13_783_405, 9_610_047) } else { (12_367_260, 8_399_336) };
    let (name, output) = (format!("trees {library}"), format!("{checksum}\n{fold}\n{median}\n"));
    let program = compile_trees(library, "ws", lab)?;
    Ok(Workload { program, ..own(&name, &format!("{keys}\n"), &output, lab) })
}

/// `trees 60`, from a compiler with one of the habits in `variants.py`.
pub fn trees_with(habit: &str, lab: &Lab) -> Result<Workload> {
    let plain = trees(60, 200_000, lab)?;
    let mut compiler = Command::new("python3");
    compiler.arg(lab.workload("compiled/variants.py")).arg(habit);
    lab.time(compiler.arg(lab.workload("compiled/trees.py")).args(["--library", "60"]))?;
    let program = lab.folder.join(format!("trees_{habit}.ws"));
    fs::rename(lab.output(), &program)?;
    let first_line: &[u8] = if habit == "inum" { b"5\n" } else { b"" };
    Ok(Workload { program, input: [first_line, &plain.input].concat(), ..plain })
}

/// To Whitespace, or with the extension `rs` to its baseline in Rust.
pub fn compile_trees(library: usize, extension: &str, lab: &Lab) -> Result<PathBuf> {
    let mut compiler = Command::new("python3");
    compiler.args(["compiled/compile.py", "compiled/trees.py"].map(|file| lab.workload(file)));
    compiler
        .args(["--library", &library.to_string()])
        .args((extension == "rs").then_some("--rust"));
    lab.time(&compiler)?;
    let path = lab.folder.join(format!("trees_{library}.{extension}"));
    fs::rename(lab.output(), &path)?;
    Ok(path)
}

pub fn own(name: &str, input: &str, output: &str, lab: &Lab) -> Workload {
    Workload {
        name: name.into(),
        program: lab.workload(&format!("{name}.ws")),
        input: input.into(),
        output_sha256: sha256(output.as_bytes()),
    }
}
