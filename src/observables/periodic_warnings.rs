//! What can be amiss only in a periodic domain: a formula that does not repeat, and a drop that did not last.

use crate::base::algebra::evenly;
use crate::base::text::shortest;
use crate::discrete::State;
use crate::equilibrium::Equilibrium;
use crate::scenario::Amount;
use crate::scenario::tables::Phase;

/// A jump of less than this many k_BT, or this share of the peak density, does not matter.
const JUMP: f64 = 1e-4;
/// Nor does one where the potential is this many k_BT above its lowest value, since no particles get there.
const EMPTY: f64 = 25.0;

/// Where a function differs most between the two ends of a period.
struct SeamJump {
    direction: usize,
    /// The other coordinate there, and the values at the two ends.
    place: f64,
    values: [f64; 2],
}

impl SeamJump {
    fn words(&self, period: f64) -> String {
        let [own, other] = [self.direction + 1, 2 - self.direction];
        format!(
            "does not repeat with the period: it jumps by {} from y{own} = {} to y{own} = 0, at y{other} = {}",
            shortest(self.values[0] - self.values[1], 3),
            shortest(period, 6),
            shortest(self.place, 3)
        )
    }
}

impl State {
    /// The largest jump of `function` in each periodic direction, if it exceeds `least` and one side is below `ceiling`.
    fn seam_jumps(&self, function: impl Fn([f64; 2]) -> f64, least: f64, ceiling: f64) -> Vec<String> {
        let grid = self.problem.grid(0);
        let of = |(direction, period): (usize, Option<f64>)| {
            let period = period?;
            let other = grid.axes()[1 - direction];
            let between = evenly(other.nodes()[0], other.ends()[1].min(1e3), 200);
            let jumps = other.nodes().iter().chain(&between).filter(|place| place.is_finite()).map(|place| {
                let at = |y: f64| function(if direction == 0 { [y, *place] } else { [*place, y] });
                SeamJump { direction, place: *place, values: [at(0.0), at(period * (1.0 - 1e-12))] }
            });
            let size = |jump: &SeamJump| (jump.values[0].min(ceiling) - jump.values[1].min(ceiling)).abs();
            jumps
                .filter(|jump| size(jump) > least)
                .max_by(|a, b| size(a).total_cmp(&size(b)))
                .map(|jump| jump.words(period))
        };
        self.problem.model.domain.periods().into_iter().enumerate().filter_map(of).collect()
    }

    /// A sentence for each potential that jumps at `time` where a period ends.
    pub(crate) fn unrepeated_potentials(&self, time: f64) -> Vec<String> {
        let (model, temperature) = (&self.problem.model, self.problem.temperature());
        let mut warnings: Vec<String> = Vec::new();
        for (species, external) in model
            .externals
            .iter()
            .enumerate()
            .filter(|(_, external)| model.domain.kind.is_periodic() && !external.has_only_walls())
        {
            let external = external.without_solids();
            let lowest =
                self.problem.part(&self.problem.potential, species).iter().copied().fold(f64::MAX, f64::min);
            for jump in self.seam_jumps(
                |point| external.value(point, time),
                JUMP * temperature,
                lowest.max(0.0) + EMPTY * temperature,
            ) {
                let owner = super::warnings::of_species(self, species);
                warnings.push(format!("The potential{owner} {jump}. Write it with sines and cosines of the period, or use a well or a patch, which repeat by themselves."));
            }
        }
        warnings
    }

    /// The same for the typed densities that a run began with.
    pub(crate) fn unrepeated_starts(&self) -> Vec<String> {
        let mut warnings: Vec<String> = Vec::new();
        for (species, typed) in self.problem.model.guesses.iter().enumerate() {
            let Some(typed) = typed else { continue };
            let least = 10.0 * JUMP * crate::base::algebra::max_abs(self.density_of(species));
            for jump in self.seam_jumps(|point| typed.value(point, 0.0), least, f64::MAX) {
                warnings.push(format!("species.{species}.initial_density: this {jump}. Keep its structure away from the edges, or use a drop."));
            }
        }
        warnings
    }
}

impl Equilibrium {
    /// Why the state is a saddle, if that is because its liquid would freeze.
    pub(super) fn freezing_liquid(&self) -> Option<String> {
        let model = &self.state.problem.model;
        let liquid = model.coexistence.filter(|_| model.domain.kind.is_periodic())?.liquid;
        (model.fluid.least_inverse_structure_factor(&[1.02 * liquid]) < 0.0).then(|| "This state is unstable: in this functional so cold a liquid would break into layers. Raise the temperature, or lengthen the cutoff.".to_owned())
    }

    /// Why there is no drop, if the start had one.
    pub(super) fn lost_drop(&self) -> Option<String> {
        let (problem, model) = (&self.state.problem, &self.state.problem.model);
        let phases = model.coexistence.filter(|_| model.domain.kind.is_periodic())?;
        let asked = model.drops.first().map(|drop| drop.phase);
        let asked = asked.or_else(|| {
            let typed = State::new(problem.clone(), problem.start_density(0).ok()??);
            Some(typed.drop_shapes().first()?.summary.phase)
        })?;
        let Amount::Particles(number) = model.amounts[0] else {
            // Among solids, a drop beside a reservoir only chooses the hollows that are filled.
            if model.solids().is_some() {
                return None;
            }
            return Some("No drop is left: beside a reservoir it evaporates, or grows without end. Remove the bulk_density, so that the number of particles is fixed.".to_owned());
        };
        let [liquid, vapour] = [phases.liquid, phases.vapour].map(|density| shortest(density, 3));
        let mean = shortest(
            number
                / model.solids().map_or(model.domain.size[0] * model.domain.size[1], |solids| {
                    solids.regions().free_area()
                }),
            3,
        );
        let midway = 0.5 * (phases.liquid + phases.vapour);
        let peaks = self.state.peaks(0);
        Some(if peaks.interior < midway {
            format!(
                "There are too few particles for a drop, so the vapour is even. A small drop needs a vapour denser than the \
                 saturated {vapour}, and at a mean density of {mean} that vapour takes them all. Add particles, or make the domain smaller."
            )
        } else if asked == Phase::Vapour && self.state.lowest_interior_density() > midway {
            format!(
                "There are too many particles for a bubble, so the liquid is even. A small bubble needs a liquid thinner than the \
                 saturated {liquid}, and at a mean density of {mean} that liquid fills the domain. Remove particles, or enlarge the bubble."
            )
        } else {
            "No drop is left: the liquid reaches round the domain, as a film or a stripe. Make the period longer, the drop smaller or the wall weaker.".to_owned()
        })
    }
}
