//! From bytes to text, for every kind of file that tourbench reads.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Problem;

/// The largest file that is read, after unpacking: 1 GiB.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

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
    refuse_binary(&bytes)?;
    let (text, warning) = to_unicode(&bytes)?;
    // DOS ends a text file with Ctrl-Z, and some tools pad one with zeros.
    let mut text = text.trim_end_matches(['\x1a', '\0']).to_owned();
    if text.contains('\r') {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    if !text.is_ascii() {
        text = text
            .replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n")
            .replace(['\u{feff}', '\u{200b}'], "");
    }
    match text.find('\0') {
        Some(offset) => Err(Problem::at(
            line_of(text.as_bytes(), offset),
            "this is not text: it holds a zero byte",
        )),
        None => Ok(Text { text, warning }),
    }
}

fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Problem> {
    let too_large = || Problem::new("the content is larger than the limit of 1 GiB");
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(too_large());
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
    // Deflate shrinks at most 1032-fold. What could pass the limit is measured first, without being kept.
    if bytes.len() as u64 * 1032 > MAX_FILE_BYTES
        && std::io::copy(&mut open(), &mut std::io::sink()).map_err(damaged)? > MAX_FILE_BYTES
    {
        return Err(too_large());
    }
    let mut unpacked = Vec::new();
    open().read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(Cow::Owned(unpacked))
}

fn refuse_binary(bytes: &[u8]) -> Result<(), Problem> {
    let kinds: [(&[u8], &str); 4] = [
        (
            b"PK\x03\x04",
            "this is a workbook or a zip archive: save the sheet as CSV, or unzip it",
        ),
        (
            b"\xd0\xcf\x11\xe0",
            "this is an Excel workbook: save the sheet as CSV",
        ),
        (
            b"\x93NUMPY",
            "this is a binary numpy array: write it with numpy.savetxt",
        ),
        (b"{\\rtf", "this is rich text: save it as plain text"),
    ];
    kinds
        .iter()
        .find(|kind| bytes.starts_with(kind.0))
        .map_or(Ok(()), |kind| Err(Problem::new(kind.1)))
}

fn to_unicode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<Problem>), Problem> {
    let damaged = |name| {
        Problem::new(format!(
            "the file starts as {name} but is damaged: save it again as UTF-8"
        ))
    };
    let utf32 = |word: fn([u8; 4]) -> u32| {
        let (words, rest) = bytes.as_chunks();
        let text: Option<String> = words
            .iter()
            .map(|&bytes| char::from_u32(word(bytes)))
            .collect();
        text.filter(|_| rest.is_empty())
            .map(|text| (Cow::Owned(text), None))
            .ok_or_else(|| damaged("UTF-32"))
    };
    // Without a mark, the zero bytes of the first characters give a wide encoding away.
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => return utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => return utf32(u32::from_be_bytes),
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes)
            .map(|marked| marked.0)
            .filter(|&encoding| encoding != UTF_8),
    };
    if let Some(encoding) = encoding {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        return text
            .map(|text| (text, None))
            .ok_or_else(|| damaged("UTF-16"));
    }
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    match str::from_utf8(bytes) {
        Ok(text) => Ok((Cow::Borrowed(text), None)),
        Err(error) => {
            let message = "this is not UTF-8 and was read as Windows-1252: if names look wrong, save it as UTF-8";
            let warning = Problem::at(line_of(bytes, error.valid_up_to()), message);
            Ok((
                WINDOWS_1252.decode_without_bom_handling(bytes).0,
                Some(warning),
            ))
        }
    }
}

fn line_of(bytes: &[u8], offset: usize) -> usize {
    1 + bytes[..offset]
        .iter()
        .filter(|&&byte| byte == b'\n')
        .count()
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
