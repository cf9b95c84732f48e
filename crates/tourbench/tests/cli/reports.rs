//! What reports say, and that users' text stays text in them.

use crate::sandbox::{Output, SMALL, Sandbox, rows};

const LABELS: [&str; 4] = ["<b>a_1 & 50%</b>", "=1+1", "../x", "[$#{}\\^~|\"'</script>"];

/// An experiment whose name, methods and instances all have awkward labels.
fn awkward() -> Sandbox {
    let methods = LABELS
        .iter()
        .zip(["nn", "hybrid", "sim", "ins"])
        .map(|(label, algorithm)| {
            format!(
                "[[methods]]\nlabel = '''{label}'''\nalgorithm = \"{algorithm}\"\nstop = {{ \
                 iterations = 50 }}\n"
            )
        });
    let instances = format!(
        "{{ path = \"berlin52\", name = '{}' }}, {{ path = \"pr144\", name = '{}' }}",
        LABELS[0], LABELS[2]
    );
    Sandbox::after_run(&format!(
        "name = '{}'\ntrials = 4\ninstances = [{instances}]\n{}",
        LABELS[0],
        String::from_iter(methods)
    ))
}

#[test]
fn awkward_labels_stay_text_in_every_file() {
    let sandbox = awkward();
    assert!(
        sandbox
            .files("")
            .keys()
            .all(|name| name == "spec.toml" || name.starts_with("out/"))
    );
    assert_eq!(sandbox.files("out/tours").len(), 8);
    for (name, bytes) in sandbox.files("out") {
        let text = String::from_utf8_lossy(&bytes);
        match name.rsplit('.').next().unwrap() {
            "html" | "svg" | "md" | "tex" => assert!(
                !text.contains("<b>") && !text.contains("'</script>"),
                "{name}"
            ),
            "csv" => assert!(
                !text.contains(",=1+1") && !text.contains("\n=1+1"),
                "{name}"
            ),
            _ => {}
        }
    }
    assert!(
        sandbox
            .read("out/report.html")
            .contains("&lt;b&gt;a_1 &amp; 50%&lt;/b&gt;")
    );
    sandbox.run("verify out").exits(0);
    sandbox
        .run("run out/resolved.toml --out out")
        .exits(0)
        .notes(": 0 trials to run");
}

#[test]
fn every_table_and_chart_comes_in_all_its_formats_and_is_rebuilt_from_the_trials() {
    let sandbox = Sandbox::after_run(SMALL);
    let files = sandbox.files("out");
    for name in files.keys().filter(|name| !name.ends_with("trials.csv")) {
        for (extension, twin) in [(".csv", ".md"), (".csv", ".tex"), (".svg", ".png")] {
            assert!(
                name.strip_suffix(extension)
                    .is_none_or(|stem| files.contains_key(&format!("{stem}{twin}"))),
                "{name}"
            );
        }
    }
    for chart in [
        "charts/verdict",
        "charts/errors",
        "charts/errors/kroA100",
        "charts/size",
        "timed/size",
    ] {
        assert!(
            sandbox.read(&format!("out/{chart}.svg")).contains("gstm"),
            "{chart}"
        );
    }
    let sources = ["experiment.json", "resolved.toml", "instances/", "journal/"];
    let kept = files
        .iter()
        .filter(|file| sources.iter().any(|source| file.0.starts_with(source)));
    for (name, bytes) in kept {
        sandbox.write(&format!("bare/{name}"), bytes);
    }
    sandbox.run("report bare").exits(0);
    sandbox.assert_same_results("out", "bare");
    assert!(sandbox.read("bare/report.html") == sandbox.read("out/report.html"));
}

#[test]
fn the_summary_and_the_running_times_follow_from_the_trials() {
    let sandbox = Sandbox::after_run(&SMALL.replace("trials = 3", "trials = 9"));
    let mut lengths = Vec::from_iter(
        rows(&sandbox.read("out/trials.csv"))[..9]
            .iter()
            .map(|row| row["length"].parse::<i64>().unwrap()),
    );
    lengths.sort_unstable();
    let error = |length: f64| format!("{:.4}", 100.0 * (length - 7542.0) / 7542.0);
    let within = |limit| lengths.iter().filter(|&&length| length <= limit).count();
    let row = &rows(&sandbox.read("out/summary.csv"))[0];
    assert_eq!(row["best_error_pct"], error(lengths[0] as f64));
    assert_eq!(row["median_error_pct"], error(lengths[4] as f64));
    assert_eq!(
        row["mean_error_pct"],
        error(lengths.iter().sum::<i64>() as f64 / 9.0)
    );
    assert_eq!(row["hit_rate"], format!("{:.4}", within(7542) as f64 / 9.0));
    let times = &rows(&sandbox.read("out/timed/expected-running-time.csv"))[0];
    assert_eq!(
        [&times["successes_0_pct"], &times["successes_2_pct"]],
        [&within(7542).to_string(), &within(7692).to_string()]
    );
}

#[test]
fn a_real_difference_is_named_and_its_absence_is_never_called_equality() {
    let spec = "trials = 8\ninstances = [\"berlin52\"]\nmethods = [\"nn\", { label = \"rival\", \
                algorithm = \"ils\" }]";
    let sandbox = Sandbox::with_spec(spec);
    let verdict = "On these instances, rival is significantly better than nn by";
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says(verdict)
        .says("whether that holds in general is unclear");
    let row = &rows(&sandbox.read("out/tables/verdict.csv"))[0];
    assert_eq!(
        ["method", "against", "here", "in_general", "p_holm_here"].map(|key| &row[key]),
        ["rival", "nn", "better", "unclear", "0.00781"]
    );
    let [low, difference, high] =
        ["ci_low_pct", "difference_pct", "ci_high_pct"].map(|key| row[key].parse::<f64>().unwrap());
    assert!(low < difference && difference < high && high < 0.0);
    sandbox.edit("spec.toml", "\"ils\"", "\"nn\"");
    let output = sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .says("it is unclear whether nn is better or worse than rival")
        .says("Unclear is not a tie");
    assert!(!output.stdout.contains("equal") && !sandbox.read("out/report.html").contains("equal"));
}

#[test]
fn the_ecdf_marks_the_time_limit_and_names_a_method_that_gave_only_its_final_tour() {
    let spec = "trials = 2\ninstances = ['berlin52']\nstop = { time = '20s', iterations = 20 }\n\
                methods = ['greedy', 'hybrid']";
    let chart = Sandbox::after_run(spec).read("out/timed/ecdf.svg");
    assert!(
        chart.contains("\ntime limit\n") && chart.contains("\ngreedy gave only the final tour")
    );
}

/// Sorts a table, and writes into the title what a reader would find.
const PROBE: &str = r#"<script>
const heading = [...document.querySelectorAll("th")].find(th => th.textContent == "Mean error %");
const column = () => [...heading.closest("table").tBodies[0].rows].map(row => +row.cells[heading.cellIndex].textContent);
const before = column();
heading.click(); heading.click();
const onFirstScreen = [".answer", ".beside .chart", ".beside table"]
  .every(part => document.querySelector(part).getBoundingClientRect().top < innerHeight);
const wasFolded = !document.getElementById("effort").open;
document.querySelector("nav a[href='#effort']").click();
const unfolds = wasFolded && document.getElementById("effort").open;
const navTop = document.querySelector("nav").getBoundingClientRect().top;
document.querySelectorAll("details").forEach(details => details.open = true);
document.title = JSON.stringify({
  usable: onFirstScreen && unfolds && scrollY > 0 && Math.abs(navTop) < 1,
  sorted: column().join() == before.sort((a, b) => b - a).join(),
  overflow: document.documentElement.scrollWidth > document.documentElement.clientWidth,
  requests: performance.getEntriesByType("resource").length,
  injected: document.querySelectorAll("b").length,
});
</script>"#;

#[test]
#[ignore = "needs Chromium"]
fn the_page_sorts_fits_the_window_and_loads_nothing() {
    let sandbox = awkward();
    sandbox.write("probe.html", sandbox.read("out/report.html") + PROBE);
    for width in [1280, 500] {
        let mut chromium = sandbox.command("chromium");
        chromium.args([
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--dump-dom",
        ]);
        chromium.args([
            "--disable-background-networking",
            "--disable-component-update",
        ]);
        #[cfg(unix)]
        chromium.args(
            rustix::process::geteuid()
                .is_root()
                .then_some("--no-sandbox"),
        );
        chromium.arg(format!(
            "--user-data-dir={}",
            sandbox.path(&format!("profile{width}")).display()
        ));
        chromium
            .arg(format!("--window-size={width},900"))
            .arg(sandbox.path("probe.html"));
        let page = Output::of(&mut chromium).exits(0).stdout;
        let title = page.split("title>").nth(1).unwrap();
        assert_eq!(
            title, r#"{"usable":true,"sorted":true,"overflow":false,"requests":0,"injected":0}</"#,
            "{width}"
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn every_latex_table_compiles() {
    let sandbox = awkward();
    let paper = crate::sandbox::files_under(&crate::sandbox::repository("results/paper"));
    let tables = sandbox
        .files("out")
        .into_iter()
        .chain(paper)
        .filter(|file| file.0.ends_with(".tex"));
    let body = String::from_iter(
        tables.map(|file| String::from_utf8(file.1).unwrap() + "\n\\clearpage\n"),
    );
    assert!(body.contains("longtable") && body.contains("Proposed Hybrid Method"));
    let preamble = "\\documentclass{article}\\usepackage{booktabs,longtable}\\begin{document}";
    sandbox.write("all.tex", format!("{preamble}\n{body}\\end{{document}}"));
    Output::of(sandbox.command("pdflatex").args([
        "-halt-on-error",
        "-interaction=nonstopmode",
        "all.tex",
    ]))
    .exits(0);
}
