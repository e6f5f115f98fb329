//! The three kinds of program, which differ in how near they come to C.

use std::process::Command;

use anyhow::Result;

use crate::lab::Lab;
use crate::published::build_unchecked;
use crate::report::{geometric_mean, seconds, table, times};
use crate::workloads;

/// What a program spends its time on.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Words,
    Cells,
    TwoWords,
}

/// Our own programs that are held against C.
const OWN: [&str; 4] = ["collatz", "split_heap", "lcg64", "fermat"];
/// More of them, which show whether a gain is general. Never tune the compiler on these.
pub const UNTUNED: [&str; 5] =
    ["untuned/mixer", "untuned/rotor", "untuned/shellsort", "untuned/maze", "untuned/registers"];

impl Kind {
    pub fn of(program: &str) -> Option<Self> {
        match program {
            "blacktime_euler10" | "pelc_euler36" | "collatz" => Some(Self::Words),
            "asm2bf_sk"
            | "burghard_wsinterp"
            | "markov_palindrome"
            | "pebody_sand"
            | "spitewaste_wsinterp"
            | "split_heap"
            | "untuned/shellsort"
            | "untuned/maze"
            | "untuned/registers" => Some(Self::Cells),
            "voliva_keccak" | "lcg64" | "fermat" | "untuned/mixer" | "untuned/rotor" => {
                Some(Self::TwoWords)
            }
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Words => "Words",
            Self::Cells => "Cells",
            Self::TwoWords => "Two words",
        }
    }

    /// A sentence for each kind among these ratios to C.
    pub fn means(ratios: &[(Self, f64)]) -> String {
        let mean = |kind: Self| {
            let own = ratios.iter().filter(|&&(own, _)| own == kind).map(|&(_, ratio)| ratio);
            geometric_mean(&format!("{} over unchecked C", kind.name()), own)
        };
        [Self::Words, Self::Cells, Self::TwoWords].map(mean).concat()
    }
}

pub fn beside_c(lab: &Lab) -> Result<String> {
    let (mut rows, mut ratios) = (Vec::new(), Vec::new());
    for (workload, kind) in OWN
        .iter()
        .chain(&UNTUNED)
        .filter_map(|name| workloads::named(name, lab).zip(Kind::of(name)))
    {
        eprintln!("Measuring {} beside C", workload.name);
        let ours = lab.ws2rs_build(&workload.program, 1)?;
        let (raw, baseline) = (lab.folder.join("raw.ws"), lab.folder.join("unchecked"));
        lab.time(lab.ws2rs()?.args(["convert", "--to=ws", "-o"]).args([&raw, &workload.program]))?;
        let flags: &[&str] = if kind == Kind::TwoWords { &["--wide"] } else { &[] };
        build_unchecked(&raw, flags, &baseline, lab)?;
        let samples = lab.race(&workload, &[&ours.command, &Command::new(baseline)])?;
        ratios.push((kind, samples[0].seconds / samples[1].seconds));
        rows.push([
            workload.name,
            kind.name().into(),
            seconds(samples[0]),
            times(samples[0], samples[1]),
        ]);
    }
    let header = ["Program", "Kind", "ws2rs", "Over unchecked C"];
    Ok(table("Our own programs, beside C", header, rows) + &Kind::means(&ratios))
}
