//! A list of shapes, and how plotters draws it.

use std::sync::Once;

use anyhow::{Result, anyhow};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontTransform, register_font};

/// In CSS pixels from the top left.
pub type Xy = (f64, f64);
pub type Colour = (u8, u8, u8);

/// The lengths of a line's dashes and gaps, in turn.
pub type Dashes = &'static [f32];

pub const INK: Colour = (26, 26, 26);
pub const GREY: Colour = (110, 110, 110);
pub const FAINT: Colour = (226, 226, 226);
pub const PAPER: Colour = (255, 255, 255);

/// plotters places shapes on whole units and does not smooth thick lines. So it draws this many
/// times larger: an SVG is scaled back by its `viewBox`, and a PNG is averaged down to twice the
/// scene's size.
const ZOOM: u32 = 4;
/// A PNG is drawn this many rows at a time, to bound the memory.
const BAND: u32 = 512;
/// The embedded font. An SVG's reader falls back to the others.
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
/// plotters measures text by line height, and takes that to be these many ems.
const SVG_LINE: f64 = 1.24;
const PNG_LINE: f64 = 1.164;
/// On a bitmap, plotters sets centred text this many ems too high.
const PNG_DROP: f64 = 0.2;

/// Which point of a text lies at its position. Text is always centred on its line.
#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

pub(super) enum Shape {
    Line(Vec<Xy>, Colour, f64, Dashes),
    Area(Vec<Xy>, Colour, f64),
    Dot(Xy, Colour, f64),
    Text(Xy, String, f64, Align),
}

pub struct Scene {
    pub width: u32,
    pub height: u32,
    pub(super) shapes: Vec<Shape>,
}

impl Scene {
    pub(super) fn new(width: f64, height: f64) -> Self {
        Self {
            width: width.ceil() as u32,
            height: height.ceil() as u32,
            shapes: Vec::new(),
        }
    }

    pub(super) fn line(&mut self, points: impl Into<Vec<Xy>>, colour: Colour, width: f64) {
        self.shapes
            .push(Shape::Line(points.into(), colour, width, &[]));
    }

    /// Only a PDF file, which may be printed in grey, has the dashes.
    pub(super) fn dashed(&mut self, points: Vec<Xy>, colour: Colour, width: f64, dashes: Dashes) {
        self.shapes.push(Shape::Line(points, colour, width, dashes));
    }

    pub(super) fn area(&mut self, points: impl Into<Vec<Xy>>, colour: Colour, opacity: f64) {
        self.shapes
            .push(Shape::Area(points.into(), colour, opacity));
    }

    pub(super) fn dot(&mut self, at: Xy, colour: Colour, radius: f64) {
        self.shapes.push(Shape::Dot(at, colour, radius));
    }

    pub(super) fn text(&mut self, at: Xy, text: &str, size: f64, align: Align) {
        let unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        self.shapes
            .push(Shape::Text(at, text.replace(unfit, " "), size, align));
    }

    pub fn svg(&self) -> Result<String> {
        let (mut svg, (width, height)) = (String::new(), (self.width * ZOOM, self.height * ZOOM));
        self.draw(SVGBackend::with_string(&mut svg, (width, height)), None)?;
        let size = format!(
            r#"width="{}" height="{}" stroke-linejoin="round""#,
            self.width, self.height
        );
        Ok(svg.replacen(&format!(r#"width="{width}" height="{height}""#), &size, 1))
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let (width, height) = (self.width * ZOOM, self.height * ZOOM);
        let row = 3 * width as usize;
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width / 2, height / 2);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_filter(png::Filter::Up);
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer()?;
        let (mut band, mut halved) = (vec![0; row * BAND as usize], vec![0; row / 2]);
        for top in (0..height).step_by(BAND as usize) {
            self.draw(
                BitMapBackend::with_buffer(&mut band, (width, BAND)),
                Some(top as i32),
            )?;
            for rows in band
                .chunks_exact(2 * row)
                .take(BAND.min(height - top) as usize / 2)
            {
                let blocks = rows[..row]
                    .as_chunks::<6>()
                    .0
                    .iter()
                    .zip(rows[row..].as_chunks::<6>().0);
                for (pixel, (upper, lower)) in halved.as_chunks_mut::<3>().0.iter_mut().zip(blocks)
                {
                    for (at, channel) in pixel.iter_mut().enumerate() {
                        let pair = |row: &[u8; 6]| u16::from(row[at]) + u16::from(row[at + 3]);
                        *channel = ((pair(upper) + pair(lower)) / 4) as u8;
                    }
                }
                std::io::Write::write_all(&mut stream, &halved)?;
            }
        }
        stream.finish()?;
        writer.finish()?;
        Ok(file)
    }

    /// `band` is the top of the part to draw on a bitmap, or `None` for a whole SVG.
    fn draw(&self, mut canvas: impl DrawingBackend, band: Option<i32>) -> Result<()> {
        load_font();
        let zoom = |length: f64| (length * f64::from(ZOOM)).round() as i32;
        let place = |&(x, y): &Xy| (zoom(x), zoom(y) - band.unwrap_or(0));
        let colour = |&(red, green, blue): &Colour| RGBColor(red, green, blue);
        let (right, bottom) = (canvas.get_size().0 as i32, canvas.get_size().1 as i32);
        let visible = |points: &[Xy]| {
            let rows = || points.iter().map(|at| place(at).1);
            rows().any(|row| row > -zoom(16.0)) && rows().any(|row| row < bottom + zoom(16.0))
        };
        let mut drawn = canvas.draw_rect((0, 0), (right, bottom), &WHITE, true);
        for shape in &self.shapes {
            drawn = drawn.and(match shape {
                Shape::Line(points, ink, width, _) if band.is_none() => canvas.draw_path(
                    points.iter().map(place),
                    &colour(ink).stroke_width(zoom(*width) as u32),
                ),
                // On a bitmap, plotters leaves holes where a thick line crosses itself, and spikes
                // at sharp turns.
                Shape::Line(points, ink, width, _) => points
                    .windows(2)
                    .filter(|ends| visible(ends))
                    .try_for_each(|ends| {
                        canvas.fill_polygon(
                            stroke(ends[0], ends[1], *width).iter().map(place),
                            &colour(ink),
                        )
                    }),
                Shape::Area(points, ink, opacity) if visible(points) => {
                    canvas.fill_polygon(points.iter().map(place), &colour(ink).mix(*opacity))
                }
                Shape::Dot(at, ink, radius) if visible(&[*at]) => {
                    canvas.draw_circle(place(at), zoom(*radius) as u32, &colour(ink), true)
                }
                Shape::Text(at, text, size, align)
                    if *align == Align::Upright || visible(&[*at]) =>
                {
                    let (line, drop) = if band.is_none() {
                        (SVG_LINE, 0.0)
                    } else {
                        (PNG_LINE, PNG_DROP * size)
                    };
                    let style = text_style(size * line * f64::from(ZOOM), *align);
                    canvas.draw_text(text, &style, place(&(at.0, at.1 + drop)))
                }
                _ => Ok(()),
            });
        }
        drawn
            .and_then(|()| canvas.present())
            .map_err(|error| anyhow!("cannot draw a chart: {error}"))
    }
}

fn text_style(line_height: f64, align: Align) -> TextStyle<'static> {
    let (anchor, turn) = match align {
        Align::Start => (HPos::Left, FontTransform::None),
        Align::Middle => (HPos::Center, FontTransform::None),
        Align::End => (HPos::Right, FontTransform::None),
        Align::Upright => (HPos::Center, FontTransform::Rotate270),
    };
    font(line_height)
        .transform(turn)
        .color(&RGBColor(INK.0, INK.1, INK.2))
        .pos(Pos::new(anchor, VPos::Center))
}

/// The corners of a straight line with some width.
fn stroke(from: Xy, to: Xy, width: f64) -> [Xy; 4] {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    // The filled shape includes its outline, which adds one unit.
    let scale = (width - 1.0 / f64::from(ZOOM)) / 2.0 / (dx * dx + dy * dy).sqrt().max(1e-9);
    [(from, 1.0), (to, 1.0), (to, -1.0), (from, -1.0)]
        .map(|((x, y), side)| (x - side * dy * scale, y + side * dx * scale))
}

fn font(line_height: f64) -> FontDesc<'static> {
    FontDesc::new(FontFamily::Name(FONT), line_height, FontStyle::Normal)
}

fn load_font() {
    static LOADED: Once = Once::new();
    LOADED.call_once(|| _ = register_font(FONT, FontStyle::Normal, dejavu::sans::regular()));
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    load_font();
    font(100.0 * PNG_LINE)
        .box_size(text)
        .map_or(0.0, |(width, _)| f64::from(width) * size / 100.0)
}
