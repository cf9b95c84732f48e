//! Sets our results beside a paper's figures, and asks whether luck alone could explain each
//! difference.

use std::collections::BTreeSet;

use super::describe::{mean, sorted, standard_deviation, t_quantile};
use super::{ALPHA, Analysis};
use crate::model::{Published, PublishedRow, Unit};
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

/// One of their cells, and ours. A value that is not defined is not a number.
pub struct Beside {
    pub published: Option<Figure>,
    /// In the table's unit.
    pub ours: f64,
    pub errors: Errors,
    /// Where their figure would fall in at least 95% of experiments, if their method were ours.
    pub range: [f64; 2],
    pub luck: Luck,
}

/// Errors in percent.
#[derive(Clone, Copy)]
pub struct Errors {
    pub ours: f64,
    pub theirs: f64,
}

impl Beside {
    /// The highest error in percent that could have been rounded to their figure.
    pub fn highest_error(&self, unit: Quantity) -> f64 {
        let half = self
            .published
            .map_or(f64::NAN, |figure| figure.resolution() / 2.0);
        self.errors.theirs
            + match unit {
                Quantity::ErrorPct => half,
                Quantity::Length => half * (100.0 + self.errors.theirs) / self.theirs(),
            }
    }

    pub fn theirs(&self) -> f64 {
        self.published.map_or(f64::NAN, Figure::value)
    }
}

impl Analysis {
    /// The cell of `row` for an instance or a set, beside the result of `method`. That of a set is
    /// a mean over its members.
    pub fn beside(
        &self,
        table: &Published,
        row: &PublishedRow,
        method: usize,
        unit: Unit,
    ) -> Beside {
        let published = row.figures.get(unit.name(self.experiment())).copied();
        let (ours, mut range) = self.statistic_and_range(table, method, unit);

        // No luck takes a tour below the optimum.
        let optimum = mean(unit.instances().map(|instance| self.optimum(instance)));
        let floor = if table.unit == Quantity::Length {
            optimum
        } else {
            0.0
        };
        if range[0] < floor {
            range[0] = floor;
        }
        let error = |value: f64| match table.unit {
            Quantity::ErrorPct => value,
            Quantity::Length => 100.0 * (value - optimum) / optimum,
        };
        let errors = Errors {
            ours: error(ours),
            theirs: error(published.map_or(f64::NAN, Figure::value)),
        };
        let mut cell = Beside {
            published,
            ours,
            errors,
            range,
            luck: Luck::Unclear,
        };

        let has_failed = unit
            .instances()
            .any(|instance| !self.trials.cell(instance, method).failed.is_empty());
        let is_comparable = !has_failed && (table.unit == Quantity::Length || optimum.is_finite());
        if let Some(figure) = published.filter(|_| is_comparable && ours.is_finite()) {
            cell.luck = self.judge(&cell, figure, floor, method);
        }
        cell
    }

    /// Our figure for a cell, and the range in which theirs would fall.
    fn statistic_and_range(&self, table: &Published, method: usize, unit: Unit) -> (f64, [f64; 2]) {
        let samples: Vec<Vec<f64>> = unit
            .instances()
            .map(|instance| self.sample(instance, method, table.unit))
            .collect();
        let statistic = |sample: &Vec<f64>| match table.statistic {
            Statistic::Best => sample.first().copied().unwrap_or(f64::NAN),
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

    /// `floor` is what the optimum would give.
    fn judge(&self, cell: &Beside, figure: Figure, floor: f64, method: usize) -> Luck {
        // Their true value was rounded or cut to the figure. It falls short of the next one: 7543
        // is never printed 7542.
        let (least, most) = (
            figure.value() - 0.5 * figure.resolution(),
            figure.value() + 0.999 * figure.resolution(),
        );
        match cell.range {
            _ if (least..=most).contains(&cell.ours) => Luck::Could,
            _ if most < floor => Luck::CouldNot,
            [low, high] if low < high && low <= most && least <= high => Luck::Could,
            [low, high] if low < high => Luck::CouldNot,
            _ if self.never_varies(method) && cell.ours != floor => Luck::CouldNot,
            _ => Luck::Unclear,
        }
    }

    /// Not a number unless it is known.
    fn optimum(&self, instance: usize) -> f64 {
        let reference = self.references[instance].filter(|reference| reference.is_optimum);
        reference.map_or(f64::NAN, |reference| {
            self.real_length(instance, reference.length)
        })
    }

    /// The solved trials of a cell, sorted.
    fn sample(&self, instance: usize, method: usize, unit: Quantity) -> Vec<f64> {
        let trials = self.trials.cell(instance, method).solved.values();
        sorted(trials.map(|trial| match unit {
            Quantity::Length => self.real_length(instance, trial.length),
            Quantity::ErrorPct => self.error(instance, trial.length),
        }))
    }

    /// Whether a method has several trials, and they give one tour on each instance.
    fn never_varies(&self, method: usize) -> bool {
        let mut cells =
            (0..self.references.len()).map(|instance| self.trials.cell(instance, method));
        cells.all(|cell| {
            cell.solved.len() > 2 && BTreeSet::from_iter(cell.tour_ids.values()).len() == 1
        })
    }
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
