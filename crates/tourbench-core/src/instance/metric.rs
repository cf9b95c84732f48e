//! How far apart two points are.
//!
//! The arithmetic is TSPLIB's, operation for operation: `hypot`, or rounding half to even, would
//! change tsp225. Trigonometry comes from the `libm` crate, whose results are the same on every
//! platform.

pub(crate) type Point = [f64; 3];

/// The mean radius of the Earth in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;
/// The radius and the value of pi that TSPLIB's GEO distances are defined with.
const GEO_RADIUS: f64 = 6378.388;
#[expect(clippy::approx_constant)]
const GEO_PI: f64 = 3.141592;
/// The same radius in metres, for GEOM.
const GEOM_RADIUS: f64 = 6_378_388.0;

/// A rule for the distance between two points. Points in a plane have a third coordinate of 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The straight line, rounded to the nearest whole number: TSPLIB's `EUC_2D` and `EUC_3D`.
    Euclidean,
    /// The straight line, to about eleven significant digits.
    Unrounded,
    /// The straight line, rounded up: `CEIL_2D`.
    Ceiling,
    /// The sum over the axes, rounded: `MAN_2D` and `MAN_3D`.
    Manhattan,
    /// The largest axis, rounded: `MAX_2D` and `MAX_3D`.
    Maximum,
    /// The pseudo-Euclidean `ATT`.
    Att,
    /// Whole kilometres between latitudes and longitudes written as degrees.minutes: `GEO`.
    Geo,
    /// Kilometres on a sphere, to the millimetre, between latitudes and longitudes in decimal
    /// degrees.
    GreatCircle,
    /// Metres between latitudes and longitudes in decimal degrees, plus 1 and truncated: Concorde's
    /// `GEOM`.
    Geom,
}

impl Metric {
    /// The name that goes into fingerprints, so it never changes.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Euclidean => "euclidean",
            Self::Unrounded => "unrounded",
            Self::Ceiling => "ceiling",
            Self::Manhattan => "manhattan",
            Self::Maximum => "maximum",
            Self::Att => "att",
            Self::Geo => "geo",
            Self::GreatCircle => "great-circle",
            Self::Geom => "geom",
        }
    }

    /// Where a point lies on the unit sphere, if this metric is one of the Earth's.
    pub(crate) fn on_sphere(self, [latitude, longitude, _]: Point) -> Option<Point> {
        let (latitude, longitude) = match self {
            Self::Geo => (geo_radians(latitude), geo_radians(longitude)),
            Self::GreatCircle | Self::Geom => (latitude.to_radians(), longitude.to_radians()),
            _ => return None,
        };
        let radius = libm::cos(latitude);
        Some([
            radius * libm::cos(longitude),
            radius * libm::sin(longitude),
            libm::sin(latitude),
        ])
    }

    /// The distance, in units of 1/`scale`, between places that lie `gaps` apart on each axis. It
    /// never falls as a gap grows, which is what a k-d tree needs. For `Geo` it is only a lower
    /// bound on [`geo_distance`].
    #[inline(always)]
    pub(crate) fn across(self, gaps: Point, scale: f64) -> i64 {
        match self {
            Self::Euclidean | Self::Unrounded => straight_line(gaps, scale),
            _ => self.across_without_inlining(gaps, scale),
        }
    }

    /// All the rules together are too long to be inlined, so only the commonest is.
    fn across_without_inlining(self, [x, y, z]: Point, scale: f64) -> i64 {
        let square = x * x + y * y + z * z;
        match self {
            Self::Euclidean | Self::Unrounded => straight_line([x, y, z], scale),
            Self::Ceiling => round_up(square.sqrt()),
            Self::Manhattan => (x.abs() + y.abs() + z.abs() + 0.5) as i64,
            Self::Maximum => (x.abs().max(y.abs()).max(z.abs()) + 0.5) as i64,
            Self::Att => round_up((square / 10.0).sqrt()),
            Self::Geo => ((GEO_RADIUS * square.sqrt() + 0.99) as i64).max(1),
            Self::GreatCircle => (2.0 * EARTH_RADIUS * half_angle(square) * scale + 0.5) as i64,
            Self::Geom => (2.0 * GEOM_RADIUS * half_angle(square) + 1.0) as i64,
        }
    }
}

#[inline(always)]
fn straight_line([x, y, z]: Point, scale: f64) -> i64 {
    ((x * x + y * y + z * z).sqrt() * scale + 0.5) as i64
}

/// Half the angle between two points of the unit sphere, from the square of their chord.
#[inline]
fn half_angle(square: f64) -> f64 {
    libm::asin((square.sqrt() / 2.0).min(1.0))
}

/// `ceil` is a library call on processors without SSE4.1; this is not.
#[inline]
fn round_up(value: f64) -> i64 {
    let whole = value as i64;
    whole + i64::from((whole as f64) < value)
}

pub(crate) fn geo_distance(a: Point, b: Point) -> i64 {
    let [latitude_a, longitude_a, latitude_b, longitude_b] =
        [a[0], a[1], b[0], b[1]].map(geo_radians);
    let q1 = libm::cos(longitude_a - longitude_b);
    let q2 = libm::cos(latitude_a - latitude_b);
    let q3 = libm::cos(latitude_a + latitude_b);
    let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
    (GEO_RADIUS * libm::acos(cosine.clamp(-1.0, 1.0)) + 1.0) as i64
}

/// Degrees are truncated toward zero. TSPLIB's document says to round them, but its optima were
/// found this way.
pub(crate) fn geo_degrees(value: f64) -> f64 {
    let degrees = value.trunc();
    degrees + 5.0 * (value - degrees) / 3.0
}

fn geo_radians(value: f64) -> f64 {
    GEO_PI * geo_degrees(value) / 180.0
}
