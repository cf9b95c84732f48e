//! Sets our results beside a paper's figures, and asks whether luck alone could explain each
//! difference.
//!
//! - For a mean, the range of luck is Student's prediction interval.
//! - For a best, its upper end comes from the order of our trials, and its lower end from a normal
//!   model of them.
//! - For a set, it comes from the spread between members, as they may have drawn other instances.
//!
//! The ranges allow for the digits that the paper prints, and are not corrected for the number of
//! cells. A figure below the optimum is never luck. The answer is unclear if one of our trials
//! failed, if errors have no optimum to stand against, or if our trials happen to agree, unless the
//! method gives one tour on every instance and misses the optimum.

use super::describe::{Estimate, expected_least, mean, sorted, standard_deviation, t_quantile};
use super::draws::varies;
use super::units::{Counts, Length, real_length};
use super::{ALPHA, Analysis};
use crate::model::{InstanceId, MethodId, Published, PublishedRow, Unit};
use crate::published::Figure;
use crate::spec::{Quantity, Statistic};

/// Whether luck alone could explain a difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Luck {
    Could,
    CouldNot,
    /// Our trials do not show how much the method varies, or do not measure the same thing.
    Unclear,
}

/// One of their cells, and ours. That of a set is a mean over its members.
pub struct Beside {
    pub published: Option<Figure>,
    /// Theirs and ours, in the table's unit. Our best is that of as many trials as theirs.
    pub theirs: f64,
    pub ours: f64,
    /// The same, as errors in percent.
    pub their_error: f64,
    pub our_error: f64,
    /// Where their figure would fall nine times in ten or more, if their method were ours.
    pub range: [f64; 2],
    pub luck: Luck,
    /// Whether we have a figure, and it measures the same thing as theirs.
    pub(super) is_comparable: bool,
}

/// An error to the four decimals that tables show, so that a difference is that of the figures
/// beside it.
pub fn as_printed(error: f64) -> f64 {
    (error * 1e4).round() / 1e4
}

impl Beside {
    fn new(
        analysis: &Analysis,
        table: &Published,
        row: &PublishedRow,
        method: MethodId,
        unit: Unit,
    ) -> Self {
        let published = row.figures.get(unit.name(analysis.experiment)).copied();
        let theirs = published.map_or(f64::NAN, Figure::value);
        let (ours, mut range) = statistic_and_range(analysis, table, method, unit);

        let length = |of: &dyn Fn(_) -> _| Length::new(analysis.experiment, unit, of).value;
        let optimum = length(&|at| analysis.errors.known_length(at));
        // No luck takes a tour below the optimum, but a best known length can be beaten.
        let is_proved = length(&|at| analysis.errors.optimum(at)).is_finite();
        let floor = match table.unit {
            _ if optimum.is_finite() && !is_proved => f64::NAN,
            Quantity::Length => optimum,
            Quantity::ErrorPct => 0.0,
        };
        if range[0] < floor {
            range[0] = floor;
        }
        let [our_error, their_error] = [ours, theirs].map(|value| match table.unit {
            Quantity::ErrorPct => value,
            Quantity::Length => 100.0 * (value - optimum) / optimum,
        });
        let has_failed = Counts::new(analysis.trials, unit.instances(), method).failed > 0;
        let is_measured =
            ours.is_finite() && (table.unit == Quantity::Length || optimum.is_finite());
        let mut cell = Self {
            published,
            theirs,
            ours,
            their_error,
            our_error,
            range,
            luck: Luck::Unclear,
            is_comparable: is_measured && !has_failed,
        };
        if let Some(figure) = published.filter(|_| cell.is_comparable) {
            cell.luck = cell.judge(figure, floor, never_varies(analysis, method));
        }
        cell
    }

    /// `floor` is what the optimum would give.
    fn judge(&self, figure: Figure, floor: f64, never_varies: bool) -> Luck {
        // Their true value was rounded or cut to the figure. It falls short of the next one: 7543
        // is never printed 7542.
        let least = figure.value() - 0.5 * figure.resolution();
        let most = figure.value() + 0.999 * figure.resolution();
        match self.range {
            _ if (least..=most).contains(&self.ours) => Luck::Could,
            _ if most < floor => Luck::CouldNot,
            [low, high] if low < high && low <= most && least <= high => Luck::Could,
            [low, high] if low < high => Luck::CouldNot,
            _ if never_varies && self.ours != floor => Luck::CouldNot,
            _ => Luck::Unclear,
        }
    }

    /// Our error and theirs, as they are printed.
    pub fn errors(&self) -> [f64; 2] {
        [self.our_error, self.their_error].map(as_printed)
    }

    /// The highest error in percent that could have been rounded to their figure.
    pub(super) fn highest_error(&self, unit: Quantity) -> f64 {
        let half = self.published.map_or(f64::NAN, Figure::resolution) / 2.0;
        match unit {
            Quantity::ErrorPct => self.their_error + half,
            Quantity::Length => self.their_error + half * (100.0 + self.their_error) / self.theirs,
        }
    }
}

/// One of our methods beside one of their rows.
pub struct BesideRow<'a> {
    /// Theirs.
    pub name: &'a str,
    pub method: MethodId,
    /// For each instance or set.
    pub cells: Vec<Beside>,
}

impl<'a> BesideRow<'a> {
    pub(super) fn new(
        analysis: &Analysis,
        table: &Published,
        row: &'a PublishedRow,
        method: MethodId,
    ) -> Self {
        let cell = |unit| Beside::new(analysis, table, row, method, unit);
        let cells = analysis.experiment.units().map(cell).collect();
        Self {
            name: &row.name,
            method,
            cells,
        }
    }

    /// One for each reading of each row, in the order of their table.
    pub fn all(analysis: &Analysis, table: &'a Published) -> Vec<Self> {
        let mut rows = Vec::new();
        for row in &table.rows {
            for label in &row.labels {
                let method = analysis.experiment.method(label);
                rows.extend(method.map(|method| Self::new(analysis, table, row, method)));
            }
        }
        rows
    }

    /// The cells that both sides have.
    pub fn shared(&self) -> impl Iterator<Item = &Beside> + Clone {
        self.cells.iter().filter(|cell| cell.published.is_some())
    }

    /// Our mean error over those, and theirs.
    pub fn mean_errors(&self) -> [f64; 2] {
        [0, 1].map(|side| mean(self.shared().map(|cell| cell.errors()[side])))
    }

    /// How far our error is from theirs, on average.
    pub fn mean_distance(&self) -> f64 {
        let distance = |cell: &Beside| (cell.our_error - cell.their_error).abs();
        mean(self.shared().map(distance))
    }

    /// On how many instances none of `rows` has a lower error, by our figures and by theirs. Both
    /// counts are over the cells that their table fills.
    pub fn best_on(&self, rows: &[Self]) -> [usize; 2] {
        [0, 1].map(|side| {
            let leads = |&column: &usize| {
                let error = |row: &Self| {
                    let cell = &row.cells[column];
                    cell.published.map_or(f64::NAN, |_| cell.errors()[side])
                };
                error(self).is_finite() && !rows.iter().any(|other| error(other) < error(self))
            };
            (0..self.cells.len()).filter(leads).count()
        })
    }
}

/// In how many cells luck alone could explain the difference.
#[derive(Default)]
pub struct LuckTally {
    pub cells: usize,
    pub could: usize,
    pub could_not: usize,
    /// Of the cells in which it could not.
    pub theirs_lower: usize,
    pub theirs_higher: usize,
    pub unclear: usize,
}

impl LuckTally {
    pub fn new<'a>(cells: impl Iterator<Item = &'a Beside>) -> Self {
        let mut tally = Self::default();
        for cell in cells {
            tally.cells += 1;
            match cell.luck {
                Luck::Could => tally.could += 1,
                Luck::Unclear => tally.unclear += 1,
                Luck::CouldNot if cell.theirs < cell.ours => tally.theirs_lower += 1,
                Luck::CouldNot => tally.theirs_higher += 1,
            }
        }
        tally.could_not = tally.theirs_lower + tally.theirs_higher;
        tally
    }
}

/// For each cell of a row, our figure and theirs, both in the unit `shown`. With one reading, ours
/// has the range that luck could explain. With several, it is their median and their range.
pub fn on_one_scale(
    readings: &[BesideRow],
    table: &Published,
    shown: Quantity,
) -> Vec<(Estimate, f64)> {
    let is_converted = shown != table.unit;
    let scale = |cell: &Beside, value: f64| match is_converted {
        true => (100.0 + cell.our_error) * value / cell.ours - 100.0,
        false => value,
    };
    let figures = |(column, first): (usize, &Beside)| {
        let cells = readings.iter().map(|row| &row.cells[column]);
        let mut ours = Estimate::median(cells.map(|cell| scale(cell, cell.ours)), 0.0);
        if readings.len() == 1 {
            ours.range = first.range.map(|end| scale(first, end));
        }
        match is_converted {
            true => (ours, first.their_error),
            false => (ours, first.theirs),
        }
    };
    readings[0].cells.iter().enumerate().map(figures).collect()
}

/// Our solved trials on an instance, in their order and in the table's unit.
pub(super) fn sample(
    analysis: &Analysis,
    table: &Published,
    instance: InstanceId,
    method: MethodId,
) -> impl Iterator<Item = f64> {
    let solved = analysis.trials.cell(instance, method).solved.values();
    solved.map(move |trial| match table.unit {
        Quantity::Length => real_length(analysis.experiment, instance, trial.length),
        Quantity::ErrorPct => analysis.errors.error(instance, trial.length),
    })
}

/// Our figure for a cell, and the range in which theirs would fall.
fn statistic_and_range(
    analysis: &Analysis,
    table: &Published,
    method: MethodId,
    unit: Unit,
) -> (f64, [f64; 2]) {
    let samples = unit
        .instances()
        .map(|at| sorted(sample(analysis, table, at, method)));
    let samples = Vec::from_iter(samples);
    let statistic = |sample: &Vec<f64>| match table.statistic {
        Statistic::Best => expected_least(sample, table.trials as usize),
        Statistic::Mean => mean(sample.iter().copied()),
    };
    let by_instance: Vec<f64> = samples.iter().map(statistic).collect();
    let range = match (&samples[..], table.statistic) {
        ([sample], Statistic::Best) => range_of_best(sample, table.trials as usize),
        ([sample], Statistic::Mean) => range_of_mean(sample, table.trials as usize),
        _ => range_of_mean(&by_instance, by_instance.len()),
    };
    (mean(by_instance), range)
}

/// Whether a method has several trials, and they give one tour on each instance.
fn never_varies(analysis: &Analysis, method: MethodId) -> bool {
    let has_several = |instance| analysis.trials.cell(instance, method).solved.len() > 2;
    analysis.experiment.instance_ids().all(has_several) && !varies(analysis.trials, method)
}

/// Student's prediction interval for the mean of `theirs` further trials.
fn range_of_mean(ours: &[f64], theirs: usize) -> [f64; 2] {
    let (centre, size) = (mean(ours.iter().copied()), ours.len() as f64);
    let spread = standard_deviation(ours) * (1.0 / size + 1.0 / theirs as f64).sqrt();
    let margin = t_quantile(1.0 - ALPHA / 2.0, size - 1.0) * spread;
    [centre - margin, centre + margin]
}

/// The range for the best of `theirs` further trials, given the `sorted` ones of ours.
fn range_of_best(sorted: &[f64], theirs: usize) -> [f64; 2] {
    let size = sorted.len() as f64;
    // Order alone cannot make a new record surprising, so the low end takes each trial's chance of
    // lying so far down.
    let spread = standard_deviation(sorted) * (1.0 + 1.0 / size).sqrt();
    let margin = t_quantile(1.0 - ALPHA / 2.0 / theirs as f64, size - 1.0) * spread;
    if margin.is_nan() || margin == 0.0 {
        return [f64::NAN; 2];
    }
    let low = mean(sorted.iter().copied()) - margin;
    // All orders of our trials and theirs are equally likely, which gives the chance that ours take
    // the first places.
    let mut chance = 1.0;
    for (ahead, &value) in sorted.iter().enumerate() {
        chance *= (size - ahead as f64) / (size + theirs as f64 - ahead as f64);
        if chance <= ALPHA / 2.0 {
            return [low.min(sorted[0]), value];
        }
    }
    [low.min(sorted[0]), mean(sorted.iter().copied()) + margin]
}

#[cfg(test)]
mod tests {
    use tourbench_core::Rng;

    use super::*;

    /// The share of experiments in which their figure is out of range, if their trials are `shift`
    /// deviations off.
    fn out_of_range(statistic: Statistic, shift: f64) -> f64 {
        let mut rng = Rng::new(1);
        // The sum of four uniform numbers has a deviation of 0.577, and is close to normal.
        let mut trials = |shift: f64| {
            sorted(
                (0..10)
                    .map(|_| (0..4).map(|_| rng.below(1000) as f64 / 577.0).sum::<f64>() + shift),
            )
        };
        mean((0..2000).map(|_| {
            let (ours, theirs) = (trials(0.0), trials(shift));
            let ([low, high], figure) = match statistic {
                Statistic::Best => (range_of_best(&ours, 10), theirs[0]),
                Statistic::Mean => (range_of_mean(&ours, 10), mean(theirs)),
            };
            f64::from(figure < low || figure > high)
        }))
    }

    #[test]
    fn luck_explains_a_rerun_but_not_another_method() {
        for statistic in [Statistic::Best, Statistic::Mean] {
            let rates = [0.0, -4.0, 3.0].map(|shift| out_of_range(statistic, shift));
            assert!(
                rates[0] < 0.06 && rates[1] > 0.85 && rates[2] > 0.85,
                "{statistic:?} {rates:?}"
            );
        }
    }
}
