//! What is read off a staggered flow for a frame, and the way back from a frame to the faces.

use super::StaggeredScheme;
use super::sheet::{FaceSheets, SheetShape};
use super::walls::Walls;
use crate::base::algebra::add_scaled;
use crate::discrete::State;
use crate::dynamics::{FlowRecord, Frame, FrameErrors};
use crate::geometry::CellMesh;

/// Where the Boltzmann factor of the solids is below this, the density is too steep for a cubic.
const SKIN: f64 = 0.5;

/// A velocity halfway between its places in a `direction`: after each if `step` is 1, and before it if that is −1.
///
/// It is the cubic through four places, or in the skin of a wall the mean of two by their `masses`.
fn halfway(
    mesh: CellMesh,
    direction: usize,
    step: isize,
    [velocity, masses, factors]: [&[f64]; 3],
) -> Vec<f64> {
    let shifts = |values: &[f64]| [-step, step, 2 * step].map(|by| mesh.shifted(values, direction, by));
    let ([before, next, beyond], [first, third, fourth]) = (shifts(velocity), shifts(factors));
    let next_masses = mesh.shifted(masses, direction, step);
    let at = |k: usize| {
        if first[k].min(factors[k]).min(third[k].min(fourth[k])) > SKIN {
            (9.0 * (velocity[k] + next[k]) - before[k] - beyond[k]) / 16.0
        } else {
            (masses[k] * velocity[k] + next_masses[k] * next[k])
                / (masses[k] + next_masses[k] + f64::MIN_POSITIVE)
        }
    };
    (0..mesh.len()).map(at).collect()
}

/// The velocity on the faces of a species of `frame`.
pub(super) fn face_velocity(shape: SheetShape, walls: &Walls, frame: &Frame, species: usize) -> FaceSheets {
    let (density, factors) = (frame.state.density_of(species), shape.values(&walls.nodes, 1.0));
    [0, 1].map(|d| {
        let flux = frame.state.problem.part(&frame.flux, 2 * species + d);
        let velocity: Vec<f64> =
            flux.iter().zip(density).map(|(j, n)| if *n > 0.0 { j / n } else { 0.0 }).collect();
        let mut sheet = shape.sheet(&halfway(shape.mesh, d, 1, [&velocity, density, &factors]));
        sheet
            .iter_mut()
            .zip(&walls.faces[d])
            .filter(|(_, factor)| **factor == 0.0)
            .for_each(|(speed, _)| *speed = 0.0);
        sheet
    })
}

impl StaggeredScheme {
    pub(super) fn measured_frame(&self) -> Frame {
        let (shape, mesh) = (self.shape, self.shape.mesh);
        let (mut flux, mut integrated_flux) =
            (Vec::<f64>::with_capacity(self.earlier_flux.len()), self.earlier_flux.clone());
        let inverse_step = if self.last_step > 0.0 { self.last_step.recip() } else { 0.0 };
        let rate = self
            .density
            .iter()
            .zip(&self.next_density)
            .map(|(now, before)| (now - before) * inverse_step)
            .collect();
        for (index, (species, density)) in
            self.species.iter().zip(self.density.chunks(mesh.len())).enumerate()
        {
            for d in 0..2 {
                let (velocity, masses) = (
                    shape.values(&species.present_velocity[d], 1.0),
                    shape.values(&species.matter.faces[d], self.unit),
                );
                let at_nodes =
                    halfway(mesh, d, -1, [&velocity, &masses, &shape.values(&self.walls.faces[d], 1.0)]);
                flux.extend(at_nodes.iter().zip(density).map(|(speed, n)| speed * n));
                let (carried, sum) = (
                    &species.carried[d * mesh.len()..][..mesh.len()],
                    &mut integrated_flux[(2 * index + d) * mesh.len()..],
                );
                add_scaled(sum, 0.5, carried);
                add_scaled(sum, 0.5, &mesh.shifted(carried, d, -1));
            }
        }
        let (drags, reaction) = self.forces_on_solids();
        Frame {
            time: self.time,
            step: self.last_step,
            is_explicit: true,
            state: State::new(self.problem.clone(), self.density.clone()),
            rate,
            flux,
            integrated_flux,
            painted: self.painted,
            errors: FrameErrors { flow: Some(self.flow_error()), ..self.errors },
            record: Some(FlowRecord { drags, reaction, ..self.record.clone() }),
        }
    }

    /// The drag on each solid through its grip, and the whole force on all solids as the steps apply it.
    ///
    /// Since the fluid exerts no net force on itself, the solids' potential takes ∫ n ∇μ, less what the other potentials take. The
    /// faces and the nodes differ a little in the mass of a wall's skin, and the weight of that difference rests on the wall.
    fn forces_on_solids(&self) -> (Vec<[f64; 2]>, Option<[f64; 2]>) {
        let (shape, mesh, area) = (self.shape, self.shape.mesh, self.shape.area());
        let mut drags = vec![[0.0; 2]; self.walls.holds.len()];
        if drags.is_empty() {
            return (drags, None);
        }
        let (mut reaction, others) = ([0.0; 2], self.potentials.without_solids(&self.problem, self.time));
        for (index, species) in self.species.iter().enumerate() {
            let (faces, velocity) = (&species.matter.faces, &species.present_velocity);
            for (drag, holds) in drags.iter_mut().zip(&self.walls.holds) {
                for (d, place, friction) in holds {
                    drag[*d] +=
                        area * self.unit * friction * f64::from(faces[*d][*place] * velocity[*d][*place]);
                }
            }
            let mut level = shape.values(&species.level[0], 1.0);
            add_scaled(&mut level, 1.0, &shape.values(&species.level[1], 1.0));
            add_scaled(&mut level, -1.0, self.problem.part(&others, index));
            let particles: f64 = self.problem.part(&self.density, index).iter().sum();
            for (d, reaction) in reaction.iter_mut().enumerate() {
                let (masses, next) = (shape.values(&faces[d], self.unit), mesh.shifted(&level, d, 1));
                let pushed: f64 =
                    masses.iter().zip(next).zip(&level).map(|((n, next), own)| n * (next - own)).sum();
                *reaction += area
                    * (pushed / mesh.steps[d]
                        + (particles - masses.iter().sum::<f64>()) * self.problem.model.flow.force[d]);
            }
        }
        let reaction = [0, 1].map(|d| reaction[d] + drags.iter().map(|drag| drag[d]).sum::<f64>());
        (drags, Some(reaction))
    }
}
