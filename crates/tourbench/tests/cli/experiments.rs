//! Running experiments.

use std::fs;

use crate::sandbox::{SMALL, Sandbox, repository, rows};

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let sandbox = Sandbox::with_spec(SMALL);
    sandbox.run("run spec.toml --out one --jobs 1").exits(0);
    sandbox.run("run spec.toml --out five --jobs 5").exits(0);
    sandbox.assert_same_results("one", "five");
    assert!(
        sandbox
            .read("one/trials.csv")
            .starts_with("instance,method,trial,seed,length,optimum,error_pct,")
    );
    assert!(
        sandbox
            .read("one/summary.csv")
            .starts_with("instance,method,trials,best,best_error_pct,mean_error_pct,")
    );
}

#[test]
fn a_row_depends_only_on_the_master_seed_its_instance_and_its_trial() {
    let sandbox = Sandbox::after_run(SMALL);
    sandbox.edit(
        "spec.toml",
        r#"["berlin52", "kroA100"]"#,
        r#"["pr144", "kroA100", "berlin52"]"#,
    );
    sandbox.edit(
        "spec.toml",
        "[[methods]]",
        "[[methods]]\nalgorithm = \"nn\"\n[[methods]]",
    );
    sandbox.run("run spec.toml --out more").exits(0);
    sandbox.run("run spec.toml --out other --seed 7").exits(0);
    let [before, after, other] =
        ["out", "more", "other"].map(|dir| rows(&sandbox.read(&format!("{dir}/trials.csv"))));
    assert!(
        before
            .iter()
            .all(|row| after.contains(row) && !other.contains(row))
    );
    assert_eq!(
        before[0]["seed"], before[3]["seed"],
        "two methods meet the same seeds"
    );
    assert_ne!(before[0]["seed"], before[1]["seed"]);
}

#[test]
fn a_row_can_be_repeated_by_hand_and_its_tour_measured() {
    let sandbox = Sandbox::after_run(SMALL);
    let row = &rows(&sandbox.read("out/trials.csv"))[7];
    let solve = format!(
        "solve {} --method {} --iterations 200 --seed {}",
        row["instance"], row["method"], row["seed"]
    );
    sandbox
        .run(&solve)
        .exits(0)
        .says(&format!("length    {}", row["length"]));
    let best = &rows(&sandbox.read("out/summary.csv"))[3]["best"];
    assert_eq!(
        sandbox
            .run("length kroA100 out/tours/gstm/kroA100.tour")
            .exits(0)
            .stdout
            .trim(),
        best
    );
}

#[test]
fn a_corner_of_the_papers_experiment_gives_the_committed_results() {
    let paper = fs::read_to_string(repository("experiments/paper.toml")).unwrap();
    let (head, rest) = paper.split_once("instances = [").unwrap();
    let corner = format!(
        "{head}instances = [\"berlin52\"{}",
        &rest[rest.find(']').unwrap()..]
    );
    let sandbox = Sandbox::with_spec(&corner.replace("trials = 10", "trials = 2"));
    let output = sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("Table 1.3")
        .says("reproduces")
        .says("no part of this verdict");
    sandbox
        .run("report out --verbose")
        .says("not part of Table 1.3")
        .says("Per trial:");
    assert!(output.stdout.lines().all(|line| line.chars().count() <= 80));

    let committed = rows(&fs::read_to_string(repository("results/paper/trials.csv")).unwrap());
    assert!(
        rows(&sandbox.read("out/trials.csv"))
            .iter()
            .all(|row| committed.contains(row))
    );
    let published = fs::read_to_string(repository("experiments/published-table-1.3.csv")).unwrap();
    let captions = |text: &str| Vec::from_iter(rows(text).iter().map(|row| row["method"].clone()));
    assert_eq!(
        captions(&sandbox.read("out/table-1.3.csv")),
        captions(&published)
    );
    assert!(
        sandbox.read("out/table-1.3.md").contains("**0.0000**")
            && sandbox
                .read("out/table-1.3.tex")
                .contains("\\textbf{0.0000}")
    );
    assert!(
        sandbox
            .read("out/figure-1.4.svg")
            .contains("Proposed Hybrid Method")
    );
    assert!(
        fs::read(sandbox.path("out/figure-1.4.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn without_an_optimum_errors_are_against_the_best_found() {
    let sandbox = Sandbox::with_spec(
        &SMALL
            .replace("\"kroA100\"", "\"edited/berlin52.tsp\"")
            .replace(
                "\"berlin52\"",
                "{ path = \"kroA100\", distances = \"unrounded\" }",
            ),
    );
    sandbox.write(
        "edited/berlin52.tsp",
        fs::read_to_string(repository("instances/berlin52.tsp"))
            .unwrap()
            .replace("565.0 575.0", "566.0 575.0"),
    );
    sandbox
        .run("run spec.toml --out out --verbose")
        .exits(0)
        .says("No optimum is known for kroA100-unrounded and berlin52");
    assert!(
        rows(&sandbox.read("out/trials.csv"))
            .iter()
            .all(|row| row["optimum"].is_empty() && row["error_pct"].is_empty())
    );
    let summary = rows(&sandbox.read("out/summary.csv"));
    assert!(
        summary
            .iter()
            .all(|row| row["reference_kind"] == "best found")
            && summary[0]["best"].contains('.')
    );
    assert_eq!(
        summary[..2]
            .iter()
            .map(|row| row["best_error_pct"].as_str())
            .min(),
        Some("0.0000")
    );
    sandbox.run("verify out").exits(0);
}

#[test]
fn an_optimum_of_zero_is_never_divided_by() {
    let sandbox = Sandbox::with_spec(
        "trials = 2\ninstances = [{ path = \"same.tsp\", optimum = 0 }, \"free.csv\"]\nmethods = \
         [\"auto\", \"nn\"]",
    );
    sandbox.write(
        "same.tsp",
        fs::read(repository(
            "crates/tourbench/tests/data/inputs/same-place.tsp",
        ))
        .unwrap(),
    );
    sandbox.write("free.csv", "0,0,0,9\n9,0,9,0\n9,0,0,9\n0,9,9,0\n");
    sandbox.run("run spec.toml --out out").exits(0);
    assert_eq!(
        rows(&sandbox.read("out/summary.csv"))[0]["best_error_pct"],
        "0.0000"
    );
    for (name, bytes) in sandbox
        .files("out")
        .iter()
        .filter(|file| file.0.ends_with(".csv") || file.0.ends_with(".svg"))
    {
        let text = String::from_utf8_lossy(bytes);
        assert!(!text.contains("NaN") && !text.contains("inf"), "{name}");
    }
}

#[test]
fn solve_prints_json_writes_the_tour_and_draws_it() {
    let sandbox = Sandbox::new();
    let output = sandbox
        .run("solve berlin52 --json --tour b.tour --plot b.svg")
        .exits(0);
    let json: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(
        (json["length"].as_i64(), json["error_pct"].as_f64()),
        (Some(7542), Some(0.0))
    );
    let mut tour: Vec<u64> = serde_json::from_value(json["tour"].clone()).unwrap();
    tour.sort_unstable();
    assert!(tour.into_iter().eq(1..=52) && json["seconds"].is_f64());
    sandbox.run("length berlin52 b.tour").exits(0).says("7542");
    assert!(sandbox.read("b.svg").contains("length 7542"));
}

#[test]
fn solve_obeys_each_stop_rule() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve pcb442 -m gstm --iterations 7")
        .exits(0)
        .says("7 iterations (stop: iterations)");
    sandbox
        .run("solve pcb442 -m hybrid --time-limit 50ms")
        .exits(0)
        .says("(stop: time)");
    sandbox
        .run("solve pcb442 -m ils --target 52000")
        .exits(0)
        .says("(stop: target)");
}

#[test]
fn solve_refuses_bad_input_before_it_searches() {
    let sandbox = Sandbox::new();
    sandbox.write("m.csv", "0,1,2\n1,0,3\n2,3,0\n");
    let cases = [
        ("berlin25", "the nearest is `berlin52`"),
        ("a280", "tourbench instances fetch a280"),
        ("berlin52 -m hybird", "the nearest is `hybrid`"),
        (
            "berlin52 -m hybrid --set populaton=3",
            "the nearest is `population`",
        ),
        ("berlin52 -m hybrid --set spm=2", "must be true or false"),
        ("berlin52 --time-limit soon", "write it like"),
        ("berlin52 --plot x.pdf", ".svg or .png"),
        ("berlin52 --tour no/x.tour", "create the folder"),
        ("m.csv --plot x.svg", "no coordinates"),
        ("m.csv --tour m.csv", "the instance itself"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(
            sandbox
                .run(&format!("solve {arguments}"))
                .exits(2)
                .notes(expected)
                .stdout,
            ""
        );
    }
}

#[test]
fn the_starter_is_fair_and_its_answer_fits_one_screen() {
    let sandbox = Sandbox::new();
    sandbox.run("new").exits(0);
    let output = sandbox
        .run("run experiment.toml")
        .exits(0)
        .says("is significantly better than");
    let screen = output.stderr + &output.stdout;
    assert!(screen.lines().count() <= 24, "{screen}");
    assert!(
        screen.lines().all(|line| line.chars().count() <= 80),
        "{screen}"
    );
    assert!(
        !screen.contains("Caution") && !screen.contains('\x1b'),
        "{screen}"
    );
}

#[test]
fn a_newcomer_gets_a_spec_a_plan_and_listings() {
    let sandbox = Sandbox::new();
    sandbox.run("new").exits(0);
    sandbox.run("new").exits(2).notes("exists already");
    sandbox
        .run("run experiment.toml --dry-run")
        .exits(0)
        .says("240 would run");
    assert!(!sandbox.path("results").exists());
    let listing = sandbox
        .run("methods")
        .exits(0)
        .says("Textbook methods")
        .stdout;
    for (name, summary) in tourbench::Registry::builtin().methods() {
        let line = listing
            .lines()
            .find(|line| line.starts_with(&format!("  {name} ")));
        assert!(
            line.is_some_and(|line| line.ends_with(summary)),
            "{listing}"
        );
    }
    sandbox
        .run("methods HYBRID")
        .exits(0)
        .says("crossover_rate = 0.5");
    sandbox
        .run("instances")
        .exits(0)
        .says("pla85900")
        .says("bundled");
    sandbox
        .run("completions bash")
        .exits(0)
        .says("--time-limit");
}
