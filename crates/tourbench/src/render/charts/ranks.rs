//! The critical-difference diagram (Demšar, 2006).

use super::scene::{Align, GREY, INK, Scene, text_width};

const AXIS_WIDTH: f64 = 460.0;
const AXIS_Y: f64 = 68.0;

/// A method and its mean rank.
pub struct Ranked<'a> {
    pub label: &'a str,
    pub rank: f64,
}

/// Places the ranks from 1 to `count`.
struct RankAxis {
    left: f64,
    count: usize,
}

impl RankAxis {
    fn x(&self, rank: f64) -> f64 {
        self.left + AXIS_WIDTH * (rank - 1.0) / (self.count - 1) as f64
    }

    /// With a ruler above it that is as long as the critical difference.
    fn draw(&self, scene: &mut Scene, critical: f64) {
        let (left, ruler) = (self.left, self.x((1.0 + critical).min(self.count as f64)));
        scene.line(
            [(left, 36.0), (left, 30.0), (ruler, 30.0), (ruler, 36.0)],
            INK,
            1.0,
        );
        let caption = format!("Critical difference in mean rank: {critical:.2}");
        scene.text((left, 17.0), &caption, 12.0, Align::Start);
        scene.line([(left, AXIS_Y), (left + AXIS_WIDTH, AXIS_Y)], INK, 1.0);
        for rank in (1..=self.count).step_by(self.count.div_ceil(20)) {
            let x = self.x(rank as f64);
            scene.line([(x, AXIS_Y - 5.0), (x, AXIS_Y)], INK, 1.0);
            scene.text((x, AXIS_Y - 15.0), &rank.to_string(), 11.0, Align::Middle);
        }
    }
}

/// Labels on an axis of mean ranks, with a bar under each group whose ranks lie within the critical
/// difference.
pub fn critical_difference(mut methods: Vec<Ranked>, critical: f64) -> Scene {
    methods.sort_by(|a, b| a.rank.total_cmp(&b.rank));
    let groups = groups(&methods, critical);
    let label = |method: &Ranked| format!("{} ({:.2})", method.label, method.rank);
    let margin = |side: &[Ranked]| {
        side.iter()
            .map(|method| text_width(&label(method), 12.0))
            .fold(0.0, f64::max)
            + 36.0
    };
    let (count, half) = (methods.len(), methods.len().div_ceil(2));
    let axis = RankAxis {
        left: margin(&methods[..half]),
        count,
    };
    let first_label = AXIS_Y + 28.0 + 8.0 * groups.len() as f64;
    let mut scene = Scene::new(
        axis.left + AXIS_WIDTH + margin(&methods[half..]),
        first_label + 20.0 * half as f64,
    );
    axis.draw(&mut scene, critical);

    // The better half is labelled on the left, and the other on the right.
    for (index, method) in methods.iter().enumerate() {
        let (row, edge, gap, align) = if index < half {
            (index, axis.left - 14.0, -5.0, Align::End)
        } else {
            (
                count - 1 - index,
                axis.left + AXIS_WIDTH + 14.0,
                5.0,
                Align::Start,
            )
        };
        let (x, y) = (axis.x(method.rank), first_label + 20.0 * row as f64);
        scene.line([(x, AXIS_Y), (x, y), (edge, y)], GREY, 1.0);
        scene.text((edge + gap, y), &label(method), 12.0, align);
    }
    for (row, &[best, worst]) in groups.iter().enumerate() {
        let y = AXIS_Y + 14.0 + 8.0 * row as f64;
        scene.line(
            [(axis.x(best) - 3.0, y), (axis.x(worst) + 3.0, y)],
            INK,
            3.5,
        );
    }
    scene
}

/// The best and worst rank of each run of `sorted` methods that are not told apart, and that no
/// longer run contains.
fn groups(sorted: &[Ranked], critical: f64) -> Vec<[f64; 2]> {
    let mut groups = Vec::new();
    let mut covered = 0;
    for (first, method) in sorted.iter().enumerate() {
        let last = sorted.partition_point(|other| other.rank - method.rank <= critical) - 1;
        if last > first.max(covered) {
            groups.push([method.rank, sorted[last].rank]);
            covered = last;
        }
    }
    groups
}
