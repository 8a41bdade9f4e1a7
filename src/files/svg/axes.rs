//! A frame with its marks, labels and title.

use super::canvas::{Anchor, Canvas, INK, PageRect, Pen, shorten, text_width};
use crate::figure::ticks;

pub(super) const LEFT: f64 = 72.0;
pub(super) const TOP: f64 = 26.0;
/// The room that axes need beside their frame, in width and in height.
pub(super) const MARGINS: [f64; 2] = [LEFT + 20.0, TOP + 46.0];

pub(super) struct Axes {
    pub frame: PageRect,
    /// The places at the ends of either axis.
    pub ranges: [[f64; 2]; 2],
}

impl Axes {
    /// Axes that are as large as `room` allows. If `equal`, a unit is as long on both axes.
    pub fn new(room: PageRect, ranges: [[f64; 2]; 2], equal: bool) -> Self {
        let mut size = [0, 1].map(|d| (room.size[d] - MARGINS[d]).max(20.0));
        if equal {
            let spans = ranges.map(|[from, to]| to - from);
            let scale = (size[0] / spans[0]).min(size[1] / spans[1]);
            size = spans.map(|span| scale * span);
        }
        Self { frame: PageRect { corner: [room.corner[0] + LEFT, room.corner[1] + TOP], size }, ranges }
    }

    /// A place far outside is drawn nearer, where renderers can still handle it.
    pub fn on_page(&self, place: [f64; 2]) -> [f64; 2] {
        let [x, y] = [0, 1].map(|d| {
            ((place[d] - self.ranges[d][0]) / (self.ranges[d][1] - self.ranges[d][0])).clamp(-50.0, 50.0)
        });
        [self.frame.corner[0] + x * self.frame.size[0], self.frame.bottom() - y * self.frame.size[1]]
    }

    pub fn area(&self, [[left, right], [bottom, top]]: [[f64; 2]; 2]) -> PageRect {
        PageRect::between(self.on_page([left, bottom]), self.on_page([right, top]))
    }

    /// Round places on an axis, each with its number.
    pub fn ticks(&self, axis: usize, logarithmic: bool) -> Vec<(f64, String)> {
        let [from, to] = self.ranges[axis];
        let step = ticks::step([52.0, 34.0][axis] * (to - from) / self.frame.size[axis], logarithmic);
        let places = ticks::multiples([from, to], step).into_iter();
        places.map(|place| (place, ticks::label(place, step, logarithmic))).collect()
    }

    pub fn draw(&self, canvas: &mut Canvas, title: &str, labels: [&str; 2], ticks: [Vec<(f64, String)>; 2]) {
        let (frame, pen) = (self.frame, Pen::solid(INK, 1.0));
        let ([left, top], bottom) = (frame.corner, frame.bottom());
        canvas.outline(frame, 1.0);
        for (place, number) in &ticks[0] {
            let x = self.on_page([*place; 2])[0];
            canvas.lines([[[x, bottom], [x, bottom + 4.0]]], pen);
            canvas.text([x, bottom + 18.0], number, 12.0, Anchor::Middle, INK);
        }
        for (place, number) in &ticks[1] {
            let y = self.on_page([*place; 2])[1];
            canvas.lines([[[left - 4.0, y], [left, y]]], pen);
            canvas.text([left - 7.0, y + 4.0], number, 12.0, Anchor::End, INK);
        }
        let widest = ticks[1].iter().map(|(_, number)| text_width(number, 12.0)).fold(0.0, f64::max);
        canvas.text([left + 0.5 * frame.size[0], bottom + 37.0], labels[0], 14.0, Anchor::Middle, INK);
        let beside = [left - (widest + 18.0).min(LEFT - 13.0), top + 0.5 * frame.size[1]];
        canvas.text(beside, labels[1], 14.0, Anchor::Upright, INK);
        canvas.text([left, top - 8.0], &shorten(title, frame.size[0] + 20.0, 13.0), 13.0, Anchor::Start, INK);
    }
}
