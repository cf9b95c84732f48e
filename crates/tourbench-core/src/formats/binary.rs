//! Names the files that are no text and that no reader takes, each with a way to convert it.

use std::io::Cursor;

use super::Problem;

/// PyTorch's older files begin with a pickle of this number.
pub(super) const TORCH_MAGIC: &[u8] = b"\x80\x02\x8a\x0a\x6c\xfc\x9c\x46\xf9\x20\x6a\xa8\x50\x19";
const TORCH: &str = "this is a PyTorch file, which can run code when it is loaded: if you trust \
    it, convert its tensor with \
    `numpy.save(\"data.npy\", torch.load(FILE, map_location=\"cpu\").detach().numpy())`";

/// How the first name in the archive of an office program begins.
const OFFICE_PARTS: [&str; 5] = ["mimetype", "[Content_Types]", "_rels/", "docProps/", "xl/"];

pub(super) fn refuse(bytes: &[u8]) -> Result<(), Problem> {
    let cause = match bytes {
        [b'P', b'K', 3, 4, ..] => return Err(refuse_archive(bytes)),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "this is an old `.xls` workbook, or one with a password: save it as a plain `.xlsx`"
        }
        _ if bytes.starts_with(TORCH_MAGIC) => TORCH,
        _ if bytes.starts_with(b"\x93NUMPY") => "this is a NumPy array, but text is needed here",
        _ if bytes.starts_with(b"{\\rtf") => "this is rich text: save it as plain text",
        _ => return Ok(()),
    };
    Err(Problem::new(cause))
}

/// The list of an archive's files is at its end, so one that is cut short is known by its first.
fn refuse_archive(bytes: &[u8]) -> Problem {
    let first = String::from_utf8_lossy(first_name(bytes).unwrap_or_default());
    let (kind, remedy) = match &*first {
        name if name.ends_with("/data.pkl") => return Problem::new(TORCH),
        name if name.ends_with(".npy") => ("a NumPy `.npz` archive", "text is needed here"),
        name if OFFICE_PARTS.iter().any(|part| name.starts_with(part)) => {
            ("a workbook or a document", "save the table as CSV")
        }
        _ => ("a zip archive", "unzip it"),
    };
    Problem::new(match zip::ZipArchive::new(Cursor::new(bytes)) {
        Ok(_) => format!("this is {kind}: {remedy}"),
        Err(_) => {
            format!("this is {kind} that is cut short or damaged: copy, download or save it again")
        }
    })
}

fn first_name(archive: &[u8]) -> Option<&[u8]> {
    let length = u16::from_le_bytes([*archive.get(26)?, *archive.get(27)?]);
    archive.get(30..)?.get(..length.into())
}
