//! What each command does.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::CommandFactory;
use ws_build::__private::{self as translator, Diagnostic, Options};
use ws_build::Syntax;

use crate::cli::{Cli, Command, Executable, Filter, Format, Limits};
use crate::files::{self, Output};
use crate::native::{self, Built};
use crate::report::{self, Failure, Result, accept};

pub fn dispatch(mut cli: Cli) -> Result<ExitCode> {
    match cli.command.take() {
        None => translate(cli),
        Some(Command::Run { program }) => {
            let has_input = !files::is_standard_stream(&program.file);
            return compile(program)?.run(has_input);
        }
        Some(Command::Build { program, output }) => build(program, output),
        Some(Command::Check { files, format, translation }) => {
            check(&files, format, &translation.into())
        }
        Some(Command::Convert { filter, to }) => convert(filter, to),
        Some(Command::Graph { filter }) => graph(filter),
        Some(Command::Clean) => native::clean(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ws2rs", &mut script);
            Output::STANDARD.write(&String::from_utf8_lossy(&script))
        }
    }?;
    Ok(ExitCode::SUCCESS)
}

fn translate(cli: Cli) -> Result {
    if !cli.main && cli.limits != Limits::default() {
        return Err(Failure::Usage("limits need `--main`; in Rust, set them on a `Machine`"));
    }
    let (file, options) = (cli.file.unwrap_or_default(), cli.translation.into());
    let output = Output::new(cli.output.as_deref(), &file)?;
    let rust = accept(translator::translate(&files::read(&file, &options)?, &options, None))?;
    output.write(&rust.into_file(cli.main.then(|| cli.limits.into())))
}

fn compile(program: Executable) -> Result<Built> {
    let options = Options { trace: program.trace, is_sealed: true, ..program.translation.into() };
    let source = files::read(&program.file, &options)?;
    accept(translator::check(&source, &options))?;
    native::compile(&source, &options, program.limits.into())
}

fn build(program: Executable, output: Option<PathBuf>) -> Result {
    if output.is_none() && files::is_standard_stream(&program.file) {
        return Err(Failure::Usage("a program from standard input has no name; pass `-o EXE`"));
    }
    let path = output.unwrap_or_else(|| {
        let mut name = program.file.file_stem().unwrap_or_default().to_owned();
        name.push(std::env::consts::EXE_SUFFIX);
        Path::new(".").join(name)
    });
    let output = Output::new(Some(&path), &program.file)?;
    let built = compile(program)?;
    let bytes =
        fs::read(built.path()).map_err(|cause| Diagnostic::io("read", built.path(), &cause))?;
    output.write_executable(&bytes)
}

fn check(paths: &[PathBuf], format: Format, options: &Options) -> Result {
    let mut has_failed = false;
    for path in paths {
        let diagnostics = match files::read(path, options) {
            Ok(source) => translator::check(&source, options).diagnostics,
            Err(error) => vec![error],
        };
        for diagnostic in diagnostics {
            has_failed |= diagnostic.is_error();
            match format {
                Format::Human => report::print(&diagnostic),
                Format::Json => Output::STANDARD.write(&report::json_line(&diagnostic))?,
            }
        }
    }
    if has_failed { Err(Failure::Reported) } else { Ok(()) }
}

fn convert(filter: Filter, to: Syntax) -> Result {
    let output = Output::new(filter.output.as_deref(), &filter.file)?;
    let options = filter.translation.into();
    let outcome = translator::convert(&files::read(&filter.file, &options)?, &options, to);
    if output.is_file() {
        return output.write(&accept(outcome)?);
    }
    // A damaged program is listed up to the fault, which is reported below it.
    outcome.value.iter().try_for_each(|listing| output.write(listing))?;
    accept(outcome).map(drop)
}

fn graph(filter: Filter) -> Result {
    let output = Output::new(filter.output.as_deref(), &filter.file)?;
    let options = filter.translation.into();
    output
        .write(&accept(translator::check(&files::read(&filter.file, &options)?, &options))?.graph())
}
