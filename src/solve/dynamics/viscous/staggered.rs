//! Viscous flow among solids, by finite volumes with the momentum on the faces between the nodes.
//!
//! The force on a face is in proportion to the flux of the overdamped model, so an equilibrium stays at rest. But B is the
//! arithmetic mean there, so that the faces together hold all the mass. The fluid is held by the grip of
//! the solids alone, as its viscosity fades where they drive it out.

use super::budget::EnergyTerms;
use super::staggered_step::VelocityFactors;
use super::total;
use crate::base::algebra::{add_scaled, max_abs};
use crate::geometry::CellMesh;
use crate::physics::flow::capped_friction;
use crate::physics::{Material, SolidMatter};
use crate::solve::DiscreteProblem;
use crate::solve::dynamics::finite_volumes::FiniteVolumes;

/// Every face counts as holding this share of the peak density besides its own, so that its velocity stays finite.
const BACKGROUND: f64 = 3e-5;

/// A field with a value on the face after each node, in y₁ and in y₂.
pub(super) type FaceField = [Vec<f64>; 2];

pub(in crate::solve::dynamics) struct StaggeredFlow {
    pub(super) mesh: CellMesh,
    /// See [`CellMesh::neighbours`].
    pub(super) neighbours: Vec<[usize; 4]>,
    /// The friction of the solids.
    pub(super) grip: FaceField,
    /// For each solid, the faces that it holds, each as its direction and its node, with its part of the friction there.
    holds: Vec<Vec<(usize, usize, f64)>>,
    pub(super) background: f64,
    pub(super) factors: VelocityFactors,
}

/// The density of each species on the faces, and its force.
pub(in crate::solve::dynamics) struct FaceState {
    pub(super) densities: Vec<FaceField>,
    forces: Vec<FaceField>,
}

impl FaceState {
    pub fn new(
        problem: &DiscreteProblem,
        volumes: &FiniteVolumes,
        [density, potential, excess]: [&[f64]; 3],
    ) -> Self {
        let of = |species: usize| {
            let own = problem.part(density, species);
            let boltzmann =
                volumes.boltzmann(problem.part(potential, species), problem.part(excess, species));
            let widening = volumes.arithmetic_over_harmonic(&boltzmann);
            let widened = |field: FaceField| {
                [0, 1].map(|d| {
                    field[d]
                        .iter()
                        .zip(&widening[d])
                        .map(|(value, factor)| value * factor)
                        .collect::<Vec<f64>>()
                })
            };
            (
                widened(volumes.face_density(own, &boltzmann)),
                widened(volumes.face_flux(own, &boltzmann, [0.0; 2])),
            )
        };
        let (densities, forces) = (0..problem.model.species()).map(of).unzip();
        Self { densities, forces }
    }
}

impl StaggeredFlow {
    pub fn new(problem: &DiscreteProblem) -> Self {
        let mesh = CellMesh::of(problem.grid(0));
        let mut products: FaceField = [vec![0.0; mesh.len()], vec![0.0; mesh.len()]];
        let mut holds: Vec<Vec<(usize, usize, f64)>> = Vec::new();
        if let Some(solids) = problem.model.solids() {
            let gripping = |(matter, grip): (&SolidMatter, &f64)| SolidMatter {
                material: Material { strength: 0.0, repulsion: grip * matter.material.repulsion },
                ..*matter
            };
            let gripping = solids
                .with_matter(solids.matter.iter().zip(&problem.model.flow.grips).map(gripping).collect());
            for solid in 0..solids.matter.len() {
                let mut own: Vec<(usize, usize, f64)> = Vec::new();
                let mut faces = [mesh.coordinates(), mesh.coordinates()];
                for (direction, faces) in faces.iter_mut().enumerate() {
                    faces[direction].iter_mut().for_each(|y| *y += 0.5 * mesh.steps[direction]);
                }
                for (direction, values) in gripping.values_of(solid, &faces).into_iter().enumerate() {
                    for (node, product) in
                        values.into_iter().enumerate().filter(|(_, product)| *product > 1e-7)
                    {
                        products[direction][node] += product.min(1e9);
                        own.push((direction, node, product.min(1e9)));
                    }
                }
                holds.push(own);
            }
        }
        let grip: FaceField =
            products.each_ref().map(|products| products.iter().copied().map(capped_friction).collect());
        for (direction, node, part) in holds.iter_mut().flatten() {
            *part *= grip[*direction][*node] / products[*direction][*node];
        }
        Self {
            neighbours: (0..mesh.len()).map(|node| mesh.neighbours(node)).collect(),
            mesh,
            grip,
            holds,
            background: 0.0,
            factors: VelocityFactors::default(),
        }
    }

    /// Sets the density that counts as nothing, from the first `density` that it sees.
    pub fn adapt_to(&mut self, density: &[f64]) {
        if self.background == 0.0 {
            self.background = BACKGROUND * max_abs(density).max(1e-100);
        }
    }

    fn at_nodes(&self, value: impl Fn(usize, [usize; 4]) -> f64) -> Vec<f64> {
        self.neighbours.iter().enumerate().map(|(node, next)| value(node, *next)).collect()
    }

    /// η and ζ at the nodes, and η at the corner after each node. The emptiest of its four nodes rules a corner.
    pub(super) fn viscosities(&self, problem: &DiscreteProblem, density: &[f64]) -> [Vec<f64>; 3] {
        let whole = total(density, self.mesh.len(), 1, 0);
        let [shear, bulk] = problem.model.flow.viscosity.as_ref().map_or_else(
            || [vec![0.0; whole.len()], vec![0.0; whole.len()]],
            |viscosity| viscosity.at(&whole, self.background),
        );
        // A face next to an empty node has no mass to go with the viscosity of a full one.
        let [shear, bulk] = [shear, bulk].map(|values| {
            self.at_nodes(|node, next| {
                values[node].min(100.0 * next.iter().map(|other| values[*other]).fold(f64::MAX, f64::min))
            })
        });
        let corners = self.at_nodes(|node, [right, above, ..]| {
            4.0 / [node, right, above, self.neighbours[right][1]]
                .iter()
                .map(|node| shear[*node].recip())
                .sum::<f64>()
        });
        [shear, bulk, corners]
    }

    /// The mean velocity on the faces, and the mass that it belongs to.
    fn mean_velocity(&self, faces: &FaceState, momentum: &[f64]) -> [FaceField; 2] {
        let masses: FaceField = [0, 1].map(|d| {
            self.at_nodes(|node, _| faces.densities.iter().map(|own| own[d][node] + self.background).sum())
        });
        [
            [0, 1].map(|d| {
                total(momentum, self.mesh.len(), 2, d)
                    .iter()
                    .zip(&masses[d])
                    .map(|(j, mass)| j / mass)
                    .collect()
            }),
            masses,
        ]
    }

    /// ∇·S on the faces.
    fn viscous_force(&self, [shear, bulk, corners]: &[Vec<f64>; 3], velocity: &FaceField) -> FaceField {
        let steps = self.mesh.steps;
        let strains: FaceField = [0, 1]
            .map(|d| self.at_nodes(|node, next| (velocity[d][node] - velocity[d][next[d + 2]]) / steps[d]));
        let normal: FaceField = [0, 1].map(|d| {
            self.at_nodes(|k, _| {
                2.0 * shear[k] * strains[d][k]
                    + (bulk[k] - 2.0 / 3.0 * shear[k]) * (strains[0][k] + strains[1][k])
            })
        });
        let mixed = self.at_nodes(|node, next| {
            corners[node]
                * (0..2).map(|d| (velocity[d][next[1 - d]] - velocity[d][node]) / steps[1 - d]).sum::<f64>()
        });
        [0, 1].map(|d| self.divergence(d, &normal[d], &mixed))
    }

    /// The divergence on the faces of direction `d`, of a flux with its `normal` part at the nodes and the `mixed` one at the corners.
    fn divergence(&self, d: usize, normal: &[f64], mixed: &[f64]) -> Vec<f64> {
        let steps = self.mesh.steps;
        self.at_nodes(|node, next| {
            (normal[next[d]] - normal[node]) / steps[d] + (mixed[node] - mixed[next[3 - d]]) / steps[1 - d]
        })
    }

    /// The velocity of a species on the faces, and the flux of particles that goes with it.
    fn motion(&self, density: &FaceField, momentum: &[f64]) -> [FaceField; 2] {
        let velocity: FaceField = [0, 1].map(|d| {
            momentum[d * self.mesh.len()..]
                .iter()
                .zip(&density[d])
                .map(|(j, n)| j / (n + self.background))
                .collect()
        });
        let flux = [0, 1].map(|d| velocity[d].iter().zip(&density[d]).map(|(v, n)| n * v).collect());
        [velocity, flux]
    }

    /// The rates of the density, of the momentum and of the integrated flux.
    pub fn rate(
        &self,
        problem: &DiscreteProblem,
        volumes: &FiniteVolumes,
        faces: &FaceState,
        [density, momentum]: [&[f64]; 2],
    ) -> Vec<f64> {
        let flow = &problem.model.flow;
        let [mean, masses] = self.mean_velocity(faces, momentum);
        let viscous = self.viscous_force(&self.viscosities(problem, density), &mean);
        let mut rates: [Vec<f64>; 3] = Default::default();
        for (species, momentum) in momentum.chunks(2 * self.mesh.len()).enumerate() {
            let own = &faces.densities[species];
            let [velocity, flux] = self.motion(own, momentum);
            for (d, momentum) in momentum.chunks(self.mesh.len()).enumerate() {
                let (v, e) = (&velocity[d], 1 - d);
                // Momentum passes between two faces with the harmonic mean of their densities. With the plain mean, a full face
                // would drive an all but empty one beside a solid to any speed.
                let between = |one: usize, other: usize| {
                    let [one, other] = [own[d][one], own[d][other]];
                    2.0 * one * other / (one + other + 1e-300)
                };
                let normal = self.at_nodes(|node, next| {
                    0.25 * between(node, next[d + 2]) * (v[node] + v[next[d + 2]]).powi(2)
                });
                let mixed = self.at_nodes(|node, next| {
                    0.25 * between(node, next[e])
                        * (velocity[e][node] + velocity[e][next[d]])
                        * (v[node] + v[next[e]])
                });
                let mut force = self.at_nodes(|k, _| {
                    faces.forces[species][d][k]
                        + own[d][k] * flow.force[d]
                        + (own[d][k] + self.background) / masses[d][k] * viscous[d][k]
                        - (flow.friction + self.grip[d][k]) * momentum[k]
                });
                add_scaled(&mut force, -1.0, &self.divergence(d, &normal, &mixed));
                // A closed face stays at rest.
                rates[1].extend(force.iter().enumerate().map(|(k, force)| {
                    if volumes.is_open(k) && volumes.is_open(self.neighbours[k][d]) {
                        *force
                    } else {
                        -self.grip[d][k] * momentum[k]
                    }
                }));
            }
            let (rate, at_nodes) = volumes.balance(flux);
            rates[0].extend(rate);
            rates[2].extend(at_nodes.concat());
        }
        rates.concat()
    }

    /// The powers of the body force and of dissipation, and the force by which the fluid pulls on each solid through its grip.
    pub(super) fn powers(
        &self,
        problem: &DiscreteProblem,
        faces: &FaceState,
        [density, momentum]: [&[f64]; 2],
    ) -> (EnergyTerms, Vec<[f64; 2]>) {
        let (flow, area, count) =
            (&problem.model.flow, self.mesh.steps[0] * self.mesh.steps[1], self.mesh.len());
        let [mean, _] = self.mean_velocity(faces, momentum);
        let viscous = self.viscous_force(&self.viscosities(problem, density), &mean);
        let mut powers = EnergyTerms {
            viscosity: -area * (0..2).map(|d| crate::base::algebra::dot(&viscous[d], &mean[d])).sum::<f64>(),
            ..EnergyTerms::default()
        };
        for (own, momentum) in faces.densities.iter().zip(momentum.chunks(2 * count)) {
            let [velocity, flux] = self.motion(own, momentum);
            for (d, k) in (0..2).flat_map(|d| (0..count).map(move |k| (d, k))) {
                let twice_kinetic = area * momentum[d * count + k] * velocity[d][k];
                powers.force += area * flow.force[d] * flux[d][k];
                powers.friction += flow.friction * twice_kinetic;
                powers.slip += self.grip[d][k] * twice_kinetic;
            }
        }
        let whole = [0, 1].map(|d| total(momentum, count, 2, d));
        let drag = |holds: &Vec<(usize, usize, f64)>| {
            let mut drag = [0.0; 2];
            holds.iter().for_each(|(d, node, friction)| drag[*d] += area * friction * whole[*d][*node]);
            drag
        };
        (powers, self.holds.iter().map(drag).collect())
    }

    /// The momentum on the faces, from the `flux` at the nodes. The emptier of its two nodes rules a face.
    pub fn momentum_of(&self, density: &[f64], flux: &[f64]) -> Vec<f64> {
        let count = self.mesh.len();
        let of = |(index, flux): (usize, &[f64])| {
            let n = &density[index / 2 * count..];
            self.at_nodes(|node, next| {
                let [own, other] = [node, next[index % 2]].map(|node| n[node].max(0.0));
                2.0 * own * other / ((own + other).powi(2) + 1e-300) * (flux[node] + flux[next[index % 2]])
            })
        };
        flux.chunks(count).enumerate().flat_map(of).collect()
    }
}
