//! Benchmarks of whole commands. Each is a child process, which is this program acting as
//! `tourbench`.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use tourbench_core::{Registry, Rng};

const CHILD: &str = "TOURBENCH_BENCH_CHILD";

/// In a child, runs the command line and then prints the peak memory in kB, where Linux tells it.
pub fn act_as_tourbench() -> Option<ExitCode> {
    std::env::var_os(CHILD)?;
    let code = tourbench::main(Registry::builtin());
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    println!(
        "{}",
        status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next())
            .unwrap_or("NaN")
    );
    Some(code)
}

struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn measure(dir: &Path, arguments: &str) -> Cost {
    let mut command = Command::new(std::env::current_exe().expect("a path to this program"));
    let started = Instant::now();
    let output = command
        .args(arguments.split(' '))
        .current_dir(dir)
        .env(CHILD, "1")
        .output()
        .expect("a child");
    let seconds = started.elapsed().as_secs_f64();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let kilobytes = String::from_utf8_lossy(&output.stdout)
        .lines()
        .last()
        .and_then(|line| line.parse().ok());
    Cost {
        seconds,
        megabytes: kilobytes.unwrap_or(f64::NAN) * 1.024e-3,
    }
}

/// The quickest of three, for short commands.
fn best_of_three(dir: &Path, arguments: &str) -> Cost {
    (0..3)
        .map(|_| measure(dir, arguments))
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .expect("three runs")
}

fn print_growth(what: &str, sizes: [usize; 2], [small, large]: [Cost; 2]) {
    for (size, cost) in sizes.iter().zip([&small, &large]) {
        println!(
            "  {size} {what}: {:.3} s, {:.0} MB",
            cost.seconds, cost.megabytes
        );
    }
    println!(
        "  {:.1}× the time, {:.1}× the memory",
        large.seconds / small.seconds,
        large.megabytes / small.megabytes
    );
}

fn scratch() -> tempfile::TempDir {
    tempfile::tempdir().expect("a temporary folder")
}

/// The paper's experiment on one thread and on two.
pub fn cores() {
    let dir = scratch();
    let [one, two] =
        [1, 2].map(|jobs| measure(dir.path(), &format!("reproduce --jobs {jobs} --out {jobs}")));
    println!(
        "  reproduce: {:.1} s on one thread, {:.1} s on two: {:.2}× faster",
        one.seconds,
        two.seconds,
        one.seconds / two.seconds
    );
    println!("  peak memory: {:.0} MB", one.megabytes.max(two.megabytes));
}

/// Writes a spec of four cells, with `trials` trials in all.
fn write_spec(dir: &Path, trials: usize, stop: &str) {
    let spec = format!(
        "trials = {}\nstop = {{ {stop} }}\ninstances = [\"berlin52\", \"kroA100\"]\nmethods = \
         [\"hybrid\", \"nn-2opt\"]",
        trials / 4
    );
    fs::write(dir.join("spec.toml"), spec).expect("a writable folder");
}

/// What the harness adds to 100,000 trials of a millisecond, report included, and what a resume of
/// them costs.
pub fn overhead() {
    let dir = scratch();
    write_spec(dir.path(), 100_000, "time = \"1ms\"");
    let [run, resume] =
        [0, 1].map(|_| measure(dir.path(), "run spec.toml --jobs 2 --out out").seconds);
    let mut times =
        csv::Reader::from_path(dir.path().join("out/timed/times.csv")).expect("a table of times");
    let totals = times
        .deserialize()
        .map(|row: Result<(String, String, [f64; 4]), _>| row.expect("a row").2[3]);
    let solving = totals.sum::<f64>() / 2.0;
    println!(
        "  solvers {solving:.1} s on each of two threads, whole run {run:.1} s: {:.1}% added",
        100.0 * (run / solving - 1.0)
    );
    println!(
        "  resume {resume:.2} s: {:.1}% of the run",
        100.0 * resume / run
    );
}

/// What a trial of 100 cities costs for a Python function that does no work, start-up and report
/// included.
pub fn worker() {
    const TRIALS: usize = 10_000;
    let dir = scratch();
    let functions = "def points(instance, rng): return range(len(instance.points))\n\
                     def distances(instance, rng): return range(len(instance.distances))\n";
    fs::write(dir.path().join("idle.py"), functions).expect("a writable folder");
    for function in ["points", "distances"] {
        let spec = format!(
            "trials = {TRIALS}\ninstances = ['kroA100']\nmethods = [{{ python = \
             'idle.py:{function}' }}]"
        );
        fs::write(dir.path().join("spec.toml"), spec).expect("a writable folder");
        let cost = best_of_three(dir.path(), "run spec.toml --jobs 1 --out out --fresh");
        let milliseconds = cost.seconds * 1e3 / TRIALS as f64;
        println!("  with the {function}: {milliseconds:.2} ms a trial");
    }
    for (kind, tour) in [
        ("an array", "rng.permutation(100)"),
        ("a list", "list(range(100))"),
    ] {
        let function = format!("def f(it, rng):\n tour = {tour}\n while True: it.length(tour)");
        fs::write(dir.path().join("busy.py"), function).expect("a writable folder");
        let spec = "trials = 1\ninstances = ['kroA100']\nstop = { evaluations = 1_000_000 }\n\
                    methods = [{ python = 'busy.py:f' }]";
        fs::write(dir.path().join("spec.toml"), spec).expect("a writable folder");
        let cost = best_of_three(dir.path(), "run spec.toml --jobs 1 --out out --fresh");
        println!("  instance.length of {kind}: {:.1} µs", cost.seconds);
    }
}

/// A report on ten times the trials.
pub fn report() {
    let sizes = [10_000, 100_000];
    let cost = |trials| {
        let dir = scratch();
        write_spec(dir.path(), trials, "iterations = 20");
        measure(dir.path(), "run spec.toml --out out");
        best_of_three(dir.path(), "report out")
    };
    print_growth("trials", sizes, sizes.map(cost));
}

/// Loading ten times the cities, and giving them a nearest-neighbour tour.
pub fn cities() {
    let sizes = [100_000, 1_000_000];
    let cost = |size| {
        let (dir, mut rng) = (scratch(), Rng::new(1));
        let rows = String::from_iter(
            (1..=size)
                .map(|id| format!("{id} {} {}\n", rng.below(1_000_000), rng.below(1_000_000))),
        );
        let text =
            format!("DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{rows}");
        fs::write(dir.path().join("random.tsp"), text).expect("a writable folder");
        best_of_three(dir.path(), "solve random.tsp --method nn")
    };
    print_growth("cities", sizes, sizes.map(cost));
}

/// Writes a spec in which two quick methods run once on `instances`.
fn write_quick_spec(dir: &Path, instances: &str) {
    let spec = format!("trials = 1\ninstances = [{instances}]\nmethods = ['nn', 'greedy']");
    fs::write(dir.join("spec.toml"), spec).expect("a writable folder");
}

/// A whole run on a set of 50 cities and on one of ten times the members, and then what its folder
/// holds.
pub fn sets() {
    let sizes = [10_000, 100_000];
    let cost = |count| {
        let dir = scratch();
        write_quick_spec(
            dir.path(),
            &format!("{{ generate = 'uniform', cities = 50, count = {count} }}"),
        );
        let cost = best_of_three(dir.path(), "run spec.toml --jobs 2 --out out --fresh");
        let pattern = dir.path().join("out/**/*");
        let paths = glob::glob(&pattern.to_string_lossy()).expect("a valid glob");
        let files = paths.flatten().filter(|path| path.is_file()).count();
        let page = fs::metadata(dir.path().join("out/report.html")).expect("a page");
        println!(
            "  {count} instances: {files} files, a page of {:.2} MB",
            page.len() as f64 / 1e6
        );
        cost
    };
    print_growth("instances", sizes, sizes.map(cost));
}

/// A whole run on separately listed instances of 1,000 cities, and on ten times as many.
pub fn instances() {
    let sizes = [12, 120];
    let cost = |count| {
        let (dir, mut rng) = (scratch(), Rng::new(1));
        for number in 0..count {
            let rows =
                String::from_iter((0..1000).map(|_| format!("{},{}\n", rng.unit(), rng.unit())));
            fs::write(dir.path().join(format!("{number}.csv")), rows).expect("a writable folder");
        }
        write_quick_spec(dir.path(), "'*.csv'");
        measure(dir.path(), "run spec.toml --jobs 2 --out out")
    };
    print_growth("instances", sizes, sizes.map(cost));
}
