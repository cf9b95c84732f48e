//! Python's pickles of plain lists, which are turned into JSON. Nothing in a pickle is ever run.

use std::fmt::{self, Write};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_pickle::{DeOptions, Error, ErrorCode};

use super::{MAX_FILE_BYTES, Problem, binary};
use crate::memory;

/// How the protocols 0 and 1 begin a list, a dictionary or an array. Later ones give their number.
const OLD_OPENINGS: [&[u8]; 7] = [
    b"(lp0\n", b"(lp1\n", b"]q\0", b"]q\x01", b"(dp0\n", b"}q\0", b"cnumpy.",
];
/// The memory that reading takes for each byte of a list of points.
const BYTES_PER_BYTE: u64 = 16;
/// A set is three lists deep.
const MAX_DEPTH: usize = 3;
const DICTIONARY: &str = "a dictionary or another object";
const TOO_MANY: &str = "has too many lists, or more than three levels of them";

pub(super) fn is_pickle(bytes: &[u8]) -> bool {
    let is_old = OLD_OPENINGS
        .iter()
        .any(|opening| bytes.starts_with(opening));
    (is_old || matches!(bytes, [0x80, 2..=5, ..])) && !bytes.starts_with(binary::TORCH_MAGIC)
}

pub(super) fn to_json(bytes: &[u8]) -> Result<String, Problem> {
    if !memory::is_granted(BYTES_PER_BYTE * bytes.len() as u64) {
        return Err(Problem::no_memory(
            "this pickle: save its lists with `numpy.save`, which needs far less",
        ));
    }
    let mut pickle = serde_pickle::Deserializer::new(bytes, DeOptions::new().decode_strings());
    let mut json = String::new();
    let writer = JsonWriter {
        json: &mut json,
        depth: 0,
    };
    match writer.deserialize(&mut pickle).and_then(|()| pickle.end()) {
        Ok(()) => Ok(json),
        Err(error) => Err(refuse(bytes, &error)),
    }
}

fn refuse(bytes: &[u8], error: &Error) -> Problem {
    let mentions = |module: &[u8]| bytes.windows(module.len()).any(|word| word == module);
    let as_array = |part: &str| {
        format!(
            "convert it with `numpy.save(\"data.npy\", \
                 numpy.array(pickle.load(open(FILE, \"rb\")){part}, float))`"
        )
    };
    let (held, remedy) = match error {
        Error::Eval(ErrorCode::EOFWhileParsing, _) => {
            return Problem::new("this pickle is cut short: copy, download or save it again");
        }
        Error::Eval(ErrorCode::TrailingBytes, _) => {
            return Problem::new(
                "more follows this pickle: put all the data in one list, and save that alone",
            );
        }
        Error::Syntax(ErrorCode::Structure(cause)) if cause == TOO_MANY && !mentions(b"numpy") => {
            return Problem::new(format!(
                "this pickle {TOO_MANY}: save points, a matrix or a set with `numpy.save`"
            ));
        }
        _ if mentions(b"pandas") => (
            "a table of pandas",
            "convert it with `pandas.read_pickle(FILE).to_csv(\"data.csv\")`".to_owned(),
        ),
        Error::Syntax(ErrorCode::Structure(cause)) if cause == DICTIONARY => {
            (DICTIONARY, as_array("[KEY]"))
        }
        _ if mentions(b"torch") => ("tensors of PyTorch", as_array("")),
        _ if mentions(b"numpy") => ("arrays or numbers of NumPy", as_array("")),
        _ => ("another object", as_array("")),
    };
    Problem::new(format!(
        "this pickle holds {held}, and only plain lists of numbers are read, since loading the \
         rest can run code: if you trust the file, {remedy}"
    ))
}

/// Writes lists, tuples, numbers and names, and fails on anything else. Dictionaries fail too,
/// because the parser gives any object as one.
struct JsonWriter<'a> {
    json: &'a mut String,
    depth: usize,
}

impl JsonWriter<'_> {
    fn write<E: de::Error>(self, value: impl fmt::Display) -> Result<(), E> {
        write!(self.json, "{value}").map_err(E::custom)
    }
}

impl<'de> DeserializeSeed<'de> for JsonWriter<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, pickle: D) -> Result<(), D::Error> {
        pickle.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for JsonWriter<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("plain lists")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.write(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        if value.is_finite() {
            self.write(format_args!("{value:?}"))
        } else {
            self.visit_str(&value.to_string())
        }
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<(), E> {
        self.write(serde_json::Value::from(value))
    }

    fn visit_map<A: MapAccess<'de>>(self, _: A) -> Result<(), A::Error> {
        Err(de::Error::custom(DICTIONARY))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        // A list can be mentioned many times, so a small pickle can stand for a huge one.
        if self.depth == MAX_DEPTH || self.json.len() as u64 > MAX_FILE_BYTES / 2 {
            return Err(de::Error::custom(TOO_MANY));
        }
        let (json, depth) = (self.json, self.depth + 1);
        json.push('[');
        while items
            .next_element_seed(JsonWriter { json, depth })?
            .is_some()
        {
            json.push(',');
        }
        json.truncate(json.trim_end_matches(',').len());
        json.push(']');
        Ok(())
    }
}
