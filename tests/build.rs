//! Writes each group of test programs as files, and a table of macro calls that compiles them.
//!
//! `WS_COMPILED` sets the size of the groups that are generated.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "src/support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use support::{assemble, cases, corpus, extremes, generator, guest, hodin, hostile, saved};
use ws_codegen::translate;
use ws_syntax::{Options, Source, Tuning};

const ASM: &str = "syntax = \"asm\", ";

struct Entry {
    name: String,
    path: PathBuf,
    /// For the macro, each with a comma after it.
    options: String,
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=WS_CORPUS");
    println!("cargo::rerun-if-env-changed=WS_COMPILED");
    let count: u64 = env::var("WS_COMPILED").map_or(24, |count| count.parse().expect("a count"));

    // For the `include_program!` of docs/embedding.md.
    let factorial = "../examples/factorial/src/factorial.ws";
    ws_build::Build::new().file(factorial).compile().expect("a sound example");

    let mut dice = ws_build::Build::new();
    dice.file("tests/bridge/dice.wsa")
        .bridge("tests/bridge/dice.rs")
        .compile()
        .expect("a sound bridge");

    let cases = cases::all().into_iter().filter(cases::Case::compiles);
    table("cases", cases.map(|case| entry(&case.name, case.source(), case.macro_arguments())));

    let assembly = cases::assembly().into_iter().filter(cases::Case::compiles).map(|case| {
        let path = case.write_below(&out_dir().join("assembly"));
        Entry { path, options: case.macro_arguments(), name: case.name }
    });
    table("assembly", assembly);

    let generated = (0..count * 5 / 2).map(|seed| {
        let exports = format!("exports = [\"@{}\"], ", generator::EXPORT);
        let options = if generator::has_export(seed) { exports } else { String::new() };
        entry(&format!("generated_{seed}"), assemble(&generator::program(seed)), options)
    });
    table("generated", generated);

    let imports =
        generator::IMPORTS.map(|(label, takes, leaves)| (format!("@{label}"), takes, leaves));
    let hosted = (0..60).map(|seed| {
        let source = assemble(&generator::with_host_calls(generator::program(seed), seed));
        entry(&format!("hosted_{seed}"), source, format!("imports = {imports:?}, "))
    });
    table("hosted", hosted);

    let guests = (0..count * 2 / 5).map(|seed| {
        let exports = guest::EXPORTS.map(|label| format!("@{label}"));
        let options = format!("exports = {exports:?}, imports = {imports:?}, ");
        let options = if guest::is_bounded(seed) { String::new() } else { options };
        entry(&format!("guest_{seed}"), assemble(&guest::program(seed)), options)
    });
    table("guests", guests);

    let dialect = (0..count).map(|seed| {
        let source = hodin::source(&hodin::program(seed));
        entry(&format!("hodin_{seed}"), source, "syntax = \"hodin\", ".into())
    });
    table("hodin", dialect);

    table("workloads", workloads().into_iter());

    let extremes = extremes::programs(1000).into_iter();
    table("extremes", extremes.map(|(name, source, _)| entry(name, source, ASM.into())));

    let deep = [2, 20, 30, 36, 42, 80, 200]
        .map(|steps| entry(&format!("deep_{steps}"), extremes::recursion(steps), ASM.into()));
    table("deep", deep.into_iter());

    table(
        "many_points",
        [entry("many_points", extremes::many_points(1050), ASM.into())].into_iter(),
    );

    table(
        "frames",
        extremes::frames().into_iter().map(|(name, source)| entry(name, source, ASM.into())),
    );

    included(count);

    // Windows allows few of these in a file name.
    let names = hostile::NAMES.into_iter().filter(|_| cfg!(unix));
    table("hostile", names.map(|name| entry(name, hostile::program(name), String::new())));

    table("namesakes", [entry("namesakes", namesakes(), ASM.into())].into_iter());

    let published = corpus::programs().into_iter().flatten();
    table(
        "corpus",
        published.map(|one| Entry { name: one.name, path: one.path, options: String::new() }),
    );
}

/// Generated programs as files of Rust, which rustc lints as it would a user's own code.
///
/// Half have their thresholds shrunk.
fn included(count: u64) {
    let row = |seed: u64| {
        let (name, text) = (format!("included_{seed}"), assemble(&generator::program(seed)));
        let source = Source::read(Path::new(&format!("{name}.ws")), text.as_bytes(), u64::MAX);
        let options = Options {
            optimize: seed % 4 != 1,
            lenient: true,
            tuning: if seed.is_multiple_of(2) { Tuning::Shrunk(seed) } else { Tuning::Usual },
            ..Options::default()
        };
        // A `Build` would pass their many warnings on to Cargo.
        let rust = translate(&source.expect("a source"), &options, None).value;
        write(&format!("{name}.rs"), rust.expect("a sound program").into_file(None).as_bytes());
        format!("({seed}, ws_runtime::include_program!(\"included_{seed}\")),\n")
    };
    write(
        "included.rs",
        format!("&[\n{}]", (1000..1000 + count).map(row).collect::<String>()).as_bytes(),
    );
}

/// A program whose names are every word that generated code has of its own, and some of Rust's.
fn namesakes() -> String {
    let sample = hostile::namesakes(&Vec::from_iter((0..100).map(|index| format!("zq_{index}"))));
    let source = Source::read(Path::new("zq.wsa"), sample.as_bytes(), u64::MAX).expect("a source");
    let rust = [true, false].map(|optimize| {
        let rust = translate(&source, &Options { optimize, ..Options::default() }, None).value;
        rust.expect("a sound program").into_file(None)
    });
    let rust = rust.concat().to_lowercase() + " into try_from try_into clone drop some none self";
    let words = rust.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    let is_own = |word: &&str| {
        word.starts_with(|first: char| first.is_ascii_alphabetic()) && !word.contains("zq")
    };
    let words: BTreeSet<String> = words.filter(is_own).map(str::to_owned).collect();
    hostile::namesakes(&Vec::from_iter(words))
}

/// Each workload as it is, and its assembly as editors would save it.
fn workloads() -> Vec<Entry> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../bench/workloads");
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut entries = Vec::new();
    for path in fs::read_dir(folder).expect("a folder").flatten().map(|file| file.path()) {
        if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".ws")) {
            let text = fs::read_to_string(path.with_extension("wsa")).expect("its assembly");
            let forms = saved::encodings(&text).into_iter().chain(saved::layouts(&text));
            entries.extend(
                forms.map(|(form, bytes)| entry(&format!("{name}-{form}"), bytes, ASM.into())),
            );
            entries.push(Entry { name: format!("{name}-ws"), path, options: String::new() });
        }
    }
    entries
}

fn entry(name: &str, source: impl AsRef<[u8]>, options: String) -> Entry {
    Entry { name: name.into(), path: write(&format!("{name}.ws"), source.as_ref()), options }
}

fn table(group: &str, entries: impl Iterator<Item = Entry>) {
    let row = |Entry { name, path, options }: Entry| {
        let call = format!("ws_runtime::whitespace!(include_bytes!({path:?}), {options}");
        format!("({name:?}, [{call}), {call}optimize = false)]),\n")
    };
    write(
        &format!("{group}.rs"),
        format!("&[\n{}]", entries.map(row).collect::<String>()).as_bytes(),
    );
}

fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let path = out_dir().join(name);
    if fs::read(&path).ok().as_deref() != Some(bytes) {
        fs::write(&path, bytes).expect("`OUT_DIR` is writable");
    }
    path
}

fn out_dir() -> PathBuf {
    env::var_os("OUT_DIR").expect("Cargo sets `OUT_DIR`").into()
}
