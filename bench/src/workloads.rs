//! The programs, their inputs, and what they must print.

use std::fs;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use crate::lab::Lab;

pub const NAMES: [&str; 12] = [
    "collatz",
    "sieve",
    "fib",
    "matmul",
    "sudoku",
    "wsinterws",
    "onebig",
    "prefix_sums",
    "rot13",
    "lcg64",
    "sparse",
    "pidigits",
];

pub struct Workload {
    pub name: String,
    pub program: PathBuf,
    pub input: Vec<u8>,
    output_sha256: String,
}

/// A workload at its full size, unless it needs the corpus and that is not there.
pub fn named(name: &str, lab: &Lab) -> Option<Workload> {
    let own = |input: &str, output: &str| Workload::own(name, input, output, lab);
    Some(match name {
        "collatz" => own("1000000\n", "837799 525\n"),
        "sieve" => sieve(2_000_000, lab),
        "fib" => own("39\n", "63245986\n"),
        "matmul" => own("400\n", "837840480\n"),
        "onebig" => own("30000000\n", &format!("{}\n59999997\n", 1_u128 << 100)),
        "prefix_sums" => prefix_sums(5_000_000, lab),
        "rot13" => own(
            &("The quick brown fox jumps over the lazy dog.\n".repeat(1_000_000) + "\0"),
            &"Tur dhvpx oebja sbk whzcf bire gur ynml qbt.\n".repeat(1_000_000),
        ),
        "lcg64" => own("3000000\n", "1604829609704563905\n"),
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
    Workload::own("sieve", &format!("{limit}\n20\n"), &format!("{primes}\n"), lab)
}

pub fn prefix_sums(count: i64, lab: &Lab) -> Workload {
    let (mut input, mut output, mut total) = (format!("{count}\n"), String::new(), 0);
    for number in (0..count).map(|index| index * 2_654_435_761 % 2_000_003 - 1_000_001) {
        total += number;
        input += &format!("{number}\n");
        output += &format!("{total}\n");
    }
    Workload::own("prefix_sums", &input, &output, lab)
}

pub fn sparse(cells: i64, lab: &Lab) -> Workload {
    sum_up_to("sparse", cells, lab)
}

pub fn pile(items: i64, lab: &Lab) -> Workload {
    let workload = sum_up_to("pile", items, lab);
    Workload { program: workload.program.with_extension("wsa"), ..workload }
}

fn sum_up_to(name: &str, last: i64, lab: &Lab) -> Workload {
    Workload::own(name, &format!("{last}\n"), &format!("{}\n", last * (last + 1) / 2), lab)
}

impl Workload {
    pub fn own(name: &str, input: &str, output: &str, lab: &Lab) -> Self {
        Self {
            name: name.into(),
            program: lab.root.join(format!("bench/workloads/{name}.ws")),
            input: input.into(),
            output_sha256: sha256(output.as_bytes()),
        }
    }

    pub fn accepts(&self, output: &[u8]) -> bool {
        sha256(output) == self.output_sha256
    }
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
