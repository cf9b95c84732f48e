//! The critical-difference diagram (Demšar, 2006).

use super::scene::{Align, GREY, INK, Scene, text_width};
use crate::report::words::elide;

const AXIS_WIDTH: f64 = 460.0;
const AXIS_Y: f64 = 68.0;

/// Labels on an axis of mean ranks, with a bar under each group whose ranks lie within the critical difference.
pub fn critical_difference(mut ranks: Vec<(&str, f64)>, critical: f64) -> Scene {
    ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
    let count = ranks.len();
    let last_within = |first: usize| {
        ranks
            .iter()
            .rposition(|other| other.1 - ranks[first].1 <= critical)
            .unwrap_or(first)
    };
    let is_widest = |&first: &usize| {
        last_within(first) > first && (first == 0 || last_within(first) > last_within(first - 1))
    };
    let groups: Vec<usize> = (0..count).filter(is_widest).collect();

    let labels: Vec<String> = ranks
        .iter()
        .map(|(label, rank)| format!("{} ({rank:.2})", elide(label, 44)))
        .collect();
    let half = count.div_ceil(2);
    let [left, right] = [&labels[..half], &labels[half..]].map(|side| {
        side.iter()
            .map(|label| text_width(label, 12.0))
            .fold(0.0, f64::max)
            + 36.0
    });
    let first_label = AXIS_Y + 28.0 + 8.0 * groups.len() as f64;
    let mut scene = Scene::new(left + AXIS_WIDTH + right, first_label + 20.0 * half as f64);
    let x = |rank: f64| left + AXIS_WIDTH * (rank - 1.0) / (count - 1) as f64;

    let ruler = x((1.0 + critical).min(count as f64));
    scene.line(
        [(left, 36.0), (left, 30.0), (ruler, 30.0), (ruler, 36.0)],
        INK,
        1.0,
    );
    scene.text(
        (left, 17.0),
        &format!("Critical difference in mean rank: {critical:.2}"),
        12.0,
        Align::Start,
    );
    scene.line([(left, AXIS_Y), (left + AXIS_WIDTH, AXIS_Y)], INK, 1.0);
    for rank in (1..=count).step_by(count.div_ceil(20)) {
        scene.line(
            [(x(rank as f64), AXIS_Y - 5.0), (x(rank as f64), AXIS_Y)],
            INK,
            1.0,
        );
        scene.text(
            (x(rank as f64), AXIS_Y - 15.0),
            &rank.to_string(),
            11.0,
            Align::Middle,
        );
    }
    for (index, (label, &(_, rank))) in labels.iter().zip(&ranks).enumerate() {
        let (row, edge, gap, align) = match index < half {
            true => (index, left - 14.0, -5.0, Align::End),
            false => (
                count - 1 - index,
                left + AXIS_WIDTH + 14.0,
                5.0,
                Align::Start,
            ),
        };
        let y = first_label + 20.0 * row as f64;
        scene.line([(x(rank), AXIS_Y), (x(rank), y), (edge, y)], GREY, 1.0);
        scene.text((edge + gap, y), label, 12.0, align);
    }
    for (row, &first) in groups.iter().enumerate() {
        let y = AXIS_Y + 14.0 + 8.0 * row as f64;
        scene.line(
            [
                (x(ranks[first].1) - 3.0, y),
                (x(ranks[last_within(first)].1) + 3.0, y),
            ],
            INK,
            3.5,
        );
    }
    scene
}
