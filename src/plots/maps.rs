//! A 2D field as colours, with its contours and whatever moves.

use std::borrow::Cow;
use std::sync::Arc;

use super::picture::density_scale;
use super::profiles::STILL;
use super::{Scene, arrows};
use crate::base::algebra::{Matrix, evenly};
use crate::base::say;
use crate::discrete::State;
use crate::figure::colour_scale::{ColourScale, diverging, overlay, sequential};
use crate::figure::ticks::with_powers_of_ten;
use crate::figure::{Colour, ColourBar, ColourMap, Column, MapLines, ORANGE, Raster, ShownLabel, WHITE};
use crate::geometry::{Grid, Region, region};
use crate::observables::field::{ContinuousField, FieldKind};
use crate::runs::trajectory::{RecordedFrame, Trajectory};

/// A potential that rises further than this, in units of k_BT, keeps everything out.
const BARRIER: f64 = 25.0;
/// The longer side of the mesh that a table holds.
const TABULATED: f64 = 240.0;

impl Trajectory {
    /// The frame that needs the widest range of colours, and sets them for all.
    pub(super) fn widest_range_frame(&self) -> &Arc<RecordedFrame> {
        let range = |recorded: &RecordedFrame| -> f64 {
            let model = &recorded.problem.model;
            let scales = recorded
                .diagnostics
                .peaks
                .iter()
                .enumerate()
                .map(|(species, peaks)| density_scale(model, species, *peaks));
            scales.map(|scale| scale.knee + 0.1 * scale.peak).sum()
        };
        let ranges = self.frames.iter().map(|recorded| (range(recorded), recorded));
        ranges.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(&self.frames[0], |(_, recorded)| recorded)
    }
}

impl Scene {
    /// The label of the chosen field, in the units shown.
    pub fn field_label(&self) -> ShownLabel {
        self.label_of(self.field()).shown(self.units())
    }

    /// The species on each map.
    pub fn panels(&self) -> Vec<Vec<usize>> {
        if self.field() == FieldKind::Density && !self.choices.side_by_side {
            return vec![self.shown_species().collect()];
        }
        self.shown_species().map(|species| vec![species]).collect()
    }

    /// The maps of `region`, at the resolution of `pixels`.
    pub fn maps(&self, region: Region, pixels: [usize; 2]) -> Vec<ColourMap> {
        let draw =
            if self.solution.state.problem.model.domain.kind.is_radial() { Self::disc } else { Self::map };
        self.panels()
            .iter()
            .map(|species| ColourMap { units: self.units(), ..draw(self, species, region, pixels) })
            .collect()
    }

    /// The maps with their values for a table, and with the lines that the window draws as handles.
    pub fn maps_on_paper(&self, region: Region, pixels: [usize; 2]) -> Vec<ColourMap> {
        let mut maps = self.maps(region, pixels);
        for (map, species) in maps.iter_mut().zip(self.panels()) {
            self.tabulate(map, &species);
            let window = self
                .trajectory
                .iter()
                .filter(|trajectory| {
                    trajectory.scenario.shows_window() && !self.solution.is_one_dimensional()
                })
                .map(|trajectory| MapLines { dashed: true, ..MapLines::outline(trajectory.window, ORANGE) });
            map.strokes.extend(window);
            if let Some(super::Cut::Line(ends)) = self.cut {
                map.strokes.push(MapLines { width: 1.6, ..MapLines::new(vec![ends.to_vec()], WHITE, 1.0) });
            }
        }
        maps
    }

    /// The state that sets the colours and the contour levels, so that they hold still through a run.
    fn reference(&self) -> Cow<'_, State> {
        self.trajectory
            .as_ref()
            .map_or(Cow::Borrowed(&self.solution.state), |trajectory| trajectory.widest_range_frame().state())
    }

    fn map(&self, species: &[usize], region: Region, pixels: [usize; 2]) -> ColourMap {
        let (solution, field) = (&self.solution, self.field());
        let title = match species {
            [one] if self.shown_species().len() > 1 => {
                format!("{} of {}", field.description().title, solution.scenario.species_name(*one))
            }
            _ => field.description().title.to_owned(),
        };
        let mut map = ColourMap {
            open: Some(solution.state.problem.model.surfaces()),
            ..ColourMap::of_plane(&title, region)
        };
        let surfaces: Vec<ContinuousField<'_>> =
            species.iter().filter_map(|species| self.surface(field, *species)).collect();
        let reaches = surfaces.iter().filter_map(|surface| region::clip(region, surface.ends()));
        let Some(filled) = reaches.reduce(region::union) else {
            return map;
        };
        let share = |d: usize| (filled[d][1] - filled[d][0]) / (region[d][1] - region[d][0]);
        let pixels = [0, 1].map(|d| ((pixels[d] as f64 * share(d)) as usize).max(2));
        let meshes: Vec<Matrix> = surfaces.iter().map(|surface| surface.mesh(filled, pixels)).collect();
        self.colour_in(&mut map, species, &meshes, filled);
        if self.choices.grid_lines {
            map.strokes.push(grid_lines(solution.state.problem.field_grid(species[0]), filled));
        }
        for one in species {
            let ink = if species.len() > 1 { self.colour(*one).map(|part| 128 + part / 2) } else { WHITE };
            self.draw_lines(&mut map, *one, ink, filled, pixels);
        }
        self.draw_solids(&mut map);
        self.draw_flow(&mut map, filled);
        if !self.shows_streamlines() {
            self.draw_arrows(&mut map, species);
        }
        self.annotate_map(&mut map, species[0]);
        map
    }

    pub(super) fn colour_in(
        &self,
        map: &mut ColourMap,
        species: &[usize],
        meshes: &[Matrix],
        filled: Region,
    ) {
        let (field, label) = (self.field(), self.field_label());
        let pixels = [meshes[0].nrows(), meshes[0].ncols()];
        let scale = |(species, mesh): (&usize, &Matrix)| match field {
            FieldKind::Density => self.reference().colour_scale(*species),
            _ if field.is_signed() => ColourScale::signed(mesh.as_slice(), 1e-6),
            FieldKind::Flow(_) => ColourScale::linear(mesh.iter().copied().fold(1e-9, f64::max)),
            _ => {
                let scale = ColourScale::spanning(mesh.as_slice(), 0.01);
                let peak = scale
                    .peak
                    .min(scale.floor.max(0.0) + BARRIER * self.solution.state.problem.temperature());
                ColourScale { knee: peak, peak, ..scale }
            }
        };
        let scales: Vec<ColourScale> = species.iter().zip(meshes).map(scale).collect();
        let palette = if field.is_signed() { diverging } else { sequential };
        let table: Vec<Colour> = evenly(0.0, 1.0, 512).into_iter().map(palette).collect();
        let colours: Vec<Colour> = species.iter().map(|species| self.colour(*species)).collect();
        let colour = |i: usize, j: usize| match meshes {
            [mesh] => {
                (!mesh[(i, j)].is_nan()).then(|| table[(511.0 * scales[0].place(mesh[(i, j)])) as usize])
            }
            _ => Some(overlay(
                &colours,
                meshes.iter().zip(&scales).map(|(mesh, scale)| scale.place(mesh[(i, j)])),
            )),
        };
        map.raster = Some(Raster::new(filled, pixels, true, colour));
        for (slot, (one, scale)) in species.iter().zip(&scales).enumerate().take(4) {
            let colour = |place: f64| match species {
                [_] => palette(place),
                _ => overlay(&colours[slot..], std::iter::once(place)),
            };
            let levels =
                self.reference().contour_levels(*one).into_iter().filter(|_| field == FieldKind::Density);
            let contours = levels.map(|level| scale.place(level)).collect();
            let subject =
                if species.len() > 1 { self.solution.scenario.species_name(*one) } else { String::new() };
            map.keys.push(ColourBar { contours, subject, ..ColourBar::of(&label, colour, scale) });
        }
    }

    /// The contours of the density, whatever the colours show, and the middle one of its past and of the pinned result.
    fn draw_lines(
        &self,
        map: &mut ColourMap,
        species: usize,
        ink: Colour,
        filled: Region,
        pixels: [usize; 2],
    ) {
        let levels = self.reference().contour_levels(species);
        // White would vanish in the middle of a diverging scale.
        let ink = if self.field().is_signed() { [60; 3] } else { ink };
        let [fine, coarse] = [3, 5].map(|step| pixels.map(|count| count / step));
        let opacity = if self.field() == FieldKind::Density { 0.85 } else { 0.4 };
        map.strokes.push(MapLines::new(
            self.solution.state.contours(species, &levels, filled, fine),
            ink,
            opacity,
        ));
        for (recorded, opacity) in self.trails() {
            map.strokes.push(MapLines::new(
                recorded.state().contours(species, &levels[1..2], filled, coarse),
                ink,
                opacity,
            ));
        }
        if let Some(pinned) = self.pinned.as_ref().filter(|pinned| species < pinned.species()) {
            let lines =
                pinned.state.contours(species, &pinned.state.contour_levels(species)[1..2], filled, fine);
            map.strokes.push(MapLines { width: 1.6, dashed: true, ..MapLines::new(lines, ORANGE, 1.0) });
        }
    }

    fn draw_arrows(&self, map: &mut ColourMap, species: &[usize]) {
        let Some((current, frame)) = self.choices.arrows.zip(self.solution.frame.as_ref()) else { return };
        let mut found = arrows::sample(frame, current, species, map.region);
        let drift = self.velocity_of_view();
        for arrow in found.iter_mut().filter(|arrow| drift != 0.0 && arrow.vector != [0.0; 2]) {
            arrow.vector[0] -= drift
                * if current == arrows::FlowVector::Flux {
                    frame.state.densities_at(arrow.place)[arrow.species]
                } else {
                    1.0
                };
        }
        let spacing = arrows::spacing(map.region);
        let longest = found.iter().map(|arrow| arrow.vector[0].hypot(arrow.vector[1])).fold(0.0, f64::max);
        if longest < STILL {
            return;
        }
        let lines = |arrow: &arrows::Arrow| {
            let [dx, dy] = arrow.vector.map(|part| 1.1 * spacing * part / longest);
            let at = |along: f64, aside: f64| {
                [arrow.place[0] + along * dx - aside * dy, arrow.place[1] + along * dy + aside * dx]
            };
            let lines =
                [vec![at(-0.5, 0.0), at(0.5, 0.0)], vec![at(0.28, 0.13), at(0.5, 0.0), at(0.28, -0.13)]];
            lines.into_iter().filter(move |_| dx.hypot(dy) > 0.07 * spacing)
        };
        for one in species {
            let ink = if species.len() > 1 { self.colour(*one).map(|part| 150 + part / 3) } else { WHITE };
            let own = found.iter().filter(|arrow| arrow.species == *one);
            map.strokes.push(MapLines::new(own.flat_map(lines).collect(), ink, 0.85));
        }
        let caption = say!("longest arrow ", current.dimension().of(longest).digits(2));
        map.caption = with_powers_of_ten(&caption.for_file(self.units()));
    }

    fn tabulate(&self, map: &mut ColourMap, species: &[usize]) {
        let Some(region) = map.raster.as_ref().map(|raster| raster.region) else { return };
        let (field, label) = (self.field(), self.field_label());
        let sides = region.map(|[from, to]| to - from);
        let counts = sides.map(|side| ((TABULATED * side / sides[0].max(sides[1])) as usize).max(2));
        let [y1, y2] = [0, 1].map(|d| region::steps(region[d], counts[d]));
        let is_radial = self.solution.state.problem.model.domain.kind.is_radial();
        let point = |y1: f64, y2: f64| if is_radial { [0.0, y1.hypot(y2)] } else { [y1, y2] };
        let points: Vec<[f64; 2]> = y2.iter().flat_map(|y2| y1.iter().map(|y1| point(*y1, *y2))).collect();
        map.tabulate_mesh([&y1, &y2]);
        for one in species {
            let name = if field.is_per_species() {
                self.solution.scenario.species_name(*one)
            } else {
                String::new()
            };
            let values = self.surface(field, *one).map(|surface| surface.at(&points));
            map.columns.extend(values.map(|values| {
                Column::new(&name, &label.text, values.iter().map(|value| label.factor * value))
            }));
        }
        map.columns.extend(self.solid_column([&y1, &y2]));
    }
}

/// The collocation lines that cross `region`.
fn grid_lines(grid: &Grid, [[left, right], [bottom, top]]: Region) -> MapLines {
    let level = grid
        .across
        .nodes()
        .iter()
        .filter(|y2| (bottom..=top).contains(*y2))
        .map(|y2| vec![[left, *y2], [right, *y2]]);
    let rising = grid.along.nodes().iter().map(|along| [bottom, top].map(|y2| [along + grid.shear * y2, y2]));
    let rising = rising.filter(|[a, b]| a[0].max(b[0]) >= left && a[0].min(b[0]) <= right).map(Vec::from);
    MapLines { width: 0.7, ..MapLines::new(level.chain(rising).collect(), WHITE, 0.33) }
}
