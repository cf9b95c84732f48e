//! What is known of an instance that a table names, and the other lengths that its best tours can
//! be given.

use std::path::Path;
use std::sync::OnceLock;

use anyhow::{Result, anyhow, bail};
use tourbench_core::{City, Instance, Metric, Registry, Run, Stop};

use crate::files;
use crate::library::{self, Parsing, catalogue};
use crate::published::Figure;
use crate::published::headings::{bare_name, same_name, set_size};

/// A search on more cities than this takes too long, and may well miss the best tour.
const MOST_CITIES: usize = 3000;
/// A small instance is searched several times: as often as it takes to make up this many cities.
const SEARCHED_CITIES: usize = 2000;

/// A degree is about this many of `GEO`'s kilometres.
const DEGREE: f64 = 100.0;

#[derive(Default)]
pub(super) struct Subject {
    /// Only if it is proved.
    pub(super) optimum: Option<f64>,
    /// The shortest length that is known, if that is not proved.
    pub(super) best_known: Option<f64>,
    /// Whether it is a set, of which nothing is known but the size of its members.
    pub(super) is_set: bool,
    pub(super) cities: usize,
    /// Whether every distance is a whole number.
    pub(super) is_whole: bool,
    is_geo: bool,
    /// Whether its distances are given as a matrix.
    pub(super) is_matrix: bool,
    /// Why no other lengths can be worked out, if that is so.
    pub(super) obstacle: Option<String>,
    instance: Option<Instance>,
    shortest_found: OnceLock<f64>,
    unrounded: OnceLock<Option<Unrounded>>,
    planar: OnceLock<Option<Planar>>,
}

/// Lengths in the instance's own metric, but for its rounding.
pub(super) struct Unrounded {
    /// The shortest that was found.
    pub(super) best: f64,
    /// Those of tours that are the best with rounding. There may be many such tours, so this is a
    /// sample.
    pub(super) remeasured: Vec<f64>,
}

/// The shortest lengths that were found with the coordinates taken as points in the plane.
pub(super) struct Planar {
    pub(super) unrounded: f64,
    pub(super) rounded: f64,
}

impl Subject {
    /// Whether [`find`](Self::find) knows this heading.
    pub(super) fn exists(heading: &str, base: &Path) -> bool {
        if !heading.contains(char::is_alphabetic) {
            return false;
        }
        let name = name_in(heading, base);
        let is_found =
            || !name.contains(['*', '?', '[']) && library::find(name, Some(base)).is_ok();
        catalogue::named_anywhere(name).is_some() || is_found()
    }

    /// Finds an instance as the other commands do, with paths relative to `base`.
    pub(super) fn find(heading: &str, base: &Path) -> Result<Self> {
        let name = name_in(heading, base);
        let entry = catalogue::named_anywhere(name);
        let source = match (library::find(name, Some(base)), entry) {
            (Ok(sources), _) if sources.len() == 1 => sources[0].clone(),
            (Ok(sources), _) => bail!("`{name}` matches {} instances: name one", sources.len()),
            (Err(error), None) => {
                let cities = set_size(heading).ok_or(error)?;
                return Ok(Self {
                    is_set: true,
                    cities,
                    ..Self::default()
                });
            }
            (Err(_), Some(entry)) => {
                let obstacle = match catalogue::named(name) {
                    Some(_) => {
                        "the file is not on this machine: run `tourbench instances fetch NAME`"
                    }
                    None => "the file is not on this machine",
                };
                return Ok(Self::listed(entry, obstacle.to_owned()));
            }
        };
        let contents = source.parse(&source.bytes()?, &Parsing::default())?;
        let file = contents
            .into_one()
            .map_err(|problem| anyhow!(files::locate(&source, &problem)))?;
        let instance = file.instance;
        let identified = catalogue::identify(&instance.fingerprint());
        if let (Some(entry), None) = (entry, identified) {
            let obstacle = "the file of that name on this machine is not the catalogue's";
            return Ok(Self::listed(entry, obstacle.to_owned()));
        }
        let is_too_large = instance.size() > MOST_CITIES;
        Ok(Self {
            optimum: identified.and_then(|entry| Some(entry.optimum()? as f64)),
            best_known: identified.and_then(|entry| Some(entry.best_known()? as f64)),
            cities: instance.size(),
            is_matrix: instance.metric().is_none(),
            is_whole: instance.decimals() == 0,
            is_geo: instance.metric() == Some(Metric::Geo),
            obstacle: is_too_large.then(|| format!("there are more than {MOST_CITIES} cities")),
            instance: (!is_too_large).then_some(instance),
            ..Self::default()
        })
    }

    /// An instance of which only the catalogue tells.
    fn listed(entry: &catalogue::Entry, obstacle: String) -> Self {
        Self {
            optimum: entry.optimum().map(|optimum| optimum as f64),
            cities: entry.cities,
            is_whole: true,
            is_geo: entry.weights == "GEO",
            obstacle: Some(obstacle),
            best_known: entry.best_known().map(|length| length as f64),
            is_matrix: entry.weights == "EXPLICIT",
            ..Self::default()
        }
    }

    pub(super) fn known_length(&self) -> Option<f64> {
        self.optimum.or(self.best_known)
    }

    /// A length as it is meant: beside other decimals, `7.542` may still have thousands.
    pub(super) fn with_thousands(&self, mut figure: Figure) -> Figure {
        let is_a_length = |value| self.share(value).is_some_and(|it| (0.8..4.0).contains(&it));
        if figure.decimals == 3 && figure.digits >= 1000 && is_a_length(figure.digits as f64) {
            figure.decimals = 0;
        }
        figure
    }

    /// A figure as a share of a good tour's length, if any is known or can be found. A figure that
    /// fits the coordinates as points in the plane is measured there.
    pub(super) fn share(&self, figure: f64) -> Option<f64> {
        let search = |instance| *self.shortest_found.get_or_init(|| best_length(instance));
        let share = figure
            / self
                .known_length()
                .or_else(|| self.instance.as_ref().map(search))?;
        let in_the_plane = if self.is_geo {
            Some(share * DEGREE)
        } else if self.is_matrix && share > 2.0 {
            self.planar().map(|planar| figure / planar.unrounded)
        } else {
            None
        };
        Some(
            in_the_plane
                .filter(|share| (0.8..1.25).contains(share))
                .unwrap_or(share),
        )
    }

    /// The first call searches. Gives `None` if the distances are not straight lines that are
    /// rounded.
    pub(super) fn unrounded(&self) -> Option<&Unrounded> {
        let search = || {
            let instance = self.instance.as_ref()?;
            let scale = match instance.metric()? {
                Metric::Euclidean | Metric::Ceiling => 1.0,
                Metric::Att => 0.1f64.sqrt(),
                _ => return None,
            };
            let exact = in_the_plane(instance, Metric::Unrounded)?;
            let optimum = self.optimum.map(|optimum| optimum as i64);
            let remeasure = |tour: &Vec<City>| scale * length(&exact, tour);
            Some(Unrounded {
                best: scale * best_length(&exact),
                remeasured: best_tours(instance, optimum, 30)
                    .iter()
                    .map(remeasure)
                    .collect(),
            })
        };
        self.unrounded.get_or_init(search).as_ref()
    }

    /// The first call searches. Gives `None` if the instance has no coordinates, or they are points
    /// in the plane.
    pub(super) fn planar(&self) -> Option<&Planar> {
        let search = || {
            let instance = self.instance.as_ref()?;
            if !matches!(instance.metric(), Some(Metric::Att | Metric::Geo) | None) {
                return None;
            }
            Some(Planar {
                unrounded: best_length(&in_the_plane(instance, Metric::Unrounded)?),
                rounded: best_length(&in_the_plane(instance, Metric::Euclidean)?),
            })
        };
        self.planar.get_or_init(search).as_ref()
    }
}

/// The catalogue's name in a heading such as `Eil 51 (426)` or `runs/eil51.tsp`, or else the heading.
fn name_in<'a>(heading: &'a str, base: &Path) -> &'a str {
    if base.join(heading).is_file() {
        return heading;
    }
    let bare = bare_name(heading);
    catalogue::all()
        .map(|entry| entry.name.as_str())
        .find(|name| same_name(name, bare))
        .unwrap_or(heading)
}

fn in_the_plane(instance: &Instance, metric: Metric) -> Option<Instance> {
    Instance::from_points(instance.points().to_vec(), metric).ok()
}

fn length(instance: &Instance, tour: &[City]) -> f64 {
    instance.tour_length(tour) as f64 / 10f64.powi(instance.decimals() as i32)
}

fn best_length(instance: &Instance) -> f64 {
    length(instance, &best_tours(instance, None, 3)[0])
}

/// The shortest tours of up to `most_searches` seeded searches, each of which ends early at the
/// `optimum`.
fn best_tours(instance: &Instance, optimum: Option<i64>, most_searches: usize) -> Vec<Vec<City>> {
    let eax = Registry::builtin()
        .configure("eax", &[])
        .expect("a built-in method");
    let mut stop = Stop::default();
    stop.target = optimum;
    let search = |seed| {
        let outcome = Run::new(stop).solve(&*eax.solver, instance, seed as u64);
        outcome.expect("a built-in method gives a tour")
    };
    let searches = (SEARCHED_CITIES / instance.size()).clamp(1, most_searches);
    let outcomes = Vec::from_iter((0..searches).map(search));
    let shortest = outcomes.iter().map(|outcome| outcome.length).min();
    let best = outcomes
        .into_iter()
        .filter(|outcome| Some(outcome.length) == shortest);
    best.map(|outcome| outcome.tour).collect()
}
