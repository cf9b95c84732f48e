//! Workbooks of Excel and OpenDocument. A sheet is turned into CSV, and read as any other table is.

mod cells;

use std::fmt::Display;
use std::io::{Cursor, Read};

use calamine::{Dimensions, Ods, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::{MAX_FILE_BYTES, Problem, quote};
use crate::unknown_name;
use cells::{Csv, cell_text};

/// All the sheets of an `.ods` file are held in memory at once.
const MAX_ODS_BYTES: u64 = 256 << 20;
/// A sheet with fewer numbers is taken for notes, and passed over without a word.
const FEWEST_NUMBERS: usize = 4;

type File<'a> = Cursor<&'a [u8]>;

pub(super) enum Workbook<'a> {
    Excel(Box<Xlsx<File<'a>>>),
    OpenDocument {
        book: Box<Ods<File<'a>>>,
        /// For each sheet, whether it has a percentage.
        has_percentages: Vec<bool>,
    },
}

/// What was read from the one sheet that fits.
pub(super) struct Chosen<T> {
    pub(super) value: T,
    pub(super) sheet: String,
    /// About the other sheets that might have been meant.
    pub(super) warnings: Vec<Problem>,
}

/// The sheet called `name` of the workbook in `bytes`, as CSV.
pub fn sheet_as_csv(bytes: &[u8], name: &str) -> Result<Vec<u8>, Problem> {
    let bytes = super::text::gunzip(bytes)?;
    let Some(mut workbook) = Workbook::open(&bytes)? else {
        return Err(Problem::new(
            "`#` chooses a sheet, but this is no readable `.xlsx` or `.ods` workbook: leave it out",
        ));
    };
    let names = Vec::from_iter(workbook.sheets().iter().map(|sheet| sheet.name.clone()));
    // Spreadsheets do not let two names differ only in case.
    match names
        .iter()
        .find(|known| known.to_lowercase() == name.to_lowercase())
    {
        Some(name) => Ok(workbook.csv(name)?.text.into_bytes()),
        None => Err(Problem::new(unknown_name(
            "sheet",
            name,
            names.iter().map(String::as_str),
        ))),
    }
}

fn damaged(error: impl Display) -> Problem {
    Problem::new(format!(
        "the workbook cannot be read ({error}): save it again, or the sheet as CSV"
    ))
}

impl<'a> Workbook<'a> {
    /// Gives `None` for any other file.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Option<Self>, Problem> {
        if !bytes.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else {
            return Ok(None);
        };
        let size = archive.decompressed_size().unwrap_or(0);
        if archive.index_for_name("xl/workbook.xml").is_some() {
            if size > MAX_FILE_BYTES.into() {
                return Err(Problem::archive_too_large());
            }
            let book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
            return Ok(Some(Self::Excel(book.into())));
        }
        let Ok(content) = archive.by_name("content.xml") else {
            return Ok(None);
        };
        if content.size() > MAX_ODS_BYTES {
            return Err(Problem::new(
                "the workbook unpacks to more than the limit of 256 MiB: save the sheet as CSV",
            ));
        }
        let mut xml = Vec::new();
        content
            .take(MAX_ODS_BYTES)
            .read_to_end(&mut xml)
            .map_err(damaged)?;
        let book = Ods::new(Cursor::new(bytes)).map_err(damaged)?.into();
        let xml = String::from_utf8_lossy(&xml);
        let sheets = xml.split("<table:table ").skip(1);
        let has_percentages = sheets
            .map(|sheet| sheet.contains("value-type=\"percentage\""))
            .collect();
        Ok(Some(Self::OpenDocument {
            book,
            has_percentages,
        }))
    }

    /// Reads the one sheet that `read` takes, of those that are neither hidden nor empty.
    pub(super) fn choose<T>(
        mut self,
        read: impl Fn(&[u8]) -> Result<T, Problem>,
    ) -> Result<Chosen<T>, Problem> {
        let mut sheets = self.sheets().to_vec();
        sheets.retain(|sheet| {
            sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
        });
        let (mut fits, mut tables, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for calamine::Sheet { name, .. } in sheets {
            match self.csv(&name) {
                Ok(csv) if csv.text.is_empty() => {}
                Ok(csv) => match read(csv.text.as_bytes()) {
                    Ok(value) => fits.push((name, value)),
                    Err(problem) if csv.numbers < FEWEST_NUMBERS => notes.push((name, problem)),
                    Err(problem) => tables.push((name, problem)),
                },
                Err(problem) => tables.push((name, problem)),
            }
        }
        if let [(first, _), _, ..] = &fits[..] {
            let names = Vec::from_iter(fits.iter().map(|(name, _)| quote(name))).join(", ");
            return Err(Problem::new(format!(
                "several sheets fit ({names}): choose one by ending the path with `#` and its \
                 name, as in {}",
                quote(&format!("FILE#{first}"))
            )));
        }
        let Some((sheet, value)) = fits.pop() else {
            return Err(none_fits(if tables.is_empty() { notes } else { tables }));
        };
        let passed_over = |(other, problem): &(String, Problem)| {
            let (sheet, other) = (quote(&sheet), quote(other));
            Problem::new(format!(
                "sheet {sheet} was read, since {other} cannot be ({problem})"
            ))
        };
        let warnings = tables.iter().map(passed_over).collect();
        Ok(Chosen {
            value,
            sheet,
            warnings,
        })
    }

    fn sheets(&self) -> &[calamine::Sheet] {
        match self {
            Self::Excel(book) => book.sheets_metadata(),
            Self::OpenDocument { book, .. } => book.sheets_metadata(),
        }
    }

    fn csv(&mut self, name: &str) -> Result<Csv, Problem> {
        let index = self.sheets().iter().position(|sheet| sheet.name == name);
        match self {
            Self::Excel(book) => excel_sheet(book, name),
            // calamine gives no formats for these files, so 0.5% would pass for 0.005.
            Self::OpenDocument {
                has_percentages, ..
            } if index.and_then(|index| has_percentages.get(index)) == Some(&true) => Err(
                Problem::new("percentages are not read from `.ods`: save the workbook as `.xlsx`"),
            ),
            Self::OpenDocument { book, .. } => open_document_sheet(book, name),
        }
    }
}

fn none_fits(misfits: Vec<(String, Problem)>) -> Problem {
    if misfits.is_empty() {
        return Problem::new("the workbook is empty");
    }
    let causes = misfits.iter().map(|(name, problem)| match problem.line {
        Some(row) => format!("sheet {}, row {row}: {}", quote(name), problem.message),
        None => format!("sheet {}: {}", quote(name), problem.message),
    });
    Problem::new(Vec::from_iter(causes.take(5)).join("\n"))
}

/// The cells are taken one by one, so a stray one far from the others costs no memory.
fn excel_sheet(book: &mut Xlsx<File>, name: &str) -> Result<Csv, Problem> {
    let merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut csv = Csv::default();
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let place @ (row, column) = cell.get_position();
        let format = cells
            .styles()
            .get(style)
            .and_then(|style| style.number_format.as_ref());
        let format = format.map_or("", |format| &format.format_code);
        let text = cell_text(&cell.get_value().clone().into(), format);
        // A merged cell shows its first value, though it may keep others.
        let covers = |area: &Dimensions| area.contains(row, column) && area.start != place;
        if !text.is_empty() && !merged.iter().any(covers) {
            csv.push(row as usize, column as usize, &text)?;
        }
    }
    Ok(csv.finished())
}

fn open_document_sheet(book: &mut Ods<File>, name: &str) -> Result<Csv, Problem> {
    let cells = book.worksheet_range(name).map_err(damaged)?;
    let (top, left) = cells.start().unwrap_or_default();
    let mut csv = Csv::default();
    for (row, column, value) in cells.used_cells() {
        csv.push(
            top as usize + row,
            left as usize + column,
            &cell_text(value, ""),
        )?;
    }
    Ok(csv.finished())
}
