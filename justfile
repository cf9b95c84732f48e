# To use an installed program: just tourbench=tourbench check
tourbench := "cargo run --quiet --release --"

[private]
list:
    @just --list --unsorted

# Compute Table 1.3 and Figure 1.4 afresh, into results/paper
reproduce:
    {{ tourbench }} reproduce

# Run the tests that need only cargo
test:
    cargo test --workspace

# Test and type-check the Python package, after `pip install -e '.[test]'`
test-python:
    pytest
    mypy python/tourbench

# Build the Python wheel with maturin, which finds the manylinux tag that `pip wheel` leaves out
wheel out="dist" profile="release":
    maturin build --out {{ quote(out) }} --profile {{ profile }}

# Run the README, the tutorial, the tuners and the rivals, after `pip install -e '.[test,examples]'`; needs R and LaTeX
test-examples:
    pytest -m examples python/tests/test_manual.py python/tests/test_examples.py

# Compute afresh, and fail if any % best error is worse than the baseline's
check: reproduce
    {{ tourbench }} check results/paper --baseline results/baseline.csv

# Compute afresh, and make that the baseline
bless: reproduce
    cp results/paper/summary.csv results/baseline.csv

# NN+2-opt against the hybrid
compare: (study "compare")

# SPM on or off at both pairs of rates, at equal iterations and at equal time
ablation: (study "ablation") (study "ablation-time")

# The paper's ten methods at equal evaluations, and at equal time
equal-effort: (study "equal-evaluations-few") (study "equal-evaluations") (study "equal-time")
    cp results/equal-evaluations-few/tables/methods.csv results/equal-evaluations-few/tables/pairs.csv \
        results/equal-effort/few
    cp results/equal-evaluations/tables/methods.csv results/equal-evaluations/tables/pairs.csv results/equal-effort/many

# Every combination of the open choices, and how each of the paper's claims fares
readings: (study "readings")

# The unrounded lengths behind three published cells
rounding: (study "rounding")

# How much a best-of-ten cell varies between master seeds
luck: (study "luck")

# The four constructions of Kool, van Hoof and Welling's Table 1, on 10,000 instances of each size
kool: (study "kool-2019")
    cp results/kool-2019/tables/ours-vs-published.csv results/kool-2019/tables/sets.csv results/kool

# The row of optimal means in that table, by proving 13,000 optima
kool-optima: (study "kool-2019-optima")
    cp results/kool-2019-optima/tables/optima.csv results/kool

[private]
study name:
    {{ tourbench }} run experiments/{{ name }}.toml --fresh

# Benchmarks: methods, cores, overhead, worker, report, cities, instances, sets, or all
bench *names:
    cargo bench --bench bench -- {{ names }}

# The default solver against LKH, and with --ga-eax PROGRAM against GA-EAX: see `just race --help`
race *arguments:
    cargo build --release
    PATH="$PWD/target/release:$PATH" python3 scripts/race.py {{ arguments }}

# Build for ARM Linux, and check under emulation that it gives the same results
arm:
    cargo build --release
    scripts/same-on-arm target/release/tourbench

# Fuzz the readers with libFuzzer, which needs a C++ compiler
fuzz seconds="60":
    RUSTFLAGS="--cfg fuzzing -C debug-assertions -C passes=sancov-module -C llvm-args=-sanitizer-coverage-level=4 \
        -C llvm-args=-sanitizer-coverage-inline-8bit-counters -C llvm-args=-sanitizer-coverage-pc-table \
        -C llvm-args=-sanitizer-coverage-trace-compares" \
        cargo build --release --package tourbench-core --example fuzz_readers --target host-tuple --target-dir target/fuzz
    mkdir -p target/fuzz/corpus
    target/fuzz/*/release/examples/fuzz_readers -max_total_time={{ seconds }} -max_len=600 -artifact_prefix=target/fuzz/ \
        target/fuzz/corpus crates/tourbench/tests/data/inputs crates/tourbench/tests/data/everyday \
        crates/tourbench/tests/data/format-[12]/instances

# Formatting and lints, for Rust and for the scripts
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets -- --deny warnings
    shellcheck .ci/run scripts/with-slurm scripts/native-rustc scripts/same-on-arm scripts/instructions \
        crates/tourbench/src/platform/guard.sh experiments/examples/irace/target-runner
    ruff check .
    ruff format --check python
    mypy scripts experiments
