//! A film of another phase between a single wall and the reservoir.

use super::guess::{cold_guess, start_from};
use crate::discrete::{DiscreteProblem, State};
use crate::physics::Metastability;
use crate::scenario::{Amount, Model};

/// Below this many diameters, a film is no more than the first layers at the wall.
const THIN: f64 = 2.0;
/// The range of thicknesses, in diameters, from which a thick film is sought. The default grid resolves none that is thicker.
const THICK_STARTS: [f64; 2] = [4.0, 12.0];
/// Pressures that differ by less than this share of the larger density times T are those of saturation, but for rounding.
const SATURATED: f64 = 1e-10;

/// The reservoir of a single wall, and the other phase that has its chemical potentials.
pub(crate) struct Film {
    pub phases: Metastability,
    temperature: f64,
    diameter: f64,
}

impl Film {
    /// Nothing unless `model` has one wall in one dimension, and a reservoir with such a phase.
    pub fn of(model: &Model) -> Option<Self> {
        let (kind, fluid) = (model.domain.kind, &model.fluid);
        let has_reservoirs = model.amounts.iter().all(|amount| matches!(amount, Amount::Bulk(_)));
        if !(kind.ends_in_bulk() && kind.walls() == 1 && has_reservoirs && fluid.has_soft_forces()) {
            return None;
        }
        let diameter = fluid.interactions.diameters.iter().copied().fold(0.0, f64::max);
        Some(Self {
            phases: fluid.rival_phase(&model.bulk_densities())?,
            temperature: fluid.temperature,
            diameter,
        })
    }

    /// Whether the reservoir is saturated or beyond, so that nothing holds a thick film back.
    pub fn is_unbounded(&self) -> bool {
        let densest = self.phases.inside.iter().chain(&self.phases.outside).copied().fold(0.0, f64::max);
        self.phases.pressure_difference > -SATURATED * densest * self.temperature
    }

    /// The thickness, in diameters, at which an attraction of the usual strength would balance the shortfall of the film's pressure.
    pub fn likely_thickness(&self) -> f64 {
        (-self.phases.pressure_difference).max(0.0).powf(-1.0 / 3.0) / self.diameter
    }

    /// The y₂ of the wall, and the furthest one at which `state` is nearer to the film's phase than to the reservoir.
    pub fn edges(&self, state: &State) -> [f64; 2] {
        let contrast = self.phases.contrast();
        let species = (0..contrast.len()).max_by(|a, b| contrast[*a].abs().total_cmp(&contrast[*b].abs()));
        let species = species.unwrap_or(0);
        let heights = state.problem.grid(species).across.nodes();
        let is_film = |(_, n): &(&f64, &f64)| (*n - self.phases.outside[species]) / contrast[species] > 0.5;
        let last = heights.iter().zip(state.density_of(species)).rfind(is_film);
        [heights[0], last.map_or(heights[0], |(y2, _)| *y2)]
    }

    /// The thickness of the film of `state`, in diameters.
    pub fn thickness(&self, state: &State) -> f64 {
        let [wall, edge] = self.edges(state);
        (edge - wall) / self.diameter
    }

    /// The same, or nothing if `state` has no film beyond its first layers.
    pub fn thickness_of(state: &State) -> Option<f64> {
        Some(Self::of(&state.problem.model)?.thickness(state)).filter(|thickness| *thickness > THIN)
    }

    /// The fields from which the wall may reach another minimum than `state`: a bare wall, and a thick film.
    pub fn starts(&self, state: &State) -> Vec<Vec<f64>> {
        let thickness = self.thickness(state);
        let thick = self.likely_thickness().clamp(THICK_STARTS[0], THICK_STARTS[1]);
        // Beyond saturation every state is metastable, and a thick film would grow without end.
        let is_supersaturated = self.phases.is_driven(self.temperature);
        let bare = (thickness > THIN).then(|| cold_guess(&state.problem, 0.0));
        let covered = (thickness < 0.5 * thick && !is_supersaturated).then(|| self.covered(state, thick));
        bare.into_iter().chain(covered).collect()
    }

    /// The field of a film that is this many diameters `thick`.
    fn covered(&self, state: &State, thick: f64) -> Vec<f64> {
        let mut problem = DiscreteProblem::clone(&state.problem);
        let edge = self.edges(state)[0] + thick * self.diameter;
        for species in (0..problem.model.species()).filter(|species| self.phases.outside[*species] > 0.0) {
            let density =
                |y2: &f64| self.phases.between(0.5 - 0.5 * ((y2 - edge) / self.diameter).tanh())[species];
            let density: Vec<f64> = state.problem.grid(species).across.nodes().iter().map(density).collect();
            start_from(&mut problem, species, &density);
        }
        problem.guess
    }
}
