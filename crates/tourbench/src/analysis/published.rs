//! The paper's own Table 1.3. These figures are only ever shown beside ours, and labelled as published.

const TABLE: &str = include_str!("../../../../experiments/published-table-1.3.csv");

pub const CITATION: &str = "Prasad, Singh and Pankaj (2019)";

/// Each method's short name and the paper's caption for it, in the order of the table.
pub const ROWS: [(&str, &str); 10] = [
    ("exc", "EXC"),
    ("disp", "DISP"),
    ("inv", "INV"),
    ("ins", "INS"),
    ("sim", "SIM"),
    ("scm", "SCM"),
    ("gsm", "GSM"),
    ("gstm", "GSTM"),
    ("nn-2opt", "NN+2-opt Mutation"),
    ("hybrid", "Proposed Hybrid Method"),
];

/// The published % best error, which is not a number if the table has no such cell.
pub fn best_error(caption: &str, instance: &str) -> f64 {
    let row = |first: &str| {
        TABLE
            .lines()
            .map(|line| line.split(','))
            .find(|cells| cells.clone().next() == Some(first))
    };
    let cell = row("method")
        .zip(row(caption))
        .and_then(|(names, cells)| names.zip(cells).find(|cell| cell.0 == instance));
    cell.and_then(|cell| cell.1.parse().ok())
        .unwrap_or(f64::NAN)
}
