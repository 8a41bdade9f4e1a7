//! The few SVG elements that figures are made of.

use crate::figure::Colour;

pub(super) const INK: Colour = [0x22; 3];
/// The mean width of a letter, relative to the size of its font.
const LETTER: f64 = 0.54;

/// A rectangle on the page, from its upper left corner.
#[derive(Debug, Clone, Copy)]
pub(super) struct PageRect {
    pub corner: [f64; 2],
    pub size: [f64; 2],
}

impl PageRect {
    pub fn right(self) -> f64 {
        self.corner[0] + self.size[0]
    }

    pub fn bottom(self) -> f64 {
        self.corner[1] + self.size[1]
    }

    pub fn between(a: [f64; 2], b: [f64; 2]) -> Self {
        Self { corner: [0, 1].map(|d| a[d].min(b[d])), size: [0, 1].map(|d| (a[d] - b[d]).abs()) }
    }

    pub fn attributes(self) -> String {
        let Self { corner: [x, y], size: [width, height] } = self;
        format!(r#"x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}""#)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// About its middle, reading upwards.
    Upright,
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f32,
    pub opacity: f32,
    pub dashed: bool,
}

impl Pen {
    pub fn solid(colour: Colour, width: f32) -> Self {
        Self { colour, width, opacity: 1.0, dashed: false }
    }
}

pub(super) struct Canvas {
    text: String,
    identifiers: usize,
}

pub(super) fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Any words as the content of an element. XML allows no control characters, even escaped.
fn escape(words: &str) -> String {
    let allowed = words.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Escaped words. Few fonts have all the raised digits, so the exponent of a power of ten is set by hand.
fn typeset(words: &str, size: f64) -> String {
    let lower = |raised: char| {
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789−".chars()).find(|pair| pair.0 == raised).map(|pair| pair.1)
    };
    let Some(start) = words
        .find("10⁻")
        .or(words.starts_with("10").then_some(0))
        .or(words.find("×10").map(|at| at + '×'.len_utf8()))
    else {
        return escape(words);
    };
    let (base, raised) = words.split_at(start + 2);
    match raised.chars().map(lower).collect::<Option<String>>() {
        Some(exponent) if !exponent.is_empty() => {
            let (base, rise, size) = (escape(base), -0.4 * size, 0.78 * size);
            format!(r#"{base}<tspan dy="{rise:.1}" font-size="{size:.1}">{exponent}</tspan>"#)
        }
        _ => escape(words),
    }
}

pub(super) fn text_width(words: &str, size: f64) -> f64 {
    LETTER * size * words.chars().count() as f64
}

pub(super) fn shorten(words: &str, width: f64, size: f64) -> String {
    let most = (width / (LETTER * size)) as usize;
    if words.chars().count() <= most {
        words.to_owned()
    } else {
        words.chars().take(most.saturating_sub(1)).chain(['…']).collect()
    }
}

pub(super) fn wrap(words: &str, width: f64, size: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words.split_whitespace() {
        match lines.last_mut().filter(|line| text_width(line, size) + text_width(word, size) < width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

impl Canvas {
    pub fn new([width, height]: [f64; 2]) -> Self {
        let namespaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
        let font = r#"font-family="Ubuntu, Helvetica, Arial, sans-serif""#;
        let mut canvas = Self { text: String::new(), identifiers: 0 };
        canvas.add(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        canvas.add(&format!(
            r#"<svg {namespaces} width="{width}" height="{height}" viewBox="0 0 {width} {height}" {font}>"#
        ));
        canvas.fill(PageRect { corner: [0.0; 2], size: [width, height] }, [255; 3], 1.0);
        canvas
    }

    pub fn finish(mut self) -> String {
        self.add("</svg>");
        self.text
    }

    pub fn add(&mut self, element: &str) {
        self.text.extend([element, "\n"]);
    }

    pub fn identifier(&mut self) -> String {
        self.identifiers += 1;
        format!("part{}", self.identifiers)
    }

    /// Cuts off whatever `draw` puts outside `frame`.
    pub fn clipped(&mut self, frame: PageRect, draw: impl FnOnce(&mut Self)) {
        let (name, place) = (self.identifier(), frame.attributes());
        self.add(&format!(r#"<clipPath id="{name}"><rect {place}/></clipPath><g clip-path="url(#{name})">"#));
        draw(self);
        self.add("</g>");
    }

    pub fn fill(&mut self, frame: PageRect, colour: Colour, opacity: f32) {
        let (place, colour) = (frame.attributes(), hex(colour));
        self.add(&format!(r#"<rect {place} fill="{colour}" fill-opacity="{opacity}"/>"#));
    }

    pub fn outline(&mut self, frame: PageRect, width: f32) {
        let (place, colour) = (frame.attributes(), hex(INK));
        self.add(&format!(r#"<rect {place} fill="none" stroke="{colour}" stroke-width="{width}"/>"#));
    }

    pub fn dot(&mut self, [x, y]: [f64; 2], radius: f32, colour: Colour) {
        self.add(&format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius}" fill="{}"/>"#, hex(colour)));
    }

    fn path<L: IntoIterator<Item = [f64; 2]>>(lines: impl IntoIterator<Item = L>) -> String {
        let step =
            |(k, [x, y]): (usize, [f64; 2])| format!("{}{x:.2} {y:.2}", if k == 0 { 'M' } else { 'L' });
        lines.into_iter().flat_map(|line| line.into_iter().enumerate().map(step)).collect()
    }

    pub fn lines<L: IntoIterator<Item = [f64; 2]>>(&mut self, lines: impl IntoIterator<Item = L>, pen: Pen) {
        let path = Self::path(lines);
        let Pen { colour, width, opacity, dashed } = pen;
        let dashes = if dashed { r#" stroke-dasharray="6 4""# } else { "" };
        let stroke =
            format!(r#"stroke="{}" stroke-width="{width}" stroke-opacity="{opacity}"{dashes}"#, hex(colour));
        if !path.is_empty() {
            self.add(&format!(r#"<path d="{path}" fill="none" {stroke} stroke-linejoin="round"/>"#));
        }
    }

    pub fn area(&mut self, outline: impl IntoIterator<Item = [f64; 2]>, colour: Colour, opacity: f32) {
        let (path, colour) = (Self::path([outline]), hex(colour));
        self.add(&format!(r#"<path d="{path}Z" fill="{colour}" fill-opacity="{opacity}"/>"#));
    }

    /// `place` lies on the baseline.
    pub fn text(&mut self, [x, y]: [f64; 2], words: &str, size: f64, anchor: Anchor, colour: Colour) {
        let (anchor, turn) = match anchor {
            Anchor::Start => ("start", String::new()),
            Anchor::Middle => ("middle", String::new()),
            Anchor::End => ("end", String::new()),
            Anchor::Upright => ("middle", format!(r#" transform="rotate(-90 {x:.2} {y:.2})""#)),
        };
        let style = format!(r#"font-size="{size}" text-anchor="{anchor}" fill="{}"{turn}"#, hex(colour));
        self.add(&format!(r#"<text x="{x:.2}" y="{y:.2}" {style}>{}</text>"#, typeset(words, size)));
    }
}
