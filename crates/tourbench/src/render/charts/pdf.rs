//! Draws a scene as a PDF file of one column's width. It has no date and no random name, so the
//! same scene gives the same bytes.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow};
use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId};

use super::scene::{Align, Colour, INK, Scene, Shape, Xy};

/// In points. The columns of most journals are within 5% of it.
const WIDTH: f32 = 240.0;
const FONT: Name = Name(b"F");
/// The middle of a line of text is this many ems above its baseline.
const MIDDLE: f32 = 0.35;
const GLYPHS_AS_THEY_ARE: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// What has been drawn, in the scene's own units, and what that needs.
struct Canvas {
    content: Content,
    font: Font,
    opacities: Vec<f32>,
}

/// The embedded font, cut down to the glyphs that are used.
struct Font {
    face: Face<'static>,
    used: GlyphRemapper,
    /// What each glyph of the subset stands for, so that text can be searched and copied.
    characters: BTreeMap<u16, char>,
}

impl Scene {
    pub fn pdf(&self) -> Result<Vec<u8>> {
        let scale = WIDTH / self.width as f32;
        let height = scale * self.height as f32;
        let mut canvas = Canvas {
            content: Content::new(),
            font: Font::new()?,
            opacities: Vec::new(),
        };
        // A scene's y axis points down, and a page's up.
        canvas
            .content
            .transform([scale, 0.0, 0.0, -scale, 0.0, height]);
        canvas.content.set_line_join(LineJoinStyle::RoundJoin);
        for shape in &self.shapes {
            canvas.content.save_state();
            canvas.draw(shape);
            canvas.content.restore_state();
        }

        let mut next = Ref::new(1);
        let [catalog, pages, page, drawing, font] = [(); 5].map(|()| next.bump());
        let mut pdf = Pdf::new();
        // pdflatex warns of any later version.
        pdf.set_version(1, 5);
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        let mut page = pdf.page(page);
        page.parent(pages).contents(drawing);
        page.media_box(Rect::new(0.0, 0.0, WIDTH, height));
        let mut resources = page.resources();
        resources.fonts().pair(FONT, font);
        let mut states = resources.ext_g_states();
        for (index, &opacity) in canvas.opacities.iter().enumerate() {
            let name = format!("O{index}");
            states
                .insert(Name(name.as_bytes()))
                .dict()
                .pair(Name(b"ca"), opacity);
        }
        states.finish();
        resources.finish();
        page.finish();
        pdf.stream(drawing, &canvas.content.finish());
        canvas.font.embed(&mut pdf, font, &mut next)?;
        Ok(pdf.finish())
    }
}

impl Canvas {
    fn draw(&mut self, shape: &Shape) {
        match shape {
            Shape::Line(points, colour, width, dashes) if points.len() > 1 => {
                self.pen(*colour, *width);
                if !dashes.is_empty() {
                    self.content.set_dash_pattern(dashes.iter().copied(), 0.0);
                }
                self.trace(points).stroke();
            }
            Shape::Area(points, colour, opacity) if points.len() > 2 => {
                self.brush(*colour, *opacity as f32);
                self.trace(points).fill_nonzero();
            }
            // A line without length, but with round ends.
            Shape::Dot(at, colour, radius) => {
                self.pen(*colour, 2.0 * radius);
                self.content.set_line_cap(LineCapStyle::RoundCap);
                self.trace(&[*at; 2]).stroke();
            }
            Shape::Text(at, text, size, align) => self.write(*at, text, *size as f32, *align),
            Shape::Line(..) | Shape::Area(..) => {}
        }
    }

    fn pen(&mut self, colour: Colour, width: f64) {
        let [red, green, blue] = channels(colour);
        self.content.set_stroke_rgb(red, green, blue);
        self.content.set_line_width(width as f32);
    }

    fn brush(&mut self, colour: Colour, opacity: f32) {
        let [red, green, blue] = channels(colour);
        self.content.set_fill_rgb(red, green, blue);
        if opacity < 1.0 {
            let name = format!("O{}", self.opacities.len());
            self.content.set_parameters(Name(name.as_bytes()));
            self.opacities.push(opacity);
        }
    }

    fn trace(&mut self, points: &[Xy]) -> &mut Content {
        let [x, y] = rounded(points[0]);
        self.content.move_to(x, y);
        for [x, y] in points[1..].iter().copied().map(rounded) {
            self.content.line_to(x, y);
        }
        &mut self.content
    }

    fn write(&mut self, at: Xy, text: &str, size: f32, align: Align) {
        let (glyphs, ems) = self.font.set(text);
        let ([x, y], width, drop) = (rounded(at), ems * size, MIDDLE * size);
        let matrix = match align {
            Align::Start => [1.0, 0.0, 0.0, -1.0, x, y + drop],
            Align::Middle => [1.0, 0.0, 0.0, -1.0, x - width / 2.0, y + drop],
            Align::End => [1.0, 0.0, 0.0, -1.0, x - width, y + drop],
            Align::Upright => [0.0, -1.0, -1.0, 0.0, x + drop, y + width / 2.0],
        };
        self.brush(INK, 1.0);
        self.content
            .begin_text()
            .set_font(FONT, size)
            .set_text_matrix(matrix);
        self.content.show(Str(&glyphs)).end_text();
    }
}

fn channels((red, green, blue): Colour) -> [f32; 3] {
    [red, green, blue].map(|channel| f32::from(channel) / 255.0)
}

fn rounded((x, y): Xy) -> [f32; 2] {
    [x, y].map(|length| ((100.0 * length).round() / 100.0) as f32)
}

impl Font {
    fn new() -> Result<Self> {
        let face = Face::parse(dejavu::sans::regular(), 0);
        Ok(Self {
            face: face.map_err(|error| anyhow!("cannot read the font: {error}"))?,
            used: GlyphRemapper::new(),
            characters: BTreeMap::new(),
        })
    }

    /// The numbers of a text's glyphs in the subset, and its width in ems.
    fn set(&mut self, text: &str) -> (Vec<u8>, f32) {
        let (mut glyphs, mut width) = (Vec::new(), 0.0);
        for character in text.chars() {
            let glyph = self.face.glyph_index(character).unwrap_or_default().0;
            let number = self.used.remap(glyph);
            self.characters.insert(number, character);
            glyphs.extend(number.to_be_bytes());
            width += self.advance(glyph) / 1000.0;
        }
        (glyphs, width)
    }

    /// A PDF file measures fonts in thousandths of an em.
    fn measure(&self, units: impl Into<f32>) -> f32 {
        1000.0 * units.into() / f32::from(self.face.units_per_em())
    }

    fn advance(&self, glyph: u16) -> f32 {
        self.measure(self.face.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0))
    }

    fn embed(&self, pdf: &mut Pdf, font: Ref, next: &mut Ref) -> Result<()> {
        let [glyphs, descriptor, file, characters] = [(); 4].map(|()| next.bump());
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.used)
            .map_err(|error| anyhow!("cannot embed the font: {error}"))?;
        // Six capitals in front of its name tell one subset from another.
        let hash = crc32fast::hash(&subset);
        let tag = (0..6).map(|place| b'A' + (hash / 26u32.pow(place) % 26) as u8);
        let name = Vec::from_iter(tag.chain(*b"+DejaVuSans"));
        let name = Name(&name);

        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(characters);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(GLYPHS_AS_THEY_ARE)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.used.remapped_gids().map(|it| self.advance(it)));
        let all = self.face.global_bounding_box();
        let [left, bottom, right, top] =
            [all.x_min, all.y_min, all.x_max, all.y_max].map(|units| self.measure(units));
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(self.measure(self.face.ascender()))
            .descent(self.measure(self.face.descender()))
            .cap_height(2000.0 * MIDDLE)
            .stem_v(80.0)
            .font_file2(file);
        pdf.stream(file, &subset)
            .pair(Name(b"Length1"), subset.len() as i32);
        let mut map = UnicodeCmap::new(Name(b"Custom"), GLYPHS_AS_THEY_ARE);
        for (&number, &character) in &self.characters {
            map.pair(number, character);
        }
        pdf.cmap(characters, &map.finish());
        Ok(())
    }
}
