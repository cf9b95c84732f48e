//! Tables of real trials in many layouts: an honest one gets no finding, and a spoiled cell is found.

use std::collections::BTreeMap;

use tourbench::audit::{Finding, Quantity, Statistic, audit};
use tourbench::experiment::Silent;
use tourbench_core::Rng;

use crate::sandbox::{Sandbox, repository, rows};

const CASES: u64 = 100;
/// These methods end far from these optima, so that no audit needs a search.
const INSTANCES: [&str; 5] = ["kroB150", "kroA200", "pr299", "pcb442", "lin318"];
/// Not `disp`: its short runs often end on the very tours of `inv`, which is rightly a question.
const METHODS: [&str; 4] = ["exc", "inv", "scm", "sim"];

const INSTANCE: usize = 0;
const METHOD: usize = 1;
const STATISTIC: usize = 2;
/// Which labels stand beside the figures, and which above them.
const LAYOUTS: [(&[usize], &[usize]); 9] = [
    (&[INSTANCE], &[METHOD, STATISTIC]),
    (&[INSTANCE], &[STATISTIC, METHOD]),
    (&[INSTANCE, METHOD], &[STATISTIC]),
    (&[METHOD, INSTANCE], &[STATISTIC]),
    (&[INSTANCE, STATISTIC], &[METHOD]),
    (&[METHOD], &[INSTANCE, STATISTIC]),
    (&[METHOD], &[STATISTIC, INSTANCE]),
    (&[METHOD, STATISTIC], &[INSTANCE]),
    (&[INSTANCE, METHOD, STATISTIC], &[]),
];

type Trials = Vec<BTreeMap<String, String>>;

/// What one method did on one instance.
#[derive(Clone)]
struct Summary {
    instance: &'static str,
    method: &'static str,
    optimum: f64,
    lengths: Vec<f64>,
    best: f64,
    mean: f64,
    worst: f64,
    deviation: f64,
    gap: f64,
}

impl Summary {
    fn new(trials: &Trials, instance: &'static str, method: &'static str, runs: usize) -> Self {
        let own = trials
            .iter()
            .filter(|it| it["instance"] == instance && it["method"] == method);
        let own = Vec::from_iter(own.take(runs));
        let lengths = Vec::from_iter(own.iter().map(|it| it["length"].parse::<f64>().unwrap()));
        let optimum: f64 = own[0]["optimum"].parse().unwrap();
        let best = lengths.iter().copied().fold(f64::MAX, f64::min);
        let mean = lengths.iter().sum::<f64>() / runs as f64;
        let squares: f64 = lengths.iter().map(|length| (length - mean).powi(2)).sum();
        Self {
            instance,
            method,
            optimum,
            best,
            mean,
            worst: lengths.iter().copied().fold(0.0, f64::max),
            deviation: (squares / (runs - 1) as f64).sqrt(),
            gap: 100.0 * (best / optimum - 1.0),
            lengths,
        }
    }

    fn spoil(&mut self, how: usize) {
        // A table with a row for each run shows only this.
        self.lengths[0] = self.optimum - 7.0;
        match how {
            0 => self.best = self.optimum - 7.0,
            1 => self.worst *= 100.0,
            2 => self.mean = self.worst + 20.0,
            3 => self.deviation = self.worst - self.best + 20.0,
            _ => self.gap += 0.5,
        }
    }

    /// Its cells under their headings, in one of three styles.
    fn cells(&self, style: usize, whole: fn(f64) -> String) -> Vec<(String, String)> {
        let Self {
            mean,
            deviation,
            gap,
            ..
        } = self;
        let (best, worst) = (whole(self.best), whole(self.worst));
        let cells = match style {
            0 => vec![
                ("Best", best),
                ("Average", format!("{mean:.2}")),
                ("Worst", worst),
                ("Std. dev.", format!("{deviation:.2}")),
                ("PDbest", format!("{gap:.2}")),
                ("Generations", format!("{}", self.optimum % 977.0)),
            ],
            1 => vec![
                ("Min", format!("{best} ({gap:.1}%)")),
                ("Mean", format!("{mean:.1} ± {deviation:.1}")),
                ("Max", worst),
                ("Time (s)", format!("{:.1}", self.optimum / 1e4)),
            ],
            _ => {
                let run = |(run, &length)| (format!("{run}"), whole(length));
                return (1..).zip(&self.lengths).map(run).collect();
            }
        };
        cells
            .into_iter()
            .map(|(heading, cell)| (heading.to_owned(), cell))
            .collect()
    }
}

fn with_thousands(length: f64) -> String {
    let digits = length.to_string();
    let groups = digits.as_bytes().rchunks(3).rev();
    Vec::from_iter(groups.map(|group| str::from_utf8(group).unwrap())).join(",")
}

/// The table's cells, in a layout that the seed picks.
fn lay_out(summaries: &[Summary], rng: &mut Rng) -> Vec<Vec<String>> {
    let style = [0, 0, 1, 1, 2][rng.below(5)];
    let has_runs = style == 2;
    let (beside, above) = if has_runs {
        LAYOUTS[8]
    } else {
        LAYOUTS[rng.below(LAYOUTS.len())]
    };
    let whole = [|length: f64| length.to_string(), with_thousands][rng.below(2)];
    let has_spans = rng.chance(0.5);

    let mut cells = BTreeMap::new();
    let mut order: Vec<String> = Vec::new();
    for summary in summaries {
        for (statistic, cell) in summary.cells(style, whole) {
            let labels = [
                summary.instance.to_owned(),
                summary.method.to_owned(),
                statistic,
            ];
            order.extend(labels.clone());
            let pick = |axis: &[usize]| Vec::from_iter(axis.iter().map(|&it| labels[it].clone()));
            cells.insert((pick(beside), pick(above)), cell);
        }
    }
    let in_order = |mut keys: Vec<Vec<String>>| {
        let position = |label: &String| order.iter().position(|it| it == label);
        keys.sort_by_cached_key(|key| Vec::from_iter(key.iter().map(position)));
        keys.dedup();
        keys
    };
    let (row_keys, column_keys) = cells.keys().cloned().unzip();
    let (row_keys, column_keys) = (in_order(row_keys), in_order(column_keys));
    let label = |keys: &[Vec<String>], at: usize, level: usize| {
        let is_spanned = has_spans && at > 0 && keys[at - 1][..=level] == keys[at][..=level];
        if is_spanned {
            String::new()
        } else {
            keys[at][level].clone()
        }
    };

    let names = [
        "Instance",
        "Method",
        if has_runs { "Run" } else { "Statistic" },
    ];
    let mut table = Vec::new();
    for level in 0..above.len().max(1) {
        let corner = beside
            .iter()
            .map(|&it| if level == 0 { names[it] } else { "" }.to_owned());
        let headings = (0..column_keys.len()).map(|at| match above.is_empty() {
            true => "Value".to_owned(),
            false => label(&column_keys, at, level),
        });
        table.push(corner.chain(headings).collect());
    }
    for (at, key) in row_keys.iter().enumerate() {
        let labels = (0..beside.len()).map(|level| label(&row_keys, at, level));
        let figures = column_keys
            .iter()
            .map(|column| cells[&(key.clone(), column.clone())].clone());
        table.push(labels.chain(figures).collect());
    }
    table
}

fn write(table: &[Vec<String>], rng: &mut Rng) -> String {
    let lines = |cell: fn(&String) -> String, [start, between, end]: [&str; 3]| {
        let line = |row: &Vec<String>| {
            format!(
                "{start}{}{end}\n",
                Vec::from_iter(row.iter().map(cell)).join(between)
            )
        };
        String::from_iter(table.iter().map(line))
    };
    match rng.below(4) {
        0 => lines(
            |cell| {
                if cell.contains(',') {
                    format!("\"{cell}\"")
                } else {
                    cell.clone()
                }
            },
            ["", ",", ""],
        ),
        1 => lines(String::clone, ["", "\t", ""]),
        2 => lines(String::clone, ["| ", " | ", " |"]),
        _ => {
            let cell = |cell: &String| {
                format!(
                    r"\textbf{{{}}}",
                    cell.replace('%', r"\%").replace('±', r"$\pm$")
                )
            };
            let rows = lines(cell, ["", " & ", r" \\ \hline"]);
            format!("\\begin{{tabular}}{{l*{{40}}{{r}}}}\n{rows}\\end{{tabular}}\n")
        }
    }
}

/// The table for a seed, and its findings.
fn audited(summaries: &[Summary], seed: u64) -> (String, Vec<Finding>) {
    let mut rng = Rng::new(seed);
    let text = write(&lay_out(summaries, &mut rng), &mut rng);
    let sandbox = Sandbox::new();
    sandbox.write("table", &text);
    match audit(
        &sandbox.path("table"),
        Quantity::Length,
        Statistic::Best,
        &Silent,
    ) {
        Ok(audit) => (text, audit.findings),
        Err(error) => panic!("seed {seed}: {error}\n{text}"),
    }
}

#[test]
fn an_honest_table_has_no_finding_and_a_spoiled_cell_is_found() {
    let trials = rows(&std::fs::read_to_string(repository("results/paper/trials.csv")).unwrap());
    for seed in 0..CASES {
        let mut rng = Rng::new(CASES + seed);
        let (mut instances, mut methods) = (INSTANCES, METHODS);
        rng.shuffle(&mut instances);
        rng.shuffle(&mut methods);
        let (runs, rivals) = (2 + rng.below(9), 2 + rng.below(2));
        let mut summaries = Vec::new();
        for instance in &instances[..3 + rng.below(2)] {
            for method in &methods[..rivals] {
                summaries.push(Summary::new(&trials, instance, method, runs));
            }
        }
        let (text, findings) = audited(&summaries, seed);
        assert!(findings.is_empty(), "seed {seed}: {findings:#?}\n{text}");

        let spoiled = rng.below(summaries.len());
        summaries[spoiled].spoil(rng.below(5));
        let Summary {
            instance, method, ..
        } = summaries[spoiled];
        let (text, findings) = audited(&summaries, seed);
        let is_it =
            |finding: &Finding| finding.instance == instance && finding.method.contains(method);
        assert!(
            !findings.is_empty() && findings.iter().all(is_it),
            "seed {seed}, {method} on {instance}: {findings:#?}\n{text}"
        );
    }
}
