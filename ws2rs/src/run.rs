//! `ws2rs run`: which engine starts, and when an executable takes over from the interpreter.

use std::env;
use std::process::ExitCode;
use std::time::Duration;

use ws_engine::{Interpretation, Transcript};
use ws_syntax::Diagnostic;
use ws_tools::Ending;

use crate::cli::{Engine, Executable, Hosting};
use crate::native::{self, Background, Recipe};
use crate::report::{self, Failure, Result};
use crate::streams::{self, Streams};
use crate::{files, hosting};

/// A program that computes for less than this is done before any build could be.
const PATIENCE: Duration = Duration::from_millis(20);
const MOST_KEPT_INPUT: usize = 64 << 20;

pub fn run(executable: Executable, engine: Engine) -> Result<ExitCode> {
    let has_input = !files::is_standard_stream(&executable.file);
    let (is_traced, limits) = (executable.trace, executable.limits);
    let recipe = Recipe::new(executable)?;
    let is_watched = streams::is_watched(recipe.program);
    let interpretation = |slice: u64, most_kept_bytes: usize| Interpretation {
        listing: recipe.program.listing(),
        limits: limits.into(),
        has_input,
        is_traced,
        is_watched,
        slice,
        most_kept_bytes,
    };
    if engine == Engine::Compile {
        return recipe.build()?.run(has_input, is_watched, None);
    }
    // The engines count fuel differently, so the choice must not depend on the cache.
    if engine == Engine::Interpret || is_traced || limits.fuel.is_some() {
        return Ok(interpretation(u64::MAX, 0).run(|_, _| {}));
    }

    let mut change = Change { recipe, has_input, stage: Stage::Interpreting };
    if let Some(pause) = ws_tools::FORCED_CHANGE.and_then(|name| env::var(name).ok()?.parse().ok())
    {
        return Ok(interpretation(0, MOST_KEPT_INPUT).run(change.forced_at(pause)));
    }
    match recipe.cached().map(|built| built.run(has_input, is_watched, None)) {
        Some(Ok(status)) => return Ok(status),
        Some(Err(failure)) => change.give_up(failure),
        None => {}
    }
    Ok(interpretation(u64::MAX, MOST_KEPT_INPUT)
        .run(|computing, transcript| change.consider(computing, transcript)))
}

/// With `--bridge`. An executable has no way to reach a host, so this always interprets.
pub fn run_hosted(executable: Executable, engine: Engine, hosting: &Hosting) -> Result<ExitCode> {
    let Executable { file, trace, translation, limits } = executable;
    if engine == Engine::Compile {
        return Err(Failure::Usage("`--bridge` runs in the interpreter; leave `--engine` out"));
    }
    if trace {
        return Err(Failure::Usage("`--trace` does not go with `--bridge`; `debug` does"));
    }
    let (program, host) = hosting::load(&file, translation.into(), hosting)?;
    let mut streams = Streams::new(program, !files::is_standard_stream(&file));
    let ending = ws_tools::run(program, limits.into(), host, &mut streams)?;
    if let Ending::Failed(error) = &ending {
        streams.note(&format!("error: {error}\n"));
    }
    Ok(streams.finish(&ending))
}

/// The way from the interpreter to an executable.
struct Change {
    recipe: Recipe,
    has_input: bool,
    stage: Stage,
}

enum Stage {
    Interpreting,
    Building(Background),
    /// The interpreter does the whole run.
    Settled,
}

impl Change {
    fn consider(&mut self, computing: Duration, transcript: Option<&Transcript>) {
        match &mut self.stage {
            Stage::Interpreting if computing >= PATIENCE => self.start_building(),
            Stage::Building(build) => match (build.outcome(), transcript) {
                (None, _) => {}
                (Some(Ok(())), Some(transcript)) => self.hand_over(transcript),
                // Too much has been read to replay, but the next run finds the executable.
                (Some(Ok(())), None) => self.stage = Stage::Settled,
                (Some(Err(error)), _) => self.give_up(error.into()),
            },
            Stage::Interpreting | Stage::Settled => {}
        }
    }

    fn forced_at(mut self, pause: u64) -> impl FnMut(Duration, Option<&Transcript>) {
        let mut pauses = 0..;
        move |_, transcript| {
            if let Some(transcript) = transcript.filter(|_| pauses.next() == Some(pause)) {
                match self.recipe.build() {
                    Ok(_) => self.hand_over(transcript),
                    Err(failure) => self.give_up(failure),
                }
            }
        }
    }

    fn start_building(&mut self) {
        if native::has_toolchain() {
            return match Background::start(self.recipe) {
                Ok(build) => self.stage = Stage::Building(build),
                Err(failure) => self.give_up(failure),
            };
        }
        self.stage = Stage::Settled;
        let warning = Diagnostic::warning("toolchain", "installing Rust would speed this run up");
        report::print(
            &warning.help("ws2rs compiles with `cargo` and `rustc`, from https://rustup.rs"),
        );
    }

    /// Comes back only if that cannot be done.
    fn hand_over(&mut self, transcript: &Transcript) {
        self.stage = Stage::Settled;
        let is_watched = streams::is_watched(self.recipe.program);
        match self
            .recipe
            .cached()
            .map(|built| built.run(self.has_input, is_watched, Some(transcript)))
        {
            Some(Ok(status)) => std::process::exit(i32::from(status != ExitCode::SUCCESS)),
            Some(Err(failure)) => self.give_up(failure),
            // Someone has emptied the cache.
            None => {}
        }
    }

    fn give_up(&mut self, failure: Failure) {
        self.stage = Stage::Settled;
        let warning = Diagnostic::warning("toolchain", "this run stays in the slower interpreter");
        if let Failure::Error(cause) = failure {
            report::print(&warning.explained_by(cause));
        }
    }
}
