//! Random instances that others have published results for.

use rand_mt::Mt;

use super::{Instance, InvalidInstance, Metric, Set, check_size};

impl Set {
    /// Points in the unit square, with unrounded distances. They are those of NumPy after
    /// `numpy.random.seed(seed)` and `numpy.random.uniform(size=(count, cities, 2))`.
    pub fn uniform(cities: usize, count: usize, seed: u32) -> Result<Self, InvalidInstance> {
        Self::generate(cities, count, seed, |twister| {
            (0..2 * cities).map(|_| twister.unit()).collect()
        })
    }

    /// Points in `clusters` normal clouds, whose centres are uniform in the unit square. As in the
    /// DIMACS Challenge, a cloud's standard deviation is 1/√`cities`, and points may fall outside
    /// the square.
    pub fn clustered(
        cities: usize,
        clusters: usize,
        count: usize,
        seed: u32,
    ) -> Result<Self, InvalidInstance> {
        if !(1..=cities).contains(&clusters) {
            return Err(InvalidInstance(format!(
                "{cities} cities cannot make {clusters} clusters"
            )));
        }
        let spread = 1.0 / (cities as f64).sqrt();
        Self::generate(cities, count, seed, |twister| {
            let centres = Vec::from_iter((0..clusters).map(|_| [twister.unit(), twister.unit()]));
            let mut values = Vec::with_capacity(2 * cities);
            for _ in 0..cities {
                let centre = centres[(twister.unit() * clusters as f64) as usize];
                let offset = normal_pair(|| twister.unit());
                values.extend([0, 1].map(|axis| centre[axis] + spread * offset[axis]));
            }
            values
        })
    }

    fn generate(
        cities: usize,
        count: usize,
        seed: u32,
        member: impl Fn(&mut Twister) -> Vec<f64>,
    ) -> Result<Self, InvalidInstance> {
        check_size(cities, Instance::MAX_CITIES)?;
        let mut set = Self::of_points(2, Metric::Unrounded);
        set.reserve(count, count.saturating_mul(2 * cities))?;
        let mut twister = Twister(Mt::new(seed));
        for _ in 0..count {
            set.push(&member(&mut twister));
        }
        Ok(set)
    }
}

/// The Mersenne Twister, as NumPy's `RandomState` uses it.
struct Twister(Mt);

impl Twister {
    /// Draws from [0, 1) with 53 bits: 27 of one word, and 26 of the next.
    fn unit(&mut self) -> f64 {
        let high = u64::from(self.0.next_u32() >> 5);
        let low = u64::from(self.0.next_u32() >> 6);
        (high << 26 | low) as f64 / (1u64 << 53) as f64
    }
}

/// Two standard normal deviates by the polar method. Both NumPy and the Challenge use the second
/// first.
fn normal_pair(mut unit: impl FnMut() -> f64) -> [f64; 2] {
    loop {
        let (a, b) = (2.0 * unit() - 1.0, 2.0 * unit() - 1.0);
        let square = a * a + b * b;
        if square > 0.0 && square < 1.0 {
            let factor = (-2.0 * libm::log(square) / square).sqrt();
            return [b * factor, a * factor];
        }
    }
}

/// A random instance of the 8th DIMACS Implementation Challenge, such as `E1k.0` or `C3k.1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimacs {
    is_clustered: bool,
    size: &'static str,
    cities: usize,
    number: u8,
}

/// The sizes rise by the square root of ten. With each come the Challenge's numbers of uniform and
/// clustered instances.
const SIZES: [(&str, usize, [u8; 2]); 9] = [
    ("1k", 1000, [10, 10]),
    ("3k", 3162, [5, 5]),
    ("10k", 10_000, [3, 3]),
    ("31k", 31_623, [2, 2]),
    ("100k", 100_000, [2, 2]),
    ("316k", 316_228, [1, 1]),
    ("1M", 1_000_000, [1, 0]),
    ("3M", 3_162_278, [1, 0]),
    ("10M", 10_000_000, [1, 0]),
];

impl Dimacs {
    /// All of them, the uniform ones first.
    pub fn all() -> impl Iterator<Item = Self> {
        [false, true].into_iter().flat_map(|is_clustered| {
            SIZES.into_iter().flat_map(move |(size, cities, counts)| {
                (0..counts[usize::from(is_clustered)]).map(move |number| Self {
                    is_clustered,
                    size,
                    cities,
                    number,
                })
            })
        })
    }

    /// Its name in the Challenge.
    pub fn name(self) -> String {
        let letter = if self.is_clustered { 'C' } else { 'E' };
        format!("{letter}{}.{}", self.size, self.number)
    }

    /// Its number of cities.
    pub fn cities(self) -> usize {
        self.cities
    }

    /// Generates it.
    pub fn instance(self) -> Result<Instance, InvalidInstance> {
        let cities = self.cities as i64;
        let seed = if self.number == 0 {
            cities
        } else {
            10 * cities + i64::from(self.number)
        };
        let mut random = Subtractive::new(seed);
        if !self.is_clustered {
            return Instance::from_points(
                (0..cities).map(|_| random.point()).collect(),
                Metric::Euclidean,
            );
        }
        let centres = Vec::from_iter((0..cities / 100).map(|_| random.point()));
        let spread = 1e6 / (cities as f64).sqrt();
        let mut points = Vec::with_capacity(self.cities);
        for _ in 0..cities {
            let centre = centres[(random.unit() * centres.len() as f64) as usize];
            let [x, y] = normal_pair(|| random.unit()).map(|deviate| (deviate * spread).trunc());
            points.push([centre[0] + x, centre[1] + y, 0.0]);
        }
        Instance::from_points(points, Metric::Euclidean)
    }
}

/// Knuth's subtractive generator, with the Challenge's seeding.
struct Subtractive {
    state: [i64; 55],
    a: usize,
    b: usize,
}

impl Subtractive {
    const MODULUS: i64 = 1_000_000_000;

    fn new(seed: i64) -> Self {
        let mut state = [seed; 55];
        let (mut last, mut next) = (seed, 1);
        for step in 1..55 {
            state[21 * step % 55] = next;
            (last, next) = (next, (last - next).rem_euclid(Self::MODULUS));
        }
        let mut random = Self { state, a: 0, b: 24 };
        for _ in 0..165 {
            random.draw();
        }
        random
    }

    fn draw(&mut self) -> i64 {
        self.a = (self.a + 54) % 55;
        self.b = (self.b + 54) % 55;
        self.state[self.a] = (self.state[self.a] - self.state[self.b]).rem_euclid(Self::MODULUS);
        self.state[self.a]
    }

    fn unit(&mut self) -> f64 {
        self.draw() as f64 / Self::MODULUS as f64
    }

    /// A point with whole coordinates below a million.
    fn point(&mut self) -> [f64; 3] {
        [
            (self.draw() / 1000) as f64,
            (self.draw() / 1000) as f64,
            0.0,
        ]
    }
}
