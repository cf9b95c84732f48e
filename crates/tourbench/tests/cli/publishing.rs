//! The table of results, and the export for a paper.

use crate::sandbox::{Output, SMALL, Sandbox, repository, rows};

/// Thirty small instances, and three methods of which `ils` is far the best.
fn thirty_instances(compare: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for number in 0..30u32 {
        let city = |i: u32| format!("{},{}\n", i * i * (7 + number) % 997, i * i * i * 13 % 991);
        let cities = String::from_iter((1..40 + number).map(city));
        sandbox.write(&format!("town{number:02}.csv"), format!("x,y\n{cities}"));
    }
    sandbox.write(
        "spec.toml",
        format!(
            "trials = 10\ninstances = ['town*.csv']\nstop = {{ iterations = 20 }}\n{compare}\n\
             methods = ['nn', 'ils', {{ algorithm = 'nn', label = 'twin' }}]"
        ),
    );
    sandbox.run("run spec.toml --out out").exits(0);
    sandbox
}

#[test]
fn clean_sweeps_are_marked_against_the_method_that_the_pairs_share() {
    let sandbox = thirty_instances("compare = [['ils', 'twin'], ['nn', 'twin']]");
    let table = rows(&sandbox.read("out/tables/results.csv"));
    assert_eq!(table.len(), 90);
    for (row, summary) in table.iter().zip(rows(&sandbox.read("out/summary.csv"))) {
        let mark = match row["method"].as_str() {
            "ils" => "+",
            "nn" => "=",
            _ => "",
        };
        assert_eq!((&*row["mark"], &*row["against"]), (mark, "twin"), "{row:?}");
        for key in [
            "instance",
            "method",
            "best",
            "mean_error_pct",
            "sd_error_pct",
        ] {
            assert_eq!(row[key], summary[key]);
        }
    }
    let text = sandbox.read("out/tables/results.md");
    assert!(
        text.contains("| Better (+) |  |  |  | 0 |  |  |  | 30 |"),
        "{text}"
    );
    assert!(text.contains("Benjamini and Hochberg's correction"));
}

#[test]
fn a_paper_has_the_same_bytes_every_time_and_carries_the_cautions() {
    let sandbox = Sandbox::after_run(SMALL);
    for out in ["first", "second"] {
        sandbox
            .run(&format!("export out --to paper --out {out}"))
            .exits(0);
    }
    let files = sandbox.files("first");
    assert!(files == sandbox.files("second"));
    assert!(files["figures/verdict.pdf"].starts_with(b"%PDF-1.5"));
    for part in ["setup", "verdict", "results"] {
        let text = sandbox
            .read(&format!("first/{part}.tex"))
            .replace('\n', " ");
        assert!(text.contains("did not spend equal effort"), "{part}");
    }
    assert!(
        sandbox
            .read("first/setup.tex")
            .replace('\n', " ")
            .contains("master seed 2019")
    );
}

/// Exports `out`, and holds what pdflatex and poppler make of it to the manual's promises.
#[track_caller]
fn assert_fits_two_columns(sandbox: &Sandbox) {
    sandbox.run("export out --to paper --out paper").exits(0);
    let tool = |program: &str, arguments: &[&str]| {
        let mut command = sandbox.command(program);
        Output::of(command.current_dir(sandbox.path("paper")).args(arguments))
            .exits(0)
            .stdout
    };
    let log = tool(
        "pdflatex",
        &["-halt-on-error", "-interaction=nonstopmode", "main.tex"],
    );
    for fault in ["Overfull", "Float too large", "pdfTeX warning"] {
        assert!(!log.contains(fault), "{log}");
    }
    let figures = sandbox.files("paper/figures");
    assert!(figures.len() >= 4);
    for name in figures.keys() {
        let path = format!("figures/{name}");
        let fonts = tool("pdffonts", &[&path]);
        assert_eq!(fonts.lines().count(), 3, "{fonts}");
        assert!(
            fonts.contains("+DejaVuSans") && fonts.contains("yes yes yes"),
            "{fonts}"
        );
        // At this zoom, sizes are in thirds of a point. The page is 240 points wide, and a column
        // of `article` is 228.
        let layout = tool("pdftohtml", &["-xml", "-stdout", "-zoom", "3", &path]);
        let sizes = layout.split("<fontspec").skip(1).map(|font| {
            let size = font.split("size=\"").nth(1).unwrap().split('"').next();
            size.unwrap().parse::<f64>().unwrap() / 3.0
        });
        let smallest = sizes.reduce(f64::min).unwrap();
        assert!(smallest * 228.0 / 240.0 >= 7.0, "{name}: {smallest}");
    }
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn three_methods_on_thirty_instances_fit_two_columns() {
    assert_fits_two_columns(&thirty_instances(""));
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn the_papers_experiment_fits_two_columns() {
    let sandbox = Sandbox::new();
    // Two trials give all the rows and columns that ten do, in a fifth of the time.
    let spec = std::fs::read_to_string(repository("experiments/paper.toml")).unwrap();
    sandbox.write("paper.toml", spec);
    sandbox.edit("paper.toml", "trials = 10", "trials = 2");
    sandbox.run("run paper.toml --out out").exits(0);
    assert_fits_two_columns(&sandbox);
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn many_methods_and_awkward_labels_fit_two_columns() {
    let letters = Vec::from_iter(
        ('¡'..='ſ')
            .chain('Α'..='Ρ')
            .chain('α'..='ω')
            .chain('а'..='д'),
    );
    let mut labels = Vec::from_iter(letters.chunks(12).map(String::from_iter));
    labels.extend(["東京 🙂", "[$#{}\\^~|\"a_1 & 50%", "\\input{x}"].map(String::from));
    labels.push("W".repeat(60));
    let method = |label: &String| format!("{{ algorithm = 'nn', label = '{label}' }}");
    assert_fits_two_columns(&Sandbox::after_run(&format!(
        "trials = 3\ninstances = [{{ path = 'berlin52', name = 'Zürich_&_東' }}, 'pr144']\n\
         methods = [{}, {{ algorithm = 'hybrid', stop = {{ iterations = 5 }}, params = {{ \
         crossover_rate = [0.1, 0.5, 0.9], mutation_rate = [0.001, 0.01] }} }}]",
        Vec::from_iter(labels.iter().map(method)).join(", ")
    )));
}
