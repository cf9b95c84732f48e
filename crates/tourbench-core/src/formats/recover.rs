//! Finds the instance that an earlier version read from a file, given its fingerprint.
//!
//! The readers improve, and a results folder keeps the user's file as it was. Every version so far
//! took the last rows of the file and some of its columns, so trying each such choice finds it,
//! with no old reader to keep.

use super::number::{Mark, Number, is_number};
use super::sheet::{Delimiter, Row, Sheet};
use super::table::{Block, read_pairs};
use super::{Layout, ReadOptions, Request, decode, json, tsplib, unfence};
use crate::{Instance, Metric, Set};

/// How many columns of numbers are tried as two coordinates, and as three.
const MOST_COLUMNS: [usize; 2] = [100, 12];

/// The instance of `cities` cities in `bytes` that has `fingerprint`, if any choice gives it.
pub fn recover(
    bytes: &[u8],
    options: ReadOptions,
    cities: usize,
    fingerprint: &str,
) -> Option<Instance> {
    let text = decode(bytes).ok()?.text;
    let is_it = |instance: &Instance| instance.fingerprint() == fingerprint;
    if tsplib::is_tsplib(&text) {
        let file = tsplib::read(&text, options, |mark, text| {
            mark.parse(text).map(Number::from)
        });
        return file.ok().map(|file| file.instance).filter(is_it);
    }
    if let Some(rows) = json::flat_records(&text) {
        return points(&rows, cities, Mark::Point)
            .find(is_it)
            .map(Instance::tabulated);
    }
    for delimiter in Delimiter::ALL {
        let Ok(sheet) = Sheet::split(&text, delimiter, Vec::new()) else {
            continue;
        };
        for mark in [Mark::Point, Mark::Comma] {
            let found = matrices(&sheet.rows, cities, mark).find(is_it);
            if let Some(found) = found.or_else(|| points(&sheet.rows, cities, mark).find(is_it)) {
                return Some(found.tabulated());
            }
        }
    }
    None
}

/// The set in `bytes` whose first member has `fingerprint`, if its lines give that as pairs of x
/// and y. Earlier versions read every line so.
pub fn recover_set(bytes: &[u8], options: ReadOptions, fingerprint: &str) -> Option<Set> {
    let text = decode(bytes).ok()?.text;
    let text = unfence(&text).ok()?;
    let layout = &Layout::default();
    let set = read_pairs(&Sheet::parse(&text).ok()?, Request { options, layout })?;
    (set.untabulated_member(0).ok()?.fingerprint() == fingerprint).then_some(set)
}

fn matrices(rows: &[Row], size: usize, mark: Mark) -> impl Iterator<Item = Instance> {
    let mut blocks = Vec::new();
    for start in [0, 1] {
        let columns = || (start..start + size).map(Some);
        let last = |count: usize| &rows[rows.len().saturating_sub(count)..];
        let block = |rows, absent_rows, columns| Block {
            rows,
            absent_rows,
            columns,
        };
        blocks.push(block(last(size), 0, columns().collect()));
        // A triangle without its diagonal has a row less.
        let shorter = last(size.saturating_sub(1));
        blocks.push(block(shorter, 0, columns().collect()));
        blocks.push(block(shorter, 1, columns().collect()));
        blocks.push(block(
            shorter,
            0,
            [None].into_iter().chain(columns()).take(size).collect(),
        ));
    }
    blocks.retain(|block| block.rows.iter().any(|row| row.width() + 1 >= size));
    blocks.into_iter().filter_map(move |block| {
        let weights = block.weights(|cell| mark.parse(cell).map(Number::from));
        weights.ok()?.into_instance().ok()
    })
}

fn points(rows: &[Row], size: usize, mark: Mark) -> impl Iterator<Item = Instance> {
    let mut rows = Vec::from_iter(
        rows.iter()
            .rev()
            .filter(|row| row.cells().any(is_number))
            .take(size),
    );
    rows.reverse();
    let width = rows
        .first()
        .filter(|_| rows.len() == size)
        .map_or(0, |row| row.width());
    let column = |column| {
        rows.iter()
            .map(|row| mark.parse(row.cell(column)))
            .collect()
    };
    let columns: Vec<Vec<f64>> = (0..width)
        .filter_map(column)
        .take(MOST_COLUMNS[0])
        .collect();
    let mut choices = Vec::new();
    for x in 0..columns.len() {
        for y in (0..columns.len()).filter(|&y| y != x) {
            choices.push([Some(x), Some(y), None]);
            let third = (0..columns.len())
                .filter(|&z| z != x && z != y && x.max(y).max(z) < MOST_COLUMNS[1]);
            choices.extend(third.map(|z| [Some(x), Some(y), Some(z)]));
        }
    }
    choices.into_iter().flat_map(move |axes| {
        let point = |row: usize| axes.map(|axis| axis.map_or(0.0, |column| columns[column][row]));
        let points = Vec::from_iter((0..size).map(point));
        let metrics = [Metric::Unrounded, Metric::Euclidean, Metric::GreatCircle].into_iter();
        metrics.filter_map(move |metric| Instance::untabulated(points.clone(), metric).ok())
    })
}
