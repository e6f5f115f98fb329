//! What this process does if it is a helper.

use std::process::ExitCode;
use std::{env, io};

use super::helper::Job;
use super::{background, warming};
use crate::report::Failure;

/// Does the job, if this process was started for one.
pub fn serve_as_helper() -> Option<ExitCode> {
    let mut arguments = env::args_os().skip(1);
    let flag = arguments.next()?;
    let done = match [Job::Program, Job::Runtime].into_iter().find(|job| flag == job.flag())? {
        Job::Program => background::build(arguments),
        Job::Runtime => warming::build(),
    };
    if let Err(Failure::Error(error)) = &done {
        let complaint = (error.message(), error.notes(), error.helps());
        let _ = serde_json::to_writer(io::stdout(), &complaint);
    }
    Some(if done.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
