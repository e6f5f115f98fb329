//! The tools for authors.

use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::lab::Lab;
use crate::measure::{Sample, best_of};
use crate::report::{seconds, table, times};
use crate::workloads;

const LINES: usize = 10_000;
const TRIES: usize = 7;

/// Assembly as people write it: subroutines with declared effects, loops, constants and comments.
fn long_program(lab: &Lab) -> Result<PathBuf> {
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
    let edited = editing(&program, lab)?;
    rows.push([
        "Diagnostics after an edit to them".into(),
        seconds(edited),
        "`check`".into(),
        times(edited, checking),
    ]);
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

/// From an edit to its diagnostics, with the server already running.
fn editing(program: &Path, lab: &Lab) -> Result<Sample> {
    let mut server =
        lab.ws2rs()?.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut requests = server.stdin.take().context("no pipe")?;
    let mut answers = BufReader::new(server.stdout.take().context("no pipe")?);
    let mut exchange = |message: Message| -> Result<String> {
        message.write(&mut requests)?;
        Ok(format!("{:?}", Message::read(&mut answers)?))
    };
    exchange(Request::new(0.into(), "initialize".into(), json!({ "capabilities": {} })).into())?;
    let text = fs::read_to_string(program)?;
    let document =
        json!({ "uri": "file:///long.wsa", "version": 1, "languageId": "wsa", "text": text });
    exchange(
        Notification::new("textDocument/didOpen".into(), json!({ "textDocument": document }))
            .into(),
    )?;
    let mut edits = 0..;
    let sample = best_of(TRIES, || {
        let word = format!("slip{}", edits.next().unwrap_or(0));
        let change = json!({ "textDocument": { "uri": document["uri"], "version": 2 }, "contentChanges": [{ "text": format!("call {word}\n{text}") }] });
        let start = Instant::now();
        let answer = exchange(Notification::new("textDocument/didChange".into(), change).into())?;
        ensure!(answer.contains(&word), "the server missed the mistake");
        Ok(lasting(start.elapsed().as_secs_f64()))
    });
    drop(requests);
    server.wait()?;
    sample
}

fn lasting(seconds: f64) -> Sample {
    Sample { seconds, peak_bytes: 0.0, timed_out: false }
}

/// It needs npm and Chromium.
pub fn playground(lab: &Lab) -> Result<String> {
    const LARGE_BYTES: usize = 500_000;
    let Some(sudoku) = workloads::named("sudoku", lab) else { return Ok(String::new()) };
    eprintln!("Measuring the playground");
    let folder = lab.root.join("playground");
    lab.time(&Command::new(folder.join("build")))?;
    let native = lab
        .race(&sudoku, &[lab.ws2rs()?.args(["run", "--engine=interpret"]).arg(&sudoku.program)])?
        [0];
    let (input, output) = (lab.folder.join("input"), lab.folder.join("expected"));
    fs::copy(lab.output(), &output)?;
    let large = workloads::compile_trees(60, "ws", lab)?;
    let large_bytes = fs::metadata(&large)?.len();
    ensure!(large_bytes >= LARGE_BYTES as u64, "the large program has shrunk");

    let mut node = Command::new("node");
    node.current_dir(folder).arg("node_modules/.tools/measure.mjs").args([
        &sudoku.program,
        &input,
        &output,
        &large,
    ]);
    lab.time(&node)?;
    let figures: Value = serde_json::from_slice(&fs::read(lab.output())?)?;
    let figure = |name: &str| figures[name].as_f64().context("a figure is missing");
    let running = lasting(figure("running")?);
    let rows = vec![
        [
            "The download, with gzip".into(),
            format!("{:.0} KB", figure("bytes")? / 1000.0),
            String::new(),
        ],
        ["sudoku".into(), seconds(running), times(running, native)],
        [
            format!("Opening a program of {} KB", large_bytes / 1000),
            seconds(lasting(figure("opening")?)),
            String::new(),
        ],
        [
            "Then each key, until it is drawn".into(),
            seconds(lasting(figure("typing")?)),
            String::new(),
        ],
    ];
    Ok(table("The playground, in Chromium", ["What", "Cost", "Over the native interpreter"], rows))
}
