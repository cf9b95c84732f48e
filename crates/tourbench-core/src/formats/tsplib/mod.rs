//! The TSPLIB95 format, for problems of type TSP and ATSP.

mod outline;
mod sections;
mod write;

use super::number::{Mark, Number, whole};
use super::{Distances, InstanceFile, Problem, ReadOptions, quote};
use crate::{Instance, Metric};
use outline::Field;
pub(super) use outline::{Outline, is_tsplib};
pub use write::{is_written_coarsely, write_tsplib};

/// An `EDGE_WEIGHT_TYPE` whose distances are computed from coordinates.
struct WeightType {
    name: &'static str,
    metric: Metric,
    axes: usize,
}

impl WeightType {
    const fn new(name: &'static str, metric: Metric, axes: usize) -> Self {
        Self { name, metric, axes }
    }
}

const WEIGHT_TYPES: &[WeightType] = &[
    WeightType::new("EUC_2D", Metric::Euclidean, 2),
    WeightType::new("EUC_3D", Metric::Euclidean, 3),
    WeightType::new("MAN_2D", Metric::Manhattan, 2),
    WeightType::new("MAN_3D", Metric::Manhattan, 3),
    WeightType::new("MAX_2D", Metric::Maximum, 2),
    WeightType::new("MAX_3D", Metric::Maximum, 3),
    WeightType::new("CEIL_2D", Metric::Ceiling, 2),
    WeightType::new("ATT", Metric::Att, 2),
    WeightType::new("GEO", Metric::Geo, 2),
    WeightType::new("GEOM", Metric::Geom, 2),
];

/// Reads a number with a given decimal mark.
pub(super) type ReadNumber = fn(Mark, &str) -> Option<Number>;

pub(super) fn read(
    text: &str,
    options: ReadOptions,
    number: ReadNumber,
) -> Result<InstanceFile, Problem> {
    let mut outline = Outline::parse(text)?;
    refuse_other_problems(&outline)?;
    refuse_other_sections(&mut outline, options)?;
    let weight_type = outline.require("EDGE_WEIGHT_TYPE", "EUC_2D")?;
    let instance = if weight_type.value == "EXPLICIT" {
        read_matrix(&mut outline, number)?
    } else {
        read_points(&outline, &weight_type, options, number)?
    };
    let file = InstanceFile::new(instance, format!("TSPLIB's {}", weight_type.value));
    Ok(InstanceFile {
        warnings: outline.warnings,
        ..file
    })
}

fn refuse_other_problems(outline: &Outline) -> Result<(), Problem> {
    let Some(kind) = outline.field("TYPE") else {
        return Ok(());
    };
    let cause = match kind.value.as_str() {
        "TSP" | "ATSP" => return Ok(()),
        "TOUR" => "this is a tour: give the instance's file".to_owned(),
        other => format!(
            "problem type {} is not supported: only TSP and ATSP are",
            quote(other)
        ),
    };
    Err(Problem::at(kind.line, cause))
}

fn refuse_other_sections(outline: &mut Outline, options: ReadOptions) -> Result<(), Problem> {
    for section in &outline.sections {
        match section.name.as_str() {
            "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION" | "DISPLAY_DATA_SECTION" => {}
            "FIXED_EDGES_SECTION" if options.measuring_only => {
                let warning = "FIXED_EDGES_SECTION is not supported: \
                               the tour is measured, but not checked against it";
                outline.warnings.push(Problem::at(section.line, warning));
            }
            name => {
                let remedy = "remove it to solve the plain problem without it";
                let cause = format!("{name} is not supported: {remedy}");
                return Err(Problem::at(section.line, cause));
            }
        }
    }
    Ok(())
}

fn read_points(
    outline: &Outline,
    weight_type: &Field,
    options: ReadOptions,
    number: ReadNumber,
) -> Result<Instance, Problem> {
    let name = &weight_type.value;
    let Some(known) = WEIGHT_TYPES.iter().find(|known| known.name == name) else {
        let names = Vec::from_iter(WEIGHT_TYPES.iter().map(|known| known.name)).join(", ");
        let name = quote(name);
        let cause = format!("weight type {name} is not supported: use EXPLICIT, {names}");
        return Err(Problem::at(weight_type.line, cause));
    };
    if let Some(section) = outline.section("EDGE_WEIGHT_SECTION") {
        let remedy = "use EXPLICIT, or remove the list";
        let cause = format!("weights are listed, but {name} computes them: {remedy}");
        return Err(Problem::at(section.line, cause));
    }
    let metric = match known.metric {
        Metric::Euclidean if options.distances == Some(Distances::Unrounded) => Metric::Unrounded,
        metric => metric,
    };
    let size = dimension(outline, Instance::MAX_CITIES)?;
    let section = outline.require_section("NODE_COORD_SECTION")?;
    let points = sections::points(section, size, known.axes, number)?;
    Ok(Instance::from_points(points, metric)?)
}

fn read_matrix(outline: &mut Outline, number: ReadNumber) -> Result<Instance, Problem> {
    let size = dimension(outline, Instance::MAX_MATRIX_CITIES)?;
    let layout = outline.require("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")?;
    let section = outline.require_section("EDGE_WEIGHT_SECTION")?;
    let instance = sections::weights(section, size, &layout, number)?.into_instance()?;
    if let Some(kind) = outline.field("TYPE")
        && kind.value == "TSP"
        && !instance.is_symmetric()
    {
        let warning = "TYPE is TSP but the matrix is not symmetric, so it is read as ATSP: \
                       check it, or correct TYPE";
        outline.warnings.push(Problem::at(kind.line, warning));
    }
    if let Some(section) = outline.section("DISPLAY_DATA_SECTION") {
        return Ok(instance.drawn_at(sections::points(section, size, 2, number)?));
    }
    if let Some(section) = outline.section("NODE_COORD_SECTION") {
        let axes = match outline.field("NODE_COORD_TYPE") {
            Some(field) if field.value == "THREED_COORDS" => 3,
            _ => 2,
        };
        return Ok(instance.drawn_at(sections::points(section, size, axes, number)?));
    }
    Ok(instance)
}

fn dimension(outline: &Outline, limit: usize) -> Result<usize, Problem> {
    let field = outline.require("DIMENSION", "52")?;
    let shown = quote(&field.value);
    let cause = match whole(&field.value).filter(|&size| size > 0) {
        Some(size) if size <= limit as i64 => return Ok(size as usize),
        Some(_) => format!(
            "DIMENSION {shown} is more than the limit of {limit} cities for this weight type"
        ),
        None => format!("DIMENSION must be the number of cities, not {shown}"),
    };
    Err(Problem::at(field.line, cause))
}
