//! `tables/results`: the table that papers print, with a mark for each method on each instance.

use super::phrases::{labels, length, names, reference_kind, with_digits};
use crate::analysis::Analysis;
use crate::analysis::describe::{mean, standard_deviation};
use crate::analysis::effort::Effort;
use crate::analysis::marks::{Mark, Marks, Sign, Test};
use crate::analysis::units::{UnitSummary, failing_least, lengths};
use crate::model::{MethodId, Unit};
use crate::render::count;
use crate::render::table::{Cell, Table, embolden_lowest, row};

const PATH: &str = "tables/results";
const TOTALS: [(Sign, &str); 3] = [
    (Sign::Better, "Better (+)"),
    (Sign::Unclear, "Unclear (=)"),
    (Sign::Worse, "Worse (−)"),
];

/// Whether the table gives times, which differ from run to run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Times {
    Shown,
    LeftOut,
}

/// What a method's columns can hold.
#[derive(Clone, Copy, PartialEq)]
enum Figure {
    Best,
    Mean,
    Deviation,
    Failed,
    Seconds,
    Mark,
}

pub(super) fn table(analysis: &Analysis, times: Times) -> Table {
    let marks = Marks::new(analysis.trials, &analysis.errors.references);
    Table {
        printed: Some(Box::new(printed(analysis, &marks, times))),
        ..tidy(analysis, &marks)
    }
}

/// A row for each instance and method.
fn tidy(analysis: &Analysis, marks: &Marks) -> Table {
    let mut rows = Vec::new();
    for (place, unit) in analysis.experiment.units().enumerate() {
        for method in analysis.experiment.method_ids() {
            let summary = UnitSummary::new(&analysis.errors, unit, method);
            let (errors, mark) = (summary.errors, marks.by_method[method][place]);
            let lengths = lengths(analysis.trials, unit, method);
            let spread = [mean(lengths.clone()), standard_deviation(&lengths)];
            let p = mark.map_or([f64::NAN; 2], |mark| [mark.p, mark.adjusted]);
            rows.push(row![
                names(analysis, unit, method),
                length(summary.best),
                spread.map(|value| with_digits(value, summary.best.value, 7.0)),
                [errors.best, errors.mean, errors.deviation].map(Cell::percent),
                summary.counts.failed,
                analysis.label(marks.reference),
                sign(mark),
                mark.map_or("", |mark| test_name(mark.test)),
                p.map(Cell::significant)
            ]);
        }
    }
    let keys = "instance method best mean sd best_error_pct mean_error_pct sd_error_pct failed \
                against mark test p p_adjusted";
    Table::new(PATH, "Results", &[])
        .with_columns(keys.split(' '))
        .with_rows(rows)
}

/// A row for each instance, a group of columns for each method, and totals.
fn printed(analysis: &Analysis, marks: &Marks, times: Times) -> Table {
    let title = "Error of each method on each instance";
    let mut table = Table::new(PATH, title, &[("instance", "Instance")]);
    let mut columns = Vec::new();
    for method in analysis.experiment.method_ids() {
        let has_failed = analysis.ranking.overall[method].counts.failed > 0;
        let has_times = times == Times::Shown && !analysis.experiment.methods[method].is_imported();
        for (figure, heading, is_shown) in [
            (Figure::Best, "best", true),
            (Figure::Mean, "mean", true),
            (Figure::Deviation, "SD", true),
            (Figure::Failed, "failed", has_failed),
            (Figure::Seconds, "time", has_times),
            (Figure::Mark, "mark", method != marks.reference),
        ] {
            if is_shown {
                table.add_grouped_column(analysis.label(method), heading);
                columns.push((method, figure));
            }
        }
    }
    for (place, unit) in analysis.experiment.units().enumerate() {
        let mark = |method: MethodId| marks.by_method[method][place];
        table.rows.push(printed_row(analysis, unit, &columns, mark));
    }
    if marks.all().next().is_some() {
        for (sign, name) in TOTALS {
            // As text, it aligns its column to the left. On the right, a mark would look like the sign
            // of the next method's number.
            let total = |&(method, figure): &(MethodId, Figure)| match figure {
                Figure::Mark => Cell::text(marks.total(method, sign).to_string()),
                _ => Cell::default(),
            };
            let totals = Vec::from_iter(columns.iter().map(total));
            table.rows.push(row![name, totals]);
        }
        table.totals = TOTALS.len();
    }
    let caption = [about_figures(analysis, times), about_marks(analysis, marks)];
    table.with_note(caption.concat().join(" "))
}

fn printed_row(
    analysis: &Analysis,
    unit: Unit,
    columns: &[(MethodId, Figure)],
    mark: impl Fn(MethodId) -> Option<Mark>,
) -> Vec<Cell> {
    // Where all methods come close to the optimum, two decimals would not tell them apart.
    let mut overall = analysis.ranking.overall.iter();
    let is_close = overall.all(|it| it.mean_error < 1.0);
    let error = |value| Cell::fixed(value, if is_close { 3 } else { 2 });
    let cell = |&(method, figure): &(MethodId, Figure)| {
        let summary = || UnitSummary::new(&analysis.errors, unit, method);
        match figure {
            Figure::Best => error(summary().errors.best),
            Figure::Mean => error(summary().errors.mean),
            Figure::Deviation => error(summary().errors.deviation),
            Figure::Failed => Cell::number(summary().counts.failed),
            Figure::Seconds => seconds(Effort::new(analysis.trials, unit.instances(), method)),
            Figure::Mark => sign(mark(method)),
        }
    };
    let mut cells = Vec::from_iter(columns.iter().map(cell));
    let all = Vec::from_iter(analysis.experiment.method_ids());
    if all.len() > 1 {
        let steadiest = failing_least(analysis, unit);
        for (wanted, contenders) in [(Figure::Best, all), (Figure::Mean, steadiest)] {
            let cells = columns.iter().zip(&mut cells);
            let cells =
                cells.filter(|((it, figure), _)| *figure == wanted && contenders.contains(it));
            embolden_lowest(cells.map(|(_, cell)| cell));
        }
    }
    row![unit.name(analysis.experiment), cells]
}

/// Two significant digits, or whole seconds.
fn seconds(Effort { seconds, .. }: Effort) -> Cell {
    let decimals = 1.0 - libm::log10(seconds).floor();
    Cell::fixed(seconds, decimals.clamp(0.0, 6.0) as usize)
}

/// A sign counts as a number, so that no format escapes it.
fn sign(mark: Option<Mark>) -> Cell {
    Cell::optional(mark.map(|mark| match mark.sign() {
        Sign::Better => "+",
        Sign::Unclear => "=",
        Sign::Worse => "-",
    }))
}

fn test_name(test: Test) -> &'static str {
    match test {
        Test::RankSum => "rank-sum",
        Test::Sign => "sign",
        Test::Exact => "exact",
        Test::SignedRank => "signed-rank",
    }
}

fn about_figures(analysis: &Analysis, times: Times) -> Vec<String> {
    let experiment = analysis.experiment;
    let has_optimum = |unit| reference_kind(analysis, unit) == "optimum";
    let base = if experiment.units().all(has_optimum) {
        "the optimum"
    } else if experiment.has_best_known() {
        "the optimum, or else the best known length, or else the best length found"
    } else {
        "the optimum, or the best length found where none is known"
    };
    let mut sentences = vec![format!(
        "Best, mean and standard deviation (SD) of {}, in percent above {base}.",
        count(experiment.trials as usize, "trial")
    )];
    let mut say = |applies: bool, sentence: &str| {
        if applies {
            sentences.push(sentence.to_owned());
        }
    };
    say(
        !experiment.sets.is_empty(),
        "For a set, best and mean are means over its members, and SD is between the members.",
    );
    say(
        times == Times::Shown,
        "Time is the mean of a trial, in seconds.",
    );
    say(
        experiment.methods.len() > 1,
        "The lowest best and the lowest mean of each row are bold.",
    );
    say(
        analysis.trials.failed() > 0,
        "Figures are of the solved trials. A failed trial loses to any tour, and a method that \
         fails more often has neither the bold mean nor the better mark.",
    );
    sentences
}

fn about_marks(analysis: &Analysis, marks: &Marks) -> Vec<String> {
    if marks.all().next().is_none() {
        return Vec::new();
    }
    let mut sentences = vec![format!(
        "A method is significantly better (+) or worse (−) than {}, or the difference is unclear \
         (=). The tests are two-sided at the 5% level, with Benjamini and Hochberg's correction \
         over the rows of each method.",
        analysis.label(marks.reference)
    )];
    for (test, sentence) in [
        (
            Test::RankSum,
            "Trials are compared by Wilcoxon's rank-sum test.",
        ),
        (
            Test::Sign,
            "Where one method is deterministic, the sign test is used.",
        ),
        (
            Test::Exact,
            "Two deterministic methods are compared without a test.",
        ),
        (
            Test::SignedRank,
            "On a set, Wilcoxon's signed-rank test pairs the members.",
        ),
    ] {
        if marks.all().any(|mark| mark.test == test) {
            sentences.push(sentence.to_owned());
        }
    }
    if marks.all().any(|mark| mark.has_copies) {
        let sentence =
            "Imported tours, and a tour that a program may only be repeating, count once.";
        sentences.push(sentence.to_owned());
    }
    let mut hopeless = Vec::from_iter(analysis.experiment.method_ids());
    hopeless.retain(|&it| {
        marks.by_method[it]
            .iter()
            .flatten()
            .any(|mark| mark.is_too_small)
    });
    if !hopeless.is_empty() {
        sentences.push(format!(
            "In {} of {}, the independent trials are too few for any mark but =.",
            count(marks.all().filter(|mark| mark.is_too_small).count(), "cell"),
            labels(analysis, &hopeless)
        ));
    }
    sentences
}
