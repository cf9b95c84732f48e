//! Cities and the distances between them.

mod generate;
mod kdtree;
mod metric;
mod neighbours;
mod quadrant;
mod set;
mod units;

use std::ops::Range;

use sha2::{Digest, Sha256};

pub use generate::Dimacs;
pub(crate) use kdtree::{Cheapest, KdTree, Penalised};
pub use metric::Metric;
pub(crate) use metric::Point;
pub(crate) use neighbours::{Neighbour, Neighbours};
pub(crate) use quadrant::Quadrant;
pub use set::Set;
pub use units::format_units;

/// A city's number, counted from 0. Files and messages count from 1.
pub type City = u32;

/// Up to this many cities, looking a distance up is quicker than computing it.
const TABULATED_CITIES: usize = 1000;
/// No two places on the Earth are this many kilometres apart.
const BEYOND_ANTIPODES: f64 = 2.1e4;

/// Why some points or weights do not make an instance.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct InvalidInstance(String);

/// Why a list of cities is not a tour, or why a run gave none.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidTour {
    /// The list holds a city that the instance does not have.
    #[error("the tour visits city {}, which the instance does not have", u64::from(*.0) + 1)]
    Unknown(City),
    /// The list holds a city twice.
    #[error("the tour visits city {} twice", .0 + 1)]
    Repeated(City),
    /// The list lacks a city.
    #[error("the tour never visits city {}", .0 + 1)]
    Missing(City),
    /// The run has a budget of evaluations, and its solver does not count them.
    #[error("the method does not count evaluations: limit its time or its iterations instead")]
    Uncounted,
    /// The search needs about this many bytes, which the system does not grant.
    #[error(
        "the search needs about {:.1} GB of memory, which it cannot get: lower any `population`, \
         `neighbours` or `candidates` that the method has, or use a machine with more",
        *.0 as f64 / 1e9
    )]
    NoMemory(u64),
}

/// A problem to solve. It has neither a name nor an optimum, so no solver can see them.
///
/// Distances and lengths are whole numbers of a unit, which is 1 unless the data is fractional: see
/// [`decimals`](Self::decimals).
#[derive(Clone, Debug)]
pub struct Instance {
    size: usize,
    symmetric: bool,
    decimals: u32,
    scale: f64,
    /// `None` for a matrix, whose points, if it has any, are only for drawing.
    metric: Option<Metric>,
    points: Vec<Point>,
    /// The points on the unit sphere, for the Earth's metrics.
    sphere: Vec<Point>,
    /// The whole matrix is in at most one of these two. If both are empty, distances are computed.
    compact: Vec<i32>,
    wide: Vec<i64>,
}

impl Instance {
    /// The most cities that an instance given by points can have.
    pub const MAX_CITIES: usize = 10_000_000;
    /// The most cities that an instance given by a matrix can have.
    pub const MAX_MATRIX_CITIES: usize = 12_000;

    /// Makes an instance from points: x, y and z, or latitude, longitude and 0.
    pub fn from_points(points: Vec<[f64; 3]>, metric: Metric) -> Result<Self, InvalidInstance> {
        Self::untabulated(points, metric).map(Self::tabulated)
    }

    /// The instance with no table of its distances, which takes long to fill.
    pub(crate) fn untabulated(points: Vec<Point>, metric: Metric) -> Result<Self, InvalidInstance> {
        check_size(points.len(), Self::MAX_CITIES)?;
        if let Some(index) = points
            .iter()
            .position(|point| !point.iter().all(|value| value.is_finite()))
        {
            return Err(InvalidInstance(format!(
                "city {} has a coordinate that is not a finite number",
                index + 1
            )));
        }
        let sphere: Vec<Point> = points
            .iter()
            .filter_map(|&point| metric.on_sphere(point))
            .collect();
        let span = if sphere.is_empty() {
            extent(&points).iter().sum()
        } else {
            BEYOND_ANTIPODES
        };
        let fractional = matches!(metric, Metric::Unrounded | Metric::GreatCircle);
        let decimals = if fractional {
            units::decimals_within(span, 1e11)
        } else {
            0
        };
        let mut instance = Self::blank(points.len(), decimals, span)?;
        (instance.metric, instance.points, instance.sphere) = (Some(metric), points, sphere);
        Ok(instance)
    }

    pub(crate) fn tabulated(mut self) -> Self {
        if self.metric.is_some() && self.size <= TABULATED_CITIES {
            match self.table() {
                Some(table) => self.compact = table,
                None => self.wide = self.table().unwrap_or_default(),
            }
        }
        self
    }

    /// The whole matrix of a symmetric instance, unless a distance is too long for `T`.
    fn table<T: TryFrom<i64> + Copy + Default>(&self) -> Option<Vec<T>> {
        let mut table = vec![T::default(); self.size * self.size];
        for a in 0..self.size {
            for b in 0..a {
                let distance = T::try_from(self.distance_without_compact_table(a, b)).ok()?;
                (table[a * self.size + b], table[b * self.size + a]) = (distance, distance);
            }
        }
        Some(table)
    }

    /// Makes an instance from `size` rows of `size` weights, where a row holds the distances from
    /// its city. The diagonal is ignored.
    pub fn from_matrix(size: usize, mut weights: Vec<f64>) -> Result<Self, InvalidInstance> {
        check_size(size, Self::MAX_MATRIX_CITIES)?;
        if weights.len() != size * size {
            return Err(InvalidInstance(format!(
                "{size} cities need {} weights, not {}",
                size * size,
                weights.len()
            )));
        }
        for city in 0..size {
            weights[city * size + city] = 0.0;
        }
        if let Some(index) = weights
            .iter()
            .position(|weight| !(weight.is_finite() && *weight >= 0.0))
        {
            let (from, to, weight) = (index / size + 1, index % size + 1, weights[index]);
            return Err(InvalidInstance(format!(
                "the distance from city {from} to city {to} is {weight}: it must be a finite \
                 number, 0 or more"
            )));
        }
        let largest = weights.iter().copied().fold(0.0, f64::max);
        let decimals = units::decimals_needed(&weights, units::decimals_within(largest, 1e13));
        let mut instance = Self::blank(size, decimals, largest)?;
        if units::spoilt(&weights, decimals) > size {
            return Err(InvalidInstance(format!(
                "beside a distance of {largest:e}, the small ones lose their digits: forbid an \
                 edge with a smaller number"
            )));
        }
        let weights: Vec<i64> = weights
            .into_iter()
            .map(|weight| instance.to_units(weight))
            .collect();
        instance.symmetric =
            (0..size).all(|a| (0..a).all(|b| weights[a * size + b] == weights[b * size + a]));
        if weights.iter().all(|&weight| i32::try_from(weight).is_ok()) {
            instance.compact = weights.iter().map(|&weight| weight as i32).collect();
        } else {
            instance.wide = weights;
        }
        Ok(instance)
    }

    fn blank(size: usize, decimals: u32, longest_edge: f64) -> Result<Self, InvalidInstance> {
        let scale = units::scale(decimals);
        if longest_edge * scale * size as f64 > units::LONGEST_TOUR {
            return Err(InvalidInstance(format!(
                "distances reach {longest_edge:e}, so a tour could be longer than the limit of \
                 1e18: use a larger unit"
            )));
        }
        let (points, sphere, compact, wide) = Default::default();
        Ok(Self {
            size,
            symmetric: true,
            decimals,
            scale,
            metric: None,
            points,
            sphere,
            compact,
            wide,
        })
    }

    /// Puts into a matrix the whole distances that are too long for an `f64`, each with its index.
    pub(crate) fn with_distances(mut self, distances: &[(usize, i64)]) -> Self {
        for &(index, distance) in distances {
            self.wide[index] = distance;
        }
        let is_mirrored = |&(index, distance): &(usize, i64)| {
            self.wide[index % self.size * self.size + index / self.size] == distance
        };
        self.symmetric &= distances.iter().all(is_mirrored);
        self
    }

    /// About how many bytes it takes.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&*self.points)
            + size_of_val(&*self.sphere)
            + size_of_val(&*self.compact)
            + size_of_val(&*self.wide)
    }

    /// Gives a matrix instance places to be drawn at.
    pub(crate) fn drawn_at(self, points: Vec<Point>) -> Self {
        Self { points, ..self }
    }

    /// The instance in which city `i` is this one's `order[i]`. That may leave cities out.
    pub(crate) fn renumbered(&self, order: &[City]) -> Self {
        fn pick<T: Copy>(items: &[T], order: &[City]) -> impl Iterator<Item = T> {
            order
                .iter()
                .take(items.len())
                .map(|&city| items[city as usize])
        }
        fn pick_table<T: Copy>(table: &[T], size: usize, order: &[City]) -> Vec<T> {
            let rows: Vec<&[T]> = table.chunks(size).collect();
            let mut picked = Vec::with_capacity(rows.len().min(order.len()) * order.len());
            for row in pick(&rows, order) {
                picked.extend(pick(row, order));
            }
            picked
        }
        Self {
            points: pick(&self.points, order).collect(),
            sphere: pick(&self.sphere, order).collect(),
            compact: pick_table(&self.compact, self.size, order),
            wide: pick_table(&self.wide, self.size, order),
            size: order.len(),
            ..*self
        }
    }

    /// The number of cities, which is at least 1.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// All the cities, in order.
    #[inline]
    pub fn cities(&self) -> Range<City> {
        0..self.size as City
    }

    /// Whether every distance is the same in both directions.
    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// The rule for distances, or `None` if they come from a matrix.
    pub fn metric(&self) -> Option<Metric> {
        self.metric
    }

    /// The coordinates as given. A matrix instance has none, or some that are only for drawing.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// Where to draw each city, with east to the right and north up. Empty if there are no
    /// coordinates.
    pub fn map(&self) -> Vec<[f64; 2]> {
        let place = |&[a, b, _]: &Point| match self.metric {
            Some(Metric::Geo) => [metric::geo_degrees(b), metric::geo_degrees(a)],
            Some(Metric::GreatCircle | Metric::Geom) => [b, a],
            _ => [a, b],
        };
        self.points.iter().map(place).collect()
    }

    /// The distance from one city to another. From a city to itself it is 0.
    #[inline(always)]
    pub fn distance(&self, from: City, to: City) -> i64 {
        // Without a compact table every index is out of bounds, so one comparison serves as both
        // checks.
        let row = (from as usize).wrapping_mul(self.size);
        match self.compact.get(row.wrapping_add(to as usize)) {
            Some(&distance) => i64::from(distance),
            None => self.distance_without_compact_table(from as usize, to as usize),
        }
    }

    /// One number that orders the cities by their distance from `from`, and then by their own
    /// number, so that a search for the nearest needs no branch. It is below 2⁶¹, since no tour can
    /// be longer than 10¹⁸.
    #[inline(always)]
    pub(crate) fn rank(&self, from: City, to: City) -> i64 {
        self.distance(from, to) * self.size as i64 + i64::from(to)
    }

    /// The one of `cities` that is nearest to `from`, or the lowest-numbered of several.
    #[inline]
    pub(crate) fn nearest_of(
        &self,
        from: City,
        cities: impl Iterator<Item = City>,
    ) -> Option<City> {
        let rank = cities.map(|to| self.rank(from, to)).min()?;
        Some((rank % self.size as i64) as City)
    }

    #[inline(always)]
    fn distance_without_compact_table(&self, from: usize, to: usize) -> i64 {
        if self.metric == Some(Metric::Euclidean) {
            let (a, b) = (self.points[from], self.points[to]);
            return Metric::Euclidean.across([a[0] - b[0], a[1] - b[1], a[2] - b[2]], 1.0);
        }
        self.uncommon_distance(from, to)
    }

    fn uncommon_distance(&self, from: usize, to: usize) -> i64 {
        match self.metric {
            Some(metric) if self.wide.is_empty() => self.compute(metric, from, to),
            _ => self.wide[from * self.size + to],
        }
    }

    #[inline]
    fn compute(&self, metric: Metric, from: usize, to: usize) -> i64 {
        match metric {
            Metric::Geo | Metric::Geom if from == to => 0,
            Metric::Geo => metric::geo_distance(self.points[from], self.points[to]),
            _ => {
                let (a, b) = (self.places()[from], self.places()[to]);
                metric.across([a[0] - b[0], a[1] - b[1], a[2] - b[2]], self.scale)
            }
        }
    }

    /// The cities in a space where nearer means a shorter distance. Meaningless without a
    /// [`metric`](Self::metric).
    #[inline]
    pub(crate) fn places(&self) -> &[Point] {
        if self.sphere.is_empty() {
            &self.points
        } else {
            &self.sphere
        }
    }

    /// The length of the round trip through `tour`, which is taken on trust.
    /// [`measure`](Self::measure) checks it.
    pub fn tour_length(&self, tour: &[City]) -> i64 {
        tour.last().map_or(0, |&last| self.path_length(last, tour))
    }

    /// The length of the way from `start` through `path`.
    #[inline]
    pub(crate) fn path_length(&self, start: City, path: &[City]) -> i64 {
        let (mut from, mut length) = (start, 0);
        for &to in path {
            length += self.distance(from, to);
            from = to;
        }
        length
    }

    /// Checks that `tour` visits every city once, and returns its length.
    pub fn measure(&self, tour: &[City]) -> Result<i64, InvalidTour> {
        let mut seen = vec![false; self.size];
        for &city in tour {
            let seen = seen
                .get_mut(city as usize)
                .ok_or(InvalidTour::Unknown(city))?;
            if std::mem::replace(seen, true) {
                return Err(InvalidTour::Repeated(city));
            }
        }
        match seen.iter().position(|seen| !seen) {
            Some(city) => Err(InvalidTour::Missing(city as City)),
            None => Ok(self.tour_length(tour)),
        }
    }

    /// The unit of length is 10 to the power of minus this.
    pub fn decimals(&self) -> u32 {
        self.decimals
    }

    /// Turns a length as the user writes it into the nearest whole number of units.
    pub fn to_units(&self, length: f64) -> i64 {
        (length * self.scale).round() as i64
    }

    /// Writes a length as the user reads it.
    pub fn format_length(&self, length: i64) -> String {
        format_units(length, self.decimals)
    }

    /// The SHA-256, in hexadecimal, of what defines the distances. Names, comments and layout do
    /// not change it.
    pub fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        hash.update(format!(
            "{} {} {}\n",
            self.metric.map_or("matrix", Metric::name),
            self.size,
            self.decimals
        ));
        if self.metric.is_some() {
            // Adding zero turns -0.0 into 0.0.
            for value in self.points.as_flattened() {
                hash.update((value + 0.0).to_le_bytes());
            }
        } else {
            for from in self.cities() {
                for to in self.cities() {
                    hash.update(self.distance(from, to).to_le_bytes());
                }
            }
        }
        hash.finalize()
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }
}

fn check_size(size: usize, limit: usize) -> Result<(), InvalidInstance> {
    match size {
        0 => Err(InvalidInstance("there are no cities".to_owned())),
        _ if size > limit => Err(InvalidInstance(format!(
            "{size} cities are more than the limit of {limit}"
        ))),
        _ => Ok(()),
    }
}

/// The size of the smallest box round `points`, on each axis.
pub(crate) fn extent<'a>(points: impl IntoIterator<Item = &'a Point>) -> Point {
    let [low, high] = corners(points);
    [0, 1, 2].map(|axis| high[axis] - low[axis])
}

/// The lowest and the highest corner of the smallest box round `points`.
fn corners<'a>(points: impl IntoIterator<Item = &'a Point>) -> [Point; 2] {
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for point in points {
        for axis in 0..3 {
            (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
        }
    }
    [low, high]
}
