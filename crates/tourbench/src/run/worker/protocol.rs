//! What the harness and a worker say to each other. docs/reference/workers.md is the reference.

use serde::Serialize;
use serde_json::{Map, Value, json};
use tourbench_core::{City, Instance, Metric};

use crate::model::Versions;
use crate::plan::Command;
use crate::run::trial::Trial;

pub(super) const VERSION: u32 = 1;

/// What a worker says.
#[derive(Debug, PartialEq)]
pub(super) enum Message {
    /// With the version of the protocol that it speaks.
    Ready(u32),
    Tour(Vec<City>),
    /// A tour that is no iteration, and gets no answer.
    Found(Vec<City>),
    /// A tour whose length it wants.
    Measure(Vec<City>),
    /// How many it has spent in this trial.
    Evaluations(u64),
    /// It will send its versions once it is idle, when looking them up costs no trial any time.
    Imported,
    Versions(Versions),
    Distances,
    Done,
    /// With the cause.
    Failed(String),
}

impl Message {
    /// Reads what follows the tag on a line. The error is the cause of a failed trial.
    pub(super) fn parse(line: &str) -> Result<Self, String> {
        let line = line.trim();
        let (verb, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let cities = || {
            rest.split_whitespace()
                .map(|city| city.parse().ok())
                .collect::<Option<_>>()
        };
        let message = match (verb, rest.trim()) {
            ("ready", version) => version.parse().ok().map(Self::Ready),
            ("tour", _) => cities().map(Self::Tour),
            ("found", _) => cities().map(Self::Found),
            ("measure", _) => cities().map(Self::Measure),
            ("evaluations", count) => count.parse().ok().map(Self::Evaluations),
            ("distances", "") => Some(Self::Distances),
            ("imported", "") => Some(Self::Imported),
            ("versions", object) => serde_json::from_str(object).ok().map(Self::Versions),
            ("done", "") => Some(Self::Done),
            ("failed", "") => Some(Self::Failed("it gave up".to_owned())),
            ("failed", cause) => Some(Self::Failed(shortened(cause, 300))),
            _ => None,
        };
        message.ok_or_else(|| format!("it sent nonsense: `{}`", shortened(line, 40)))
    }
}

fn shortened(text: &str, most: usize) -> String {
    let start = String::from_iter(text.chars().take(most));
    let dots = if start.len() < text.len() { "…" } else { "" };
    start.replace(char::is_control, " ") + dots
}

pub(super) fn greeting(tag: &str) -> Vec<u8> {
    line(&json!({ "protocol": VERSION, "tag": tag }))
}

#[derive(Serialize)]
struct Request<'a> {
    size: usize,
    seed: u32,
    time_limit: f64,
    iterations: Option<u64>,
    evaluations: Option<u64>,
    target: Option<f64>,
    decimals: u32,
    symmetric: bool,
    metric: &'a str,
    params: Map<String, Value>,
    points: Option<Vec<&'a [f64]>>,
}

pub(super) fn request(trial: &Trial, command: &Command) -> Vec<u8> {
    let instance = trial.instance;
    let points = instance.points();
    let is_solid = points.iter().any(|point| point[2] != 0.0);
    let axes = if is_solid { 3 } else { 2 };
    let params = command.sent.iter();
    line(&Request {
        size: instance.size(),
        seed: trial.seed,
        time_limit: trial.limit.as_secs_f64(),
        iterations: trial.stop.iterations,
        evaluations: trial.stop.evaluations,
        target: trial
            .stop
            .target
            .map(|length| length as f64 / scale(instance)),
        decimals: instance.decimals(),
        symmetric: instance.is_symmetric(),
        metric: instance.metric().map_or("matrix", Metric::name),
        params: params
            .map(|(key, value)| (key.clone(), typed(value)))
            .collect(),
        // A matrix may have points, but they are only for drawing.
        points: instance
            .metric()
            .map(|_| points.iter().map(|point| &point[..axes]).collect()),
    })
}

/// A number or a boolean if it reads as one.
fn typed(text: &str) -> Value {
    match serde_json::from_str(text) {
        Ok(value @ (Value::Number(_) | Value::Bool(_))) => value,
        _ => text.into(),
    }
}

fn line(value: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(value).unwrap_or_default();
    line.push(b'\n');
    line
}

/// How many stored units make one that the user reads.
fn scale(instance: &Instance) -> f64 {
    libm::pow(10.0, f64::from(instance.decimals()))
}

/// Row by row, in the units that the user reads. The error is the cause of a failed trial.
pub(super) fn distances(instance: &Instance) -> Result<Vec<u8>, String> {
    if instance.size() > Instance::MAX_MATRIX_CITIES {
        let limit = Instance::MAX_MATRIX_CITIES;
        return Err(format!(
            "it asked for all distances, which have a limit of {limit} cities: use the points"
        ));
    }
    let scale = scale(instance);
    let mut bytes = Vec::with_capacity(instance.size().pow(2) * size_of::<f64>());
    for from in instance.cities() {
        for to in instance.cities() {
            bytes.extend((instance.distance(from, to) as f64 / scale).to_le_bytes());
        }
    }
    Ok(bytes)
}
