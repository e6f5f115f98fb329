//! The tools for authors.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::lab::Lab;
use crate::measure::best_of;
use crate::report::{seconds, table, times};
use crate::workloads;

const LINES: usize = 10_000;
const TRIES: usize = 7;

/// Assembly as people write it: subroutines with declared effects, loops, constants and comments.
pub fn long_program(lab: &Lab) -> Result<PathBuf> {
    let subroutine = |number: usize| {
        format!(
            "reserve CELL{number} 1\n; Adds up a row.\nsum{number}: ; ( count -- sum )\n  push CELL{number} push 0 set\n\
             .next:\n  dup jz .done\n  push CELL{number} copy 1 get (CELL{number} + 1) get CELL{number} add add set\n\
             \x20 sub 1 jmp .next\n.done:\n  pop get CELL{number} ret\n"
        )
    };
    let count = LINES.div_ceil(subroutine(0).lines().count() + 1);
    let calls: String = (0..count).map(|number| format!("get 0 call sum{number} pnum\n")).collect();
    let path = lab.folder.join("long.wsa");
    fs::write(
        &path,
        format!("inum 0\n{calls}exit\n{}", (0..count).map(subroutine).collect::<String>()),
    )?;
    Ok(path)
}

pub fn tools(lab: &Lab) -> Result<String> {
    eprintln!("Measuring the tools for authors");
    let program = long_program(lab)?;
    let with = |arguments: &[&str], file: &PathBuf| -> Result<Command> {
        let mut command = lab.ws2rs()?;
        command.args(arguments).arg(file);
        Ok(command)
    };
    let (check, translate) = (with(&["check"], &program)?, with(&[], &program)?);
    let checking = best_of(TRIES, || lab.time(&check))?;
    let translating = best_of(TRIES, || lab.time(&translate))?;
    let mut rows = vec![[
        "`check` of 10,000 lines".into(),
        seconds(checking),
        "translating them".into(),
        times(checking, translating),
    ]];
    for workload in ["fib", "queens", "sudoku", "wsinterws"]
        .into_iter()
        .filter_map(|name| workloads::named(name, lab))
    {
        let profile = with(&["profile"], &workload.program)?;
        let interpret = with(&["run", "--engine=interpret"], &workload.program)?;
        let samples = lab.race(&workload, &[&profile, &interpret])?;
        let name = format!("`profile` of {}", workload.name);
        rows.push([
            name,
            seconds(samples[0]),
            "the interpreter".into(),
            times(samples[0], samples[1]),
        ]);
    }
    Ok(table("Tools for authors", ["Tool", "Time", "Over", "Ratio"], rows))
}
