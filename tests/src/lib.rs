//! Helpers for the tests.
//!
//! ```
//! let program = ws_runtime::whitespace!("push 1 \n pnum \n pop", syntax = "asm");
//! let run = ws_tests::run(program, b"");
//! assert_eq!((run.output, run.failed_at), (b"1".to_vec(), Some((3, 2))));
//! ```

#![forbid(unsafe_code)]

pub mod support;

use std::fs;
use std::path::Path;

use proptest::test_runner::{Config, RngSeed};
use support::Run;
use ws_build::Build;
use ws_runtime::{Error, Program, Status};
use ws_syntax::{Options, Source};

/// Programs by name, each optimised and not.
pub type Table = &'static [(&'static str, [Program; 2])];

/// The [`Table`] that the build script wrote for a group.
#[macro_export]
macro_rules! table {
    ($group:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $group, ".rs"))
    };
}

/// A program in assembly, optimised and not.
#[macro_export]
macro_rules! both {
    ($text:literal $($options:tt)*) => {[
        ws_runtime::whitespace!($text, syntax = "asm" $($options)*),
        ws_runtime::whitespace!($text, syntax = "asm", optimize = false $($options)*),
    ]};
}

/// Settings that make a property test try the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Runs a program with the default limits.
pub fn run(program: Program, input: &[u8]) -> Run {
    let mut output = Vec::new();
    let failure = program.run(input, &mut output).err();
    observed(output, failure.as_ref())
}

/// Resumes a run to its end, in seeded slices from 1 up, and feeds it one byte at a time.
pub fn run_in_slices(
    run: &mut ws_runtime::Run,
    input: &[u8],
    seed: u64,
) -> (Vec<u8>, Option<Error>) {
    let (mut dice, mut bytes, mut output) =
        (fastrand::Rng::with_seed(seed), input.chunks(1), Vec::new());
    for round in 0_u64.. {
        // Slices grow, so that a long program ends too.
        let longest = (1 << dice.u32(..6)) + round / 64;
        let status = run.resume(dice.u64(1..=longest));
        output.extend(run.take_output());
        match (status, bytes.len()) {
            (Err(error), _) => return (output, Some(error)),
            (Ok(Status::Finished), _) => break,
            (Ok(Status::NeedsInput), 0) => run.close_input(),
            (Ok(Status::NeedsInput), _) => run.feed(bytes.next().unwrap_or_default()),
            (Ok(_), _) => {}
        }
    }
    (output, None)
}

/// Runs a program in each way that a host can, and checks that they agree.
pub fn run_both_ways(program: Program, input: &[u8]) -> Run {
    let (output, failure) = run_in_slices(&mut program.start(), input, input.len() as u64);
    let sliced = observed(output, failure.as_ref());
    assert!(sliced == run(program, input), "pausing made a difference to {program:?}");
    sliced
}

/// Does the work on a thread with a stack of 256 KiB.
pub fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(work).expect("a thread");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

/// A program on the interpreter that the command uses.
pub fn interpreted(name: &str, source: impl AsRef<[u8]>, options: &Options) -> Program {
    let source = Source::read(Path::new(name), source.as_ref(), u64::MAX).expect("a source");
    let program = ws_syntax::check(&source, options).value.expect("a sound program");
    ws_engine::interpreted(program.listing())
}

/// A run, in the form that the plain interpreters give.
pub fn observed(output: Vec<u8>, failure: Option<&Error>) -> Run {
    Run {
        output,
        ending: failure.map_or_else(|| "ok".into(), |error| format!("{:?}", error.kind())),
        failed_at: failure.and_then(Error::position).map(|at| (at.line, at.column)),
    }
}

/// The Rust that a build script makes of a file, or the text of its errors.
pub fn translate(name: &str, source: impl AsRef<[u8]>, build: &Build) -> Result<String, String> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join(name);
    fs::write(&path, source).expect("a writable folder");
    let built = build.clone().file(&path).out_dir(&folder).compile();
    let prefix = folder.path().join("").display().to_string();
    built.map_err(|error| error.to_string().replace(&prefix, ""))?;
    Ok(fs::read_to_string(path.with_extension("rs")).expect("an output"))
}

/// Makes each Rust example of the manual a test.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/embedding.md")]
    struct Embedding;
    #[doc = include_str!("../../docs/notations.md")]
    struct Notations;
    #[doc = include_str!("../../ws-build/README.md")]
    struct Build;
    #[doc = include_str!("../../ws-macro/README.md")]
    struct Macro;
    #[doc = include_str!("../../ws-runtime/README.md")]
    struct Runtime;
}
