//! Plain tables, as spreadsheets, pandas, R and NumPy save them.
//!
//! A table is first cut into its true columns. Then each format says whether it fits and why, and
//! [`choose`] alone decides between them.

mod columns;
mod count;
mod edges;
mod header;
mod headings;
mod matrix;
mod points;
mod set;
mod words;

use std::cmp::Reverse;

use super::layout::Role;
use super::sheet::{Row, Sheet};
use super::{Columns, Contents, Format, InstanceFile, Problem, Request};
use crate::Instance;
use headings::Roles;
pub(super) use matrix::{Block, ZERO_TRIANGLE};
pub(super) use set::read_pairs;

const COLUMNS_REMEDY: &str = "put a header such as `name,x,y` or `latitude,longitude` above the \
                              data, or state the columns, as in `--columns x=2,y=3` (in a spec, \
                              `columns = { x = 2, y = 3 }`)";

/// Says whether a table fits a format.
type Fitter = for<'a> fn(&'a Table) -> MaybeFit<'a>;

const FORMATS: [(Format, Fitter); 4] = [
    (Format::Points, points::fit),
    (Format::Matrix, matrix::fit),
    (Format::Edges, edges::fit),
    (Format::Set, set::fit),
];

/// A sheet that is cut into its true columns.
struct Table<'a> {
    sheet: Sheet<'a>,
    /// The row that names coordinates or edges, if there is one.
    header: Option<usize>,
    /// What the columns hold, as far as the header or the user says.
    roles: Roles,
    request: Request<'a>,
}

/// What speaks for a format, from the weakest to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// Nothing rules it out. It is taken only if the user states it.
    Possible,
    /// The numbers of rows and columns.
    Shape,
    /// A pattern that is no accident, such as zeros along the diagonal.
    Pattern,
    /// Headings, or the columns that the user stated.
    Headings,
    /// The same labels along the top and down the side.
    Labels,
}

/// A format that fits. Reading it may still find a faulty cell.
struct Fit<'a> {
    evidence: Evidence,
    /// What the table would be, such as "a matrix of 12 cities".
    as_what: String,
    read: Box<dyn FnOnce() -> Result<Contents, Problem> + 'a>,
}

/// A format that fits, or why it does not.
type MaybeFit<'a> = Result<Fit<'a>, String>;

impl<'a> Fit<'a> {
    fn new<T: Into<Contents>>(
        evidence: Evidence,
        as_what: String,
        read: impl FnOnce() -> Result<T, Problem> + 'a,
    ) -> Self {
        let read = Box::new(|| read().map(Into::into));
        Self {
            evidence,
            as_what,
            read,
        }
    }
}

pub(super) fn read(sheet: Sheet, request: Request) -> Result<Contents, Problem> {
    let table = Table::new(sheet, request)?;
    let mut contents = choose(&table)?;
    contents.warnings().extend(table.sheet.warnings);
    Ok(contents)
}

/// Reads the rows of JSON or of an array, whose problems are in rows and not on lines.
pub(super) fn read_structured(sheet: Sheet, request: Request) -> Result<Contents, Problem> {
    let by_row = |problem: &Problem| match problem.line {
        Some(row) => Problem::new(format!("row {row}: {}", problem.message)),
        None => problem.clone(),
    };
    let mut contents = read(sheet, request).map_err(|problem| by_row(&problem))?;
    for warning in contents.warnings() {
        *warning = by_row(warning);
    }
    Ok(contents)
}

/// Whether a row names coordinates or edges.
pub(super) fn is_header(row: &Row) -> bool {
    Roles::of(row, &Columns::default()).name_the_data()
}

/// Takes the format with the strongest evidence. Two that are equally strong are for the user to
/// choose between.
fn choose(table: &Table) -> Result<Contents, Problem> {
    let mut fits = Vec::new();
    let mut misfits = Vec::new();
    for (format, fit) in FORMATS {
        if table.request.allows(format) {
            match fit(table) {
                Ok(fit) => fits.push((format, fit)),
                Err(why_not) => misfits.push(why_not),
            }
        }
    }
    fits.sort_by_key(|(_, fit)| Reverse(fit.evidence));
    let offer = |format: Format, fit: &Fit| format!("{}, with {}", fit.as_what, format.option());
    let is_stated = table.request.layout.format.is_some();
    if !fits
        .iter()
        .any(|(_, fit)| is_stated || fit.evidence > Evidence::Possible)
    {
        let offers = fits
            .iter()
            .map(|(format, fit)| format!("it can be read as {}", offer(*format, fit)));
        return Err(table.unreadable(offers.chain(misfits).collect()));
    }
    let (format, best) = fits.remove(0);
    let mut warning = None;
    if let Some((other, second)) = fits.first() {
        if second.evidence == best.evidence {
            let (first, second) = (offer(format, &best), offer(*other, second));
            return Err(Problem::new(format!(
                "this can be read in two ways: as {first}, or as {second}"
            )));
        }
        if best.evidence == Evidence::Shape {
            let (first, second) = (&best.as_what, offer(*other, second));
            warning = Some(Problem::new(format!(
                "this was read as {first}, but can also be read as {second}"
            )));
        }
    }
    let mut contents = (best.read)()?;
    contents.warnings().extend(warning);
    Ok(contents)
}

impl<'a> Table<'a> {
    fn new(mut sheet: Sheet<'a>, request: Request<'a>) -> Result<Self, Problem> {
        let stated = &mut request.layout.columns.clone();
        let header = header::find_header(&sheet, stated);
        match header {
            Some(header) => {
                words::fit_to_header(&mut sheet, header, stated)?;
                columns::head_the_index(&mut sheet, header, stated);
                columns::split_pair(&mut sheet, header, stated);
            }
            None => {
                if stated.is_empty() {
                    matrix::drop_remarks(&mut sheet);
                }
                words::join_names(&mut sheet);
                columns::head_the_index_of_numbers(&mut sheet);
            }
        }
        let no_header = Row::new(0, [""; 0]);
        let roles = Roles::of(
            header.map_or(&no_header, |header| &sheet.rows[header]),
            stated,
        );
        if let Some((role, column)) = stated
            .iter()
            .find(|(role, _)| roles.column(*role).is_none())
        {
            let remedy = "give its heading as the file has it, or its number from 1";
            let column = super::quote(column);
            return Err(Problem::new(format!(
                "there is no column {column} of its own for `{role}`: {remedy}"
            )));
        }
        Ok(Self {
            sheet,
            header,
            roles,
            request,
        })
    }

    fn header_row(&self) -> Option<&Row> {
        Some(&self.sheet.rows[self.header?])
    }

    /// The heading of a column, or else its number.
    fn title(&self, column: usize) -> String {
        match self.header_row().map(|header| header.cell(column)) {
            None | Some("") => format!("column {}", column + 1),
            Some(heading) => super::quote(heading),
        }
    }

    /// The file of an instance from the `used` columns. It names them, as in "x in `East`, y in
    /// column 3", and warns of a column of data that was stated in vain.
    fn file(&self, instance: Instance, kind: &str, used: &[(Role, usize)]) -> InstanceFile {
        let describe = |&(role, column): &(Role, usize)| match self.title(column) {
            title if title.eq_ignore_ascii_case(&format!("`{role}`")) => title,
            title => format!("{role} in {title}"),
        };
        let columns = Vec::from_iter(used.iter().map(describe)).join(", ");
        let mut file = InstanceFile::new(instance, format!("{kind} ({columns})"));
        for (role, stated) in self.request.layout.columns.iter() {
            let is_used = |column| used.contains(&(role, column));
            if !matches!(role, Role::Name | Role::Id) && !self.roles.columns(role).any(is_used) {
                file.warnings.push(Problem::new(format!(
                    "`{role}={stated}` was not used: state `x` with `y`, `latitude` with \
                     `longitude`, or `from` with `to`"
                )));
            }
        }
        file
    }

    fn unreadable(&self, reasons: Vec<String>) -> Problem {
        let Some(first) = self.sheet.first_data() else {
            return Problem::new(
                "this is neither a TSPLIB file nor a table of points or distances: no line has \
                 two numbers",
            );
        };
        let cause = format!(
            "this table cannot be read as it stands: {}",
            reasons.join("; ")
        );
        Problem::at(self.sheet.rows[first].line, cause)
    }
}
