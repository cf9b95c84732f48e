//! The TSPLIB95 format, for problems of type TSP and ATSP.

mod outline;
mod sections;
mod write;

use super::number::whole;
use super::{Distances, InstanceFile, Problem, ReadOptions, quote};
use crate::{Instance, Metric};
pub(super) use outline::{Outline, is_tsplib};
pub use write::{is_written_coarsely, write_tsplib};

/// Each `EDGE_WEIGHT_TYPE` but `EXPLICIT`, with its number of coordinates.
const WEIGHT_TYPES: [(&str, Metric, usize); 9] = [
    ("EUC_2D", Metric::Euclidean, 2),
    ("EUC_3D", Metric::Euclidean, 3),
    ("MAN_2D", Metric::Manhattan, 2),
    ("MAN_3D", Metric::Manhattan, 3),
    ("MAX_2D", Metric::Maximum, 2),
    ("MAX_3D", Metric::Maximum, 3),
    ("CEIL_2D", Metric::Ceiling, 2),
    ("ATT", Metric::Att, 2),
    ("GEO", Metric::Geo, 2),
];

pub(super) fn read(text: &str, options: ReadOptions) -> Result<InstanceFile, Problem> {
    let mut outline = Outline::parse(text)?;
    refuse_other_problems(&mut outline, options)?;
    let (line, weight_type) = outline.require("EDGE_WEIGHT_TYPE", "EUC_2D")?;
    let instance = if weight_type == "EXPLICIT" {
        read_matrix(&mut outline)?
    } else {
        let Some(&(_, metric, axes)) = WEIGHT_TYPES.iter().find(|known| known.0 == weight_type)
        else {
            let (given, known) = (
                quote(&weight_type),
                WEIGHT_TYPES.map(|known| known.0).join(", "),
            );
            return Err(Problem::at(
                line,
                format!("weight type {given} is not supported: use EXPLICIT, {known}"),
            ));
        };
        if let Some(section) = outline.section("EDGE_WEIGHT_SECTION") {
            let cause = format!(
                "weights are listed, but {weight_type} computes them: use EXPLICIT, or remove the list"
            );
            return Err(Problem::at(section.line, cause));
        }
        let unrounded =
            metric == Metric::Euclidean && options.distances == Some(Distances::Unrounded);
        let size = dimension(&outline, Instance::MAX_CITIES)?;
        let points = sections::points(outline.require_section("NODE_COORD_SECTION")?, size, axes)?;
        Instance::from_points(points, if unrounded { Metric::Unrounded } else { metric })?
    };
    Ok(InstanceFile {
        instance,
        names: Vec::new(),
        warnings: outline.warnings,
    })
}

fn refuse_other_problems(outline: &mut Outline, options: ReadOptions) -> Result<(), Problem> {
    match outline.field("TYPE") {
        Some((line, kind)) if kind == "TOUR" => {
            return Err(Problem::at(
                line,
                "this is a tour: give the instance's file",
            ));
        }
        Some((line, kind)) if kind != "TSP" && kind != "ATSP" => {
            return Err(Problem::at(
                line,
                format!(
                    "problem type {} is not supported: only TSP and ATSP are",
                    quote(&kind)
                ),
            ));
        }
        _ => {}
    }
    for section in &outline.sections {
        match section.name.as_str() {
            "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION" | "DISPLAY_DATA_SECTION" => {}
            "FIXED_EDGES_SECTION" if options.measuring_only => {
                let warning = "FIXED_EDGES_SECTION is not supported: the tour is measured, but not checked against it";
                outline.warnings.push(Problem::at(section.line, warning));
            }
            name => {
                let cause = format!(
                    "{name} is not supported: remove it to solve the plain problem without it"
                );
                return Err(Problem::at(section.line, cause));
            }
        }
    }
    Ok(())
}

fn read_matrix(outline: &mut Outline) -> Result<Instance, Problem> {
    let size = dimension(outline, Instance::MAX_MATRIX_CITIES)?;
    let layout = outline.require("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")?;
    let weights = sections::weights(
        outline.require_section("EDGE_WEIGHT_SECTION")?,
        size,
        layout,
    )?;
    let mut instance = Instance::from_matrix(size, weights)?;
    if let Some((line, kind)) = outline.field("TYPE")
        && kind == "TSP"
        && !instance.is_symmetric()
    {
        let warning = "TYPE is TSP but the matrix is not symmetric, so it is read as ATSP: check it, or correct TYPE";
        outline.warnings.push(Problem::at(line, warning));
    }
    if let Some(section) = outline
        .section("DISPLAY_DATA_SECTION")
        .or(outline.section("NODE_COORD_SECTION"))
    {
        let solid = outline
            .field("NODE_COORD_TYPE")
            .is_some_and(|field| field.1 == "THREED_COORDS");
        let axes = if solid && section.name == "NODE_COORD_SECTION" {
            3
        } else {
            2
        };
        instance = instance.drawn_at(sections::points(section, size, axes)?);
    }
    Ok(instance)
}

fn dimension(outline: &Outline, limit: usize) -> Result<usize, Problem> {
    let (line, text) = outline.require("DIMENSION", "52")?;
    let cause = match whole(&text).filter(|&size| size > 0) {
        Some(size) if size <= limit as i64 => return Ok(size as usize),
        Some(_) => format!(
            "DIMENSION {} is more than the limit of {limit} cities for this weight type",
            quote(&text)
        ),
        None => format!(
            "DIMENSION must be the number of cities, not {}",
            quote(&text)
        ),
    };
    Err(Problem::at(line, cause))
}
