use std::sync::Arc;

use super::FlowRecord;
use crate::base::algebra::{add_scaled, max_abs};
use crate::base::{Cancel, Result};
use crate::discrete::vacuum::empty_below;
use crate::discrete::{DiscreteProblem, State};
use crate::discretisations;
use crate::geometry::CellMesh;
use crate::integrals::{grand_potential, solid_forces};

/// The fluid at one time.
#[derive(Debug, Clone)]
pub(crate) struct Frame {
    pub time: f64,
    /// The length of the step that led here.
    pub step: f64,
    /// Whether that was one of many cheap steps between two frames. The rates then say little of the time between the frames.
    pub is_explicit: bool,
    pub state: State,
    /// ∂n/∂t.
    pub rate: Vec<f64>,
    /// Species by species, the y₁ component and then the y₂ component.
    pub flux: Vec<f64>,
    /// ∫ flux dt since t = 0, laid out alike. The mass balance of any window follows from it.
    pub integrated_flux: Vec<f64>,
    /// The particles that drops and the brush have added since t = 0, less those that they have removed.
    pub painted: f64,
    pub errors: FrameErrors,
    /// What a viscous run in a closed domain has measured up to here.
    pub record: Option<FlowRecord>,
}

/// How far a frame can be trusted.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct FrameErrors {
    /// The error of the grid in each direction, relative to the peak of the density.
    pub grid: [f64; 2],
    /// The error that the steps so far have left, relative to the motion. It is known only with inertia.
    pub steps: f64,
    /// With inertia, the largest share of the particles so far that has counted as vacuum, and had extra friction.
    #[serde(default)]
    pub damped_share: f64,
    /// Whether the fluid has flowed with inertia while the potential had a jump.
    pub crossed_jump: bool,
    /// Whether short waves along the wall are damped, as they would order its layers.
    pub damped_ordering: bool,
    /// The relative error of speeds and forces, in a viscous flow in a cell.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow: Option<f64>,
    /// The sum of that error times the energy dissipated, and the sum of that energy, over the times at which no layers were forming.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lasting_flow: Option<[f64; 2]>,
}

impl Frame {
    pub(super) fn at_rest(state: State) -> Self {
        let model = &state.problem.model;
        let zeros = |fields: usize| vec![0.0; fields * state.density.len()];
        Self {
            time: 0.0,
            step: 0.0,
            is_explicit: false,
            rate: zeros(1),
            flux: zeros(2),
            integrated_flux: zeros(2),
            errors: FrameErrors::default(),
            painted: 0.0,
            record: (model.flow.viscosity.is_some() && model.domain.kind.is_bounded())
                .then(FlowRecord::default),
            state,
        }
    }

    /// See [`grand_potential`].
    pub fn free_energy(&self, cancel: &Cancel) -> Result<f64> {
        Ok(grand_potential(&self.state, self.state.problem.excess(cancel)?.as_ref(), self.time))
    }

    /// The density and both components of the flux, summed over the species node by node.
    pub fn totals(&self) -> (Vec<f64>, [Vec<f64>; 2]) {
        let nodes = self.state.problem.nodes();
        (total(&self.state.density, nodes, 1, 0), [0, 1].map(|d| total(&self.flux, nodes, 2, d)))
    }

    /// The velocity of the centre of mass at a `point` in a cell, from the nodes nearest to it.
    ///
    /// It is the cubic through their velocities. Where the density is too steep for that, they are weighted by it.
    pub fn velocity_among_nodes(&self, point: [f64; 2]) -> [f64; 2] {
        const STEEP: f64 = 30.0;
        let mesh = CellMesh::of(self.state.problem.grid(0));
        let total = |fields: &[f64], node: usize, stride: usize| {
            fields[node..].iter().step_by(stride * mesh.len()).sum::<f64>()
        };
        let stencil = mesh.stencil(point);
        let densities = stencil.map(|(node, _)| total(&self.state.density, node, 1));
        let is_even = densities.iter().all(|n| STEEP * n > max_abs(&densities));
        let (mut flux, mut mass) = ([0.0; 2], f64::MIN_POSITIVE);
        for ((node, [cubic, linear]), n) in stencil.into_iter().zip(densities) {
            let weight = if is_even { cubic / n } else { linear };
            flux = [0, 1].map(|d| flux[d] + weight * total(&self.flux, d * mesh.len() + node, 2));
            mass += weight * n;
        }
        flux.map(|flux| flux / mass)
    }

    /// The force on each solid, through its potential and its grip.
    ///
    /// The pressures on the two sides of a solid all but cancel, so the error of their quadrature can be a few percent of a drag. The steps
    /// know the sum over all solids far better, and each solid takes a part of the difference in proportion to its own force.
    pub fn forces_on_solids(&self) -> Option<Vec<[f64; 2]>> {
        let mut forces = solid_forces(&self.state, self.time)?.on_each;
        let Some(record) = &self.record else { return Some(forces) };
        for (force, drag) in forces.iter_mut().zip(&record.drags) {
            *force = [force[0] + drag[0], force[1] + drag[1]];
        }
        if let Some(reaction) = record.reaction {
            let missing = [0, 1].map(|d| reaction[d] - forces.iter().map(|force| force[d]).sum::<f64>());
            let size = |force: &[f64; 2]| force[0].hypot(force[1]) + f64::MIN_POSITIVE;
            let total: f64 = forces.iter().map(size).sum();
            forces
                .iter_mut()
                .for_each(|force| *force = [0, 1].map(|d| force[d] + size(force) / total * missing[d]));
        }
        Some(forces)
    }

    /// ∫ j²/2n over all species, in a closed domain.
    pub fn kinetic_energy(&self) -> f64 {
        let problem = &self.state.problem;
        let of = |species: usize| {
            let density = self.state.density_of(species);
            let least = empty_below(density);
            let [along, across] = [0, 1].map(|d| problem.part(&self.flux, 2 * species + d));
            let energies: Vec<f64> = (0..density.len())
                .map(|k| {
                    0.5 * (along[k].powi(2) + across[k].powi(2)) / (density[k].powi(2) + least * least).sqrt()
                })
                .collect();
            problem.grid(species).integrate(&energies)
        };
        (0..problem.model.species()).map(of).sum()
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of::<f64>()
            * (self.state.density.len() + self.rate.len() + self.flux.len() + self.integrated_flux.len())
    }

    /// The frame at `time`, between this and the next on the same grid. It is Hermite's cubic, or between
    /// explicit steps a straight line.
    pub fn towards(&self, next: &Self, time: f64) -> Self {
        let span = next.time - self.time;
        let s = (time - self.time) / span;
        if time >= next.time || time <= self.time || self.state.problem.grids != next.state.problem.grids {
            return if time >= next.time { next } else { self }.clone();
        }
        let r = 1.0 - s;
        let blend = |weights: [f64; 4], [a, da, b, db]: [&[f64]; 4]| -> Vec<f64> {
            (0..a.len())
                .map(|k| weights[0] * a[k] + weights[1] * da[k] + weights[2] * b[k] + weights[3] * db[k])
                .collect()
        };
        let value = [r * r * (1.0 + 2.0 * s), span * s * r * r, s * s * (1.0 + 2.0 * r), -span * s * s * r];
        let slope = [-6.0 * s * r / span, r * (1.0 - 3.0 * s), 6.0 * s * r / span, s * (1.0 - 3.0 * r)];
        let (value, slope) =
            if next.is_explicit { ([r, 0.0, s, 0.0], [0.0, r, 0.0, s]) } else { (value, slope) };
        let densities: [&[f64]; 4] = [&self.state.density, &self.rate, &next.state.density, &next.rate];
        let integrated_flux: [&[f64]; 4] =
            [&self.integrated_flux, &self.flux, &next.integrated_flux, &next.flux];
        Self {
            time,
            step: next.step,
            is_explicit: next.is_explicit,
            state: interpolated_state(&next.state.problem, blend(value, densities)),
            errors: next.errors,
            painted: next.painted,
            record: self
                .record
                .as_ref()
                .zip(next.record.as_ref())
                .map(|(own, next)| own.towards(next, s, value)),
            rate: blend(slope, densities),
            flux: blend(slope, integrated_flux),
            integrated_flux: blend(value, integrated_flux),
        }
    }
}

/// The sum over the species of one `component` of `fields`, which have this many `components` each.
pub(super) fn total(fields: &[f64], nodes: usize, components: usize, component: usize) -> Vec<f64> {
    let mut sum = vec![0.0; nodes];
    for field in fields.chunks(nodes).skip(component).step_by(components) {
        add_scaled(&mut sum, 1.0, field);
    }
    sum
}

/// The state of an interpolated `density`, which may dip below zero.
pub(super) fn interpolated_state(problem: &Arc<DiscreteProblem>, mut density: Vec<f64>) -> State {
    discretisations::of(problem).fill_dips(problem, &mut density);
    State::new(problem.clone(), density)
}
