//! Figure 1.4, and our cells beside the published ones.

use super::axes::{Axis, Panel};
use super::scene::{Align, GREY, Scene, Xy, text_width};
use super::series::{Legend, Style};
use crate::analysis::describe::mean;
use crate::analysis::published::CITATION;

const Y_LABEL: &str = "% best error";

/// % best error by data set for each captioned series, and below it the three best on a scale of their own.
pub fn figure_1_4(names: &[&str], series: &[(&str, &[f64])]) -> Scene {
    // The paper lists its own methods last, and they get the boldest styles.
    let style = |index: usize| Style(series.len() - 1 - index);
    let all: Vec<usize> = (0..series.len()).collect();
    let mut best = all.clone();
    let average = |index: usize| mean(series[index].1.iter().copied());
    best.sort_by(|&a, &b| average(a).total_cmp(&average(b)));
    best.truncate(3);
    best.sort_unstable();

    let legend = |shown: &[usize]| {
        Legend(
            shown
                .iter()
                .map(|&index| (style(index), series[index].0))
                .collect(),
        )
    };
    let width = 54.0 * names.len().max(8) as f64;
    let mut scene = Scene::new(78.0 + width + legend(&all).size().0, 700.0);
    let panels = [
        (
            "(a) All methods, as recomputed by tourbench",
            &all,
            36.0,
            310.0,
        ),
        ("(b) The three best, enlarged", &best, 430.0, 200.0),
    ];
    for (title, shown, top, height) in panels {
        let y = Axis::up_to(
            shown.iter().flat_map(|&index| series[index].1).copied(),
            8.0,
        );
        let panel = Panel {
            corner: (62.0, top),
            size: (width, height),
            x: Axis::numbered(names.len()),
            y,
        };
        panel.frame(&mut scene, title, Y_LABEL);
        for (number, name) in (1..).zip(names) {
            scene.text(
                (panel.at(f64::from(number), 0.0).0, panel.bottom() + 29.0),
                name,
                10.5,
                Align::Middle,
            );
        }
        for &index in shown {
            let known = (1..)
                .zip(series[index].1)
                .filter(|point| point.1.is_finite());
            let points: Vec<Xy> = known
                .map(|(number, &error)| panel.at(f64::from(number), error))
                .collect();
            style(index).curve(&mut scene, &points, 1);
        }
        legend(shown).draw(&mut scene, (78.0 + width, top));
    }
    scene.text((62.0 + width / 2.0, 684.0), "Data set", 12.0, Align::Middle);
    scene
}

/// One cell of Table 1.3.
pub struct Mark {
    pub ours: f64,
    /// The lowest and highest of ours, if there are several.
    pub range: Option<[f64; 2]>,
    pub published: f64,
}

/// One small panel for each captioned row.
pub fn beside_published(names: &[&str], rows: &[(&str, Vec<Mark>)], ours_label: &str) -> Scene {
    const CELL: Xy = (470.0, 168.0);
    let (ours, published) = (Style(0), Style(1));
    let bottom = 44.0 + CELL.1 * rows.len().div_ceil(2) as f64;
    let key: Vec<String> = (1..)
        .zip(names)
        .map(|(number, name)| format!("{number} {name}"))
        .collect();
    let mut scene = Scene::new(
        2.0 * CELL.0 + 10.0,
        bottom + 14.0 + 18.0 * key.len().div_ceil(7) as f64,
    );
    ours.marker(&mut scene, (68.0, 18.0));
    scene.text((80.0, 18.0), ours_label, 12.0, Align::Start);
    let second = 116.0 + text_width(ours_label, 12.0);
    published.marker(&mut scene, (second, 18.0));
    scene.text(
        (second + 12.0, 18.0),
        &format!("Published by {CITATION}"),
        12.0,
        Align::Start,
    );

    for (index, (caption, marks)) in rows.iter().enumerate() {
        let values = marks.iter().flat_map(|mark| {
            [
                mark.range.map_or(mark.ours, |range| range[1]),
                mark.published,
            ]
        });
        let corner = (
            62.0 + CELL.0 * (index % 2) as f64,
            68.0 + CELL.1 * (index / 2) as f64,
        );
        let panel = Panel {
            corner,
            size: (CELL.0 - 72.0, CELL.1 - 58.0),
            x: Axis::numbered(names.len()),
            y: Axis::up_to(values, 4.0),
        };
        panel.frame(&mut scene, caption, Y_LABEL);
        for (number, mark) in (1..).zip(marks) {
            let at = |error: f64| {
                error
                    .is_finite()
                    .then(|| panel.at(f64::from(number), error))
            };
            let (ends, colour, width) = match mark.range {
                Some(range) => (range, (150, 190, 220), 6.0),
                None => ([mark.ours, mark.published], GREY, 1.0),
            };
            scene.line(
                Vec::from_iter(ends.into_iter().filter_map(at)),
                colour,
                width,
            );
            for (style, error) in [(published, mark.published), (ours, mark.ours)] {
                at(error)
                    .into_iter()
                    .for_each(|at| style.marker(&mut scene, at));
            }
        }
    }
    for (index, line) in key.chunks(7).enumerate() {
        let text = format!(
            "{}{}",
            if index == 0 { "Data sets: " } else { "" },
            line.join(", ")
        );
        scene.text(
            (CELL.0 + 26.0, bottom + 14.0 + 18.0 * index as f64),
            &text,
            11.0,
            Align::Middle,
        );
    }
    scene
}
