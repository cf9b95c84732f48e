//! The tables that say whether methods differ.

use super::results::if_solved;
use crate::analysis::{Analysis, Answer, Pair, Question, Role, Standing};
use crate::render::table::{Cell, Table};

const NO_DIFFERENCE: &str = "no detectable difference";

/// The p-value after Holm's correction, in bold if it names a winner.
pub fn adjusted_p(answer: &Answer) -> Cell {
    Cell::significant(answer.adjusted).bold_if(answer.winner().is_some())
}

fn counts(answer: &Answer) -> [Cell; 3] {
    [answer.test.wins, answer.test.ties, answer.test.losses].map(Cell::number)
}

/// From the difference to the verdict.
fn test_cells(analysis: &Analysis, pair: &Pair, answer: &Answer) -> Vec<Cell> {
    let verdict = match answer.winner() {
        Some(side) => format!("{} is better", analysis.label(pair.methods[side])),
        None if answer.objection().is_some() => "neither is better outright".to_owned(),
        None => NO_DIFFERENCE.to_owned(),
    };
    let mut cells = vec![Cell::percent(answer.difference)];
    cells.extend(counts(answer));
    cells.extend([
        Cell::significant(answer.test.p),
        adjusted_p(answer),
        Cell::fixed(answer.test.effect, 2),
        Cell::text(verdict),
    ]);
    cells
}

pub fn pairs(analysis: &Analysis) -> Table {
    let is_declared = !analysis.experiment().compare.is_empty();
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
        ("comparison", if is_declared { "Comparison" } else { "" }),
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
             low to high is its 95% interval. Here means on these instances, and rests on paired \
             trials. In general means on instances like these, and rests on instances. A blank \
             means that neither was shown to be better. The tests are Wilcoxon's signed-rank \
             test, with Holm's correction {family}."
        ))
}

fn pair_row(analysis: &Analysis, pair: &Pair) -> Vec<Cell> {
    const QUESTIONS: [Question; 2] = [Question::Here, Question::InGeneral];
    let widest = pair.widest_question();
    let mut row = Vec::from(
        pair.methods
            .map(|method| Cell::text(analysis.label(method))),
    );
    row.extend(test_cells(analysis, pair, pair.answer(widest)));
    if let Some(winner) = pair.winner(Question::Here)
        && let Some(verdict) = row
            .last_mut()
            .filter(|verdict| verdict.text == NO_DIFFERENCE)
    {
        verdict.text = format!("{} is better on these instances", analysis.label(winner));
    }
    for question in QUESTIONS {
        row.push(Cell::text(
            pair.winner(question)
                .map_or("", |winner| analysis.label(winner)),
        ));
    }
    for answer in QUESTIONS.map(|question| pair.answer(question)) {
        row.extend(answer.interval.map(Cell::percent));
        row.extend([Cell::significant(answer.test.p), adjusted_p(answer)]);
    }
    row.push(Cell::text(match widest {
        Question::Here => "trial",
        Question::InGeneral => "instance",
    }));
    row.push(Cell::text(match pair.role {
        Role::Undeclared => "",
        Role::Declared => "declared",
        Role::Exploratory => "exploratory",
    }));
    row
}

pub fn pairs_by_instance(analysis: &Analysis) -> Table {
    let experiment = analysis.experiment();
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
        let is_listed = |(instance, _): &&(usize, Answer)| experiment.set_of(*instance).is_none();
        for (instance, answer) in pair.instances.iter().filter(is_listed) {
            let mut row = Vec::from(
                pair.methods
                    .map(|method| Cell::text(analysis.label(method))),
            );
            row.push(Cell::text(analysis.name(*instance)));
            row.extend(test_cells(analysis, pair, answer));
            rows.push(row);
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
         first method's. Copies of a trial count once in p. Holm's correction is over the \
         instances of one pair. The effect is the rank-biserial correlation, from -1 (the first \
         always loses) to 1 (it always wins).",
    )
}

pub fn pairs_by_set(analysis: &Analysis) -> Table {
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
    for set in &analysis.experiment().sets {
        for pair in &analysis.pairs {
            if let Some((_, answer)) = pair.instances.iter().find(|(first, _)| *first == set.first)
            {
                let mut row = vec![Cell::text(&set.name)];
                row.extend(
                    pair.methods
                        .map(|method| Cell::text(analysis.label(method))),
                );
                let winner = answer
                    .winner()
                    .map(|side| analysis.label(pair.methods[side]));
                row.push(Cell::text(winner.unwrap_or_default()));
                row.extend(test_cells(analysis, pair, answer));
                row.extend(answer.interval.map(Cell::percent));
                rows.push(row);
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

/// The better of each two figures is bold.
fn side_by_side(
    name: &str,
    bests: [f64; 2],
    standings: [Standing; 2],
    answer: &Answer,
) -> Vec<Cell> {
    let ([first_best, second_best], [first, second]) = (bests, standings);
    let mut row = vec![
        Cell::text(name),
        Cell::percent(first_best).bold_if(first_best < second_best),
        Cell::percent(second_best).bold_if(second_best < first_best),
        Cell::percent(first.mean_error).bold_if(first.compare(&second).is_lt()),
        Cell::percent(second.mean_error).bold_if(second.compare(&first).is_lt()),
    ];
    row.extend(counts(answer));
    row
}

/// Two methods side by side. The last row adds up the paired trials.
pub fn head_to_head(analysis: &Analysis, pair: &Pair) -> Table {
    let [first, second] = pair.methods.map(|method| analysis.label(method));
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
        let unit = analysis.experiment().unit_of(instance);
        let bests = pair
            .methods
            .map(|method| analysis.figure_of(unit, method, |cell| cell.best_error));
        let standings = pair
            .methods
            .map(|method| analysis.standing_of(unit, method));
        let mut row = side_by_side(unit.name(analysis.experiment()), bests, standings, &answer);
        row.push(adjusted_p(&answer));
        rows.push(row);
    }
    let bests = pair
        .methods
        .map(|method| analysis.overall(method, |cell| cell.best_error));
    let standings = pair.methods.map(|method| analysis.overall_standing(method));
    let mut total = side_by_side("all", bests, standings, &pair.here);
    total.push(Cell::default());
    rows.push(total);
    let title = format!(
        "% error of {first} and {second}, with the wins, ties and losses of {first} over paired \
         trials"
    );
    let note = if analysis.experiment().sets.is_empty() {
        ""
    } else {
        "A set's wins, ties and losses are over its instances."
    };
    Table::new("tables/head-to-head", &title, &columns)
        .with_rows(rows)
        .with_note(note)
}
