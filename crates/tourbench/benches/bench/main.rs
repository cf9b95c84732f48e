//! The benchmarks behind docs/performance.md. Each gives ratios within one run:
//! `just bench [NAME…]`.

mod harness;
mod plain;

use std::process::ExitCode;
use std::time::Instant;

use tourbench_core::formats::{ReadOptions, read_instance};
use tourbench_core::{Instance, Registry, Run, Solver, Stop};

const BENCHMARKS: [(&str, fn()); 8] = [
    ("methods", methods),
    ("cores", harness::cores),
    ("overhead", harness::overhead),
    ("worker", harness::worker),
    ("report", harness::report),
    ("cities", harness::cities),
    ("instances", harness::instances),
    ("sets", harness::sets),
];

fn main() -> ExitCode {
    if let Some(code) = harness::act_as_tourbench() {
        return code;
    }
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if let Some(unknown) = wanted
        .iter()
        .find(|name| BENCHMARKS.iter().all(|known| known.0 != *name))
    {
        eprintln!(
            "unknown benchmark `{unknown}`: there are {}",
            BENCHMARKS.map(|known| known.0).join(", ")
        );
        return ExitCode::from(2);
    }
    for (name, benchmark) in BENCHMARKS
        .iter()
        .filter(|known| wanted.is_empty() || wanted.iter().any(|name| name == known.0))
    {
        println!("\n{name}");
        benchmark();
    }
    ExitCode::SUCCESS
}

/// The tuned methods against the plain ones, at the default budgets, on the paper's instances.
fn methods() {
    let paths = glob::glob("instances/*.tsp")
        .expect("a valid glob")
        .map(|path| path.expect("a readable folder"));
    let read = |path| {
        read_instance(
            &std::fs::read(path).expect("a readable file"),
            ReadOptions::default(),
        )
        .expect("a valid file")
    };
    let instances: Vec<Instance> = paths.map(|path| read(path).instance).collect();
    let plains: [(&str, &dyn Solver); 2] = [("hybrid", &plain::Hybrid), ("gstm", &plain::Gstm)];
    for (name, plain) in plains {
        let tuned = Registry::builtin()
            .configure(name, &[])
            .expect("a built-in method")
            .solver;
        let stop =
            Stop::default().after_iterations(tuned.default_iterations().expect("a default budget"));
        let [(slow, plain_lengths), (quick, lengths)] = [plain, &*tuned].map(|solver| {
            let started = Instant::now();
            let solve = |instance| {
                Run::new(stop)
                    .solve(solver, instance, 1)
                    .expect("a valid tour")
                    .length as f64
            };
            let lengths: Vec<f64> = instances.iter().map(solve).collect();
            (started.elapsed().as_secs_f64(), lengths)
        });
        let quality = lengths
            .iter()
            .zip(plain_lengths)
            .map(|(tuned, plain)| tuned / plain)
            .sum::<f64>()
            / instances.len() as f64;
        println!(
            "  {name}: plain {slow:.2} s, tuned {quick:.2} s: {:.1}× faster, with tours \
             {quality:.3}× as long",
            slow / quick
        );
    }
}
