//! NumPy's arrays: `.npy` files, and `.npz` archives of them.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use super::doubts::degrees_warning;
use super::number::Number;
use super::sheet::{Row, Sheet};
use super::text::room_to_unpack;
use super::weights::Weights;
use super::{Contents, Format, InstanceFile, Problem, Request, SetFile, quote, table};
use crate::{Instance, Set};

const MAGIC: &[u8] = b"\x93NUMPY";
/// The most cells that an array of no telling shape may have, since it is read as a table of text.
const MOST_TABLE_CELLS: usize = 5 * Instance::MAX_CITIES;

/// An array of numbers, each decoded when it is asked for.
pub(super) struct Array<'a> {
    pub(super) shape: Vec<usize>,
    /// How many bytes lie between neighbours on each axis.
    strides: Vec<usize>,
    element: Element,
    bytes: Cow<'a, [u8]>,
    /// Where the data begins in `bytes`.
    start: usize,
}

#[derive(Clone, Copy)]
struct Element {
    kind: Kind,
    size: usize,
    is_big_endian: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Float,
    Signed,
    Unsigned,
}

impl<'a> Array<'a> {
    /// The array in `bytes`, if they are NumPy's. Of an archive's several arrays, it is the one
    /// under one of `keys`.
    pub(super) fn find(bytes: &'a [u8], keys: &[&str]) -> Result<Option<Self>, Problem> {
        if bytes.starts_with(MAGIC) {
            return Self::parse(Cow::Borrowed(bytes)).map(Some);
        }
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let unpacked = unzip(bytes, keys)?;
        unpacked
            .map(|bytes| Self::parse(Cow::Owned(bytes)))
            .transpose()
    }

    fn parse(bytes: Cow<'a, [u8]>) -> Result<Self, Problem> {
        let damaged = || Problem::new("the NumPy array's header is damaged: save it again");
        let header = Header::of(&bytes).ok_or_else(damaged)?;
        let element = Element::of(header.value("descr").ok_or_else(damaged)?)?;
        let shape = header.shape().ok_or_else(damaged)?;
        let mut axes = Vec::from_iter(0..shape.len());
        if header
            .value("fortran_order")
            .ok_or_else(damaged)?
            .starts_with("False")
        {
            axes.reverse();
        }
        let mut strides = vec![0; shape.len()];
        let mut needed = element.size;
        for axis in axes {
            strides[axis] = needed;
            needed = needed.saturating_mul(shape[axis]);
        }
        let start = header.end;
        let found = bytes.len() - start;
        if needed == 0 {
            return Err(Problem::new("the array is empty"));
        }
        if needed != found {
            return Err(Problem::new(format!(
                "an array of shape {} needs {needed} bytes but the file has {found}: save it \
                 again, by itself",
                show_shape(&shape)
            )));
        }
        Ok(Self {
            shape,
            strides,
            element,
            bytes,
            start,
        })
    }

    pub(super) fn at<const N: usize>(&self, index: [usize; N]) -> Number {
        let steps = index.iter().zip(&self.strides);
        let offset = self.start + steps.map(|(at, stride)| at * stride).sum::<usize>();
        self.element
            .decode(&self.bytes[offset..][..self.element.size])
    }

    /// Reads the array as its shape suggests. Where that does not tell, it is read as any other
    /// table.
    pub(super) fn read(&self, request: Request) -> Result<Contents, Problem> {
        let origin = format!("a NumPy array of shape {}", show_shape(&self.shape));
        let allows = |format| request.allows(format) && request.layout.columns.is_empty();
        let contents = match self.shape[..] {
            [count, rows, columns] if allows(Format::Set) => {
                let value = |index| self.at(index).coordinate();
                Contents::Set(read_stack([count, rows, columns], value, request)?)
            }
            [rows, 2] if rows > 2 && allows(Format::Points) => Contents::One(self.points(request)?),
            [rows, columns]
                if rows == columns
                    && rows > 4
                    && allows(Format::Matrix)
                    && self.has_even_diagonal() =>
            {
                Contents::One(self.matrix()?)
            }
            [rows, columns] => table::read_structured(self.sheet(rows, columns)?, request)?,
            _ => {
                let shapes = "(n, 2) for points, (n, n) for distances, or (count, n, 2) for a set";
                return Err(Problem::new(format!(
                    "{origin} cannot be read so: save {shapes}"
                )));
            }
        };
        Ok(contents.found_in(&origin))
    }

    fn has_even_diagonal(&self) -> bool {
        let bits = |at| self.at([at, at]).value.to_bits();
        (1..self.shape[0]).all(|at| bits(at) == bits(0))
    }

    fn points(&self, request: Request) -> Result<InstanceFile, Problem> {
        let rows = self.shape[0];
        if rows > Instance::MAX_CITIES {
            return Err(Problem::too_many_rows(rows));
        }
        let mut points = Vec::with_capacity(rows);
        for row in 0..rows {
            points.push([
                self.at([row, 0]).coordinate()?,
                self.at([row, 1]).coordinate()?,
                0.0,
            ]);
        }
        let instance = Instance::from_points(points, request.plane_metric())?;
        Ok(InstanceFile {
            warnings: Vec::from_iter(degrees_warning(instance.points(), [0, 1])),
            ..InstanceFile::new(instance, "points")
        })
    }

    fn matrix(&self) -> Result<InstanceFile, Problem> {
        let size = self.shape[0];
        let mut weights = Weights::new(size)?;
        for from in 0..size {
            for to in 0..size {
                weights.set(from, to, self.at([from, to]));
            }
        }
        if weights.has_one_zero_triangle() {
            return Err(Problem::new(table::ZERO_TRIANGLE));
        }
        Ok(InstanceFile::new(weights.into_instance()?, "a matrix"))
    }

    fn sheet(&self, rows: usize, columns: usize) -> Result<Sheet<'static>, Problem> {
        if rows > Instance::MAX_CITIES {
            return Err(Problem::too_many_rows(rows));
        }
        if rows == columns && rows > Instance::MAX_MATRIX_CITIES {
            return Err(Problem::matrix_too_large(rows));
        }
        if rows * columns > MOST_TABLE_CELLS {
            return Err(Problem::new(format!(
                "an array of this shape is limited to {MOST_TABLE_CELLS} numbers: save it as (n, \
                 2), as (n, n) with zeros on the diagonal, or as (count, n, 2)"
            )));
        }
        let row = |row| {
            Row::new(
                row + 1,
                (0..columns).map(|column| self.at([row, column]).to_string()),
            )
        };
        Ok(Sheet::structured((0..rows).map(row).collect()))
    }
}

/// Reads a set from numbers on three axes: members, cities, and coordinates or distances.
pub(super) fn read_stack(
    [count, rows, columns]: [usize; 3],
    value: impl Fn([usize; 3]) -> Result<f64, Problem>,
    request: Request,
) -> Result<SetFile, Problem> {
    let mut set = match columns {
        2 => Set::of_points(2, request.plane_metric()),
        3 if rows != 3 => Set::of_points(3, request.plane_metric()),
        4.. if rows == columns => Set::of_matrices(),
        _ => {
            return Err(Problem::new(format!(
                "the members of a set are (n, 2) or (n, 3) for points and (n, n) for distances, \
                 and ({rows}, {columns}) is not clearly one of them"
            )));
        }
    };
    set.reserve(count, count * rows * columns)?;
    let mut values = Vec::new();
    for member in 0..count {
        values.clear();
        for index in 0..rows * columns {
            values.push(value([member, index / columns, index % columns])?);
        }
        set.push(&values);
    }
    Ok(SetFile::new(set))
}

pub(super) fn show_shape(shape: &[usize]) -> String {
    format!(
        "({})",
        Vec::from_iter(shape.iter().map(usize::to_string)).join(", ")
    )
}

/// The line of Python that describes an array: `{'descr': '<f8', 'fortran_order': False, 'shape':
/// (7, 2), }`.
struct Header<'a> {
    text: &'a str,
    /// Where in the file it ends.
    end: usize,
}

impl<'a> Header<'a> {
    fn of(bytes: &'a [u8]) -> Option<Self> {
        let (start, length) = match *bytes.strip_prefix(MAGIC)? {
            [1, 0, a, b, ..] => (10, u32::from_le_bytes([a, b, 0, 0])),
            [2 | 3, 0, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d])),
            _ => return None,
        };
        let text = str::from_utf8(bytes[start..].get(..length as usize)?).ok()?;
        let end = start + text.len();
        Some(Self { text, end })
    }

    /// The text from the value of `key` on.
    fn value(&self, key: &str) -> Option<&'a str> {
        let (_, rest) = self.text.split_once(key)?;
        Some(rest.trim_start_matches(['\'', '"', ':', ' ']))
    }

    fn shape(&self) -> Option<Vec<usize>> {
        let (sizes, _) = self.value("shape")?.strip_prefix('(')?.split_once(')')?;
        // Python 2 put an `L` after its numbers.
        let sizes = sizes.split([',', ' ', 'L']).filter(|size| !size.is_empty());
        sizes.map(|size| size.parse().ok()).collect()
    }
}

impl Element {
    /// Reads a type such as `<f8` from the start of `text`.
    fn of(text: &str) -> Result<Self, Problem> {
        let name = text.split(['\'', '"']).next().unwrap_or_default();
        let (order, kind, size) = match *name.as_bytes() {
            [order, b'f', size @ (b'2' | b'4' | b'8')] => (order, Kind::Float, size),
            [order, b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (order, Kind::Signed, size),
            [order, b'u', size @ (b'1' | b'2' | b'4' | b'8')] => (order, Kind::Unsigned, size),
            _ => {
                let held = match name {
                    "|O" => "Python objects".to_owned(),
                    _ if name.starts_with('[') => "records".to_owned(),
                    _ => format!("the type {}", quote(name)),
                };
                let remedy = "save plain numbers, as `array.astype(float)` gives";
                return Err(Problem::new(format!("the array holds {held}: {remedy}")));
            }
        };
        Ok(Self {
            kind,
            size: usize::from(size - b'0'),
            is_big_endian: order == b'>',
        })
    }

    fn decode(self, bytes: &[u8]) -> Number {
        let shift_in = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.is_big_endian {
            bytes.iter().fold(0, shift_in)
        } else {
            bytes.iter().rev().fold(0, shift_in)
        };
        let unused = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (Kind::Float, 2) => half_precision(bits as u16).into(),
            (Kind::Float, 4) => f64::from(f32::from_bits(bits as u32)).into(),
            (Kind::Float, _) => f64::from_bits(bits).into(),
            (Kind::Signed, _) => Number::whole((bits << unused) as i64 >> unused),
            (Kind::Unsigned, _) => i64::try_from(bits).map_or((bits as f64).into(), Number::whole),
        }
    }
}

fn half_precision(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff);
    let size = match i32::from(bits >> 10 & 0x1f) {
        0 => libm::ldexp(fraction, -24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => libm::ldexp(1024.0 + fraction, exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}

/// The chosen array of a zip archive, unless it holds none.
fn unzip(bytes: &[u8], keys: &[&str]) -> Result<Option<Vec<u8>>, Problem> {
    fn damaged(error: impl std::fmt::Display) -> Problem {
        Problem::new(format!(
            "the archive is damaged ({error}): get the file again"
        ))
    }
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        return Ok(None);
    };
    let names = archive.file_names().flatten();
    let names =
        Vec::from_iter(names.filter_map(|name| Some(name.strip_suffix(".npy")?.to_owned())));
    let wanted = keys
        .iter()
        .find(|key| names.iter().any(|name| name == *key));
    let name = match (wanted, &names[..]) {
        (Some(&name), _) => name,
        (None, [name]) => name,
        (None, []) => return Ok(None),
        (None, _) => {
            let names = Vec::from_iter(names.iter().take(10).map(|name| quote(name))).join(", ");
            return Err(Problem::new(format!(
                "the archive holds the arrays {names}, and none is called `{}`: save the right \
                 one alone, with `numpy.save(\"data.npy\", numpy.load(FILE)[NAME])`",
                keys[0]
            )));
        }
    };
    let entry = archive.by_name(&format!("{name}.npy")).map_err(damaged)?;
    let size = entry.size();
    let mut unpacked = room_to_unpack(size)?;
    entry
        .take(size + 1)
        .read_to_end(&mut unpacked)
        .map_err(damaged)?;
    Ok(Some(unpacked))
}
