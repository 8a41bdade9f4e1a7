//! The frames of a run so far, to play and to save.

use std::sync::Arc;

use super::Solution;
use super::frame_summary::{FrameSummary, WindowMass};
pub(crate) use super::recorded_frame::RecordedFrame;
use crate::discrete::State;
use crate::dynamics::{Effort, Frame};
use crate::geometry::Region;
use crate::integrals::adsorption_by_quadrature;
use crate::observables::mass_balance::{MassBalance, MassCount, window};
#[cfg(feature = "cli")]
use crate::observables::tracers::Tracers;
use crate::observables::{
    DropSummary, EnergyBudget, FlowDiagnostics, MovingLine, SolidSummary, SpeciesSummary, Summary, Warning,
    species_summary, velocity_at,
};
use crate::scenario::{InitialCondition, Model, Scenario};

/// The seconds that a whole run takes when it is played at normal speed.
#[cfg(feature = "gui")]
pub(crate) const PLAYING_SECONDS: f64 = 12.0;

#[derive(Debug, Clone)]
pub(crate) struct Trajectory {
    pub scenario: Arc<Scenario>,
    /// The state that it began with, in place of the scenario's start.
    pub given_start: Option<Arc<State>>,
    /// The equilibrium that it began with.
    pub equilibrium: Option<Arc<Summary>>,
    /// The frames in the order of time, from t = 0. Where the grid moves, two have the same time.
    pub frames: Vec<Arc<RecordedFrame>>,
    pub window: Region,
    /// The mass in the window and its inflow, for each frame.
    pub mass_counts: Vec<MassCount>,
    pub end: f64,
    pub effort: Effort,
    /// The time spent on computing it.
    pub seconds: f64,
    /// The results at each of `measure.times` that has been reached.
    pub reports: Arc<Vec<FrameSummary>>,
    /// If frames were dropped to keep under the memory cap, the mass error until then.
    pub thinned: Option<f64>,
    /// Why it broke off.
    pub failure: Option<Warning>,
    pub warnings: Vec<Warning>,
    /// Whether it began with a quench that shifted the density, which then no longer has the adsorption of its equilibrium.
    pub starts_shifted: bool,
}

/// Whether the particles come up to another distance from a wall after the quench of `scenario` than before. The density moves with
/// that distance, except at a solid wall, which acts on the centres and leaves them in place.
fn quench_shifts_density(scenario: &Scenario, after: &Model) -> bool {
    let Ok(InitialCondition::Quench(before)) = scenario.plan().map(|plan| plan.start) else { return false };
    let Ok(before) = before.model() else { return false };
    let reach = |model: &Model| {
        let interactions = &model.fluid.interactions;
        let ranges = interactions.particles().ranges(&model.domain);
        let of_species = (0..model.species()).map(|species| ranges[interactions.size_of(species)]);
        (model.domain.size, model.domain.gaps[0].is_none().then(|| of_species.collect::<Vec<[f64; 2]>>()))
    };
    reach(&before) != reach(after)
}

impl Trajectory {
    /// A trajectory of `frames`, of which there is at least one, with nothing known of how they were made.
    pub fn new(scenario: Arc<Scenario>, frames: Vec<Arc<RecordedFrame>>, end: f64) -> Self {
        let window = window(&scenario, &frames[0].state());
        let mut mass_balance = MassBalance::new(window);
        Self {
            given_start: None,
            equilibrium: None,
            mass_counts: frames.iter().map(|recorded| mass_balance.follow(&recorded.frame())).collect(),
            effort: Effort::default(),
            seconds: 0.0,
            reports: Arc::default(),
            thinned: None,
            failure: None,
            warnings: Vec::new(),
            starts_shifted: quench_shifts_density(&scenario, &frames[0].problem.model),
            scenario,
            frames,
            window,
            end,
        }
    }

    pub fn probes(&self) -> Vec<[f64; 2]> {
        self.scenario.measure.probes.iter().map(|probe| probe.both()).collect()
    }

    /// The adsorption of a species at a single planar wall. Nothing arrives from infinity in a finite time, so it keeps
    /// its first value, which is best known from the equilibrium.
    pub fn adsorption_from_flux(&self, species: usize) -> Option<f64> {
        let by_quadrature = adsorption_by_quadrature(&self.frames[0].state(), species)?;
        match &self.equilibrium {
            Some(summary) if !self.starts_shifted => summary.species.get(species)?.adsorption,
            _ => Some(by_quadrature),
        }
    }

    /// Whether its fluid has two phases, in a periodic domain.
    #[cfg(feature = "cli")]
    pub fn may_have_drops(&self) -> bool {
        [&self.frames[0], &self.frames[self.frames.len() - 1]]
            .iter()
            .map(|recorded| &recorded.problem.model)
            .any(|model| model.domain.kind.is_periodic() && model.coexistence.is_some())
    }

    pub fn reached(&self) -> f64 {
        self.frames[self.frames.len() - 1].time
    }

    pub fn bytes(&self) -> usize {
        self.frames.iter().map(|recorded| recorded.bytes()).sum()
    }

    pub fn mass_error(&self) -> f64 {
        let errors = self.mass_counts.iter().map(|balance| balance.error(&self.mass_counts[0]));
        errors.fold(self.thinned.unwrap_or(0.0), f64::max)
    }

    /// The energy budget at the frame at some `place`.
    pub fn budget(&self, place: usize) -> Option<EnergyBudget> {
        let RecordedFrame { energies, diagnostics, .. } = self.frames[place].as_ref();
        let free = diagnostics.free_energy - self.frames[0].diagnostics.free_energy;
        Some(EnergyBudget { terms: (*energies)?, kinetic: diagnostics.flow.as_ref()?.kinetic_energy, free })
    }

    /// The energy against which the gap of the budget is measured. For a fluid at rest it is a trace of its thermal energy.
    pub fn energy_scale(&self) -> f64 {
        let state = &self.frames[0].state();
        let particles = |species: usize| state.problem.grid(species).integrate(state.density_of(species));
        let thermal =
            state.problem.temperature() * (0..state.problem.model.species()).map(particles).sum::<f64>();
        let budgets = (0..self.frames.len()).filter_map(|place| self.budget(place));
        budgets.map(|budget| budget.turnover()).fold(1e-6 * thermal + 1e-300, f64::max)
    }

    pub fn energy_error(&self) -> Option<f64> {
        Some(self.budget(self.least_balanced())?.gap().abs() / self.energy_scale())
    }

    /// The place of the frame with the highest `value`.
    fn highest(&self, value: impl Fn(usize) -> Option<f64>) -> usize {
        let values = (0..self.frames.len()).filter_map(|place| Some((value(place)?, place)));
        values.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, place)| place)
    }

    /// The place of the frame with the largest gap of the energy budget.
    pub fn least_balanced(&self) -> usize {
        self.highest(|place| Some(self.budget(place)?.gap().abs()))
    }

    /// The place of the frame with the highest Mach number.
    pub fn fastest(&self) -> usize {
        self.highest(|place| Some(self.frames[place].diagnostics.flow.as_ref()?.mach_number))
    }

    /// The place of the least resolved frame.
    pub fn least_resolved(&self) -> usize {
        self.highest(|place| Some(self.frames[place].diagnostics.truncation_error))
    }

    /// The places of the frames before and after `time`, and its share of the way between them.
    pub fn around(&self, time: f64) -> ([usize; 2], f64) {
        let after = self.frames.partition_point(|recorded| recorded.time < time).min(self.frames.len() - 1);
        let places = [after.saturating_sub(1), after];
        let [from, to] = places.map(|place| self.frames[place].time);
        (places, if to > from { ((time - from) / (to - from)).clamp(0.0, 1.0) } else { 1.0 })
    }

    #[cfg(feature = "cli")]
    pub fn tracers_at(&self, time: f64) -> Tracers {
        let (places, share) = self.around(time);
        let [before, after] = places.map(|place| &self.frames[place].tracers);
        let blend = |(own, next): (&[f64; 2], &[f64; 2])| [0, 1].map(|d| own[d] + share * (next[d] - own[d]));
        Tracers {
            places: before.places.iter().zip(&after.places).map(blend).collect(),
            wall_travel: blend((&before.wall_travel, &after.wall_travel)),
        }
    }

    pub fn frame_at(&self, time: f64) -> Frame {
        let [before, after] = self.around(time).0.map(|place| self.frames[place].frame());
        before.towards(&after, time)
    }

    pub fn solution_at(&self, time: f64) -> Solution {
        let (places, share) = self.around(time);
        let frame = self.frame_at(time);
        let [before, after] = places.map(|place| self.frames[place].diagnostics.disjoining.as_ref());
        let disjoining = before.zip(after).map(|(before, after)| before.towards(after, share));
        Solution::of_frame(&self.scenario, frame, disjoining)
    }

    /// The numbers of a frame between two frames. Those that take work to measure are interpolated.
    #[cfg(feature = "gui")]
    pub fn summary(&self, frame: &Frame) -> FrameSummary {
        let ([before, after], share) = self.around(frame.time);
        let blend = |value: &dyn Fn(usize) -> f64| (1.0 - share) * value(before) + share * value(after);
        let now = MassCount {
            mass: blend(&|k| self.mass_counts[k].mass),
            inflow: blend(&|k| self.mass_counts[k].inflow),
            ..self.mass_counts[after]
        };
        let energy =
            blend(&|k| self.frames[k].diagnostics.free_energy - self.frames[0].diagnostics.free_energy);
        let [earlier, later] = [before, after].map(|place| &self.frames[place].diagnostics.drops);
        let drops = DropSummary::between(earlier, later, share);
        let solids = self.frames[if share < 0.5 { before } else { after }].diagnostics.solids.clone();
        self.report(frame, [self.mass_counts[0], now], energy, drops, solids)
    }

    /// The results of a `frame`, given those that take work to measure. `first` and `now` count the particles in the window at the start and in this frame.
    pub fn report(
        &self,
        frame: &Frame,
        [first, now]: [MassCount; 2],
        free_energy_change: f64,
        drops: Vec<DropSummary>,
        solids: Vec<SolidSummary>,
    ) -> FrameSummary {
        let state = &frame.state;
        let kind = state.problem.model.domain.kind;
        let is_open = kind.walls() == 1 && !kind.is_bounded();
        let species = |species: usize| {
            let adsorption = if is_open {
                self.adsorption_from_flux(species)
            } else {
                adsorption_by_quadrature(state, species)
            };
            SpeciesSummary {
                adsorption: adsorption.filter(|_| !kind.is_radial() || kind.has_radius()),
                ..species_summary(state, species)
            }
        };
        let flow = FlowDiagnostics::of(frame, &drops).unwrap_or_default();
        FrameSummary {
            time: frame.time,
            velocities: self.probes().iter().map(|point| velocity_at(frame, *point)).collect(),
            flow_error: frame.errors.flow,
            wall_force: flow.wall_forces,
            moving_lines: flow.lines,
            energy: EnergyBudget::of(frame, free_energy_change),
            species: (0..state.problem.model.species()).map(species).collect(),
            probes: state.densities_at_each(&self.probes()),
            window: WindowMass { mass: now.mass, mass_change: now.mass - first.mass },
            free_energy_change,
            contact_line: MovingLine::of(frame),
            drops,
            solids,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::preset;

    #[test]
    fn a_quench_keeps_the_adsorption_of_its_equilibrium_unless_it_shifts_the_density() {
        let gap = |before: &str| {
            let dynamics = format!("dynamics={{ end = 1e-3, before = {{ {before} }} }}");
            let changes = [
                "species.0.bulk_density=0.3",
                "parameters.diameter=0",
                "species.0.potential=diameter*exp(-y2)",
                &dynamics,
            ];
            let run = crate::evolve(&preset("hard-wall", &changes)).unwrap();
            run.frames[0].species[0].adsorption.unwrap()
                - run.equilibrium.unwrap().species[0].adsorption.unwrap()
        };
        assert_eq!(gap("'parameters.diameter' = 0.1"), 0.0);
        assert_eq!(gap("'fluid.hard_core' = 'white-bear'"), 0.0);
        // The fluid moves in by the change of its radius, which is 0.1.
        crate::testing::assert_close(gap("'species.0.diameter' = 1.2"), 0.3 * 0.1, 1e-4);
    }
}
