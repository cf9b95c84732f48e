//! From bytes to text, for every kind of file that tourbench reads.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::WINDOWS_1252;

use super::{Problem, Workbook, binary, pickle};

/// The largest file that is read, after unpacking: 1 GiB.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

/// Line ends beside the carriage return and the line feed.
const RARE_LINE_ENDS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];
/// The byte-order mark and the zero-width space.
const INVISIBLE: [char; 2] = ['\u{feff}', '\u{200b}'];

/// A decoded file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Text {
    /// The content, with every line end as `\n` and no byte-order mark.
    pub text: String,
    /// Set if the encoding had to be guessed.
    pub warning: Option<Problem>,
}

/// Unpacks gzip, and decodes UTF-8, UTF-16, UTF-32 or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Text, Problem> {
    let bytes = unpack(bytes)?;
    let Decoded { text, warning } = Decoded::new(&bytes)?;
    let text = text.replace("\r\n", "\n");
    Ok(Text { text, warning })
}

/// As [`decode`], but of a workbook's several sheets it gives the one that has the lower-case
/// `heading`.
pub fn decode_under(heading: &str, bytes: &[u8]) -> Result<Text, Problem> {
    let bytes = gunzip(bytes)?;
    let Some(workbook) = Workbook::open(&bytes)? else {
        return decode(&bytes);
    };
    let chosen = workbook.choose(|csv| match decode(csv)? {
        sheet if sheet.text.to_lowercase().contains(heading) => Ok(sheet),
        _ => Err(Problem::new(format!("no column is headed `{heading}`"))),
    });
    Ok(chosen?.value)
}

/// The content of a file, with a pickle as JSON and a workbook's only sheet as CSV.
pub(super) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Problem> {
    let bytes = gunzip(bytes)?;
    if pickle::is_pickle(&bytes) {
        return Ok(pickle::to_json(&bytes)?.into_bytes().into());
    }
    if let Some(workbook) = Workbook::open(&bytes)? {
        return Ok(workbook.choose(|csv| Ok(csv.to_vec()))?.value.into());
    }
    Ok(bytes)
}

/// The content of a gzip file. Any other file is its own content.
pub(super) fn gunzip(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Problem> {
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Problem::new("the file is larger than the limit of 1 GiB"));
    }
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(Cow::Borrowed(bytes));
    }
    let open = || flate2::read::MultiGzDecoder::new(bytes).take(MAX_FILE_BYTES + 1);
    let damaged = |error| {
        Problem::new(format!(
            "the gzip data is damaged ({error}): get the file again"
        ))
    };
    // Deflate shrinks at most 1032-fold. What could be large is measured first, without being kept.
    let mut size = 0;
    if bytes.len() as u64 * 1032 > MAX_FILE_BYTES / 4 {
        size = std::io::copy(&mut open(), &mut std::io::sink()).map_err(damaged)?;
    }
    let mut unpacked = room_to_unpack(size)?;
    open().read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(Cow::Owned(unpacked))
}

/// An empty buffer for the `size` bytes that an archive holds, unless they are too many.
pub(super) fn room_to_unpack(size: u64) -> Result<Vec<u8>, Problem> {
    if size > MAX_FILE_BYTES {
        return Err(Problem::archive_too_large());
    }
    let mut room = Vec::new();
    // The byte to spare lets a reader reach the end, where it compares the checksum.
    room.try_reserve_exact(size as usize + 1)
        .map_err(|_| Problem::no_memory("what the archive unpacks to"))?;
    Ok(room)
}

/// Text whose lines end in `\n` or `\r\n`. Ordinary UTF-8 is not copied, so a huge file can be
/// refused cheaply.
pub(super) struct Decoded<'a> {
    pub(super) text: Cow<'a, str>,
    /// Set if the encoding had to be guessed.
    pub(super) warning: Option<Problem>,
}

impl<'a> Decoded<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self, Problem> {
        binary::refuse(bytes)?;
        // Without a mark, the zero bytes of the first characters give a wide encoding away.
        let wide = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
            _ => return Self::narrow(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
        };
        Self::checked(Cow::Owned(wide?), None)
    }

    fn narrow(bytes: &'a [u8]) -> Result<Self, Problem> {
        match str::from_utf8(bytes) {
            Ok(text) if is_tidy(text) => Self::checked(Cow::Borrowed(text), None),
            Ok(text) => Self::checked(Cow::Owned(tidy(text.chars(), text.len())?), None),
            Err(error) => {
                let message = "this is not UTF-8 and was read as Windows-1252: \
                               if names look wrong, save it as UTF-8";
                let warning = Problem::at(line_of(bytes, error.valid_up_to()), message);
                let every_byte = Vec::from_iter(0..=u8::MAX);
                let (code_page, _) = WINDOWS_1252.decode_without_bom_handling(&every_byte);
                let code_page = Vec::from_iter(code_page.chars());
                let characters = bytes.iter().map(|&byte| code_page[usize::from(byte)]);
                Self::checked(Cow::Owned(tidy(characters, bytes.len())?), Some(warning))
            }
        }
    }

    fn checked(mut text: Cow<'a, str>, warning: Option<Problem>) -> Result<Self, Problem> {
        // DOS ends a text file with Ctrl-Z, and some tools pad one with zeros.
        let end = text.trim_end_matches(['\x1a', '\0']).len();
        match &mut text {
            Cow::Borrowed(text) => *text = &text[..end],
            Cow::Owned(text) => text.truncate(end),
        }
        if let Some(offset) = text.find('\0') {
            let line = line_of(text.as_bytes(), offset);
            return Err(Problem::at(line, "this is not text: it holds a zero byte"));
        }
        Ok(Self { text, warning })
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Problem> {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().map(|&bytes| unit(bytes)));
    if !rest.is_empty() || characters.clone().any(|character| character.is_err()) {
        return Err(damaged("UTF-16"));
    }
    tidy(characters.flatten(), units.len())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Problem> {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().map(|&bytes| char::from_u32(unit(bytes)));
    if !rest.is_empty() || characters.clone().any(|character| character.is_none()) {
        return Err(damaged("UTF-32"));
    }
    tidy(characters.flatten(), units.len())
}

fn damaged(encoding: &str) -> Problem {
    Problem::new(format!(
        "the file starts as {encoding} but is damaged: save it again as UTF-8"
    ))
}

fn is_tidy(text: &str) -> bool {
    let is_before_line_feed = |(at, _)| text.as_bytes().get(at + 1) == Some(&b'\n');
    let mut unwanted = RARE_LINE_ENDS.into_iter().chain(INVISIBLE);
    text.match_indices('\r').all(is_before_line_feed)
        && (text.is_ascii() || !unwanted.any(|character| text.contains(character)))
}

/// Collects about `size` characters, with every line end as `\n` and without invisible ones.
fn tidy(characters: impl Iterator<Item = char>, size: usize) -> Result<String, Problem> {
    let mut text = String::new();
    let mut carriage_returns = 0;
    for character in characters {
        // Doubling the room, as `push` does, could ask for more memory than there is.
        if text.capacity() - text.len() < 4 {
            let more = if text.is_empty() { size } else { size / 16 };
            text.try_reserve_exact(more + 64).map_err(|_| {
                Problem::new("there is not enough memory to decode this: save it as UTF-8")
            })?;
        }
        match character {
            '\r' => text.push('\n'),
            // Text that was converted twice ends its lines with two carriage returns and a line
            // feed.
            '\n' if carriage_returns > 1 => _ = text.pop(),
            '\n' if carriage_returns == 1 => {}
            _ if RARE_LINE_ENDS.contains(&character) => text.push('\n'),
            _ if INVISIBLE.contains(&character) => {}
            _ => text.push(character),
        }
        carriage_returns = if character == '\r' {
            carriage_returns + 1
        } else {
            0
        };
    }
    Ok(text)
}

/// The line that the byte at `offset` is on.
pub(super) fn line_of(bytes: &[u8], offset: usize) -> usize {
    let line_ends = bytes[..offset].iter().filter(|&&byte| byte == b'\n');
    1 + line_ends.count()
}

/// A piece of a file, with the line that it is on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item<'a> {
    /// Counted from 1.
    pub(super) line: usize,
    pub(super) text: &'a str,
}

impl<'a> Item<'a> {
    pub(super) fn new(line: usize, text: &'a str) -> Self {
        Self { line, text }
    }

    /// The pieces between separators, without empty ones.
    pub(super) fn split(self, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = Self> {
        let pieces = self.text.split(is_separator);
        pieces
            .filter(|text| !text.is_empty())
            .map(move |text| Self::new(self.line, text))
    }
}

/// The lines that are not blank, trimmed.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Item<'_>> + Clone {
    (1..)
        .zip(text.lines())
        .map(|(line, text)| Item::new(line, text.trim()))
        .filter(|row| !row.text.is_empty())
}
