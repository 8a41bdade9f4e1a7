//! Typesets a formula: boxes on a baseline, as TeX does.

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, Sense, Shape, Stroke, Ui, Vec2, pos2, vec2};

use crate::app::words::Explain;
use crate::lessons::Markup;

const SIZE: f32 = 20.0;
/// The height of a fraction's bar above the baseline, relative to the size of the font.
const AXIS: f32 = 0.28;

/// Shapes about a baseline at y = 0 that starts at x = 0.
#[derive(Default)]
struct TypesetBox {
    shapes: Vec<Shape>,
    width: f32,
    above: f32,
    below: f32,
}

impl TypesetBox {
    fn put(&mut self, mut other: Self, offset: Vec2) {
        for shape in &mut other.shapes {
            shape.translate(offset);
        }
        self.shapes.append(&mut other.shapes);
        self.width = self.width.max(offset.x + other.width);
        self.above = self.above.max(other.above - offset.y);
        self.below = self.below.max(other.below + offset.y);
    }
}

struct Typesetter<'a> {
    ui: &'a Ui,
    ink: Color32,
}

impl Typesetter<'_> {
    fn text(&self, text: &str, size: f32, italics: bool) -> TypesetBox {
        let font_id = FontId::proportional(size);
        let format = TextFormat { font_id, color: self.ink, italics, ..Default::default() };
        let galley = self.ui.painter().layout_job(LayoutJob::single_section(text.to_owned(), format));
        let baseline =
            galley.rows.first().and_then(|row| row.glyphs.first()).map_or(0.0, |glyph| glyph.pos.y);
        let width = galley.size().x + if italics { 0.1 } else { 0.03 } * size;
        let shapes = vec![Shape::galley(pos2(0.0, -baseline), galley, self.ink)];
        TypesetBox { shapes, width, above: 0.76 * size, below: 0.22 * size }
    }

    fn line(&self, points: impl IntoIterator<Item = [f32; 2]>, size: f32) -> Shape {
        let pen = Stroke::new((0.06 * size).max(1.0), self.ink);
        Shape::line(points.into_iter().map(|[x, y]| pos2(x, y)).collect(), pen)
    }

    /// `tight` is for scripts, which leave no room round their operators.
    fn set(&self, markup: &Markup, size: f32, tight: bool) -> TypesetBox {
        let mut piece = TypesetBox::default();
        match markup {
            Markup::Letter(letter) => return self.text(&letter.to_string(), size, true),
            Markup::Upright(words) => return self.text(words, size, false),
            Markup::Operator(symbol) => return self.text(&symbol.to_string(), size, false),
            Markup::Space(share) => piece.width = share * size,
            Markup::Sum => piece.put(self.text("Σ", 1.4 * size, false), vec2(0.0, 0.2 * size)),
            Markup::Integral => {
                // A slanted stem with a hook at either end.
                let point = |step: u8| {
                    let t = f32::from(step) / 12.0 - 1.0;
                    [size * (0.33 + 0.07 * t + 0.21 * t.powi(7)), -size * (AXIS + 0.85 * (1.75 * t).sin())]
                };
                let shapes = vec![self.line((0..=24).map(point), 1.2 * size)];
                piece = TypesetBox { shapes, width: 0.66 * size, above: 1.15 * size, below: 0.6 * size };
            }
            Markup::Row(items) => {
                for (index, item) in items.iter().enumerate() {
                    let is_sign = index == 0
                        || matches!(items[index - 1], Markup::Operator(_))
                        || items[index - 1] == Markup::Upright("(".into());
                    let is_spaced = matches!(item, Markup::Operator(_)) && !is_sign && !tight;
                    let room = if is_spaced { 0.22 * size } else { 0.0 };
                    piece.put(self.set(item, size, tight), vec2(piece.width + room, 0.0));
                    piece.width += room;
                }
            }
            Markup::Fraction(parts) => {
                let [top, bottom] = parts.each_ref().map(|part| self.set(part, 0.92 * size, tight));
                let width = top.width.max(bottom.width) + 0.4 * size;
                let bar = -AXIS * size;
                let gap = 0.14 * size;
                let offsets = [
                    vec2(0.5 * (width - top.width), bar - gap - top.below),
                    vec2(0.5 * (width - bottom.width), bar + gap + bottom.above),
                ];
                piece.put(top, offsets[0]);
                piece.put(bottom, offsets[1]);
                piece.shapes.push(self.line([[0.1 * size, bar], [width - 0.1 * size, bar]], size));
                piece.width = width;
            }
            Markup::Root(inner) => {
                piece.put(self.set(inner, size, tight), vec2(0.62 * size, 0.0));
                let (top, middle) = (-piece.above - 0.1 * size, -0.25 * size);
                let sign = [
                    [0.0, middle],
                    [0.13 * size, middle - 0.08 * size],
                    [0.3 * size, piece.below],
                    [0.53 * size, top],
                    [piece.width, top],
                ];
                piece.shapes.push(self.line(sign, size));
                piece.above = -top;
            }
            Markup::Scripts(parts) => {
                let [base, lower, upper] = &**parts;
                piece = self.set(base, size, tight);
                let start = piece.width;
                let [down, up] = [piece.below.max(0.24 * size), (piece.above - 0.34 * size).max(0.42 * size)];
                let small = (0.7 * size).max(10.5);
                let tuck = if *base == Markup::Integral { 0.25 * size } else { 0.0 };
                piece.put(self.set(lower, small, true), vec2(start - tuck, down));
                piece.put(self.set(upper, small, true), vec2(start + 0.05 * size, -up));
            }
        }
        piece
    }
}

/// Draws a formula in the middle of its line, as large as fits. `source` is what a screen reader gets.
pub(super) fn ui(ui: &mut Ui, markup: &Markup, source: &str) {
    let typesetter = Typesetter { ui, ink: ui.visuals().strong_text_color() };
    let room = ui.available_width();
    let size =
        (SIZE * 0.95 * room / typesetter.set(markup, SIZE, false).width.max(1.0)).clamp(10.0, SIZE).floor();
    let mut piece = typesetter.set(markup, size, false);
    let (rect, response) =
        ui.allocate_exact_size(vec2(room, piece.above + piece.below + 14.0), Sense::hover());
    response.announce(egui::Role::Math, source);
    let origin = vec2(rect.center().x - 0.5 * piece.width, rect.top() + 7.0 + piece.above);
    for shape in &mut piece.shapes {
        shape.translate(origin);
    }
    ui.painter().extend(piece.shapes);
}
