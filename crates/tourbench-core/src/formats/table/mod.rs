//! Plain tables of points or distances, as spreadsheets, pandas and numpy save them.

mod header;
mod matrix;
mod points;

use super::sheet::Sheet;
use super::{InstanceFile, Problem, ReadOptions};

pub(super) fn read(text: &str, options: ReadOptions) -> Result<InstanceFile, Problem> {
    let sheet = Sheet::parse(text)?;
    let mut file = read_sheet(&sheet, options)?;
    file.warnings.extend(sheet.warnings);
    Ok(file)
}

/// Labels decide what a table is. Without any, its shape does.
fn read_sheet(sheet: &Sheet, options: ReadOptions) -> Result<InstanceFile, Problem> {
    if let Some(layout) = matrix::labelled(sheet)? {
        return matrix::read(sheet, layout);
    }
    if let Some(layout) = points::with_header(sheet)? {
        return points::read(sheet, layout, options);
    }
    match matrix::by_shape(sheet)? {
        Some(layout) => matrix::read(sheet, layout),
        None => points::read(sheet, points::by_shape(sheet)?, options),
    }
}
