//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use ws_codegen::Main;
use ws_syntax::{Eof, Import, Options, Spelling};
use ws_syntax::{Io, Syntax};

use crate::size;

const EXAMPLES: &str = "\
Examples:
  ws2rs run hello.ws                 Run a program
  ws2rs debug hello.ws               Step through it, forwards and back
  ws2rs profile hello.ws             See where its instructions go
  ws2rs build hello.ws -o hello      Make a native executable
  ws2rs hello.ws -o src/hello.rs     Generate a Rust module
  ws2rs port hello.ws -o main.rs     Turn it into Rust to read and to keep
  ws2rs convert hello.ws --to asm    Read a program as assembly
  ws2rs check *.ws                   Look for faults and damage

Exit status: 0 for success, 2 for wrong usage, 1 for any other failure.";

/// Compiles Whitespace to Rust
///
/// Without a command, it writes a Rust module with `pub const PROGRAM: ws_runtime::Program`.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The program, or `-` for standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT.rs")]
    pub output: Option<PathBuf>,
    /// Add a `main` that runs the program, within the limits
    #[arg(long)]
    pub main: bool,
    /// Add the typed `Instance` and `Host` for the `extern` blocks in this file
    #[arg(long, value_name = "FILE.rs", conflicts_with_all = ["main", "emit"])]
    pub bridge: Option<PathBuf>,
    /// What to write
    #[arg(long, value_enum, default_value_t = Emit::Rust)]
    pub emit: Emit,
    /// With `--emit ir`, stop after this pass, or after `lowering`
    #[arg(long, value_name = "PASS")]
    pub after: Option<String>,
    #[command(flatten)]
    pub translation: Translation,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program at once, and compile it if it takes long
    #[command(
        after_help = "Examples:\n  echo 20 | ws2rs run fact.ws\n  ws2rs run --trace hello.ws\n  ws2rs run dice.wsa --bridge src/main.rs --call 'roll_twice(6)' --answer roll=4,2"
    )]
    Run {
        #[command(flatten)]
        program: Executable,
        /// What runs it
        #[arg(long, value_enum, default_value_t = Engine::Auto)]
        engine: Engine,
        #[command(flatten)]
        hosting: Hosting,
    },
    /// Step through a program, forwards and back
    #[command(after_help = "Example:\n  ws2rs debug fact.ws --input twenty.txt")]
    Debug {
        /// The program
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
        /// The program's input [default: the terminal, or none if commands are piped in]
        #[arg(long, value_name = "FILE")]
        input: Option<PathBuf>,
        #[command(flatten)]
        hosting: Hosting,
        #[command(flatten)]
        translation: Translation,
        #[command(flatten)]
        limits: Limits,
    },
    /// Run a program, and count where its instructions go
    #[command(after_help = "Example:\n  ws2rs profile sort.wsa --flamegraph sort.svg <numbers.txt")]
    Profile(Profiling),
    /// Make a native executable
    #[command(
        after_help = "Example:\n  ws2rs build judge.ws -o judge --fuel 1000000 --memory 64MiB"
    )]
    Build {
        #[command(flatten)]
        program: Executable,
        /// Where to write it [default: the stem of FILE, in this folder]
        #[arg(short, long, value_name = "EXE")]
        output: Option<PathBuf>,
    },
    /// Write Rust that a person could take over, and that needs nothing of ws2rs
    #[command(
        after_help = "Examples:\n  ws2rs port fact.ws -o src/main.rs\n  ws2rs port fact.ws --int i64 -o fact.rs && rustc -O --edition 2021 fact.rs"
    )]
    Port {
        #[command(flatten)]
        filter: Filter,
        /// The integers
        #[arg(long, value_enum, default_value_t = Int::Big)]
        int: Int,
    },
    /// Print errors and warnings, and generate nothing
    #[command(after_help = "Example:\n  ws2rs check --format json a.ws b.wsa")]
    Check {
        /// The programs; `-` is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// How to print them
        #[arg(long, value_enum, default_value_t = Format::Human)]
        format: Format,
        /// Hold each against the `extern` blocks or the `#[bridge]` module in this file
        #[arg(long, value_name = "FILE.rs")]
        bridge: Option<PathBuf>,
        /// Make each warning an error
        #[arg(long)]
        deny_warnings: bool,
        #[command(flatten)]
        translation: Translation,
    },
    /// Assemble, disassemble, or rewrite in another notation
    #[command(
        after_help = "Examples:\n  ws2rs convert hello.wsa --to ws -o hello.ws\n  ws2rs convert hello.wsa --minify -o hello.ws\n  ws2rs convert hello.ws --annotate"
    )]
    Convert(Conversion),
    /// Write the control flow for Graphviz
    #[command(after_help = "Example:\n  ws2rs graph hello.ws | dot -Tsvg > hello.svg")]
    Graph {
        #[command(flatten)]
        filter: Filter,
    },
    /// Serve an editor, by the Language Server Protocol
    Lsp {
        /// Use the standard streams, as it always does; some editors pass this
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Empty the cache of compiled programs
    Clean,
    /// Write a completion script for a shell
    #[command(after_help = "Example:\n  source <(ws2rs completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// The module
    Rust,
    /// The optimiser's intermediate representation, whose text may change
    Ir,
    /// The tree that the Rust is printed from, whose text may change
    Layout,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Int {
    /// Exact, on the crate num-bigint
    Big,
    /// Of 64 bits, with no crate; an overflow ends the run
    I64,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// A cached executable, or else the interpreter until one is built
    Auto,
    /// An executable, which is built first
    Compile,
    /// The interpreter alone
    Interpret,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Like rustc, to standard error
    Human,
    /// One object a line, to standard output
    Json,
}

#[derive(Args)]
pub struct Filter {
    /// The program, or `-` for standard input
    pub file: PathBuf,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub translation: Translation,
}

#[derive(Args)]
pub struct Conversion {
    #[command(flatten)]
    pub filter: Filter,
    /// The notation to write: ws, asm, letters, brackets, glyphs, escapes, or spelling for that of `--spelling`
    #[arg(long, value_name = "SYNTAX", value_parser = notations(), hide_possible_values = true)]
    #[arg(required_unless_present_any = ["minify", "annotate", "spelling"])]
    pub to: Option<Notation>,
    /// Write a shorter program that does the same [default: --to ws]
    #[arg(long)]
    pub minify: bool,
    /// Write assembly, with each subroutine's effect on the stack and its callers
    #[arg(long, conflicts_with = "minify")]
    pub annotate: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Named(Syntax),
    /// That of `--spelling`.
    Spelled,
}

#[derive(Args)]
pub struct Profiling {
    /// The program, or `-` for standard input
    pub file: PathBuf,
    /// Write the report to this file instead of standard error
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The form of the report: human or json
    #[arg(long, value_enum, default_value_t = Format::Human, hide_possible_values = true)]
    pub format: Format,
    /// Also draw a flame graph
    #[arg(long, value_name = "OUT.svg")]
    pub flamegraph: Option<PathBuf>,
    #[command(flatten)]
    pub hosting: Hosting,
    #[command(flatten)]
    pub translation: Translation,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Executable {
    /// The program, or `-` for standard input
    pub file: PathBuf,
    /// Print each instruction and the top of the stack to standard error
    #[arg(long)]
    pub trace: bool,
    #[command(flatten)]
    pub translation: Translation,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Hosting {
    /// Stand in for the host that the `extern` blocks or the `#[bridge]` module in this file declare
    #[arg(long, value_name = "FILE.rs", help_heading = "Host")]
    pub bridge: Option<PathBuf>,
    /// Make this call, like 'quote([1, 2], "text")', instead of running from the start; may be repeated
    #[arg(long = "call", value_name = "CALL", requires = "bridge", help_heading = "Host")]
    pub calls: Vec<String>,
    /// Answer the calls of a host's function in turn, like roll=4,2; may be repeated [default: ask]
    #[arg(long = "answer", value_name = "NAME=VALUES", requires = "bridge", help_heading = "Host")]
    pub answers: Vec<String>,
}

#[derive(Args)]
pub struct Translation {
    /// The notation [default: asm for *.wsa, *.wsasm and *.asm, else ws]
    #[arg(long, value_parser = syntaxes(), help_heading = "Translation")]
    syntax: Option<Syntax>,
    /// The three texts that stand for space, tab and line feed
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true, help_heading = "Translation")]
    spelling: Option<Spelling>,
    /// Read the program from this line on, if other text comes before it
    #[arg(long, value_name = "N", value_parser = line, help_heading = "Translation")]
    from_line: Option<usize>,
    /// Also look here for included files; may be repeated
    #[arg(short = 'I', long, value_name = "FOLDER", help_heading = "Translation")]
    include: Vec<PathBuf>,
    /// What a character is [default: utf8]
    #[arg(long, help_heading = "Translation")]
    #[arg(value_parser = PossibleValuesParser::new(["utf8", "bytes", "low-bytes"]).try_map(|io| io.parse::<Io>()))]
    io: Option<Io>,
    /// Store N on a read at the end of the input, instead of failing; `keep` leaves the cell
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Translation")]
    eof: Option<Eof>,
    /// Fail at a malformed instruction or undefined label only when a run gets there
    #[arg(long, help_heading = "Translation")]
    lenient: bool,
    /// Make running off the end an error
    #[arg(long, help_heading = "Translation")]
    no_implicit_end: bool,
    /// Fail at a negative address, or at a read above every address written
    #[arg(long, help_heading = "Translation")]
    strict_heap: bool,
    /// Turn the optimiser off
    #[arg(long, help_heading = "Translation")]
    no_optimize: bool,
    /// Let Rust call this label; may be repeated
    #[arg(long = "export", value_name = "LABEL", help_heading = "Translation")]
    exports: Vec<String>,
    /// Let the host answer for this label, which takes A items and leaves R; may be repeated
    #[arg(long = "import", value_name = "LABEL:A:R", help_heading = "Translation")]
    imports: Vec<Import>,
    /// The largest source file, such as 100MB [default: 64MiB]
    #[arg(long, value_name = "SIZE", value_parser = size::bytes, help_heading = "Translation")]
    max_source: Option<u64>,
}

#[derive(Args, Clone, Copy, Default, PartialEq, Eq)]
pub struct Limits {
    /// Stop after about N instructions [default: never]
    #[arg(long, value_name = "N", value_parser = size::count, help_heading = "Limits")]
    pub fuel: Option<u64>,
    /// The most memory that a run may use, such as 64MiB [default: 2GiB]
    #[arg(long, value_name = "SIZE", value_parser = size::bytes, help_heading = "Limits")]
    memory: Option<u64>,
    /// The longest integer, in bits [default: 33554432]
    #[arg(long, value_name = "N", value_parser = size::count, help_heading = "Limits")]
    integer_bits: Option<u64>,
}

const SYNTAXES: [&str; 7] = ["ws", "asm", "letters", "brackets", "glyphs", "escapes", "hodin"];

fn syntaxes() -> impl TypedValueParser<Value = Syntax> {
    PossibleValuesParser::new(SYNTAXES).try_map(|name| name.parse::<Syntax>())
}

fn line(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&line| line > 0).ok_or("expected a line's number, from 1")
}

fn notations() -> impl TypedValueParser<Value = Notation> {
    let names = SYNTAXES.into_iter().chain(["spelling"]);
    PossibleValuesParser::new(names)
        .map(|name| name.parse().map_or(Notation::Spelled, Notation::Named))
}

impl From<Translation> for Options {
    fn from(flags: Translation) -> Self {
        let defaults = Self::default();
        Self {
            syntax: flags.syntax,
            spelling: flags.spelling,
            from_line: flags.from_line.unwrap_or(defaults.from_line),
            include: flags.include,
            io: flags.io,
            eof: flags.eof,
            lenient: flags.lenient,
            implicit_end: !flags.no_implicit_end,
            optimize: !flags.no_optimize,
            strict_heap: flags.strict_heap,
            exports: flags.exports,
            imports: flags.imports,
            max_source: flags.max_source.unwrap_or(defaults.max_source),
            ..defaults
        }
    }
}

impl From<Limits> for Main {
    fn from(Limits { fuel, memory, integer_bits }: Limits) -> Self {
        Self { fuel, memory, integer_bits }
    }
}

impl From<Limits> for ws_engine::Limits {
    fn from(flags: Limits) -> Self {
        let limits = Self::default();
        let limits = flags.fuel.map_or(limits, |units| limits.fuel(units));
        let limits = flags.memory.map_or(limits, |bytes| limits.memory(bytes));
        flags.integer_bits.map_or(limits, |bits| limits.integer_bits(bits))
    }
}
