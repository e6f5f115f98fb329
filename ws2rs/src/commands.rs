//! What each command does.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::CommandFactory;
use ws_codegen::Integers;
use ws_syntax::Syntax;
use ws_syntax::{Diagnostic, Options, Outcome, Source, Target, Unit};

use crate::cli::{
    Cli, Command, Conversion, Emit, Executable, Filter, Format, Int, Limits, Notation,
};
use crate::native::{self, Recipe};
use crate::output::Output;
use crate::report::{self, Failure, Result, accept};
use crate::{debug, emit, files, hosting, lsp, profile, run};

pub fn dispatch(mut cli: Cli) -> Result<ExitCode> {
    match cli.command.take() {
        None => translate(cli),
        Some(Command::Run { program, engine, hosting }) if hosting.bridge.is_some() => {
            return run::run_hosted(program, engine, &hosting);
        }
        Some(Command::Run { program, engine, .. }) => return run::run(program, engine),
        Some(Command::Debug { file, input, hosting, translation, limits }) => {
            debug::debug(&file, input.as_deref(), &hosting, translation.into(), limits.into())
        }
        Some(Command::Build { program, output }) => build(program, output),
        Some(Command::Port { filter, int }) => port(filter, int),
        Some(Command::Check { files, format, bridge, deny_warnings, translation }) => check(
            &files,
            format,
            bridge.as_deref(),
            &Options { deny_warnings, ..translation.into() },
        ),
        Some(Command::Convert(conversion)) => convert(conversion),
        Some(Command::Profile(request)) => return profile::profile(request),
        Some(Command::Graph { filter }) => graph(filter),
        Some(Command::Lsp { .. }) => return lsp::serve(),
        Some(Command::Clean) => native::clean(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ws2rs", &mut script);
            Output::STANDARD.write(script)
        }
    }?;
    Ok(ExitCode::SUCCESS)
}

fn translate(cli: Cli) -> Result {
    if !cli.main && cli.limits != Limits::default() {
        return Err(Failure::Usage("limits need `--main`; in Rust, set them on a `Machine`"));
    }
    if cli.after.is_some() && cli.emit != Emit::Ir {
        return Err(Failure::Usage("`--after` needs `--emit ir`"));
    }
    let file = cli.file.unwrap_or_default();
    let output = Output::new(cli.output.as_deref(), &file)?;
    if let Some(bridge) = &cli.bridge {
        return translate_bridge(&file, bridge, &cli.translation.into(), output);
    }
    let load = if cli.main { files::load_standalone } else { files::load };
    let program = load(&file, cli.translation.into())?;
    let main = cli.main.then(|| cli.limits.into());
    let text = match cli.emit {
        Emit::Rust => ws_codegen::generate(program, None)?.into_file(main),
        Emit::Ir => emit::ir(program, cli.after.as_deref())?.to_string(),
        Emit::Layout => emit::layout(program)?,
    };
    output.sparing(paths(program))?.write(&text)
}

fn translate_bridge(file: &Path, bridge: &Path, options: &Options, output: Output) -> Result {
    let (source, declarations) = (files::read(file, options)?, files::read(bridge, options)?);
    let outcome = ws_codegen::bridge::translate_bridge(&source, &declarations, options);
    output.sparing(&outcome.included)?.sparing([bridge])?.write(accept(outcome)?)
}

fn paths<'a>(program: &'a Unit) -> impl Iterator<Item = &'a Path> {
    program.sources().filter_map(Source::path)
}

fn build(executable: Executable, output: Option<PathBuf>) -> Result {
    let path = output.map_or_else(|| default_executable(&executable.file), Ok)?;
    let output = Output::new(Some(&path), &executable.file)?;
    let recipe = Recipe::new(executable)?;
    let output = output.sparing(paths(recipe.program))?;
    let built = recipe.build()?;
    let bytes =
        fs::read(built.path()).map_err(|cause| Diagnostic::io("read", built.path(), &cause))?;
    output.write_executable(&bytes)
}

fn default_executable(source: &Path) -> Result<PathBuf> {
    let is_stream = files::is_standard_stream(source)
        || ["/dev/stdin", "/dev/fd", "/proc"].iter().any(|device| source.starts_with(device))
        || fs::metadata(source).is_ok_and(|found| !found.is_file() && !found.is_dir());
    if is_stream {
        return Err(Failure::Usage("a program from a stream has no name; pass `-o EXE`"));
    }
    let mut name = source.file_stem().unwrap_or_default().to_owned();
    name.push(std::env::consts::EXE_SUFFIX);
    Ok(Path::new(".").join(name))
}

fn port(filter: Filter, int: Int) -> Result {
    let output = Output::new(filter.output.as_deref(), &filter.file)?;
    let program = files::load(&filter.file, filter.translation.into())?;
    let integers = match int {
        Int::Big => Integers::Big,
        Int::I64 => Integers::I64,
    };
    output.sparing(paths(program))?.write(&ws_codegen::port(program, integers)?)
}

fn check(paths: &[PathBuf], format: Format, bridge: Option<&Path>, options: &Options) -> Result {
    let mut has_failed = false;
    let mut show = |diagnostics: Vec<Diagnostic>| -> Result {
        for diagnostic in diagnostics {
            has_failed |= diagnostic.is_error();
            match format {
                Format::Human => report::print(&diagnostic),
                Format::Json => match Output::STANDARD.write(report::json_line(&diagnostic)) {
                    // The status still tells whether there are errors.
                    Err(Failure::ClosedPipe) => {}
                    written => written?,
                },
            }
        }
        Ok(())
    };
    let bridge = match bridge.map(|path| hosting::read_bridge(path, options)).transpose()? {
        Some(Outcome { value: None, diagnostics, .. }) => {
            return show(diagnostics).and(Err(Failure::Reported));
        }
        read => read.and_then(|outcome| outcome.value),
    };
    let options = bridge.as_ref().map_or(options, |bridge| bridge.options());
    for path in paths {
        show(match (files::read(path, options), &bridge) {
            (Ok(source), Some(bridge)) => bridge.check(&source).diagnostics,
            (Ok(source), None) => ws_syntax::check(&source, options).diagnostics,
            (Err(error), _) => vec![error],
        })?;
    }
    if has_failed { Err(Failure::Reported) } else { Ok(()) }
}

fn convert(Conversion { filter, to, minify, annotate }: Conversion) -> Result {
    let output = Output::new(filter.output.as_deref(), &filter.file)?;
    let mut options: Options = filter.translation.into();
    let target: Target = match (to, annotate, minify) {
        (None | Some(Notation::Named(Syntax::Asm)), true, _) => Syntax::Asm.into(),
        (Some(_), true, _) => return Err(Failure::Usage("`--annotate` writes assembly")),
        (Some(Notation::Named(syntax)), ..) => syntax.into(),
        (None, _, true) => Syntax::Ws.into(),
        (None | Some(Notation::Spelled), ..) => {
            let missing = Failure::Usage("`--to spelling` needs `--spelling A,B,C`");
            Target::Spelling(options.spelling.take().ok_or(missing)?)
        }
    };
    let source = files::read(&filter.file, &options)?;
    let outcome = match (annotate, minify) {
        (true, _) => ws_tools::annotate(&source, &options),
        (_, true) => ws_tools::minify(&source, &options, &target),
        _ => ws_syntax::convert(&source, &options, target),
    };
    let output = output.sparing(&outcome.included)?;
    if output.is_file() {
        return output.write(accept(outcome)?);
    }
    // A damaged program is listed up to the fault, which is reported below it.
    let listed = outcome.value.iter().try_for_each(|listing| output.write(listing));
    accept(outcome).and(listed)
}

fn graph(filter: Filter) -> Result {
    let output = Output::new(filter.output.as_deref(), &filter.file)?;
    let program = files::load(&filter.file, filter.translation.into())?;
    output.sparing(paths(program))?.write(ws_tools::draw(program))
}
