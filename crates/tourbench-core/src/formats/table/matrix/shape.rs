//! Finds a square or a triangle of numbers, with labels on one side at most.

use super::{Block, Found, is_filler, is_value};
use crate::formats::number::counts_up;
use crate::formats::sheet::{Row, Sheet};
use crate::formats::table::{Evidence, Table, count};
use crate::formats::{Problem, quote};

pub(super) fn find<'a>(table: &'a Table) -> Result<(Evidence, Found<'a>), String> {
    let sheet = &table.sheet;
    let data = first_data(sheet).ok_or("no row has two distances")?;
    let is_named = !is_value(sheet.rows[data].cell(0));
    let end = end_of_data(&sheet.rows, data, is_named);
    let columns = columns(&sheet.rows[data..end], is_named);
    let (above, rows) = sheet.rows[..end].split_at(top_row(&sheet.rows[..end], data, &columns));
    let mut block = Block {
        rows,
        absent_rows: 0,
        columns: columns.iter().copied().map(Some).collect(),
    };
    let square = Square::of(&block).ok_or_else(|| {
        let (rows, columns) = (rows.len(), columns.len());
        format!("{rows} by {columns} numbers are not a square matrix with matching labels")
    })?;
    let is_stated = table.request.layout.format.is_some();
    if columns.len() <= 3 && !square.has_empty_diagonal && !is_stated {
        return Err("so small a matrix needs zeros on its diagonal".to_owned());
    }
    let evidence = square.evidence(&block);
    let at_top = |cause| Problem::at(rows[0].line, cause);
    let warnings = Vec::from_iter(square.doubt(&block).filter(|_| !is_stated).map(at_top));
    let mut fault = None;
    if square.lacks_diagonal() {
        let cause =
            "this triangle's edge could be its diagonal or distances: give it a diagonal of zeros";
        fault = square.has_even_diagonal.then(|| at_top(cause));
        // The triangle is without its first row, or without its first column.
        block.absent_rows = usize::from(square.is_lower);
        block
            .columns
            .insert(block.absent_rows * columns.len(), None);
    }
    let names = names(above, &block, is_named);
    let (labels, above) = match above {
        [rest @ .., labels] if count::declared(labels).is_none() => (Some(labels), rest),
        _ => (None, above),
    };
    let fault = fault.or_else(|| misplaced_label(labels.filter(|_| is_named)?, &names));
    Ok((
        evidence,
        Found {
            block,
            above,
            names,
            warnings,
            fault,
        },
    ))
}

/// The patterns in a square of cells.
struct Square {
    has_empty_diagonal: bool,
    has_even_diagonal: bool,
    /// Whether the first row is also the first column.
    is_mirrored: bool,
    is_lower: bool,
    is_upper: bool,
}

impl Square {
    fn of(block: &Block) -> Option<Self> {
        let (height, width) = (block.rows.len(), block.columns.len());
        if !(height..=height + 1).contains(&width) {
            return None;
        }
        let square = Self {
            has_empty_diagonal: (0..height).all(|at| is_filler(block.cell(at, at))),
            has_even_diagonal: (0..width).all(|at| block.cell(at, at) == block.cell(0, 0)),
            is_mirrored: (0..width).all(|at| block.cell(at, 0) == block.cell(0, at)),
            is_lower: block.is_blank_above(),
            is_upper: block.is_blank_below(),
        };
        // The last row of an upper triangle may be blank, and so absent.
        (height == width || (square.is_upper && square.has_empty_diagonal)).then_some(square)
    }

    fn lacks_diagonal(&self) -> bool {
        (self.is_lower || self.is_upper) && !self.has_empty_diagonal
    }

    fn has_plain_diagonal(&self) -> bool {
        self.has_empty_diagonal || self.has_even_diagonal || self.lacks_diagonal()
    }

    /// A few points with running numbers can show any pattern by chance.
    fn evidence(&self, block: &Block) -> Evidence {
        let width = block.columns.len();
        let is_numbered = counts_up((0..width).map(|at| block.cell(at, 0)));
        match width {
            2 => Evidence::Shape,
            ..=4 if is_numbered && !(self.is_mirrored && self.has_empty_diagonal) => {
                Evidence::Shape
            }
            _ if self.has_plain_diagonal() || self.is_mirrored => Evidence::Pattern,
            _ => Evidence::Shape,
        }
    }

    fn doubt(&self, block: &Block) -> Option<&'static str> {
        let is_bare = block.columns.len() > 3 && block.columns[0] == Some(0);
        if is_bare && self.is_mirrored && counts_up(block.rows[0].cells().skip(1)) {
            return Some(
                "this row and the first column were read as distances: if they are labels, empty \
                 the corner cell",
            );
        }
        let cause = "this was read as a matrix, though its diagonal is not zeros: if it is none, \
                     state its columns";
        (!self.has_plain_diagonal()).then_some(cause)
    }
}

/// The first row with two numbers, unless it is a size such as `7 7` above wider rows.
fn first_data(sheet: &Sheet) -> Option<usize> {
    let first = sheet.first_data()?;
    let is_size = matches!(count::declared(&sheet.rows[first]).as_deref(), Some([a, b]) if a == b);
    let follows_one_number = sheet.rows[..first]
        .last()
        .is_some_and(|row| row.width() == 1 && is_value(row.cell(0)));
    let next = (first + 1..sheet.rows.len()).find(|&next| sheet.rows[next].is_data());
    match next {
        Some(next)
            if is_size
                && !follows_one_number
                && !sheet.is_structured()
                && sheet.rows[next..].iter().any(|row| row.numbers() > 2) =>
        {
            Some(next)
        }
        _ => Some(first),
    }
}

/// Where the remarks under the matrix begin.
fn end_of_data(rows: &[Row], data: usize, is_named: bool) -> usize {
    let mut end = rows.len();
    while end > data + 1 && !is_value(rows[end - 1].cell(0)) && rows[end - 1].numbers() < 2 {
        // The last rows of an upper triangle have a name and hardly a number.
        let last_full = rows[data..end]
            .iter()
            .rfind(|row| row.is_data())
            .map_or(0, Row::numbers);
        if is_named && end - data < rows[data].width() && last_full <= 2 {
            break;
        }
        end -= 1;
    }
    end
}

/// The columns of distances: not the labels, nor remarks on the right, nor blank columns that keep
/// it from being square.
fn columns(rows: &[Row], is_named: bool) -> Vec<usize> {
    let values = |row: &Row| {
        row.width()
            - row
                .cells()
                .rev()
                .take_while(|cell| cell.is_empty() || !is_value(cell))
                .count()
    };
    let end = rows.iter().map(values).max().unwrap_or(0);
    let is_indexed = end > 4
        && end == rows.len() + 1
        && counts_up(rows.iter().map(|row| row.cell(0)))
        && (1..).zip(rows).all(|(at, row)| is_filler(row.cell(at)));
    let all = usize::from(is_named || is_indexed)..end;
    let is_filled = |cell: &str| !cell.is_empty() && is_value(cell);
    let filled = Vec::from_iter(
        all.clone()
            .filter(|&column| rows.iter().any(|row| is_filled(row.cell(column)))),
    );
    let is_full = |row: &Row| row.numbers() + 1 >= rows.len();
    if filled.len() == rows.len() && rows.iter().all(is_full) {
        return filled;
    }
    all.collect()
}

/// Where the distances begin, given the first row with two numbers. A lower triangle starts with
/// rows of fewer, and pandas with a row of column numbers.
fn top_row(rows: &[Row], data: usize, columns: &[usize]) -> usize {
    let width = columns.len();
    if rows.len() - data == width + 1 && width > 3 && counts_up(rows[data].cells()) {
        return data + 1;
    }
    let is_triangle = rows[data].numbers() < width;
    let leads_into = |pair: &&[Row]| {
        let (row, next) = (&pair[0], &pair[1]);
        let mut cells = row.cells().skip(columns[0]).peekable();
        let fits = (next.width() - 1..=next.width()).contains(&row.width())
            && row.numbers() < next.numbers();
        fits && cells.peek().is_some() && cells.all(is_value)
    };
    if !is_triangle {
        return data;
    }
    data - rows[..=data]
        .windows(2)
        .rev()
        .take_while(leads_into)
        .count()
}

/// The labels down the side, or else along the top. If the first city has no distances, its label
/// stands alone.
fn names(above: &[Row], block: &Block, is_named: bool) -> Vec<String> {
    let top = above.last().filter(|row| row.numbers() == 0);
    let size = block.columns.len();
    let names = match top {
        _ if is_named => {
            let alone = top.filter(|row| block.absent_rows == 1 && row.width() == 1);
            Vec::from_iter(alone.into_iter().chain(block.rows).map(|row| row.cell(0)))
        }
        Some(top) => {
            let has_remarks = block
                .rows
                .iter()
                .any(|row| row.width() == top.width() && row.width() > size);
            let labels = top.cells().filter(|cell| !cell.is_empty());
            labels
                .take(if has_remarks { size } else { usize::MAX })
                .collect()
        }
        None => Vec::new(),
    };
    if names.len() != size {
        return Vec::new();
    }
    names.into_iter().map(str::to_owned).collect()
}

/// Labels along the top that match only some of those down the side must at least be in their
/// order.
fn misplaced_label(top: &Row, names: &[String]) -> Option<Problem> {
    let labels = Vec::from_iter(top.cells().skip(top.width().checked_sub(names.len())?));
    let is_misplaced = |(label, name): &(&&str, &String)| {
        **label != *name && names.iter().any(|other| other == **label)
    };
    let (label, _) = labels
        .iter()
        .zip(names)
        .find(is_misplaced)
        .filter(|_| top.width() <= names.len() + 1)?;
    let cause = format!(
        "{} has another place among the rows, and not all labels match: spell them alike",
        quote(label)
    );
    Some(Problem::at(top.line, cause))
}
