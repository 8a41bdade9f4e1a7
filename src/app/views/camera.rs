//! The part of the plane that the maps show, with equal scales on both axes.

use egui::{Rect, Response, Ui};
use egui_plot::{Plot, PlotBounds, PlotResponse, PlotTransform};

use super::axes;
use crate::app::words::Explain;
use crate::figure::Label;
use crate::geometry::Region;

/// Follows the home region until the user drags or zooms.
#[derive(Default)]
pub(super) struct Camera {
    /// The centre, and the length in σ of one point on screen.
    chosen: Option<([f64; 2], f64)>,
    /// The real units that the axes are labelled in, if any.
    pub units: Option<crate::base::units::Units>,
}

impl Camera {
    /// If `grounded`, the bottom of `home` stays at the bottom of the frame.
    fn place(&self, home: Region, grounded: bool, frame: Rect) -> ([f64; 2], f64) {
        self.chosen.unwrap_or_else(|| {
            let size = [frame.width(), frame.height()].map(|side| f64::from(side.max(1.0)));
            let scale = ((home[0][1] - home[0][0]) / size[0]).max((home[1][1] - home[1][0]) / size[1]);
            let middle = home.map(|[from, to]| 0.5 * (from + to));
            ([middle[0], if grounded { home[1][0] + 0.5 * scale * size[1] } else { middle[1] }], scale)
        })
    }

    /// Draws empty axes that fill `ui`, for the caller to paint into.
    pub fn axes(&self, ui: &mut Ui, index: usize, home: Region, grounded: bool) -> PlotResponse<()> {
        self.labelled_axes(ui, index, home, grounded, Label::plane())
    }

    pub fn labelled_axes(
        &self,
        ui: &mut Ui,
        index: usize,
        home: Region,
        grounded: bool,
        labels: [Label; 2],
    ) -> PlotResponse<()> {
        let [across, up] = labels.map(|label| axes::Scale::new(&label, false, self.units));
        let plot = Plot::new(("map", index))
            .custom_x_axes(vec![across.axis(true)])
            .custom_y_axes(vec![up.axis(false).min_thickness(26.0)])
            .x_grid_spacer(across.marks(44.0))
            .y_grid_spacer(up.marks(44.0))
            .grid_spacing(1.0..=30.0)
            .show_grid(false)
            .show_x(false)
            .show_y(false)
            .show_crosshair(false)
            .allow_drag(false)
            .allow_zoom(false)
            .allow_scroll(false)
            .allow_boxed_zoom(false)
            .allow_axis_zoom_drag(false);
        plot.show(ui, |plot| {
            let frame = plot.response().rect;
            let (centre, scale) = self.place(home, grounded, frame);
            let half = [frame.width(), frame.height()].map(|side| 0.5 * scale * f64::from(side.max(1.0)));
            plot.set_plot_bounds(bounds([0, 1].map(|d| [centre[d] - half[d], centre[d] + half[d]])));
        })
    }

    /// Stays where it is now, whatever becomes of the home region.
    pub fn hold_still(&mut self, transform: &PlotTransform) {
        let middle = transform.bounds().center();
        self.chosen = Some(([middle.x, middle.y], transform.dvalue_dpos()[0]));
    }

    /// Once the view has been moved, offers to bring it back.
    pub fn home_button(&mut self, ui: &mut Ui, frame: Rect) {
        if self.chosen.is_some() {
            let place =
                Rect::from_min_size(frame.right_bottom() - egui::vec2(92.0, 26.0), egui::vec2(88.0, 22.0));
            let button = ui.place(place, egui::Button::new("Fit the view"));
            if button.explain("Show the whole picture again. A double click does the same.").clicked() {
                self.chosen = None;
            }
        }
    }

    /// Pans with a drag, zooms about the pointer, and goes home on a double click.
    pub fn steer(&mut self, ui: &Ui, response: &Response, transform: &PlotTransform) {
        let middle = transform.bounds().center();
        let mut centre = [middle.x, middle.y];
        let scale = transform.dvalue_dpos()[0];
        let zoom =
            f64::from(ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp()));
        let drag = response.drag_delta();
        if response.double_clicked() {
            self.chosen = None;
        } else if drag != egui::Vec2::ZERO {
            self.chosen =
                Some(([centre[0] - scale * f64::from(drag.x), centre[1] + scale * f64::from(drag.y)], scale));
        } else if zoom != 1.0
            && let Some(pointer) = response.hover_pos()
        {
            let fixed = transform.value_from_position(pointer);
            let zoomed = (scale / zoom).clamp(2e-4, 1.0);
            for (centre, fixed) in centre.iter_mut().zip([fixed.x, fixed.y]) {
                *centre = fixed + (*centre - fixed) * zoomed / scale;
            }
            self.chosen = Some((centre, zoomed));
        } else {
            return;
        }
        ui.ctx().request_repaint();
    }
}

pub(super) fn bounds(region: Region) -> PlotBounds {
    PlotBounds::from_min_max(region.map(|[from, _]| from), region.map(|[_, to]| to))
}

pub(super) fn visible(transform: &PlotTransform) -> Region {
    [0, 1].map(|d| [transform.bounds().min()[d], transform.bounds().max()[d]])
}

pub(super) fn on_screen(transform: &PlotTransform, point: [f64; 2]) -> egui::Pos2 {
    transform.position_from_point(&point.into())
}

pub(super) fn rect_on_screen(transform: &PlotTransform, [[left, right], [bottom, top]]: Region) -> Rect {
    Rect::from_min_max(on_screen(transform, [left, top]), on_screen(transform, [right, bottom]))
}
