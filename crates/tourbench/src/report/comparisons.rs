//! Whether methods differ.

use super::Material;
use super::phrases::if_solved;
use crate::analysis::units::UnitSummary;
use crate::analysis::{ALPHA, Analysis, Answer, Pair, Question, Role, Standing, parts};
use crate::model::MethodId;
use crate::render::charts::{self, Medium, Ranked};
use crate::render::count;
use crate::render::section::Section;
use crate::render::table::{Cell, Table, heading_if, row};

/// As the CSV files have it, for the programs that match on it.
const NO_DIFFERENCE: &str = "no detectable difference";

pub(super) fn section(material: &Material) -> Section {
    let analysis = material.analysis;
    let mut section = Section::new("Are the differences real?");
    let subjects = &analysis.ranking.subjects;
    // Two declared methods are too few for Friedman's test, so it then takes in the others.
    let field = [subjects, &analysis.ranking.methods]
        .into_iter()
        .find(|it| it.len() > 2);
    section.introduction = field
        .and_then(|it| friedman(analysis, it))
        .unwrap_or_default();
    if let Some(test) = analysis.ranking.friedman(&analysis.errors, subjects)
        && subjects.len() <= 5 * Medium::Screen.most_series()
    {
        let labels = subjects.iter().map(|&method| material.look(method).label);
        let ranks = labels.zip(test.mean_ranks);
        let ranks = ranks.map(|(label, rank)| Ranked { label, rank });
        let caption = format!(
            "Mean ranks among these {} over {}, where 1 is best. A thick bar joins methods that \
             Nemenyi's test does not tell apart. That test is weaker than the paired ones below.",
            count(subjects.len(), "method"),
            count(test.instances, "instance")
        );
        let scene = charts::critical_difference(ranks.collect(), test.critical_difference);
        section.chart("charts/critical-difference", &caption, scene);
    }
    let is_short = (2..=6).contains(&analysis.pairs.len());
    section.add_table(pairs(analysis), material.main.only_if(is_short));
    let by_part = pairs_by_part(analysis);
    let shown = material.main.only_if(by_part.rows.len() <= 12);
    section.add_table(by_part, shown);
    section.table(pairs_by_instance(analysis));
    section
}

fn friedman(analysis: &Analysis, methods: &[MethodId]) -> Option<String> {
    let test = analysis.ranking.friedman(&analysis.errors, methods)?;
    let found = if test.p < ALPHA { "a" } else { "no" };
    // A p-value too small for a float is still not 0.
    let p = match test.p {
        ..1e-300 => "< 1e-300".to_owned(),
        p => format!("= {}", Cell::significant(p).text),
    };
    Some(format!(
        "Friedman's test of {} over {} finds {found} significant difference in rank (statistic \
         {:.2}, p {p}).",
        count(methods.len(), "method"),
        count(test.instances, "instance"),
        test.statistic,
    ))
}

/// The p-value after Holm's correction, in bold if it names a winner.
pub fn adjusted_p(answer: &Answer) -> Cell {
    Cell::significant(answer.adjusted).bold_if(answer.winner().is_some())
}

fn counts(answer: &Answer) -> [usize; 3] {
    [answer.test.wins, answer.test.ties, answer.test.losses]
}

fn labels<'a>(analysis: &Analysis<'a>, pair: &Pair) -> [&'a str; 2] {
    pair.methods.map(|method| analysis.label(method))
}

/// The label of the better method, or a blank.
fn better<'a>(analysis: &Analysis<'a>, pair: &Pair, answer: &Answer) -> &'a str {
    let winner = answer.winner();
    winner.map_or("", |side| labels(analysis, pair)[side])
}

/// From the difference to the verdict, which is `otherwise` if the test detects nothing.
fn test_cells(analysis: &Analysis, pair: &Pair, answer: &Answer, otherwise: &str) -> Vec<Cell> {
    let verdict = match answer.winner() {
        Some(_) => &format!("{} is better", better(analysis, pair, answer)),
        None if answer.objection().is_some() => "neither is better outright",
        None => otherwise,
    };
    let verdict = match verdict {
        NO_DIFFERENCE => Cell::text(verdict).read_as("unclear".to_owned()),
        _ => Cell::text(verdict),
    };
    row![
        Cell::percent(answer.difference),
        counts(answer),
        Cell::significant(answer.test.p),
        adjusted_p(answer),
        Cell::fixed(answer.test.effect, 2),
        verdict
    ]
}

fn pairs(analysis: &Analysis) -> Table {
    let is_declared = !analysis.experiment.compare.is_empty();
    let difference = format!("Difference{}", if_solved(analysis));
    let columns = [
        ("first", "First"),
        ("second", "Second"),
        ("difference_pct", &difference),
        ("wins", ""),
        ("ties", ""),
        ("losses", ""),
        ("p", ""),
        ("p_holm", ""),
        ("effect", ""),
        ("verdict", ""),
        ("better_here", "Better here"),
        ("better_in_general", "Better in general"),
        ("ci_low_pct", "Here: low"),
        ("ci_high_pct", "high"),
        ("p_here", ""),
        ("p_holm_here", "Holm p"),
        ("ci_low_in_general_pct", "In general: low"),
        ("ci_high_in_general_pct", "high"),
        ("p_in_general", ""),
        ("p_holm_in_general", "Holm p"),
        ("unit", ""),
        ("comparison", heading_if(is_declared, "Comparison")),
        ("trials_needed", ""),
    ];
    let family = if is_declared {
        "over the declared pairs, and separately over the exploratory ones, which suggest \
         questions but settle none"
    } else {
        "over the rows"
    };
    Table::new("tables/pairs", "Pairs of methods", &columns)
        .with_rows(analysis.pairs.iter().map(|pair| pair_row(analysis, pair)))
        .with_note(format!(
            "The difference is the first method's mean error minus the second's, in points, and \
             low to high is its 95% interval by Student's t, which covers nearer 90% with few \
             observations. Here means on these instances, and rests on paired \
             trials. In general means on instances like these, and rests on instances. A blank \
             means that neither was shown to be better. The tests are Wilcoxon's signed-rank \
             test, with Holm's correction {family}."
        ))
}

fn pair_row(analysis: &Analysis, pair: &Pair) -> Vec<Cell> {
    let widest = pair.widest_question();
    let otherwise = match pair.winner(Question::Here) {
        Some(winner) => &format!("{} is better on these instances", analysis.label(winner)),
        None => NO_DIFFERENCE,
    };
    let evidence = |answer: &Answer| {
        let p = Cell::significant(answer.test.p);
        row![answer.interval.map(Cell::percent), p, adjusted_p(answer)]
    };
    let answers = [&pair.here, &pair.in_general];
    row![
        labels(analysis, pair),
        test_cells(analysis, pair, pair.answer(widest), otherwise),
        answers.map(|answer| better(analysis, pair, answer)),
        answers.map(evidence),
        match widest {
            Question::Here => "trial",
            Question::InGeneral => "instance",
        },
        match pair.role {
            Role::Undeclared => "",
            Role::Declared => "declared",
            Role::Exploratory => "exploratory",
        },
        Cell::optional(pair.here.trials_needed()),
    ]
}

/// It is empty unless sets dominate the experiment.
pub(super) fn pairs_by_part(analysis: &Analysis) -> Table {
    let columns = [
        ("first", "First"),
        ("second", "Second"),
        ("part", "Part"),
        ("instances", ""),
        ("difference_pct", "Difference"),
        ("better_here", "Better here"),
        ("better_in_general", "In general"),
        ("ci_low_pct", ""),
        ("ci_high_pct", ""),
        ("p_holm_here", ""),
        ("ci_low_in_general_pct", ""),
        ("ci_high_in_general_pct", ""),
        ("p_holm_in_general", ""),
    ];
    let (parts, sets) = (
        parts::if_dominated(analysis.experiment),
        &analysis.experiment.sets,
    );
    let evidence = |answer: &Answer| row![answer.interval.map(Cell::percent), adjusted_p(answer)];
    let mut rows = Vec::new();
    for pair in &analysis.pairs {
        for (part, answers) in parts.iter().zip(&pair.parts) {
            rows.push(row![
                labels(analysis, pair),
                part.set.map_or("not in a set", |set| &sets[set].name),
                part.instances.len(),
                Cell::percent(answers[0].difference),
                answers
                    .each_ref()
                    .map(|answer| better(analysis, pair, answer)),
                answers.each_ref().map(evidence)
            ]);
        }
    }
    let title = "Pairs of methods on each part of the instances";
    Table::new("tables/pairs-by-part", title, &columns).with_rows(rows).with_note(
        "The columns and the tests are those of the table of pairs, with Holm's correction over \
         the parts too. A blank means that neither was shown to be better.",
    )
}

fn pairs_by_instance(analysis: &Analysis) -> Table {
    let columns = [
        ("first", "First"),
        ("second", "Second"),
        ("instance", "Instance"),
        ("difference_pct", "Difference"),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
        ("p", "p"),
        ("p_holm", "Holm p"),
        ("effect", "Effect"),
        ("verdict", "Verdict"),
    ];
    let mut rows = Vec::new();
    for pair in &analysis.pairs {
        for (instance, answer) in &pair.instances {
            if analysis.experiment.set_of(*instance).is_none() {
                let name = analysis.experiment.instances[*instance].name.as_str();
                let test = test_cells(analysis, pair, answer, NO_DIFFERENCE);
                rows.push(row![labels(analysis, pair), name, test]);
            }
        }
    }
    Table::new(
        "tables/pairs-by-instance",
        "Pairs of methods on each instance",
        &columns,
    )
    .with_rows(rows)
    .with_note(
        "Each trial is paired with the other method's trial of the same seed, and wins are the \
         first method's. Copies from a program or a file count once in p. Holm's correction is \
         over the instances of one pair. The effect is the rank-biserial correlation, from -1 \
         (the first always loses) to 1 (it always wins).",
    )
}

pub(super) fn pairs_by_set(analysis: &Analysis) -> Table {
    let columns = [
        ("set", "Set"),
        ("first", "First"),
        ("second", "Second"),
        ("better", "Better"),
        ("difference_pct", "Difference"),
        ("wins", ""),
        ("ties", ""),
        ("losses", ""),
        ("p", ""),
        ("p_holm", "Holm p"),
        ("effect", ""),
        ("verdict", ""),
        ("ci_low_pct", "low"),
        ("ci_high_pct", "high"),
    ];
    let mut rows = Vec::new();
    for set in &analysis.experiment.sets {
        for pair in &analysis.pairs {
            if let Some((_, answer)) = pair.instances.iter().find(|(first, _)| *first == set.first)
            {
                rows.push(row![
                    set.name.as_str(),
                    labels(analysis, pair),
                    better(analysis, pair, answer),
                    test_cells(analysis, pair, answer, NO_DIFFERENCE),
                    answer.interval.map(Cell::percent)
                ]);
            }
        }
    }
    Table::new(
        "tables/pairs-by-set",
        "Pairs of methods on each set",
        &columns,
    )
    .with_rows(rows)
    .with_note(
        "The methods are paired on each instance of the set. A blank means that neither was \
         shown to be better. The difference is the first's mean gap minus the second's, in \
         points, and low to high is its 95% interval. The test is Wilcoxon's signed-rank test, \
         with Holm's correction over the sets and other instances of one pair.",
    )
}

/// Two methods' best errors, and then their mean errors. The better of each two is bold.
fn side_by_side([(best_a, a), (best_b, b)]: [(f64, Standing); 2]) -> [Cell; 4] {
    [
        Cell::percent(best_a).bold_if(best_a < best_b),
        Cell::percent(best_b).bold_if(best_b < best_a),
        Cell::percent(a.error).bold_if(a.compare(&b).is_lt()),
        Cell::percent(b.error).bold_if(b.compare(&a).is_lt()),
    ]
}

/// Two methods side by side. The last row adds up the paired trials.
pub(super) fn head_to_head(analysis: &Analysis, pair: &Pair) -> Table {
    let [first, second] = labels(analysis, pair);
    let solved = if_solved(analysis);
    let columns = [
        ("instance", "Instance"),
        ("first_best_pct", &format!("{first} best")),
        ("second_best_pct", &format!("{second} best")),
        ("first_mean_pct", &format!("{first} mean{solved}")),
        ("second_mean_pct", &format!("{second} mean{solved}")),
        ("wins", "Wins"),
        ("ties", "Ties"),
        ("losses", "Losses"),
        ("p_holm", "Holm p"),
    ];
    let mut rows = Vec::new();
    for &(instance, answer) in &pair.instances {
        let unit = analysis.experiment.unit_of(instance);
        let errors = side_by_side(pair.methods.map(|method| {
            let summary = UnitSummary::new(&analysis.errors, unit, method);
            (summary.errors.best, summary.standing())
        }));
        let name = unit.name(analysis.experiment);
        rows.push(row![name, errors, counts(&answer), adjusted_p(&answer)]);
    }
    let ranking = &analysis.ranking;
    let overall = |method: MethodId| (ranking.overall[method].best_error, ranking.standing(method));
    let errors = side_by_side(pair.methods.map(overall));
    rows.push(row!["all", errors, counts(&pair.here), ""]);
    let title = format!(
        "% error of {first} and {second}, with the wins, ties and losses of {first} over paired \
         trials"
    );
    let note = if analysis.experiment.sets.is_empty() {
        ""
    } else {
        "A set's wins, ties and losses are over its instances."
    };
    Table::new("tables/head-to-head", &title, &columns)
        .with_rows(rows)
        .with_note(note)
}
