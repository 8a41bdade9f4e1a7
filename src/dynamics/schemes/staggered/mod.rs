//! Viscous flow in a cell, by explicit steps on a staggered mesh.
//!
//! The density lies on the fine nodes of nested grids, and the velocity on the faces between them, half a step out of time. The force on
//! a face is the difference of the chemical potential, so an equilibrium stays exactly at rest. Sound keeps a step short, but it needs
//! no linear solve and only one evaluation of the functional. The density and the chemical potential have double precision, and all else single.

mod error;
mod measure;
mod pace;
mod potentials;
mod sheet;
mod skin;
mod species;
mod stress;
mod viscosity;
mod walls;

use pace::{FAILED_CHANGE, Pace, Stiffness};
use potentials::Potentials;
use sheet::SheetShape;
use species::{Leap, Matter, Movement, Species};
use stress::Stages;
use viscosity::Viscosities;
use walls::Walls;

use std::sync::Arc;

use super::field_grid::FieldGrid;
use super::{Scheme, StepContext, Stretch, breakdown};
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::base::bands::Tally;
use crate::base::{Cancel, Error, Result, simd};
use crate::discrete::vacuum::{self, NO_FORCE};
use crate::discrete::{DiscreteProblem, ExcessFunctional};
use crate::dynamics::{EnergyTerms, FlowRecord, Frame, FrameErrors};
use crate::geometry::CellMesh;
use crate::scenario::RunPlan;

/// The steps after which the stiffness of the layers, the error of the flow and the error of the grids are found anew.
const STIFFNESS_INTERVAL: usize = 8;
const ERROR_INTERVAL: usize = 32;
const GRID_INTERVAL: usize = 128;
/// The rounding errors of a leap grow as the square of its stages, so a step is shortened to need no more than these.
const MOST_STAGES: usize = 400;
/// A viscosity that leaves so short a step is refused.
const TOO_VISCOUS: f64 = 1e-3;
/// The tries at one step, each shorter than the last.
const MOST_TRIES: usize = 16;

pub(super) struct StaggeredScheme {
    problem: Arc<DiscreteProblem>,
    shape: SheetShape,
    field: FieldGrid,
    walls: Walls,
    potentials: Potentials,
    time: f64,
    /// The length of the last step, and the number of steps since the last sudden change.
    last_step: f64,
    taken: usize,
    pace: Pace,
    /// The density now, and at the end of the step that is being tried. Between steps the second is the one before the last.
    density: Vec<f64>,
    next_density: Vec<f64>,
    /// δF_ex/δn, with the potential that eases an edit in.
    excess: Vec<f64>,
    /// The unit of the densities in single precision: the peak of the whole fluid when the scheme began.
    unit: f64,
    species: Vec<Species>,
    /// The species taken together, if there are several.
    mixture: Option<Matter>,
    viscosities: Viscosities,
    stages: Stages,
    /// The integrated flux of the frame that the scheme began with.
    earlier_flux: Vec<f64>,
    errors: FrameErrors,
    painted: f64,
    record: FlowRecord,
}

/// Lifts each species' `density` a little above what counts as a vacuum, wherever it may be, and keeps its particles. Fluid can pass
/// only into a node that holds some.
fn fill_vacuum(problem: &DiscreteProblem, potential: &[f64], density: &mut [f64]) {
    for (density, potential) in density.chunks_mut(problem.nodes()).zip(potential.chunks(problem.nodes())) {
        let (least, particles) = (10.0 * f64::from(NO_FORCE) * max_abs(density), simd::sum(density));
        let lowest = potential.iter().copied().fold(f64::MAX, f64::min).max(0.0);
        for (n, v) in density.iter_mut().zip(potential) {
            *n = n.max(least * simd::exp(-(v - lowest).clamp(0.0, 1e3) / problem.temperature()));
        }
        let share = particles / simd::sum(density).max(f64::MIN_POSITIVE);
        density.iter_mut().for_each(|n| *n *= share);
    }
}

fn viscosities(problem: &DiscreteProblem, shape: SheetShape, unit: f64) -> Viscosities {
    Viscosities::new(shape, &problem.model.flow.viscosity.clone().unwrap_or_default(), unit)
}

impl StaggeredScheme {
    pub fn new(
        plan: &RunPlan,
        frame: &Frame,
        excess: Arc<ExcessFunctional>,
        cancel: &Cancel,
    ) -> Result<Self> {
        let problem = frame.state.problem.clone();
        let shape = SheetShape::new(CellMesh::of(problem.grid(0)));
        let (walls, field) =
            rayon::join(|| Walls::new(&problem, shape), || FieldGrid::new(&problem, excess, cancel));
        let mut density = frame.state.density.clone();
        fill_vacuum(&problem, &problem.potential_at(frame.time)?, &mut density);
        let peaks: Vec<f64> = density.chunks(problem.nodes()).map(max_abs).collect();
        let unit = vacuum::peak(&peaks);
        let species = |(index, peak): (usize, &f64)| {
            Species::new(shape, [*peak, unit], measure::face_velocity(shape, &walls, frame, index))
        };
        let mut scheme = Self {
            species: peaks.iter().enumerate().map(species).collect(),
            mixture: (peaks.len() > 1).then(|| Matter::new(shape, shape.zeros())),
            potentials: Potentials::new(&problem, frame.time)?,
            viscosities: viscosities(&problem, shape, unit),
            stages: Stages::new(shape),
            pace: Pace::new(plan.tolerance, plan.end, simd::sum(&density) / unit),
            time: frame.time,
            last_step: frame.step,
            taken: 0,
            next_density: density.clone(),
            excess: vec![0.0; density.len()],
            earlier_flux: frame.integrated_flux.clone(),
            errors: FrameErrors {
                grid: frame.errors.grid,
                lasting_flow: frame.errors.lasting_flow,
                ..FrameErrors::default()
            },
            painted: frame.painted,
            record: frame.record.clone().unwrap_or_default(),
            field: field?,
            problem,
            shape,
            walls,
            density,
            unit,
        };
        scheme.evaluate_anew()?;
        scheme.settle_skin()?;
        Ok(scheme)
    }

    /// The fluid as a whole.
    fn whole(&self) -> &Matter {
        self.mixture.as_ref().unwrap_or(&self.species[0].matter)
    }

    /// Finds all forces for the present density, which no step has led to.
    fn evaluate_anew(&mut self) -> Result<()> {
        if !self.field.functional.evaluate(&self.density, self.problem.temperature(), &mut self.excess) {
            return Err(Error::Failed(
                "the hard cores of this state overlap; lower its density or the diameters".into(),
            ));
        }
        self.find_forces();
        Ok(())
    }

    /// Brings the light nodes at the walls into equilibrium with their neighbours, after an evaluation. The grip takes the energy.
    fn settle_skin(&mut self) -> Result<()> {
        let (problem, holding) = (&self.problem, self.problem.holding_share(self.time));
        self.next_density.copy_from_slice(&self.density);
        for (index, (species, density)) in
            self.species.iter_mut().zip(self.density.chunks_mut(problem.nodes())).enumerate()
        {
            let [potential, excess] =
                [&self.potentials.values, &self.excess].map(|all| problem.part(all, index));
            let gained = species.settle_skin(&self.walls, density, |node| {
                (potential[node] + excess[node]) / problem.temperature()
            });
            self.record.energies.slip -= self.shape.area() * problem.temperature() * gained;
        }
        if holding > 0.0 {
            let [before, after] =
                [&self.next_density, &self.density].map(|density| dot(&problem.holding_potential, density));
            self.record.energies.changes += self.shape.area() * holding * (before - after);
        }
        self.next_density.copy_from_slice(&self.density);
        self.evaluate_anew()
    }

    /// Finds all forces, once δF_ex/δn is known.
    fn find_forces(&mut self) {
        let (problem, flow) = (&self.problem, &self.problem.model.flow);
        if problem.holding_share(self.time) > 0.0 {
            add_scaled(&mut self.excess, problem.holding_share(self.time), &problem.holding_potential);
        }
        for (index, species) in self.species.iter_mut().enumerate() {
            let fields =
                [&self.density, &self.potentials.values, &self.excess].map(|all| problem.part(all, index));
            species.find_levels(&self.walls, fields, problem.temperature());
            species.find_matter(&self.walls, flow.force);
        }
        self.mixture.iter_mut().for_each(|whole| species::mix(&self.species, whole));
        let whole = self.mixture.as_ref().unwrap_or(&self.species[0].matter);
        self.viscosities.update(&self.walls, whole);
        self.stages.find_forces(&self.walls, whole, &self.viscosities, flow.friction);
        if self.taken.is_multiple_of(STIFFNESS_INTERVAL) {
            let stiffness = Stiffness {
                temperature: problem.temperature(),
                excess: self.field.functional.stiffness(&problem.model.fluid, &self.density),
                // Viscosity does not damp the motion of species against each other.
                viscosity: if self.mixture.is_some() { 0.0 } else { self.viscosities.least_kinematic },
                friction: flow.friction,
            };
            self.pace.limit_by(self.shape.mesh, stiffness);
        }
    }

    /// Takes the potentials of another `time` while the fluid stands still, as where they jump.
    fn jump_potentials(&mut self, time: f64) -> Result<bool> {
        let Some(later) = self.potentials.at(&self.problem, time)? else { return Ok(false) };
        self.record.energies.changes +=
            self.shape.area() * self.potentials.change_to(later, [&self.density; 2]);
        Ok(true)
    }

    /// Tries a `leap`, up to the next density and its δF_ex/δn. Unless it fails, it returns how the fluid moved, and the largest
    /// relative change of a density.
    fn try_leap(&mut self, leap: Leap) -> Option<(Movement, f64)> {
        let whole = self.mixture.as_ref().unwrap_or(&self.species[0].matter);
        self.stages.leap(whole, &self.viscosities, leap.span());
        let (mut movement, mut change, nodes) = (Movement::default(), 0.0_f64, self.problem.nodes());
        for ((species, density), next) in
            self.species.iter_mut().zip(self.density.chunks(nodes)).zip(self.next_density.chunks_mut(nodes))
        {
            let friction = self.problem.model.flow.friction;
            movement = movement.merge(species.leap(
                &self.walls,
                leap,
                &self.stages.change,
                self.mixture.as_ref(),
                friction,
            ));
            change = change.max(species.flow(&self.walls, leap.step, density, next));
        }
        let is_sound = movement.twice_kinetic.is_finite() && change < FAILED_CHANGE;
        (is_sound
            && self.field.functional.evaluate(
                &self.next_density,
                self.problem.temperature(),
                &mut self.excess,
            ))
        .then_some((movement, change))
    }

    /// Makes the `leap` that was tried the last one. It ends at `time`, with the `later` potentials if they change.
    fn accept(&mut self, leap: Leap, time: f64, movement: Movement, later: Option<Potentials>) {
        let (problem, densities) = (self.problem.clone(), [&self.density[..], &self.next_density]);
        let mut work = later.map_or(0.0, |later| self.potentials.change_to(later, densities));
        let holding = 0.5 * (problem.holding_share(self.time) + problem.holding_share(time));
        if holding > 0.0 {
            work += holding
                * (dot(&problem.holding_potential, densities[0])
                    - dot(&problem.holding_potential, densities[1]));
        }
        let each = self.species.iter().zip(self.density.chunks(problem.nodes()));
        let in_skin: f64 =
            each.map(|(species, density)| species.energy_taken_by_skin(&self.walls, density)).sum();
        std::mem::swap(&mut self.density, &mut self.next_density);
        self.species.iter_mut().for_each(|species| species.accept(&self.walls, leap.step));
        self.stages.accept(leap.span());
        (self.time, self.last_step) = (time, leap.step);
        self.taken += 1;
        self.find_forces();

        let (flow, scale) = (&problem.model.flow, self.shape.area() * self.unit);
        self.record.powers = EnergyTerms {
            walls: 0.0,
            force: scale * dot(&flow.force, &movement.momentum),
            changes: self.shape.area() * work / leap.step,
            viscosity: scale * self.stages.dissipation,
            friction: scale * flow.friction * movement.twice_kinetic,
            slip: scale * movement.gripped + self.shape.area() * problem.temperature() * in_skin / leap.step,
        };
        self.record.energies =
            EnergyTerms::weighted_sum(&[(1.0, self.record.energies), (leap.step, self.record.powers)]);
    }

    fn step(&mut self, context: &mut StepContext<'_>) -> Result<()> {
        let Stretch { stop, latest, longest_step, .. } = context.stretch;
        let stiffest = self.stages.longest_span(MOST_STAGES);
        if stiffest < TOO_VISCOUS {
            let message = "over the density of the thinnest fluid this is too high to follow; keep that ratio below 1e5, as with a formula in proportion to n";
            return Err(Error::input("dynamics.viscosity", message));
        }
        for _ in 0..MOST_TRIES {
            let (left, longest) = (stop - self.time, self.pace.next.min(longest_step).min(stiffest));
            // Two even steps leave no sliver before the stop.
            let step = if left <= longest { left } else { longest.min(0.5 * left) };
            let time = if step == left { stop } else { self.time + step };
            let leap = Leap { step, last_step: if self.taken > 0 { self.last_step } else { 0.0 } };
            let later = self.potentials.at(&self.problem, time.min(latest))?;
            context.effort.evaluations += 1;
            if let Some((movement, change)) = self.try_leap(leap) {
                self.accept(leap, time, movement, later);
                self.pace.follow(leap, movement, change);
                context.effort.steps += 1;
                if time > latest {
                    self.jump_potentials(time)?;
                }
                return Ok(());
            }
            context.effort.rejected += 1;
            self.pace.fail(step);
        }
        Err(breakdown(&self.problem, context.plan, self.time, "the time step has shrunk to nothing"))
    }
}

impl Scheme for StaggeredScheme {
    fn time(&self) -> f64 {
        self.time
    }

    fn problem(&self) -> &Arc<DiscreteProblem> {
        &self.problem
    }

    fn advance(&mut self, context: &mut StepContext<'_>) -> Result<()> {
        context.cancel.check()?;
        if let Some(problem) = self.field.refine(&self.problem, context)? {
            self.problem = problem;
            return self.evaluate_anew();
        }
        if self.taken == 0 && self.jump_potentials(Stretch::earliest(self.time))? {
            self.evaluate_anew()?;
        }
        self.step(context)?;
        if self.taken.is_multiple_of(ERROR_INTERVAL) {
            self.count_lasting_error(ERROR_INTERVAL as f64 * self.last_step);
        }
        if self.taken % GRID_INTERVAL == 1 || self.time == context.stretch.stop {
            self.errors.grid = self.field.judge(&self.problem, &self.density, self.time);
        }
        Ok(())
    }

    fn restart(&mut self, problem: Arc<DiscreteProblem>, work: f64) -> Result<()> {
        self.potentials = Potentials::new(&problem, self.time)?;
        if problem.model.flow.grips != self.problem.model.flow.grips {
            self.walls = Walls::new(&problem, self.shape);
        }
        if problem.model.flow.viscosity != self.problem.model.flow.viscosity {
            self.viscosities = viscosities(&problem, self.shape, self.unit);
        }
        self.record.energies.changes += work;
        self.species.iter_mut().for_each(Species::synchronise);
        self.pace.restart();
        (self.problem, self.taken) = (problem, 0);
        self.evaluate_anew()
    }

    fn frame(&self) -> Frame {
        self.measured_frame()
    }

    fn steps(&self) -> [f64; 2] {
        [self.last_step, self.pace.next]
    }

    fn steps_per_frame(&self) -> [usize; 2] {
        [6, 40]
    }
}
