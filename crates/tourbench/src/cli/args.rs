//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use tourbench_core::formats::{Columns, Distances, Format, Numbering};

use crate::library::fetch::MIRRORS;
use crate::model::Word;
use crate::plan::Shard;
use crate::report::Detail;
use crate::spec::{Quantity, Statistic, parse_duration};

/// A reproducible benchmark harness for travelling-salesman heuristics
#[derive(Parser)]
#[command(
    name = "tourbench",
    version,
    after_help = "Exit codes: 0 success, 1 a failed check or trial, 2 bad input, 130 interrupted."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute the paper's Table 1.3 and Figure 1.4 afresh
    Reproduce(ReproduceArgs),
    /// Run an experiment, or carry on with one, and write its report
    Run(RunArgs),
    /// Run an experiment on Slurm
    Submit(SubmitArgs),
    /// Gather shards that ran into separate folders, and write the report
    Merge {
        /// The shards' folders
        #[arg(required = true)]
        dirs: Vec<PathBuf>,
        /// The folder to gather them in
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        #[command(flatten)]
        shown: Verbosity,
    },
    /// Rebuild every table, chart and page from stored trials
    Report {
        /// A results folder
        dir: PathBuf,
        #[command(flatten)]
        shown: Verbosity,
    },
    /// Fail if any % best error is worse than a baseline's
    Check(CheckArgs),
    /// Compare two results folders, and fail if a method has become significantly worse
    Diff(DiffArgs),
    /// Measure the stored tours again, check the tables, and replay trials
    Verify(VerifyArgs),
    /// Write a paper's tables and figures, the traces, or an archive for reviewers
    Export(ExportArgs),
    /// Check a paper's table of results for impossible or suspicious figures
    Audit(AuditArgs),
    /// Run one method on one instance
    Solve(SolveArgs),
    /// For the Python package: run a spec without a folder, and print its two tables of trials
    #[command(hide = true)]
    Evaluate(EvaluateArgs),
    /// Bound the optimum of one instance from both sides, and prove it if there is time
    Bound(BoundArgs),
    /// Print the length of a tour
    Length {
        #[command(flatten)]
        instance: InstanceArgs,
        /// A tour file [default: the cities in order]
        tour: Option<PathBuf>,
        /// How the tour refers to cities: from-1, from-0, ids or names [default: whichever alone
        /// fits]
        #[arg(long, value_name = "HOW", requires = "tour")]
        numbering: Option<Numbering>,
    },
    /// List the methods, or show one's parameters and defaults
    Methods {
        /// The method to show
        name: Option<String>,
    },
    /// List the TSPLIB instances, or download some
    Instances {
        /// List the other collections too, with their optimal or best known lengths
        #[arg(long)]
        all: bool,
        #[command(subcommand)]
        action: Option<InstancesAction>,
    },
    /// Write a commented starter spec
    New {
        /// Where to write it
        #[arg(default_value = "experiment.toml")]
        file: PathBuf,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub enum InstancesAction {
    /// Download instances, check them against the catalogue, and keep them in the cache
    Fetch {
        /// Names, or globs such as 'kro*'
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
        /// A server that has tsp/NAME.tsp and atsp/NAME.atsp, with or without .gz; repeat it to try
        /// several in turn
        #[arg(long, value_name = "URL", default_values = MIRRORS)]
        mirror: Vec<String>,
    },
}

#[derive(Args)]
pub struct PlanArgs {
    /// The results folder [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The master seed, in place of the spec's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(Args)]
pub struct Threads {
    /// How many trials run at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = threads())]
    pub jobs: Option<usize>,
}

#[derive(Args)]
pub struct Verbosity {
    /// Print the main tables too, and each caution in full
    #[arg(long, short)]
    verbose: bool,
}

impl Verbosity {
    pub fn detail(&self) -> Detail {
        if self.verbose {
            Detail::Verbose
        } else {
            Detail::Brief
        }
    }
}

#[derive(Args)]
pub struct ReproduceArgs {
    #[command(flatten)]
    pub plan: PlanArgs,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub shown: Verbosity,
}

#[derive(Args)]
pub struct RunArgs {
    /// The experiment's TOML file; `tourbench new` writes one
    pub spec: PathBuf,
    #[command(flatten)]
    pub plan: PlanArgs,
    #[command(flatten)]
    pub threads: Threads,
    /// Run part I of N only, counted from 1, and write no report
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Discard the folder's stored trials first
    #[arg(long, conflicts_with = "shard")]
    pub fresh: bool,
    /// Run again the timed trials that were kept waiting for a processor
    #[arg(long)]
    pub redo_starved: bool,
    /// Show the plan, and run nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub shown: Verbosity,
    /// For a calling program: tell of progress, and stop when standard input ends
    #[arg(long, hide = true)]
    pub attached: bool,
}

#[derive(Args)]
pub struct EvaluateArgs {
    /// The experiment's TOML file
    pub spec: PathBuf,
    #[command(flatten)]
    pub threads: Threads,
    /// Stop when standard input ends
    #[arg(long)]
    pub attached: bool,
}

#[derive(Args)]
pub struct SubmitArgs {
    /// The experiment's TOML file
    pub spec: PathBuf,
    #[command(flatten)]
    pub plan: PlanArgs,
    /// How many array tasks share the trials [default: one for each method and instance, up to 100]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub tasks: Option<u32>,
    /// The most tasks of one array that run at once
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub at_once: Option<u32>,
    /// Run again the timed trials that were kept waiting for a processor
    #[arg(long, conflicts_with = "dry_run")]
    pub redo_starved: bool,
    /// Print the scripts and the sbatch commands, and submit nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Options for sbatch, such as --time=2:00:00
    #[arg(last = true)]
    pub sbatch_args: Vec<String>,
}

#[derive(Args)]
pub struct CheckArgs {
    /// A results folder
    pub dir: PathBuf,
    /// The summary.csv of an earlier run
    #[arg(long, value_name = "FILE")]
    pub baseline: PathBuf,
    /// By how many percentage points a cell may be worse
    #[arg(long, value_name = "POINTS", default_value = "0", value_parser = non_negative)]
    pub tolerance: f64,
}

#[derive(Args)]
pub struct DiffArgs {
    /// The results folder from before the change
    pub old: PathBuf,
    /// The one from after it
    pub new: PathBuf,
    /// Pair two methods whose labels differ; repeat it for more pairs
    #[arg(long, value_name = "OLD=NEW", value_parser = two_labels)]
    pub methods: Vec<(String, String)>,
    /// Pass only if a loss of more than this many percentage points is ruled out
    #[arg(long, value_name = "POINTS", value_parser = non_negative)]
    pub margin: Option<f64>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Print it as Markdown
    #[arg(long, conflicts_with = "json")]
    pub markdown: bool,
}

#[derive(Args)]
pub struct ExportArgs {
    /// A results folder
    pub dir: PathBuf,
    /// What to write
    #[arg(long, value_name = "KIND")]
    pub to: Kind,
    /// The file or the folder to write it to
    #[arg(long, value_name = "PATH")]
    pub out: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Kind {
    /// A folder of LaTeX tables and PDF figures
    Paper,
    /// A CSV file of every trial's improvements
    Traces,
    /// A folder in IOHprofiler's format
    Ioh,
    /// An anonymous zip for reviewers
    Archive,
}

#[derive(Args)]
pub struct VerifyArgs {
    /// A results folder
    pub dir: PathBuf,
    /// How many of the repeatable trials to replay
    #[arg(long, value_name = "N", default_value = "30")]
    pub sample: usize,
    /// Replay all of them
    #[arg(long, conflicts_with = "sample")]
    pub all: bool,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(Args)]
pub struct AuditArgs {
    /// A table in CSV, Markdown, LaTeX or a workbook, with methods in its rows or in its columns
    pub table: PathBuf,
    /// Whether the figures are tour lengths, or percentages above the optimum
    #[arg(long, ignore_case = true, value_parser = one_of::<Quantity>())]
    pub unit: Quantity,
    /// What each figure says of its trials, unless its heading tells
    #[arg(long, ignore_case = true, default_value = "best")]
    #[arg(value_parser = one_of::<Statistic>())]
    pub statistic: Statistic,
    /// Print the findings as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct InstanceArgs {
    /// A file, or a name from `tourbench instances`
    #[arg(value_hint = ValueHint::FilePath)]
    pub instance: String,
    /// Whether Euclidean distances are rounded [default: in TSPLIB files, but not in plain tables]
    #[arg(long, ignore_case = true, value_parser = one_of::<Distances>())]
    pub distances: Option<Distances>,
    /// What the file holds: tsplib, points, matrix, edges or set [default: what its content shows]
    #[arg(long, value_name = "KIND")]
    pub format: Option<Format>,
    /// A table's columns, by heading or number from 1, such as x=East,y=3. The roles are x, y, z,
    /// latitude, longitude, name, id, from, to and distance
    #[arg(long, value_name = "ROLE=COLUMN,...")]
    pub columns: Option<Columns>,
}

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub instance: InstanceArgs,
    /// A name from `tourbench methods` [default: auto], or with --spec a label
    #[arg(long, short, value_name = "M")]
    pub method: Option<String>,
    /// Take the method from this spec, with its parameters, and with its budget unless a flag sets
    /// a limit. The instance may then be a name from its trials.csv
    #[arg(long, value_name = "FILE", conflicts_with = "target")]
    pub spec: Option<PathBuf>,
    /// Set one of the method's parameters
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// The seed; a row of trials.csv has the one that repeats it
    #[arg(long, value_name = "N", default_value = "1")]
    pub seed: u64,
    /// Stop after this many iterations
    #[arg(long, value_name = "N")]
    pub iterations: Option<u64>,
    /// Price at most this many candidates, each as a whole tour or by its change
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub evaluations: Option<u64>,
    /// Stop after this long, such as 2s or 1m30s
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    pub time_limit: Option<Duration>,
    /// Stop at a tour of this length or less
    #[arg(long, value_name = "LENGTH", value_parser = non_negative)]
    pub target: Option<f64>,
    /// Search on this many threads. Only eax-large can, which auto picks for thousands of cities
    #[arg(long, short, value_name = "N", default_value = "1")]
    #[arg(value_parser = threads(), conflicts_with = "spec")]
    pub jobs: usize,
    /// For a tuner: print only the length, and no warnings
    #[arg(long, conflicts_with = "json")]
    pub cost: bool,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Args)]
pub struct BoundArgs {
    #[command(flatten)]
    pub instance: InstanceArgs,
    /// Stop after this long, such as 2s or 1m30s [default: 10s, unless there is --work]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    pub time_limit: Option<Duration>,
    /// Stop after this much work, which gives the same result on every machine; 1000 takes 1 to 4
    /// seconds
    #[arg(long, value_name = "N")]
    pub work: Option<u64>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Args)]
pub struct OutputArgs {
    /// Write the tour in TSPLIB's format
    #[arg(long, value_name = "FILE")]
    pub tour: Option<PathBuf>,
    /// Draw the tour, as .svg or .png
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

fn one_of<T: Word + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let words = PossibleValuesParser::new(T::WORDS.iter().map(|(word, _)| *word));
    words.try_map(|word| T::named(&word).ok_or("unknown"))
}

fn threads() -> RangedU64ValueParser<usize> {
    (1..=4096).into()
}

fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("give a number, 0 or more")
}

/// The label of a sweep's point has an `=` of its own, in brackets.
fn two_labels(text: &str) -> Result<(String, String), &'static str> {
    let is_outside =
        |&at: &usize| text[..at].matches('[').count() <= text[..at].matches(']').count();
    let mut signs = text.match_indices('=').map(|(at, _)| at);
    let at = signs.find(is_outside).ok_or("write OLD=NEW")?;
    Ok((text[..at].to_owned(), text[at + 1..].to_owned()))
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .ok_or("write KEY=VALUE")
}
