//! The command line: the only place that prints or picks an exit code.

mod args;
mod audit;
mod console;
mod experiments;
mod listings;
mod messages;
mod solve;

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::{CommandFactory, Parser};
use tourbench_core::Registry;

use args::{Cli, Command};
use messages::Message;

/// How a command ended, unless its input was bad.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Success = 0,
    /// A check or a trial failed.
    Failure = 1,
    Interrupted = 130,
}

const BAD_INPUT: u8 = 2;

impl Status {
    fn failed_if(failed: bool) -> Self {
        if failed { Self::Failure } else { Self::Success }
    }
}

/// Runs the `tourbench` command line on this process's arguments, with the methods of `registry`.
pub fn main(registry: Registry) -> ExitCode {
    crate::platform::survive_file_size_limit();
    match parse().and_then(|command| dispatch(command, &registry)) {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            let text = format!("{error:#}");
            Message::Error { text }.tell();
            ExitCode::from(BAD_INPUT)
        }
    }
}

/// `--events=FILE` stands first and is read first, so that a mistake in the rest is an event too.
fn parse() -> Result<Command> {
    let mut words = Vec::from_iter(std::env::args_os());
    let first = words.get(1).and_then(|word| word.to_str());
    if let Some(file) = first.and_then(|word| word.strip_prefix("--events=")) {
        messages::send_to(file.as_ref())?;
        words.remove(1);
    }
    match Cli::try_parse_from(words) {
        Ok(cli) => Ok(cli.command),
        Err(error) if messages::are_events() => {
            bail!("{}", error.to_string().trim_start_matches("error: ").trim())
        }
        Err(error) => error.exit(),
    }
}

fn dispatch(command: Command, registry: &Registry) -> Result<Status> {
    match command {
        Command::Reproduce(args) => experiments::reproduce(args, registry),
        Command::Run(args) => experiments::run(args, registry),
        Command::Submit(args) => experiments::submit(args, registry),
        Command::Merge { dirs, out, shown } => experiments::merge(&dirs, &out, shown.detail()),
        Command::Report { dir, shown } => experiments::report(&dir, shown.detail()),
        Command::Check(args) => experiments::check(&args),
        Command::Diff(args) => experiments::diff(args),
        Command::Verify(args) => experiments::verify(&args, registry),
        Command::Export(args) => experiments::export(&args),
        Command::Audit(args) => audit::audit(&args),
        Command::Solve(args) => solve::solve(&args, registry),
        Command::Evaluate(args) => experiments::evaluate(&args, registry),
        Command::Bound(args) => solve::bound(&args),
        Command::Length {
            instance,
            tour,
            numbering,
        } => solve::length(&instance, tour.as_deref(), numbering),
        Command::Methods { name } => listings::methods(name.as_deref(), registry),
        Command::Instances {
            action: Some(action),
            ..
        } => listings::fetch(action),
        Command::Instances { all: true, .. } => listings::collections(),
        Command::Instances { .. } => listings::tsplib(),
        Command::New { file } => listings::new(&file),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tourbench", &mut script);
            messages::say(String::from_utf8_lossy(&script).trim_end())?;
            Ok(Status::Success)
        }
    }
}
